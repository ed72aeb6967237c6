"""Checks the land tables that are about to be published. They balance to the square metre."""

import polars as pl

from landledger.checks.validation import compare, findings, merge, offending
from landledger.methods import vocabulary, wording
from landledger.methods.land import M2_PER_HA, STRATUM, to_m2
from landledger.methods.rules import Scope, years
from landledger.methods.wording import hectares

_EXACT = {"balances": pl.col("excess") == 0}
_USE = ["country", "year", "land_use"]


def _in_m2(table: pl.DataFrame) -> pl.DataFrame:
    return table.with_columns(m2=to_m2(pl.col("area_ha")))


def _by_use(land_areas: pl.DataFrame) -> pl.DataFrame:
    return _in_m2(land_areas.lazy().group_by(_USE).agg(pl.col("area_ha").sum()).collect())


def _imbalances(balance: pl.DataFrame, place: pl.Expr, found: str, expected: str) -> pl.DataFrame:
    detail = pl.format(
        f"In {{}}, {{}}{{}}, {found} {{}}, but {expected} {{}}.",
        "country",
        "year",
        place,
        hectares(pl.col("found")),
        hectares(pl.col("expected")),
    )
    return findings(offending(balance, _EXACT), detail, pl.col("excess").abs() / M2_PER_HA)


def land_keeps_its_size(land_areas: pl.DataFrame, opening: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """Every stratum, so every country, has in each year the area with which the ledger opened."""
    sizes = opening.group_by(STRATUM).agg(pl.col("m2").sum())
    expected = sizes.join(years(scope.first_year, scope.last_year), how="cross")
    balance = compare(expected, _in_m2(land_areas), [*STRATUM, "year"])
    return _imbalances(balance, wording.stratum(), "the land adds up to", "the stratum's size is")


def matrix_joins_the_years(land_matrix: pl.DataFrame, land_areas: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """Each matrix's rows add up to the year before's closing areas, and its columns to this year's."""
    matrix, areas = _in_m2(land_matrix), _by_use(land_areas)
    last_closing = areas.filter(pl.col("year") < scope.last_year).with_columns(pl.col("year") + 1)
    rows = matrix.filter(pl.col("year") > scope.first_year).with_columns(land_use="from_land_use")
    columns = matrix.with_columns(land_use="to_land_use")
    use = pl.format(" ({})", "land_use")
    return merge(
        _imbalances(compare(last_closing, rows, _USE), use, "the matrix opens with", "the year before closed with"),
        _imbalances(compare(areas, columns, _USE), use, "the matrix closes with", "the land areas are"),
    )


def areas_are_valid(land_areas: pl.DataFrame, land_matrix: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """No area is negative, infinite or blank, no row is repeated, and no country lacks a year."""
    area = pl.col("area_ha").cast(pl.Float64)
    rules = {"possible": area.is_finite() & (area >= 0), "given_once": pl.col("times") == 1}
    tables = (
        ("land_areas", land_areas, [*STRATUM, "year", "class", "from_land_use"], "land_use"),
        (
            "land_matrix",
            land_matrix,
            ["country", "year", "from_land_use", "to_land_use", "basis"],
            "to_land_use",
        ),
    )
    parts, with_land = [], scope.grid().filter(pl.col("country").is_in(land_areas["country"].unique().implode()))
    for name, table, keys, use in tables:
        known = {"known_use": pl.col(use).is_in(vocabulary.LAND_USES)}
        broken = offending(table.with_columns(times=pl.len().over(keys)), rules | known)
        row = pl.concat_str(keys, separator=", ", ignore_nulls=True)
        shown = area.cast(pl.String).fill_null("no")
        parts.append(findings(broken, pl.format(name + " has {} row(s) of {} ha for {}.", "times", shown, row)))
        counts = table.lazy().group_by("country", "year").len().collect()
        wanted = with_land.join(counts, on=["country", "year"], how="left")
        missing = offending(wanted, {"present": pl.col("len") > 0})
        parts.append(findings(missing, pl.format(name + " has no rows for {}, {}.", "country", "year")))
    return merge(*parts)


def cohorts_add_up(land_areas: pl.DataFrame, use_areas: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """Land remaining in a use and land converted to it add up to the use's area."""
    balance = compare(scope.published(use_areas), _by_use(land_areas), _USE)
    return _imbalances(balance, pl.format(" ({})", "land_use"), "remaining and converted land add up to", "the use has")
