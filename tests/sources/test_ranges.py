"""The impossible is refused, and the implausible is a warning that names the line and the likely slip."""

import re

import polars as pl
import pytest
from pytest import approx

from landledger import InputError
from landledger.methods.surveys.ranges import FOREST_RANGES
from landledger.methods.vocabulary import FOREST_VARIABLES
from landledger.sources.own.tables import TABLES
from tests.building import read
from tests.sources.test_totals import states, warnings

XAA = '[inventory]\ncountries = ["XAA"]\n'
TREES = "year,plot,diameter_cm,height_m\n2000,A,20,15\n2000,A,30,22\n"
STOCKS = "year,variable,value,unit\n"
SOIL = "plot,carbon_g_kg,bulk_density,thickness_cm\n"
STRATA = "year,soil,class,area_ha\n"


def series(header, *figures):
    return f"year,{header}\n" + "".join(f"{year},{figure}\n" for year, figure in enumerate(figures, 2000))


def test_every_quantity_has_a_range():
    by_row = {("forest inventory", "value"), *(("factors", name) for name in ("value", "low", "high"))}
    unbounded = {(table.name, name) for table in TABLES for name in table.numbers if not table.columns[name].plausible}
    assert unbounded == by_row
    assert FOREST_RANGES.keys() == FOREST_VARIABLES.keys()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TREES + "2000,A,999,20", "line 4.*'999' is over 600 cm.*code for a missing figure"),
        (TREES + "2000,A,25,99", "line 4.*'99' is far above the rest.*missing"),
        (TREES + "2000,A,0.25,18", "line 4.*under 0.3 cm.*10 or more times too small"),
        (TREES + "2000,A,450,15", "line 4.*does not fit a tree of 15 m"),
        (STOCKS + "2000,above_ground_biomass,1720,t dm/ha", "line 2.*over 1,500 t dm/ha.*10 or more times"),
        (STOCKS + "2000,growing_stock,0.17,m3/ha", "line 2.*too small"),
        (STOCKS + "2000,growing_stock,17.2,m3/ha\n2010,growing_stock,176,m3/ha", "line 3.*about 10 times as much"),
        ("year,crop,area_ha,production_t\n2000,wheat,100,300000", "line 2.*yield of 3,000 t/ha.*1,000 or more"),
        ("year,crop,area_ha,production_t\n2000,maize,100000,200", "line 2.*yield of 0.002 t/ha"),
        ("year,crop,area_ha,production_t,removed_percent\n2000,maize,100,200,0.2", "line 2.*under 1 %"),
        ("year,water_regime,area_ha,days\n2000,irrigated,100,12", "line 2.*under 50 days"),
        ("year,class,area_ha\n2000,forest,5000000000", "line 2.*not plausible"),
        (SOIL + "S1,1.4,1.25,30", "line 2.*holds 5.25 t C/ha"),
        ("factor,value,unit,source\nwoody_stock,4700,t C/ha,study", "line 2.*over 1,500 t C/ha"),
        (series("urea (t)", 100, 110, 1200, 130), "line 4.*'1200' gives 2002 about 10 times as much"),
        (series("urea (t)", 100, 110, 120, 1.3), "line 5.*about 100 times less"),
        (series("urea (t)", 100, 110, 120_000, 130_000, 140_000), "line 4.*about 1,000 times as much"),
        (series("urea (t)", 100, 9999, 120), "line 3.*code for a missing figure"),
        (series("fuelwood (m3)", 50_000, 999, 52_000), "line 3.*code for a missing figure"),
        (series("class,burned_ha", "forest,10", "forest,12000", "forest,11"), "line 3.*1,000 times"),
        (
            STRATA + "2000,organic,forest,1\n2000,,cropland,5\n2000,sandy,forest,2\n2000,,grassland,7",
            "line 3.*first row",
        ),
    ],
)
def test_the_implausible_is_a_warning(content, message):
    found = warnings(read(XAA, table=content))
    assert re.search(r"table\.csv " + message, found), found


@pytest.mark.parametrize(
    "content",
    [
        TREES + "2000,A,99,45\n2000,A,80,40",
        series("urea (t)", 900, 999, 1100, 300, 1000),
        series("class,burned_ha", "forest,10", "forest,1000", "forest,11"),
        "year,crop,area_ha,production_t\n2000,sugar cane,100,9000",
        STRATA + "2000,organic,forest,1\n2000,,forest,5\n2000,,cropland,2",
        STRATA + "2000,,forest,1\n2000,organic,cropland,5\n2000,,grassland,2",
    ],
)
def test_ordinary_figures_raise_no_alarm(content):
    assert not warnings(read(XAA, table=content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (STOCKS + "2000,above_ground_biomass,21500,t dm/ha", "line 2.*no forest has over 10,000 t dm/ha"),
        (TREES + "2000,A,-999,20", "line 4.*code for a missing figure"),
        (series("urea (t)", 100, -9999), "line 3.*negative. It may be a code"),
        (TREES + "2000,A,25%,20", "line 4.*is a percentage, but diameter_cm is not"),
        ("year,water_regime,area_ha,days\n2000,irrigated,100,120%", "line 2.*is a percentage"),
        ("factor,value,unit,source\nsoc_ref,52%,t C/ha,study", "line 2.*is a percentage"),
        ("factor,value,unit,source\nforest_agb,172000,t dm/ha,study", "line 2.*not possible"),
        ("year,class,area_ha\n2000,forest,1\n,cropland,2", r'line 3.*fill_down = \["year"\]'),
    ],
)
def test_the_impossible_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(XAA, table=content)


@pytest.mark.parametrize("content", [SOIL + "S1,2.1%,1.2,30", SOIL.replace("_g_kg", " (%)") + "S1,2.1,1.2,30"])
def test_soil_carbon_in_percent(content):
    assert read(soil=content).tables["source_factors"]["value"].item() == approx(21 * 1.2 * 30 / 10)


def test_labels_are_filled_down_where_a_mapping_says_so():
    land = STRATA + "2000,organic,forest,1\n,,cropland,5\n,,Total,6\n,sandy,forest,2\n,,grassland,7\nTotal,,,15"
    inputs = read(XAA + '[[reading.files]]\nfill_down = ["year", "soil"]', land=land)
    by_soil = inputs.tables["source_land_areas"].filter(year=2000).group_by("soil").agg(pl.col("area_ha").sum())
    assert (dict(by_soil.select("soil", "area_ha").rows()), warnings(inputs)) == ({"organic": 6, "sandy": 9}, "")


LISTED = "country,year,plot,tree,diameter_cm\n"
UNNUMBERED = "country,year,plot,diameter_cm\n" + "".join(f"XAA,2000,P,{size}\n" for size in (10, 20, 30))


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (LISTED + "XAA,2000,P1,7,35", LISTED + "XAA,2000,p1,7,36.5", "tree '7' .*differently: diameter_cm 35 and 36.5"),
        (UNNUMBERED, UNNUMBERED.replace(",30", ",31"), "both files list the trees of plot 'P'"),
        (*(f"country,year,plot,plot_area_ha\nXAA,2000,P,{area}" for area in (0.1, 0.2)), "plot_area_ha 0.1 and 0.2"),
        (*(f"country,year,point,class,area_ha\nXAA,2000,P,{name},9" for name in ("forest", "cropland")), "twice"),
        (*(f"country;year;class;area (kha)\nXAA;2000;forest;{area}" for area in ("1,50", "1,6")), r"1,50\) and"),
        (*(f"country,year,urea ({unit})\nXAA,2000,7" for unit in ("t", "kt")), r"\(7 t\) and .*\(7 kt\)"),
    ],
)
def test_two_files_that_differ_are_both_named(first, second, message):
    with pytest.raises(InputError, match=message) as raised:
        read(a=first, b=second)
    (problem,) = raised.value.problems
    assert "a.csv line" in problem
    assert "b.csv line" in problem


def test_two_lists_of_other_trees_join_and_a_copy_counts_once():
    others = UNNUMBERED.replace("0\n", "1\n")
    assert read(a=UNNUMBERED, b=others, c=UNNUMBERED).tables["source_trees"].height == 6


def test_an_unknown_table_of_numbers_is_not_called_a_matrix():
    with pytest.raises(InputError, match="columns") as raised:
        read(XAA, table="plot_id,no,size,top,code,harm\nB1,2,50,7,3,5\nB1,3,61,5,7,2\nB1,5,48,3,2,2\nB1,7,52,2,3,3")
    assert "matrix" not in str(raised.value)


def test_another_country_cannot_block_the_project():
    rows = "Kenya,2000,urea,5,t\nPeru,20,what,many,sacks\nAtlantis,2000,urea,7,t\nWorld,2000,urea,900,t\n"
    settings, header = '[inventory]\ncountries = ["KEN"]', "country,year,product,quantity,unit\n"
    inputs = read(settings, sales=header + rows)
    assert states(inputs) == {"out_of_scope": 1, "left_out": 1}
    assert "line 4, column 'country': 'Atlantis' is not a country" in warnings(inputs)
    with pytest.raises(InputError, match="'Kenyaa' is not a country"):
        read(settings, sales=header + rows + "Kenyaa,2001,urea,6,t")


def test_a_name_and_a_code_that_disagree():
    with pytest.raises(InputError, match=r"line 3, column 'iso3': 'NGA' is another country than 'Niger'"):
        read(sales="country,iso3,year,urea (t)\nMali,MLI,2000,5\nNiger,NGA,2000,5")


def test_a_word_of_a_mapping_that_matches_nothing():
    mapping = (
        '[[reading.files]]\nleave_out = { region = ["Norht"] }\nvalues.class = { wood = "forest", bog = "wetlands" }'
    )
    header = "year,region,class,area_ha\n"
    found = warnings(read(XAA + mapping, a=header + "2000,North,wood,1", b=header + "2000,North,bog,1"))
    assert "`leave_out.region` of its entry in inventory.toml names 'Norht'" in found
    assert "values" not in found
