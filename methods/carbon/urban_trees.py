"""Trees and shrubs in settlements (2006 eq. 8.1 to 8.3)."""

import polars as pl

from landledger.methods.estimates import AREA, GAIN, LOSS, collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Land

_MEASURES = {
    "tree crowns": ("crown_growth", "ha", "2006 8.2"),
    "urban trees": ("tree_growth", "trees", "2006 8.3"),
    "shrubs": ("shrub_growth", "ha", "2006 8.2"),
}


def urban_biomass(activities: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """Past their growing period, trees lose as much as they gain."""
    terms = []
    for activity, (name, unit, equation) in _MEASURES.items() if factors.edition.includes("settlements") else ():
        rows = activities.filter(activity=activity).with_columns(land_use=pl.lit("settlements"))
        growing = factors.times(rows, name)
        mature = factors.with_value(growing, "growing_years").filter(pl.col("mean_age") > pl.col("growing_years"))
        labels = {"category": "4.E.1", "pool": "above_ground", "activity_unit": unit, "equation": equation}
        terms.append(estimate(growing, pl.col("value"), GAIN, term="urban_growth", process="growth", **labels))
        terms.append(estimate(mature, pl.col("value"), LOSS, term="urban_losses", process="harvest", **labels))
    return collect(*terms)


def by_share_of_land(land: Land, factors: Factors, activities: pl.DataFrame) -> pl.DataFrame:
    """Crown cover as a share of the settlement, for classes whose `kind` picks a line of 2006 table 8.3.

    A country's own table of crowns or trees holds the same trees, and goes first.
    """
    if not factors.edition.includes("settlements"):
        return collect()
    towns = land.filter("managed", pl.col("from_land_use").is_null(), land_use="settlements")
    counted = activities.filter(pl.col("activity").is_in(["tree crowns", "urban trees"]))
    towns = towns.join(counted, on=["country", "year"], how="anti")
    crowns = factors.times(factors.times_if_given(towns, "tree_cover_fraction"), "crown_growth")
    return estimate(crowns, AREA, GAIN, term="tree_cover", pool="above_ground", process="growth", equation="2006 8.2")
