"""What earlier submissions reported."""

import polars as pl

from landledger.assets.graph import step
from landledger.methods.activity import submitted
from landledger.methods.rules import Scope

Frame = pl.DataFrame


@step()
def submitted_activities(source_reported_activities: Frame, scope: Scope) -> Frame:
    return source_reported_activities.filter(pl.col("country").is_in(scope.countries))


@step()
def submitted_fires(submitted_activities: Frame, source_disturbances: Frame, source_crop_harvests: Frame) -> Frame:
    return submitted.usable_fires(submitted_activities, source_disturbances, source_crop_harvests)


@step("inventory")
def reported_emissions(source_reported_emissions: Frame, scope: Scope) -> Frame:
    """Every figure and notation key of earlier submissions, with parents and children as they were reported."""
    return source_reported_emissions.filter(pl.col("country").is_in(scope.countries))
