"""Yearly hectares of perennial crops that are felled, and that are immature."""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.activity.breakdowns import with_zeros
from landledger.methods.activity.completing import complete
from landledger.methods.activity.placing import WHERE
from landledger.methods.frames import Activity, Classes
from landledger.methods.land.classes import spell_classes
from landledger.methods.rules import Scope

FELLED, IMMATURE = "perennial harvest", "immature perennials"


def perennial_harvest(national: pl.DataFrame, classes: Classes, scope: Scope) -> Activity:
    """Two series for each place, told apart by their `name`."""
    rows = spell_classes(national, classes)
    felled = with_zeros(series.observe(rows, "area_ha", "ha"), ["country"], WHERE)
    immature = series.observe(rows.drop_nulls("immature_ha"), "immature_ha", "ha")
    observed = pl.concat(
        [felled.with_columns(name=pl.lit(FELLED)), immature.with_columns(name=pl.lit(IMMATURE))], how="diagonal_relaxed"
    )
    return complete(observed.with_columns(own=True), ["country", "name", *WHERE, "own"], "name", scope)
