"""A hash of a frame's values that depends on neither its chunks nor its library's version."""

import hashlib
import json

import numpy as np
import polars as pl
from numpy.typing import NDArray


def _in_alphabetical_order(column: pl.Series) -> tuple[pl.Series, NDArray[np.uint32]]:
    """The distinct words, and the place of each row's word among them. That of a null is 0."""
    if column.dtype == pl.String or not column.count():
        lengths, values = column.rle().struct.unnest()  # A word that is repeated is looked up once.
        words = values.unique().drop_nulls().cast(pl.String).sort()
        of_runs = values.cast(pl.Enum(words)).to_physical().fill_null(0).to_numpy().astype(np.uint32)
        return words, np.repeat(of_runs, lengths.to_numpy())
    distinct = column.filter(column.ne_missing(column.shift())).unique().drop_nulls()
    distinct = distinct.gather(distinct.cast(pl.String).arg_sort())
    codes = distinct.to_physical().to_numpy()
    places = np.zeros(codes.max() + 1, np.uint32)
    places[codes] = np.arange(len(codes))
    return distinct.cast(pl.String), places.take(column.to_physical().fill_null(int(codes[0])).to_numpy())


def frame_hash(frame: pl.DataFrame) -> str:
    digest = hashlib.sha256(json.dumps([frame.columns, frame.height]).encode())
    for column in frame.iter_columns():
        digest.update(column.is_null().to_numpy().tobytes() if column.has_nulls() else bytes(frame.height))
        if column.dtype in (pl.String, pl.Categorical):
            words, places = _in_alphabetical_order(column)
            digest.update(json.dumps(words.to_list()).encode())
            digest.update(np.ascontiguousarray(places, "<u4").data)
        elif column.dtype.is_float():
            # Adding zero turns -0.0 into 0.0.
            digest.update(np.ascontiguousarray(column.fill_null(0).to_numpy() + 0, "<f8").data)
        else:
            digest.update(np.ascontiguousarray(column.to_physical().cast(pl.Int64).fill_null(0).to_numpy(), "<i8").data)
    return digest.hexdigest()
