"""What is taken from each table of a submission, but for the land matrix."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from landledger.methods.submissions import NATIONAL_TOTAL, RICE_REGIMES, USE_CODES, WETLAND_KINDS
from landledger.sources.submission.codes import former_use, words
from landledger.sources.submission.figures import Figures
from landledger.sources.submission.sheet import Column, Row, Sheet, number

_APPLIED = {"3.G.1": "limestone", "3.G.2": "dolomite", "3.H": "urea"}
_NITROGEN = {"a": "nitrogen", "b": "organic_nitrogen"}
_BURNED_CROPS = {
    **{"3.F.1.a": "wheat", "3.F.1.b": "barley", "3.F.1.c": "maize", "3.F.1.d": "grains"},
    **{"3.F.2": "beans_and_pulses", "3.F.3": "tubers", "3.F.4": "sugar_cane", "3.F.5": None},
}
_WOOD_PRODUCTS = {"sawnwood": "^sawn", "panels": "^(wood_)?panels", "paper": "^paper"}
_WOOD_LINES = {
    "4.G.1": "^(4_g_(i+_)?)?1_solid",
    "4.G.1.a": "sawnwood$",
    "4.G.1.b": "wood_panels$",
    "4.G.2": "^(4_g_(i+_)?)?2_paper",
    "4.G.3": "^(4_g_(i+_)?)?3_other",
}


def _has_number(row: Row, column: Column) -> bool:
    return number(row.cells.get(column.letter, "")) is not None


def _in_table(sheet: Sheet, code: str) -> str:
    """`4.A.1`, or `4(III).A.1` in a table of that number."""
    return sheet.table + code[1:] if sheet.table else code


def _below(sheet: Sheet, code: str) -> list[Row]:
    """The rows without a code that stand under one."""
    return [row for row in sheet.rows if row.within == code and not row.code]


def every_gas(figures: Figures) -> None:
    """Tables with a column of kilotonnes for each gas."""
    sheet = figures.sheet
    columns = {column.gas: column for column in reversed(sheet.columns) if column.unit == "t" and column.gas}
    if not columns:
        figures.lacks("emissions")
    for code, row in sheet.coded.items():
        for gas, column in reversed(columns.items()):
            figures.emission([row], column, _in_table(sheet, code), gas)


def _one_gas(figures: Figures, gas: str, wanted: Callable[[str], bool] = bool) -> None:
    """The last column of kilotonnes holds the total. A sheet's first row may hold more than its table does."""
    sheet = figures.sheet
    column = next((found for found in reversed(sheet.columns) if found.unit == "t" and found.scale > 1), None)
    if column is None:
        figures.lacks(gas)
        return
    for code, row in sheet.coded.items():
        if wanted(code):
            figures.emission([row], column, _in_table(sheet, code), gas)


def land(figures: Figures) -> None:
    """Tables 4.A to 4.F. Their CO2 leaves out fire and drainage, so it is taken only where Table 4 has no row."""
    sheet = figures.sheet
    _one_gas(figures, "CO2", lambda code: code.count(".") == 3)
    area = figures.column("total_area", "ha", "areas")
    organic = figures.column("organic_soil", "ha", "organic soil")
    for code, row in sheet.coded.items():
        if code.count(".") <= 3:
            figures.activity([row], area, code, "area")
            figures.activity([row], organic, code, "organic soil")
    if sheet.top == USE_CODES["wetlands"] and area:
        _wetlands(figures, area, organic)


def _wetlands(figures: Figures, area: Column, organic: Column | None) -> None:
    """Wetlands go by their kind. Some countries add rows for the former uses."""
    sheet, seen = figures.sheet, set()
    for row in sheet.rows:
        kind, origin = (row.within or "")[:7], former_use(row.label)
        if kind.startswith("4.D.2") and origin not in (None, "wetlands") and (kind, origin) not in seen:
            seen.add((kind, origin))
            figures.activity([row], area, kind, "area", kind=origin)
            figures.activity([row], organic, kind, "organic soil", kind=origin)
    for letter, (name, system) in WETLAND_KINDS.items():
        rows = [row for code, row in sheet.coded.items() if re.fullmatch(rf"4\.D\.\d\.{letter}", code)]
        for row in [row for row in rows if _has_number(row, area)][:1]:
            figures.add("source_land_classes", **{"class": name}, land_use="wetlands", system=system, line=row.line)


def nitrogen_inputs(figures: Figures) -> None:
    """Table 4(I)."""
    _one_gas(figures, "N2O")
    applied = figures.column("", "t N", "nitrogen")
    for code, row in figures.sheet.coded.items():
        if re.fullmatch(r"4\.[A-F]\.\d\.[ab]", code):
            figures.activity([row], applied, code[:5], _NITROGEN[code[-1]])


def drainage(figures: Figures) -> None:
    """Table 4(II): its gases, and how much of each use's organic soil is drained or rewetted."""
    every_gas(figures)
    area, sheet = figures.column("area", "ha", "areas"), figures.sheet
    for code in USE_CODES.values():
        rows = [row for row in sheet.rows if (row.within or "").startswith(code) and not sheet.is_subdivision(row.line)]
        for state in ("drained", "rewetted"):
            found = [row for row in rows if words(row.label) == f"{state}_organic_soils"]
            figures.activity(found, area, code, f"{state} organic soil")


def mineralisation(figures: Figures) -> None:
    """Table 4(III)."""
    _one_gas(figures, "N2O")


def indirect_nitrogen(figures: Figures) -> None:
    """Table 4(IV) of the CRF. The CRT has these figures inside its Tables 4(I) and 4(III)."""
    sheet = figures.sheet
    lines = [row for row in sheet.rows if re.match("1_atmospheric|2_nitrogen", words(row.label))]
    columns = sheet.columns_between(sheet.header_line or 0, lines[0].line) if lines else []
    for column in [column for column in columns if column.unit == "t"][-1:]:
        for row in lines:
            figures.emission([row], column, f"4(indirect).{words(row.label)[0]}", "N2O")


def burning(figures: Figures) -> None:
    """Table 4(IV), which is 4(V) in the CRF. Each row has its own unit: hectares, or kilograms of dry matter."""
    every_gas(figures)
    sheet = figures.sheet
    unit, value = figures.column("^unit$", None, "units"), figures.column("^values?$", None, "burned areas")
    if unit is None or value is None:
        return
    measures = {
        "ha": ("burned area", replace(value, unit="ha", scale=1.0)),
        "kg_dm": ("burned biomass", replace(value, unit="t dm", scale=1e-3)),
    }
    for code, row in sheet.coded.items():
        if len(code) < 3 or any(other.startswith(f"{code}.") for other in sheet.coded):
            continue
        kind = "controlled" if code.endswith(".a") else None
        is_stated = _has_number(row, value) and words(row.cells.get(unit.letter, "")) in measures
        parts = [part for part in _below(sheet, code) if _has_number(part, value)]
        for name, (activity, column) in measures.items():
            rows = [
                part
                for part in ([row] if is_stated else parts or [row])
                if words(part.cells.get(unit.letter, "")) == name
            ]
            figures.activity(rows, column, code[:5], activity, kind=kind)


def wood_emissions(figures: Figures) -> None:
    """Table 4.G, sheet 1: the first approach that has figures, with its products used at home and exported."""
    for column, rows in _approaches(figures.sheet):
        lines = {
            code: [row for row in rows if re.search(pattern, words(row.label))] for code, pattern in _WOOD_LINES.items()
        }
        if any(_has_number(row, column) for found in lines.values() for row in found):
            for code, found in lines.items():
                figures.emission(found[:1] if _is_given_whole(rows, found, column) else found, column, code, "CO2")
            return


def _is_given_whole(rows: list[Row], found: list[Row], column: Column) -> bool:
    """The CRF has a block for all the harvest, which is an alternative to those for home and abroad."""
    return len(found) == 3 and words(rows[0].label).startswith("total") and _has_number(found[0], column)


def _approaches(sheet: Sheet) -> Iterator[tuple[Column, list[Row]]]:
    """Each block of the sheet that has a header of its own, with its column of CO2."""
    starts = [
        line
        for line, cells in sheet.cells.items()
        if re.match(
            "approach_[abc]|for_information|information_item|category$", words(cells.get(sheet.label_letter, ""))
        )
    ]
    starts = sorted({*starts, min([*starts, sheet.header_line or 0])})
    for start, end in zip(starts, [*starts[1:], max(sheet.cells, default=0) + 1], strict=True):
        rows = [row for row in sheet.rows if start < row.line < end and re.match(r"(?i)total|\d|sawn|wood", row.label)]
        columns = sheet.columns_between(start, rows[0].line) if rows else []
        for column in [column for column in columns if column.unit == "t"][:1]:
            yield column, rows


def wood_flows(figures: Figures) -> None:
    """Table 4.G, sheet 2: a row for each year."""
    sheet = figures.sheet
    years = {int(row.label): row for row in reversed(sheet.rows) if re.fullmatch(r"(19|20)\d\d", row.label)}
    for product, pattern in _WOOD_PRODUCTS.items() if years else ():
        unit = "t" if product == "paper" else "m3"
        for flow in ("production", "imports", "exports"):
            fitting = (found for found in sheet.columns if found.says(pattern) and found.says(f"{flow}$"))
            column = next((found for found in fitting if found.unit == unit), None)
            if column is None:
                figures.lacks(f"{product} {flow}")
            for year, row in years.items():
                figures.activity([row], column, "4.G", flow, kind=product, year=year)


def rice(figures: Figures) -> None:
    """Table 3.C. An area counts at the lowest rows that have one."""
    _one_gas(figures, "CH4")
    area, sheet = figures.column("harvested_area", "ha", "harvested areas"), figures.sheet
    if area is None:
        return
    for code, row in sheet.coded.items():
        has_parts = any(other.startswith(f"{code}.") and _has_number(part, area) for other, part in sheet.coded.items())
        own = [part for part in _below(sheet, code) if not re.match("upland|total", words(part.label))]
        undivided = [part for part in sheet.rows if words(part.label) == words(f"Not subdivided within {code}")]
        own = [part for part in own if not words(part.label).startswith("not_subdivided")]
        if code in RICE_REGIMES and code != "3.C":
            rows = undivided or ([] if has_parts else [row] if _has_number(row, area) or not own else own)
            figures.activity(rows, area, code, "rice", kind=RICE_REGIMES[code])
    upland = [row for row in sheet.rows if words(row.label) == "upland_rice"]
    figures.activity(upland[:1], area, "3.C", "rice", kind="upland")


def farm_soils(figures: Figures) -> None:
    """Table 3.D. The column of nitrogen has hectares in the row of organic soil."""
    _one_gas(figures, "N2O")
    value, rows = figures.column("^value$", "t N", "nitrogen"), figures.sheet.coded
    for letter, substance in _NITROGEN.items() if value else ():
        code = f"3.D.1.{letter}"
        whole = [row for row in [rows.get(code)] if row and value and row.cells.get(value.letter)]
        parts = [row for other, row in rows.items() if other.startswith(f"{code}.")]
        figures.activity(whole or parts, value, code, substance)
    if value and "3.D.1.f" in rows:
        figures.activity([rows["3.D.1.f"]], replace(value, unit="ha", scale=1.0), "3.D.1.f", "cultivated organic soil")


def field_burning(figures: Figures) -> None:
    """Table 3.F. A crop without an area of its own has those of the rows under it."""
    every_gas(figures)
    area, sheet = figures.column("area_burned", "ha", "burned areas"), figures.sheet
    for code, crop in _BURNED_CROPS.items():
        if area and code in sheet.coded:
            under = [row for row in sheet.rows if f"{row.within}.".startswith(f"{code}.") and _has_number(row, area)]
            figures.activity(under[:1] if under and under[0].code else under, area, code, "burned area", kind=crop)


def carbonates(figures: Figures) -> None:
    """Table 3.G-J."""
    _one_gas(figures, "CO2")
    applied = figures.column("amount_applied", "t", "amounts applied")
    for code, row in figures.sheet.coded.items():
        if code in _APPLIED:
            figures.activity([row], applied, code, _APPLIED[code])


def trends(figures: Figures) -> None:
    """Table 10: every year of one gas, and the country's total without the land sector."""
    sheet = figures.sheet
    gas = {"2": "CO2", "3": "CH4", "4": "N2O"}.get(sheet.file.rstrip("] ")[-1])
    header = sheet.cells.get(sheet.header_line or 0, {})
    years = {int(text): letter for letter, text in header.items() if re.fullmatch(r"(19|20)\d\d", text)}
    totals = [row for row in sheet.rows if re.match("total_co2_equivalent_emissions_without", words(row.label))]
    for year, letter in years.items():
        if gas:
            for code, row in sheet.coded.items():
                figures.emission([row], Column(letter, (), "t", 1e3), code, gas, year)
        else:
            figures.activity(totals[:1], Column(letter, (), "t CO2e", 1e3), "total", NATIONAL_TOTAL, year=year)


@dataclass(frozen=True)
class Layout:
    read: Callable[[Figures], None]
    top: str = ""
    """The code that holds the sheet's rows."""
    table: str = ""
    """Its number in the CRT, if its codes carry one."""


LAYOUTS = {
    "Table4": Layout(every_gas, "4"),
    **dict.fromkeys(("Table3", "Table3s1", "Table3s2"), Layout(every_gas, "3")),
    **{f"Table{code}": Layout(land, code) for code in USE_CODES.values()},
    "Table4(I)": Layout(nitrogen_inputs, "4", "4(I)"),
    "Table4(II)": Layout(drainage, "4", "4(II)"),
    "Table4(III)": Layout(mineralisation, "4", "4(III)"),
    **dict.fromkeys(("Table4(IV)", "Table4(V)"), Layout(burning, "4", "4(IV)")),
    "Table4.Gs1": Layout(wood_emissions, "4.G"),
    "Table4.Gs2": Layout(wood_flows, "4.G"),
    "Table3.C": Layout(rice, "3.C"),
    "Table3.D": Layout(farm_soils, "3.D"),
    "Table3.E": Layout(every_gas, "3.E"),
    "Table3.F": Layout(field_burning, "3.F"),
    **dict.fromkeys(("Table3.G-J", "Table3.G-I"), Layout(carbonates, "3")),
    **{f"Table10s{sheet}": Layout(trends) for sheet in range(1, 5)},
}
"""By the name of the sheet. Where two sheets give the same figure, the earlier counts."""
OF_THE_CRF = {"Table4(IV)": Layout(indirect_nitrogen, "4")}
