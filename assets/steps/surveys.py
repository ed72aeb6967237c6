"""Measured stocks, from summaries or from plots and trees."""

from dataclasses import replace

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import doubtful_plots as doubtful
from landledger.checks import incomplete_surveys as incomplete
from landledger.checks import remainders as wholes
from landledger.checks import surveys, unused
from landledger.checks.validation import merge
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.land.accounts import Accounts
from landledger.methods.land.classes import spell_classes
from landledger.methods.land.forest_areas import forest_areas
from landledger.methods.land.national import NationalLand
from landledger.methods.rules import Rules, Scope
from landledger.methods.surveys import measurements as measuring
from landledger.methods.surveys import remainders, sampling, whole_stocks
from landledger.methods.surveys.measurements import Measurements
from landledger.methods.surveys.open_stocks import outside_forest
from landledger.methods.surveys.sampling import Surveys

Frame = pl.DataFrame


@step()
def given_surveys(
    source_forest_inventory: Frame,
    source_plots: Frame,
    source_trees: Frame,
    source_allometry: Frame,
    source_fia_plots: Frame,
    national_land: NationalLand,
    scope: Scope,
) -> Surveys:
    """Some of their stocks may be totals, which can be divided only once the land is known."""
    sources = (source_forest_inventory, source_plots, source_trees, source_allometry, source_fia_plots)
    chosen = pl.col("country").is_null() | pl.col("country").is_in(scope.countries)
    summaries, plots, trees, equations, fia = (table.filter(chosen) for table in sources)
    return sampling.forest_surveys(summaries, plots, trees, equations, fia, national_land.units)


@step()
def resurveyed_countries(
    given_surveys: Surveys,
    source_fra_stocks: Frame,
    source_land_use: Frame,
    land_classes: Frame,
    scope: Scope,
    rules: Rules,
) -> pl.Series:
    stocks = measuring.ranked_stocks(given_surveys.inventory, source_fra_stocks, source_land_use, land_classes, scope)
    return measuring.measured_twice(stocks, rules)


@step()
def surveys_per_hectare(given_surveys: Surveys, divided_stocks: Frame) -> Surveys:
    return whole_stocks.per_hectare(given_surveys, divided_stocks)


@step()
def ranked_stocks(
    surveys_per_hectare: Surveys, source_fra_stocks: Frame, source_land_use: Frame, land_classes: Frame, scope: Scope
) -> Frame:
    inventory = surveys_per_hectare.inventory
    return measuring.ranked_stocks(inventory, source_fra_stocks, source_land_use, land_classes, scope)


@step()
def measurements(
    ranked_stocks: Frame, given_surveys: Surveys, land_accounts: Accounts, land_classes: Frame, rules: Rules
) -> Measurements:
    areas = forest_areas(land_accounts.books, land_classes, measuring.survey_dates(ranked_stocks))
    return measuring.measure(ranked_stocks, areas, spell_classes(given_surveys.estimates, land_classes), rules)


@step("land")
def forest_surveys(surveys_per_hectare: Surveys, measurements: Measurements) -> Surveys:
    """National forest inventories, with estimates made from their plots and trees."""
    assumptions = pl.concat([surveys_per_hectare.assumptions, remainders.assumed(measurements.balances)])
    return replace(surveys_per_hectare, assumptions=assumptions)


@check("forest_surveys", blocking=False)
def stocks_add_up(measurements: Measurements) -> Frame:
    """The figure for a whole forest agrees with those for its parts, and leaves a plausible one for the rest."""
    return wholes.stocks_add_up(measurements.balances)


@check("forest_surveys", blocking=False)
def doubtful_plots(forest_surveys: Surveys) -> Frame:
    """No trees of a plot are listed twice, and the trees agree with the table of plots on its area."""
    return doubtful.doubtful_plots(forest_surveys.trees, forest_surveys.plots)


@check("forest_surveys", blocking=False)
def uneven_surveys(forest_surveys: Surveys) -> Frame:
    """Every plot and kind of tree that one survey has is in the next one too."""
    return surveys.uneven_surveys(forest_surveys.trees, forest_surveys.plots)


@check("forest_surveys", blocking=False)
def incomplete_surveys(forest_surveys: Surveys) -> Frame:
    """No blank cell of a tree or a plot changes what its survey gives, and every equation fits some tree."""
    return incomplete.incomplete_surveys(forest_surveys)


@check("forest_surveys", blocking=False)
def implausible_trees(forest_surveys: Surveys) -> Frame:
    """Tree equations give weights, heights and stocks per hectare that real forests have."""
    return surveys.implausible_trees(forest_surveys.trees)


@check("series_inputs", blocking=False)
def unused_stocks(
    forest_surveys: Surveys, series_inputs: Frame, forest_stocks: Forest, land_classes: Frame, scope: Scope
) -> Frame:
    """Every measured stock is used, and so is its change."""
    stocks = forest_surveys.inventory.filter(pl.col("country").is_in(scope.countries))
    in_forest = stocks.filter(~outside_forest(stocks, land_classes))
    return merge(unused.unused_stocks(stocks, series_inputs), unused.undifferenced_stocks(in_forest, forest_stocks))
