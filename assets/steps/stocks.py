"""What the carbon pools are worked out from: stocks, fellings and models."""

from dataclasses import replace

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import forest, models
from landledger.checks.harvest import unharvested_forest
from landledger.checks.validation import merge
from landledger.methods.activity import perennial_harvest as felled
from landledger.methods.carbon import forest_stocks as stocks
from landledger.methods.carbon import modelled
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import Rules, Scope
from landledger.methods.surveys import open_stocks as outside
from landledger.methods.surveys.measurements import Measurements
from landledger.methods.surveys.sampling import Surveys

Frame = pl.DataFrame


@step("activity")
def forest_stocks(
    measurements: Measurements, checked_ledger: Ledger, factor_book: Factors, modelled_terms: Frame, factor_rows: Frame
) -> Forest:
    """What a hectare of each forest holds and gains, measured or by default."""
    return stocks.forest_stocks(measurements, checked_ledger, factor_book, modelled_terms, factor_rows.height + 1)


@step("activity")
def perennial_harvest(source_perennial_harvest: Frame, land_classes: Frame, scope: Scope) -> Frame:
    """Yearly hectares of perennial crops felled."""
    return felled.perennial_harvest(source_perennial_harvest, land_classes, scope)


@step()
def open_stocks(forest_surveys: Surveys, land_classes: Frame, scope: Scope, rules: Rules) -> Frame:
    since_opening = replace(scope, first_year=scope.ledger_start(rules))
    return outside.open_stocks(forest_surveys.inventory, land_classes, since_opening)


@step("activity")
def model_results(source_model_results: Frame, land_classes: Frame, scope: Scope) -> Frame:
    """Stock changes from the country's own models."""
    return modelled.model_results(source_model_results, land_classes, scope)


@check("model_results", blocking=True)
def models_cover_their_land(model_results: Frame, checked_ledger: Ledger, scope: Scope, rules: Rules) -> Frame:
    """Model results cover the land that the ledger holds, once and in every year."""
    return models.models_cover_their_land(
        model_results, modelled.modelled_land(model_results, checked_ledger, scope), rules
    )


@step()
def modelled_terms(model_results: Frame, checked_ledger: Ledger, scope: Scope) -> Frame:
    return modelled.modelled_terms(model_results, modelled.modelled_land(model_results, checked_ledger, scope))


@check("forest_biomass", blocking=False)
def unmeasured_forest(forest_stocks: Forest, checked_ledger: Ledger) -> Frame:
    """Under stock difference, all managed forest has a stock at two dates."""
    return forest.unmeasured_forest(forest_stocks, checked_ledger)


@check("notation_keys", blocking=False)
def growth_without_harvest(
    notation_keys: Frame, wood_removals: Frame, checked_ledger: Ledger, measurements: Measurements
) -> Frame:
    """Forest that is credited with growth is charged its harvest."""
    partly = unharvested_forest(wood_removals, checked_ledger, measurements.by_stock_difference)
    return merge(forest.growth_without_harvest(notation_keys), partly)
