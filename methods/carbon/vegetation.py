"""Carbon in the biomass of crops and grass. Wetlands, settlements and other land hold none at Tier 1."""

import polars as pl

from landledger.methods.activity.placing import place
from landledger.methods.carbon.open_land import measured_on
from landledger.methods.estimates import AREA, GAIN, LOSS, collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.lots import LONG_AGO, Ledger

_GRASS = {"above_ground": "grass_above_ground", "below_ground": "grass_below_ground"}
_CELL = ["stratum", "class"]


def _felled(ledger: Ledger) -> pl.DataFrame:
    """Changes that remove the old vegetation.

    Tier 1 counts no loss where land turns to forest from a use that is only inferred (2006 4.3.1).
    """
    unknown_origin = (pl.col("land_use") == "forest") & (pl.col("basis") == "inferred")
    return ledger.changes.filter(pl.col("managed") | pl.col("old_managed"), ~unknown_origin)


def _converted(changes: pl.DataFrame) -> pl.DataFrame:
    converted = changes.filter(pl.col("land_use") != pl.col("old_land_use"))
    return converted.group_by(pl.exclude("m2", "age", "basis")).agg(pl.col("m2").sum())


def annual_vegetation(ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """Annual crops and grass, lost and regrown in the year of a conversion (2006 eq. 2.15 and 2.16)."""
    converted, terms = _converted(_felled(ledger)), []
    sides = (
        (
            "old_",
            LOSS,
            "crop_stock",
            {"term": "cleared_vegetation", "process": "clearing", "equation": "2006 2.16"},
        ),
        ("", GAIN, "crop_growth", {"term": "new_vegetation", "process": "growth", "equation": "2006 2.15"}),
    )
    for side, sign, crop_factor, labels in sides:
        use, of = pl.col(f"{side}land_use"), f"{side}class"
        crops = converted.filter(use == "cropland", pl.col(f"{side}system") != "perennial")
        terms.append(estimate(factors.times(crops, crop_factor, of=of), AREA, sign, pool="above_ground", **labels))
        for pool, factor in list(_GRASS.items())[: len(factors.edition.pools)]:
            grass = factors.times(converted.filter(use == "grassland"), factor, "grass_carbon_fraction", of=of)
            terms.append(estimate(grass, AREA, sign, pool=pool, **labels))
    return collect(*terms)


def _cycles(ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """The years that each perennial crop takes to reach its stock."""
    cells = ledger.describe(ledger.lots.select(_CELL).unique()).filter(system="perennial").select(_CELL)
    years_to_grow = (pl.col("rate") / pl.col("growth")).round().fill_nan(1).clip(1, 1000).cast(pl.Int32)
    growth = factors.times(cells, "perennial_growth").select(*_CELL, growth="rate")
    return factors.times(growth, "perennial_stock").select(*_CELL, cycle=years_to_grow)


def cleared_perennials(ledger: Ledger, factors: Factors, stocks: pl.DataFrame) -> pl.DataFrame:
    """Young plantings lose what they have gained, and established ones their measured stock if they have one."""
    cleared = _felled(ledger).filter("replanted", old_system="perennial")
    cleared = cleared.join(_cycles(ledger, factors).rename({"class": "old_class"}), on=["stratum", "old_class"])
    cell, is_new = ["stratum", "old_class", "year"], (pl.col("age") <= ledger.transition_years).fill_null(False)
    old = cleared.filter(~is_new)
    cells = old.select("stratum", "country", "year", pl.col("old_class").alias("class"), land_use="old_land_use")
    living = stocks.filter(pl.col("pool").is_in(list(_GRASS)))
    known = measured_on(cells.unique(), living, ledger, factors).rename({"class": "old_class"})
    measured = old.join(known.select(*cell, "pool", "series", "value", "change", "rate", "formula", "tier"), on=cell)
    rest = pl.concat([cleared.filter(is_new), old.join(known.filter(pool="above_ground"), on=cell, how="anti")])
    counted = pl.col("age").is_not_null() & pl.col("old_managed")
    gained = factors.times(rest.filter(counted), "perennial_growth", of="old_class")
    established = factors.times(rest.filter(~counted), "perennial_stock", of="old_class")
    labels = {"process": "clearing", "equation": "2006 2.16"}
    shoots = {"pool": "above_ground", "term": "cleared_perennials", **labels}
    term = pl.when(pool="above_ground").then(pl.lit("cleared_perennials")).otherwise(pl.lit("cleared_perennial_roots"))
    return collect(
        estimate(gained, AREA, LOSS * pl.min_horizontal("age", "cycle"), **shoots),
        estimate(established, AREA, LOSS, **shoots),
        estimate(measured, AREA, LOSS * (pl.col("value") - pl.col("change")), term=term, **labels),
    )


def perennial_crops(ledger: Ledger, factors: Factors, harvested: pl.DataFrame, stocks: pl.DataFrame) -> pl.DataFrame:
    """Woody crops (2006 eq. 2.7, table 5.1).

    Where the area felled each year is known, the whole class grows. Elsewhere only new plantings do,
    for one cycle; after it growth and felling are taken to balance, or orchards would be endless sinks.
    """
    land = ledger.land.filter("managed", system="perennial")
    felled = place(harvested, land, ledger, "perennial crops", is_area=True)
    in_rotation = felled.select(*_CELL, "year").unique()

    lots = ledger.describe(ledger.lots.select("lot", *_CELL, "planted")).filter(system="perennial")
    mature = lots.filter("managed", pl.col("planted") > LONG_AGO).join(_cycles(ledger, factors), on=_CELL)
    spells = ledger.spells.join(mature.select("lot", mature=pl.col("planted") + pl.col("cycle")), on="lot")
    young = ledger.describe(ledger.standing(spells.with_columns(until=pl.min_horizontal("until", "mature"))))
    growing = pl.concat(
        [
            young.join(in_rotation, on=[*_CELL, "year"], how="anti"),
            land.join(in_rotation, on=[*_CELL, "year"], how="semi"),
        ]
    )

    labels = {"pool": "above_ground", "equation": "2006 2.7"}
    return collect(
        estimate(
            factors.times(growing, "perennial_growth"), AREA, GAIN, term="perennial_growth", process="growth", **labels
        ),
        estimate(
            factors.times(felled, "perennial_stock"),
            pl.col("amount"),
            LOSS,
            term="felled_perennials",
            process="harvest",
            **labels,
        ),
        cleared_perennials(ledger, factors, stocks),
    )
