"""Yearly hectares burned or otherwise disturbed."""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.activity.breakdowns import with_zeros
from landledger.methods.activity.completing import complete, nowhere
from landledger.methods.activity.placing import WHERE
from landledger.methods.land.classes import spell_classes, with_class
from landledger.methods.rules import Scope


def disturbances(
    national: pl.DataFrame, fra: pl.DataFrame, burned: pl.DataFrame, classes: pl.DataFrame, scope: Scope
) -> pl.DataFrame:
    """Hectares burned or otherwise disturbed. Of FRA's figures only forest fire says what was affected."""
    keys = ["country", "cause", "land_use", "kind", *WHERE, "own"]
    own = with_zeros(series.observe(spell_classes(national, classes), "area_ha", "ha"), keys[:2], WHERE, ["kind"])
    own = with_class(own, classes, "land_use")
    assessed = series.observe(fra.filter(variable="forest_fire")).with_columns(
        cause=pl.lit("fire"), land_use=pl.lit("forest")
    )
    item = pl.col("item")
    mapped = series.observe(burned).with_columns(
        cause=pl.when(item == "organic_soil").then(pl.lit("peat_fire")).otherwise(pl.lit("fire")),
        land_use=pl.when(item == "savanna").then(pl.lit("grassland")).otherwise(pl.lit("forest")),
    )
    fao = nowhere(series.splice(assessed, mapped, keys[:3], overlap=True), "kind", *WHERE).with_columns(own=False)
    fao = fao.filter(
        (pl.col("cause") != "peat_fire") | ~pl.col("country").is_in(own.filter(cause="peat_fire")["country"].implode())
    )
    own = series.follow(own.with_columns(own=True), fao, keys, keys[:3], overlap=True)
    both = pl.concat([own, fao.join(own, on=keys[:3], how="anti").select(own.columns)])
    return complete(both, keys, "cause", scope)
