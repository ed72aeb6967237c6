"""A trend compares like with like: it leaves out what only one of its two years has an estimate for."""

import polars as pl

from landledger.methods.rules import Scope

_FIGURE = ["country", "year", "category", "gas"]
_LEFT_OUT = pl.col("left_out")


def with_left_out(terms: pl.DataFrame, emissions: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """The terms of the first and last years. Those that a trend leaves out have a name, such as `4.A fire`.

    A part is a process in a main category. One that follows from the land is zero in a year that lacks it. One that
    needs activity data is not estimated there.
    """
    ends = terms.filter(pl.col("year").is_in([scope.first_year, scope.last_year]))
    rows = emissions.select("category", "gas", "process", "pool")[ends["emission_id"] - 1]
    ends = ends.hstack(rows).with_columns(pl.col(pl.Categorical).cast(pl.String))
    process = pl.col("process")
    name = pl.concat_str(
        pl.col("category").str.head(3),
        pl.when(pool="organic_soil", process="fire").then(pl.lit("peat")),
        process.str.replace_all("_", " "),
        separator=" ",
        ignore_nulls=True,
    )
    part = ["country", "name"]
    needs_data = (pl.col("series") != "land").all().over(part) & ~process.is_in(["clearing", "degradation"])
    is_of_one_year = (pl.col("year").n_unique().over(part) == 1) & (scope.last_year > scope.first_year)
    return ends.with_columns(name=name).with_columns(left_out=pl.when(needs_data, is_of_one_year).then("name"))


def parts_left_out(ends: pl.DataFrame) -> pl.DataFrame:
    """For each figure and sector total: the names of what its trend leaves out, and whether that `is_all` of it."""
    totals = ends.with_columns(pl.col("category").str.head(1), gas=pl.lit(None, pl.String))
    parts = pl.concat([ends, totals]).group_by(_FIGURE).agg(_LEFT_OUT.drop_nulls(), is_all=~_LEFT_OUT.has_nulls())
    return parts.with_columns(_LEFT_OUT.list.unique())
