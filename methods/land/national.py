"""Sets a country's own land tables side by side, so that they can be checked and then booked."""

from dataclasses import dataclass

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.land import M2_PER_HA, STRATUM, to_m2
from landledger.methods.land.classes import spell_classes
from landledger.methods.land.points import Points
from landledger.methods.land.transitions import infer, roll, spread
from landledger.methods.rules import Rules, Scope
from landledger.methods.wording import cite, fold

_STATED = ["unit", "year", "table", "class", "m2", "file", "line"]
_DATE = ["country", "year", "table"]


@dataclass(frozen=True)
class NationalLand:
    units: pl.DataFrame
    """Strata as the tables name them, with their country's `tolerance`, `data_start` and `data_end`."""
    areas: pl.DataFrame
    """The rows of the tables of areas."""
    stated: pl.DataFrame
    """Every area that a table gives: in `areas`, or as the `opening` or `closing` side of a matrix."""
    anchor: pl.DataFrame
    """The rows of `stated` that fix each country's size: those of its earliest date."""
    listed: pl.DataFrame
    """The rows of the tables of changes, spread over their years."""
    rolled: pl.DataFrame
    """Where there is a table of changes, the areas that follow from the anchor."""
    points: Points


def national_land(
    areas: pl.DataFrame, changes: pl.DataFrame, points: Points, classes: pl.DataFrame, scope: Scope, rules: Rules
) -> NationalLand:
    areas, changes = (
        spell_classes(table.filter(pl.col("country").is_in(scope.countries)), classes) for table in (areas, changes)
    )
    _refuse_two_accounts(areas, changes, points, scope.ledger_start(rules))
    areas, changes = (
        pl.concat([table.with_columns(m2=to_m2(pl.col("area_ha"))), tracked], how="diagonal").with_columns(
            place=fold(pl.col("region"))
        )
        for table, tracked in ((areas, points.areas), (changes, points.changes))
    )
    key = ["country", "place", "zone", "climate", "soil"]
    units = (
        pl.concat([table.select(*key, "region") for table in (areas, changes)])
        .with_columns(pl.col("region").min().over("country", "place"))
        .unique()
        .sort(STRATUM)
        .with_columns(unit=pl.int_range(pl.len()))
    )
    areas, changes = (table.join(units.select(*key, "unit"), on=key, nulls_equal=True) for table in (areas, changes))
    stays = pl.col("from_class") == pl.col("to_class")
    matrices = changes.filter((stays & (pl.col("m2") > 0)).any().over("country", "start_year", "year"))
    sides = [
        areas.with_columns(table=pl.lit("areas")),
        matrices.with_columns(pl.col("from_class").alias("class"), year="start_year", table=pl.lit("opening")),
        matrices.with_columns(pl.col("to_class").alias("class"), table=pl.lit("closing")),
    ]
    stated = pl.concat([side.select("country", *_STATED) for side in sides])
    _refuse_unanchored(changes, stated)
    dates = stated.select(_DATE).unique().sort(_DATE).unique("country", keep="first")
    anchor = stated.join(dates, on=_DATE)

    listed = spread(changes.with_columns(period_end="year"))
    covered = pl.concat(
        [
            stated.select("country", "year"),
            listed.select("country", "year"),
            listed.select("country", year="start_year"),
        ]
    )
    spans = covered.group_by("country").agg(data_start=pl.col("year").min(), data_end=pl.col("year").max())
    share = pl.col("m2").sum() * rules.tolerance_percent / 100
    tolerance = pl.max_horizontal(share, rules.tolerance_ha * M2_PER_HA).cast(pl.Int64)
    units = (
        units.drop("place")
        .join(anchor.group_by("country").agg(tolerance=tolerance), on="country")
        .join(spans, on="country")
    )
    first, last = spans.select(pl.col("data_start").min().fill_null(0), pl.col("data_end").max().fill_null(0)).row(0)
    start = _by_class(anchor.join(listed, on="country", how="semi"))
    rolled = roll(start, listed.filter(~stays), first, last, "unit").join(units, on="unit")
    rolled = rolled.filter(pl.col("year").is_between("data_start", "data_end"))
    return NationalLand(units, areas, stated, anchor, listed, rolled, points)


def _refuse_two_accounts(areas: pl.DataFrame, changes: pl.DataFrame, points: Points, opens: int) -> None:
    tables = pl.concat([table.select("country", "file") for table in (areas, changes)]).unique()
    kind = pl.when(pl.col("country").is_in(points.spans["country"].implode())).then(pl.lit("points"))
    earliest = points.areas.sort("country", "year", "file").unique("country", keep="first", maintain_order=True)
    earliest = earliest.select("country", "file", "year", kind=kind.otherwise(pl.lit("maps")))
    both = earliest.join(tables, on="country").sort("country", "file_right")
    for country, file, _, pieces, other in both.head(1).rows():
        raise InputError(f"{file} and {other} both give the land of {country}. Keep the {pieces} or the tables.")
    for _, file, year, pieces in earliest.filter(pl.col("year") < opens).head(1).rows():
        raise InputError(
            f"{file}: the {pieces} begin in {year}, before the ledger opens in {opens}. Lower `first_year`."
        )


def _refuse_unanchored(changes: pl.DataFrame, stated: pl.DataFrame) -> None:
    loose = changes.join(stated, on="country", how="anti")
    if not loose.is_empty():
        raise InputError(
            f"{lines}: the land changes of {country} have no areas to start from. Add a land areas table "
            "for one year, or the rows from each class to itself."
            for country, lines in cite(loose, ["country"]).iter_rows()
        )


def between_periods(land: NationalLand) -> pl.DataFrame:
    """The years, between two periods of a table of changes, for which it has no row."""
    periods = land.listed.filter(pl.col("period_end") - pl.col("start_year") > 1, pl.col("node").is_null())
    spans = periods.group_by("country").agg(first=pl.col("year").min(), last=pl.col("year").max())
    every = spans.select("country", year=pl.int_ranges("first", "last", dtype=pl.Int32)).explode("year")
    return every.join(land.listed, on=["country", "year"], how="anti")


def _by_class(stated: pl.DataFrame) -> pl.DataFrame:
    return stated.group_by("unit", "year", "class").agg(pl.col("m2").sum())


def book(land: NationalLand, classes: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each unit's areas at its `data_start`, and its yearly changes. The tables have passed their checks."""
    # Rounding can take a class a little below zero. The largest class of its stratum makes that up.
    cell = ["unit", "class"]
    short = (pl.col("gained") - pl.col("m2")).max().clip(lower_bound=0)
    least = (pl.col("m2") - pl.col("gained")).min()
    opening = (
        land.rolled.sort(*cell, "year")
        .group_by(cell, maintain_order=True)
        .agg(pl.col("year", "m2").first(), short=short, least=least)
    )
    largest = pl.col("class") == pl.col("class").get(pl.col("least").arg_max()).over("unit")
    opening = opening.select(
        *cell, "year", m2=pl.col("m2") + pl.col("short") - largest * pl.col("short").sum().over("unit")
    )
    reported = land.listed.filter(pl.col("from_class") != pl.col("to_class"))

    surveys = _balanced_surveys(land)
    inferred = spread(infer(surveys, classes))
    columns = ["unit", "year", "from_class", "to_class", "m2"]
    changes = pl.concat(
        [
            reported.select(*columns, "node", "new_node", basis=pl.lit("reported")),
            inferred.select(*columns, basis=pl.lit("inferred")),
        ],
        how="diagonal",
    )
    first_surveys = surveys.filter(pl.col("year") == pl.col("year").min().over("unit"))
    return pl.concat([opening, first_surveys.select(opening.columns)]), changes.filter(pl.col("m2") > 0)


def _balanced_surveys(land: NationalLand) -> pl.DataFrame:
    """For countries with areas alone: every class at every date, the largest absorbing the rounding."""
    stated = land.stated.join(land.listed, on="country", how="anti")
    grid = (
        stated.select("country", "unit", "class")
        .unique()
        .join(stated.select("country", "year").unique(), on="country")
        .join(_by_class(stated), on=["unit", "year", "class"], how="left")
        .with_columns(pl.col("m2").fill_null(0))
        .sort("unit", "year", "class")
    )
    date, m2 = ["unit", "year"], pl.col("m2")
    grid = grid.with_columns(total=m2.sum().over(date))
    largest = pl.col("class") == pl.col("class").get(m2.arg_max()).over(date)
    missing = pl.col("total").first().over("unit") - pl.col("total")
    return grid.select("unit", "year", "class", m2=m2 + largest * missing)
