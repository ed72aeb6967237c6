"""The rules of the carbon ledger, one country for each.

Forest holds 100 t C/ha and gains 5 a year, unless its class says otherwise. Perennial crops hold 21 and gain 2.6
(2006 table 5.1). Grass holds 6.2 x 0.47 above ground (table 6.4).
"""

from functools import cache

import polars as pl
import pytest
from pytest import approx

from landledger import CheckError
from landledger.methods import frames
from landledger.methods.carbon.balance import POOLS
from landledger.methods.estimates import Terms
from tests.building import NO_HISTORY, Inventory, years
from tests.methods.land_tables import CLASSES, areas, changes, factors, stocks, table

FOREST = {"forest_agb": 200, "forest_growth": 10, "carbon_fraction": 0.5, "root_shoot": 0.2, "bcef_r": 1}
GRASS = 6.2 * 0.47


@cache
def ledger():
    return Inventory(
        years(2000, 2030) + NO_HISTORY,
        classes=CLASSES,
        areas=areas(
            *(
                "XAO,grassland,100",
                "XAA,dense,100",
                "XAB,open,100",
                "XAC,forest,100",
                "XAD,other_land,100",
                "XAE,other_land,100",
            ),
            *("XAF,cocoa,1000", "XAG,cocoa,1000", "XAH,other_land,100", "XAI,cocoa,100", "XAJ,grassland,100"),
            *("XAK,cocoa,100", "XAL,forest,1000", "XAL,other_land,100", "XAM,cocoa,100", "XAN,cropland,100"),
        ),
        changes=changes(
            *("XAA,2003,dense,open,100", "XAA,2005,open,cropland,100"),
            *("XAB,2003,open,dense,100", "XAB,2005,dense,other_land,100"),
            "XAC,2003,forest,planted_forest,100",
            *("XAD,2001,other_land,forest,100", "XAD,2011,forest,other_land,100"),
            *("XAE,2001,other_land,forest,100", "XAE,2011,forest,other_land,100"),
            *("XAH,2001,other_land,cocoa,100", "XAH,2004,cocoa,palms,100"),
            *("XAI,2003,cocoa,cropland,50", "XAI,2003,cocoa,mulched,50"),
            *("XAJ,2001,grassland,scrub,100", "XAJ,2025,scrub,grassland,100"),
            "XAL,2001,other_land,forest,100",
            "XAO,2001,grassland,meadow,100",
            *("XAN,2001,cropland,cocoa,100", "XAN,2025,cocoa,cropland,100"),
        ),
        wood=table(
            "country,year,class,product,volume_m3,bark",
            *("XAD,2005,forest,roundwood,2000,over", "XAD,2006,forest,roundwood,0,over"),
            *("XAK,2003,cocoa,fuelwood,400,over", "XAK,2004,cocoa,fuelwood,0,over"),
        ),
        storms=table(
            "country,year,class,disturbed_ha",
            *("XAE,2005,forest,50", "XAE,2006,forest,0", "XAG,2003,cocoa,100", "XAG,2004,cocoa,0"),
        ),
        fires=table("country,year,class,burned_ha", "XAM,2003,cocoa,10", "XAM,2004,cocoa,0"),
        felled=table("country,year,class,harvested_ha", "XAF,2001,cocoa,250"),
        stocks=stocks("XAL,2000,forest,above_ground_carbon,22", "XAL,2010,forest,above_ground_carbon,22"),
        factors=factors(
            *("forest_agb,300,dense,", "forest_agb,100,open,", "litter,10,,", "dead_wood,4,,"),
            *("disturbance_fraction,0.6,,", "woody_stock,10,scrub,", "root_shoot,0.5,cocoa,XAG"),
            *("open_litter,3,cocoa,XAI", "open_litter,5,mulched,XAI"),
            "grass_above_ground,8,meadow,",
            **FOREST,
        ),
    )


def gain(country, year=None, pool="above_ground", **where):
    return ledger().carbon_gain(year, country=country, pool=pool, **where)


def stock(country, year, pool="above_ground", **where):
    return ledger()["carbon_stocks"].filter(country=country, year=year, pool=pool, **where)["stock_t"].sum()


def gap(country, rule, pool="above_ground"):
    return ledger()["carbon_gaps"].filter(country=country, rule=rule, pool=pool)["unreconciled_t"].sum()


def test_the_opening_areas_hold_the_stocks_of_their_classes():
    held = [stock("XAA", 2000, pool, land_use="forest") for pool in POOLS]
    assert held == approx([100 * 150, 100 * 150 * 0.2, 100 * 4, 100 * 10, 100 * 47])  # 47 by table 2.3


def test_degraded_forest_loses_the_difference_and_later_the_rest():
    assert gain("XAA", 2003, process="degradation") == approx(-100 * (150 - 50))
    assert gain("XAA", 2005, process="clearing") == approx(-100 * 50)
    # The growth of 2001 to 2004 was credited, and old forest is not charged with it.
    assert gap("XAA", "old_forest") == approx(-100 * 4 * 5)
    assert gap("XAA", "annual_crops") == approx(100 * (4.7 - 5))


def test_forest_that_moves_to_a_richer_class_brings_what_it_holds():
    assert gain("XAB", 2005, process="clearing") == approx(-100 * (50 + 2 * 5))


def test_natural_forest_that_is_planted_is_cleared_and_keeps_its_dead_matter():
    assert gain("XAC", 2003, under="4.A.1", process="clearing") == approx(-100 * 100)
    assert [stock("XAC", 2004, pool) for pool in ("above_ground", "litter")] == approx([100 * 2 * 5, 100 * 10])


def test_harvest_comes_off_young_forest():
    assert gain("XAD", 2011, process="clearing") == approx(-(100 * 10 * 5 - 2000 * 0.5))
    assert [gain("XAD", pool=pool) for pool in POOLS[:4]] == approx([0] * 4, abs=1e-6)


def test_a_storm_takes_a_share_of_what_young_forest_holds():
    assert gain("XAE", 2005, process="disturbance") == approx(-50 * 4 * 5 * 0.6)
    assert gain("XAE") == approx(0, abs=1e-6)


def test_a_loss_names_the_factors_that_the_carbon_came_from():
    row = ledger()["emissions"].filter(country="XAD", process="clearing", pool="above_ground")
    used = ledger()["terms"].join(row, on="emission_id", how="semi").join(ledger()["formulas"], on="formula_id")
    assert set(used.join(ledger()["factors"], on="factor_id")["factor"]) == {
        "forest_growth",
        "bcef_r",
        "carbon_fraction",
    }


def test_orchards_that_are_felled_young_lose_what_they_have_grown():
    """A quarter is felled each year: first the grown trees, then those of four years."""
    felled = [gain("XAF", year, process="harvest") for year in (2004, 2005, 2030)]
    assert felled == approx([-250 * 21, -250 * 4 * 2.6, -250 * 4 * 2.6])
    assert gain("XAF", 2030) == approx(0, abs=1e-6)


def test_a_storm_takes_shoots_and_roots_of_an_orchard_which_grows_back():
    lost = [gain("XAG", 2003, pool, process="disturbance") for pool in POOLS[:2]]
    assert lost == approx([-100 * 21 * 0.6, -100 * 21 * 0.5 * 0.6])
    assert gain("XAG", 2003, process="growth") == approx(100 * 2.6)
    assert stock("XAG", 2030) == approx(1000 * 21)


def test_fuelwood_and_fire_come_off_an_orchard():
    assert gain("XAK", 2003, process="harvest") == approx(-400 * 0.5 * 0.5)  # 0.5 t dm/m3
    assert gain("XAM", 2003, process="disturbance") == approx(-10 * 14.3 * 0.5)  # Shrubland, table 2.4
    assert [gain("XAK"), gain("XAM")] == approx([0, 0], abs=1e-6)


def test_another_crop_grows_from_nothing_to_its_stock():
    assert gain("XAH", 2004, process="clearing") == approx(-100 * 3 * 2.6)
    # Oil palm holds 68 (table 5.3): 26 years of 2.6, and then 0.4.
    assert [gain("XAH", year, process="growth") for year in (2029, 2030)] == approx([260, 40])


def test_annual_and_perennial_crops_replace_each_other():
    cleared = [gain("XAN", year, process="clearing") for year in (2001, 2025)]
    assert cleared == approx([-100 * 4.7, -100 * 21])
    assert gain("XAN", 2025, process="growth") == approx(100 * 5)


def test_dead_matter_and_soil_within_cropland():
    assert gain("XAI", 2003, "litter", process="clearing") == approx(-50 * 3)
    assert gain("XAI", 2003, "litter", process="management") == approx(50 * (5 - 3) / 20)
    # No tillage and high input, by table 5.5
    mulched = gain("XAI", 2003, "mineral_soil", **{"class": "mulched"})
    assert mulched == approx(50 * 47 * (1.22 * 1.11 - 1) / 20)


def test_richer_grass_gains_the_difference_at_once():
    assert gain("XAO", 2001, process="growth") == approx(100 * (8 * 0.47 - GRASS))


def test_shrubs_with_no_rate_grow_over_the_transition_period():
    assert gain("XAJ", 2001) == approx(100 * 10 / 20)
    assert stock("XAJ", 2024) == approx(100 * (10 + GRASS))
    assert gain("XAJ", 2025, process="degradation") == approx(-100 * 10)


def test_new_forest_in_a_stratum_of_its_own_is_credited_with_its_growth_alone():
    inventory = Inventory(
        years(2001, 2001) + NO_HISTORY,
        areas=areas("XAA,forest,1000") + "\nXAA,other_land,100,2000,tropical_moist,sandy",
        changes=changes("XAA,2001,other_land,forest,100").replace("low_activity_clay", "sandy"),
        stocks=stocks("XAA,2000,,above_ground_carbon,90", "XAA,2010,,above_ground_carbon,90"),
        factors=factors(**FOREST),
    )
    gains = [inventory.carbon_gain(2001, code, pool="above_ground") for code in ("4.A.2", "4.A.1")]
    assert gains == approx([100 * 5, 100 * (90 - 5)])


def test_under_stock_difference_new_forest_is_credited_up_to_the_mean():
    credited = [gain("XAL", year, under="4.A.2") for year in (2001, 2004, 2005)]
    assert credited == approx([500, 500, 100 * (22 - 4 * 5)])
    assert gain("XAL", 2001, under="4.A.1") == approx(100 * 22 - 500)
    assert gain("XAL", under="4.A.2") == approx(100 * 22)


@pytest.mark.parametrize("pool", POOLS)
@pytest.mark.parametrize("side", ["emissions", "carbon_stocks"])
def test_a_tonne_too_many_in_any_pool_blocks_the_run(pool, side):
    steps, column = ledger().steps, {"emissions": "tonnes", "carbon_stocks": "stock_t"}[side]
    here = (pl.col("country") == "XAA") & (pl.col("year") == 2005) & (pl.col("pool") == pool)
    here &= pl.col("gas") == "CO2" if side == "emissions" else True
    spoiled = steps.changing({side: steps[side].with_columns(pl.col(column) + (here & (here.cum_sum() == 1)))})
    with pytest.raises(CheckError, match=f"Carbon does not close in XAA, 2005: the stock of {pool} "):
        spoiled["emissions"]


def test_a_gap_is_no_remainder():
    """A flux that is lost on the way does not turn up in `unreconciled_t`."""
    steps = ledger().steps
    spoiled = steps.changing({"forest_biomass": steps["forest_biomass"].filter(pl.col("process") != "degradation")})
    assert spoiled["carbon_stocks"].equals(steps["carbon_stocks"])
    assert set(spoiled.unchecked("carbon_closes")["country"]) == {"XAA"}


def test_frames_have_their_declared_columns():
    steps = ledger().steps
    land, classes = steps["checked_ledger"], steps["class_stocks"]
    passed = [
        (frames.Strata, land.strata),
        (frames.Classes, land.classes),
        (frames.Lots, land.lots),
        (frames.Land, land.land),
        *((frames.Activity, steps[name]) for name in ("wood_removals", "disturbances", "perennial_harvest")),
        (frames.PlacedActivity, steps["disturbed_land"]),
        *((frames.Rates, rows) for rows in (steps["forest_stocks"].densities, classes.stocks, classes.gains)),
        (frames.Stocks, steps["all_stocks"]),
        (frames.Gaps, steps["all_gaps"]),
        (Terms, steps["estimates"]),
    ]
    for declared, frame in passed:
        columns = frames.columns_of(declared)
        assert frame.select(*columns).schema == columns
