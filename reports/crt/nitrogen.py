"""N2O from nitrogen: Tables 4(I), 4(III) and 3.D."""

from collections.abc import Callable

import polars as pl

from landledger.methods.vocabulary import MINERAL_SOILS
from landledger.reports.crt.year import ACTIVITY, CATEGORY, EMISSIONS, FACTORS, Line, Year, label, main_lines, tree
from landledger.reports.published import under
from landledger.reports.sheets import Cell, Header, Sheet, added, grouped, per

NITROGEN = 28 / 44
_ADDED = {"a. Inorganic N fertilisers": "fertiliser", "b. Organic N fertilisers": "organic_amendment"}
_SOURCES = (*_ADDED.values(), "residues", "mineralisation")
_PATHS = ("direct", "volatilisation", "leaching")


def _nitrogen(year: Year, code: str, pathway: str, *processes: str) -> Cell:
    """Tonnes of nitrogen on a pathway: its N2O before the last emission factor."""
    terms = year.table("terms").filter(under(code), pl.col("process").is_in(processes), pathway=pathway)
    if terms.is_empty():
        return year.key(code, process=processes, gas="N2O")
    gross = terms.filter(pl.col("term") != "less_volatilised")
    return NITROGEN * year.without_factors(gross, "ef1", "ef1_rice", "ef4", "ef5")


def _unless_emitting(year: Year, processes: tuple[str, ...], *codes: str) -> list[str]:
    """The official table has no rows for these, so they show only where they have a figure."""
    return [code for code in codes if year.kt_of_terms(code, process=processes) is None]


def _by_pathway(unit: str) -> list[Header]:
    indirect = grouped("Indirect emissions", ("Atmospheric deposition", unit), ("Leaching and run-off", unit))
    return [("Direct emissions", unit), *indirect]


def nitrogen_inputs(year: Year) -> Sheet:
    columns = [
        (CATEGORY[0], "Land-use category", ""),
        *grouped(ACTIVITY, *((name, "(t N/year)") for name in ("Nitrogen input", "N volatilized", "N leached"))),
        *grouped(FACTORS, *_by_pathway("(kg N2O-N/kg N)")),
        *grouped("N2O EMISSIONS", *_by_pathway("(kt)"), ("Total emissions", "(kt)")),
    ]
    sheet = Sheet("Table4(I)", "Table 4(I)  Direct and indirect N2O from nitrogen inputs", columns)

    def cells(code: str, process: str) -> list[Cell]:
        n2o = [year.kt(code, gas="N2O", process=process, pathway=path) for path in _PATHS]
        found = [*(_nitrogen(year, code, path, process) for path in _PATHS), *n2o, added(n2o)]
        # What sales do not put on this land is with its land remaining, or inside the farms' total.
        inside = "IE" if any(year.kt_of_terms(other, process=process) for other in (code[:3], "3.D")) else "NE"
        return [inside if isinstance(cell, str) and isinstance(year.kha(code), float) else cell for cell in found]

    def shown(values: list[Cell]) -> list[Cell]:
        return [*values[:3], *(per(values[at + 3], values[at], 1000 * NITROGEN) for at in range(3)), *values[3:]]

    lines = main_lines("4.B", "4.C", *_unless_emitting(year, tuple(_ADDED.values()), "4.F"))
    by_kind = tree("4", lambda code: {end: cells(code, process) for end, process in _ADDED.items()}, lines, "4(I)")
    by_kind.add_to(sheet, shown)
    sheet.notes = ["The nitrogen of cropland and grassland is in Table 3.D."]
    return sheet


def mineralisation(year: Year) -> Sheet:
    columns = [
        (CATEGORY[0], "Land-use category", ""),
        *grouped(ACTIVITY, ("Area", "(kha)"), ("N mineralised", "(t N/year)")),
        *grouped(FACTORS, ("Direct, per area", "(kg N2O-N/ha)"), ("Indirect, per unit of N", "(kg N2O-N/kg N)")),
        *grouped("N2O EMISSIONS", *((f"{name} emissions", "(kt)") for name in ("Direct", "Indirect", "Total"))),
    ]
    sheet = Sheet("Table4(III)", "Table 4(III)  N2O from the mineralisation of soil nitrogen", columns)

    def cells(code: str) -> list[Cell]:
        n2o = [year.kt(code, gas="N2O", process="mineralisation", pathway=path) for path in ("direct", "leaching")]
        area = year.kha(code, MINERAL_SOILS) if isinstance(n2o[0], float) else n2o[0]
        return [area, _nitrogen(year, code, "direct", "mineralisation"), *n2o, added(n2o)]

    def shown(values: list[Cell]) -> list[Cell]:
        return [
            *values[:2],
            per(values[2], values[0], 1000 * NITROGEN),
            per(values[3], values[1], 1000 * NITROGEN),
            *values[2:],
        ]

    lines = main_lines("4.B.1", *_unless_emitting(year, ("mineralisation",), "4.F.1"))
    tree("4", cells, lines, "4(III)").add_to(sheet, shown)
    return sheet


def farm_soils(year: Year) -> Sheet:
    columns = [
        CATEGORY,
        *grouped(ACTIVITY, ("Description", ""), ("Value", "t N/year")),
        (FACTORS, "kg N2O-N/kg N"),
        (EMISSIONS, "N2O", "(kt)"),
    ]
    sheet = Sheet("Table3.D", "Table 3.D  Direct and indirect N2O from agricultural soils", columns)

    def add(line: Line) -> None:
        code, n2o = line.name.partition(". ")[0], line.cells[0]
        if code.count(".") == 2:
            sheet.add(line.name, None, None, None, n2o, bold=True)
        elif code == "3.D.1.f":
            area = year.activity(code, ("drained_soil", "mapped_drained_soil"))
            sheet.add(line.name, "Area of cultivated organic soils (ha/yr)", area, per(n2o, area, 1e6 * NITROGEN), n2o)
        else:
            pathway = {"3.D.2.a": "volatilisation", "3.D.2.b": "leaching"}.get(code, "direct")
            amount = n2o if isinstance(n2o, str) else _nitrogen(year, code.removesuffix(".iii"), pathway, *_SOURCES)
            sheet.add(line.name, "Nitrogen", amount, per(n2o, amount, 1e3 * NITROGEN), n2o)
        for part in line.parts:
            add(part)

    def cells(code: str) -> list[Cell] | dict[str, list[Cell]]:
        n2o = year.kt(code, gas="N2O")
        if code != "3.D.1.b":
            return [n2o]
        key = "IE" if isinstance(n2o, float) else n2o
        return {"i. Manure": [key], "ii. Sewage sludge": [key], "iii. Other: all organic fertilisers": [n2o]}

    add(_direct(year, cells))
    add(tree("3.D.2", cells))
    sheet.add("3.D. Total", None, None, None, year.kt("3.D", gas="N2O"), bold=True)
    sheet.notes = [
        "The row of organic soils is in hectares, and its factor in kg N2O-N/ha.",
        "Grazing animals, and the indirect N2O of their nitrogen, belong to the livestock inventory.",
    ]
    return sheet


def _direct(year: Year, cells: Callable[[str], list[Cell] | dict[str, list[Cell]]]) -> Line:
    other = Line("3.D.1.g. Other", [year.stated("3.D.1.g", "NO", "N2O")])
    return Line.total(label("3.D.1"), [*tree("3.D.1", cells).parts, other])
