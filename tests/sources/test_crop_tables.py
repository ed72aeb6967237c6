"""Crops find their factors by everyday names, and blanks and zeros in tables of rice and crops are noticed."""

import re

import pytest
from pytest import approx

from landledger.sources.cells.spelling import data_rows
from landledger.sources.own.tables.crops import known_crop
from tests.building import Inventory, read, years
from tests.methods.test_first_run import residue_n2o
from tests.sources.test_totals import warnings

CMR = years(2000, 2002, ["CMR"])
CROPS = "year,crop,area_ha,production_t"
RICE = "year,water_regime,area_ha,days"
# The lines of 2006 table 11.2, for 100 ha that give 300 t.
TUBERS = residue_n2o(0.22, 0.10, 1.06, 0.019, 0.20, 0.014)
SOYBEAN = residue_n2o(0.91, 0.93, 1.35, 0.008, 0.19, 0.008)


def table(header, *groups):
    """Each group is its cells, and then those that only its first year has."""
    rows = (
        f"{year},{cells},{once if year == 2000 else ',' * once.count(',')}"
        for cells, once in groups
        for year in (2000, 2001, 2002)
    )
    return "\n".join([header, *rows])


def harvest(crop, **tables):
    return Inventory(years(2000, 2000, ["CMR"]), crops=f'{CROPS}\n2000,"{crop}",100,300', **tables)


@pytest.mark.parametrize(
    ("crop", "expected"),
    [
        *((name, TUBERS) for name in ("Potatoes", "Pommes de terre", "Sweet potatoes", "Yams", "Cassava, fresh")),
        *((name, SOYBEAN) for name in ("Soybeans", "Soja")),
    ],
)
def test_a_crop_finds_its_factors_by_an_everyday_name(crop, expected):
    inventory = harvest(crop)
    assert (inventory.tonnes(2000, "3.D.1.d"), inventory.findings("unknown_kinds")) == (approx(expected), [])


def test_each_name_leads_to_one_crop():
    names = [
        (name, row["word"])
        for row in data_rows("words.csv")
        if row["kind"] == "crop"
        for name in row["also"].split("|")
    ]
    names += [("Groundnuts", "peanut"), ("Beans", "dry_bean"), ("Frijoles", "dry_bean"), ("Green beans", None)]
    assert [(name, known_crop(name)) for name, _ in names] == names


def test_an_own_factor_under_the_typed_name_still_serves():
    factors = "factor,value,unit,source,kind\ncrop_dry_fraction,0.3,ratio,study,Potatoes"
    expected = residue_n2o(0.3, 0.10, 1.06, 0.019, 0.20, 0.014)
    assert harvest("Potatoes", factors=factors).tonnes(2000, "3.D.1.d") == approx(expected)


def test_a_crop_without_factors_is_not_said_to_take_general_ones():
    assert harvest("Tomatoes").findings("unknown_kinds") == []


def test_a_group_that_may_include_the_crops_beside_it():
    rows = f"{CROPS}\n2000,maize,100,300\n2000,wheat,50,100\n2000,Cereals,"
    assert "'cereals' is a group of crops" in warnings(read(CMR, crops=rows + "170,450"))
    assert warnings(read(CMR, crops=rows + "20,50")) == ""


def test_a_harvest_of_nothing():
    rows = f"{CROPS}\n2000,maize,3000,6000\n2001,maize,{{}},0\n2002,maize,3000,6000"
    assert re.search(r"line 3.*'0' is the harvest of an area above zero", warnings(read(CMR, crops=rows.format(3000))))
    assert warnings(read(CMR, crops=rows.format(0))) == ""


@pytest.mark.parametrize(
    ("header", "groups"),
    [
        (f"{RICE},preseason", [("irrigated,3000,120", "flooded"), ("rainfed,1000,120", "long_dry")]),
        (
            f"{RICE},amendment,amendment_t_ha",
            [("irrigated,3000,120", "fresh_straw,4"), ("rainfed,10,120", "compost,5")],
        ),
        (f"{CROPS},removed_percent,burned_percent", [("maize,3000,6000", "60,20"), ("wheat,1000,2000", "50,10")]),
        (f"{CROPS},renewal_years", [("alfalfa,3000,6000", "4")]),
    ],
)
def test_a_practice_on_a_group_s_first_row_is_warned_of_and_the_advice_works(header, groups):
    advice = re.search(r"line 3.*first row.*`(fill_down = .*?)`", warnings(read(CMR, table=table(header, *groups))))
    filled = read(f"{CMR}[[reading.files]]\n{advice[1]}", table=table(header, *groups))
    rows = (f"{year},{cells},{once}" for cells, once in groups for year in (2000, 2001, 2002))
    typed_out = read(CMR, table="\n".join([header, *rows]))
    assert all(found.equals(typed_out.tables[name]) for name, found in filled.tables.items())
    assert warnings(filled) == ""


def test_filling_down_is_not_advised_where_it_would_reach_another_crop():
    crops = table(f"{CROPS},removed_percent", ("maize,3000,6000", "60"), ("wheat,1000,2000", ""))
    warning = warnings(read(CMR, crops=crops))
    assert ("first row" in warning, "fill_down" in warning) == (True, False)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        (f"{RICE},amendment,amendment_t_ha", ["irrigated,3000,120,compost,4", "rainfed,1000,120,,"]),
        (f"{RICE},amendment,amendment_t_ha", ["irrigated,3000,120,compost,4", "irrigated,1000,120,,"]),
        (f"{RICE},region,preseason", ["irrigated,3000,120,North,flooded", "irrigated,1000,120,South,"]),
        (f"{CROPS},burned_percent", ["maize,30,60,20", "wheat,10,20,", "barley,15,20,"]),
    ],
)
def test_a_practice_that_only_some_fields_have_is_no_slip(header, rows):
    lines = [header, *(f"{year},{row}" for year in (2000, 2001, 2002) for row in rows)]
    assert warnings(read(CMR, table="\n".join(lines))) == ""
