"""Italy's CRT and the United Kingdom's CRF, unedited, against the figures in their cells."""

import re

import fastexcel
import polars as pl
import pytest
from pytest import approx

from tests.building import Inventory, succeed, years


@pytest.fixture(scope="module")
def paths(reference_data):
    return [next(reference_data.glob(f"national/{pattern}.xlsx")) for pattern in ("italy_crt/*-2023-*", "uk_crf/*")]


@pytest.fixture(scope="module")
def both(paths):
    return Inventory(years(2021, 2023), **{path.name: path.read_bytes() for path in paths})


def test_converted_and_organic_areas(both):
    italy = [both.area(2023, code, country="ITA") for code in ("4.A.2", "4.C.2", "4.D.2.b")]
    assert italy == approx([2_315_638, 1_022_925, 70_035], abs=0.5)
    assert both.area(2023, "4.B", country="ITA", soil="organic") == approx(23_206, abs=0.5)
    assert both.area(2021, "4.A.2", country="GBR") == approx(271_757, abs=0.5)
    assert both.area(2021, "4.C", country="GBR", soil="organic") == approx(487_079, abs=0.5)


def test_urea_lime_and_the_reported_totals(both):
    carbonates = [
        both.tonnes(year, code, country=country)
        for country, year in (("ITA", 2023), ("GBR", 2021))
        for code in ("3.G", "3.H")
    ]
    assert carbonates == approx([5197.253, 424_385.9, 1_175_485.3, 252_090.5], rel=1e-6)
    land = both["reported_emissions"].filter(category="4", gas="CO2")
    found = {(country, year): tonnes for country, year, tonnes in land.select("country", "year", "tonnes").rows()}
    assert [found["ITA", 2023], found["GBR", 2021], found["ITA", 1990]] == approx(
        [-54_391_088, -5_818_627, -5_271_306], abs=0.5
    )
    assert len(found) == land.height == 34 + 32


def test_real_workbooks_raise_no_false_alarm(both):
    assert [
        both.findings(name) for name in ("files_are_read_in_full", "submitted_areas_are_met", "figures_left_out")
    ] == [[]] * 3


def test_our_rows_are_where_italys_are(paths, demo, tmp_path):
    def rows(path, sheet):
        cells = fastexcel.read_excel(path).load_sheet(
            sheet, header_row=None, skip_rows=0, use_columns="B", dtypes="string"
        )
        codes = pl.DataFrame(cells).to_series().str.extract(r"^([34][\w().]*?)\.?(?: |Multiple)")
        return {code: row for row, code in enumerate(codes) if code and not re.search(r"\.H|3\.F\.[2-5]", code)}

    succeed(demo, "export", "crt", "--year", 2020, "--out", tmp_path)
    ours = next(tmp_path.iterdir())
    for sheet in (
        "4",
        "4(I)",
        "4(III)",
        "4(IV)",
        "4.Gs1",
        "3",
        "3.C",
        "3.D",
        "3.E",
        "3.F",
        "3.G-J",
        "8s1",
        "10s1",
        "10s2",
    ):
        theirs, own = (rows(path, f"Table{sheet}") for path in (paths[0], ours))
        assert {code: own.get(code) for code in theirs if code != "4.G.2(II).a"} == {
            code: row for code, row in theirs.items() if code != "4.G.2(II).a"
        }, sheet
