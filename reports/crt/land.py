"""Tables 4, 4.1 and 4.A to 4.F."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

import polars as pl

from landledger.methods.submissions import WETLAND_KINDS
from landledger.methods.vocabulary import LAND_USES, MATRIX_LINES, MINERAL_SOILS, ORGANIC_SOILS, SOILS
from landledger.reports.crt.year import ACTIVITY, CATEGORY, SUBDIVISION, Choice, Line, Year, children, label, tree
from landledger.reports.published import category_names
from landledger.reports.sheets import Cell, Header, Sheet, added, grouped, per, times

CARBON = -12 / 44
_BIOMASS = ("above_ground", "below_ground")
_NET = ("stock_difference", "model")
_OF_FOREST: dict[str, tuple[str, ...]] = {"dead wood": ("dead_wood",), "litter": ("litter",)}
_OF_OTHER_USES: dict[str, tuple[str, ...]] = {"dead organic matter": ("dead_wood", "litter")}
_PLAIN_CLASSES = {*LAND_USES, *(name for name, _ in WETLAND_KINDS.values())}


def summary_lines(code: str) -> list[str]:
    return children(code) if code.count(".") < 2 and code != "4.G" else []


def summary(year: Year) -> Sheet:
    gases = [("Net CO2 emissions/ removals", "(kt)"), *((gas, "(kt)") for gas in ("CH4", "N2O", "NOx", "CO", "NMVOC"))]
    columns = [CATEGORY, *gases, ("Total GHG emissions/ removals", "CO2 equivalents (kt)")]
    sheet = Sheet("Table4", "Table 4  Sectoral report for land use, land-use change and forestry", columns)

    def cells(code: str) -> list[Cell]:
        gases = [year.kt(code, gas=gas) for gas in ("CO2", "CH4", "N2O", "NOx", "CO")]
        if code == "4.G":
            return [gases[0], None, None, None, None, None, gases[0]]
        if code == "4.F.1" and all(isinstance(cell, str) for cell in gases):
            return [None] * 7
        whole = year.kt(code, "co2e_tonnes")
        return [*gases, "NE", added(gases[:3]) if isinstance(whole, str) else whole]

    tree("4", cells, summary_lines).add_to(sheet)
    sheet.rows[0] = ["4. Total LULUCF", *sheet.rows[0][1:]]
    sheet.add(
        "4.H. Other", *(year.stated("4.H", "NO", gas) for gas in ("CO2", "CH4", "N2O", "NOx", "CO", "NMVOC", None))
    )
    sheet.add()
    sheet.add("Memo item:", bold=True)
    sheet.add("Emissions and subsequent removals from natural disturbances on managed lands", *["NA"] * 7)
    sheet.notes = [f"Emissions are positive and removals negative. CO2 equivalents are by {year.version.manifest.gwp}."]
    return sheet


def matrix(year: Year) -> Sheet:
    names = list(MATRIX_LINES)
    places = {(use, managed): at for at, (_, use, managed) in enumerate(MATRIX_LINES.values())}
    line = {
        name: places.get((use, managed), places[use, True])
        for name, use, managed in year.version["land_classes"].select("class", "land_use", "managed").rows()
    }
    cells: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
    for name, area in year.table("land_areas").group_by("class").agg(pl.col("area_ha").sum()).rows():
        cells[line[name], line[name]] += area
    for origin, target, area in year.table("land_changes").select("from_class", "to_class", "area_ha").rows():
        cells[line[origin], line[target]] += area
        cells[line[target], line[target]] -= area
    span, absent = range(len(names)), "NO" if cells else "NE"

    codes = [f"4.{'ABCDEF'[LAND_USES.index(use)]}.1" for _, use, _ in MATRIX_LINES.values()]
    unknown = {at for at in span if year.kha(codes[at]) == "NE"}

    def kha(area: Decimal | int, *lines: int) -> Cell:
        return float(area / 1000) if area else "NE" if unknown & set(lines) else absent

    initial, final = (
        [sum(cells[row, at] for at in span) for row in span],
        [sum(cells[at, column] for at in span) for column in span],
    )
    sheet = Sheet(
        "Table4.1",
        "Table 4.1  Land transition matrix",
        [("TO:", "FROM:"), *((name, "(kha)") for name in (*names, "Initial area"))],
    )
    for row in span:
        sheet.add(names[row], *(kha(cells[row, column], row, column) for column in span), kha(initial[row], row))
    sheet.add("Final area", *map(kha, final, span), kha(sum(final)), bold=True)
    net = [float((end - start) / 1000) if start or end else absent for start, end in zip(initial, final, strict=True)]
    sheet.add("Net change", *net, 0.0 if sum(final) else absent, bold=True)
    if "inferred" in year.table("land_matrix")["basis"]:
        sheet.notes = ["Transitions of this year are inferred from areas or from the rates of other years."]
    return sheet


def _biomass(year: Year, code: str, name: str | None) -> list[Cell]:
    """A change of stock is a net figure: it stands under gains or losses by its sign, with IE in the other."""
    rows = [
        row
        for row in year.emissions
        if (row["category"], row["class"], row["gas"]) == (code, name, "CO2") and row["pool"] in _BIOMASS
    ]
    net = [row["tonnes"] for row in rows if row["process"] in _NET]
    gains = [row["tonnes"] for row in rows if row["process"] == "growth"]
    losses = [row["tonnes"] for row in rows if row["process"] not in ("growth", *_NET)]
    (gains if sum(net) <= 0 else losses).extend(net)
    key = "IE" if net else "NO" if rows else year.key(code, pool=_BIOMASS)
    sides = [times(added(side), CARBON / 1000) if side else key for side in (gains, losses)]
    return [*sides, added(sides)]


def _stock_columns(dead: Iterable[str]) -> list[Header]:
    def pools(end: str, unit: str) -> list[Header]:
        net = "Net carbon stock change in"
        return [
            *grouped(
                f"Carbon stock change in living biomass{end}", ("Gains", unit), ("Losses", unit), ("Net change", unit)
            ),
            *((f"{net} {name}{end}", unit) for name in dead),
            *grouped(f"{net} soils{end}", ("Mineral soils", unit), ("Organic soils", unit)),
        ]

    return [
        *grouped(CATEGORY[0], ("Land-use category", ""), SUBDIVISION),
        *grouped(
            ACTIVITY, *((name, "(kha)") for name in ("Total area", "Area of mineral soil", "Area of organic soil"))
        ),
        *grouped("IMPLIED CARBON STOCK CHANGE FACTORS", *pools(" per area", "(t C/ha)")),
        *grouped("CARBON STOCK CHANGES", *pools("", "(kt C)"), ("NET CO2 EMISSIONS/ REMOVALS", "(kt CO2)")),
        (),
        ("Simple decay approach", "Carbon transferred to HWP", "(kt C)"),
    ]


def _stock_cells(year: Year, code: str, name: str | None, dead: Iterable[tuple[str, ...]]) -> list[Cell]:
    """The three areas, the changes of carbon, and the CO2 of one class. Fire has a table of its own."""
    of_class: dict[str, Choice] = {"class": (name,)}
    stock = {row["process"] for row in year.emissions} - {"fire"}
    areas = [year.kha(code, soils, **of_class) for soils in (SOILS, MINERAL_SOILS, ORGANIC_SOILS)]

    def change(pool: tuple[str, ...], area: Cell) -> Cell:
        """A pool that changes in another class of the category, and not in this one's land, is NA."""
        found = times(year.kt(code, "tonnes", gas="CO2", pool=pool, process=stock, **of_class), CARBON)
        elsewhere = year.kt(code, gas="CO2", pool=pool, process=stock)
        return "NA" if found == "NO" and isinstance(area, float) and isinstance(elsewhere, float) else found

    biomass = _biomass(year, code, name)
    changes = [
        *(["NA"] * 3 if change(_BIOMASS, areas[0]) == "NA" and biomass[2] == "NO" else biomass),
        *(change(pool, areas[0]) for pool in dead),
        change(("mineral_soil",), areas[1]),
        change(("organic_soil",), areas[2]),
    ]
    return [*areas, *changes, times(added(changes[2:]), 1 / CARBON)]


def stock_changes(year: Year, code: str) -> Sheet:
    dead = _OF_FOREST if code == "4.A" else _OF_OTHER_USES
    sheet = Sheet(f"Table{code}", f"Table {label(code)}: carbon stock changes", _stock_columns(dead))

    def line(part: str) -> Line:
        """A category whose only class is the use itself has no subdivision."""
        names = year.classes(part)
        if len(names) < 2 and _PLAIN_CLASSES.issuperset(names):
            return Line(part, _stock_cells(year, part, next(iter(names), None), dead.values()))
        parts = [
            Line(name or "Not by class", _stock_cells(year, part, name, dead.values()), (), True) for name in names
        ]
        return Line.total(part, parts)

    def shown(values: list[Cell]) -> list[Cell]:
        areas, changes = values[:3], values[3:-1]
        over = [*[areas[0]] * (len(changes) - 2), *areas[1:]]
        factors = (per(change, area) for change, area in zip(changes, over, strict=True))
        return [None, *areas, *factors, *values[3:], None, "NA"]

    whole = tree(code, line)
    replace(whole, name=f"{code}. Total {category_names()[code].lower()}").add_to(sheet, shown)
    for at in sheet.subdivisions:
        name, _, *cells = sheet.rows[at]
        sheet.rows[at] = [name, name, *cells]
    sheet.notes = ["Carbon gained is positive; net CO2 is positive when emitted. Converted area is cumulative."]
    return sheet
