"""From the pools and gases to the tables of a version."""

import polars as pl

from landledger.assets.graph import STEPS, Step, check, step
from landledger.assets.steps import gases, pools  # noqa: F401  Their steps have to be declared first.
from landledger.checks import pools as pool_checks
from landledger.methods.activity import series
from landledger.methods.carbon import modelled, wood_products
from landledger.methods.carbon.class_stocks import ClassStocks
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.estimates import collect
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.accounts import Accounts
from landledger.methods.land.fao import FaoLand
from landledger.methods.land.lots import Ledger
from landledger.methods.land.national import NationalLand
from landledger.methods.land.reference import Observed
from landledger.methods.ordering import in_order
from landledger.methods.results import assumed_of_maps, notation
from landledger.methods.results import assumptions as assumed
from landledger.methods.results import emissions as adding
from landledger.methods.results.emissions import Record
from landledger.methods.results.stated_keys import with_stated_keys
from landledger.methods.rules import Rules, Scope
from landledger.methods.surveys.measurements import Measurements, published_estimates
from landledger.methods.surveys.sampling import Surveys
from landledger.pipeline.settings import Settings

Frame = pl.DataFrame


def _estimates(**terms: Frame) -> Frame:
    """The terms of every pool and gas: each an activity times named factors."""
    return collect(*terms.values())


_POOLS_AND_GASES = tuple(name for name, known in STEPS.items() if known.group in ("pools", "gases"))
STEPS["estimates"] = Step("estimates", _estimates, _POOLS_AND_GASES, "inventory")


@check("estimates", blocking=True)
def pools_cover_the_land(
    estimates: Frame,
    checked_ledger: Ledger,
    forest_stocks: Forest,
    factor_book: Factors,
    land_accounts: Accounts,
) -> Frame:
    """No pool is computed on more or less land than the ledger holds."""
    changes = land_accounts.books.changes
    return pool_checks.pools_cover_the_land(estimates, checked_ledger, forest_stocks, factor_book, changes)


@step()
def record(estimates: Frame, modelled_terms: Frame, checked_ledger: Ledger, rules: Rules) -> Record:
    return adding.add_up_terms(modelled.replaced(estimates, modelled_terms), checked_ledger, rules.edition)


@step("inventory")
def wood_product_approaches(wood_product_terms: dict[str, Frame]) -> Frame:
    """Harvested wood products by each approach."""
    return wood_products.side_by_side(wood_product_terms)


@step("inventory")
def emissions(record: Record, settings: Settings) -> Frame:
    """Emissions and removals, in tonnes of each gas and of CO2 equivalent."""
    return adding.with_co2e(record.emissions, settings.inventory.gwp)


@step()
def emission_history(emissions: Frame) -> Frame:
    return adding.history(emissions)


@step()
def terms(record: Record) -> Frame:
    return record.terms


@step()
def formulas(record: Record) -> Frame:
    return record.formulas


@step("inventory")
def factors(record: Record, factor_rows: Frame, forest_stocks: Forest, class_stocks: ClassStocks) -> Frame:
    """The factors that the estimates used."""
    rows = pl.concat(
        [factor_rows, forest_stocks.measured_factors, class_stocks.measured_factors], how="diagonal_relaxed"
    )
    return rows.join(record.formulas, on="factor_id", how="semi").sort("factor_id")


@step("inventory")
def series_inputs(
    land_accounts: Accounts,
    forest_stocks: Forest,
    fertiliser_use: Frame,
    wood_removals: Frame,
    disturbances: Frame,
    perennial_harvest: Frame,
    other_activities: Frame,
    class_stocks: ClassStocks,
    record: Record,
    wood_flows: Frame,
    model_results: Frame,
    scope: Scope,
) -> Frame:
    """The input rows behind every year of every series, and how gaps were filled."""
    is_used = pl.col("factor_id").is_in(record.formulas["factor_id"].implode()) | (
        pl.col("year") >= scope.first_year - 1
    )
    filled = (
        forest_stocks.series.filter(is_used),
        fertiliser_use,
        wood_removals,
        disturbances,
        perennial_harvest,
        other_activities,
        class_stocks.measured.filter(is_used),
        scope.published(wood_flows),
        model_results,
    )
    rows = pl.concat([land_accounts.inputs, *map(series.trace, filled)], how="diagonal_relaxed")
    return in_order(rows, ["country", "series", "year", "file", "line", "fill"])


@step("inventory")
def forest_estimates(measurements: Measurements, source_fra_areas: Frame, scope: Scope) -> Frame:
    """Forest measurements at their own dates."""
    return published_estimates(measurements, source_fra_areas, scope)


@step("inventory")
def notation_keys(
    emission_history: Frame,
    checked_ledger: Ledger,
    forest_stocks: Forest,
    fao_land: FaoLand,
    land_accounts: Accounts,
    source_notation_keys: Frame,
    scope: Scope,
) -> Frame:
    """What has no figure, and why."""
    keys = notation.notation_keys(
        emission_history, checked_ledger, forest_stocks, fao_land.areas, land_accounts.national_units, scope
    )
    return with_stated_keys(keys, source_notation_keys, emission_history, scope)


@step("inventory")
def assumptions(
    checked_ledger: Ledger,
    national_land: NationalLand,
    fao_land: FaoLand,
    forest_stocks: Forest,
    perennial_harvest: Frame,
    other_activities: Frame,
    wood_flows: Frame,
    forest_surveys: Surveys,
    observed_land: Observed,
    submitted_assumptions: Frame,
    rules: Rules,
) -> Frame:
    """What was assumed for each country."""
    general = assumed.assumptions(
        checked_ledger,
        national_land,
        fao_land.areas,
        forest_stocks,
        perennial_harvest,
        other_activities,
        wood_flows,
        rules,
    )
    of_maps = pl.concat([assumed_of_maps.assumptions(observed_land), assumed_of_maps.of_coasts(checked_ledger)])
    parts = [general, forest_surveys.assumptions, of_maps, submitted_assumptions]
    return pl.concat(parts).sort("country", "topic", maintain_order=True)
