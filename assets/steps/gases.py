"""The terms of each gas that no carbon pool holds."""

import polars as pl

from landledger.assets.graph import step
from landledger.methods.carbon import (
    modelled,
    organic_soils,
)
from landledger.methods.estimates import collect
from landledger.methods.factors.lookup import Factors
from landledger.methods.gases import carbonates, clearing_fires, fire, flooded, nitrogen, residues, rice
from landledger.methods.gases.leaching import DryLand
from landledger.methods.land.lots import Ledger
from landledger.methods.land.national import NationalLand

Frame = pl.DataFrame


@step()
def dry_land(checked_ledger: Ledger, national_land: NationalLand) -> DryLand:
    return DryLand.of(checked_ledger, national_land.units)


@step("gases")
def fertiliser_n2o(fertiliser_use: Frame, factor_book: Factors, dry_land: DryLand) -> Frame:
    """Direct and indirect N2O from synthetic fertiliser and organic amendments."""
    return nitrogen.fertiliser_n2o(fertiliser_use, factor_book, dry_land)


@step("gases")
def crop_residues(other_activities: Frame, disturbed_land: Frame, factor_book: Factors, dry_land: DryLand) -> Frame:
    """N2O from the nitrogen in crop residues, and the gases of those that are burned."""
    return collect(
        residues.residue_n2o(other_activities, factor_book, dry_land),
        residues.residue_burning(other_activities, disturbed_land, factor_book),
    )


@step("gases")
def mineralisation_n2o(mineral_soil: Frame, modelled_terms: Frame, factor_book: Factors, dry_land: DryLand) -> Frame:
    """Direct and indirect N2O from mineral soil that loses carbon."""
    return nitrogen.mineralisation_n2o(
        modelled.replaced(mineral_soil, modelled_terms.filter(pool="mineral_soil")), factor_book, dry_land
    )


@step("gases")
def drainage_n2o(drained_land: Frame, checked_ledger: Ledger, factor_book: Factors) -> Frame:
    """N2O from drained soil."""
    return organic_soils.drainage_n2o(drained_land, checked_ledger, factor_book)


@step("gases")
def organic_soil_ch4(drained_land: Frame, checked_ledger: Ledger, factor_book: Factors) -> Frame:
    """CH4 from drained organic soil and its ditches, and from rewetted soil."""
    return organic_soils.organic_soil_ch4(drained_land, checked_ledger, factor_book)


@step("gases")
def flooded_land(checked_ledger: Ledger, factor_book: Factors, other_activities: Frame) -> Frame:
    """CO2, CH4 and N2O from reservoirs and ponds."""
    return flooded.flooded_land(checked_ledger, factor_book, other_activities)


@step("gases")
def rice_ch4(other_activities: Frame, factor_book: Factors) -> Frame:
    """CH4 from rice."""
    return rice.rice_ch4(other_activities, factor_book)


@step("gases")
def urea_co2(fertiliser_use: Frame, factor_book: Factors) -> Frame:
    """CO2 from urea."""
    return carbonates.urea_co2(fertiliser_use, factor_book)


@step("gases")
def liming_co2(fertiliser_use: Frame, factor_book: Factors) -> Frame:
    """CO2 from limestone and dolomite."""
    return carbonates.liming_co2(fertiliser_use, factor_book)


@step("gases")
def fire_gases(disturbed_land: Frame, disturbances: Frame, checked_ledger: Ledger, factor_book: Factors) -> Frame:
    """CH4, N2O, CO and NOx from fire."""
    return collect(
        fire.fire_gases(disturbed_land, factor_book),
        clearing_fires.clearing_fire_gases(disturbances, checked_ledger, factor_book),
    )
