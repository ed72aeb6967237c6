"""One quantity has one series, whichever table gives it and however it is broken down from year to year."""

import polars as pl
import pytest
from pytest import approx

from tests.building import NO_HISTORY, Inventory, years
from tests.methods.test_breakdowns import rows
from tests.methods.test_joined_series import HEADER, faostat

CLASSES = "class,land_use\ndense,forest\nopen,forest"
LAND = "country,year,class,area_ha,region,climate\n"
STOCKS = "country,year,class,region,above_ground_carbon (t C/ha)\n"
FOUR_FORESTS = LAND + rows("2000,dense,300,N;2000,open,100,N;2000,dense,100,S;2000,open,500,S", ",tropical_wet")


@pytest.mark.parametrize(
    ("surveys", "stocks"),
    [
        # Dense forest has 400 ha and open forest 600; the north has 400 ha and the south 600.
        ("2000,,,100;2005,dense,,150;2005,open,,50", [100_000, 90_000, 80_000]),
        ("2000,forest,,100;2005,dense,,150;2005,open,,50", [100_000, 90_000, 80_000]),
        ("2000,dense,,150;2000,open,,50;2005,,,100", [90_000, 100_000, 110_000]),
        ("2000,dense,,150;2000,open,,50;2005,,N,200;2005,,S,50", [90_000, 110_000, 130_000]),
        ("2000,dense,,150;2000,open,,50;2005,,,80;2010,dense,,160;2010,open,,60", [90_000, 80_000, 100_000]),
        ("2000,,N,100;2000,,S,50;2005,dense,N,140;2005,open,N,20;2005,,S,60", [70_000, 80_000, 90_000]),
        # The mean of all forest stands beside the classes in two surveys, and alone in the one between.
        (
            "2000,dense,,150;2000,open,,50;2000,,,90;2005,,,99;2010,dense,,160;2010,open,,60;2010,,,100",
            [90_000, 99_000, 100_000],
        ),
        # Open forest alone would run below zero by 2010, if it began at the mean of all forest.
        ("2000,,,100;2005,dense,,260;2005,open,,10", [100_000, 110_000, 120_000]),
    ],
)
def test_surveys_with_different_lists_give_the_change_of_the_whole_stock(surveys, stocks):
    inventory = Inventory(years(2001, 2010), classes=CLASSES, land=FOUR_FORESTS, stocks=STOCKS + rows(surveys))
    gains = [inventory.carbon_gain(year, pool="above_ground") for year in (2003, 2008)]
    assert gains == approx([(stocks[1] - stocks[0]) / 5, (stocks[2] - stocks[1]) / 5])
    assert inventory.findings("unused_stocks") == inventory.findings("lines_span_their_table") == []


def test_land_that_is_classed_anew_between_two_surveys():
    inventory = Inventory(
        years(2001, 2005) + NO_HISTORY,
        classes=CLASSES,
        land=LAND + rows("2000,forest,1000;2005,dense,400;2005,open,600", ",,tropical_wet"),
        stocks=STOCKS + rows("2000,forest,,100;2005,dense,,150;2005,open,,50"),
    )
    assert inventory.carbon_gain(pool="above_ground") == approx(400 * 150 + 600 * 50 - 1000 * 100)


def test_a_small_class_measured_later_takes_the_trend_of_all_forest_and_not_its_level():
    inventory = Inventory(
        years(2005, 2005),
        classes=CLASSES,
        land=FOUR_FORESTS,
        stocks=STOCKS + rows("2000,,,100;2010,,,110;2020,dense,N,60"),
    )
    # All forest would have 120 in 2020, so those 300 ha have half its stock and half its gain.
    assert inventory.carbon_gain(2005, pool="above_ground") == approx(700 * 1 + 300 * 0.5)


TWO_FORESTS = (
    "country,year,class,area_ha,climate\nCMR,2000,forest,9000,tropical_wet\nCMR,2000,planted_forest,1000,tropical_wet"
)
REMOVALS = "country,year,class,product,volume_m3,bark\n"
FAO_WOOD = HEADER + faostat(1865, 5516, "m3", 2000, [6000]) + faostat(1864, 5516, "m3", 2000, [4000])


def removed(inventory, year=2000):
    found = inventory["wood_removals"].filter(year=year).group_by(pl.col("class").fill_null("all"))
    return dict(found.agg(pl.col("value").sum()).rows())


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        ("planted_forest,roundwood,1000,under", {"planted_forest": 1000, "forest": 9000}),
        ("planted_forest,roundwood,1150,over", {"planted_forest": 1150, "forest": 9000}),
        ("planted_forest,industrial_roundwood,1000,under", {"planted_forest": 1000, "forest": 5000, "all": 4000}),
        ("planted_forest,roundwood,12000,under", {"planted_forest": 12_000, "forest": 0}),
        (",roundwood,1000,under", {"all": 1000}),
    ],
)
def test_removals_replace_faos_only_on_the_forest_that_they_name(own, expected):
    inventory = Inventory(years(2000, 2000), land=TWO_FORESTS, fao=FAO_WOOD, own=f"{REMOVALS}CMR,2000,{own}")
    assert removed(inventory) == approx(expected)
    assert inventory.findings("growth_without_harvest") == []


@pytest.mark.parametrize(("item", "volume"), [(1865, 6000), (1864, 4000)])
def test_a_part_that_faos_file_lacks_is_the_rest_of_its_total(item, volume):
    fao = HEADER + faostat(1861, 5516, "m3", 2000, [10_000]) + faostat(item, 5516, "m3", 2000, [volume])

    def harvest(**own):
        return removed(Inventory(years(2000, 2000), land=TWO_FORESTS, fao=fao, **own))

    planted = REMOVALS + "CMR,2000,planted_forest,roundwood,1000,under"
    assert harvest(own=planted) == approx({"planted_forest": 1000, "forest": 9000})
    assert harvest(own=REMOVALS + "CMR,2000,,industrial_roundwood,2000,under") == {"all": 2000 + 4000}
    assert harvest(products=PRODUCTS + LOGS) == {"all": 2000 + 4000}


def test_rice_of_one_region_in_the_place_of_faos_is_warned_of():
    def warned(hectares):
        own = f"country,year,region,water_regime,area_ha,days\nCMR,2000,North,irrigated,{hectares},120"
        fao = HEADER + faostat(27, 5312, "ha", 2000, [45_000])
        return Inventory(years(2000, 2000), rice=own, fao=fao).findings("national_against_fao")

    assert "the project's rice differs from FAO's: 1,000 against 45,000 ha" in warned(1000)[0]
    assert warned(44_000) == []


def test_forest_that_no_removals_cover_is_warned_of():
    own = REMOVALS + "CMR,2000,planted_forest,roundwood,1000,over"
    (found,) = Inventory(years(2000, 2000), land=TWO_FORESTS, own=own).findings("growth_without_harvest")
    assert "inputs/own.csv line 2: in CMR, 2000, these wood removals leave out 9,000 ha" in found


def test_removals_of_all_forest_that_go_on_by_class():
    own = (
        "CMR,2000,,roundwood,1000,over\nCMR,2002,forest,roundwood,1600,over\nCMR,2002,planted_forest,roundwood,400,over"
    )
    inventory = Inventory(years(2000, 2003), land=TWO_FORESTS, own=REMOVALS + own)
    assert [sum(removed(inventory, year).values()) for year in range(2000, 2004)] == approx([1000, 1500, 2000, 2000])


PRODUCTS = """country,year,product,flow,quantity,unit
CMR,2000,sawnwood,production,1000,m3
CMR,2000,industrial_roundwood,imports,6000,m3
"""
LOGS = "CMR,2000,industrial_roundwood,production,2000,m3"


def inflow(**tables):
    inventory = Inventory(years(2000, 2000), land=TWO_FORESTS, **tables)
    return inventory.carbon_gain(process="inflow"), inventory


@pytest.mark.parametrize(
    "removals",
    [
        ",industrial_roundwood,2000,under",
        ",industrial_roundwood,2300,over",
        "forest,industrial_roundwood,1500,under;planted_forest,industrial_roundwood,500,under",
        ",roundwood,5000,under;,fuelwood,3000,under",
    ],
)
def test_wood_products_are_made_of_the_harvest_in_the_removals(removals):
    """2006 eq. 12.3: 2,000 of the 8,000 m3 of logs are the country's own."""
    all_domestic, _ = inflow(products=PRODUCTS)
    own = REMOVALS + "\n".join(f"CMR,2000,{row}" for row in removals.split(";"))
    assert inflow(products=PRODUCTS, own=own)[0] == approx(all_domestic / 4)


def test_the_forest_loses_the_harvest_in_the_table_of_products():
    assert removed(inflow(products=PRODUCTS + LOGS)[1]) == {"all": 2000}
    assert removed(inflow(products=PRODUCTS + LOGS, fao=FAO_WOOD)[1]) == {"all": 2000 + 4000}


def test_two_harvests_that_differ_are_warned_of():
    _, inventory = inflow(products=PRODUCTS + LOGS, own=REMOVALS + "CMR,2000,,industrial_roundwood,6000,under")
    (found,) = inventory.findings("harvests_agree")
    assert "inputs/products.csv line 4 gives 2,000 m3" in found
    assert "inputs/own.csv line 2 give 6,000 m3" in found


def test_urea_is_zero_before_its_first_sale_where_the_products_are_itemised():
    sales = "country,year,product,quantity,unit\n" + rows(
        "2001,ammonium nitrate,100,t N;2002,ammonium nitrate,100,t N;2002,urea,100,t"
    )
    assert dict(
        Inventory(years(2001, 2002), sales=sales)["emissions"].filter(category="3.H").select("year", "tonnes").rows()
    ) == approx({2002: 100 * 0.2 * 44 / 12})


TABLES = {
    "crops": ("crop,area_ha,production_t", "maize,10,50", "sorghum,10,20"),
    "rice": ("water_regime,area_ha,days", "upland,10,100", "continuously_flooded,10,100"),
    "removals": ("product,volume_m3,bark", "fuelwood,10,over", "industrial_roundwood,10,over"),
    "products": ("product,flow,quantity,unit", "paper,production,10,t", "sawnwood,production,10,m3"),
    "fires": ("class,burned_ha", "dense,10", "open,10"),
    "stocks": ("class,above_ground_carbon (t C/ha)", "dense,100", "open,50"),
    "sales": ("product,quantity,unit", "ammonium nitrate,10,t", "limestone,10,t"),
}


@pytest.mark.parametrize(("years_given", "words"), [((2000, 2001), "after 2001"), ((2001, 2002), "before 2001")])
def test_a_line_that_starts_late_or_stops_early_is_warned_of_in_every_table(years_given, words):
    tables = {
        name: "\n".join(
            [
                f"country,year,{header}",
                *(f"XAA,{year},{whole}" for year in (2000, 2001, 2002)),
                *(f"XAA,{year},{broken}" for year in years_given),
            ]
        )
        for name, (header, whole, broken) in TABLES.items()
    }
    inventory = Inventory(years(2000, 2002), classes=CLASSES, land=FOUR_FORESTS, **tables)
    found = inventory.findings("lines_span_their_table") + inventory.findings("incomplete_sales")
    assert sorted(text.split(":")[0] for text in found if words in text) == sorted(
        f"inputs/{name}.csv" for name in TABLES
    )


def test_a_line_that_ends_with_a_zero_or_goes_on_by_region_is_no_break():
    crops = "country,year,crop,area_ha,production_t,region\n" + rows(
        "2000,maize,10,50,;2001,maize,5,25,N;2001,maize,5,25,S;2000,sorghum,0,0,"
    )
    assert Inventory(years(2000, 2001), crops=crops).findings("lines_span_their_table") == []


TREES = "country,year,plot,species,status,diameter_cm,height_m,wood_density,plot_area_ha\n"


def surveyed(trees, **tables):
    return Inventory(years(2000, 2005), land=TWO_FORESTS.replace("CMR", "XAA"), trees=TREES + trees, **tables)


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("A,oak,live;B,oak,live;C7,oak,live", "A,oak,live;B,oak,live", "are not in the survey of 2005: C7."),
        ("A,oak,live;B,oak,live", "A,oak,live;B,oak,live;C7,oak,live", "are not in the survey of 2000: C7."),
        ("A,oak,live;A,oak,dead", "A,oak,live", "has dead trees, and that of 2005 has none"),
        ("A,oak,live;A,pine,live", "A,oak,live", "has pine, and that of 2005 has none"),
        ("A,oak,live;B,oak,live", "C,oak,live;D,oak,live", None),  # Temporary plots
    ],
)
def test_what_one_survey_has_and_the_other_lacks_is_noticed(first, second, words):
    trees = "\n".join(
        f"XAA,{year},{tree},30,20,0.6,0.1"
        for year, listed in ((2000, first), (2005, second))
        for tree in listed.split(";")
    )
    found = surveyed(trees).findings("uneven_surveys")
    assert [words in text for text in found] == ([True] if words else [])


@pytest.mark.parametrize(
    ("gives", "equation", "words"),
    [
        ("biomass", "0.0001 * D^2.4", "weighs 0.35 kg"),  # Tonnes for kilograms
        ("biomass", "0.1 * D^2.4", None),
        ("height", "10 * D", "30 cm 300 m tall"),
    ],
)
def test_results_of_tree_equations_are_judged(gives, equation, words):
    inventory = surveyed(
        "XAA,2000,A,oak,live,30,,0.6,0.1",
        equations=f"gives,equation\n{gives},{equation}\n" + "height,20" * (gives != "height"),
    )
    assert [words in text for text in inventory.findings("implausible_trees")] == ([True] if words else [])
