"""Drained and rewetted organic soil."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import peat
from landledger.methods.carbon import organic_soils
from landledger.methods.land.lots import Ledger

Frame = pl.DataFrame


@check("organic_soil", blocking=False)
def undated_rewetting(checked_ledger: Ledger) -> Frame:
    """Organic soil that becomes wetland is drained before, and rewetted after."""
    return peat.undated_rewetting(checked_ledger)


@check("organic_soil", blocking=False)
def peat_on_mineral_soil(checked_ledger: Ledger) -> Frame:
    """Peat works lie on organic soil."""
    return peat.peat_on_mineral_soil(checked_ledger.land)


@check("organic_soil", blocking=False)
def fields_on_undrained_peat(checked_ledger: Ledger) -> Frame:
    """Cropland, settlements and peat works on organic soil are drained, or their class says that they are not."""
    return peat.fields_on_undrained_peat(checked_ledger)


@step()
def drained_land(checked_ledger: Ledger, other_activities: Frame) -> Frame:
    return organic_soils.drained_land(checked_ledger, other_activities)
