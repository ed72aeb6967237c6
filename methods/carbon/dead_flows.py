"""Flows into and out of dead matter, where the project gives them (2006 eq. 2.18). They lead to no known stock."""

import polars as pl

from landledger.methods.carbon.class_stocks import CELL, ClassStocks
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.estimates import AREA, GAIN, LOSS, Terms, collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Land

TERMS = ("dead_wood_in", "dead_wood_out", "open_litter_in", "open_litter_out")
_REMAINING = pl.col("from_land_use").is_null()


def dead_wood_flows(land: Land, classes: ClassStocks, forest: Forest) -> Terms:
    """In forest whose outflow is given, unless its dead wood is measured or still building up."""
    factors = forest.factors
    counted = "dead_wood" in factors.edition.pools
    flowing, _ = factors.split(land.filter("managed", counted, land_use="forest"), "dead_wood_out")
    building_up = flowing.filter(~_REMAINING).join(classes.parts.filter(pool="dead_wood"), on=CELL, how="semi")
    flowing = flowing.join(building_up, on=[*CELL, "year", "from_land_use"], how="anti")
    flowing = flowing.join(classes.following("dead_wood"), on=CELL, how="anti")

    stated, dying = factors.split(flowing, "dead_wood_in")
    living = forest.densities.filter(pool="above_ground").select(*CELL, "year", "rate", "formula", "tier")
    inflows = (
        factors.times(stated, "dead_wood_in", "carbon_fraction"),
        factors.times(dying.join(living, on=[*CELL, "year"]), "mortality_fraction"),
    )
    outflow = factors.times(flowing, "dead_wood_out", "carbon_fraction")
    labels = {"pool": "dead_wood", "equation": "2006 2.18"}
    return collect(
        *(estimate(inflow, AREA, GAIN, term="dead_wood_in", process="growth", **labels) for inflow in inflows),
        estimate(outflow, AREA, LOSS, term="dead_wood_out", process="decomposition", **labels),
    )


def open_litter_flows(land: Land, classes: ClassStocks, factors: Factors) -> Terms:
    """On land outside forest that remains in its use, unless its litter is measured."""
    flowing = land.filter("managed", _REMAINING, pl.col("land_use") != "forest")
    flowing = flowing.join(classes.following("litter"), on=CELL, how="anti")
    labels = {"pool": "litter", "equation": "2006 2.18"}
    return collect(
        *(
            estimate(factors.times_if_given(flowing, name), AREA, sign, term=name, process=process, **labels)
            for name, sign, process in (("open_litter_in", GAIN, "growth"), ("open_litter_out", LOSS, "decomposition"))
        )
    )
