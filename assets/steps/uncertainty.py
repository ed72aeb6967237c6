"""Uncertainty and key categories. `progress` is given by the run."""

from collections.abc import Callable

import polars as pl

from landledger.assets.graph import step
from landledger.methods.land.national import NationalLand
from landledger.methods.rules import Rules, Scope
from landledger.methods.uncertainty import intervals as both_approaches
from landledger.methods.uncertainty import key_categories as ranking
from landledger.methods.uncertainty.intervals import Intervals
from landledger.methods.uncertainty.model import Model, build_model
from landledger.pipeline.settings import Settings

Frame = pl.DataFrame


@step()
def error_model(
    emissions: Frame,
    terms: Frame,
    formulas: Frame,
    factors: Frame,
    series_inputs: Frame,
    land_areas: Frame,
    national_land: NationalLand,
    land_classes: Frame,
) -> Model:
    return build_model(emissions, terms, formulas, factors, series_inputs, land_areas, national_land, land_classes)


@step()
def intervals(error_model: Model, scope: Scope, settings: Settings, progress: Callable[[str], None]) -> Intervals:
    return both_approaches.intervals(
        error_model, scope, settings.uncertainty.draws, settings.uncertainty.seed, progress
    )


@step("analysis")
def uncertainty(intervals: Intervals) -> Frame:
    """95 % intervals by error propagation and, if `draws` is set, by Monte Carlo."""
    return intervals.levels


@step("analysis")
def trend_uncertainty(intervals: Intervals) -> Frame:
    """The same for the change from the first year to the last."""
    return intervals.trends


@step("analysis")
def uncertainty_sources(intervals: Intervals) -> Frame:
    """Each factor's and each input's share of the variance."""
    return intervals.sources


@step("analysis")
def key_categories(
    uncertainty: Frame, source_other_sectors: Frame, scope: Scope, rules: Rules, settings: Settings
) -> Frame:
    """Key categories by level and trend."""
    return ranking.key_categories(uncertainty, source_other_sectors, scope, rules.edition, settings.reporting.threshold)


@step("analysis")
def key_pools(key_categories: Frame, emissions: Frame, scope: Scope) -> Frame:
    """The significant pools inside them."""
    return ranking.key_pools(key_categories, emissions, scope)


@step("analysis")
def improvements(key_pools: Frame, uncertainty: Frame, uncertainty_sources: Frame, factors: Frame) -> Frame:
    """What to improve next, and which input would do it."""
    return ranking.improvements(key_pools, uncertainty, uncertainty_sources, factors)
