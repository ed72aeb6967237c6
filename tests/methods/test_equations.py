"""Equations that no worked example covers, and the totals of each land category.

A project holds one country for each case, so that few runs are needed.
"""

import math
from functools import cache

import pytest
from pytest import approx

from tests.building import NO_HISTORY, succeed, years
from tests.methods.test_edition_2003 import TEMPERATE, TROPICAL, WOOD, factors, under
from tests.reports.reading_back import sheets_of
from tests.writing import write_project

DRAINED = "warm_temperate_moist,organic"
N2O = 44 / 28
CLASSES = """
    class,land_use,system,management,input,kind
    no till,cropland,,no_tillage,medium,
    improved,grassland,,improved,,
    scrub,grassland,,,,woodland
    rich peat,wetlands,peat_extraction,,,nutrient_rich
    poor peat,wetlands,peat_extraction,,,nutrient_poor
    lake,wetlands,flooded,,,
    palms,cropland,perennial,,,oil_palm
    swidden,cropland,,,,short_fallow
    prairie town,settlements,,,,grassland_biome
"""


def table(header, *rows):
    return "\n".join([header, *rows])


def land(*parcels):
    """Each parcel is a country, a stratum, hectares, and its class in 2000 and in 2001."""
    rows = [
        f"{country},{year},{name},{area},{stratum}"
        for country, stratum, area, *names in parcels
        for year, name in zip((2000, 2001), names, strict=True)
    ]
    return table("country,year,class,area_ha,climate,soil", *rows)


def in_countries(**rows):
    """A factors table with a `country` column, from one table for each country."""
    lines = [f"{line},{country}" for country, text in rows.items() for line in text.splitlines()[1:]]
    return table("factor,value,unit,source,class,country", *lines)


@cache
def forests():
    """XAA remains forest, XAB is new forest by gains and losses, and XAC new forest with measured stocks."""
    rates = factors(
        **WOOD, forest_agb=100, forest_growth=4, forest_growth_young=8, litter=20, dead_wood_in=1, dead_wood_out=0.6
    )
    return under(
        2003,
        "drained_forest",
        last=2002,
        land=land(("XAA", DRAINED, 100, "forest", "forest"), ("XAC", TEMPERATE, 10, "other_land", "forest"))
        + f"\nXAB,2000,cropland,10,{DRAINED}",
        changes=f"country,year,from_class,to_class,area_ha,climate,soil\nXAB,2001,cropland,forest,10,{DRAINED}",
        wood=table(
            "country,year,product,volume_m3,bark",
            *(
                f"{country},2001,{row},over"
                for country in ("XAA", "XAB")
                for row in ("industrial_roundwood,20", "fuelwood,10")
            ),
        ),
        storms="country,year,class,disturbed_ha\nXAA,2001,forest,1\nXAB,2001,forest,1",
        stocks=table(
            "country,year,above_ground_carbon (t C/ha),dead_wood_biomass (t/ha),litter_carbon (t C/ha)",
            "XAC,2001,5,2,1",
            "XAC,2005,25,6,3",
        ),
        sales=table(
            "country,year,product,quantity,unit,n_percent,land_use",
            "XAA,2001,nitrogen,10,t N,,forest",
            "XAA,2001,compost,100,t,2,forest",
        ),
        factors=in_countries(XAA=rates, XAB=rates + "\ndisturbed_biomass,8,t dm/ha,test,"),
    )


FELLED = (20 + 10) * 0.6 * 1.5 * 0.5


def test_total_of_forest_remaining_forest():
    biomass = 100 * 4 * 1.25 * 0.5 - (FELLED + 1 * 100 * 0.5)
    dead_wood, soil = 100 * (1 - 0.6) * 0.5, -100 * 0.68
    assert forests().carbon_gain(2001, "4.A.1", country="XAA") == approx(biomass + dead_wood + soil)


def test_forest_n2o_is_that_of_fertiliser_and_of_drainage():
    applied, drained = (10 * 0.9 + 2 * 0.8) * 0.0125, 100 * 0.6 / 1000
    assert forests().tonnes(2001, country="XAA", equation="2003 3.2.18") == approx(applied * N2O)
    assert forests().tonnes(2001, "4.A", country="XAA", pathway="direct") == approx((applied + drained) * N2O)


def test_total_of_new_forest():
    biomass, crops = 10 * 8 * 1.25 * 0.5 - (FELLED + 1 * 8 * 0.5), -10 * 5
    dead, soil = 10 * (1 - 0.6) * 0.5 + 10 * 20 / 20, -10 * 0.68
    assert forests().carbon_gain(2001, country="XAB", equation="2003 3.2.33") == approx(soil)
    assert [forests().carbon_gain(year, "4.A.2", country="XAB") for year in (2001, 2002)] == approx(
        [biomass + crops + dead + soil, biomass + dead + soil]
    )


def test_dead_matter_of_new_forest_by_stocks():
    gains = [forests().carbon_gain(2002, "4.A.2", country="XAC", pool=pool) for pool in ("dead_wood", "litter")]
    assert gains == approx([10 * (6 - 2) / 4 * 0.5, 10 * (3 - 1) / 4])


@cache
def open_lands():
    """XAA keeps its uses, XAB changes them, XAC has measured grassland and XAD is followed by points."""
    return under(
        2003,
        classes=CLASSES,
        land=land(
            ("XAA", TEMPERATE, 100, "cropland", "no till"),
            ("XAA", DRAINED, 10, "perennial_cropland", "perennial_cropland"),
            ("XAA", TROPICAL, 100, "grassland", "improved"),
            ("XAA", "tropical_moist,organic", 10, "scrub", "scrub"),
            ("XAB", TROPICAL, 100, "grassland", "cropland"),
            ("XAB", "tropical_moist,organic", 10, "grassland", "cropland"),
            ("XAB", TEMPERATE, 100, "cropland", "grassland"),
            ("XAB", DRAINED, 10, "cropland", "grassland"),
            ("XAB", "tropical_moist,sandy", 10, "grassland", "other_land"),
            ("XAC", TROPICAL, 100, "scrub", "scrub"),
            ("XAC", TEMPERATE, 10, "grassland", "grassland"),
        ),
        points=table(
            "country,point,year,class,area_ha,climate,soil",
            *(f"XAD,a,{row},100,{TEMPERATE}" for row in ("2000,cropland", "2001,no till")),
            *(f"XAD,b,{row},100,{TEMPERATE}" for row in ("2000,grassland", "2001,improved")),
        ),
        felled="country,year,class,harvested_ha,immature_ha\nXAA,2001,perennial_cropland,1,10",
        stocks=table(
            "country,year,class,variable,value,unit",
            *(
                f"XAC,{row},t dm/ha"
                for row in ("2000,scrub,above_ground_biomass,10", "2004,scrub,above_ground_biomass,12")
            ),
            *(f"XAC,{year},grassland,below_ground_biomass,{mass},t dm/ha" for year, mass in ((2000, 8), (2004, 12))),
        ),
        sales="country,year,product,quantity,unit,land_use\nXAA,2001,limestone,100,t,cropland\nXAA,2001,dolomite,50,t,grassland",
        factors=in_countries(XAA=factors("scrub", woody_growth=0.5, woody_loss=0.2)),
    )


NO_TILL = 100 * 88 * 0.71 * (1.16 - 1) / 20


def test_totals_of_cropland_and_grassland_that_remain():
    gains = [open_lands().carbon_gain(2001, code, country="XAA") for code in ("4.B.1", "4.C.1", "3.G")]
    cropland = 10 * 2.1 - 1 * 63 + NO_TILL - 10 * 10
    grassland = 10 * (0.5 - 0.2) * (1 + 0.5) + 100 * 70 * (1.17 - 1) / 20 - 10 * 5
    assert gains == approx([cropland, grassland, -100 * 0.12 - 50 * 0.122])


def test_totals_of_new_cropland_grassland_and_other_land():
    gains = [open_lands().carbon_gain(2001, code, country="XAB") for code in ("4.B.2", "4.C.2", "4.F.2")]
    cropland = 110 * (5 - 16.1 * 0.5) + 100 * 70 * (0.58 - 1) / 20 - 10 * 20
    grassland = 110 * (13.5 * 0.5 - 5) + 100 * 88 * (1 - 0.71) / 20 - 10 * 2.5
    assert gains == approx([cropland, grassland, -10 * 16.1 * 0.5 - 10 * 39 / 20])


def test_measured_grassland_has_roots():
    """Woodland takes the ratio 0.5 of table 3.4.3; the roots of the grass were measured."""
    gains = [open_lands().carbon_gain(2001, country="XAC", **{"class": name}) for name in ("scrub", "grassland")]
    assert gains == approx([100 * (12 - 10) / 4 * (1 + 0.5) * 0.5, 10 * (12 - 8) / 4 * 0.5])


def test_mineral_soil_parcel_by_parcel():
    gains = [open_lands().carbon_gain(2001, code, country="XAD") for code in ("4.B.1", "4.C.1")]
    assert gains == approx([NO_TILL, 100 * 88 * (1.14 - 1) / 20])


@cache
def wetlands():
    """XAA has new peat works and a new lake, XAB old ones, and XAC a marsh that is dammed under ice."""
    boreal, wet = "boreal_moist,organic", "tropical_wet,sandy"
    return under(
        2003,
        "wetlands",
        last=2011,
        classes=CLASSES,
        land=land(
            ("XAA", boreal, 10, "grassland", "poor peat"),
            ("XAA", DRAINED, 20, "cropland", "rich peat"),
            ("XAA", wet, 100, "grassland", "lake"),
            ("XAB", boreal, 10, "rich peat", "rich peat"),
            ("XAB", DRAINED, 20, "poor peat", "poor peat"),
            ("XAB", wet, 100, "wetlands", "lake"),
            ("XAC", "boreal_moist,sandy", 1000, "wetlands", "lake"),
        ),
        dams="country,year,outflow_m3,kind\nXAC,2001,4000000,turbines\nXAC,2001,1000000,spillway",
        factors=table(
            "factor,value,unit,source,country,kind",
            "ice_free_days,200,days,test,XAC,",
            "degassing_co2,0.002,kg CO2/m3,test,XAC,turbines",
            "degassing_co2,0.001,kg CO2/m3,test,XAC,spillway",
        ),
    )


def test_total_of_new_wetlands():
    peat = -10 * (8.5 * 0.5 + 0.2) - 20 * (5 + 1.1)
    found = wetlands().carbon_gain(2001, "4.D.2", country="XAA")
    water = wetlands().carbon_gain(2001, "4.D.2", country="XAA", process="flooding")
    assert found - water == approx(peat - 100 * 16.1 * 0.5)


def test_totals_of_wetlands_that_remain():
    gases = {gas: wetlands().tonnes(2001, "4.D.1", country="XAB", gas=gas) for gas in ("CO2", "N2O", "CH4")}
    lake = 100 * 365 / 1000
    assert gases == approx(
        {
            "CO2": (10 * 1.1 + 20 * 0.2) * 44 / 12 + lake * 60.4,
            "N2O": (10 * 1.8 + 20 * 0.1) * N2O / 1000 + lake * 0.05,
            "CH4": lake * (0.64 + 2.83),
        }
    )


def test_reservoir_co2_under_ice_and_from_turbines_and_spillway():
    emitted = [wetlands().tonnes(year, country="XAC", gas="CO2") for year in (2010, 2011)]
    assert emitted == approx([200 * 15.5 + 165 * 0.45 + 8 + 1, 8 + 1])


@pytest.mark.parametrize(
    ("approach", "inflow", "traded"), [("production", 75, 0), ("stock_change", 140, 0), ("atmospheric_flow", 140, 140)]
)
def test_wood_products_of_2003_from_1900(approach, inflow, traded):
    """Of 100 t C of sawnwood three quarters are of home-grown logs; net imports are 40 t C of it and 100 t C of logs."""
    flows = {"sawnwood": (100, 50, 10), "industrial_roundwood": (300, 100, 0)}
    rows = [
        f"XAA,1961,{product},{flow},{amount},t C"
        for product, amounts in flows.items()
        for flow, amount in zip(("production", "imports", "exports"), amounts, strict=True)
    ]
    in_use = rotting = 0.0
    for year in range(1900, 2001):
        entering = inflow * math.exp(0.02 * min(year - 1961, 0))
        change = (in_use + entering) / (1 + math.log(2) / 35) - in_use
        dumped = (entering - change) * 0.5
        rotted = (rotting + dumped * 0.6) / (1 + math.log(2) / 20) - rotting
        in_use, rotting = in_use + change, rotting + rotted
    found = wood_products(table("country,year,product,flow,quantity,unit", *rows)).filter(approach=approach, year=2000)
    assert -found["tonnes"].sum() * 12 / 44 == approx(change + dumped * 0.4 + rotted - traded)


@cache
def wood_products(products):
    given = factors(wood_use_growth=0.02, landfill_fraction=0.5, landfill_permanent_fraction=0.4, landfill_half_life=20)
    return under(2003, "wood_products", products=products, factors=given)["wood_product_approaches"]


@cache
def of_2006():
    return under(
        2006,
        classes=CLASSES,
        land=land(
            ("XAA", TROPICAL, 100, "palms", "palms"),
            ("XAB", TROPICAL, 10, "forest", "swidden"),
            ("XAC", TEMPERATE, 1000, "prairie town", "prairie town"),
            ("XAC", TROPICAL, 1000, "settlements", "settlements"),
            ("XAD", TROPICAL, 10, "forest", "other_land"),
            ("XAD", TEMPERATE, 10, "cropland", "other_land"),
        ),
        felled="country,year,class,harvested_ha\nXAA,2001,palms,4",
        factors=in_countries(
            XAB=factors(forest_agb=200, burned_on_site_fraction=0.4, burned_off_site_fraction=0.1, decay_fraction=0.5),
            XAD=factors(forest_agb=200, root_shoot=0.25),
        ),
    )


def test_felled_oil_palms_and_shifting_cultivation():
    assert of_2006().carbon_gain(2001, country="XAA") == approx(4 * 2.6 - 4 * 136 * 0.5)  # Only the replanted grow.
    assert of_2006().carbon_gain(2001, country="XAB", pool="mineral_soil") == approx(10 * 70 * (0.64 - 1) / 20)


def test_disturbance_matrix_of_2006():
    cleared = 10 * 200 * 0.47
    gains = [of_2006().carbon_gain(2001, country="XAB", process=name) for name in ("transfer", "burning", "decay")]
    assert gains == approx([cleared, -cleared * (0.4 + 0.1) * 0.9, -cleared * 0.5 / 10])
    assert of_2006().tonnes(2001, country="XAB", gas="CH4") == approx(10 * 200 * 0.4 * 0.9 * 6.8 / 1000)


def test_crown_cover_from_the_area_of_a_settlement():
    assert of_2006().carbon_gain(2001, "4.E.1", country="XAC") == approx(1000 * 0.189 * 2.9)


def test_a_table_of_urban_trees_takes_the_place_of_the_share_of_crown_cover():
    inventory = under(
        2006,
        classes=CLASSES,
        land=land(("XAA", DRAINED, 1000, "prairie town", "prairie town")),
        crowns="country,year,crown_ha\nXAA,2001,100",
    )
    assert inventory.carbon_gain(2001, "4.E.1", pool="above_ground") == approx(100 * 2.9)


def test_a_gas_without_a_default_gets_a_key():
    parcels = [("XAA", DRAINED, 10, "settlements", "settlements"), ("XAB", "tropical_wet,sandy", 10, "lake", "lake")]
    keys = under(2006, "wetlands", classes=CLASSES, land=land(*parcels))["notation_keys"]
    missing = keys.filter(keys["reason"].str.contains("no default for this gas"), year=2001, key="NE")
    assert missing.select("country", "category", "gas").rows() == [
        ("XAA", "4.E", "N2O"),
        ("XAB", "4.D", "N2O"),
    ]


def test_other_land_of_2006_loses_every_pool():
    pools = ("above_ground", "below_ground", "litter", "mineral_soil")
    gains = [of_2006().carbon_gain(2001, "4.F.2", country="XAD", pool=pool) for pool in pools]
    assert gains == approx([-10 * (200 * 0.47 + 4.7), -10 * 50 * 0.47, -10 * 2.1, -10 * (70 + 88 * 0.69) / 20])


def test_table_5_of_1996(tmp_path):
    project = write_project(
        tmp_path / "project",
        years(2001, 2001) + NO_HISTORY + '[method]\nedition = "1996"\nappendices = ["wetlands"]',
        classes=CLASSES,
        land=land(
            ("XAA", DRAINED, 100, "cropland", "cropland"),
            ("XAA", "boreal_moist,organic", 50, "rich peat", "rich peat"),
        ),
        sales="country,year,product,quantity,unit\nXAA,2001,limestone,100,t",
    )
    succeed(project, "refresh")
    succeed(project, "export", "ipcc1996", "--out", tmp_path / "out")
    rows = sheets_of(next((tmp_path / "out").iterdir()))["Table5"]
    emitted = {str(row[1])[:2]: row[2] for row in rows}
    assert [emitted[sheet] * 1000 * 12 / 44 for sheet in ("5D", "5E")] == approx([100 * 10 + 100 * 0.12, 50 * 1.1])
