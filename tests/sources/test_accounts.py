"""The account of the inputs: every figure has one true state, and a figure that is lost blocks the run."""

import json
import random
import re

import polars as pl
import pytest

from landledger import CheckError
from landledger.methods.errors import LandledgerError
from landledger.sources import joining
from landledger.sources.fao import faostat
from landledger.sources.files import InputFile
from landledger.sources.inputs import read_inputs
from landledger.sources.options import ReadingOptions
from tests.building import Inventory, succeed, years
from tests.sources.test_file_forms import zipped
from tests.sources.test_folders import workbook
from tests.writing import as_bytes, write_project

SETTINGS = years(2000, 2010, ["KEN"])
FAO = "Area Code,Area,Item Code,Item,Element Code,Element,Year,Unit,Value\n"
# Figures, and nothing else, are written with a decimal point.
PROJECT = {
    "land": """
        country,year,class,area_ha
        KEN,2000,forest,6000.0
        KEN,2000,cropland,4000.0
        KEN,2010,forest,5500.0
        KEN,2010,cropland,4500.0
    """,
    "sales": """
        country,year,product,quantity,unit
        KEN,1980,limestone,40.0,t
        KEN,2000,limestone,50.0,t
        KEN,2010,limestone,60.0,t
        UGA,2000,limestone,70.0,t
    """,
    "stocks": """
        country,year,variable,value,unit
        KEN,2000,above_ground_carbon,80.0,t C/ha
        KEN,2010,above_ground_carbon,85.0,t C/ha
        KEN,2000,growing_stock,150.0,m3/ha
        KEN,2010,growing_stock,160.0,m3/ha
    """,
    "rice": """
        country,year,water_regime,area_ha,days
        KEN,2000,continuously_flooded,300.0,120.0
        KEN,2010,continuously_flooded,350.0,120.0
        KEN,2000,upland,90.0,100.0
        KEN,2010,upland,95.0,100.0
    """,
    "products": """
        country,year,product,flow,quantity,unit
        KEN,1990,sawnwood,production,900.0,m3
        KEN,2005,sawnwood,production,1100.0,m3
    """,
    "factors": """
        factor,value,unit,source,climate
        ef1,0.012,kg N2O-N/kg N,trial,
        soc_ref,70.0,t C/ha,survey,polar_dry
    """,
    "fao": FAO
    + "114,Kenya,3102,N,5157,Use,2000,t,500.0\n"
    + "114,Kenya,3102,N,5157,Use,2010,t,600.0\n"
    + "114,Kenya,3102,N,5157,Use,2015,t,700.0\n"
    + "114,Kenya,3103,P,5157,Use,2000,t,100.0\n"
    + "226,Uganda,3102,N,5157,Use,2000,t,200.0\n"
    + "5000,World,3102,N,5157,Use,2000,t,9000.0\n"
    + "114,Kenya,27,Rice,5312,Area harvested,2005,ha,320.0\n"
    + "114,Kenya,6646,Forest,5110,Area,2000,ha,6100.0\n",
}
FIGURE = re.compile(r"\d+\.\d+")
RESULTS = ("emissions", "land_areas", "forest_estimates", "wood_product_approaches")


@pytest.fixture(scope="module")
def inventory():
    return Inventory(SETTINGS, **PROJECT)


def states(inventory, name):
    rows = inventory["input_accounts"].filter(file=f"inputs/{name}.csv")
    return sorted(rows.select("lines", "state", "figures").rows())


def states_of_line(inventory, name, line):
    return {
        state
        for lines, state, _ in states(inventory, name)
        for run in lines.split(", ")
        if int(run.split("-")[0]) <= line <= int(run.split("-")[-1])
    }


def test_each_figure_has_its_state(inventory):
    assert states(inventory, "land") == [("2-5", "used", 4)]
    assert states(inventory, "sales") == [("2", "out_of_scope", 1), ("3-4", "used", 2), ("5", "out_of_scope", 1)]
    assert states(inventory, "stocks") == [("2-3", "used", 2), ("4-5", "outranked", 2)]
    # Upland rice emits no methane.
    assert [entry[:2] for entry in states(inventory, "rice")] == [("2-3", "used"), ("4-5", "out_of_scope")]
    # The sawnwood of 1990 is still in use in 2000.
    assert states(inventory, "products") == [("2-3", "used", 2)]
    assert states(inventory, "factors") == [("2", "used", 1), ("3", "left_out", 1)]
    assert states(inventory, "fao") == [
        ("2-3", "used", 2),
        *((line, "out_of_scope", 1) for line in "4567"),
        ("8-9", "outranked", 2),
    ]


def test_what_is_left_out_is_warned_of_once(inventory):
    said = inventory.findings("unusual_factors") + inventory.findings("figures_left_out")
    assert sum("factors.csv line 3" in text for text in said) == 1


def test_a_stock_that_fits_no_land_is_left_out():
    stocks = "country,year,region,variable,value,unit\nKEN,2000,,litter_carbon,5,t C/ha\nKEN,2000,Moon,litter_carbon,6,t C/ha"
    found = Inventory(SETTINGS, land=PROJECT["land"], stocks=stocks)
    assert states(found, "stocks") == [("2", "used", 1), ("3", "left_out", 1)]
    assert "stocks.csv line 3" in " ".join(found.findings("unused_stocks"))


def test_a_figure_that_no_series_takes_up_is_warned_of(inventory):
    lineage = inventory.steps["series_inputs"].filter(pl.col("file").ne_missing("inputs/rice.csv"))
    found = inventory.steps.changing({"series_inputs": lineage}).unchecked("figures_left_out")["detail"]
    assert [bool(re.match(r"inputs/rice.csv lines 2-5: \d figures are left out", text)) for text in found] == [True]


@pytest.mark.parametrize(("imports", "state"), [(0, "outranked"), (4000, "used")])
def test_roundwood_under_stock_difference_counts_only_through_trade(imports, state):
    """It then gives the share of the sawnwood that is made of the country's own logs."""
    products = as_bytes(PROJECT["products"]).decode().strip() + f"\nKEN,2000,industrial_roundwood,imports,{imports},m3"

    def with_harvest(m3):
        wood = f"country,year,product,volume_m3,bark\nKEN,2000,industrial_roundwood,{m3},under"
        return Inventory(SETTINGS, land=PROJECT["land"], stocks=PROJECT["stocks"], products=products, wood=wood)

    found, larger = with_harvest(5000), with_harvest(6000)
    assert states(found, "wood") == [("2", state, 1)]
    assert found["emissions"].equals(larger["emissions"]) == (state != "used")


@pytest.mark.parametrize(("year_of_areas", "state"), [(2000, "out_of_scope"), (2015, "used")])
def test_a_change_of_land_after_the_last_year_counts_only_if_the_land_is_worked_back(year_of_areas, state):
    land = f"year,class,area_ha\n{year_of_areas},forest,6000\n{year_of_areas},cropland,4000"
    changes = "start_year,year,from_class,to_class,area_ha\n2000,2010,forest,cropland,100\n2010,2015,forest,cropland,50"
    found = Inventory(SETTINGS, land=land, changes=changes)
    assert states_of_line(found, "changes", 3) == {state}
    assert found.area(2010, "4.A") == (6000 + 50 if state == "used" else 6000 - 100)


@pytest.mark.parametrize(("edition", "used"), [(2006, 2), (2019, 1)])
def test_the_area_of_a_crop_counts_only_where_its_residue_depends_on_it(edition, used):
    crops = "year,crop,area_ha,production_t\n2000,maize,1000,2500"
    found = Inventory(SETTINGS + f'[method]\nedition = "{edition}"', crops=crops)
    assert states(found, "crops")[-1] == ("2", "used", used)


def changed_figures():
    """Each figure of the project in turn, a tenth larger: its file, its line, and the file's new text."""
    for name, content in PROJECT.items():
        text = as_bytes(content).decode()
        for found in FIGURE.finditer(text):
            changed = f"{text[: found.start()]}{float(found[0]) * 1.1:.4f}{text[found.end() :]}"
            yield pytest.param(name, text.count("\n", 0, found.start()) + 1, changed, id=f"{name}-{found[0]}")


@pytest.mark.parametrize(("name", "line", "text"), random.Random(12).sample(list(changed_figures()), 10))
def test_a_changed_figure_moves_a_result_or_is_refused_or_is_said_to_be_unused(inventory, name, line, text):
    try:
        other = Inventory(SETTINGS, **PROJECT | {name: text})
    except LandledgerError:
        assert states_of_line(inventory, name, line) == {"used"}
        return
    moved = {table for table in RESULTS if not other[table].equals(inventory[table])}
    if states_of_line(other, name, line) == {"used"}:
        assert moved
    else:
        assert states_of_line(other, name, line)
        assert "emissions" not in moved


def test_a_row_that_a_reader_loses_blocks_the_run(monkeypatch):
    figures = faostat._figures
    monkeypatch.setattr(faostat, "_figures", lambda *given: figures(*given).slice(1))
    with pytest.raises(CheckError, match=r"inputs/fao\.csv holds 8 figures, but 7 are accounted for"):
        Inventory(SETTINGS, fao=PROJECT["fao"])


def test_a_row_that_is_lost_between_files_blocks_the_run(monkeypatch):
    spelt = joining.under_one_spelling
    monkeypatch.setattr(joining, "under_one_spelling", lambda rows, classes: spelt(rows, classes).slice(1))
    with pytest.raises(CheckError, match=r"inputs/sales\.csv holds 4 figures, but 3 are accounted for"):
        Inventory(SETTINGS, sales=PROJECT["sales"])


def test_a_download_is_outranked_by_the_same_data_set_in_inputs():
    row = FAO + "114,Kenya,3102,N,5157,Use,2000,t,{}\n"
    files = [
        InputFile.of("inputs/n.csv", row.format(5).encode()),
        InputFile.of("downloads/RFN.zip", zipped({"n.csv": row.format(6)}), downloaded=True),
    ]
    dropped = read_inputs(files, ReadingOptions()).dropped.rows
    assert dropped.select("file", "line", "state").rows() == [("downloads/RFN.zip[n.csv]", 2, "outranked")]


def test_check_prints_the_account_and_the_warehouse_holds_it(tmp_path):
    rows = [line.split(",") for line in as_bytes(PROJECT["sales"]).decode().split()]
    files = {"all.zip": zipped({"b.xlsx": workbook(lime=rows)}), "copy [2].csv": PROJECT["sales"], "a.pdf": b"%PDF-1"}
    write_project(tmp_path, SETTINGS, **files)
    printed = succeed(tmp_path, "check").out
    assert re.search(
        r"all.zip\[b.xlsx\]\[lime\] +fertiliser sales +4 +2\n  out of scope: another country +1\n", printed
    )
    listed = json.loads(succeed(tmp_path, "check", "--format", "json").out)
    assert [(row["figures"], row["used"], row["repeated"]) for row in listed] == [(0, 0, 0), (4, 2, 0), (4, 0, 3)]
    query = "SELECT file, sheet, sum(figures)::int AS figures FROM input_accounts GROUP BY ALL ORDER BY file"
    assert [
        tuple(row.values()) for row in json.loads(succeed(tmp_path, "sql", query, "--draft", "--format", "json").out)
    ] == [
        ("inputs/a.pdf", None, 0),
        ("inputs/all.zip", "b.xlsx[lime]", 4),
        ("inputs/copy [2].csv", None, 4),
    ]
