"""Keeps a quantity from counting twice when its table is broken down differently from one year to the next.

Each line of a table is filled as a series of its own. A line that another stands in for has to be zero in
that year, or it would be filled on top of the other.
"""

from collections.abc import Sequence

import polars as pl

from landledger.methods.wording import fold


def overlaps(details: Sequence[str], suffix: str) -> pl.Expr:
    """Whether two lines side by side can hold the same thing: a blank covers every value."""
    return pl.all_horizontal(
        True, *((fold(pl.col(key)) == fold(pl.col(key + suffix))).fill_null(True) for key in details)
    )


def with_zeros(
    rows: pl.DataFrame,
    table: Sequence[str],
    details: Sequence[str],
    traits: Sequence[str] = (),
    span: Sequence[str] | None = None,
) -> pl.DataFrame:
    """Observations, with a zero for each line that has no row in a year of its table and is no gap.

    It is no gap where a line that overlaps it in the `details` has a figure, whatever its `traits`; nor, if `span`
    is given, before the first or after the last row that shares those columns. A blank cell is always a gap.
    """
    keys, year = [*table, *details, *traits], pl.col("year")
    rows, reach = rows.select(*keys, "year", "value", "fill", "rows"), [*table, *(span or ())]
    if rows.is_empty():
        return rows
    figures = rows.drop_nulls("value").select(*table, *details, "year").unique()
    lines = rows.select(*keys, first=year.min().over(reach), last=year.max().over(reach)).unique()
    absent = lines.join(figures.select(*table, "year").unique(), on=table, nulls_equal=True)
    absent = absent.join(rows, on=[*keys, "year"], how="anti", nulls_equal=True)
    ended = ~year.is_between("first", "last") & (span is not None)
    replaced = absent.filter(~ended).join(figures, on=[*table, "year"], suffix="_other", nulls_equal=True)
    zeros = pl.concat(
        part.select(*keys, "year") for part in (absent.filter(ended), replaced.filter(overlaps(details, "_other")))
    )
    return pl.concat([rows, as_zeros(zeros.unique(), rows)])


def as_zeros(dates: pl.DataFrame, like: pl.DataFrame) -> pl.DataFrame:
    """They cite no input row."""
    return dates.with_columns(value=0.0, fill=pl.lit(None, pl.String), rows=pl.lit([], like.schema["rows"]))


def without_zeros(series: pl.DataFrame) -> pl.DataFrame:
    """Without the years that rest on those zeros alone."""
    return series.filter(pl.col("rows").list.len() > 0)
