"""Follows each row of the source tables to the end of the pipeline, and says whether a result rests on it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import polars as pl

from landledger.methods.rules import Scope
from landledger.sources.accounts import FATES, has_figures, main_figure
from landledger.sources.tally import OTHER_COUNTRY, OTHER_ITEM, State

_PLACE = ["file", "line", "year"]
_LOST = "no series takes it up"


@dataclass(frozen=True)
class Fate:
    state: State
    reason: str = ""
    warned: bool = False
    """Whether some other check warns of it."""


@dataclass(frozen=True)
class Rule:
    """What it means, for one source table, that a row is behind no result."""

    uncited: Fate
    """Of a row, in the project's countries and years, that no series rests on."""
    idle: Fate | None = None
    """Of a row whose series enters no estimate. None where series are not named in the estimates' terms."""
    special: tuple[tuple[pl.Expr, Fate], ...] = ()
    """Kinds of uncited rows that have a fate of their own, whatever their year."""


_USED = Fate("used")
_OUTRANKED = Fate("outranked", "a better source or figure serves")
_NO_METHOD = Fate("out_of_scope", "the method in use has no need of it")
_NO_FIGURE = Fate("left_out", "no method uses it, or a model replaces it", warned=True)
_IN_STOCKS = Fate("outranked", "measured stocks or a model already hold this loss")
_OTHER_ITEM = Fate("out_of_scope", OTHER_ITEM)
_ITEM, _VARIABLE = pl.col("item"), pl.col("variable")
_LACKS_PRODUCTION = (_ITEM != "rice") & ~(pl.col("element") == "production").any().over("country", "item")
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
    "source_fra_areas": Rule(_OUTRANKED),
    "source_fra_changes": Rule(_OUTRANKED),
    "source_fra_stocks": Rule(_OUTRANKED, special=((_VARIABLE == "soil_carbon", _OTHER_ITEM),)),
    "source_fra_disturbances": Rule(_OUTRANKED, _NO_METHOD, ((_VARIABLE != "forest_fire", _OTHER_ITEM),)),
    "source_land_areas": Rule(_OUTRANKED),
    "source_land_changes": Rule(_OUTRANKED),
    "source_forest_inventory": Rule(Fate("outranked", "shown in forest_estimates, but another series serves")),
    "source_fertiliser_sales": Rule(
        Fate("left_out", _LOST),
        _NO_FIGURE,
        ((pl.col("substance") == "part_of_nitrogen", Fate("left_out", "its year has no total nitrogen", warned=True)),),
    ),
    "source_wood_removals": Rule(Fate("repeated", "part of the roundwood, which is given"), _IN_STOCKS),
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
"""Tables whose rows `series_inputs` cites. Any other, as a sample of points or of trees, is used as a whole."""


def cited_rows(series_inputs: pl.DataFrame, used_series: pl.DataFrame) -> pl.DataFrame:
    """`file, line, year, figure` of each row that a series rests on, and whether it `counts` in an estimate."""
    name = pl.col("series")
    counting = used_series.with_columns(_subject(name), counts=True).unique()
    series = series_inputs.select("country", "series").unique().with_columns(_subject(name).alias("subject"))
    series = series.join(counting.rename({"series": "subject"}), on=["country", "subject"], how="left")
    # The area of a crop counts through its production.
    series = series.select("country", "series", pl.col("counts").fill_null(name.str.starts_with("crop area")))
    rows = series_inputs.select(
        "country", "series", "line", "value", pl.col("file").cast(pl.Categorical), year="source_year"
    )
    rows = rows.drop_nulls("line").join(series, on=["country", "series"])
    return rows.group_by(*_PLACE, figure="value").agg(pl.col("counts").any())


def _subject(series: pl.Expr) -> pl.Expr:
    """The terms of wood products are named after the product, but rest on its feedstock and trade too."""
    return series.str.replace("^wood products,.*", "wood products")


def fates(tables: Mapping[str, pl.DataFrame], cited: pl.DataFrame, factors: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """One row for each row of the source tables. `factors` are those that the estimates used."""
    tables = {
        name: rows.with_columns(pl.col("file").cast(pl.Categorical), figure=main_figure(rows))
        for name, rows in tables.items()
        if has_figures(name) and not rows.is_empty()
    }
    parts, derived = [FATES.to_frame()], _derived(cited, (rows for name, rows in tables.items() if name in _RULES))
    for name, table in tables.items():
        rows = _with_citations(table, cited, derived) if name in _RULES else table
        if name in _RULES:
            cases = _cases_of_series(_RULES[name], scope)
        elif name == "source_factors":
            cases = _cases_of_factors(factors)
        else:
            cases = (
                [(~_in_years(scope), Fate("out_of_scope", "another year"))] if name == "source_other_sectors" else []
            )
        elsewhere = ~pl.col("country").is_in(scope.countries)
        parts.append(_first_that_fits(rows, [(elsewhere, Fate("out_of_scope", OTHER_COUNTRY)), *cases]))
    return pl.concat(parts)


def _in_years(scope: Scope) -> pl.Expr:
    return pl.col("year").is_between(scope.first_year, scope.last_year)


def _derived(cited: pl.DataFrame, tables: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """Citations of a figure that was worked out from a line, and so equals none of the line's own."""
    given = pl.concat([cited.clear().select(*_PLACE, "figure"), *(rows.select(*_PLACE, "figure") for rows in tables)])
    return cited.join(given, on=given.columns, how="anti").group_by(_PLACE).agg(derived=pl.col("counts").any())


def _with_citations(rows: pl.DataFrame, cited: pl.DataFrame, derived: pl.DataFrame) -> pl.DataFrame:
    """`counts` is null for a row that is not cited. Its figure tells a row from the others of its line and year."""
    cited = cited.filter(pl.col("file").is_in(rows["file"].unique().implode()))
    rows = rows.join(cited, on=[*_PLACE, "figure"], how="left").join(derived, on=_PLACE, how="left")
    return rows.with_columns(counts=pl.coalesce("counts", "derived"))


def _cases_of_series(rule: Rule, scope: Scope) -> list[tuple[pl.Expr, Fate]]:
    is_cited = pl.col("counts").is_not_null()
    is_idle = ~pl.col("counts") & (pl.col("figure") != 0)
    return [
        *([(is_idle, rule.idle)] if rule.idle else []),
        (is_cited, _USED),
        *rule.special,
        (~_in_years(scope), Fate("out_of_scope", "another year")),
        (pl.col("figure").is_not_null(), rule.uncited),
    ]


def _cases_of_factors(factors: pl.DataFrame) -> list[tuple[pl.Expr, Fate]]:
    def place(rows: pl.Expr) -> pl.Expr:
        return pl.format("{}:{}", rows, "line")

    used = factors.filter(origin="project").select(place(pl.col("file"))).to_series()
    is_unused = ~place(pl.col("file").cast(pl.String)).is_in(used.implode())
    return [(is_unused, Fate("left_out", "no estimate uses this factor", warned=True))]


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
