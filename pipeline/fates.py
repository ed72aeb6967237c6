"""Follows each row of the source tables to the end of the pipeline, and says whether a result rests on it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import polars as pl

from landledger.methods.rules import Scope
from landledger.methods.surveys.measurements import VARIABLES
from landledger.methods.surveys.sampling import Surveys
from landledger.pipeline import sample_fates
from landledger.sources.accounts import FATES, has_figures, main_figure
from landledger.sources.tally import OTHER_COUNTRY, OTHER_ITEM, Fate

_PLACE = ["file", "line", "year"]
_IDLE, _GIVES_ZERO, _COUNTS = range(3)
"""How far a series reaches: into no term of an estimate, only into terms of zero tonnes, or into a figure."""
_LOST = "no series takes it up"
_FEEDSTOCKS = ("roundwood", "pulp")
_STOCKS = "source_forest_inventory"


@dataclass(frozen=True)
class Rule:
    """What it means, for one source table, that a row is behind no result."""

    uncited: Fate
    """Of a row, in the project's countries and years, that no series rests on."""
    idle: Fate | None = None
    """Of a row whose series enters no estimate. None where series are not named in the estimates' terms."""
    special: tuple[tuple[pl.Expr, Fate], ...] = ()
    """Kinds of uncited rows that have a fate of their own, whatever their year."""
    within_years: tuple[tuple[pl.Expr, Fate], ...] = ()
    """The same, for those of the project's years."""


_USED = Fate("used")
_OUTRANKED = Fate("outranked", "a better source or figure serves")
_NO_METHOD = Fate("out_of_scope", "the method in use has no need of it")
_NO_FIGURE = Fate("left_out", "no method uses it, or a model replaces it", warned=True)
_IN_STOCKS = Fate("outranked", "measured stocks or a model already hold this loss")
_ZERO = Fate("out_of_scope", "the method gives it no emission or removal")
_BETWEEN_THE_ENDS = Fate("out_of_scope", "key categories need the first and last year; it only weighs recalculations")
_OTHER_YEAR = Fate("out_of_scope", "another year")
_OTHER_ITEM = Fate("out_of_scope", OTHER_ITEM)
_ITEM, _VARIABLE = pl.col("item"), pl.col("variable")
_LACKS_PRODUCTION = (_ITEM != "rice") & ~(pl.col("element") == "production").any().over("country", "item")
_IS_CITED, _FOREST = pl.col("reach").is_not_null(), ("class", "region", "zone")
_IS_MEASURED_OTHERWISE = _IS_CITED.any().over("country", *_FOREST) | (
    pl.all_horizontal(pl.col(_FOREST).is_null()) & _IS_CITED.any().over("country")
)
# A submission's other figures fix the land's history and soil, or are what the results are compared with.
_REPORTED_SERIES = (
    *("nitrogen", "organic_nitrogen", "urea", "limestone", "dolomite", "rice", "burned area"),
    *("production", "imports", "exports"),
)

_FAO_ACTIVITY = Rule(_OUTRANKED, _NO_METHOD)
_OWN_ACTIVITY = Rule(Fate("left_out", _LOST), _NO_FIGURE)
_OWN_LOSS = Rule(Fate("left_out", _LOST), _IN_STOCKS)
_RULES = {
    "source_land_use": Rule(_OUTRANKED, special=((_ITEM.is_in(["country_area", "other_land"]), _OTHER_ITEM),)),
    "source_land_cover": Rule(_OUTRANKED),
    "source_fertiliser_nutrients": _FAO_ACTIVITY,
    "source_fertiliser_products": Rule(
        Fate("outranked", "national sales, or FAO's total of nitrogen, overrule it"), _NO_METHOD
    ),
    "source_forestry": _FAO_ACTIVITY,
    "source_crops": Rule(
        _OUTRANKED, _NO_METHOD, ((_LACKS_PRODUCTION, Fate("out_of_scope", "a crop without its production")),)
    ),
    "source_drained_soils": _FAO_ACTIVITY,
    "source_burned_areas": _FAO_ACTIVITY,
    "source_satellite_fires": _FAO_ACTIVITY,
    "source_fra_areas": Rule(_OUTRANKED),
    "source_fra_changes": Rule(_OUTRANKED),
    "source_fra_stocks": Rule(_OUTRANKED, special=((_VARIABLE == "soil_carbon", _OTHER_ITEM),)),
    "source_fra_disturbances": Rule(_OUTRANKED, _NO_METHOD, ((_VARIABLE != "forest_fire", _OTHER_ITEM),)),
    "source_land_areas": Rule(_OUTRANKED),
    "source_land_changes": Rule(_OUTRANKED),
    _STOCKS: Rule(
        Fate("left_out", "it fits no land in the ledger", warned=True),
        special=((~_VARIABLE.is_in(list(VARIABLES)), Fate("out_of_scope", "only shown in forest_estimates")),),
        within_years=(
            (_IS_MEASURED_OTHERWISE, Fate("outranked", "shown in forest_estimates, but another series serves")),
        ),
    ),
    "source_fertiliser_sales": Rule(
        Fate("left_out", _LOST),
        _NO_FIGURE,
        ((pl.col("substance") == "part_of_nitrogen", Fate("left_out", "its year has no total nitrogen", warned=True)),),
    ),
    "source_wood_removals": Rule(
        Fate("repeated", "part of the roundwood, which is given"),
        _IN_STOCKS,
        within_years=((pl.col("from_clearing"), Fate("repeated", "already in the loss from clearing")),),
    ),
    "source_disturbances": _OWN_LOSS,
    "source_perennial_harvest": _OWN_LOSS,
    "source_wood_products": Rule(Fate("outranked", "a more direct figure serves instead"), _NO_METHOD),
    "source_rice": _OWN_ACTIVITY,
    "source_crop_harvests": _OWN_ACTIVITY,
    "source_peat": _OWN_ACTIVITY,
    "source_reservoirs": _OWN_ACTIVITY,
    "source_urban_trees": _OWN_ACTIVITY,
    "source_reported_activities": Rule(
        Fate("outranked", "a table of the project, or a later submission, serves instead"),
        _NO_METHOD,
        ((~pl.col("activity").is_in(_REPORTED_SERIES) | (pl.col("figure") == 0), _USED),),
    ),
    "source_model_results": Rule(Fate("left_out", _LOST)),
}
"""Tables whose rows `series_inputs` cites. The rows of samples are followed in `sample_fates`."""


def cited_rows(
    series_inputs: pl.DataFrame, terms: pl.DataFrame, emissions: pl.DataFrame, idle: pl.DataFrame
) -> pl.DataFrame:
    """`file, line, year, figure` of each row that a series rests on, and the `reach` of the best such series.

    `idle` has the `country, series, year` that move nothing, though the terms name their subject.
    """
    name = pl.col("series")
    named = terms.select("emission_id", "series", "tonnes").filter(name != "land")
    reached = (
        named.with_columns(country=emissions["country"].gather(named["emission_id"] - 1))
        .lazy()
        .group_by("country", "series")
        .agg(reach=pl.when((pl.col("tonnes") != 0).any()).then(_COUNTS).otherwise(_GIVES_ZERO))
        .group_by(pl.col("country").cast(pl.String), subject=_subject(name.cast(pl.String)))
        .agg(pl.col("reach").max())
        .collect()
    )
    series = series_inputs.lazy().select("country", "series").unique().collect().with_columns(subject=_subject(name))
    series = series.join(reached, on=["country", "subject"], how="left")
    # A crop needs its area, but where its residue is a plain share of its harvest, the size of that area moves nothing.
    unnamed = pl.when(name.str.starts_with("crop area")).then(_GIVES_ZERO).otherwise(_IDLE)
    series = series.select("country", "series", pl.col("reach").fill_null(unnamed))
    rows = series_inputs.select(*idle.columns, "line", "value", "source_year", pl.col("file").cast(pl.Categorical))
    rows = rows.drop_nulls("line").join(series, on=["country", "series"])
    may_be_idle = name.is_in(idle["series"].unique().implode())
    doubtful = rows.filter(may_be_idle).update(idle.with_columns(reach=pl.lit(_IDLE)), on=idle.columns)
    rows = pl.concat([rows.filter(~may_be_idle), doubtful])
    return rows.group_by("file", "line", year="source_year", figure="value").agg(pl.col("reach").max())


def idle_feedstock(wood_flows: pl.DataFrame, edition: str) -> pl.DataFrame:
    """The years in which the production of logs or pulp moves nothing.

    It only tells which share of the products is made of the country's own wood. Without trade, that is all of them.
    """
    flow, kind = pl.col("flow"), pl.col("kind")
    feedstock = wood_flows.select("country", "series", "year", flow, kind, "value").filter(kind.is_in(_FEEDSTOCKS))
    is_traded = (flow.is_in(["imports", "exports"]) & (pl.col("value") != 0)).any().over("country", "kind", "year")
    gives_a_share = is_traded & ((kind == "roundwood") | (edition == "2019"))
    return feedstock.filter(flow == "production", ~gives_a_share).select("country", "series", "year").unique()


def _subject(series: pl.Expr) -> pl.Expr:
    """The terms of wood products are named after the product, but rest on its feedstock and trade too."""
    return series.str.replace("^wood products,.*", "wood products")


def fates(
    tables: Mapping[str, pl.DataFrame],
    cited: pl.DataFrame,
    factors: pl.DataFrame,
    surveys: Surveys,
    with_land: pl.Series,
    scope: Scope,
) -> pl.DataFrame:
    """One row for each row of the source tables.

    `factors` are the project's, with whether each `is_used`. `with_land` are the countries of the land ledger.
    """
    # An estimate from plots is followed as if it had been given, and then hands its fate down to its trees and plots.
    stocks = pl.concat([tables[_STOCKS], surveys.estimates], how="diagonal_relaxed")
    followed = {
        name: rows.with_columns(pl.col("file").cast(pl.Categorical), figure=main_figure(rows))
        for name, rows in {**tables, _STOCKS: stocks}.items()
        if has_figures(name) and name not in sample_fates.OF_SURVEYS and not rows.is_empty()
    }
    derived = _derived(cited, (rows for name, rows in followed.items() if name in _RULES))
    elsewhere = (~pl.col("country").is_in(scope.countries), Fate("out_of_scope", OTHER_COUNTRY))
    parts = {}
    for name, table in followed.items():
        rows = _with_citations(table, cited, derived) if name in _RULES else table
        parts[name] = _first_that_fits(rows, [elsewhere, *_cases(name, tables, factors, scope)])
    if not surveys.estimates.is_empty():
        given = tables[_STOCKS].height
        parts[_STOCKS], of_estimates = parts[_STOCKS].head(given), parts[_STOCKS].slice(given)
        parts["surveys"] = sample_fates.of_trees_and_plots(surveys, of_estimates, with_land)
    return pl.concat([FATES.to_frame(), *parts.values()])


def _cases(
    name: str, tables: Mapping[str, pl.DataFrame], factors: pl.DataFrame, scope: Scope
) -> list[tuple[pl.Expr, Fate]]:
    """The ways in which a row of one source table may not be used."""
    if name == "source_land_changes":
        return [(_is_after_the_end(tables, scope), _OTHER_YEAR), *_cases_of_series(_RULES[name], scope)]
    if name in _RULES:
        return _cases_of_series(_RULES[name], scope)
    if name == "source_factors":
        return _cases_of_factors(factors)
    if name == "source_other_sectors":
        return [(~pl.col("year").is_in([scope.first_year, scope.last_year]), _BETWEEN_THE_ENDS)]
    return sample_fates.cases_of_land(name, tables)


def _is_after_the_end(tables: Mapping[str, pl.DataFrame], scope: Scope) -> pl.Expr:
    """Whether a change of land comes too late to move anything.

    It still does if the land is worked back through it from later areas, if it is the first and so is cast back, or if
    it helps to find the history of a submission's land.
    """
    start, country = pl.col("start_year"), pl.col("country")
    dates = tables["source_land_areas"].group_by("country").agg(pl.col("year").min())
    of_areas = country.replace_strict(dates["country"], dates["year"], default=None, return_dtype=pl.Int32)
    of_matrices = start.filter(pl.col("from_class") == pl.col("to_class"), pl.col("area_ha") > 0).min().over("country")
    is_submitted = country.is_in(tables["source_reported_activities"]["country"].unique().implode())
    follows_areas = start >= pl.min_horizontal(of_areas, of_matrices)
    return (start >= scope.last_year) & follows_areas & (start > start.min().over("country")) & ~is_submitted


def _in_years(scope: Scope) -> pl.Expr:
    return pl.col("year").is_between(scope.first_year, scope.last_year)


def _derived(cited: pl.DataFrame, tables: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """Citations of a figure that was worked out from a line, and so equals none of the line's own."""
    given = pl.concat([cited.clear().select(*_PLACE, "figure"), *(rows.select(*_PLACE, "figure") for rows in tables)])
    return cited.join(given, on=given.columns, how="anti").group_by(_PLACE).agg(derived=pl.col("reach").max())


def _with_citations(rows: pl.DataFrame, cited: pl.DataFrame, derived: pl.DataFrame) -> pl.DataFrame:
    """`reach` is null for a row that is not cited. Its figure tells a row from the others of its line and year."""
    cited = cited.filter(pl.col("file").is_in(rows["file"].unique().implode()))
    rows = rows.join(cited, on=[*_PLACE, "figure"], how="left", maintain_order="left")
    rows = rows.join(derived, on=_PLACE, how="left", maintain_order="left")
    return rows.with_columns(reach=pl.coalesce("reach", "derived"))


def _cases_of_series(rule: Rule, scope: Scope) -> list[tuple[pl.Expr, Fate]]:
    reach, is_not_zero = pl.col("reach"), pl.col("figure") != 0
    without_effect = (
        [((reach == _IDLE) & is_not_zero, rule.idle), ((reach == _GIVES_ZERO) & is_not_zero, _ZERO)]
        if rule.idle
        else []
    )
    return [
        *without_effect,
        (reach.is_not_null(), _USED),
        *rule.special,
        (~_in_years(scope), _OTHER_YEAR),
        *rule.within_years,
        (pl.col("figure").is_not_null(), rule.uncited),
    ]


def _cases_of_factors(factors: pl.DataFrame) -> list[tuple[pl.Expr, Fate]]:
    def place(rows: pl.Expr) -> pl.Expr:
        return pl.format("{}:{}", rows, "line")

    def is_one_that(holds: str) -> pl.Expr:
        lines = factors.filter(holds).select(place(pl.col("file"))).to_series()
        return place(pl.col("file").cast(pl.String)).is_in(lines.implode())

    return [
        (is_one_that("serves_other_years"), Fate("out_of_scope", "a rate for years in which no estimate needs it")),
        (~is_one_that("is_used"), Fate("left_out", "no estimate uses this factor", warned=True)),
    ]


def _first_that_fits(rows: pl.DataFrame, cases: list[tuple[pl.Expr, Fate]]) -> pl.DataFrame:
    """A row that fits no case is used."""
    number = pl.coalesce(*(pl.when(fits).then(index) for index, (fits, _) in enumerate(cases)), len(cases))
    choices = [*(fate for _, fate in cases), _USED]
    table = pl.DataFrame(
        [(fate.state, fate.reason, fate.warned) for fate in choices],
        {name: FATES[name] for name in ("state", "reason", "warned")},
        orient="row",
    )
    chosen = table[rows.select(number).to_series()]
    return rows.select("file", "line", is_gap=pl.col("figure").is_null()).hstack(chosen).select(FATES.names())
