"""A hash of a frame's values that depends on neither its chunks nor its library's version."""

import hashlib
import json

import numpy as np
import polars as pl


def _in_alphabetical_order(column: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The distinct words, and the place of each row's word among them."""
    distinct = column.unique().drop_nulls()
    distinct = distinct.gather(distinct.cast(pl.String).arg_sort())
    words = distinct.cast(pl.String)
    if column.dtype == pl.String or words.is_empty():
        return words, column.cast(pl.Enum(words)).to_physical()
    codes = distinct.to_physical().to_numpy()
    places = np.zeros(codes.max() + 1, np.uint32)
    places[codes] = np.arange(len(codes))
    return words, pl.Series(places).gather(column.to_physical())


def frame_hash(frame: pl.DataFrame) -> str:
    digest = hashlib.sha256(json.dumps([frame.columns, frame.height]).encode())
    for column in frame.iter_columns():
        digest.update(column.is_null().to_numpy().tobytes())
        if column.dtype in (pl.String, pl.Categorical):
            words, numbers = _in_alphabetical_order(column)
            digest.update(json.dumps(words.to_list()).encode())
            layout = "<u4"
        elif column.dtype.is_float():
            numbers, layout = column, "<f8"
        else:
            numbers, layout = column.to_physical().cast(pl.Int64), "<i8"
        # Adding zero turns -0.0 into 0.0.
        digest.update((numbers.fill_null(0).to_numpy() + 0).astype(layout).tobytes())
    return digest.hexdigest()
