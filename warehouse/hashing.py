"""A hash of a frame's values that depends on neither its chunks nor its library's version."""

import hashlib
import json

import polars as pl


def frame_hash(frame: pl.DataFrame) -> str:
    digest = hashlib.sha256(json.dumps([frame.columns, frame.height]).encode())
    for column in frame.iter_columns():
        digest.update(column.is_null().to_numpy().tobytes())
        if column.dtype in (pl.String, pl.Categorical):
            words = column.unique().drop_nulls().cast(pl.String).sort()
            digest.update(json.dumps(words.to_list()).encode())
            numbers, layout = column.cast(pl.Enum(words)).to_physical(), "<u4"
        elif column.dtype.is_float():
            numbers, layout = column, "<f8"
        else:
            numbers, layout = column.to_physical().cast(pl.Int64), "<i8"
        # Adding zero turns -0.0 into 0.0.
        digest.update((numbers.fill_null(0).to_numpy() + 0).astype(layout).tobytes())
    return digest.hexdigest()
