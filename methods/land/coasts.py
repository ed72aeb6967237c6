"""Finds the land that is or once was mangrove, tidal marsh or seagrass, and what has been done to it."""

import polars as pl

from landledger.methods.drainage import has_kind

KINDS = ("mangrove", "tidal_marsh", "seagrass")
_COLUMNS = ["lot", "parent", "stratum", "class", "year", "m2", "state", "managed"]


def class_states(classes: pl.DataFrame) -> pl.DataFrame:
    """What each class makes of coastal soil: it is `dug`, `drained`, `intact`, or only `cleared` of its plants."""
    is_coastal = has_kind(*KINDS)
    needs_dry_land = pl.col("land_use").is_in(["forest", "cropland", "grassland", "settlements"]) & ~is_coastal
    states = (
        (has_kind("dug") | pl.col("system").is_in(["pond", "peat_extraction"]), "dug"),
        (has_kind("drained") | (needs_dry_land & ~has_kind("undrained", "rewetted")), "drained"),
        (is_coastal, "intact"),
    )
    state = pl.coalesce(*(pl.when(holds).then(pl.lit(name)) for holds, name in states), pl.lit("cleared"))
    return classes.select("class", "managed", state=state, says_coastal=is_coastal, says_rewetted=has_kind("rewetted"))


def coastal_lots(lots: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """The lots of a coastal class and all that came from them, in their order.

    Each has its class's `state`, the coastal class that it last had as its `origin`, and whether it was coastal
    `from_the_start`. It `is_restored` if it is wet again after being drained, dug or in another use, and it
    `was_dug` if nothing has grown on it since it was dug.
    """
    described = class_states(classes).with_columns(is_coastal=pl.col("says_coastal") & (pl.col("state") != "dug"))
    coastal_classes = described.filter("is_coastal")["class"].implode()
    strata = lots.filter(pl.col("class").is_in(coastal_classes))["stratum"].unique().implode()
    lots = lots.filter(pl.col("stratum").is_in(strata)).join(described, on="class")
    state, is_wet = pl.col("state"), pl.col("state").is_in(["intact", "cleared"])

    opening = lots.filter(pl.col("parent").is_null())
    generation = opening.with_columns(
        origin=pl.when("is_coastal").then("class"),
        from_the_start="is_coastal",
        is_restored=pl.col("says_rewetted") & is_wet,
        was_dug=False,
    )
    history = ["origin", "from_the_start", "is_restored", "was_dug"]
    found = [generation]
    while not generation.is_empty():
        parents = generation.select(*history, parent="lot", old_state="state")
        was_dry = pl.col("origin").is_null() | pl.col("old_state").is_in(["dug", "drained"])
        is_rewetted = ((state == "intact") & was_dry) | (pl.col("says_rewetted") & is_wet)
        generation = lots.join(parents, on="parent").with_columns(
            origin=pl.when("is_coastal").then("class").otherwise("origin"),
            is_restored=is_rewetted | (pl.col("is_restored") & is_wet),
            was_dug=pl.col("origin").is_not_null()
            & (state != "intact")
            & (pl.col("was_dug") | (pl.col("old_state") == "dug")),
        )
        found.append(generation)
    return pl.concat(rows.select(*_COLUMNS, *history) for rows in found).drop_nulls("origin").sort("lot")
