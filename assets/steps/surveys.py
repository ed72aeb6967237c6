"""Measured stocks, from summaries or from plots and trees."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import unused
from landledger.checks.validation import merge
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.land.national import NationalLand
from landledger.methods.rules import Rules, Scope
from landledger.methods.surveys import sampling
from landledger.methods.surveys.measurements import Measurements, measure
from landledger.methods.surveys.open_stocks import outside_forest
from landledger.methods.surveys.sampling import Surveys

Frame = pl.DataFrame


@step("land")
def forest_surveys(
    source_forest_inventory: Frame,
    source_plots: Frame,
    source_trees: Frame,
    source_allometry: Frame,
    source_fia_plots: Frame,
    national_land: NationalLand,
    scope: Scope,
) -> Surveys:
    """National forest inventories, with estimates made from their plots and trees."""
    sources = (source_forest_inventory, source_plots, source_trees, source_allometry, source_fia_plots)
    chosen = pl.col("country").is_null() | pl.col("country").is_in(scope.countries)
    summaries, plots, trees, equations, fia = (table.filter(chosen) for table in sources)
    return sampling.forest_surveys(summaries, plots, trees, equations, fia, national_land.units)


@step()
def measurements(
    forest_surveys: Surveys,
    source_fra_stocks: Frame,
    source_land_use: Frame,
    land_classes: Frame,
    scope: Scope,
    rules: Rules,
) -> Measurements:
    return measure(forest_surveys.inventory, source_fra_stocks, source_land_use, land_classes, scope, rules)


@check("series_inputs", blocking=False)
def unused_stocks(
    forest_surveys: Surveys, series_inputs: Frame, forest_stocks: Forest, land_classes: Frame, scope: Scope
) -> Frame:
    """Every measured stock is used, and so is its change."""
    stocks = forest_surveys.inventory.filter(pl.col("country").is_in(scope.countries))
    in_forest = stocks.filter(~outside_forest(stocks, land_classes))
    return merge(unused.unused_stocks(stocks, series_inputs), unused.undifferenced_stocks(in_forest, forest_stocks))
