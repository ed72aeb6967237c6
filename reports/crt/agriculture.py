"""The parts of Tables 3.C, 3.D, 3.F and 3.G-J that the inventory covers."""

from landledger.reports.crt.gases import NITROGEN, nitrogen_in
from landledger.reports.crt.year import Year, add_tree, children, label
from landledger.reports.sheets import Cell, Sheet, added, per, times

_CATEGORY = ("Category", "")
_SOURCES = ("fertiliser", "organic_amendment", "residues", "mineralisation")


def rice(year: Year) -> Sheet:
    columns = [
        _CATEGORY,
        ("Harvested area", "10^9 m2/yr"),
        ("Amendment", "type"),
        ("Amendment", "t/ha"),
        ("CH4", "g/m2"),
        ("CH4", "kt"),
    ]
    sheet = Sheet("Table3.C", "Table 3.C  Rice cultivation", columns)

    def cells(code: str) -> list[Cell]:
        where = {"category": code, "gas": "CH4", "process": "rice"}
        return [times(year.activity(code, "rice_harvested", **where), 1e-5), year.kt(code, "tonnes", **where)]

    def shown(values: list[Cell]) -> list[Cell]:
        return [values[0], None, None, per(values[1], values[0]), values[1]]

    def add(code: str) -> list[Cell]:
        """A regime that is not subdivided has a row of its own, so that every total is the sum of its rows."""
        at, own = len(sheet.rows), cells(code)
        sheet.add(bold=bool(children(code)))
        parts = [add(part) for part in children(code)]
        if parts and isinstance(own[0], float):
            sheet.add(f"Not subdivided within {code}", *shown(own))
            parts.append(own)
        values = [added(column) for column in zip(*parts, strict=True)] if parts else own
        sheet.rows[at] = [label(code), *shown(values)]
        return values

    add("3.C")
    return sheet


def soils(year: Year) -> Sheet:
    columns = [
        _CATEGORY,
        ("Description", ""),
        ("Value", "t N/yr, or ha"),
        ("Implied factor", "kg N2O-N per kg N, or per ha"),
        ("N2O", "kt"),
    ]
    sheet = Sheet("Table3.D", "Table 3.D  Direct and indirect N2O from agricultural soils", columns)
    add_tree(sheet, "3.D", lambda code: [year.kt(code, gas="N2O")], shown=lambda values: [None, None, None, *values])
    for at, row in enumerate(sheet.rows):
        code = str(row[0]).partition(". ")[0]
        if children(code):
            continue
        if code == "3.D.1.f":
            what, amount, scale = (
                "Area of drained organic soil",
                year.activity(code, ("drained_soil", "mapped_drained_soil")),
                1e6,
            )
        else:
            pathway = {"3.D.2.a": "volatilisation", "3.D.2.b": "leaching"}.get(code, "direct")
            what, amount, scale = "Nitrogen", nitrogen_in(year, code, pathway, _SOURCES), 1e3
        sheet.rows[at] = [row[0], what, amount, per(row[-1], amount, scale * NITROGEN), row[-1]]
    sheet.notes = ["Grazing animals, and the indirect N2O of their nitrogen, belong to the livestock inventory."]
    return sheet


def field_burning(year: Year) -> Sheet:
    columns = [
        _CATEGORY,
        ("Area burned", "kha/yr"),
        ("Biomass", "t dm/ha"),
        ("Combustion factor", ""),
        ("Burned", "kt dm"),
        ("CH4", "kg/t dm"),
        ("N2O", "kg/t dm"),
        ("CH4", "kt"),
        ("N2O", "kt"),
    ]
    sheet = Sheet(
        "Table3.F",
        "Table 3.F  Field burning of agricultural residues",
        columns,
        notes=["All crops together; `landledger explain` shows each."],
    )
    sheet.add(label("3.F"), *[None] * 6, *(year.kt("3.F", gas=gas, process="fire") for gas in ("CH4", "N2O")))
    return sheet


def carbonates(year: Year) -> Sheet:
    sheet = Sheet(
        "Table3.G-J",
        "Table 3.G-J  CO2 from liming and urea",
        [_CATEGORY, ("Amount applied", "t/yr"), ("Implied factor", "t CO2-C/t"), ("CO2", "kt")],
    )

    def cells(code: str) -> list[Cell]:
        applied = [f"{name}_applied" for name in ("limestone", "dolomite", "urea", "uan")]
        return [year.activity(code, applied), year.kt(code, gas="CO2")]

    for code in ("3.G", "3.H"):
        add_tree(
            sheet, code, cells, shown=lambda values: [values[0], per(values[1], values[0], 1000 * 12 / 44), values[1]]
        )
    sheet.add("3.I. Other carbon-containing fertilizers", "NE", "NE", "NE")
    sheet.add("3.J. Other", "NO", "NO", "NO")
    return sheet
