"""Carries a series of activity data through all the published years, and names it."""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.activity.breakdowns import without_zeros
from landledger.methods.activity.placing import WHERE
from landledger.methods.rules import Scope


def complete(observed: pl.DataFrame, keys: list[str], name: str, scope: Scope) -> pl.DataFrame:
    """After its end a series keeps its last value; before its start it is not estimated."""
    observed = observed.filter(pl.col("country").is_in(scope.countries))
    filled = series.fill(observed, keys, scope.first_year, scope.last_year, before="none", after="held")
    where = [key for key in ("land_use", "kind", *WHERE) if key in keys]
    cleared = ["from " + pl.col("from_class")] if "from_class" in keys else []
    return without_zeros(filled).with_columns(
        series=pl.concat_str(name, *where, *cleared, separator=", ", ignore_nulls=True)
    )


def nowhere(frame: pl.DataFrame, *columns: str) -> pl.DataFrame:
    return frame.with_columns(series.NO_TEXT.alias(column) for column in columns)
