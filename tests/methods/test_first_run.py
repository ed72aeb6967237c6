"""What a first run takes from FAO and from a satellite: fires, crops and urea."""

import tomllib

import pytest
from pytest import approx

from landledger.methods.errors import InputError
from tests.building import Inventory, command, read, succeed, years
from tests.methods.test_other_editions import fao
from tests.writing import write_project

COVERS = ("other land categories", "croplands", "forests", "savannas", "shrublands and grasslands")
HEADER = "Entity,Code,Year," + ",".join(f"Yearly burned area across {cover}" for cover in COVERS) + "\n"
LAND = "country,year,class,area_ha,zone\n" + "".join(
    f"{country},2010,{name},100000,{zone}\n"
    for country, zone in (
        *((country, "tropical_moist_deciduous_forest") for country in ("ZMB", "AGO", "MOZ", "MWI")),
        ("FIN", "boreal_coniferous_forest"),
    )
    for name in ("forest", "grassland", "cropland", "perennial_cropland")
)
ASSESSED = {"ZMB": (3, 30, 30), "AGO": (30, 30, 30), "MOZ": (0, 0, 4.5), "MWI": (9, 9, 9), "FIN": (9, 9, 9)}


@pytest.fixture(scope="module")
def fires():
    return Inventory(
        years(2010, 2012),
        land=LAND,
        fra="regions,iso3,name,year,5b_fire_forest\n"
        + "".join(
            f",{country},,{2010 + at},{area}\n" for country, areas in ASSESSED.items() for at, area in enumerate(areas)
        ),
        seen=HEADER + "Zambia,ZMB,2011,5,10,100,300,400\nZambia,ZMB,2012,5,10,200,,500\nMalawi,MWI,2011,0,0,70,0,0\n"
        "Africa,,2011,9,9,9,9,9\nWorld,OWID_WRL,2011,9,9,9,9,9",
        own="country,year,class,burned_ha\nMWI,2011,forest,50",
    )


def methane(inventory, country, year, under="4.A"):
    return inventory.tonnes(year, under, country=country, process="fire", gas="CH4")


def test_the_satellite_ranks_between_the_project_and_the_assessment(fires):
    # Tables 2.4 and 2.5: 42.2 t/ha and 6.8 g/kg in forest, 5.2 and 2.3 in savanna, 4 and 2.7 on fields.
    assert methane(fires, "ZMB", 2011) == approx(100 * 42.2 * 6.8e-3)
    assert methane(fires, "ZMB", 2011, "4.C") == approx((300 + 400) * 5.2 * 2.3e-3)
    assert methane(fires, "ZMB", 2011, "3.F") == approx(10 * 4 * 2.7e-3)
    assert methane(fires, "MWI", 2011) == approx(50 * 42.2 * 6.8e-3)


def test_a_blank_cover_is_filled_and_the_assessment_lends_its_trend(fires):
    assert methane(fires, "ZMB", 2012, "4.C") == approx((300 + 500) * 5.2 * 2.3e-3)
    assert methane(fires, "ZMB", 2010) == approx(100 * 3 / 30 * 42.2 * 6.8e-3)


def test_what_closed_forest_could_not_lose_every_year_burns_as_woodland(fires):
    # A fiftieth of 100,000 ha is closed forest, and the rest of the 30,000 ha takes the 4.6 t/ha of savanna woodland.
    assert methane(fires, "AGO", 2012) == approx((2000 * 42.2 + 28_000 * 4.6) * 6.8e-3)
    # One bad year among quiet ones is a forest fire, and no savanna is boreal.
    assert methane(fires, "MOZ", 2012) == approx(4500 * 42.2 * 6.8e-3)
    assert methane(fires, "FIN", 2012) == approx(9000 * 41 * 4.7e-3)
    assert [text[3:6] for text in fires.findings("large_fires") if "savanna woodland" in text] == ["AGO"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Zambia,ZMB,2011,0,0,-4,0,0", "line 2, column 'Yearly burned area across forests': '-4' is no area"),
        ("Zambia,ZMB,last,0,0,4,0,0", "line 2, column 'Year': 'last' is not a year"),
        ("Zambia,ZMB,2011,0,0,4,0,0\nZambia,ZMB,2011,0,0,5,0,0", "line 2 .* and .* line 3"),
    ],
)
def test_a_faulty_satellite_record_is_refused(row, message):
    with pytest.raises(InputError, match=message):
        read(seen=HEADER + row)


def crops(*items):
    return fao(*(row for item in items for row in ((item, 5312, 2010, "ha", 100), (item, 5510, 2010, "t", 300))))


def residue_n2o(dry, slope, intercept, in_shoots, roots, in_roots):
    """2006 equation 11.6 for 100 ha that give 300 t, with 1 % of the nitrogen emitted."""
    shoots = 300 * dry * slope + 100 * intercept
    return (shoots * in_shoots + (shoots + 300 * dry) * roots * in_roots) * 0.01 * 44 / 28


def test_crops_take_their_own_line_of_table_11_2_or_their_group_s():
    barley, tubers = residue_n2o(0.89, 0.98, 0.59, 0.007, 0.22, 0.014), residue_n2o(0.22, 0.1, 1.06, 0.019, 0.2, 0.014)
    barley_and_cassava = crops(44, 125)
    assert Inventory(years(2010, 2010), fao=barley_and_cassava).tonnes(2010, "3.D.1.d") == approx(barley + tubers)
    own = "country,year,crop,area_ha,production_t\nCMR,2010,tubers,200,600"
    beside = Inventory(years(2010, 2010), fao=barley_and_cassava, own=own)
    assert beside.tonnes(2010, "3.D.1.d") == approx(barley + 2 * tubers)


def test_urea_holds_no_more_than_the_nitrogen_used():
    nitrogen = [(3102, 5157, year, "t", tonnes) for year, tonnes in ((2010, 46), (2011, 46), (2012, 23))]
    inventory = Inventory(
        years(2010, 2012), fao=fao(*nitrogen, (4001, 5157, 2010, "t", 500), (4001, 5157, 2011, "t", 80))
    )
    assert [inventory.tonnes(year, "3.H") / (0.2 * 44 / 12) for year in (2010, 2011, 2012)] == approx([100, 80, 50])


def test_a_run_with_neither_land_nor_emissions_publishes_nothing(tmp_path):
    folder = write_project(tmp_path, "", seen=HEADER + "Zambia,ZMB,2011,5,10,100,300,400")
    ran = command(folder, "refresh")
    assert (ran.code, (folder / "warehouse.duckdb").exists()) == (2, False)
    assert "FAOSTAT's Land Use" in " ".join(ran.err.split())


def test_a_new_project_asks_for_drained_soils_and_fires(tmp_path):
    succeed(None, "init", tmp_path, "--country", "CMR")
    assert {"GV", "GI", "RL"} < set(tomllib.loads((tmp_path / "inventory.toml").read_text())["sources"]["data_sets"])
