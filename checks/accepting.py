"""A user can accept a warning. Its id follows its figures, so the acceptance lapses when they change."""

import hashlib
from collections.abc import Mapping

import polars as pl


def with_acceptance(check: str, found: pl.DataFrame, reasons: Mapping[str, str]) -> pl.DataFrame:
    if found.is_empty():
        return found.hstack([pl.Series(name, dtype=pl.String) for name in ("warning_id", "accepted_reason")])
    texts = found.select(pl.concat_str(pl.lit(check), "detail", pl.col("weight").round_sig_figs(9), ignore_nulls=True))
    ids = pl.Series([hashlib.sha256(text.encode()).hexdigest()[:8] for text in texts.to_series()], dtype=pl.String)
    return found.with_columns(
        warning_id=ids, accepted_reason=ids.replace_strict(reasons, default=None, return_dtype=pl.String)
    )
