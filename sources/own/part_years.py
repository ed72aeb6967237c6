"""Notices the years that a ledger covers only in part. Half a year's sales are no figure for the year."""

import polars as pl

from landledger.sources.cells.months import FIRST_HALF, MONTHS
from landledger.sources.own.draft import CROP_YEAR, DAY, FIGURES, MONTH, QUARTER, SURE, Draft

_YEAR = pl.col("year")
_DATE = ["country", "year"]
_IS_HALF = pl.col(QUARTER) >= FIRST_HALF
_FEWEST_MONTHS = 3
"""A ledger of one year is known to be unfinished only if it has so many months in a row, from the first on."""


def part_years(rows: pl.DataFrame, figure: str) -> pl.DataFrame:
    """Each year that lacks months: what is wrong with it as `fault`, and whether that `is_gap`."""
    years = _covered(rows, figure)
    is_last, is_first = pl.col("last_year") == _YEAR, pl.col("first_year") == _YEAR
    silence = pl.col("silence").max().over("country")
    end_lacks = pl.col("last").filter(~is_last).median().over("country").fill_null(12) - pl.col("last")
    start_lacks = pl.col("first") - pl.col("first").filter(~is_first).median().over("country").fill_null(1)
    is_regular = pl.col("count").filter(~is_last).median().over("country").fill_null(12) > 1
    from_the_start = (pl.col("count") >= _FEWEST_MONTHS) & (pl.col("count") == pl.col("last"))
    is_only = is_last & is_first
    stops = (
        is_last & is_regular & (pl.col("last") < pl.col("last").filter(~is_last).min().over("country").fill_null(12))
    )
    starts = is_first & ~is_only & is_regular & (start_lacks > silence)
    has_holes = (pl.col("count") < 12) & ((pl.col("count") == 12).mean().over("country") >= 0.5)

    def named(place: str) -> pl.Expr:
        return ((pl.col(place) + pl.col("begins") - 2) % 12).replace_strict(range(12), MONTHS, return_dtype=pl.String)

    fault = (
        pl.when(stops & ~(is_only & (pl.col("count") == 1) & pl.col("by_day")))
        .then(pl.format("stop in {}", named("last")))
        .when(starts)
        .then(pl.format("start in {}", named("first")))
        .when(has_holes)
        .then(pl.format("cover only {} of its months", "count"))
    )
    is_gap = (stops & (end_lacks > silence) & (~is_only | from_the_start)) | starts
    return years.select(*_DATE, fault=fault, is_gap=is_gap).drop_nulls("fault")


def halves_beside_other_parts(rows: pl.DataFrame) -> pl.DataFrame:
    """The half-years of a year that has months or quarters too. They may hold those, and would then count twice."""
    return rows.filter(_IS_HALF, (~_IS_HALF).any().over(_DATE))


def _covered(rows: pl.DataFrame, figure: str) -> pl.DataFrame:
    """For each year, its `first` and `last` month with a figure, their `count` and the longest `silence` between."""
    rows = rows.drop_nulls(figure).with_columns(
        first_year=_YEAR.min().over("country"), last_year=_YEAR.max().over("country")
    )
    # The total for the year stands for the months that it lacks.
    whole = rows.filter(pl.col(QUARTER).is_null(), pl.col(SURE) > 0)
    dated = rows.drop_nulls(QUARTER).join(whole, on=_DATE, how="anti", maintain_order="left")
    month, quarter = pl.col(MONTH).cast(pl.Int32), pl.col(QUARTER).cast(pl.Int32)
    closing = pl.coalesce(month, pl.when(_IS_HALF).then(6 * (quarter - FIRST_HALF + 1)).otherwise(3 * quarter))
    opening = pl.coalesce(month, closing - pl.when(_IS_HALF).then(5).otherwise(2))
    begins = pl.when(CROP_YEAR).then(opening.first().over("country")).otherwise(1)
    months = dated.select(
        *_DATE,
        "first_year",
        "last_year",
        by_day=pl.col(DAY).is_not_null(),
        begins=begins,
        opening=opening,
        closing=closing,
    ).unique()
    months = months.with_columns(month=pl.int_ranges("opening", pl.col("closing") + 1)).explode("month")
    place = ((pl.col("month") - pl.col("begins")) % 12 + 1).unique().sort()
    return months.group_by(_DATE).agg(
        pl.col("first_year", "last_year", "begins", "by_day").max(),
        first=place.min(),
        last=place.max(),
        count=place.len(),
        silence=(place.diff().max() - 1).fill_null(0),
    )


def without_part_years(rows: pl.DataFrame, years: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    """One file's rows, with a gap in place of those of an unfinished year."""
    figure = draft.table.figure.name if draft.table.figure else ""
    marked = rows.join(years, on=_DATE, how="left", maintain_order="left")
    concerned = pl.col("fault").is_not_null() & pl.col(QUARTER).is_not_null()
    outcomes = {
        True: "That is only part of a year, so it is a gap, filled from the years around it if there are any.",
        False: "They are taken for the whole year, though it may be incomplete.",
    }
    cited = marked.filter(concerned).sort("line").unique(_DATE, keep="last").sort(_DATE)
    draft.problems.warnings += [
        f"{draft.problems.file} line {line}: the figures of {country} for {year} {fault}. {outcomes[is_gap]} "
        "If the year is complete, add a row with 0 for the months that it lacks."
        for line, country, year, fault, is_gap in cited.select("line", *_DATE, "fault", "is_gap").head(10).rows()
    ]
    is_gap = concerned & pl.col("is_gap")
    draft.tally.set_aside(marked.filter(is_gap), "left_out", "part of a year", figures=pl.col(FIGURES), warned=True)
    amounts = [figure, *(column.name for column in draft.table.fields if column.adds_up)]
    marked = marked.with_columns(
        pl.when(~is_gap).then(pl.col(amounts)), pl.when(is_gap).then(0).otherwise(FIGURES).alias(FIGURES)
    )
    return marked.drop("fault", "is_gap")
