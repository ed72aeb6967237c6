"""The 2003 Good Practice Guidance: its examples, its equations, and its misprints (E1 to E10)."""

import math

import pytest
from pytest import approx

from tests.building import NO_HISTORY, Inventory, years
from tests.methods.test_examples_2006 import GRASSLAND, GRASSLAND_CLASSES, areas

CLASSES = """
    class,land_use,system,management,input,kind
    low input,cropland,,full_tillage,low,
    reduced,cropland,,reduced_tillage,medium,
    no till,cropland,,no_tillage,medium,
    moderate,grassland,,moderately_degraded,,
    improved,grassland,,improved,,
    peat,wetlands,peat_extraction,,,
    lake,wetlands,flooded,,,
    ditched,forest,,,,drained
    thinned,forest,,,,
"""
TEMPERATE, TROPICAL = "warm_temperate_moist,high_activity_clay", "tropical_moist,volcanic"


def factors(by_class="", **values):
    from landledger.methods.factors.names import FACTORS

    rows = [f"{name},{value},{FACTORS[name][0]},test,{by_class}" for name, value in values.items()]
    return "\n".join(["factor,value,unit,source,class", *rows])


def under(edition, *appendices, first=2000, last=2001, **tables):
    settings = years(first, last) + NO_HISTORY + f'[method]\nedition = "{edition}"\nappendices = {list(appendices)}'
    return Inventory(settings, **{"classes": CLASSES, **tables})


def converting(stratum, old, new, area=1):
    return areas(stratum, {2000: {old: area}, 2001: {new: area}})


def test_perennial_crops():
    felled = "country,year,class,harvested_ha,immature_ha\nXAA,2000,perennial_cropland,10000,90000"
    assert under(2003, land=areas(TROPICAL, {2000: {"perennial_cropland": 90_000}}), felled=felled).carbon_gain(
        2000
    ) == approx(24_000)


@pytest.mark.parametrize(
    ("stratum", "old", "new", "change"),
    [
        (TEMPERATE, "low input", "no till", 0.781),
        (TROPICAL, "forest", "low input", -1.6527),
        ("tropical_moist,low_activity_clay", "moderate", "improved", 0.47),
        (TROPICAL, "forest", "moderate", -0.105),  # printed as -0.01
        (TROPICAL, "low input", "improved", 2.2477),
        (TROPICAL, "low input", "forest", (70 - 70 * 0.58 * 0.91) / 20),
        (TROPICAL, "grassland", "other_land", -70 / 20),
    ],
)
def test_soil_per_hectare(stratum, old, new, change):
    assert under(2003, land=converting(stratum, old, new)).carbon_gain(2001, pool="mineral_soil") == approx(change)


def test_tillage_on_a_million_hectares():
    land = areas(
        TEMPERATE,
        {
            2000: {"low input": 400_000, "cropland": 600_000},
            2001: {"low input": 200_000, "reduced": 700_000, "no till": 100_000},
        },
    )
    assert under(2003, land=land).carbon_gain(2001) == approx(303_028)


def test_e4_the_whole_difference_is_divided_by_the_period():
    inventory = under(2003, first=1990, last=2010, classes=GRASSLAND_CLASSES, land=GRASSLAND)
    assert inventory.carbon_gain(2010) == approx(46_694.5)


def test_e1_drainage_is_a_source():
    for use, rate in {"forest": 0.68, "cropland": 10, "grassland": 2.5}.items():
        inventory = under(2003, land=areas("warm_temperate_moist,organic", {2000: {use: 100}}))
        assert inventory.carbon_gain(2000, pool="organic_soil") == approx(-100 * rate)


def test_e2_peat_and_its_cleared_biomass_do_not_cancel():
    land = converting("warm_temperate_moist,organic", "cropland", "peat", 100)
    inventory = under(2003, "wetlands", last=2021, land=land, factors=factors(peat_works_carbon=0.4))
    assert inventory.carbon_gain(2001, "4.D.2.a") == approx(-100 * (5 + 1.1 + 0.4))
    assert inventory.carbon_gain(2021, "4.D.1.a") == approx(-100 * (1.1 + 0.4))
    assert inventory.tonnes(2021, gas="N2O") == approx(100 * 1.8 * 44 / 28 / 1000)


def test_e3_mineralised_nitrogen_is_the_loss_over_15():
    inventory = under(2003, land=converting(TROPICAL, "forest", "low input", 1000))
    assert inventory.tonnes(2001, gas="N2O") == approx(1652.7 / 15 * 0.0125 * 44 / 28)
    assert under(2003, land=converting(TROPICAL, "low input", "improved"))["emissions"].filter(gas="N2O").is_empty()


def test_e5_both_kinds_of_drained_forest_are_converted_to_n2o():
    land = (
        areas("cool_temperate_moist,organic", {2000: {"forest": 1000}})
        + "\nXAA,2000,ditched,2000,cool_temperate_moist,wetland"
    )
    assert under(2003, "drained_forest", land=land).tonnes(2000, gas="N2O") == approx(
        (1000 * 0.6 + 2000 * 0.06) * 44 / 28 / 1000
    )
    left_out = under(2003, land=land)
    assert left_out["emissions"].filter(gas="N2O").is_empty()
    assert any("drained_forest" in reason for reason in left_out["notation_keys"]["reason"])


def test_e6_fuel_is_in_tonnes_and_burns_once():
    tables = {
        "land": areas(TROPICAL, {2000: {"grassland": 500}}),
        "fires": "country,year,class,burned_ha\nXAA,2000,grassland,100",
    }
    consumed = under(2003, factors=factors(fuel_burned=6, fire_ch4=3), **tables)
    available = under(2003, factors=factors(fuel_mass=6, fire_ch4=3), **tables)
    assert (consumed.tonnes(2000, gas="CH4"), available.tonnes(2000, gas="CH4")) == approx(
        (100 * 6000 * 3e-6, 100 * 6000 * 0.5 * 3e-6)
    )


@pytest.mark.parametrize(
    ("new", "regrowth"), [("settlements", 0), ("other_land", 0), ("lake", 0), ("cropland", 5), ("grassland", 6.2 * 0.5)]
)
def test_e7_tables_of_dry_matter_are_halved(new, regrowth):
    inventory = under(2003, land=converting(TROPICAL, "forest", new), factors=factors(forest_agb=200))
    assert inventory.carbon_gain(2001, pool="above_ground") == approx(regrowth - 100)


def test_e8_reservoir_factors_are_kilograms_a_day_and_co2_stops_after_ten_years():
    inventory = under(2003, "wetlands", last=2011, land=converting("tropical_wet,sandy", "other_land", "lake", 1000))
    flux = {gas: inventory.tonnes(2010, process="flooding", gas=gas) for gas in ("CO2", "CH4", "N2O")}
    assert flux == approx({"CO2": 60.4 * 365, "CH4": (0.64 + 2.83) * 365, "N2O": 0.05 * 365})
    assert set(inventory["emissions"].filter(year=2011, process="flooding")["gas"]) == {"CH4", "N2O"}


def test_reservoirs_under_ice_and_degassing():
    given = factors(flooded_ch4=0.1, flooded_bubbles_ch4=0.2, ice_ch4=0.01, ice_free_days=200, degassing_ch4=0.001)
    inventory = under(
        2003,
        "wetlands",
        land=areas("boreal_moist,sandy", {2000: {"lake": 1000}}),
        factors=given,
        dams="country,year,outflow_m3\nXAA,2000,5000000",
    )
    assert inventory.tonnes(2000, gas="CH4") == approx(200 * 0.3 + 165 * 0.01 + 5)


@pytest.mark.parametrize(
    ("climate", "stock"), [("cool_temperate_moist", 87), ("warm_temperate_moist", 88), ("tropical_wet", 86)]
)
def test_e9_wetland_soil_is_not_volcanic(climate, stock):
    inventory = under(2003, land=converting(f"{climate},wetland", "grassland", "other_land"))
    assert inventory.carbon_gain(2001, pool="mineral_soil") == approx(-stock / 20)


@pytest.mark.parametrize("new", ["cropland", "grassland"])
def test_e10_burning_and_decay_split_the_loss_and_give_positive_gases(new):
    given = factors(forest_agb=200, burned_on_site_fraction=0.4, burned_off_site_fraction=0.1, decay_fraction=0.5)
    inventory = under(2003, last=2015, land=converting(TROPICAL, "forest", new, 10), factors=given)
    assert inventory.carbon_gain(2001, process="burning") == approx(-1000 * 0.5 * 0.9)
    assert [inventory.carbon_gain(year, process="decay") for year in (2001, 2010)] == approx([-50, -50])
    # All that was cleared is emitted once, but for the charcoal.
    assert inventory.carbon_gain(pool="above_ground", process="clearing") + inventory.carbon_gain(
        pool="dead_wood"
    ) == approx(-1000 + 50)
    released = 1000 * 0.4 * 0.9
    gases = {gas: inventory.tonnes(2001, process="burning", gas=gas) for gas in ("CH4", "CO", "N2O", "NOx")}
    assert gases == approx(
        {
            "CH4": released * 0.012 * 16 / 12,
            "CO": released * 0.06 * 28 / 12,
            "N2O": released * 0.01 * 0.007 * 44 / 28,
            "NOx": released * 0.01 * 0.121 * 46 / 14,
        }
    )


WOOD = {"wood_density": 0.6, "bef_1": 1.2, "bef_2": 1.5, "root_shoot": 0.25}


def test_forest_gains_have_roots_and_losses_have_none():
    inventory = under(
        2003,
        land=areas(TEMPERATE, {2000: {"forest": 1000}}),
        increment="country,year,variable,value,unit\nXAA,2000,increment,5,m3/ha/yr",
        wood="country,year,product,volume_m3,bark\nXAA,2000,industrial_roundwood,850,under\nXAA,2000,fuelwood,200,over",
        storms="country,year,class,disturbed_ha\nXAA,2000,forest,10",
        factors=factors(**WOOD, left_fraction=0.1, forest_agb=120),
    )
    assert inventory.carbon_gain(2000, equation="2003 3.2.4") == approx(1000 * 5 * 0.6 * 1.2 * 1.25 * 0.5)
    assert inventory.carbon_gain(2000, equation="2003 3.2.7") == approx(-1000 * 0.6 * 1.5 * 0.9 * 0.5)
    assert inventory.carbon_gain(2000, equation="2003 3.2.8") == approx(-200 * 0.6 * 1.5 * 0.5)
    assert inventory.carbon_gain(2000, equation="2003 3.2.9") == approx(-10 * 120 * 0.5)


def test_forest_by_stocks():
    stocks = "country,year,growing_stock (m3/ha),dead_wood_biomass (t/ha)\nXAA,2000,100,10\nXAA,2005,120,12"
    inventory = under(2003, land=areas(TEMPERATE, {2000: {"forest": 1000}}), stocks=stocks, factors=factors(**WOOD))
    assert inventory.carbon_gain(2001, equation="2003 3.2.3") == approx(1000 * 4 * 0.6 * 1.5 * 1.25 * 0.5)
    assert inventory.carbon_gain(2001, equation="2003 3.2.12") == approx(1000 * 0.4 * 0.5)


def test_new_forest():
    given = factors(
        forest_growth_young=8, root_shoot=0.25, litter=20, forest_agb=100, mortality_fraction=0.01, dead_wood_out=0.4
    )
    changes = "country,year,from_class,to_class,area_ha,climate,soil\n" + f"XAA,2001,cropland,forest,10,{TEMPERATE}"
    inventory = under(2003, land=areas(TEMPERATE, {2000: {"cropland": 10}}), changes=changes, factors=given)
    assert inventory.carbon_gain(2001, equation="2003 3.2.23") == approx(10 * 8 * 1.25 * 0.5)
    assert inventory.carbon_gain(2001, equation="2003 3.2.26") == approx(-10 * 5)
    assert inventory.carbon_gain(2001, equation="2003 3.2.27") == approx(10 * (100 * 0.01 - 0.4) * 0.5)
    assert inventory.carbon_gain(2001, pool="litter") == approx(10 * 20 / 20)


def test_forest_remaining_at_tier_2():
    given = (
        factors(dead_wood_in=1, dead_wood_out=0.6, litter=20)
        + "\nlitter,14,t C/ha,test,thinned\nf_mg,0.9,ratio,test,thinned"
    )
    inventory = under(2003, land=converting(TEMPERATE, "forest", "thinned", 10), factors=given)
    assert inventory.carbon_gain(2001, equation="2003 3.2.11") == approx(10 * 0.4 * 0.5)
    assert inventory.carbon_gain(2001, equation="2003 3.2.13") == approx(10 * (14 - 20) / 20)
    assert inventory.carbon_gain(2001, equation="2003 3.2.14") == approx(10 * 88 * -0.1 / 20)


def test_soil_profiles_give_the_reference_stock():
    profiles = "plot,carbon_g_kg,bulk_density,thickness_cm,stones_percent\na,20,1.2,10,0\na,10,1.4,20,25\nb,15,1.3,30,0"
    inventory = under(2003, land=converting(TROPICAL, "grassland", "other_land"), profiles=profiles)
    stock = (20 * 1.2 * 0.1 * 10 + 10 * 1.4 * 0.2 * 0.75 * 10 + 15 * 1.3 * 0.3 * 10) / 2
    assert inventory.carbon_gain(2001, pool="mineral_soil", tier=2) == approx(-stock / 20)


def test_grassland_biomass_by_rates_and_by_stocks():
    land, rates = (
        areas(TROPICAL, {2000: {"grassland": 100}}),
        factors("grassland", woody_growth=0.5, woody_loss=0.2, open_root_shoot=0.5),
    )
    assert under(2003, land=land, factors=rates).carbon_gain(2001, equation="2003 3.4.4") == approx(100 * 0.3 * 1.5)
    stocks = "country,year,class,variable,value,unit\n" + "\n".join(
        f"XAA,{year},grassland,above_ground_biomass,{mass},t dm/ha" for year, mass in ((2000, 10), (2004, 12))
    )
    assert under(2003, land=land, factors=rates, stocks=stocks).carbon_gain(2001, pool="above_ground") == approx(
        100 * 0.5 * 0.5
    )


@pytest.mark.parametrize("edition", [1996, 2003])
def test_fertiliser_and_lime_before_2006(edition):
    sales = "country,year,product,quantity,unit,land_use\nXAA,2000,nitrogen,1000,t N,\nXAA,2000,nitrogen,100,t N,forest\nXAA,2000,limestone,100,t,"
    inventory = under(edition, sales=sales)
    nitrogen = {
        category: inventory.tonnes(2000, category, gas="N2O") * 28 / 44
        for category in ("3.D.1.a", "3.D.2.a", "3.D.2.b")
    }
    assert nitrogen == approx({"3.D.1.a": 900 * 0.0125, "3.D.2.a": 100 * 0.01, "3.D.2.b": 300 * 0.025})
    assert inventory.tonnes(2000, "4.A", pathway="direct") * 28 / 44 == approx(90 * 0.0125)
    assert inventory.carbon_gain(2000, "3.G") == approx(-12)


def test_wood_products_by_the_implicit_recursion_with_landfill():
    products = (
        "country,year,product,flow,quantity,unit\nXAA,2000,sawnwood,inflow,100,t C\nXAA,2000,sawnwood,stock,1000,t C"
    )
    inventory = under(
        2003,
        "wood_products",
        products=products,
        factors=factors(half_life=35, landfill_fraction=0.5, landfill_permanent_fraction=1, landfill_half_life=20),
    )
    change = (100 + 1000) / (1 + math.log(2) / 35) - 1000
    assert inventory.carbon_gain(2000, equation="2003 3a.1.1") == approx(change)
    assert inventory.carbon_gain(2000, process="landfill") == approx((100 - change) * 0.5)
    assert under(2003, products=products)["emissions"].is_empty()


def test_wood_products_by_an_inventory_of_stocks():
    products = "country,year,product,flow,quantity,unit\nXAA,2000,panels,stock,1000,t C\nXAA,2002,panels,stock,1100,t C"
    assert under(2003, "wood_products", products=products).carbon_gain(2001, "4.G.1.b") == approx(50)


@pytest.mark.parametrize("edition", [2003, 2006])
def test_settlement_trees_grow_until_they_are_twenty(edition):
    inventory = under(
        edition,
        "settlements",
        crowns="country,year,crown_ha,mean_age,cover\nXAA,2000,100,20,trees\nXAA,2001,100,21,trees\nXAA,2000,10,5,shrubs\nXAA,2001,10,6,shrubs",
        counted="country,year,tree_count,mean_age,kind\nXAA,2000,1000,10,pine\nXAA,2001,1000,11,pine",
        factors=factors(shrub_growth=0.5),
    )
    assert [inventory.carbon_gain(year, "4.E.1") for year in (2000, 2001)] == approx(
        [100 * 2.9 + 5 + 1000 * 0.0087, 5 + 1000 * 0.0087]
    )
