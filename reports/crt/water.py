"""Table 4(II): drainage, rewetting and flooding."""

from collections.abc import Collection

from landledger.methods.vocabulary import MINERAL_SOILS, ORGANIC_SOILS
from landledger.reports.crt.nitrogen import NITROGEN
from landledger.reports.crt.year import (
    ACTIVITY,
    CATEGORY,
    EMISSIONS,
    FACTORS,
    SUBDIVISION,
    Choice,
    Line,
    Year,
    main_lines,
    tree,
)
from landledger.reports.sheets import Cell, Sheet, added, grouped, per, times


def _gas(year: Year, code: str, gas: str, otherwise: Cell, **where: Choice) -> Cell:
    found = year.kt_of_terms(code, gas=gas, **where)
    return otherwise if found is None else found


def _organic(year: Year, code: str, soil: str, process: str) -> list[Cell]:
    """Its CO2 is with the stock changes, and the N2O of drained farmland is agriculture's."""
    where: dict[str, Choice] = {"process": process, "pool": "organic_soil"}
    terms = ("drained_soil", "mapped_drained_soil", "rewetted_carbon", "drained_coastal_soil")
    counted = added([year.activity(code, terms, gas="CO2", **where), year.activity(code, "rewetted_coast", **where)])
    area = times(counted, 1e-3) if isinstance(counted, float) else year.kha(code, [soil])
    if not isinstance(area, float):
        return [area] * 4
    co2 = "NE" if year.kt_of_terms(code, gas="CO2", **where) is None else "IE"
    farmed = "IE" if code[2] in "BC" and process == "drainage" else "NE"
    return [area, co2, _gas(year, code, "N2O", farmed, **where), _gas(year, code, "CH4", "NE", **where)]


def _rewetted_mineral(year: Year, code: str) -> list[Cell]:
    """Only coasts have a method. Their CO2 is with the stock changes."""
    where: dict[str, Choice] = {"process": "rewetting", "pool": "mineral_soil"}
    area, land = year.activity(code, "rewetted_coast", **where), year.kha(code, MINERAL_SOILS)
    if not isinstance(area, float):
        return ["NE" if isinstance(land, float) else land] * 4
    return [area / 1000, "IE", "NE", _gas(year, code, "CH4", "NE", **where)]


def _other(year: Year, code: str, soils: Collection[str]) -> list[Cell]:
    """Flooded land, and drained forest on mineral soil."""
    where: dict[str, Choice] = {"soil": soils, "process": ("flooding", "drainage"), "pool": (None, "mineral_soil")}
    co2 = year.kt_of_terms(code, gas="CO2", soil=soils, process="flooding")
    gases = [co2, *(year.kt_of_terms(code, gas=gas, **where) for gas in ("N2O", "CH4"))]
    if gases == [None] * 3:
        land = year.kha(code, soils)
        return [year.key(code, process="flooding") if isinstance(land, float) else land] * 4
    terms = ("flooded_ch4", "reservoir_ch4", "reservoir_ch4_young", "pond_ch4", "drained_mineral_soil")
    area = year.activity(code, terms, **where)
    return [times(area, 1e-3), *("NE" if gas is None else gas for gas in gases)]


def drainage(year: Year) -> Sheet:
    columns = [
        *grouped(CATEGORY[0], ("Land-use category", ""), SUBDIVISION),
        (ACTIVITY, "Area", "(kha)"),
        *grouped(FACTORS, *((f"{gas} per area", f"(kg {gas}/ha)") for gas in ("CO2", "N2O-N", "CH4"))),
        *grouped(EMISSIONS, *((gas, "(kt)") for gas in ("CO2", "N2O", "CH4"))),
    ]
    sheet = Sheet("Table4(II)", "Table 4(II)  Drainage, rewetting and flooding", columns)

    def soils(code: str) -> Line:
        organic = [
            Line("Drained organic soils", _organic(year, code, "organic", "drainage")),
            Line("Rewetted organic soils", _organic(year, code, "organic_rewetted", "rewetting")),
            Line("Other: flooded", _other(year, code, ORGANIC_SOILS)),
        ]
        mineral = [
            Line("Rewetted mineral soils", _rewetted_mineral(year, code)),
            Line("Other: flooded or drained", _other(year, code, MINERAL_SOILS)),
        ]
        return Line.total(
            code, [Line.total("Total organic soils", organic), Line.total("Total mineral soils", mineral)]
        )

    def shown(values: list[Cell]) -> list[Cell]:
        area, co2, n2o, ch4 = values
        return [None, area, per(co2, area, 1000), per(n2o, area, 1000 * NITROGEN), per(ch4, area, 1000), co2, n2o, ch4]

    has_no_row = ["4.F.1"] * all(isinstance(cell, str) for cell in soils("4.F.1").cells[1:])
    tree("4", soils, main_lines(*has_no_row), "4(II)").add_to(sheet, shown)
    sheet.add("4(II).H. Other", *[None] * 8)
    sheet.notes = ["The CO2 of organic soil is in Tables 4.A to 4.F, and the N2O of drained farmland in Table 3.D."]
    return sheet
