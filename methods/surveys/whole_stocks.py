"""Turns a stock that is given for a whole forest, such as 2 million t C, into one per hectare."""

from dataclasses import replace

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.land import M2_PER_HA
from landledger.methods.land.classes import spell_classes
from landledger.methods.land.forest_areas import forest_areas
from landledger.methods.land.strata import Books
from landledger.methods.sums import total
from landledger.methods.surveys.ranges import limit
from landledger.methods.surveys.sampling import Surveys
from landledger.methods.vocabulary import FOREST_VARIABLES
from landledger.methods.wording import amount, fold

_DATE, _WHERE = ["country", "year"], ["class", "region", "zone"]
_PER_HECTARE = pl.col("variable").replace_strict(FOREST_VARIABLES, default=None, return_dtype=pl.String)
_IS_WHOLE = (pl.col("unit") != _PER_HECTARE) & ~pl.col("unit").str.contains("/ha") & (pl.col("variable") != "area")
_FAR_TOO_LITTLE = 10
"""A stock this many times under the plausible is one per hectare whose unit lacks the `/ha`."""


def divided_stocks(summaries: pl.DataFrame, books: Books, classes: pl.DataFrame) -> pl.DataFrame:
    """The rows that are totals, each as a `value` per hectare of its `area_ha`, with the `whole` that was given.

    The area is the one that the table gives for the same forest and year. Failing that it is the inventory's own
    area of that forest, and failing that the sum of the table's areas inside it.
    """
    rows = spell_classes(summaries, classes).with_row_index("row")
    wholes = rows.filter(_IS_WHOLE)
    if wholes.is_empty():
        return wholes.with_columns(area_ha=0.0, whole=0.0, whole_unit="unit")
    given = rows.filter(variable="area").select(*_DATE, *_WHERE, area_ha="value")
    land = forest_areas(books, classes, wholes).select(*_DATE, *_WHERE, area_ha=pl.col("m2") / M2_PER_HA)
    choices = [_area(wholes, given, exactly=True), _area(wholes, land), _area(wholes, given)]
    areas = pl.concat(choices).filter(pl.col("area_ha") > 0).unique("row", keep="first")
    wholes = wholes.join(areas, on="row", how="left", maintain_order="left")
    divided = wholes.with_columns(
        pl.col("value") / pl.col("area_ha"), whole="value", whole_unit="unit", unit=_PER_HECTARE
    )
    _refuse_impossible(divided)
    return divided


def per_hectare(surveys: Surveys, divided: pl.DataFrame) -> Surveys:
    """The surveys, with the stocks that were `divided` in place of their totals."""
    if divided.is_empty():
        return surveys
    rows = surveys.inventory.with_row_index("row").update(divided.select("row", "value", "unit"), on="row")
    assumed = divided.select("country", topic=pl.lit("forest"), detail="A total is divided by its area. " + described())
    return replace(surveys, inventory=rows.drop("row"), assumptions=pl.concat([surveys.assumptions, assumed]))


def _area(wholes: pl.DataFrame, areas: pl.DataFrame, *, exactly: bool = False) -> pl.DataFrame:
    """For each row, the sum of the areas that it covers. Unless `exactly`, a blank covers every value."""
    pairs = wholes.join(areas.with_columns(pl.col(pl.Categorical, pl.Enum).cast(pl.String)), on=_DATE, suffix="_area")
    fits = (
        fold(pl.col(key)).eq_missing(fold(pl.col(f"{key}_area"))) | (pl.col(key).is_null() & (not exactly))
        for key in _WHERE
    )
    return pairs.filter(fits).group_by("row").agg(total("area_ha"))


def described() -> pl.Expr:
    """`inputs/a.csv line 2: 900 t C of litter_carbon on 100 ha are 9 t C/ha`."""
    return pl.format(
        "{} line {}: {} {} of {} on {} ha are {} {}",
        *("file", "line", amount(pl.col("whole")), "whole_unit", "variable", amount(pl.col("area_ha"))),
        *(pl.col("value").round_sig_figs(3).cast(pl.String).str.strip_suffix(".0"), "unit"),
    )


def _refuse_impossible(divided: pl.DataFrame) -> None:
    value = pl.col("value")
    no_area = pl.format(
        "{} line {}: {} is given as a total in {}, but no area of that forest is known for {}. "
        "Add a row with the variable `area`, or give the stock per hectare.",
        *("file", "line", "variable", "whole_unit", "year"),
    )
    impossible = described() + ", which is not possible. Check both units; a stock per hectare needs `/ha`."
    is_impossible = (value > limit("most")) | ((value > 0) & (value < limit("low") / _FAR_TOO_LITTLE))
    faults = divided.select(pl.when(value.is_null()).then(no_area).when(is_impossible).then(impossible))
    if problems := faults.to_series().drop_nulls().head(10).to_list():
        raise InputError(problems)
