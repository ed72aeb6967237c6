"""Yearly hectares of perennial crops felled."""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.activity.breakdowns import with_zeros
from landledger.methods.activity.completing import complete
from landledger.methods.activity.placing import WHERE
from landledger.methods.land.classes import spell_classes
from landledger.methods.rules import Scope


def perennial_harvest(national: pl.DataFrame, classes: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    observed = with_zeros(series.observe(spell_classes(national, classes), "area_ha", "ha"), ["country"], WHERE)
    observed = observed.with_columns(name=pl.lit("perennial harvest"), own=True)
    return complete(observed, ["country", "name", *WHERE, "own"], "name", scope)
