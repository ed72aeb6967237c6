"""The stocks of carbon, and the checks that none is created or lost."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import carbon as carbon_checks
from landledger.methods.carbon import balance, clearings
from landledger.methods.carbon import soil_stocks as soil
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.carbon.ledger import CarbonLedger
from landledger.methods.carbon.soil_stocks import SoilStocks
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Gaps, Stocks, stack
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import Scope

Frame = pl.DataFrame


@step()
def soil_stocks(mineral_lots: Frame, checked_ledger: Ledger, factor_book: Factors) -> SoilStocks:
    return soil.soil_stocks(mineral_lots, checked_ledger, factor_book)


@step()
def all_stocks(
    carbon_ledger: CarbonLedger,
    soil_stocks: SoilStocks,
    coastal_stocks: Frame,
    checked_ledger: Ledger,
    factor_book: Factors,
) -> Frame:
    debris = clearings.debris(carbon_ledger.conversions, checked_ledger, factor_book)
    return stack(Stocks, carbon_ledger.stocks, debris, soil_stocks.stocks, coastal_stocks)


@step()
def all_gaps(
    carbon_ledger: CarbonLedger,
    soil_stocks: SoilStocks,
    estimates: Frame,
    modelled_terms: Frame,
    checked_ledger: Ledger,
    factor_book: Factors,
) -> Frame:
    charcoal = clearings.charcoal(carbon_ledger.conversions, checked_ledger, factor_book)
    return stack(Gaps, carbon_ledger.gaps, charcoal, soil_stocks.gaps, balance.gaps_of_terms(estimates, modelled_terms))


@step("inventory")
def carbon_gaps(all_gaps: Frame) -> Frame:
    """Where the guidance lets stocks and fluxes part, by named rule."""
    return balance.carbon_gaps(all_gaps)


@step("inventory")
def carbon_stocks(all_stocks: Frame, carbon_gaps: Frame, scope: Scope) -> Frame:
    """The carbon that each land use holds in each pool, at the end of each year."""
    return balance.carbon_stocks(all_stocks, carbon_gaps, scope)


@check("emissions", blocking=True)
def carbon_closes(emissions: Frame, carbon_stocks: Frame, all_stocks: Frame, all_gaps: Frame, scope: Scope) -> Frame:
    """Every pool's stock changes by what its emissions and removals say, but for the named gaps."""
    opening = balance.opening_stocks(all_stocks, all_gaps, scope)
    return carbon_checks.carbon_closes(carbon_stocks, opening, emissions, scope.last_year)


@check("estimates", blocking=True)
def forest_carbon_closes(
    estimates: Frame, carbon_ledger: CarbonLedger, checked_ledger: Ledger, forest_stocks: Forest
) -> Frame:
    """Under stock difference, the forest's rows add up to the change in its measured stock."""
    return carbon_checks.forest_carbon_closes(estimates, carbon_ledger.gaps, checked_ledger, forest_stocks)
