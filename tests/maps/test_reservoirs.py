"""Reservoirs by the 2019 Refinement, and the Wetlands Supplement paired with 2006."""

import pytest
from pydantic import ValidationError
from pytest import approx

from tests.building import NO_HISTORY, Inventory, years

CLASSES = """
    class,land_use,system,kind
    lake,wetlands,flooded,
    green_lake,wetlands,flooded,eutrophic
    measured_lake,wetlands,flooded,
    marsh,wetlands,other_wetlands,
"""


def history(country, climate, *classes):
    """100 ha, in a class at the ends of 2000, 2001, 2010 and 2011."""
    dates = zip((2000, 2001, 2010, 2011), classes, strict=True)
    return "".join(f"{country},P,{year},{name},100,{climate}\n" for year, name in dates)


@pytest.fixture(scope="module")
def lakes():
    return Inventory(
        years(2000, 2022) + '[method]\nedition = "2019"\n' + NO_HISTORY,
        classes=CLASSES,
        points="country,point,year,class,area_ha,climate\n"
        + history("XAA", "tropical_dry", "lake", "lake", "lake", "lake")
        + history("XAB", "boreal_moist", "grassland", "lake", "lake", "lake")
        + history("XAC", "tropical_wet", "marsh", "lake", "lake", "green_lake")
        + history("XAD", "tropical_wet", "grassland", "measured_lake", "measured_lake", "measured_lake")
        + history("XAE", "tropical_dry", "lake", "lake", "lake", "lake"),
        factors="factor,value,unit,source,class\nflooded_ch4,0.5,kg CH4/ha/day,Survey,measured_lake\n"
        "degassing_ch4,0.001,kg CH4/m3,Survey,lake\n",
        dams="country,year,outflow_m3\nXAE,2000,2000000\n",
    )


def flux(lakes, country, year):
    rows = lakes["emissions"].filter(country=country, year=year, process="flooding")
    return {gas: rows.filter(gas=gas)["tonnes"].sum() for gas in rows["gas"]}


def test_an_old_reservoir_gives_methane_at_its_surface_and_below_its_dam(lakes):
    assert flux(lakes, "XAA", 2010) == approx({"CH4": 100 * 0.2837 * 1.09})


def test_a_new_reservoir_gives_more_methane_and_co2_for_20_years(lakes):
    young = {"CH4": 100 * 0.0277 * 1.09, "CO2": 100 * 0.94 * 44 / 12}
    assert [flux(lakes, "XAB", year) for year in (2000, 2001, 2020)] == [{}, approx(young), approx(young)]
    assert flux(lakes, "XAB", 2021) == approx({"CH4": 100 * 0.0136 * 1.09})


def test_age_counts_from_the_flooding_and_nutrients_multiply_the_methane(lakes):
    assert flux(lakes, "XAC", 2020) == approx({"CH4": 100 * 0.2516 * 10 * 1.09, "CO2": 100 * 2.77 * 44 / 12})
    assert flux(lakes, "XAC", 2021) == approx({"CH4": 100 * 0.1411 * 10 * 1.09})


def test_what_a_project_measured_replaces_the_default_and_is_not_added_to_it(lakes):
    assert flux(lakes, "XAD", 2015) == approx({"CH4": 100 * 0.0005 * 365, "CO2": 100 * 2.77 * 44 / 12})
    assert flux(lakes, "XAE", 2010) == approx({"CH4": 100 * 0.2837 + 2})


def test_the_supplement_gives_2006_its_organic_soils_and_nothing_else():
    land = """
        country,year,class,area_ha,climate,soil
        XAA,2000,cropland,100,boreal_moist,organic
        XAA,2000,forest,100,boreal_moist,spodic
    """
    sales = "country,year,product,quantity,unit\nXAA,2000,urea,100,t\n"
    plain, paired = (
        Inventory(years(2000, 2000) + f"[method]\nwetlands_supplement = {on}\n", land=land, sales=sales)
        for on in ("false", "true")
    )
    # 2006 table 5.6 has 5.0 t C/ha; the Supplement has 7.9 (table 2.1), 13 kg N2O-N (2.5), and ditches (2.4).
    assert plain.carbon_gain(process="drainage") == approx(-500)
    assert paired.carbon_gain(process="drainage") == approx(-790)
    assert paired.tonnes(gas="N2O", process="drainage") == approx(100 * 0.013 * 44 / 28)
    assert paired.tonnes(gas="CH4") == approx(100 * 0.05 * 1.165)
    for category in ("4.A", "3.D.1.a", "3.D.2"):
        assert paired.tonnes(under=category) == plain.tonnes(under=category)
    assert paired["factors"].filter(factor="ef2")["source"].to_list() == ["IPCC 2013 Wetlands Supplement table 2.5"]
    with pytest.raises(ValidationError, match="goes with the 2006 edition"):
        Inventory('[method]\nedition = "2003"\nwetlands_supplement = true\n')
