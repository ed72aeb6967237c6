"""Stocks per hectare that were measured outside forest."""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.frames import Activity, Classes
from landledger.methods.land.classes import spell_classes, with_class
from landledger.methods.rules import Scope

_OPEN_POOLS = r"^(above_ground|below_ground|dead_wood|litter)_(?:carbon|biomass)$"


def outside_forest(inventory: pl.DataFrame, classes: Classes) -> pl.Series:
    """Which rows of an inventory are of a class that is not forest."""
    uses = with_class(spell_classes(inventory, classes), classes, "land_use")["land_use"]
    return uses.fill_null("forest") != "forest"


def open_stocks(inventory: pl.DataFrame, classes: Classes, scope: Scope) -> Activity:
    """A yearly series for each class and pool, with its number of `dates`. Beyond them it keeps its change.

    Of two variables for one pool, the one with two dates serves, and then the one in carbon.
    """
    keys = ["country", "class", "region", "zone", "pool"]
    rows = spell_classes(inventory.filter(outside_forest(inventory, classes)), classes)
    rows = rows.with_columns(pool=pl.col("variable").str.extract(_OPEN_POOLS)).drop_nulls(["pool", "value"])
    rows = rows.filter(pl.col("country").is_in(scope.countries)).with_columns(dates=pl.len().over(*keys, "variable"))
    best = pl.col("variable").sort_by(pl.col("dates") > 1, "variable").last().over(keys)
    observed = series.observe(rows.filter(pl.col("variable") == best))
    span = scope.first_year, scope.last_year
    filled = series.fill(observed, [*keys, "variable", "dates"], *span, before="trend", after="trend")
    return filled.with_columns(series=pl.concat_str("variable", *keys[1:-1], separator=", ", ignore_nulls=True))
