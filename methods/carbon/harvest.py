"""Biomass lost to wood removals and fuelwood (2006 eq. 2.12 and 2.13)."""

import polars as pl

from landledger.methods.activity.placing import WHERE, place
from landledger.methods.estimates import GAIN, LOSS, Terms, collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Activity, Land, PlacedActivity
from landledger.methods.land.lots import Ledger
from landledger.methods.sums import total

_CELL = ["stratum", "class"]
_VOLUME, _PRODUCT = pl.col("amount"), pl.col("product")
_EQUATION = pl.when(_PRODUCT.str.starts_with("fuelwood")).then(pl.lit("2006 2.13")).otherwise(pl.lit("2006 2.12"))
_LABELS: dict[str, str | pl.Expr] = {"process": "harvest", "activity_unit": "m3", "equation": _EQUATION}


def charged_removals(removals: pl.DataFrame) -> pl.DataFrame:
    """The project's rows, without the wood that is already in the loss from clearing (2003 section 3.2.1.1).

    A marked row that stands alone becomes a zero, so that no other source or year fills its place.
    """
    is_marked = pl.col("from_clearing").fill_null(False)
    has_unmarked_twin = (~is_marked).any().over("country", "year", "product")
    rows = removals.filter(~(is_marked & has_unmarked_twin))
    rows = rows.filter(~is_marked | pl.struct("country", "year", "product", *WHERE).is_first_distinct())
    return rows.with_columns(volume_m3=pl.when(is_marked).then(0.0).otherwise("volume_m3"))


def with_cleared_wood(removals: pl.DataFrame) -> pl.DataFrame:
    """The project's rows, with marked wood added to its twin. All of it is made into products."""
    line = ["country", "year", "product", "bark", *WHERE]
    return removals.with_columns(total("volume_m3").over(line)).filter(pl.struct(line).is_first_distinct())


def harvest(removals: Activity, land: Land, measured: pl.DataFrame, ledger: Ledger, factors: Factors) -> Terms:
    """Wood comes from managed forest, unless its row names a perennial crop. `measured` cells are not charged."""
    of_crops = pl.col("class").is_in(ledger.classes.filter(system="perennial")["class"].implode()).fill_null(False)
    forest, crops = land.filter(land_use="forest"), land.filter(system="perennial")
    by_difference = forest.join(measured, on=_CELL, how="semi").select("country").unique()
    from_forest = removals.filter(~of_crops).join(by_difference, on="country", how="anti")
    felled = _over_bark(_placed(from_forest, forest, ledger, "managed forest"), factors)
    pruned = _over_bark(_placed(removals.filter(of_crops), crops, ledger, "perennial crops"), factors)
    is_part = _PRODUCT == "fuelwood_parts"
    return collect(
        _whole_trees(felled.filter(~is_part), factors),
        _tree_parts(felled.filter(is_part), factors),
        _tree_parts(pruned.join(measured, on=_CELL, how="anti"), factors),
    )


def _placed(removals: Activity, land: Land, ledger: Ledger, what: str) -> PlacedActivity:
    """By area, on the land that remains in its use wherever a series covers any."""
    remaining = pl.col("from_land_use").is_null()
    return place(removals, land, ledger, what, is_area=False, suits=remaining).drop("own")


def _over_bark(wood: PlacedActivity, factors: Factors) -> pl.DataFrame:
    return pl.concat([factors.times(wood.filter(bark="over")), factors.times(wood.filter(bark="under"), "over_bark")])


def _whole_trees(wood: pl.DataFrame, factors: Factors) -> Terms:
    """H x BCEF_R x (1 + R) x CF. Before 2006 no roots are charged, and a share may be left in the forest."""
    is_before_2006 = factors.edition.is_before_2006
    shoots = factors.times(wood, "bcef_r", "carbon_fraction")
    roots = factors.times(shoots.filter(not is_before_2006), "root_shoot")
    timber = shoots.filter(_PRODUCT != "fuelwood")
    left = factors.times_if_given(timber.filter(is_before_2006), "left_fraction").filter(pl.col("rate") > 0)
    bark = factors.times_if_given(timber, "bark_fraction")
    return collect(
        estimate(shoots, _VOLUME, LOSS, term="felled_trees", pool="above_ground", **_LABELS),
        estimate(roots, _VOLUME, LOSS, term="felled_trees", pool="below_ground", **_LABELS),
        estimate(left, _VOLUME, GAIN, term="left_in_forest", pool="above_ground", **_LABELS),
        estimate(bark, _VOLUME, LOSS, term="bark", pool="above_ground", **_LABELS),
    )


def _tree_parts(wood: pl.DataFrame, factors: Factors) -> Terms:
    """FG_part x D x CF: branches, which leave the tree standing."""
    parts = factors.times(wood, "wood_density", "carbon_fraction")
    return estimate(parts, _VOLUME, LOSS, term="tree_parts", pool="above_ground", **_LABELS)
