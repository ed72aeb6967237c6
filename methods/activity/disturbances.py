"""Yearly hectares burned or otherwise disturbed."""

import polars as pl

from landledger.methods.activity import series, submitted
from landledger.methods.activity.breakdowns import with_zeros
from landledger.methods.activity.completing import complete, nowhere
from landledger.methods.activity.placing import WHERE
from landledger.methods.land.classes import spell_classes, with_class
from landledger.methods.rules import Scope


def disturbances(
    national: pl.DataFrame,
    fra: pl.DataFrame,
    burned: pl.DataFrame,
    reported: pl.DataFrame,
    classes: pl.DataFrame,
    scope: Scope,
) -> pl.DataFrame:
    """Hectares burned or otherwise disturbed. Of FRA's figures only forest fire says what was affected."""
    keys = ["country", "cause", "land_use", "kind", "from_class", *WHERE, "own"]
    own = series.observe(spell_classes(national, classes), "area_ha", "ha")
    own = with_zeros(own, keys[:2], WHERE, ["kind", "from_class"])
    own = with_class(own, classes, "land_use")
    assessed = series.observe(fra.filter(variable="forest_fire")).with_columns(
        cause=pl.lit("fire"), land_use=pl.lit("forest")
    )
    item = pl.col("item")
    mapped = series.observe(burned).with_columns(
        cause=pl.when(item == "organic_soil").then(pl.lit("peat_fire")).otherwise(pl.lit("fire")),
        land_use=pl.when(item == "savanna").then(pl.lit("grassland")).otherwise(pl.lit("forest")),
    )
    fao = nowhere(series.splice(assessed, mapped, keys[:3], overlap=True), "kind", "from_class", *WHERE).with_columns(
        own=False
    )
    fao = fao.filter(
        (pl.col("cause") != "peat_fire") | ~pl.col("country").is_in(own.filter(cause="peat_fire")["country"].implode())
    )
    fao = submitted.above_fires(fao, reported, own.filter(pl.col("from_class").is_null()))
    # FAO's fires are those of standing vegetation, so a project's clearing fires neither follow nor replace them.
    subject = [*keys[:3], "from_class"]
    own = series.follow(own.with_columns(own=True), fao, keys, subject, overlap=True)
    both = pl.concat([own, fao.join(own, on=subject, how="anti", nulls_equal=True).select(own.columns)])
    return complete(both, keys, "cause", scope)
