"""Our figures beside the submitted ones, and our own workbooks read back."""

import json
import shutil

import polars as pl
import pytest
from pytest import approx

from landledger import open_project
from landledger.reports.published import Published
from landledger.reports.reported.comparison import Comparison
from landledger.warehouse.store import Store
from tests.building import Inventory, command, succeed, years
from tests.reports.reading_back import by_code, sheets_of
from tests.submissions.workbooks import CLIMATE, carbonates, crt, gases, matrix, soils
from tests.writing import write_project

UREA_CO2 = 0.2 * 44 / 12
HOSTILE = '=HYPERLINK("x")<b>'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    sheets = {
        "Table4.1": matrix(),
        "Table3": gases(
            ["3. Total agriculture", None, 0.55, None], ["3.H. Urea", None, 0.5, None], ["3.I. Other", None, 0.05, None]
        ),
        "Table3.G-J": carbonates(urea=1000, co2=0.5),
        "Table3.D": soils(["3.D.2.a. Deposition", 5, 0.001]),
    }
    folder = write_project(
        tmp_path_factory.mktemp("compared"),
        years(2019, 2020) + CLIMATE,
        sales="country,year,product,quantity,unit\nXAA,2019,urea,900,t\nXAA,2020,urea,1200,t",
        earlier='country,year,category,gas,tonnes,submission\nXAA,2019,3.H,CO2,600,"=HYPERLINK(""x"")<b>"',
        keys='country,category,key,explanation,allocation\nXAA,3.G,IE,"=HYPERLINK(""x"")<b>",2.A.2',
        **{"a.xlsx": crt(sheets)},
    )
    succeed(folder, "refresh")
    return folder


def test_a_gap_is_split_into_activity_and_factor(folder):
    lines = json.loads(succeed(folder, "diff", "reported", 1, "--format", "json").out)
    parts = {
        (line["year"], line["category"], line["gas"]): [
            line[f"{part}_co2e_tonnes"] for part in ("change", "activity", "factor", "coverage", "unsplit")
        ]
        for line in lines
    }
    # 200 t more at their 0.5 t CO2 per tonne, and our factor on our 1,200 t.
    assert parts[2020, "3.H", "CO2"] == approx([380, 100, 1200 * (UREA_CO2 - 0.5), 0, 0])
    assert parts[2020, "3", "CO2"] == approx([330, 100, 280, -50, 0])
    assert parts[2019, "3", "CO2"] == approx([60, 0, 0, 0, 60])
    by_year = json.loads(succeed(folder, "diff", "reported", 1, "--by", "year", "--year", 2019, "--format", "json").out)
    assert [line["change_co2e_tonnes"] for line in by_year] == approx([60])


def test_tables_8_and_9_and_the_report_hold_the_comparison_as_text(folder, tmp_path):
    succeed(folder, "export", "crt", "--against", "reported", "--out", tmp_path)
    earlier, sheets = map(sheets_of, sorted(tmp_path.iterdir()))
    assert by_code(sheets["Table8s1"])["3.H"][2:6] == approx((0.5, 0.88, 0.38, 76))
    footer = "\n".join(str(row[1]) for row in sheets["Table8s1"])
    assert "other implied factors, +0.280; other activity data, +0.100" in footer
    assert f"Compared with the submission {HOSTILE}." in [row[1] for row in earlier["Table8s1"]]
    assert ("3.G", "2.A.2", HOSTILE) in [row[3:6] for row in sheets["Table9"]]
    assert by_code(sheets["Table3.G-J"])["3.G.1"][4] == "IE"
    assert [row for row in sheets["Table9"] if any(word in str(row) for word in ("add ", "`", "give "))] == []
    succeed(folder, "report", "--out", tmp_path / "report.html")
    assert "XAA-CRT-2022-V1.0, 2020 (kt CO₂e)" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_without_a_submission_there_is_nothing_to_compare(published_once):
    ran = command(published_once, "diff", "reported", 1)
    assert (ran.code, "No earlier submission of XAA" in ran.err) == (2, True)


@pytest.fixture(scope="module")
def exported(demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    succeed(demo, "export", "crt", "--out", folder, "--year", 2019, "--year", 2020)
    return folder


def test_our_workbooks_beside_our_tables_move_nothing(demo, exported, tmp_path):
    folder = shutil.copytree(demo, tmp_path / "demo")
    shutil.copytree(exported, folder / "inputs" / "submitted")
    succeed(folder, "refresh")
    assert open_project(folder).diff(1, 2).is_empty()
    for version in (1, 2):
        lines = Comparison.of(Published.of(Store(folder), version)).figures
        assert (lines["year"].n_unique(), lines.filter(pl.col("change_tonnes") != 0).height) == (21, 0)
    areas = lines.drop_nulls(["activity", "reported_activity"]).filter(pl.col("reported_activity") > 0)
    assert areas["activity"].to_list() == approx(areas["reported_activity"].to_list())
    assert {"4.B.2.a", "3.D.1.a", "3.C", "3.H"} <= set(areas["category"])


def test_our_workbooks_alone_give_the_same_areas(demo, exported):
    settings = years(2019, 2020) + CLIMATE.replace("cool_temperate", "tropical")
    again = Inventory(settings, **{path.name: path.read_bytes() for path in exported.iterdir()})
    first = open_project(demo).sql("SELECT * FROM land_areas WHERE year >= 2019")

    def areas(rows):
        """Organic soil is met in the last workbook's year."""
        is_organic = pl.col("soil").str.starts_with("organic") & (pl.col("year") == 2020)
        sums = rows.group_by("year", "category", is_organic).agg(pl.col("area_ha").sum().cast(float))
        return {tuple(row[:3]): row[3] for row in sums.filter(pl.col("area_ha") > 0.01).rows()}

    assert areas(again["land_areas"]) == approx(areas(first), abs=0.01)
    assert again.findings("files_are_read_in_full") == []
