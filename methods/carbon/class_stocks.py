"""What a hectare of each class holds, and how young vegetation gets there.

This is all that a method has to say. What happens when land changes class is in `year`.
"""

from dataclasses import dataclass
from enum import IntEnum

import polars as pl

from landledger.methods.carbon.forest_stocks import (
    Forest,
    as_factor_rows,
    as_product,
    numbered_as_factors,
    with_origin,
)
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Activity, Rates
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import years
from landledger.methods.surveys.measurements import BIOMASS_POOLS, DEAD_POOLS
from landledger.methods.wording import fold

CELL = ["stratum", "class"]
PART = [*CELL, "pool", "layer"]
"""A part is one pool of one layer. The layers are `trees` (with shrubs), `herbs` (crops and grass) and `dead`."""

_POOL = [*CELL, "pool"]
_PRODUCT = ["rate", "formula", "tier"]
_GRASS = {"above_ground": "grass_above_ground", "below_ground": "grass_below_ground"}
_IS_PERENNIAL = pl.col("system").eq_missing("perennial")
_IS_DEAD = pl.col("pool").is_in(DEAD_POOLS)


class Growth(IntEnum):
    """How land comes to hold its class's stock."""

    NONE = 0
    """The class holds nothing."""
    AT_ONCE = 1
    """In the year of the change, as crops and grass do (2006 eq. 2.15)."""
    OVER_THE_PERIOD = 2
    """In equal steps over the transition period, as dead matter does (2006 eq. 2.23)."""
    UP_TO_THE_STOCK = 3
    """At its rate until it has the stock, as perennial crops do (2006 section 5.2.1)."""
    WITHOUT_END = 4
    """At its rate whatever it holds, as forest does under gain-loss (2006 eq. 2.9)."""
    AS_MEASURED = 5
    """All land holds the measured mean, as forest does under stock difference (2006 eq. 2.8)."""


@dataclass(frozen=True)
class ClassStocks:
    parts: pl.DataFrame
    """Each part's `growth`, the `origin` of its stock, and whether it `follows` a stock measured at several dates."""
    stocks: Rates
    """t C/ha by part. A null year stands for all years."""
    gains: Rates
    """t C/ha/yr by part, for `converted` land, for land that remains, or (null) for both."""
    measured: pl.DataFrame
    """The series measured outside forest, each year with its `factor_id`."""

    @property
    def measured_factors(self) -> pl.DataFrame:
        return as_factor_rows(self.measured.with_columns(rank=0))

    def following(self, pool: str) -> pl.DataFrame:
        """The cells whose measured change of a pool already holds its gains and losses."""
        return self.parts.filter("follows", pool=pool).select(CELL)


def class_stocks(forest: Forest, open_stocks: Activity, ledger: Ledger, first_id: int) -> ClassStocks:
    """`first_id` is the first factor number that is free for the stocks measured outside forest."""
    factors = forest.factors
    cells = ledger.describe(ledger.lots.select(CELL).unique())
    open_cells = cells.filter(pl.col("land_use") != "forest")
    measured = numbered_as_factors(open_stocks, first_id)
    surveyed = _measured_outside_forest(open_cells, measured, ledger, factors)
    by_factors = _stack(
        *_crops_and_grass(open_cells, factors),
        *_trees_outside_forest(open_cells, factors),
        *_dead_matter_outside_forest(open_cells, factors),
    )
    stocks = _stack(_of_forest(forest), surveyed, by_factors.join(surveyed, on=_POOL, how="anti"))

    every_year = years(ledger.opening_year, ledger.last_year)
    gains = _stack(*_gains_of_forest(forest), *_gains_outside_forest(open_cells, every_year, factors))
    stocks, gains = (rows.filter(pl.col("pool").is_in(factors.edition.pools)) for rows in (stocks, gains))
    # A measured crop is not also the default crop.
    gains = gains.join(surveyed.select(*_POOL, layer=pl.lit("herbs")), on=PART, how="anti")
    with_losses, _ = factors.split(open_cells, "woody_loss")
    losing = woody_losses(with_losses.join(every_year, how="cross"), factors).select(PART).unique()
    return ClassStocks(_parts(cells, stocks, gains, losing), stocks, gains, measured)


def _stack(*frames: pl.DataFrame) -> Rates:
    optional = {"year": pl.Int32(), "origin": pl.String(), "follows": pl.Boolean(), "converted": pl.Boolean()}
    return pl.concat(
        frame.select(
            *PART,
            *_PRODUCT,
            *(pl.col(name) if name in frame else pl.lit(None, kind).alias(name) for name, kind in optional.items()),
        )
        for frame in frames
    )


def _as(rows: pl.DataFrame, pool: str, layer: str) -> pl.DataFrame:
    return rows.with_columns(pool=pl.lit(pool), layer=pl.lit(layer))


def _parts(cells: pl.DataFrame, stocks: Rates, gains: Rates, losing: pl.DataFrame) -> pl.DataFrame:
    """Every part that holds, gains or loses anything, with its way of growing."""
    held = stocks.group_by(PART).agg(pl.col("origin", "follows").first())
    parts = (
        held.join(gains.select(PART).unique().with_columns(has_rate=True), on=PART, how="full", coalesce=True)
        .join(losing.with_columns(has_losses=True), on=PART, how="full", coalesce=True)
        .with_columns(pl.col("follows", "has_rate", "has_losses").fill_null(False))
        .join(cells, on=CELL)
    )
    is_forest, follows = pl.col("land_use") == "forest", pl.col("follows")
    ways = (
        (is_forest & follows, Growth.AS_MEASURED),
        (_IS_DEAD, Growth.OVER_THE_PERIOD),
        (pl.col("layer") == "herbs", Growth.AT_ONCE),
        (is_forest & pl.col("managed"), Growth.WITHOUT_END),
        # Shrubs go by gains and losses where the project gives both, or gives no stock to stop at.
        ((pl.col("has_losses") & ~follows) | pl.col("origin").is_null(), Growth.WITHOUT_END),
        (pl.col("has_rate"), Growth.UP_TO_THE_STOCK),
        (pl.lit(True), Growth.OVER_THE_PERIOD),
    )
    growth = pl.coalesce(pl.when(holds).then(way.value) for holds, way in ways)
    return parts.select(*PART, "land_use", "origin", "follows", growth=growth)


# Forest


def _of_forest(forest: Forest) -> Rates:
    stocks = forest.densities.filter(pl.col("pool").is_in([*BIOMASS_POOLS, *DEAD_POOLS]))
    layer = pl.when(_IS_DEAD).then(pl.lit("dead")).otherwise(pl.lit("trees"))
    return stocks.with_columns(layer=layer, follows="by_difference")


def _gains_of_forest(forest: Forest) -> list[Rates]:
    """Growth above ground, and that times the ratio of roots to shoots (2006 eq. 2.10)."""
    shoots = pl.concat(forest.growth(young=young).with_columns(converted=young) for young in (False, True))
    roots = forest.factors.times(shoots, "root_shoot")
    return [_as(shoots, "above_ground", "trees"), _as(roots, "below_ground", "trees")]


# Other land


def _annual_crops(cells: pl.DataFrame) -> pl.DataFrame:
    return cells.filter(~_IS_PERENNIAL, land_use="cropland")


def _crops_and_grass(cells: pl.DataFrame, factors: Factors) -> list[Rates]:
    """Annual crops (2006 section 6.3.1) and grass (table 6.4). Other uses hold none at Tier 1."""
    crops = factors.times(with_origin(_annual_crops(cells), factors, "crop_stock"), "crop_stock")
    grassland = cells.filter(land_use="grassland")
    grass = [
        _as(factors.times(with_origin(grassland, factors, name), name, "grass_carbon_fraction"), pool, "herbs")
        for pool, name in _GRASS.items()
        if pool in factors.edition.pools
    ]
    return [_as(crops, "above_ground", "herbs"), *grass]


def _trees_outside_forest(cells: pl.DataFrame, factors: Factors) -> list[Rates]:
    """Perennial crops (2006 table 5.1), and the trees and shrubs for which the project gives a stock."""
    crops = factors.times(with_origin(cells.filter(_IS_PERENNIAL), factors, "perennial_stock"), "perennial_stock")
    shrubs = factors.times_if_given(with_origin(cells.filter(~_IS_PERENNIAL), factors, "woody_stock"), "woody_stock")
    return [with_roots(pl.concat([crops, shrubs]), factors)]


def _dead_matter_outside_forest(cells: pl.DataFrame, factors: Factors) -> list[Rates]:
    """Tier 1 has none (2006 section 5.2.2), so only the project gives it."""
    return [
        _as(_times_open_factor(cells, factors, pool), pool, "dead").with_columns(origin=pl.lit("project"))
        for pool in DEAD_POOLS
    ]


def _gains_outside_forest(cells: pl.DataFrame, every_year: pl.DataFrame, factors: Factors) -> list[Rates]:
    with_shrubs, _ = factors.split(cells.filter(~_IS_PERENNIAL), "woody_growth")
    crops = factors.times(cells.filter(_IS_PERENNIAL).join(every_year, how="cross"), "perennial_growth")
    shrubs = factors.times(with_shrubs.join(every_year, how="cross"), "woody_growth")
    first_crop = factors.times(_annual_crops(cells), "crop_growth")
    return [with_roots(pl.concat([crops, shrubs]), factors), _as(first_crop, "above_ground", "herbs")]


def woody_losses(land: pl.DataFrame, factors: Factors) -> Rates:
    """The yearly losses of trees and shrubs outside forest, where the project gives them (2003 eq. 3.4.4)."""
    shrubs = land.filter(~_IS_PERENNIAL, pl.col("land_use") != "forest")
    return with_roots(factors.times_if_given(shrubs, "woody_loss"), factors)


def with_roots(shoots: pl.DataFrame, factors: Factors) -> Rates:
    """Trees outside forest, and their roots where they have a ratio (2003 eq. 3.4.6)."""
    roots = _times_open_factor(shoots, factors, "root_shoot")
    both = pl.concat([_as(shoots, "above_ground", "trees"), _as(roots, "below_ground", "trees")])
    return both.filter(pl.col("pool").is_in(factors.edition.pools))


def _times_open_factor(rows: pl.DataFrame, factors: Factors, name: str) -> pl.DataFrame:
    """The rows that have the factor `open_<name>`, or the forest's factor `name` given for their very class."""
    given, others = factors.split(rows, f"open_{name}")
    named = factors.choices[name]["class"].drop_nulls() if name in factors.choices else pl.Series(dtype=pl.String)
    by_class, _ = factors.split(others.filter(pl.col("class").is_in(named.implode())), name, tier=2)
    return pl.concat([factors.times(given, f"open_{name}"), factors.times(by_class, name)])


def _measured_outside_forest(cells: pl.DataFrame, measured: pl.DataFrame, ledger: Ledger, factors: Factors) -> Rates:
    """Each cell's most specific series of each pool, as carbon. Roots that were not measured follow the shoots."""
    places = cells.select(CELL).join(ledger.strata, on="stratum")
    names = measured.select("country", "class", "pool", "series", named_region="region", named_zone="zone").unique()
    region, zone = pl.col("named_region"), pl.col("named_zone")
    vagueness = 2 * region.is_null() + zone.is_null()
    chosen = (
        places.join(names, on=["country", "class"])
        .filter(region.is_null() | (fold(region) == fold(pl.col("region"))), zone.is_null() | (zone == pl.col("zone")))
        .filter(vagueness == vagueness.min().over(_POOL))
        .select(*CELL, "country", "series")
    )
    rows = as_product(chosen.join(measured.drop("class"), on=["country", "series"]))
    is_carbon = pl.col("variable").str.ends_with("_carbon")
    rows = pl.concat([rows.filter(is_carbon), factors.times(rows.filter(~is_carbon), "grass_carbon_fraction")])
    layer = pl.when(_IS_DEAD).then(pl.lit("dead")).otherwise(pl.lit("trees"))
    rows = rows.with_columns(layer=layer, follows=pl.col("dates") > 1)
    shoots = rows.filter(pool="above_ground").join(rows.filter(pool="below_ground"), on=CELL, how="anti")
    return _stack(rows, with_roots(shoots, factors).filter(pool="below_ground"))
