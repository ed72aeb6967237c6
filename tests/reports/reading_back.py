"""Checks of the reports that hold for any project."""

import csv
import io
import math
import random
import re
import zipfile
from functools import cache

import openpyxl
from pytest import approx

from landledger import open_project
from landledger.reports.explaining import explain
from landledger.reports.published import Published
from landledger.warehouse.store import Store


@cache
def lines_of(folder, file):
    name, _, member = file.removesuffix("]").partition("[")
    data = zipfile.ZipFile(folder / name).read(member) if member else (folder / name).read_bytes()
    return data.decode("latin-1").split("\n")


def holds(folder, cited):
    """FAO's files give thousands of hectares and millions of tonnes."""
    cells = next(csv.reader(io.StringIO(lines_of(folder, cited["file"])[cited["line"] - 1])))
    numbers = [float(cell) for cell in cells if re.fullmatch(r"[\d.]+", cell)]
    value = float(cited["as_given"].split()[0]) if cited.get("as_given") else cited["value"]
    return any(math.isclose(number * scale, value, abs_tol=1e-6) for number in numbers for scale in (1, 1e3, 1e6))


def check_explanations(folder, count):
    version = Published.of(Store(folder), None)
    figures = (
        open_project(folder)
        .sql("SELECT country, year, category, gas, sum(tonnes) FROM emissions GROUP BY ALL ORDER BY ALL")
        .rows()
    )
    for country, year, category, gas, tonnes in random.Random(1).sample(figures, count):
        found = explain(version, country, year, category, gas, None).as_json()
        products = [
            term["activity"]
            * term["constant"]
            * math.prod(factor["value"] ** factor["power"] for factor in term["factors"])
            for term in found["terms"]
            if term["category"] == category
        ]
        assert math.fsum(products) == approx(tonnes, abs=1e-6 + 1e-12 * max(map(abs, products))), (
            country,
            year,
            category,
        )
        cited = [row for row in found["inputs"] + found["factors"] if row["line"]]
        assert cited, (country, year, category)
        assert [row for row in cited if not holds(folder, row)] == []


def sheets_of(path):
    return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in openpyxl.load_workbook(path)}


def by_code(rows):
    coded = ((re.match(r"(\d\S*)\. ", str(row[1])), row) for row in rows)
    return {re.sub(r"\(\w+\)", "", code[1]): row for code, row in coded if code}


def number(cell):
    return cell if isinstance(cell, int | float) else 0


def check_workbook(folder, path, country, year):
    sheets = sheets_of(path)
    rows = (
        open_project(folder)
        .sql(
            f"SELECT category, gas, sum(tonnes) / 1000, sum(co2e_tonnes) / 1000 FROM emissions WHERE country = '{country}' AND year = {year} GROUP BY ALL"
        )
        .rows()
    )

    def warehouse(code, gas=None):
        return approx(
            sum(
                (row[2] if gas else row[3] or 0)
                for row in rows
                if f"{row[0]}.".startswith(f"{code}.") and gas in (None, row[1])
            ),
            abs=1e-6,
        )

    def cell(sheet, code, column):
        return number(by_code(sheets[sheet]).get(code, [0] * 30)[ord(column) - ord("A")])

    for code in by_code(sheets["Table4"]):
        assert [cell("Table4", code, column) for column in "CDEFGI"] == [
            warehouse(code, gas) for gas in ("CO2", "CH4", "N2O", "NOx", "CO", None)
        ]
    for use in ("4.A", "4.B", "4.C", "4.D", "4.E", "4.F"):
        stocks = cell(f"Table{use}", use, "U" if use == "4.A" else "S")
        assert stocks + cell("Table4(II)", use, "H") + cell("Table4(IV)", use, "J") == warehouse(use, "CO2")
        assert cell("Table4(II)", use, "J") + cell("Table4(IV)", use, "K") == warehouse(use, "CH4")
        assert sum(
            cell(f"Table4({table})", use, column)
            for table, column in (("I", "L"), ("II", "I"), ("III", "I"), ("IV", "L"))
        ) == warehouse(use, "N2O")
    for sheet, code, column, gas in (
        ("3.C", "3.C", "G", "CH4"),
        ("3.D", "3.D", "F", "N2O"),
        ("3.F", "3.F", "I", "CH4"),
        ("3.G-J", "3.G", "E", "CO2"),
        ("3.G-J", "3.H", "E", "CO2"),
    ):
        assert cell(f"Table{sheet}", code, column) == warehouse(code, gas)
    assert number(next(row for row in sheets["Table4.Gs1"] if row[1] == "Total")[6]) == warehouse("4.G", "CO2")
    assert [number(by_code(sheets["Table10s1"])[code][-1]) for code in "34"] == [
        warehouse("3"),
        warehouse("4"),
    ]
    assert sum(cell(f"Table4.{letter}", f"4.{letter}", "D") for letter in "ABCDEF") == approx(
        number(sheets["Table4.1"][19][12])
    )
    additive = {
        "Table4": "CDEFGI",
        "Table4.A": "DEFNOPQRSTU",
        "Table4.B": "DEFMNOPQRS",
        "Table4.D": "DEFMNOPQRS",
        "Table4(I)": "CDEIJKL",
        "Table4(II)": "DHIJ",
        "Table4(III)": "CDGHI",
        "Table4(IV)": "FKL",
        "Table3.D": "F",
        "Table3.F": "CFIJ",
    }
    for sheet, columns in additive.items():
        codes = by_code(sheets[sheet])
        for code in codes:
            if parts := [part for part in codes if part.rpartition(".")[0] == code]:
                assert [cell(sheet, code, column) for column in columns] == approx(
                    [sum(cell(sheet, part, column) for part in parts) for column in columns], abs=1e-6
                )
    return sheets
