"""Follows the drainage of peat through the changes of its land.

Fields, settlements and peat works drain the wet peat that they take, and it stays drained whatever follows. A class can
say otherwise by its `kind`: `drained`, `undrained` or `rewetted`.
"""

import polars as pl

from landledger.methods.drainage import has_kind, soil_under_its_class
from landledger.methods.land.lots import Ledger

NEEDS_DRAINS = pl.col("land_use").is_in(["cropland", "settlements"]) | pl.col("system").eq_missing("peat_extraction")
_WET_SOILS = ["organic_undrained", "organic_rewetted"]
_IS_FLOODED = pl.col("system").is_in(["flooded", "pond"])


def peat_land(ledger: Ledger) -> pl.DataFrame:
    """The ledger's land on organic soil in each year, with the `soil` that its history has left it."""
    land, inland = ledger.land, ~pl.col("lot").is_in(ledger.coastal_lots["lot"].implode())
    if not ledger.coastal_lots.is_empty():  # Coastal soil has its own method.
        land = ledger.standing(ledger.spells.filter(inland))
    land = land.filter(pl.col("soil").str.starts_with("organic"))
    drained_lots = _drained_lots(ledger)
    if drained_lots.is_empty():
        return land
    on_wet_strata = pl.col("stratum").is_in(drained_lots["stratum"].implode())
    was_drained = pl.col("lot").is_in(drained_lots["lot"].implode())
    spells = ledger.spells.filter(on_wet_strata, inland).with_columns(was_drained=was_drained)
    parts = (
        ledger.standing(spells, "was_drained")
        .with_columns(soil=pl.when("was_drained").then(pl.lit("organic")).otherwise("soil"))
        .with_columns(soil=soil_under_its_class(ledger.classes, _IS_FLOODED))
    )
    joined = parts.group_by(name for name in land.columns if name != "m2").agg(pl.col("m2").sum())
    return pl.concat([land.filter(~on_wet_strata), joined.select(land.columns)])


def _drained_lots(ledger: Ledger) -> pl.DataFrame:
    """The lots of wet peat that a class has drained, and all that came from them."""
    wet_strata = ledger.strata.filter(pl.col("soil").is_in(_WET_SOILS))
    classes = ledger.classes.select(
        "class",
        "land_use",
        says_drained=has_kind("drained"),
        drains=NEEDS_DRAINS & ~has_kind("undrained", "rewetted"),
    )
    lots = ledger.lots.join(wet_strata, on="stratum", how="semi").select("lot", "parent", "stratum", "class")
    lots = lots.join(classes, on="class")
    parents = lots.select(parent="lot", old_land_use="land_use", drained_before="drains")
    # A field that the opening areas put on wet peat is not drained by a mere change of crop or tillage.
    is_converted = (pl.col("land_use") != pl.col("old_land_use")) | ~pl.col("drained_before")
    generation = lots.join(parents, on="parent", how="left").filter(
        pl.col("says_drained") | (pl.col("drains") & is_converted)
    )
    drained = generation = generation.select("lot", "stratum")
    while not generation.is_empty():
        children = lots.join(generation, left_on="parent", right_on="lot", how="semi")
        generation = children.join(drained, on="lot", how="anti").select("lot", "stratum")
        drained = pl.concat([drained, generation])
    return drained
