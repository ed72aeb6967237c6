"""Small made-up workbooks in the layouts of the CRT and the CRF. Their rows and columns are not where Italy's are."""

import io

import xlsxwriter

USES = ["Forest land (managed)", "Cropland", "Grassland (managed)", "Wetlands (managed)", "Settlements", "Other land"]
HEAD = "GREENHOUSE GAS SOURCE AND SINK CATEGORIES"
CLIMATE = '[[reading.files]]\npath = "*.xlsx"\nconstants = { climate = "cool_temperate_moist" }\n'


def workbook(sheets, corner):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write_column(0, 12, corner)
            for at, row in enumerate(rows, 4):
                sheet.write_row(at, 2, row)
    return buffer.getvalue()


def crt(sheets, year=2020, submitted=2022, country="XAA"):
    return workbook(sheets, [year, f"{country}-CRT-{submitted}-V1.0", country])


def crf(sheets, year=2020):
    return workbook(sheets, [f"Inventory {year}", "Submission 2022 v3", "XAA"])


def matrix(forest=100.0, cropland=50.0, grassland=200.0, planted=2.0):
    """The areas at the start of the year. Some grassland becomes forest."""
    cells = {(0, 0): forest, (1, 1): cropland, (2, 2): grassland - planted, (2, 0): planted, (3, 3): 10}
    return [
        ["TO:", *USES],
        *([use, *(cells.get((row, column), "NO") for column in range(6))] for row, use in enumerate(USES)),
    ]


def land(*rows):
    """Each row is a label, a total area, an organic area and net CO2."""
    return [
        [HEAD, "ACTIVITY DATA", None, "CHANGES", "NET CO2 EMISSIONS/ REMOVALS (9)"],
        ["Land-use category", "Total area (3)", "Area of organic soil", "Organic soils"],
        [None, "(kha)", None, "(kt C)", "(kt CO2)"],
        *([label, area, organic, "NO", co2] for label, area, organic, co2 in rows),
    ]


def forest(whole=102.0, converted=21.0, organic=8.0, new_organic=4.2):
    return land(
        ("4.A. Total forest land", whole, organic, -330),
        ("4.A.1. Forest land remaining forest land", whole - converted, organic - new_organic, -120),
        ("4.A.1 Forest land remaining forest land", 5, "NO", -1),  # A subdivision that is named like a code
        ("4.A.2. Land converted to forest land (10)", converted, new_organic, -210),
        ("4.A.2.a. Cropland converted to forest land", "NO", None, "NO"),
        ("4.A.2.b. Grassland converted to forest land", converted, None, -210),
    )


def gases(*rows):
    return [
        [HEAD, "N2O(2)", "Net CO2 emissions/removals (1,2)", "CH4", "Total GHG"],
        [None, "(kt)", None, None, "CO2 equivalents (kt)"],
        *rows,
    ]


def carbonates(urea=1000, co2=0.5, label="3.H. Urea application"):
    return [
        [HEAD, "ACTIVITY DATA", "EMISSIONS"],
        [None, "Amount applied", "CO2"],
        [None, "(t/yr)", "(kt)"],
        [label, urea, co2],
    ]


def soils(*rows, unit="t N/year"):
    return [[HEAD, "ACTIVITY DATA", "EMISSIONS"], [None, "Value", "N2O"], [None, unit, "(kt)"], *rows]


def fires(*rows):
    return [
        [HEAD, "ACTIVITY DATA", None, "EMISSIONS"],
        [None, "Unit", "Values", "CH4"],
        [None, "(ha or kg dm)", None, "(kt)"],
        *rows,
    ]
