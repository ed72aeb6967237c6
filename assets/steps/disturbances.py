"""Land that burns or is otherwise disturbed."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import regional_fires
from landledger.checks.validation import merge
from landledger.methods.activity import disturbances as disturbed
from landledger.methods.activity import placing
from landledger.methods.gases import fire
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import Scope

Frame = pl.DataFrame
FireSources = tuple[Frame, Frame, Frame, Frame, Frame]
"""All that tells of fires, but for the project's own table of them."""


@step()
def other_fire_sources(
    submitted_fires: Frame,
    source_satellite_fires: Frame,
    source_fra_disturbances: Frame,
    source_burned_areas: Frame,
    source_crop_harvests: Frame,
) -> FireSources:
    return submitted_fires, source_satellite_fires, source_fra_disturbances, source_burned_areas, source_crop_harvests


@step()
def given_disturbances(source_disturbances: Frame, other_fire_sources: FireSources, land_classes: Frame) -> Frame:
    return disturbed.given_disturbances(source_disturbances, *other_fire_sources, land_classes)


@step("activity")
def disturbances(given_disturbances: Frame, scope: Scope) -> Frame:
    """Yearly hectares burned or otherwise disturbed."""
    return disturbed.disturbances(given_disturbances, scope)


@check("disturbances", blocking=False)
def fires_cover_the_country(
    given_disturbances: Frame, source_disturbances: Frame, other_fire_sources: FireSources, land_classes: Frame
) -> Frame:
    """Fires that are given by region are not far less than the national figures that they replace."""
    if (regional := regional_fires.by_region_only(given_disturbances)).is_empty():
        return merge()
    replaced = disturbed.given_disturbances(source_disturbances.clear(), *other_fire_sources, land_classes)
    return regional_fires.regional_fires(regional, replaced)


@step()
def disturbed_land(disturbances: Frame, checked_ledger: Ledger) -> Frame:
    """Without the fires on land that is being cleared, whose carbon is in the clearing."""
    standing = disturbances.filter(pl.col("from_class").is_null())
    placed = placing.place(
        standing, checked_ledger.land, checked_ledger, "land", is_area=True, suits=fire.CAN_LIE_THERE
    )
    return fire.with_savanna_woodland(placed.filter(~fire.IS_SEEN_IN_ORCHARD), checked_ledger.strata)
