"""The carbon ledger: what each class holds, what is taken from it, and every stand through every year."""

from dataclasses import replace

import polars as pl

from landledger.assets.graph import check, step
from landledger.assets.steps import disturbances as disturbance_steps
from landledger.assets.steps import wood as wood_steps
from landledger.checks import carbon_warnings
from landledger.methods.activity import perennial_harvest as felled
from landledger.methods.carbon import class_stocks as classes
from landledger.methods.carbon import ledger, losses
from landledger.methods.carbon.class_stocks import ClassStocks
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.carbon.ledger import CarbonLedger
from landledger.methods.carbon.losses import Losses
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.fao import FaoLand
from landledger.methods.land.lots import Ledger
from landledger.methods.land.national import NationalLand
from landledger.methods.rules import Scope

Frame = pl.DataFrame


@step()
def class_stocks(forest_stocks: Forest, open_stocks: Frame, checked_ledger: Ledger, factor_rows: Frame) -> ClassStocks:
    first_id = factor_rows.height + forest_stocks.measured_factors.height + 1
    return classes.class_stocks(forest_stocks, open_stocks, checked_ledger, first_id)


@step()
def land_history(
    checked_ledger: Ledger,
    class_stocks: ClassStocks,
    source_wood_removals: Frame,
    source_disturbances: Frame,
    source_perennial_harvest: Frame,
) -> Ledger:
    tables = source_wood_removals, source_disturbances, source_perennial_harvest
    return checked_ledger.since_opening(losses.countries_with_losses(class_stocks, checked_ledger, *tables))


@step()
def earlier_years(land_history: Ledger, scope: Scope) -> Scope:
    """What a stand holds depends on what it lost before the first published year."""
    countries = tuple(land_history.strata["country"].unique().sort())
    return replace(scope, countries=countries, first_year=land_history.first_year, last_year=scope.first_year - 1)


@step()
def earlier_removals(
    source_wood_removals: Frame,
    harvest_statistics: Frame,
    land_history: Ledger,
    factor_book: Factors,
    earlier_years: Scope,
) -> Frame:
    rows = wood_steps.wood_removals(source_wood_removals, harvest_statistics, land_history, factor_book, earlier_years)
    return losses.as_background(rows)


@step()
def earlier_disturbed_land(given_disturbances: Frame, land_history: Ledger, earlier_years: Scope) -> Frame:
    rows = disturbance_steps.disturbances(given_disturbances, earlier_years)
    return disturbance_steps.disturbed_land(losses.as_background(rows), land_history)


@step()
def earlier_fellings(source_perennial_harvest: Frame, land_classes: Frame, earlier_years: Scope) -> Frame:
    return losses.as_background(felled.perennial_harvest(source_perennial_harvest, land_classes, earlier_years))


@step()
def biomass_losses(
    class_stocks: ClassStocks,
    wood_removals: Frame,
    earlier_removals: Frame,
    disturbed_land: Frame,
    earlier_disturbed_land: Frame,
    perennial_harvest: Frame,
    earlier_fellings: Frame,
    land_history: Ledger,
    forest_stocks: Forest,
) -> Losses:
    return losses.losses(
        class_stocks,
        pl.concat([earlier_removals, wood_removals]),
        pl.concat([earlier_disturbed_land, disturbed_land]),
        pl.concat([earlier_fellings, perennial_harvest]),
        land_history,
        forest_stocks.factors,
    )


@step("activity")
def carbon_ledger(
    checked_ledger: Ledger,
    class_stocks: ClassStocks,
    biomass_losses: Losses,
    forest_stocks: Forest,
    national_land: NationalLand,
    fao_land: FaoLand,
) -> CarbonLedger:
    """The carbon of vegetation and dead matter on every piece of land, followed through its changes."""
    openings = ledger.openings(checked_ledger, national_land.units, fao_land.areas)
    return ledger.keep_carbon(checked_ledger, class_stocks, biomass_losses, forest_stocks, openings)


@check("carbon_ledger", blocking=False)
def stocks_out_of_bounds(carbon_ledger: CarbonLedger) -> Frame:
    """Gains and losses leave no class with over twice its stock, and no land with less than nothing."""
    return carbon_warnings.stocks_out_of_bounds(carbon_ledger.by_gain_loss)


@check("carbon_ledger", blocking=False)
def wood_charged_twice(carbon_ledger: CarbonLedger, source_wood_removals: Frame) -> Frame:
    """Where clearing and harvest are both large, the removals say which wood came from cleared land."""
    return carbon_warnings.wood_charged_twice(carbon_ledger.of_forest, source_wood_removals)


@check("carbon_ledger", blocking=False)
def stocks_not_compared(carbon_ledger: CarbonLedger) -> Frame:
    """No land goes between a class with a measured stock and one with a default."""
    return carbon_warnings.stocks_not_compared(carbon_ledger.comparisons)


@check("carbon_ledger", blocking=False)
def crops_without_a_kind(checked_ledger: Ledger) -> Frame:
    """Where land goes from one perennial class to another, their kinds say whether the crop changes."""
    return carbon_warnings.crops_without_a_kind(checked_ledger)
