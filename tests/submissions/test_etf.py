"""Filling an export of the ETF reporting tool. The template here is made up, after what other programs agree on."""

import csv
import json
import re

import openpyxl
import pytest
from pytest import approx

from landledger.reports.etf.cells import identifiers
from tests.building import command, succeed

UID = {place: uid for uid, place in identifiers().items()}
UREA, OTHER_LAND, AREA = UID["Table3.G-J", "3.H", "E"], UID["Table4.B", "4.B.2.e", "D"], UID["Table4.B", "4.B.1", "D"]
BITS = {"C": 1, "IE": 32, "NA": 256, "NE": 1024, "NO": 2048, "FX": 8388608}
COMMENTS = [{"comment": "Vérifié", "type": "official_comment", "time_stamp": "2024"}]
CATTLE = {"variable_uid": "00000000-0000-0000-0000-000000000001", "value": {"type": "number", "value": 0.1}}
TEMPLATE = {
    "version": {"name": "Écrit à la main"},
    "country_specific_data": {
        "nodes": [{"uid": "n1", "name": "Cocoa"}],
        "variables": [{"uid": "a" * 24, "node_uid": "n1", "template_var_uid": AREA}],
    },
    "data": {
        "values": [
            {"inventory_year": "1990", "values": [{"variable_uid": UREA, "value": {"type": "number", "value": 5}}]},
            {
                "inventory_year": "2020",
                "values": [
                    CATTLE,
                    {"variable_uid": UREA, "value": {"type": "NK", "value": 1024}, "comments": COMMENTS},
                    {"variable_uid": OTHER_LAND, "value": {"type": "drop_down", "value": 1024}},
                ],
            },
        ]
    },
}


@pytest.fixture(scope="module")
def out(demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("etf")
    (folder / "template.json").write_text(json.dumps(TEMPLATE))
    succeed(demo, "export", "etf", "--template", folder / "template.json", "--out", folder)
    succeed(demo, "export", "crt", "--year", 2020, "--out", folder)
    return folder


@pytest.fixture(scope="module")
def filled(out):
    return json.loads((out / "XAA-ETF-V1.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def values(filled):
    return {entry["variable_uid"]: entry for entry in filled["data"]["values"][1]["values"]}


@pytest.fixture(scope="module")
def book(out):
    return openpyxl.load_workbook(next(out.glob("*.xlsx")))


def row_of(sheet, name):
    code = name.removesuffix(" Total")
    rows = (
        cell.row
        for cell in sheet["B"]
        if cell.row >= 10 and (cell.value == code or str(cell.value).startswith(f"{code}. "))
    )
    return (row := next(rows, None)) and row + name.endswith(" Total")


def test_each_figure_is_the_workbooks_cell(values, book):
    compared = 0
    for uid, (sheet, name, column) in identifiers().items():
        row = row_of(book[sheet], name)
        cell = book[sheet][f"{column}{row}"].value if row else None
        assert (uid in values) == (cell is not None), (sheet, name, column)
        if cell is not None:
            expected = sum(BITS[key] for key in cell.split(",")) if isinstance(cell, str) else approx(cell, rel=1e-14)
            assert (values[uid]["value"]["value"], values[uid]["value"]["type"] == "number") == (
                expected,
                not isinstance(cell, str),
            )
            compared += 1
    assert compared > 950


def test_all_else_is_left_as_it_was(filled, values, book):
    assert {**filled, "data": None} == {**TEMPLATE, "data": None}
    assert [year["inventory_year"] for year in filled["data"]["values"]] == ["1990", "2020"]
    assert filled["data"]["values"][0] == TEMPLATE["data"]["values"][0]
    assert (values[CATTLE["variable_uid"]], values[UREA]["comments"]) == (CATTLE, COMMENTS)
    assert values[OTHER_LAND]["value"] == {"type": "drop_down", "value": 2048}
    cocoa = next(row[3].value for row in book["Table4.B"].iter_rows() if row[1].value == "cocoa")
    assert values["a" * 24]["value"]["value"] == approx(cocoa)


def test_what_found_no_place_is_listed(out):
    with (out / "XAA-ETF-V1-not-placed.csv").open(encoding="utf-8-sig") as file:
        reasons = {(row["year"], row["sheet"], row["cell"]): row["reason"] for row in csv.DictReader(file)}
    assert reasons["2019", "", ""] == "the template does not have this year"
    assert reasons["2020", "Table3.D", "D11"] == "the identifier of this cell is not known"
    assert "livestock" in reasons["2020", "Table3.D", "F10"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"data": ', "is not valid JSON"),
        ("[1]", "is not an export"),
        ('{"data": {"values": [{"inventory_year": "1950"}]}}', "has none of the years 2000-2020"),
        ('{"version": {"country": "ITA"}, "data": {"values": []}}', "is an export for ITA"),
    ],
)
def test_another_file_is_refused(demo, tmp_path, text, message):
    (tmp_path / "t.json").write_text(text)
    ran = command(demo, "export", "etf", "--template", tmp_path / "t.json", "--out", tmp_path / "out")
    assert (ran.code, message in ran.err, (tmp_path / "out").exists()) == (2, True, False)


def test_each_identifier_has_the_name_gas_and_unit_of_its_cell(reference_data, book):
    def plain(text):
        return re.sub(r"[^a-z0-9]", "", str(text).translate(str.maketrans("₂₄ₓ", "24x")).lower().replace("year", "yr"))

    def headers(sheet, column):
        cells = (sheet[f"{column}{row}"] for row in range(6, 11 if sheet.title == "Table4.Gs1" else 10))
        spans = (
            next((span.start_cell for span in sheet.merged_cells.ranges if cell.coordinate in span), cell)
            for cell in cells
        )
        return [plain(cell.value) for cell in spans if cell.value]

    with (reference_data / "etf" / "land_and_agriculture_variables.csv").open(encoding="utf-8") as file:
        names = {row["uid"]: re.findall(r"\[(.*?)\]", row["crt_name"]) for row in csv.DictReader(file)}
    for uid, (sheet, row, column) in identifiers().items():
        (node, *rest), heads = names[uid], headers(book[sheet], column)
        if sheet == "Table4.1":
            target = re.sub("^(convertedto|remaining)|(?<=cropland)managed", "", plain(rest[1]))
            assert (plain(node), target) == (plain(row), heads[0])
            continue
        if sheet != "Table4.Gs1" and row != "Upland rice":
            assert f"{re.sub(r'[(].*[)]', '', row)}.".startswith(
                re.sub(r"[(].*[)]", "", node.split()[0]).rstrip(".") + "."
            )
        gases = {plain(word) for word in rest} & {"ch4", "n2o", "nox", "co"}
        assert gases <= {re.sub("emissions$", "", head) for head in heads}, (sheet, row, column)
        if (unit := plain(rest[-1])) not in ("hayr", "noparameter", "ktco2equivalent"):
            assert heads[-1] in (unit, f"{unit}co2"), (sheet, row, column)
