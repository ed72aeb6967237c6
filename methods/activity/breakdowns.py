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
    """Observations, with a zero for each line that has no figure in a year of its table, and is no gap there.

    A line is no gap where another that overlaps it in the `details` has a figure, whatever their `traits`. If the
    two are given side by side in some year, that holds only before its first row and after its last. Nor is it a
    gap before the first or after the last row that shares the columns of `span`, if that is given.
    """
    keys, year, reach = [*table, *details, *traits], pl.col("year"), [*table, *(span or ())]
    rows = rows.select(*keys, "year", "value", "fill", "rows")
    if rows.is_empty():
        return rows
    rows = rows.sort(keys).with_columns(line=pl.struct(keys).rle_id())
    figures = rows.drop_nulls("value").select(*table, *details, "line", "year").unique()
    lines = rows.select(
        *keys,
        "line",
        first=year.min().over("line"),
        last=year.max().over("line"),
        begins=year.min().over(reach),
        ends=year.max().over(reach),
    ).unique()
    lacking = lines.join(figures.select(*table, "year").unique(), on=table, nulls_equal=True)
    lacking = lacking.join(figures, on=["line", "year"], how="anti")
    ended = ~year.is_between("begins", "ends") & (span is not None)
    others = lacking.filter(~ended).join(figures, on=[*table, "year"], suffix="_other", nulls_equal=True)
    others, dates = others.filter(overlaps(details, "_other")), figures.select("line", "year")
    together = others.select("line", "line_other").unique().join(dates, on="line")
    together = together.join(dates.rename({"line": "line_other"}), on=["line_other", "year"], how="semi")
    replaced = (
        others.filter(~year.is_between("first", "last")),
        others.join(together, on=["line", "line_other"], how="anti"),
    )
    zeros = pl.concat(part.select(*keys, "line", "year") for part in (lacking.filter(ended), *replaced)).unique()
    kept = rows.join(zeros, on=["line", "year"], how="anti")
    return pl.concat([kept, as_zeros(zeros, rows).select(rows.columns)]).drop("line")


def as_zeros(dates: pl.DataFrame, like: pl.DataFrame) -> pl.DataFrame:
    """They cite no input row."""
    return dates.with_columns(value=0.0, fill=pl.lit(None, pl.String), rows=pl.lit([], like.schema["rows"]))


def without_zeros(series: pl.DataFrame) -> pl.DataFrame:
    """Without the years that rest on those zeros alone."""
    return series.filter(pl.col("rows").list.len() > 0)
