"""A row for all forest beside rows for some of it. Dense forest has 400 ha and open 600, as have north and south."""

import polars as pl
import pytest
from pytest import approx

from tests.building import GAIN_LOSS, NO_HISTORY, Inventory, years
from tests.methods.test_breakdowns import rows
from tests.methods.test_one_series import CLASSES, FOUR_FORESTS, LAND, STOCKS

LONG = "country,year,class,variable,value,unit\n"
SETTINGS = years(2000, 2010) + NO_HISTORY


def surveyed(stocks, header=STOCKS, settings=SETTINGS, land=FOUR_FORESTS, **tables):
    return Inventory(settings, classes=CLASSES, land=land, stocks=header + rows(stocks), **tables)


def held(inventory, year):
    return inventory["carbon_stocks"].filter(year=year, land_use="forest", pool="above_ground")["stock_t"].sum()


def gain(inventory, year=2003, **where):
    return inventory.carbon_gain(year, pool="above_ground", **where)


def rests(inventory):
    return [text for text in inventory["assumptions"]["detail"] if "what is left" in text]


@pytest.mark.parametrize(
    "parts",
    [
        "2000,dense,,130;2005,dense,,160",
        "2000,,N,70;2005,,N,95",
        "2000,dense,N,130;2005,dense,N,160;2000,open,S,80;2005,open,S,70",
        # A region is both a part and a whole.
        "2000,,N,120;2005,,N,130;2000,dense,N,140;2005,dense,N,145",
        "2005,,N,130;2005,dense,N,145",
        "2005,dense,,160",
        "2002,dense,,160",
        "2001,dense,,130;2004,dense,,160",
        "2000,dense,,130;2010,dense,,190",
        "2000,dense,,130;2000,open,,80;2005,dense,,160",
        "2000,,N,130;2000,dense,N,140;2000,,S,80;2005,,S,70",
    ],
)
def test_all_forest_holds_and_gains_what_its_row_says(parts):
    inventory = surveyed("2000,Total,,100;2005,Total,,105;" + parts)
    assert [held(inventory, year) for year in (2000, 2005)] == approx([1000 * 100, 1000 * 105])
    assert sum(gain(inventory, year) for year in range(2001, 2006)) == approx(1000 * 5)
    assert inventory.findings("stocks_add_up") == inventory.findings("unused_stocks") == []


def test_the_rest_gets_what_is_left_and_the_assumptions_say_so():
    inventory = surveyed("2000,,,100;2005,,,106;2000,dense,,130;2005,dense,,160")
    # (100,000 - 400 x 130) / 600 = 80, and (106,000 - 400 x 160) / 600 = 70.
    assert gain(inventory, **{"class": "open"}) == approx(600 * (70 - 80) / 5)
    first, second = rests(inventory)
    assert "line 2: in 2000, 100 t C/ha" in first
    assert first.endswith("The 600 ha without a row of their own get what is left of it, 80 t C/ha")
    assert second.endswith("70 t C/ha")
    assert inventory["forest_estimates"].filter(pl.col("class").is_null())["value"].to_list() == [100, 106]
    cited = inventory["series_inputs"].filter(series="above_ground_carbon", year=2000)
    assert sorted(cited["line"]) == [2, 4]


@pytest.mark.parametrize(
    "stocks",
    [
        # (106,000 - 400 x 160) / 600 = 70, and (100,000 - 400 x 130) / 600 = 80.
        "2000,dense,,130;2000,open,,80;2005,dense,,160;2005,,,106",
        "2000,dense,,130;2000,,,100;2005,dense,,160;2005,open,,70",
    ],
)
def test_a_class_that_one_survey_lacks_is_the_rest_of_that_survey(stocks):
    inventory = surveyed(stocks)
    assert gain(inventory, **{"class": "open"}) == approx(600 * (70 - 80) / 5)
    assert gain(inventory) == approx((106_000 - 100_000) / 5)
    assert (len(rests(inventory)), inventory.findings("stocks_add_up")) == (1, [])


def test_the_rest_of_a_region_is_settled_before_that_of_the_country():
    inventory = surveyed("2000,,,100;2000,,N,120;2000,dense,N,140")
    # North: (400 x 120 - 300 x 140) / 100 = 60. South: (100,000 - 400 x 120) / 600 = 86.67.
    assert sorted(text.split("left of it, ")[1] for text in rests(inventory)) == ["60 t C/ha", "86.67 t C/ha"]


def test_total_stocks_with_areas_that_change():
    land = LAND + rows("2000,dense,400;2000,open,600;2005,dense,500;2005,open,500", ",,tropical_wet")
    totals = "2000,,100000;2005,,105000;2000,dense,52000;2005,dense,70000"
    inventory = surveyed(totals, "country,year,class,above_ground_carbon (t C)\n", land=land)
    assert [held(inventory, year) for year in (2000, 2005)] == approx([100_000, 105_000])


def test_an_increment_of_all_forest():
    factors = "factor,value,unit,source\nbcef_i,0.5,t dm/m3,test"
    stocks = "2000,Total,increment,3,m3/ha/yr;2000,dense,increment,6,m3/ha/yr"
    inventory = surveyed(stocks, LONG, SETTINGS + GAIN_LOSS, factors=factors)
    assert gain(inventory) == approx(1000 * 3 * 0.5 * 0.47)


def test_the_rest_keeps_the_error_of_the_whole():
    header = STOCKS.replace("\n", ",uncertainty_percent\n")
    measured = surveyed("2000,,,100,5;2000,dense,,130,40", header).steps["forest_stocks"].measured_factors
    rest = measured.filter(pl.col("class").is_null(), year=2000)
    assert rest.select("low", "value", "high").row(0) == approx((80 * 0.95, 80, 80 * 1.05))


@pytest.mark.parametrize("other", ["", "forest"])
def test_plots_without_a_class_are_the_rest_already(other):
    trees = "country,year,plot,class,diameter_cm,plot_area_ha\n" + rows(f"2000,a,dense,130;2000,b,{other},100", ",0.1")
    inventory = Inventory(SETTINGS, classes=CLASSES, land=FOUR_FORESTS, trees=trees, equations="equation\n100 * D")
    assert held(inventory, 2000) == approx((400 * 130 + 600 * 100) * 0.47)
    assert inventory.findings("stocks_add_up") == rests(inventory) == []


def test_parts_that_cover_all_forest_and_disagree_with_it():
    # 0.4 x 150 + 0.6 x 50 = 90, which is 90.3 but for rounding. 0.4 x 155 + 0.6 x 55 = 95.
    inventory = surveyed("2000,,,90.3;2005,,,85;2000,dense,,150;2000,open,,50;2005,dense,,155;2005,open,,55")
    assert gain(inventory) == approx(1000)
    (warning,) = inventory.findings("stocks_add_up")
    assert "stocks.csv line 3: in 2005, 85 t C/ha" in warning
    assert "cover all of them and come to 95. The two are 10.5 % apart" in warning  # 10 / 95


def test_an_impossible_rest_is_applied_at_no_date():
    inventory = surveyed("2000,,,100;2005,,,105;2000,dense,,200;2005,dense,,300")
    assert gain(inventory, **{"class": "open"}) == approx(600 * 1)
    # (105,000 - 400 x 300) / 600 = -25, and 0.4 x 300 + 0.6 x 105 = 183.
    assert "leave -25 for the other 600 ha, which is not possible" in inventory.findings("stocks_add_up")[0]
    assert "a mean of 183." in inventory.findings("stocks_add_up")[0]
    assert rests(inventory) == []


@pytest.mark.parametrize(
    ("stocks", "words"),
    [
        # (100,000 - 400 x 249.7) / 600 = 0.2
        ("2000,,,100;2000,dense,,249.7", "leave 0.2 for the other 600 ha, which is used but is not plausible"),
        # 0.4 x 150 + 0.6 x 100 = 120
        ("2000,,,100;2005,dense,,150", "but the inventory has a mean of 120 there"),
        # Dense forest of both regions is no part of the north: (300 x 140 + 100 x 120) / 400 = 135.
        ("2000,,N,120;2000,dense,,140", "400 ha, but the inventory has a mean of 135 there"),
    ],
)
def test_a_rest_in_doubt_is_warned_of(stocks, words):
    assert [words in text for text in surveyed(stocks).findings("stocks_add_up")] == [True]


def test_a_small_rest_that_is_far_from_the_whole():
    land = LAND + rows("2000,dense,980;2000,open,20", ",,tropical_wet")
    (warning,) = surveyed("2000,,,100;2000,dense,,95", land=land).findings("stocks_add_up")
    assert "leave 345 for the other 20 ha" in warning  # (100,000 - 980 x 95) / 20


def test_a_part_in_another_variable_is_warned_of():
    inventory = surveyed("2000,,above_ground_carbon,100,t C/ha;2000,dense,growing_stock,300,m3/ha", LONG)
    (warning,) = inventory.findings("stocks_add_up")
    assert "1,000 ha, but 400 ha of them go by another variable" in warning


def test_nothing_is_taken_off_faos_mean():
    assessment = "regions,iso3,name,year,1a_forestArea,1a_landArea,2d_carbon_agb\nAfrica,CMR,Cameroon,2000,1,1,100"
    land, stocks = (text.replace("XAA", "CMR") for text in (FOUR_FORESTS, STOCKS + rows("2000,dense,,130")))
    inventory = Inventory(years(2000, 2000) + NO_HISTORY, classes=CLASSES, land=land, stocks=stocks, fra=assessment)
    assert held(inventory, 2000) == approx(400 * 130 + 600 * 100)
