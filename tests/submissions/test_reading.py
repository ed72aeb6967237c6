"""What is taken from a submission's workbooks, and from a plain table of its figures."""

import polars as pl
import pytest
from pytest import approx

from landledger import InputError
from tests.building import LAND, read
from tests.submissions.workbooks import carbonates, crf, crt, fires, forest, gases, land, matrix, soils

PLAIN = "country,year,category,gas,tonnes\n"


def reported(inputs, **where):
    rows = (
        inputs.tables["source_reported_emissions"].filter(**where)
        if where
        else inputs.tables["source_reported_emissions"]
    )
    return {
        (code, gas): key or tonnes for code, gas, tonnes, key in rows.select("category", "gas", "tonnes", "key").rows()
    }


def activities(inputs):
    rows = inputs.tables["source_reported_activities"].drop_nulls("value")
    return {
        (code, name, kind): value
        for code, name, kind, value in rows.select("category", "activity", "kind", "value").rows()
    }


def warnings(inputs):
    return "\n".join(warning for reading in inputs.readings for warning in reading.warnings)


def test_rows_go_by_their_codes_and_columns_by_their_headers():
    summary = gases(["4. Total LULUCF", 0.1, -300, "NE, NO", -273.5], ["4.A. Forest land", "NO", -300.5, "FX", 0])
    inputs = read(**{"a.xlsx": crt({"Table4.1": matrix(), "Table4": summary, "Table4.A": forest()})})
    assert reported(inputs) == {
        ("4", "CO2"): -300_000,
        ("4", "CH4"): "NE,NO",
        ("4", "N2O"): 100,
        ("4.A", "CO2"): -300_500,
        ("4.A", "CH4"): "FX",
        ("4.A", "N2O"): "NO",
        ("4.A.2.a", "CO2"): "NO",
        ("4.A.2.b", "CO2"): -210_000,
    }
    assert activities(inputs)["4.A.1", "area", None] == 81_000
    assert (set(inputs.tables["source_reported_emissions"]["submission"]), warnings(inputs)) == (
        {"XAA-CRT-2022-V1.0"},
        "",
    )


def test_a_sheet_is_read_without_the_usual_name_and_header():
    rows = [["Code and name", "Total area (kha)", "Organic soil (kha)", "Net CO2 (kt)"], ["4.B. Cropland", 50, 2, 1]]
    inputs = read(**{"a.xlsx": crt({"Table4.1": matrix(), "TABLE 4.B ": rows})})
    assert activities(inputs) == {("4.B", "area", None): 50_000, ("4.B", "organic soil", None): 2000}


def test_the_crf_is_read_into_the_codes_and_units_of_the_crt():
    sheets = {
        "Table4.1": matrix(),
        "Table4.A": land(
            ("A. Total forest land", 102, 1, -9),
            ("2. Land converted to forest land(8)", 21, 1, -7),
            ("2.2 Grassland converted to forest land", 21, 1, -7),
        ),
        "Table3.D": soils(
            ["a. Direct N2O emissions", None, 3],
            ["1. Inorganic N fertilizers(3)", 2e6, 2],
            ["6. Cultivation of organic soils", 500, 1],
            unit="kg N/yr",
        ),
        "Table3.G-I": carbonates(label="H. Urea application"),
        "Table4(V)": fires(
            ["C. Grassland", "no unit", "NA", 3],
            ["1. Grassland remaining grassland", "no unit", "NA", 3],
            ["Wildfires", "no unit", "NA", 3],
            ["North", "ha", 40, 1],
            ["South", "ha", 60, 2],
        ),
    }
    inputs = read(**{"a.xlsx": crf(sheets)})
    assert (
        activities(inputs).items()
        >= {
            ("4.A.2.b", "area", None): 21_000,
            ("3.D.1.a", "nitrogen", None): 2000,
            ("3.D.1.f", "cultivated organic soil", None): 500,
            ("3.H", "urea", None): 1000,
            ("4.C.1", "burned area", None): 100,
        }.items()
    )
    assert reported(inputs).items() >= {("3.D.1.a", "N2O"): 2000, ("4(IV).C.1.b", "CH4"): 3000}.items()


def test_a_fault_outside_the_matrix_is_a_warning():
    sheets = {
        "Table4.1": matrix(),
        "Table3.G-J": carbonates(urea=-5, co2="see NID"),
        "Table3.D": soils(["3.D.1.a. Inorganic", 5, 1], unit="lb N"),
        "Table4": [["Notes", 1, 2]],
    }
    inputs = read(**{"a.xlsx": crt(sheets)})
    assert "[Table3.G-J] cell E8: 'see NID' is no possible figure" in warnings(inputs)
    assert "[Table3.D]: no column of nitrogen with a known unit" in warnings(inputs)
    assert "[Table4]: its header or its rows were not found" in warnings(inputs)
    assert activities(inputs) == {}


def test_constants_describe_the_land_and_an_unknown_one_is_named():
    settings = '[[reading.files]]\npath = "a.xlsx"\nconstants = { soil = "Sandy", zone = "moon", submission = "BTR1" }'
    inputs = read(settings, **{"a.xlsx": crt({"Table4.1": matrix(), "Table3.G-J": carbonates()})})
    assert inputs.tables["source_land_changes"].select("soil", "zone").unique().rows() == [("sandy", None)]
    assert "zone = 'moon' of inventory.toml is not applied" in warnings(inputs)
    assert set(inputs.tables["source_reported_emissions"]["submission"]) == {"BTR1"}


def test_an_earlier_submission_keeps_only_the_matrices_that_lead_to_the_later():
    def years_and_planting(**files):
        changes = read(**{f"{name}.xlsx": data for name, data in files.items()}).tables["source_land_changes"]
        return (
            changes.filter(from_class="grassland", to_class="forest").select("year", pl.col("area_ha").cast(int)).rows()
        )

    later = crt({"Table4.1": matrix()})
    revised = crt({"Table4.1": matrix(planted=3)}, submitted=2021)
    leading = crt({"Table4.1": matrix(99, 50, 201, planted=1)}, 2019, 2021)
    astray = crt({"Table4.1": matrix(90, 50, 210, planted=1)}, 2019, 2021)
    assert years_and_planting(a=later, b=revised, c=leading) == [(2019, 1000), (2020, 2000)]
    assert years_and_planting(a=later, c=astray) == [(2020, 2000)]


def test_a_matrix_yields_to_finer_tables_and_is_an_error_beside_equal_ones():
    book = {"a.xlsx": crt({"Table4.1": matrix()})}
    assert read(land=LAND, **book).tables["source_land_changes"].is_empty()
    with pytest.raises(InputError, match=r"a.xlsx\[Table4.1\] line 8 .* and inputs/own.csv line 2"):
        read(own="country,year,from_class,to_class,area_ha\nXAA,2020,grassland,forest,2500", **book)


def test_a_use_that_is_not_estimated_at_all_is_no_unknown_change():
    rows = matrix()
    rows[5][1:] = ["NE"] * 6
    assert warnings(read(**{"a.xlsx": crt({"Table4.1": rows})})) == ""
    rows[1][2] = "NE"
    assert "'NE' is read as a change that did not happen" in warnings(read(**{"a.xlsx": crt({"Table4.1": rows})}))


def test_without_a_matrix_the_totals_are_the_land():
    empty = [[cell if isinstance(cell, str) else "NE" for cell in row] for row in matrix()]
    totals = {
        f"Table4.{letter}": land((f"4.{letter}. Total", area, "NO", "NO"))
        for letter, area in zip("BCDEF", (50, 198, 10, "NO", "NO"), strict=True)
    }
    areas = read(**{"a.xlsx": crt({"Table4.1": empty, "Table4.A": forest(), **totals})}).tables["source_land_areas"]
    assert dict(areas.select("class", "area_ha").rows()) == {
        "forest": 102_000,
        "cropland": 50_000,
        "grassland": 198_000,
        "wetlands": 10_000,
    }


def test_a_plain_table_takes_codes_as_they_are_typed():
    inputs = read(
        earlier=PLAIN
        + "XAA,2010,4A,CO2,-5.5\nXAA,2010,4.B.2.1,co2,7\nXAA,2010,3.H. Urea application,CO2,NO\nXAA,2010,4,CH4,0"
    )
    assert reported(inputs) == {("4.A", "CO2"): -5.5, ("4.B.2.a", "CO2"): 7, ("3.H", "CO2"): "NO", ("4", "CH4"): 0}
    assert (warnings(inputs), reported(read(a=PLAIN.replace("tonnes", "tonnes (kt)") + "XAA,2010,4,CO2,2"))) == (
        "",
        {("4", "CO2"): approx(2000)},
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("XAA,2010,5.A,CO2,1", "line 2.*'5.A' is not a code of sector 3 or 4"),
        ("XAA,2010,4.A.3,CO2,1", "is not a code"),
        ("XAA,2010,4.A,CO2,", "a figure or a notation key is needed"),
        ("XAA,2010,4.A,CO2,1\nXAA,2010,4A,CO2,NO", "line 3.*given twice"),
    ],
)
def test_a_fault_in_a_plain_table_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        read(earlier=PLAIN + rows)
