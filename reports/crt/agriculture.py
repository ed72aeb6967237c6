"""Tables 3, 3.C and 3.G-J: the sector's summary, rice, lime and urea."""

from landledger.reports.crt.fires import savannah_key
from landledger.reports.crt.lines import LIVESTOCK
from landledger.reports.crt.year import ACTIVITY, CATEGORY, EMISSIONS, FACTORS, Line, Year, children, label, tree
from landledger.reports.sheets import Cell, Sheet, added, grouped, per, times

_GASES = ("CO2", "CH4", "N2O", "NOx", "CO", "NMVOC", "SOx")
_OF_FIRES = _GASES[1:5]
EMITTED = {"3.C": ("CH4",), "3.D": ("N2O",), "3.F": _OF_FIRES, "3.G": ("CO2",), "3.H": ("CO2",)}


def summary(year: Year) -> Sheet:
    columns = [CATEGORY, *((gas, "(kt)") for gas in _GASES), ("Total GHG emissions", "CO2 equivalents (kt)")]
    sheet = Sheet("Table3", "Table 3  Sectoral report for agriculture", columns)

    def covered(code: str, *parts: Line) -> Line:
        gases = [year.kt(code, gas=gas) if gas in EMITTED[code[:3]] else None for gas in _GASES]
        whole = year.kt(code, "co2e_tonnes")
        return Line(label(code), [*gases, added(gases[:3]) if isinstance(whole, str) else whole], parts)

    def keyed(code: str, key: str, gases: tuple[str, ...]) -> Line:
        cells: list[Cell] = [year.stated(code, key, gas) if gas in gases else None for gas in _GASES]
        return Line(label(code), [*cells, added(cells)])

    direct = covered("3.D.1", *map(covered, children("3.D.1")), keyed("3.D.1.g", "NO", ("N2O",)))
    lines = [
        covered("3.C"),
        covered("3.D", direct, covered("3.D.2")),
        keyed("3.E", savannah_key(year), _OF_FIRES),
        *map(covered, ("3.F", "3.G", "3.H")),
        keyed("3.I", "NE", ("CO2",)),
        keyed("3.J", "NO", _GASES[:5]),
    ]
    sheet.add(
        "3. Total agriculture (the parts covered; livestock not included)", *Line.total("3", lines).cells, bold=True
    )
    for code in LIVESTOCK:
        sheet.add(label(code), *[None] * 8)
        if code in ("3.A.1", "3.B.1"):
            sheet.add("Option A:")
    for line in lines:
        line.add_to(sheet)
    sheet.notes = ["Livestock has an inventory of its own, so its rows are blank and no total here holds it."]
    return sheet


def _rice_cells(year: Year, code: str) -> list[Cell]:
    """The area and the CH4 of the fields that have just this code."""
    where = {"category": code, "gas": "CH4", "process": "rice"}
    return [times(year.activity(code, "rice_harvested", **where), 1e-5), year.kt(code, "tonnes", **where)]


def _regime(year: Year, code: str) -> Line:
    """Fields whose regime is not known in detail stand on the parent's row, or beside known ones on their own."""
    own = _rice_cells(year, code)
    parts = [_regime(year, part) for part in (["3.C.3.a", "3.C.3.b"] if code == "3.C.3" else children(code))]
    if not parts:
        return Line(label(code), own)
    if not isinstance(own[0], float):
        return Line.total(label(code), parts)
    if any(isinstance(part.cells[0], float) for part in parts):
        return Line.total(label(code), [*parts, Line(f"Not subdivided within {code}", own, (), True)])
    return Line(label(code), own, [_included_elsewhere(part) for part in parts])


def _included_elsewhere(line: Line) -> Line:
    return Line(line.name, ["IE", "IE"], [_included_elsewhere(part) for part in line.parts])


def rice(year: Year) -> Sheet:
    amendments = grouped("Organic amendments added", ("Type", ""), ("Amount", "(t/ha)"))
    columns = [
        CATEGORY,
        *grouped(ACTIVITY, ("Harvested area", "(10^9 m2/yr)"), *amendments),
        (FACTORS, "CH4", "(g/m2)"),
        (EMISSIONS, "CH4", "(kt)"),
    ]
    sheet = Sheet("Table3.C", "Table 3.C  Rice cultivation", columns)

    def shown(values: list[Cell]) -> list[Cell]:
        return [values[0], None, None, per(values[1], values[0]), values[1]]

    flooded = [_regime(year, code) for code in ("3.C.1", "3.C.2", "3.C.3")]
    upland = Line("Upland rice", _rice_cells(year, "3.C.4"))
    for line in flooded:
        line.add_to(sheet, shown)
    sheet.add("3.C.4. Other: upland rice", None, None, None, None, upland.cells[1])
    sheet.add()
    sheet.add(upland.name, upland.cells[0], *[None] * 4)
    sheet.add("3.C. Total", *shown(Line.total("", [*flooded, upland]).cells), bold=True)
    return sheet


def carbonates(year: Year) -> Sheet:
    columns = [
        CATEGORY,
        (ACTIVITY, "Amount applied", "(t/yr)"),
        (FACTORS, "CO2-C per unit", "(t CO2-C/t)"),
        (EMISSIONS, "CO2", "(kt)"),
    ]
    sheet = Sheet("Table3.G-J", "Table 3.G-J  CO2 from liming and urea", columns)

    def cells(code: str) -> list[Cell]:
        applied = [f"{name}_applied" for name in ("limestone", "dolomite", "urea", "uan")]
        return [year.activity(code, applied), year.kt(code, gas="CO2")]

    def shown(values: list[Cell]) -> list[Cell]:
        return [values[0], per(values[1], values[0], 1000 * 12 / 44), values[1]]

    for code in ("3.G", "3.H"):
        tree(code, cells).add_to(sheet, shown)
    for code, key in (("3.I", "NE"), ("3.J", "NO")):
        sheet.add(label(code), *[year.stated(code, key, "CO2")] * 3)
    return sheet
