"""A project's own rates that differ from year to year.

Rows that differ only in their `year` are a series. Like any other, it is interpolated between its years and keeps
its nearest value outside them. Beside a row without a year, each serves its own year only.
"""

import polars as pl

from landledger.methods.factors.names import YEARLY_FACTORS

_SERIES = ["factor", "country", "region", "class", "zone", "climate", "soil", "kind"]
_FIGURES = ("value", "low", "high")
_YEAR = pl.col("year")


def with_years(own: pl.DataFrame) -> pl.DataFrame:
    """The project's rows, and those for the years between them. Each serves from `first_year` to `last_year`.

    A null is no limit. A stock, or a ratio that converts one, has one value in all years.
    """
    own = own.with_columns(
        year=pl.when(pl.col("factor").is_in(list(YEARLY_FACTORS))).then(_YEAR),
        assumption=pl.lit(None, pl.String),
        is_filled=False,
    )
    own = own.with_columns(is_series=~_YEAR.has_nulls().over(_SERIES))
    is_first, is_last = (pl.col("is_series") & (end.over(_SERIES) == _YEAR) for end in (_YEAR.min(), _YEAR.max()))
    held = pl.coalesce(
        pl.when(is_first, is_last).then(pl.format("Given for {} only, and taken for all years", _YEAR)),
        pl.when(is_first).then(pl.format("Also taken for the years before {}", _YEAR)),
        pl.when(is_last).then(pl.format("Also taken for the years after {}", _YEAR)),
    )
    given = own.with_columns(
        first_year=pl.when(~is_first).then(_YEAR), last_year=pl.when(~is_last).then(_YEAR), assumption=held
    )
    return pl.concat([given, _interpolated(given.filter("is_series"))]).drop("is_series")


def _interpolated(series: pl.DataFrame) -> pl.DataFrame:
    """A row for each year inside a series that has none. It cites the line before it."""
    if series.is_empty():
        return series
    following = pl.col("year", *_FIGURES).shift(-1).over(_SERIES).name.prefix("next_")
    gaps = series.sort(*_SERIES, "year").with_columns(following).filter(pl.col("next_year") > _YEAR + 1)
    between = gaps.with_columns(filled=pl.int_ranges(_YEAR + 1, "next_year", dtype=pl.Int32)).explode("filled")
    way = (pl.col("filled") - _YEAR) / (pl.col("next_year") - _YEAR)
    return between.with_columns(
        *(pl.col(name) + way * (pl.col(f"next_{name}") - pl.col(name)) for name in _FIGURES),
        assumption=pl.format("Interpolated between {} and {}", "year", "next_year"),
        year="filled",
        is_filled=True,
        first_year="filled",
        last_year="filled",
    ).select(series.columns)


def given_rows(factor_rows: pl.DataFrame, used: pl.DataFrame) -> pl.DataFrame:
    """The rows that the project gave, each with whether it `is_used`, or `serves_other_years` of a rate in use.

    An interpolated year uses the rows on both sides of it.
    """
    own = factor_rows.filter(origin="project").sort(*_SERIES, "year")
    lines = used.filter(origin="project").select("file", "line", is_cited=True).unique()
    own = own.join(lines.cast({"file": pl.String}), on=["file", "line"], how="left", maintain_order="left")
    is_interpolated_towards = pl.col("is_filled") & pl.col("factor_id").is_in(used["factor_id"].implode())
    stretch = (~pl.col("is_filled")).cum_sum(reverse=True)  # A given row, with the filled years before it.
    is_used = pl.col("is_cited").fill_null(False) | is_interpolated_towards.any().over(stretch)
    own = own.with_columns(is_used=is_used).filter(~pl.col("is_filled"))
    return own.with_columns(
        serves_other_years=~pl.col("is_used") & (pl.col("is_used").any() & _YEAR.is_not_null().any()).over(_SERIES)
    )
