"""A quantity counts once, however its table is broken down in each year."""

import pytest
from pytest import approx

from landledger import InputError
from tests.building import GAIN_LOSS, NO_HISTORY, Inventory, years

STRATUM = "tropical_moist,low_activity_clay"
LAND = "country,year,class,area_ha,climate,soil,region\n"
CHANGES = "country,year,from_class,to_class,area_ha,climate,soil\n"
FACTORS = "factor,value,unit,source,class,climate\n"


def rows(text, end=""):
    """Rows of XAA, parted by semicolons."""
    return "\n".join(f"XAA,{row}{end}" for row in text.split(";"))


def yearly(inventory, under="", last=2002, **where):
    found = inventory["emissions"].filter(inventory["emissions"]["category"].str.starts_with(under), **where)
    return [found.filter(year=year)["tonnes"].sum() for year in range(2000, last + 1)]


@pytest.mark.parametrize(
    ("sales", "nitrogen", "urea"),
    [
        ("2000,urea,100,t;2001,urea,50,t,cropland;2001,urea,50,t,grassland;2002,urea,100,t", [46] * 3, [100] * 3),
        ("2000,urea,100,t;2002,urea,50,t,,tropical_moist;2002,urea,50,t,,tropical_dry", [46] * 3, [100] * 3),
        ("2000,urea,100,t;2001,urea,50,t,,,N;2001,urea,50,t,,,S;2002,urea,100,t", [46] * 3, [100] * 3),
        # Flooded rice has 0.3 of the usual factor.
        ("2000,urea,100,t;2002,urea,50,t;2002,urea,50,t,paddy_rice", [46, 34.5 + 3.45, 23 + 6.9], [100] * 3),
        # A region that misses a year is a gap.
        (
            "2000,urea,50,t,,,N;2000,urea,50,t,,,S;2001,urea,50,t,,,N;2002,urea,50,t,,,N;2002,urea,50,t,,,S",
            [46] * 3,
            [100] * 3,
        ),
        ("2000,urea,100,t;2000,urea,,t,,,N;2002,urea,,t;2002,urea,100,t,,,N", [46] * 3, [100] * 3),
        ("2000,nitrogen,46,t N;2001,ammonium nitrate,46,t N;2002,nitrogen,46,t N", [46] * 3, [0] * 3),
        # Lines that are given side by side do not stand in for each other.
        (
            "2000,nitrogen,4,t N;2000,urea,100,t;2001,nitrogen,4,t N;2002,nitrogen,4,t N;2002,urea,100,t",
            [50] * 3,
            [100] * 3,
        ),
        ("2000,total nitrogen,100,t N;2000,urea,100,t,cropland", [100] * 3, [100] * 3),
        ("2000,urea,100,t;2002,total nitrogen,46,t N", [46] * 3, [100] * 3),
        ("2000,total nitrogen,46,t N;2002,urea,300,t", [46, 92, 138], [100, 200, 300]),
        ("2000,total nitrogen,500,t N;2000,urea,100,t;2002,urea,300,t", [500] * 3, [100, 200, 300]),
        ("2000,urea,100,t;2001,ammonium sulphate,100,t", [46, 21, 21], [100, 0, 0]),
    ],
)
def test_sales_count_once(sales, nitrogen, urea):
    inventory = Inventory(
        years(2000, 2002), sales="country,year,product,quantity,unit,land_use,climate,region\n" + rows(sales)
    )
    assert yearly(inventory, "3.D.1.a") == approx([tonnes * 0.01 * 44 / 28 for tonnes in nitrogen])
    assert yearly(inventory, "3.H") == approx([tonnes * 0.2 * 44 / 12 for tonnes in urea])


@pytest.mark.parametrize(
    ("middle", "scaling"),
    [("continuously_flooded,1000,100,long_dry", 0.68), ("irrigated,1000,100,short_dry", 0.78)],
)
def test_rice_that_is_described_otherwise_for_a_year(middle, scaling):
    usual = "continuously_flooded,1000,100,short_dry"
    rice = "country,year,water_regime,area_ha,days,preseason\n" + rows(f"2000,{usual};2001,{middle};2002,{usual}")
    assert yearly(Inventory(years(2000, 2002), rice=rice)) == approx([130, 130 * scaling, 130])


def test_fires_that_become_regional():
    inventory = Inventory(
        years(2000, 2002),
        land=LAND + rows(f"2000,forest,1000,{STRATUM},N;2000,forest,1000,{STRATUM},S"),
        fires="country,year,class,burned_ha,region\n" + rows("2000,forest,100,;2002,forest,50,N;2002,forest,50,S"),
    )
    assert yearly(inventory, gas="CH4") == approx([100 * 42.2 * 6.8 / 1000] * 3)


def test_wood_as_a_total_in_one_year_and_as_parts_in_another():
    wood = rows("2000,roundwood,1000;2002,industrial_roundwood,1000;2002,fuelwood,3000", ",over")
    inventory = Inventory(
        years(2000, 2002),
        land=LAND + rows(f"2000,forest,1000,{STRATUM},"),
        wood="country,year,product,volume_m3,bark\n" + wood,
        factors=FACTORS + "bcef_r,1,t dm/m3,test",
    )
    lost = yearly(inventory, process="harvest", pool="above_ground")
    assert lost == approx([volume * 0.47 * 44 / 12 for volume in (1000, 2500, 4000)])


def test_a_stock_of_one_date_follows_the_countrys_own_trend():
    stocks = rows("2000,,100;2010,,110;2010,forest,220", ",above_ground_carbon,t C/ha")
    inventory = Inventory(
        years(2000, 2010),
        land=LAND + rows(f"2000,forest,1000,{STRATUM},"),
        stocks="country,year,class,value,variable,unit\n" + stocks,
    )
    assert inventory.carbon_gain(2005, pool="above_ground") == approx(1000 * 2)
    assert inventory.findings("unused_stocks") == []


def test_the_first_plantations_are_credited_with_their_growth():
    inventory = Inventory(
        years(2000, 2002) + NO_HISTORY,
        land=LAND + rows("2000,forest,1000;2000,other_land,1000", f",{STRATUM},"),
        changes=CHANGES + rows(f"2002,other_land,planted_forest,100,{STRATUM}"),
        stocks="country,year,above_ground_carbon (t C/ha)\n" + rows("2000,100;2010,110"),
    )
    # 10 t dm/ha a year, by table 4.12
    assert inventory.carbon_gain(2002, "4.A.2", pool="above_ground") == approx(100 * 10 * 0.47)
    assert inventory.carbon_gain(2002, "4.A", pool="above_ground") == approx(1100 * 102 - 1000 * 101)


def test_young_forest_that_is_replanted_loses_what_it_gained_each_time():
    changes = "2001,other_land,forest,100;2005,forest,planted_forest,100;2011,planted_forest,other_land,100"
    inventory = Inventory(
        years(2000, 2011) + NO_HISTORY + GAIN_LOSS,
        land=LAND + rows(f"2000,other_land,100,{STRATUM},"),
        changes=CHANGES + rows(changes, f",{STRATUM}"),
        factors=FACTORS + "forest_growth,5,t dm/ha/yr,test,forest\nforest_growth,10,t dm/ha/yr,test,planted_forest",
    )
    cleared = [inventory.carbon_gain(year, pool="above_ground", process="clearing") for year in (2005, 2011)]
    assert cleared == approx([-100 * 4 * 5 * 0.47, -100 * 6 * 10 * 0.47])
    assert inventory.carbon_gain(pool="below_ground") == approx(0, abs=1e-6)


def test_a_factor_for_the_countrys_only_climate_reaches_its_sales():
    inventory = Inventory(
        years(2000, 2000),
        land=LAND + rows(f"2000,cropland,100,{STRATUM},"),
        sales="country,year,product,quantity,unit\nXAA,2000,nitrogen,100,t N",
        factors=FACTORS + "ef1,0.02,kg N2O-N/kg N,test,,tropical_moist",
    )
    assert inventory.tonnes(2000, "3.D.1.a", tier=2) == approx(100 * 0.02 * 44 / 28)


def test_without_forest_the_series_ends_with_the_last_input():
    sales = "country,year,product,quantity,unit\n" + rows("2015,urea,1,t;2020,urea,1,t")
    assert Inventory(land=LAND + rows(f"2015,cropland,100,{STRATUM},"), sales=sales)["emissions"]["year"].max() == 2020


def test_what_is_not_estimated_in_the_first_year_has_no_trend():
    sales = "country,year,product,quantity,unit\n" + rows("2001,urea,1000,t;2002,urea,1000,t")
    keys = Inventory(years(2000, 2002), land=LAND + rows(f"2000,forest,100,{STRATUM},"), sales=sales)["key_categories"]
    assert set(keys.filter(assessment="trend")["category"]) == {"4.A.1"}
    assert "3.H" in keys.filter(assessment="level")["category"]


def test_a_survey_by_regions_continues_those_of_all_forest():
    inventory = Inventory(
        years(2000, 2020),
        land=LAND + rows(f"2000,forest,1000,{STRATUM},N;2000,forest,1000,{STRATUM},S"),
        stocks="country,year,region,above_ground_carbon (t C/ha)\n" + rows("2000,,100;2010,,110;2020,N,120;2020,S,60"),
    )
    assert [inventory.carbon_gain(year, pool="above_ground") for year in (2005, 2015)] == approx([2000, 2000 * -2])


@pytest.mark.parametrize(
    ("wood", "message"),
    [
        ("2000,roundwood,10,over,forest,;2002,roundwood,10,over,,N", "more than one way"),
        ("2000,roundwood,10,over,,;2002,fuelwood,10,under,,", "over and under bark"),
    ],
)
def test_wood_in_two_forms_is_refused(wood, message):
    with pytest.raises(InputError, match=message):
        Inventory(wood="country,year,product,volume_m3,bark,class,region\n" + rows(wood))


MODEL = "country,year,class,pool,carbon_change_t,area_ha,uncertainty_percent\n"


def test_a_modelled_loss_keeps_its_uncertainty():
    inventory = Inventory(
        years(2000, 2000),
        land=LAND + rows(f"2000,grassland,4000,{STRATUM},"),
        model=MODEL + rows("2000,grassland,litter,-1500,4000,25"),
        sales="country,year,product,quantity,unit\nXAA,2000,limestone,100,t",
    )
    found = inventory["uncertainty"].filter(category="4.C.1")
    assert found.select("low", "high").row(0) == approx((5500 * 0.75, 5500 * 1.25))


def test_a_model_of_settlements_replaces_their_trees():
    inventory = Inventory(
        years(2000, 2000),
        land=LAND + rows(f"2000,settlements,1000,{STRATUM},"),
        model=MODEL + rows("2000,settlements,above_ground,300,1000,"),
        crowns="country,year,crown_ha\nXAA,2000,100",
    )
    assert inventory.carbon_gain(2000) == approx(300)


def test_wood_products_given_in_several_forms():
    header = "country,year,product,flow,quantity,unit\n"
    stocks = rows("2000,sawnwood,stock,50000;2005,sawnwood,stock,55000;2000,sawnwood,production,1000", ",t C")
    assert Inventory(years(2000, 2004), products=header + stocks).carbon_gain() == approx(5000)
    with pytest.raises(InputError, match="both an inflow and a production"):
        Inventory(products=header + rows("2000,paper,inflow,8;2001,paper,production,9", ",t C"))
    made, bought = (
        Inventory(
            years(2000, 2000) + '[method]\nwood_products = "stock_change"',
            products=header + rows(f"2000,paper,{flow},1000,t C"),
        )
        for flow in ("production", "imports")
    )
    assert bought.carbon_gain() == approx(made.carbon_gain())
