"""Sorts long frames by one integer in the place of several keys, which is several times quicker."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

Integers = NDArray[np.int64]
_LARGEST = 2**63 - 1
_FEW_ROWS = 10_000


def stable_order(keys: Integers) -> Integers:
    """The positions that sort some keys, none of which is negative. Equal keys stay in their order."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)) >= _LARGEST >> bits:
        return np.argsort(keys, kind="stable")
    # numpy sorts values far more quickly than it sorts positions, so each key carries its position.
    order: Integers = np.sort(keys << bits | np.arange(len(keys))) & (1 << bits) - 1
    return order


def dense_ranks(keys: Integers) -> tuple[Integers, Integers]:
    """The distinct keys in rising order, and the place of each key among them."""
    order = stable_order(keys)
    in_order, places = keys[order], np.empty_like(keys)
    is_new = np.diff(in_order, prepend=-1) != 0
    places[order] = np.cumsum(is_new) - 1
    return in_order[is_new], places


def _ranks(column: pl.Series) -> Integers:
    """Numbers that rise as the words or integers do. A null has 0."""
    if column.dtype.is_integer():
        return (column.cast(pl.Int64) - column.min() + 1).fill_null(0).to_numpy()
    if column.dtype == pl.String:
        lengths, values = column.rle().struct.unnest()  # A word that is repeated is looked up once.
        places = values.cast(pl.Enum(values.unique().drop_nulls().sort())).to_physical().cast(pl.Int64)
        return np.repeat((places + 1).fill_null(0).to_numpy(), lengths.to_numpy())
    codes = (column.to_physical() + 1).fill_null(0).to_numpy().astype(np.int64)
    example = np.full(codes.max() + 1, -1)
    example[codes] = np.arange(len(codes))
    used = np.flatnonzero(example[1:] >= 0) + 1
    ranks = np.zeros_like(example)
    ranks[used] = column.gather(example[used]).cast(pl.String).rank("dense").to_numpy()
    return ranks.take(codes)


def _sort_key(frame: pl.DataFrame, keys: list[str]) -> Integers:
    """One number for each row, which sorts as its keys do. They are words or integers, and nulls come first."""
    packed = np.zeros(frame.height, np.int64)
    for name in keys:
        if frame[name].count():
            ranks = _ranks(frame[name])
            if int(packed.max()) >= _LARGEST // (int(ranks.max()) + 1):
                packed, ranks = dense_ranks(packed)[1], dense_ranks(ranks)[1]
            packed *= int(ranks.max()) + 1
            packed += ranks
    return packed


def in_order(frame: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """As `sort`. Equal rows stay in their order."""
    kinds = frame[keys].dtypes
    if frame.height < _FEW_ROWS or not all(kind.is_integer() or kind in (pl.String, pl.Categorical) for kind in kinds):
        return frame.sort(keys, maintain_order=True)
    return frame.rechunk()[stable_order(_sort_key(frame, keys))]
