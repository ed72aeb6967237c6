"""The worked examples of the 2006 Guidelines, volume 4."""

import pytest
from pytest import approx

from tests.building import GAIN_LOSS, NO_HISTORY, Inventory, years


def areas(stratum, dates):
    rows = [f"XAA,{year},{name},{area},{stratum}" for year, classes in dates.items() for name, area in classes.items()]
    return "\n".join(["country,year,class,area_ha,climate,soil", *rows])


def test_perennial_crops_of_section_5_2_1():
    inventory = Inventory(
        years(2000, 2000),
        land=areas("tropical_moist,sandy", {2000: {"perennial_cropland": 90_000}}),
        felled="country,year,class,harvested_ha,immature_ha\nXAA,2000,perennial_cropland,10000,90000",
    )
    assert inventory.carbon_gain(2000, process="growth") == approx(234_000)
    assert inventory.carbon_gain(2000) == approx(24_000)


def test_tillage_of_section_5_2_3_4():
    inventory = Inventory(
        years(1990, 2000) + NO_HISTORY,
        classes="""
            class,land_use,management,input
            low input,cropland,full_tillage,low
            reduced,cropland,reduced_tillage,medium
            no till,cropland,no_tillage,medium
        """,
        land=areas(
            "warm_temperate_moist,high_activity_clay",
            {
                1990: {"low input": 400_000, "cropland": 600_000},
                2000: {"low input": 200_000, "reduced": 700_000, "no till": 100_000},
            },
        ),
    )
    assert inventory.carbon_gain(2000, pool="mineral_soil") == approx(264_132)


def test_drained_cropland_of_section_5_2_3_4():
    inventory = Inventory(years(2000, 2000), land=areas("warm_temperate_moist,organic", {2000: {"cropland": 400_000}}))
    assert inventory.carbon_gain(2000) == approx(-4_000_000)
    assert inventory.tonnes(2000, "3.D.1.f") == approx(400_000 * 8 * 44 / 28 / 1000)


def test_forest_to_cropland_of_section_5_3_3_4():
    inventory = Inventory(
        years(2000, 2021) + NO_HISTORY,
        classes="class,land_use,input\nlow input,cropland,low",
        land=areas("tropical_moist,volcanic", {2000: {"forest": 1}, 2001: {"low input": 1}}),
    )
    for year in (2001, 2020):
        assert inventory.carbon_gain(year, "4.B.2.a", pool="mineral_soil") == approx(-1.9544)
    assert inventory["emissions"].filter(year=2021).is_empty()
    assert (inventory.area(2020, "4.B.2.a"), inventory.area(2021, "4.B.1")) == (1, 1)


BOX_2_2 = ["FCCCCCC", "FCCCGGG", "GCCCCGG", "GGFFFFF", "CCCCGGG", "CCGGGCC"]
USES = {"F": "forest", "C": "cropland", "G": "grassland"}
DATES = range(1990, 2021, 5)


def box_factors(forest, grassland, cropland):
    rows = [
        f"f_lu,{value},ratio,Box 2.2,{name}"
        for name, value in (("forest", forest), ("grassland", grassland), ("cropland", cropland))
    ]
    return "\n".join(["factor,value,unit,source,class", "soc_ref,77,t C/ha,Box 2.2,", *rows])


def box_points():
    """A change takes effect just after the date before, so each unit is also classed a year after that date."""
    rows = [
        f"XAA,{unit},{year},{USES[use]},1000000,tropical_moist"
        for unit, history in enumerate(BOX_2_2)
        for date, use in zip(DATES, history, strict=True)
        for year in (date - 4, date)
        if year >= 1990
    ]
    return "\n".join(["country,point,year,class,area_ha,climate", *rows])


def stocks(inventory, start):
    changes = inventory["emissions"].filter(pool="mineral_soil", gas="CO2")
    return [start - changes.filter(changes["year"] <= date)["tonnes"].sum() * 12 / 44 / 1e6 for date in DATES]


def test_box_2_2_formulation_a():
    dates = {
        year: {name: 1e6 * sum(history[at] == letter for history in BOX_2_2) for letter, name in USES.items()}
        for at, year in enumerate(DATES)
    }
    inventory = Inventory(
        years(1990, 2020) + NO_HISTORY, land=areas("tropical_moist,sandy", dates), factors=box_factors(1, 1.05, 0.92)
    )
    equilibria = [457.38, 435.05, 441.21, 441.21, 461.23, 461.23, 461.23]
    for at, printed in enumerate([-1.1, -0.8, -0.8, 0.2, 1.3, 1.0], 1):
        found = inventory.carbon_gain(DATES[at], pool="mineral_soil") / 1e6
        assert found == approx((equilibria[at] - equilibria[max(at - 4, 0)]) / 20)
        assert round(found, 1) == printed


def test_box_2_2_formulation_b():
    # The box rounds the equilibria to 77, 81 and 71 first.
    inventory = Inventory(years(1990, 2020) + NO_HISTORY, points=box_points(), factors=box_factors(1, 81 / 77, 71 / 77))
    assert stocks(inventory, 458) == approx([458, 452.5, 448.5, 444.5, 447, 451, 456])


@pytest.mark.parametrize(
    ("land", "root_shoot", "bcef", "wood", "disturbed", "biomass", "printed", "as_written"),
    [
        ({2000: {"forest": 100_000}}, 0.29, 1.11, 1000, 2000, 4, 240_003.22, 240_055.39),
        ({1999: {"grassland": 1000}, 2000: {"forest": 1000}}, 0.4, 2.0, 100, 50, 1, 2_415.33, 2_424.73),
    ],
)
def test_forest_biomass_of_chapter_4(land, root_shoot, bcef, wood, disturbed, biomass, printed, as_written):
    factors = f"""
        factor,value,unit,source
        forest_growth,4,t dm/ha/yr,example
        root_shoot,{root_shoot},ratio,example
        bcef_r,{bcef},t dm/m3,example
        disturbed_biomass,{biomass},t dm/ha,example
        disturbance_fraction,0.3,ratio,example
    """
    for bark, expected in (("    bark_fraction,0.1,ratio,example", printed), ("", as_written)):
        inventory = Inventory(
            years(2000, 2000) + GAIN_LOSS + NO_HISTORY,
            land=areas("cool_temperate_moist,sandy", land),
            wood=f"country,year,product,volume_m3,bark\nXAA,2000,industrial_roundwood,{wood},over\nXAA,2000,fuelwood,{wood / 2},over",
            disturbed=f"country,year,class,disturbed_ha\nXAA,2000,forest,{disturbed}",
            factors=factors + bark,
        )
        living = sum(inventory.carbon_gain(2000, "4.A", pool=pool) for pool in ("above_ground", "below_ground"))
        assert living == approx(expected, abs=0.01)


def test_cropland_planted_to_forest_of_section_4_3_3_4():
    inventory = Inventory(
        years(2000, 2001) + NO_HISTORY,
        classes="class,land_use,input\nlow input,cropland,low",
        land=areas("tropical_moist,low_activity_clay", {2000: {"low input": 100_000}, 2001: {"forest": 100_000}}),
    )
    assert inventory.carbon_gain(2001, "4.A.2.a", pool="mineral_soil") == approx(131_224)


GRASSLAND_CLASSES = """
    class,land_use,management,input
    moderate,grassland,moderately_degraded,
    severe,grassland,severely_degraded,
    improved,grassland,improved,
    fertilised,grassland,improved,high
"""
GRASSLAND = areas(
    "tropical_moist,low_activity_clay",
    {
        1990: {"grassland": 500_000, "moderate": 400_000, "severe": 100_000},
        2010: {
            "grassland": 300_000,
            "moderate": 300_000,
            "severe": 200_000,
            "improved": 100_000,
            "fertilised": 100_000,
        },
    },
)


def test_grassland_management_of_chapter_6():
    inventory = Inventory(years(1990, 2010) + NO_HISTORY, classes=GRASSLAND_CLASSES, land=GRASSLAND)
    assert inventory.carbon_gain(2010, pool="mineral_soil") == approx(46_694.5)


def test_land_matrix_of_table_3_6():
    inventory = Inventory(
        years(2000, 2001) + NO_HISTORY,
        matrix="""
            Mha
            country,year,climate,to,forest,grassland,cropland,wetlands,settlements,other land
            XAA,2001,tropical_moist,forest,15,3,1,0,0,0
            XAA,2001,tropical_moist,grassland,2,80,0,0,0,0
            XAA,2001,tropical_moist,cropland,0,0,29,0,0,0
            XAA,2001,tropical_moist,wetlands,0,0,0,0,0,0
            XAA,2001,tropical_moist,settlements,1,1,1,0,5,0
            XAA,2001,tropical_moist,other land,0,0,0,0,0,2
        """,
    )
    uses = ["forest", "grassland", "cropland", "wetlands", "settlements", "other_land"]
    assert [inventory.area(2000, land_use=use) / 1e6 for use in uses] == [18, 84, 31, 0, 5, 2]
    assert [inventory.area(2001, land_use=use) / 1e6 for use in uses] == [19, 82, 29, 0, 8, 2]
    assert (inventory.area(2001, "4.A.1"), inventory.area(2001, "4.A.2.b"), inventory.area(2001, "4.E.2")) == (
        15e6,
        3e6,
        3e6,
    )
    assert set(inventory["land_matrix"].filter(year=2001)["basis"]) == {"reported"}


ONE_TONNE_OF_N = "country,year,product,quantity,unit\nXAA,2000,nitrogen,1000,kg N"


@pytest.mark.parametrize(("gwp", "potential"), [("SAR", 310), ("AR4", 298), ("AR5", 265), ("AR6", 273)])
def test_a_tonne_of_synthetic_nitrogen(gwp, potential):
    inventory = Inventory(years(2000, 2000) + f'gwp = "{gwp}"', sales=ONE_TONNE_OF_N)
    # (0.01 + 0.1 x 0.01 + 0.3 x 0.0075) x 44/28
    assert inventory.tonnes(2000, gas="N2O") * 1000 == approx(20.82, abs=0.005)
    assert inventory.tonnes(2000, "3.D.1.a") * 1000 == approx(15.71429)
    assert inventory["emissions"]["co2e_tonnes"].sum() == approx(0.01325 * 44 / 28 * potential)


def test_fire_by_equation_2_27():
    inventory = Inventory(
        years(2000, 2000),
        land=areas("tropical_dry,sandy", {2000: {"grassland": 5000}}),
        fires="country,year,class,burned_ha\nXAA,2000,grassland,1000",
    )
    # 5.2 t/ha of table 2.4, and the savanna row of table 2.5
    for gas, grams_per_kg in {"CH4": 2.3, "N2O": 0.21, "CO": 65, "NOx": 3.9}.items():
        assert inventory.tonnes(2000, gas=gas) == approx(1000 * 5.2 * grams_per_kg / 1000)
    assert inventory["emissions"].filter(gas="CO")["co2e_tonnes"].to_list() == [None]
