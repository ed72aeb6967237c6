"""What intervals add for what was not measured, and what must not narrow them."""

import numpy as np
import pytest
from pytest import approx

from tests.building import NO_HISTORY, Inventory, years

DRAWS = "[uncertainty]\ndraws = 10000\n"
FACTORS = "factor,value,unit,source\nroot_shoot,0,ratio,test\nforest_growth,4,t dm/ha/yr,test"
GROWTH = 1000 * 4 * 0.47 * 44 / 12
"""What 1,000 ha would gain at that rate, in tonnes of CO2."""
ASSESSED = {"CAF": (100, 100, 100, 100), "ZWE": (100, 100, 100, 70)}
SURVEYS = {"XAA": ((2005, 100), (2015, 101)), "XAB": ((2005, 100), (2015, 100))}


@pytest.fixture(scope="module")
def forests():
    return Inventory(
        years(2000, 2020) + DRAWS,
        land="country,year,class,area_ha,climate,region\n"
        + "".join(f"{name},2000,forest,500,tropical_wet,{half}\n" for name in (*ASSESSED, *SURVEYS) for half in "NS"),
        fra="regions,iso3,name,year,2d_carbon_agb\n"
        + "".join(
            f",{name},,{year},{stock}\n"
            for name, stocks in ASSESSED.items()
            for year, stock in zip((2000, 2010, 2015, 2020), stocks, strict=True)
        ),
        stocks="country,year,above_ground_carbon (t C/ha)\n"
        + "".join(f"{name},{year},{stock}\n" for name, surveys in SURVEYS.items() for year, stock in surveys),
        factors=FACTORS,
    )


def half_width(inventory, country, year, category="4.A.1", approach=1, table="uncertainty"):
    row = inventory[table].filter(country=country, year=year, category=category, approach=approach).row(0, named=True)
    return (row["high"] - row["low"]) / 2


@pytest.mark.parametrize(("approach", "within"), [(1, 1e-6), (2, 0.04)])
def test_a_repeated_stock_may_hide_all_the_growth_of_its_zone(forests, approach, within):
    for category in ("4.A.1", "4"):
        assert half_width(forests, "CAF", 2012, category, approach) == approx(GROWTH, rel=within)
    assert half_width(forests, "XAB", 2012, approach=approach) == approx(GROWTH, rel=within)
    assert half_width(forests, "CAF", 2020, "4", approach, "trend_uncertainty") == approx(GROWTH * 2**0.5, rel=within)
    assert forests.tonnes(2012, country="CAF") == approx(0, abs=1e-6)


def test_a_series_that_jumps_is_less_sure_in_all_its_periods(forests):
    # Yearly changes of 0 for 15 years and of -6 t C/ha for 5 have a standard deviation of 6 x sqrt(3) / 4.
    spread = 1.96 * 6 * 3**0.5 / 4 * 1000 * 44 / 12
    assert half_width(forests, "ZWE", 2005) == approx(np.hypot(GROWTH, spread))
    assert forests["uncertainty"].filter(country="ZWE", year=2018, category="4.A.1")["low"].max() < 0


def test_own_surveys_narrow_it_for_a_time(forests):
    of_surveys, of_level = 2**0.5 * 0.08 * 100.5 / 10 * 1000 * 44 / 12, 0.3 * 0.1 * 1000 * 44 / 12
    between = GROWTH * of_surveys / np.hypot(GROWTH, of_surveys)
    assert half_width(forests, "XAA", 2010) == approx(np.hypot(between, of_level))
    assert half_width(forests, "XAA", 2020) == approx((between + GROWTH) / 2, rel=0.01)


def test_the_user_is_told_what_to_do(forests):
    sources = forests["uncertainty_sources"].filter(country="CAF", category="4")
    assert sources.select("source", "variance_share").rows() == [("input:unmeasured change of standing forest", 1)]
    assert "second survey" in forests["improvements"].filter(country="CAF", rank=1)["advice"].item()
    assert sorted(text[3:6] for text in forests.findings("repeated_stocks")) == ["CAF", "XAB", "ZWE"]


def test_a_trend_leaves_out_what_one_year_lacks():
    inventory = Inventory(
        years(2000, 2005) + NO_HISTORY + DRAWS,
        sales="country,year,product,quantity,unit\nXAA,2000,limestone,100,t\nXAA,2005,limestone,150,t",
        rice="country,year,water_regime,area_ha,days\nXAA,2003,continuously_flooded,1000,120",
    )
    for approach in (1, 2):
        total, lime = (
            inventory["trend_uncertainty"].filter(category=code, approach=approach).row(0, named=True)
            for code in ("3", "3.G.1")
        )
        assert (total["change_co2e_tonnes"], total["trend_percent"]) == approx((50 * 0.12 * 44 / 12, 50))
        assert (total["low"], total["high"]) == approx((lime["low"], lime["high"]), rel=1e-3)
        assert (total["left_out"], lime["left_out"]) == ("3.C rice", None)
        assert total["left_out_co2e_tonnes"] == approx(inventory.tonnes(2005, "3.C") * 28)


def in_regions(header, row, percent):
    """XAA gives one row, XAB four regions, and XAC four regions that state the default uncertainty."""
    rows = [row.format(country="XAA", size=400) + ",,"]
    for country, stated in (("XAB", ""), ("XAC", percent)):
        rows += [row.format(country=country, size=100) + f",{region},{stated}" for region in "NESW"]
    return "\n".join([header + ",region,uncertainty_percent", *rows])


@pytest.mark.parametrize("independent", [False, True])
def test_regions_and_stated_defaults_narrow_nothing_unless_they_are_independent(independent):
    land = "country,year,class,area_ha,climate,region\n" + "".join(
        f"{name},{year},{use},{area},tropical_wet,{region}\n"
        for name in ("XAA", "XAB", "XAC")
        for region in "NESW"
        for year, use, area in ((2004, "forest", 900), (2005, "forest", 800), (2005, "grassland", 100))
    )
    inventory = Inventory(
        years(2005, 2005) + f"[uncertainty]\nindependent_rows = {str(independent).lower()}",
        land=land,
        sales=in_regions("country,year,product,quantity,unit", "{country},2005,nitrogen,{size},t N", 10),
        rice=in_regions("country,year,water_regime,area_ha,days", "{country},2005,continuously_flooded,{size},120", 10),
        fires=in_regions("country,year,class,burned_ha", "{country},2005,forest,{size}", 30),
        stocks=in_regions("country,year,above_ground_carbon (t C/ha)", "{country},2005,100", 30),
    )
    for category in ("3.D.1.a", "3.C.1.a", "4.A.1", "4.C.2.a"):
        whole, split, stated = (half_width(inventory, name, 2005, category) for name in ("XAA", "XAB", "XAC"))
        assert stated < 0.999 * whole if independent else (split, stated) == approx((whole, whole)), category


def test_growth_that_is_given_by_year_sets_each_year_s_doubt():
    inventory = Inventory(
        years(2000, 2002),
        land="country,year,class,area_ha,climate\nXAA,2000,forest,1000,tropical_wet",
        stocks="country,year,above_ground_carbon (t C/ha)\nXAA,2000,100\nXAA,2002,100",
        factors="factor,value,unit,source,year\nroot_shoot,0,ratio,test,\n"
        "forest_growth,4,t dm/ha/yr,test,2001\nforest_growth,2,t dm/ha/yr,test,2002",
    )
    assert [half_width(inventory, "XAA", year) for year in (2001, 2002)] == approx([GROWTH, GROWTH / 2])
