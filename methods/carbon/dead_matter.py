"""Dead wood and litter of forest."""

import polars as pl

from landledger.methods.carbon.forest import (
    a_year_before,
    cleared_forest,
    densities_of,
    managed_forest,
    stock_difference,
    whatever_its_age,
)
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.estimates import AREA, GAIN, LOSS, collect, estimate
from landledger.methods.land.lots import Ledger

_CELL = ["stratum", "class", "year"]


def dead_matter(ledger: Ledger, forest: Forest, pool: str) -> pl.DataFrame:
    """It builds up on new forest, and is lost in the year of clearing (2006 eq. 2.23)."""
    stocks = densities_of(forest, (pool,), by_difference=False)
    years, cleared = ledger.transition_years, cleared_forest(ledger)
    young = managed_forest(ledger.land).drop_nulls("from_land_use").join(stocks, on=_CELL)
    built_up = pl.col("young").fill_null(years) / years
    measured = a_year_before(whatever_its_age(cleared), densities_of(forest, (pool,), by_difference=True))
    lost = {"term": "cleared_forest", "process": "clearing", "equation": "2006 2.23"}
    return collect(
        stock_difference(ledger, forest, (pool,)),
        estimate(young, AREA, GAIN / years, term="new_dead_matter", process="growth", equation="2006 2.23"),
        estimate(a_year_before(cleared, stocks), AREA, LOSS * built_up, **lost),
        estimate(measured, AREA, LOSS, **lost),
        *_between_forests(ledger, stocks),
        *(_flows(ledger, forest, young) if pool == "dead_wood" and pool in forest.factors.edition.pools else ()),
    )


def _between_forests(ledger: Ledger, stocks: pl.DataFrame) -> list[pl.DataFrame]:
    """Forest that changes class moves to that class's stock over the transition period (2003 eq. 3.2.13)."""
    unlike = stocks.filter(year=ledger.last_year).filter(pl.col("formula").n_unique().over("stratum") > 1)
    if unlike.is_empty():
        return []
    lots = managed_forest(ledger.describe(ledger.lots.join(unlike, on="stratum", how="semi")))
    years = ledger.transition_years
    moved = lots.join(lots.select(parent="lot", old_class="class"), on="parent").select(
        "lot", "old_class", ends=pl.col("year") + years
    )
    spells = ledger.spells.join(moved, on="lot").with_columns(until=pl.min_horizontal("until", "ends"))
    land = ledger.describe(ledger.standing(spells, "old_class")).filter(pl.col("from_land_use").is_null())
    both = land.join(stocks, on=_CELL).join(
        stocks.rename({"class": "old_class"}), on=["stratum", "old_class", "year"], suffix="_old"
    )
    new = both.filter(pl.col("formula") != pl.col("formula_old"))
    old = new.with_columns(rate="rate_old", formula="formula_old", tier="tier_old")
    labels = {"process": "management", "equation": "2006 2.19"}
    return [
        estimate(new, AREA, GAIN / years, term="dead_matter_of_new_class", **labels),
        estimate(old, AREA, LOSS / years, term="dead_matter_of_old_class", **labels),
    ]


def _flows(ledger: Ledger, forest: Forest, building_up: pl.DataFrame) -> list[pl.DataFrame]:
    """Gains and losses (2006 eq. 2.18), where the project gives the outflow and no stock accounts for them."""
    factors = forest.factors
    land, _ = factors.split(managed_forest(ledger.land), "dead_wood_out")
    land = land.join(building_up, on=[*_CELL, "from_land_use"], how="anti")
    land = land.join(densities_of(forest, ("dead_wood",), by_difference=True), on=_CELL, how="anti")
    stated, dying = factors.split(land, "dead_wood_in")
    dying = dying.join(forest.densities.filter(pool="above_ground").drop("pool"), on=_CELL)
    labels = {"pool": "dead_wood", "equation": "2006 2.18"}
    return [
        estimate(
            factors.times(stated, "dead_wood_in", "carbon_fraction"),
            AREA,
            GAIN,
            term="dead_wood_in",
            process="growth",
            **labels,
        ),
        estimate(
            factors.times(dying, "mortality_fraction"), AREA, GAIN, term="dead_wood_in", process="growth", **labels
        ),
        estimate(
            factors.times(land, "dead_wood_out", "carbon_fraction"),
            AREA,
            LOSS,
            term="dead_wood_out",
            process="decomposition",
            **labels,
        ),
    ]
