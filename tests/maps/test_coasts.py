"""Coastal wetlands. Each country is 100 ha with one history. The blocking check of stocks runs on them all."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

from tests.building import LAND, NO_HISTORY, Inventory, succeed, years
from tests.reports.reading_back import check_workbook, number
from tests.writing import write_project

CLASSES = """
    class,land_use,system,kind,managed
    mangrove,forest,natural,mangrove,
    wild_mangrove,forest,natural,mangrove,false
    low_mangrove,wetlands,,mangrove,
    marsh,wetlands,,tidal_marsh,
    creek_marsh,wetlands,,tidal_marsh|brackish,
    meadow,wetlands,,seagrass,
    pond,wetlands,pond,,
    harbour,settlements,,dug,
    mud,wetlands,,,
"""
HISTORIES = {
    "XAA": ("wetland", {2000: "mangrove", 2001: "pond", 2010: "harbour"}),
    "XAB": ("organic_undrained", {2000: "mangrove", 2001: "pond"}),
    "XAC": ("", {2000: "wild_mangrove", 2001: "pond"}),
    "XAD": ("wetland", {2000: "mangrove", 2001: "cropland"}),
    "XAE": ("wetland", {2000: "marsh", 2001: "grassland", 2011: "pond"}),
    "XAF": ("wetland", {2000: "marsh", 2001: "cropland", 2003: "creek_marsh"}),
    "XAG": ("wetland", {2000: "low_mangrove", 2001: "mud"}),
    "XAH": ("wetland", {2000: "pond", 2001: "mangrove"}),
    "XAI": ("sandy", {2000: "meadow", 2001: "harbour"}),
    "XAJ": ("organic", {2000: "mangrove", 2001: "cropland"}),
}
SUPPLEMENT = "[method]\nwetlands_supplement = true\n" + NO_HISTORY


def points(histories, last=2040):
    return "country,point,year,class,area_ha,climate,soil\n" + "".join(
        f"{country},P,{year},{classes[max(date for date in classes if date <= year)]},100,tropical_wet,{soil}\n"
        for country, (soil, classes) in histories.items()
        for year in range(2000, last + 1)
    )


@pytest.fixture(scope="module")
def coasts():
    return Inventory(years(2000, 2040) + SUPPLEMENT, classes=CLASSES, points=points(HISTORIES))


def lost(inventory, country, pools=("mineral_soil", "organic_soil")):
    """The t C/ha that some pools lose, in the years in which they change."""
    rows = inventory["emissions"].filter(country=country, gas="CO2")
    yearly = rows.filter(rows["pool"].is_in(pools)).group_by("year").agg(pl.sum("tonnes")).rows()
    return {year: tonnes * 12 / 44 / 100 for year, tonnes in yearly if abs(tonnes) > 1e-6}


@pytest.mark.parametrize(("country", "stock"), [("XAA", 286), ("XAB", 471), ("XAC", 386), ("XAI", 108)])
def test_digging_loses_all_but_the_inert_soil_once(coasts, country, stock):
    assert lost(coasts, country) == approx({2001: 0.96 * stock})


def test_a_cleared_mangrove_loses_its_plants_and_dead_matter_as_forest_or_as_wetland(coasts):
    plants = 192 * 1.49 * 0.451
    assert coasts.carbon_gain(2001, country="XAA", process="clearing") == approx(-100 * (plants + 10.7 + 0.7))
    assert lost(coasts, "XAG", ("above_ground", "below_ground")) == approx({2001: plants})
    assert sum(lost(coasts, "XAG", ("dead_wood", "litter")).values()) == approx(10.7 + 0.7)
    assert lost(coasts, "XAG") == {}


def test_drained_soil_is_lost_until_it_is_gone_and_by_no_inland_method_as_well(coasts):
    assert lost(coasts, "XAD") == approx(dict.fromkeys(range(2001, 2037), 7.9) | {2037: 286 - 36 * 7.9})
    assert coasts["assumptions"].filter(country="XAD")["detail"].str.contains("other forest is drained").any()
    assert lost(coasts, "XAJ") == approx(dict.fromkeys(range(2001, 2041), 7.9))


def test_digging_drained_land_loses_only_what_is_left(coasts):
    assert lost(coasts, "XAE") == approx(dict.fromkeys(range(2001, 2011), 7.9) | {2011: 0.96 * (226 - 79)})


def test_replanted_land_regains_its_stock_and_emits_methane_if_brackish(coasts):
    regained = dict.fromkeys(range(2003, 2020), -0.91) | {2020: -(2 * 7.9 - 17 * 0.91)}
    assert lost(coasts, "XAF") == approx({2001: 7.9, 2002: 7.9} | regained)
    assert coasts.tonnes(2030, country="XAF", gas="CH4") == approx(100 * 0.1937)
    assert lost(coasts, "XAH") == approx(dict.fromkeys(range(2001, 2041), -1.62))
    assert coasts["emissions"].filter(country="XAH", year=2030, gas="CH4")["tonnes"].sum() == 0


def test_the_stocks_show_the_deep_soil(coasts):
    soil = (
        coasts["carbon_stocks"]
        .filter(country="XAA", pool="mineral_soil")
        .group_by("year")
        .agg(pl.sum("stock_t", "unreconciled_t"))
        .sort("year")
    )
    assert soil["stock_t"][:2].to_list() == approx([28_600, 0.04 * 28_600])
    assert coasts.findings("coasts_without_method") == coasts.findings("unknown_kinds") == []
    assert not [found for found in coasts.findings("implied_factors") if "soil" in found]


@pytest.mark.parametrize("seed", range(3))
def test_soil_carbon_closes_over_random_surveys_of_a_coast(seed):
    random = np.random.default_rng(seed)
    names = ["mangrove", "wild_mangrove", "marsh", "creek_marsh", "pond", "harbour", "mud", "cropland", "forest"]
    land = "country,year,class,area_ha,climate,soil\n" + "".join(
        f"XAA,{year},{name},{area},tropical_dry,{soil}\n"
        for soil in ("wetland", "organic")
        for year in (2000, 2003, 2010, 2012)
        for name, area in zip(names, random.multinomial(1000, random.dirichlet(np.ones(len(names)))), strict=True)
    )
    inventory = Inventory(years(1995, 2015) + '[method]\nedition = "2019"\n', classes=CLASSES, land=land)
    soil = (
        inventory["carbon_stocks"]
        .filter(pool="mineral_soil")
        .group_by("year")
        .agg(pl.sum("stock_t", "unreconciled_t"))
        .sort("year")
    )
    change = soil["stock_t"][-1] - soil["stock_t"][0] - soil["unreconciled_t"][1:].sum()
    assert change == approx(
        -100 * sum(tonnes for year, tonnes in lost(inventory, "XAA", ["mineral_soil"]).items() if year > 1995)
    )
    assert inventory.carbon_gain(process="extraction") < 0


def test_a_projects_shrubs_are_not_measured_against_mangroves():
    shrubs = "factor,value,unit,source,class\nwoody_stock,5,t C/ha,Survey,cropland\n"
    inventory = Inventory(years(2000, 2005) + SUPPLEMENT, land=LAND, factors=shrubs)
    assert not [found for found in inventory.findings("unusual_factors") if "far outside" in found]


def test_a_coast_without_its_method_or_its_kind_is_warned_of():
    dug = points({"XAA": HISTORIES["XAA"]}, 2001)
    inland = Inventory(years(2000, 2001), classes=CLASSES, points=dug)
    assert "'mangrove' is a coastal wetland" in inland.findings("coasts_without_method")[0]
    unmarked = Inventory(
        years(2000, 2001) + SUPPLEMENT, classes=CLASSES.replace("natural,mangrove", "natural,"), points=dug
    )
    assert "give it the kind mangrove" in unmarked.findings("coasts_without_method")[0]


def test_the_reporting_tables_hold_each_coastal_flux_once(tmp_path):
    histories = [HISTORIES[country] for country in ("XAD", "XAF", "XAJ")]
    histories += [("organic", HISTORIES["XAF"][1]), ("wetland", {2000: "marsh", 2005: "pond"})]
    header, *rows = points({f"P{number}": history for number, history in enumerate(histories)}, 2005).splitlines()
    text = "\n".join([header, *(f"XAA,{row.replace(',P,', ',')}" for row in rows)])
    folder = write_project(tmp_path / "coast", years(2005, 2005) + SUPPLEMENT, classes=CLASSES, points=text)
    succeed(folder, "refresh")
    succeed(folder, "export", "crt", "--out", tmp_path / "out", "--year", 2005)
    sheets = check_workbook(folder, next((tmp_path / "out").iterdir()), "XAA", 2005)
    *_, co2, _, ch4 = next(row for row in sheets["Table4(II)"] if str(row[1]).startswith("4(II)."))[:10]
    assert (number(co2), ch4) == (0, approx(200 * 0.1937 / 1000))
