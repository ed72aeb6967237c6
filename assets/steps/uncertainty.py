"""Uncertainty and key categories. `progress` is given by the run."""

from collections.abc import Callable

import polars as pl

from landledger.assets.graph import step
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.land.lots import Ledger
from landledger.methods.land.national import NationalLand
from landledger.methods.rules import Rules, Scope
from landledger.methods.surveys.measurements import Measurements
from landledger.methods.uncertainty import intervals as both_approaches
from landledger.methods.uncertainty import key_categories as ranking
from landledger.methods.uncertainty import standing_forest
from landledger.methods.uncertainty.intervals import Intervals
from landledger.methods.uncertainty.model import Evidence, Model, build_model
from landledger.methods.uncertainty.variables import Independence
from landledger.pipeline.settings import Settings

Frame = pl.DataFrame


@step()
def unmeasured_change(forest_stocks: Forest, measurements: Measurements, checked_ledger: Ledger) -> Frame:
    return standing_forest.unmeasured_change(forest_stocks, measurements, checked_ledger)


@step()
def evidence(
    emissions: Frame,
    terms: Frame,
    formulas: Frame,
    factors: Frame,
    series_inputs: Frame,
    land_areas: Frame,
    unmeasured_change: Frame,
) -> Evidence:
    return Evidence(emissions, terms, formulas, factors, series_inputs, land_areas, unmeasured_change)


@step()
def independence(settings: Settings, source_plots: Frame, source_trees: Frame, source_fia_plots: Frame) -> Independence:
    sampled = pl.concat(table["file"].unique() for table in (source_plots, source_trees, source_fia_plots))
    return Independence(settings.uncertainty.independent_rows, tuple(sampled.sort()))


@step()
def error_model(
    evidence: Evidence, national_land: NationalLand, land_classes: Frame, scope: Scope, independence: Independence
) -> Model:
    return build_model(evidence, national_land, land_classes, scope, independence)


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
    uncertainty: Frame,
    intervals: Intervals,
    source_other_sectors: Frame,
    scope: Scope,
    rules: Rules,
    settings: Settings,
) -> Frame:
    """Key categories by level and trend."""
    threshold = settings.reporting.threshold
    return ranking.key_categories(
        uncertainty, source_other_sectors, scope, rules.edition, threshold, comparable=intervals.comparable
    )


@step("analysis")
def key_pools(key_categories: Frame, emissions: Frame, scope: Scope) -> Frame:
    """The significant pools inside them."""
    return ranking.key_pools(key_categories, emissions, scope)


@step("analysis")
def improvements(key_pools: Frame, uncertainty: Frame, uncertainty_sources: Frame, factors: Frame) -> Frame:
    """What to improve next, and which input would do it."""
    return ranking.improvements(key_pools, uncertainty, uncertainty_sources, factors)
