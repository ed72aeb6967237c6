"""The soil of coastal wetlands. Their plants go through the carbon ledger like any others."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import coasts as coast_checks
from landledger.methods.carbon import coastal_soils
from landledger.methods.carbon.coastal_soils import CoastalSoil
from landledger.methods.estimates import collect
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Stocks, stack
from landledger.methods.land.lots import Ledger
from landledger.methods.land.national import NationalLand

Frame = pl.DataFrame


@step()
def coastal_history(checked_ledger: Ledger, factor_book: Factors, national_land: NationalLand) -> CoastalSoil | None:
    return coastal_soils.follow(checked_ledger, factor_book, national_land.units)


@step("pools")
def coastal_soil(coastal_history: CoastalSoil | None, checked_ledger: Ledger, factor_book: Factors) -> Frame:
    """CO2 and CH4 from the soil of mangroves, tidal marshes and seagrass that are dug, drained or rewetted."""
    if coastal_history is None:
        return collect()
    return collect(
        coastal_soils.terms(coastal_history, checked_ledger), coastal_soils.methane(checked_ledger, factor_book)
    )


@step()
def coastal_stocks(coastal_history: CoastalSoil | None, checked_ledger: Ledger) -> Frame:
    return stack(Stocks) if coastal_history is None else coastal_soils.stocks(coastal_history, checked_ledger)


@check("coastal_soil", blocking=False)
def coasts_without_method(checked_ledger: Ledger, source_land_classes: Frame) -> Frame:
    """Mangroves, tidal marshes and seagrass are marked by their kind, and the Wetlands Supplement applies."""
    return coast_checks.coasts_without_method(checked_ledger, source_land_classes)
