"""Land that burns or is otherwise disturbed."""

import polars as pl

from landledger.assets.graph import step
from landledger.methods.activity import disturbances as disturbed
from landledger.methods.activity import placing
from landledger.methods.gases import fire
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import Scope

Frame = pl.DataFrame


@step("activity")
def disturbances(
    source_disturbances: Frame,
    source_fra_disturbances: Frame,
    source_burned_areas: Frame,
    submitted_fires: Frame,
    land_classes: Frame,
    scope: Scope,
) -> Frame:
    """Yearly hectares burned or otherwise disturbed."""
    return disturbed.disturbances(
        source_disturbances, source_fra_disturbances, source_burned_areas, submitted_fires, land_classes, scope
    )


@step()
def disturbed_land(disturbances: Frame, checked_ledger: Ledger) -> Frame:
    """Without the fires on land that is being cleared, whose carbon is in the clearing."""
    standing = disturbances.filter(pl.col("from_class").is_null())
    return placing.place(standing, checked_ledger.land, checked_ledger, "land", is_area=True, suits=fire.CAN_LIE_THERE)
