"""Tables 4(IV), 3.E and 3.F: biomass burning."""

import polars as pl

from landledger.methods.sums import total
from landledger.reports.crt.year import (
    ACTIVITY,
    CATEGORY,
    EMISSIONS,
    FACTORS,
    SUBDIVISION,
    Line,
    Year,
    children,
    main_lines,
    tree,
)
from landledger.reports.published import under
from landledger.reports.sheets import Cell, Sheet, grouped, per

_GASES = ("CO2", "CH4", "N2O")
_CLEARINGS = "burned_on_site"


def _fires(year: Year, code: str, terms: tuple[str, ...], absent: Cell) -> list[Cell]:
    """The area, the three gases, and the CH4 of burned clearings."""
    ch4, n2o = (year.kt_of_terms(code, term=terms, gas=gas) for gas in _GASES[1:])
    if ch4 is None:
        return [absent] * 4 + [None]
    peat, area = year.kt_of_terms(code, term=terms, gas="CO2", process="fire"), year.activity(code, terms[0], gas="CH4")
    return [
        area if isinstance(area, float) else "IE",
        "IE" if peat is None else peat,
        ch4,
        "NE" if n2o is None else n2o,
        year.kt_of_terms(code, term=set(terms) & {_CLEARINGS}, gas="CH4"),
    ]


def burning(year: Year) -> Sheet:
    columns = [
        *grouped(CATEGORY[0], ("Land-use category", ""), SUBDIVISION),
        *grouped(ACTIVITY, ("Description", ""), ("Unit", "(ha or kg dm)"), ("Values", "")),
        *grouped(FACTORS, *((gas, "(t/activity data unit)") for gas in _GASES)),
        *grouped(EMISSIONS, *((gas, "(kt)") for gas in _GASES)),
    ]
    sheet = Sheet("Table4(IV)", "Table 4(IV)  Biomass burning", columns)

    def cells(code: str) -> dict[str, list[Cell]]:
        key = year.key(code, process="fire", gas="CH4")
        wild = _fires(year, code, ("burned_area",), key)
        controlled = _fires(year, code, ("controlled_burn", _CLEARINGS), "IE" if isinstance(wild[2], float) else key)
        return {"a. Controlled burning": controlled, "b. Wildfires": wild}

    def shown(values: list[Cell]) -> list[Cell]:
        area, *gases, clearings = values
        implied = (per(gas, area if clearings is None else None, 1000) for gas in gases)
        return [None, "Area burned", "ha", area, *implied, *gases]

    has_no_row = ["4.F.1"] * (year.kt_of_terms("4.F.1", process="fire") is None)
    tree("4", cells, main_lines(*has_no_row), "4(IV)").add_to(sheet, shown)
    sheet.add("4(IV).H. Other", *[None] * 10)
    sheet.notes = [
        "A fire is a wildfire unless its kind says not. The CO2 of vegetation is in the stock changes, or regrows.",
        "The area of burned clearings is in Table 4.1, so a row that holds their gases has no implied factor.",
    ]
    return sheet


def savannah_burning(year: Year) -> Sheet:
    activities = [
        ("Area of savannah burned", "(kha/yr)"),
        ("Average above-ground biomass density", "(t dm/ha)"),
        ("Fraction of savannah burned", "(fraction)"),
        ("Biomass burned", "(kt dm)"),
        ("Nitrogen fraction in biomass", "(fraction)"),
    ]
    columns = [
        CATEGORY,
        *grouped(ACTIVITY, *activities),
        *grouped(FACTORS, *((gas, "(kg/t dm)") for gas in _GASES[1:])),
        *grouped(EMISSIONS, *((gas, "(kt)") for gas in _GASES[1:])),
    ]
    sheet = Sheet("Table3.E", "Table 3.E  Prescribed burning of savannahs", columns)
    for code, name in (("3.E.1", "Forest land"), ("3.E.2", "Grassland")):
        sheet.add(f"{code}. {name}", *[None] * 7, *[year.stated(code, savannah_key(year))] * 2)
    sheet.notes = ["All fires on forest land and grassland are in Table 4(IV)."]
    return sheet


def savannah_key(year: Year) -> str:
    has_fires = any(year.kt_of_terms(code, process="fire") is not None for code in ("4.A", "4.C"))
    return year.stated("3.E", "IE" if has_fires else "NE")


def field_burning(year: Year) -> Sheet:
    activities = [("Area burned", "(kha/yr)"), ("Biomass available", "(t dm/ha)"), ("Combustion factor", "(fraction)")]
    columns = [
        CATEGORY,
        *grouped(ACTIVITY, *activities, ("Total biomass burned", "(kt dm)")),
        *grouped(FACTORS, *((gas, "(kg/t dm)") for gas in _GASES[1:])),
        *grouped(EMISSIONS, *((gas, "(kt)") for gas in _GASES[1:])),
    ]
    sheet = Sheet("Table3.F", "Table 3.F  Field burning of agricultural residues", columns)
    methane = year.table("terms").filter(under("3.F"), gas="CH4")
    absent = "IE" if "3.F.5" in methane["category"] else year.key("3.F") if methane.is_empty() else "NE"

    def cells(code: str) -> list[Cell]:
        terms = methane.filter(category=code)
        if terms.is_empty():
            return [year.stated(code, absent)] * 5
        # The constant is the share of the area that burns, over 1,000.
        area = terms.filter(activity_unit="ha").select(total(pl.col("activity") * pl.col("constant"))).item()
        available = year.without_factors(terms, "fire_ch4", "combustion_fraction", "residue_combustion_fraction")
        return [
            area,
            available,
            year.without_factors(terms, "fire_ch4"),
            *(year.kt(code, gas=gas) for gas in _GASES[1:]),
        ]

    def shown(values: list[Cell]) -> list[Cell]:
        area, available, burned, *gases = values
        return [
            area,
            per(available, area),
            per(burned, available),
            burned,
            *(per(gas, burned, 1000) for gas in gases),
            *gases,
        ]

    whole = tree("3.F", cells)
    for code, line in zip(children("3.F"), whole.parts, strict=True):
        kinds = [Line(f"{code}.a. All kinds", line.cells)] if code in ("3.F.2", "3.F.3") else line.parts
        Line(line.name, line.cells, kinds).add_to(sheet, shown)
    sheet.add("3.F. Total", *shown(whole.cells), bold=True)
    sheet.notes = ["A combustion factor of 1 means that the biomass is the default of what a fire consumes."]
    return sheet
