"""Stocks per hectare that were measured outside forest."""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.land.classes import spell_classes, with_class
from landledger.methods.rules import DECAY_YEARS, Scope

_OPEN_POOLS = r"^(above_ground|below_ground|dead_wood|litter)_(?:carbon|biomass)$"


def outside_forest(inventory: pl.DataFrame, classes: pl.DataFrame) -> pl.Series:
    """Which rows of an inventory are of a class that is not forest."""
    uses = with_class(spell_classes(inventory, classes), classes, "land_use")["land_use"]
    return uses.fill_null("forest") != "forest"


def open_stocks(inventory: pl.DataFrame, classes: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """Stocks per hectare that were measured twice outside forest, with each year's `change`."""
    keys = ["country", "class", "region", "zone", "pool"]
    rows = spell_classes(inventory.filter(outside_forest(inventory, classes)), classes)
    rows = rows.with_columns(pool=pl.col("variable").str.extract(_OPEN_POOLS)).drop_nulls("pool")
    rows = rows.filter(pl.len().over(*keys, "variable") > 1).filter(
        pl.col("variable") == pl.col("variable").max().over(keys)
    )
    filled = series.fill(
        series.observe(rows),
        [*keys, "variable"],
        scope.first_year - DECAY_YEARS,
        scope.last_year,
        before="trend",
        after="trend",
    )
    name = pl.concat_str("variable", *keys[1:-1], separator=", ", ignore_nulls=True)
    return filled.with_columns(series=name, change=pl.col("value").diff().over(keys))
