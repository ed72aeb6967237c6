"""The schema `analysis`, and the manual's questions, on a project whose answers can be worked out on paper."""

import json
import re
import zipfile

import duckdb
import openpyxl
import pytest
from pytest import approx

from landledger import open_project
from landledger.warehouse import analysis
from tests.building import NO_HISTORY, succeed, years
from tests.manual.generated import DOCS
from tests.writing import write_project

pytestmark = pytest.mark.xdist_group("analysis")

# Each year 100 ha of forest are built on, and 10 ha become other land. They hold 100 t C/ha and nothing else is lost.
LAND = """country,year,class,area_ha,climate,soil
CMR,2010,forest,10000,tropical_wet,sandy
CMR,2010,settlements,6000,tropical_wet,sandy
"""
MATRIX = """country,start_year,year,climate,soil,from,forest,settlements,other_land
CMR,2010,2020,tropical_wet,sandy,forest,8900,1000,100
CMR,2010,2020,tropical_wet,sandy,settlements,0,6000,0
"""
FACTORS = """factor,value,unit,source
forest_agb,200,t dm/ha,test
carbon_fraction,0.5,ratio,test
root_shoot,0,ratio,test
litter,0,t C/ha,test
soc_ref,0,t C/ha,test
forest_growth,2,t dm/ha/yr,test
"""
SALES = "country,year,product,quantity,unit\nCMR,2011,limestone,{},t\nFRA,2011,limestone,500,t"
CO2 = 44 / 12
LIME = 0.12 * CO2
FORMULA = '=HYPERLINK("x")'


def forest(year):
    """The forest at the end of the year gains 1 t C/ha."""
    return -(10_000 - 110 * (year - 2010)) * CO2


def land_sector(year):
    return forest(year) + 110 * 100 * CO2


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("analysis")
    write_project(
        folder, years(2011, 2020) + NO_HISTORY, land=LAND, matrix=MATRIX, factors=FACTORS, sales=SALES.format(1000)
    )
    succeed(folder, "refresh")
    succeed(folder, "release", "BTR1")
    write_project(folder, sales=SALES.format(3000))
    succeed(folder, "refresh", "--reason", FORMULA)
    return folder


ANSWERS = {
    1: [("Cameroon", 2020, land_sector(2020)), ("France", 2020, None)],
    2: [(year, forest(year)) for year in range(2011, 2021)],
    3: [
        ("4.E.2.a", "Forest land converted to settlements", "CO2", 100 * 100 * CO2),
        ("4.F.2.a", "Forest land converted to other land", "CO2", 10 * 100 * CO2),
        ("3.G.1", "Limestone", "CO2", 3500 * LIME),
    ],
    4: [("Cameroon", 1100, 1100 * 100 * CO2)],
    5: [("other_land", 100), ("settlements", 1000)],
    6: [("Cameroon", 100 * 8900 / 16_000)],
    7: [
        ("Cameroon", "4.A", 8900, -CO2),
        ("Cameroon", "4.E", 7000, 100 * 100 * CO2 / 7000),
        ("Cameroon", "4.F", 100, 10 * 100 * CO2 / 100),
    ],
    8: [("Africa", land_sector(2020) + 3000 * LIME), ("Europe", 500 * LIME)],
    9: [(1, "BTR1", land_sector(2015) + 1500 * LIME), (2, "", land_sector(2015) + 3500 * LIME)],
    10: [(2, FORMULA, "data:fertiliser", 2000 * LIME)],
}


@pytest.mark.parametrize("number", ANSWERS)
def test_a_question_of_the_manual_has_its_answer(folder, number):
    page = (DOCS / "queries.md").read_text(encoding="utf-8")
    query = re.search(rf"## {number}\. .*?```sql\n(.*?)```", page, re.DOTALL)[1]
    found, expected = open_project(folder).sql(query).rows(), ANSWERS[number]
    assert number == 3 or len(found) == len(expected)
    for row, answer in zip(found, expected, strict=False):
        assert row[: len(answer)] == approx(answer)


def test_the_views_have_their_declared_columns_and_no_null_key_in_a_copy_of_the_file(folder, tmp_path):
    copy = tmp_path / "mailed.duckdb"
    copy.write_bytes((folder / "warehouse.duckdb").read_bytes())
    with duckdb.connect(copy, read_only=True) as connection:
        for table, _ in analysis.VIEWS:
            rows = connection.sql(f"FROM {table.name}").pl()
            assert rows.schema == table.schema, table.name
            keys = rows.select(column.name for column in table.columns if column.type != "DOUBLE")
            assert not rows.is_empty()
            assert keys.drop_nulls().unique().height == rows.height, table.name


def test_every_level_holds_the_one_below_it(folder):
    levels = open_project(folder).sql(
        "SELECT sum(area_ha), sum(co2e_tonnes) FROM analysis.per_hectare WHERE year = 2015 AND level < 4 GROUP BY level"
    )
    assert levels.rows() == [approx((16_000, land_sector(2015)))] * 3


def test_an_earlier_version_has_its_own_views(folder):
    query = "SELECT sum(co2e_tonnes) FROM analysis.history WHERE is_current AND category = '3.G' AND year = 2015"
    assert open_project(folder).sql(query, version=1).item() == approx(1500 * LIME)


def test_the_workbook_has_the_views_and_charts_and_keeps_text_as_text(folder, tmp_path):
    succeed(folder, "export", "xlsx", "--out", tmp_path, "--country", "CMR", "--year", 2015)
    (path,) = tmp_path.iterdir()
    book = openpyxl.load_workbook(path)
    assert [row[:5] for row in book["conversions"].values][1:] == [
        ("CMR", 2015, "forest", "other_land", 10),
        ("CMR", 2015, "forest", "settlements", 100),
    ]
    assert (book["recalculations"]["H2"].value, book["recalculations"]["H2"].data_type) == (FORMULA, "s")
    assert sum(name.startswith("xl/charts/chart") for name in zipfile.ZipFile(path).namelist()) == 5


@pytest.mark.parametrize(
    ("category", "cell"), [("4.E.2.a", ("forest to settlements", 1000)), ("4.F", ("forest to other_land", 100))]
)
def test_explain_cites_the_very_cell_of_a_matrix(folder, category, cell):
    ran = succeed(folder, "explain", "--country", "CMR", "--year", 2015, "--category", category, "--format", "json")
    cited = [(row["cell"], row["value"]) for row in json.loads(ran.out)["inputs"] if row["line"]]
    assert cited == [cell]
