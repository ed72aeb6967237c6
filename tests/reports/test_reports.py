import csv
import json

import openpyxl
import polars as pl
import pytest
from pytest import approx

from landledger import open_project
from landledger.reports.page.words import Words
from tests.browser import chromium
from tests.building import LAND, SALES, command, succeed
from tests.language.leftovers import left_in_english
from tests.reports.reading_back import by_code, check_explanations, check_workbook, number, sheets_of
from tests.writing import write_project


def test_explained_terms_add_up_and_their_lines_hold_their_values(demo):
    check_explanations(demo, 200)


def test_explain_is_short_and_names_equation_factor_and_line(demo):
    out = succeed(demo, "explain", "--country", "xaa", "--year", 2005, "--category", "3.H").out
    assert all(
        part in out
        for part in (
            "2006 11.13",
            "urea_carbon",
            "IPCC 2006 equation 11.13",
            "interpolated",
            "fertiliser_sales.csv line 2",
            "11,500",
        )
    )
    assert len(succeed(demo, "explain", "--year", 2015, "--category", "4").out.splitlines()) < 170
    found = json.loads(succeed(demo, "explain", "--year", 2005, "--category", "3.H.", "--format", "json").out)
    assert found["co2e_tonnes"] == approx(11_500 * 0.2 * 44 / 12)
    assert "livestock inventory" in succeed(demo, "explain", "--year", 2005, "--category", "3.D.1.c").out
    assert command(demo, "explain", "--year", 1980, "--category", "4").code == 2


def test_the_view_of_explanations_adds_up(demo):
    sums = (
        open_project(demo)
        .sql("SELECT (SELECT sum(tonnes) FROM explanations), (SELECT sum(tonnes) FROM emissions)")
        .row(0)
    )
    assert sums[0] == approx(sums[1])


@pytest.mark.parametrize("year", [2000, 2015])
def test_workbook_totals_equal_the_warehouse_and_their_rows(demo, tmp_path, year):
    succeed(demo, "export", "crt", "--out", tmp_path, "--year", year)
    sheets = check_workbook(demo, next(tmp_path.iterdir()), "XAA", year)
    cleared = by_code(sheets["Table4.B"])["4.B.2.a"]
    assert (cleared[12] > 0, cleared[13] < 0, cleared[18] > 0) == (True, True, True)
    assert by_code(sheets["Table4.B"])["4.B.2.c"][3] == "NO"
    assert by_code(sheets["Table4.A"])["4.A.1"][14] == "IE"
    assert by_code(sheets["Table3.D"])["3.D.1.a"][4] == approx(0.01)
    assert sheets["Table4.1"][19][12] == 1500


def test_recalculations_against_a_release(published, tmp_path):
    succeed(published, "release", "BTR1")
    write_project(published, sales=SALES.replace("200,t", "300,t"), others="country,year,co2e_tonnes\nXAA,2005,100000")
    succeed(published, "refresh")
    succeed(published, "export", "crt", "--out", tmp_path / "out", "--year", 2005, "--against", "BTR1")
    urea = by_code(sheets_of(next((tmp_path / "out").iterdir()))["Table8s1"])["3.H"]
    per_tonne = 0.2 * 44 / 12 / 1000
    assert urea[2:6] == approx((200 * per_tonne, 300 * per_tonne, 100 * per_tonne, 50))
    assert urea[6] == approx(100 * 100 * per_tonne / (100 + 300 * per_tonne + 138 * 0.01325 * 44 / 28 * 0.265))


def test_the_older_tables_hold_the_land_sector_and_its_lime(demo, tmp_path):
    expected = (
        open_project(demo)
        .sql("SELECT sum(tonnes) / 1000 FROM emissions WHERE year = 2015 AND gas = 'CO2' AND category <> '3.H'")
        .item()
    )
    for layout in ("gpg2003", "ipcc1996"):
        succeed(demo, "export", layout, "--out", tmp_path / layout, "--year", 2015)
    guidance, guidelines = (sheets_of(next((tmp_path / layout).iterdir())) for layout in ("gpg2003", "ipcc1996"))

    def whole(rows):
        return next(row for row in rows if row[1] == "Total")

    assert whole(guidance["3A.2.1A"])[6] == approx(expected)
    stocks = whole(guidance["3A.2.2A"])
    assert (stocks[3], stocks[13] - stocks[6] - stocks[9] - stocks[12]) == approx((1_500_000, expected))
    assert sum(whole(guidelines["Table5"])[2:4]) == approx(expected)
    for sheets, worksheets in ((guidance, 4), (guidelines, 1)):
        carbon = [
            number(row[rows[7].index("Carbon gained")])
            for rows in list(sheets.values())[worksheets:]
            for row in rows[9:]
        ]
        assert -sum(carbon) * 44 / 12 / 1000 == approx(expected)


def test_data_exports_hold_the_same_total(demo, tmp_path):
    for layout in ("csv", "parquet", "primap2"):
        succeed(demo, "export", layout, "--out", tmp_path)
    expected = approx(open_project(demo).sql("SELECT sum(tonnes) FROM emissions WHERE year = 2010").item())
    assert (
        pl.read_csv(tmp_path / "emissions.csv", infer_schema_length=None).filter(year=2010)["tonnes"].sum() == expected
    )
    assert pl.read_parquet(tmp_path / "emissions.parquet").filter(year=2010)["tonnes"].sum() == expected
    assert pl.read_csv(tmp_path / "landledger_v1.csv", infer_schema_length=None)["2010"].sum() == expected
    assert "data_file: landledger_v1.csv" in (tmp_path / "landledger_v1.yaml").read_text()


def test_an_archive_is_reproduced_without_its_project(demo, tmp_path):
    succeed(demo, "export", "archive", "--out", tmp_path)
    assert (
        open_project(demo).versions()["results_hash"].item()
        in succeed(tmp_path, "reproduce", tmp_path / "landledger-v1.zip").out
    )


@pytest.mark.parametrize(("language", "heading"), [("en", "Key categories"), ("fr", "Catégories clés")])
def test_the_report_draws_offline_without_errors(demo, tmp_path, language, heading):
    succeed(demo, "report", "--out", tmp_path / "report.html", "--language", language)
    with chromium() as browser:
        browser.get((tmp_path / "report.html").as_uri())
        for width in (1200, 380):
            browser.execute_cdp_cmd(
                "Emulation.setDeviceMetricsOverride",
                {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False},
            )
            drawn = browser.execute_script(
                "return [...document.querySelectorAll('svg')].map(chart => chart.getBBox().height)"
            )
            assert (len(drawn), min(drawn) > 100) == (8, True)
            assert browser.execute_script("return document.documentElement.scrollWidth") <= width
        assert heading in browser.find_element("tag name", "body").text
        assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
        assert browser.get_log("browser") == []


def test_assumptions_and_reasons_have_their_french(demo):
    texts = open_project(demo).sql(
        "SELECT detail FROM assumptions UNION SELECT reason FROM notation_keys WHERE key = 'NE'"
    )
    assert left_in_english(texts["detail"]) == []


def test_a_finding_in_french_has_french_words_and_figures():
    detail = "In CMR, 2001, the total moves by -1,250 t CO2e in one year. The largest part, 0.5 t, is CO2 from growth."
    assert Words("fr")(detail) == (
        "CMR, 2001\xa0: le total varie de −1\u202f250 t éq. CO2 en un an. La plus grande part, 0,5 t, est du CO2 (croissance)."
    )


HOSTILE = "=1+1<script>x()</script>'\x1b[31m"


def test_users_text_stays_text(tmp_path):
    folder, out = tmp_path / "it's a project", tmp_path / "out"
    land = LAND.replace("cropland", HOSTILE) + LAND.replace("XAA", "XAB").split("\n", 2)[2]
    write_project(
        folder, "[inventory]\nfirst_year = 2004", land=land, **{"=A1 & 'b'.csv": f"class,land_use\n{HOSTILE},cropland"}
    )
    succeed(folder, "refresh")
    write_project(folder, factors=f"factor,value,unit,source\nsoc_ref,50,t C/ha,{HOSTILE}")
    succeed(folder, "backfill", "--reason", HOSTILE)
    for arguments in (
        ["versions"],
        ["sql", "SELECT class FROM land_areas"],
        ["explain", "--country", "XAA", "--year", 2005, "--category", "4.B", "--deep"],
    ):
        printed = succeed(folder, *arguments).out
        assert ("\x1b" in printed, "<script>x()</script>" in printed) == (False, True)
    succeed(folder, "report", "--out", out / "report.html")
    page = (out / "report.html").read_text(encoding="utf-8")
    assert ("<script" in page, "&lt;script&gt;" in page, 'href="#XAB"' in page) == (False, True, True)
    for layout in ("csv", "gpg2003", "crt"):
        succeed(folder, "export", layout, "--out", out, "--year", 2005, "--country", "XAA")
    with (out / "emissions.csv").open(encoding="utf-8") as file:
        assert {row["class"] for row in csv.DictReader(file)} == {"forest", f"'{HOSTILE}"}
    cells = [
        cell for path in out.glob("*.xlsx") for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row
    ]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=1+1")} == {"s"}
