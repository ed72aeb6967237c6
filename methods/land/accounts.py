"""Joins national and FAO land into one set of books, and opens the ledger on them."""

from dataclasses import dataclass

import polars as pl

from landledger.methods.activity import series
from landledger.methods.factors.editions import Edition
from landledger.methods.land import STRATUM
from landledger.methods.land.classes import with_class
from landledger.methods.land.extension import extend
from landledger.methods.land.fao import FaoLand, fao_adjustments
from landledger.methods.land.lots import Ledger
from landledger.methods.land.national import NationalLand, between_periods, book
from landledger.methods.land.reported_areas import cited, reported_areas
from landledger.methods.land.reported_history import with_history
from landledger.methods.land.reported_parts import with_organic_soil, with_wetland_kinds
from landledger.methods.land.strata import Books, StratifiedBooks, stratify
from landledger.methods.land.transitions import roll
from landledger.methods.rules import Rules, Scope, years

_CHANGE = ["unit", "year", "from_class", "to_class", "m2", "basis"]


@dataclass(frozen=True)
class Accounts:
    books: StratifiedBooks
    """By stratum: the opening areas and every change up to the last year."""
    use_areas: pl.DataFrame
    """By country, year and use, worked out before any stratum or lot: what the ledger must agree with."""
    adjustments: pl.DataFrame
    inputs: pl.DataFrame
    """The input rows behind each year's land."""
    at_fao_rates: pl.DataFrame
    """Beyond national data: the `m2` that would leave or enter forest at FAO's rates, and the `m2_made` that could."""
    national_units: pl.DataFrame
    """The strata of national land as they are known, before any zone, climate or soil is assumed."""


def land_accounts(
    national: NationalLand, submitted: pl.DataFrame, fao: FaoLand, classes: pl.DataFrame, scope: Scope, rules: Rules
) -> Accounts:
    """`submitted` are the activity data of earlier submissions."""
    start, end = scope.ledger_start(rules), scope.last_year
    own, from_submissions = _as_submitted(Books(national.units, *book(national, classes)), submitted, classes, rules)
    extension, at_fao_rates = extend(own.units, own.opening, own.changes, fao, classes, scope, rules)
    opening, changes = own.opening, pl.concat([own.changes, extension.select(_CHANGE)], how="diagonal")
    first, last = own.units.select(
        pl.min_horizontal(pl.col("data_start").min(), start), pl.max_horizontal(pl.col("data_end").max(), end)
    ).row(0)
    own_areas = roll(opening, changes, first, last, "unit").select("unit", "year", "class", "m2")

    fao_units = fao.areas.select("country").unique().join(national.units, on="country", how="anti")
    fao_units = fao_units.sort("country").with_columns(unit=pl.int_range(pl.len()) + own.units.height)
    units = pl.concat([own.units.select("unit", *STRATUM), fao_units], how="diagonal")
    areas = pl.concat([own_areas, fao.class_areas.join(fao_units, on="country").select(own_areas.columns)])
    changes = pl.concat([changes, fao.changes.join(fao_units, on="country").select(_CHANGE)], how="diagonal")
    changes = changes.filter(pl.col("year").is_between(start + 1, end))

    anchor_year = start + rules.transition_years
    books = Books(units, areas.filter(year=start).drop("year"), changes)
    use_areas = _by_use(areas.join(units, on="unit"), classes)
    reconciled = fao_adjustments(scope.published(fao.areas.join(fao_units, on="country", how="semi")))
    fao_used = pl.concat(
        [
            fao_units.select("country"),
            extension.filter(fill="surrogate").join(units, on="unit").select("country"),
        ]
    )
    return Accounts(
        stratify(books, classes, anchor_year),
        use_areas.filter(pl.col("year").is_between(scope.first_year - 1, end)),
        pl.concat([reconciled, _roundings(national, use_areas, classes)], how="diagonal"),
        pl.concat(
            [
                series.trace(fao.series.join(fao_used, on="country", how="semi")),
                _national_inputs(national, own.units, extension, scope),
                from_submissions,
            ],
            how="diagonal_relaxed",
        ),
        at_fao_rates,
        own.units,
    )


def _as_submitted(
    books: Books, submitted: pl.DataFrame, classes: pl.DataFrame, rules: Rules
) -> tuple[Books, pl.DataFrame]:
    """The books with what Tables 4.A to 4.F add to a submission's matrix, and the input rows behind that."""
    reported, period = reported_areas(submitted, books.units), rules.transition_years
    inputs = [cited(reported.filter(pl.col("m2") > 0), "land, as submitted")]
    if reported.is_empty():
        return books, inputs[0]
    if rules.history != "none":
        books, of_history = with_history(books, reported, classes, period)
        inputs.append(of_history)
    books = with_wetland_kinds(books, reported, classes, period)
    return with_organic_soil(books, reported, classes, period), pl.concat(inputs)


def open_ledger(books: StratifiedBooks, classes: pl.DataFrame, scope: Scope, rules: Rules) -> Ledger:
    tracked = books.changes.drop_nulls("node").select("stratum").unique()
    span = scope.first_year, scope.last_year, rules.transition_years
    has_coasts = Edition(rules.edition, wetlands_supplement=rules.wetlands_supplement).has_supplement
    return Ledger(books.units, classes, books.lots, tracked, *span, has_coasts)


def _by_use(areas: pl.DataFrame, classes: pl.DataFrame, *keys: str) -> pl.DataFrame:
    by = ["country", "year", "land_use", *keys]
    return with_class(areas, classes, "land_use").group_by(by).agg(pl.col("m2").sum())


def _roundings(national: NationalLand, use_areas: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    stated = _by_use(national.stated, classes, "table").rename({"m2": "source_m2"})
    return (
        stated.join(use_areas, on=["country", "year", "land_use"])
        .filter(pl.col("m2") != pl.col("source_m2"))
        .drop("table")
        .unique()
        .with_columns(reason=pl.lit("Rounding in the national table, within the tolerance"))
    )


def _national_inputs(
    national: NationalLand, units: pl.DataFrame, extension: pl.DataFrame, scope: Scope
) -> pl.DataFrame:
    row = ["value", "unit", "file", "line"]

    def traced(rows: pl.DataFrame, name: str) -> pl.DataFrame:
        rows = rows.with_columns(value=pl.col("area_ha").cast(pl.Float64), unit=pl.lit("ha"), series=pl.lit(name))
        return rows.select("country", "series", "year", "fill", "source_year", "uncertainty_percent", *row)

    spread_out = pl.when(pl.col("period_end") - pl.col("start_year") > 1).then(pl.lit("interpolated"))
    listed = national.listed.with_columns(source_year="period_end", fill=spread_out)
    surveys = national.areas.with_columns(source_year="year", fill=series.NO_TEXT)

    # Years that no row gives are flagged by how they were reached.
    made = extension.join(units, on="unit").select("country", "year", "fill").unique()
    reported = pl.col("country").is_in(national.listed["country"].implode())
    inside = pl.col("year").is_between("data_start", "data_end")
    unlisted = (
        national.units.select("country", "data_start", "data_end")
        .unique()
        .join(years(scope.first_year, scope.last_year), how="cross")
        .join(
            pl.concat([part.select("country", "year") for part in (surveys, made)]),
            on=["country", "year"],
            how="anti",
        )
        .join(units.select("country", opens="data_start").unique(), on="country")
        .filter(~(inside & reported), ~pl.col("year").is_between("opens", "data_start", closed="right"))
        .select("country", "year", fill=pl.when(inside).then(pl.lit("interpolated")).otherwise(pl.lit("held")))
    )
    skipped = scope.published(between_periods(national)).select("country", "year", fill=pl.lit("held"))
    flags = pl.concat([made, unlisted, skipped]).with_columns(series=pl.lit("land areas"))
    return pl.concat([traced(surveys, "land areas"), traced(listed, "land changes"), flags], how="diagonal")
