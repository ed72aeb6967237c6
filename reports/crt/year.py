"""One country's figures for one year, as the cells of reporting tables."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import polars as pl

from landledger.methods.drainage import soil_under_its_class
from landledger.methods.sums import total
from landledger.methods.vocabulary import MINERAL_SOILS, SOILS
from landledger.reports.applied import with_urea_in_solutions
from landledger.reports.crt.lines import line_names
from landledger.reports.published import Published, categories
from landledger.reports.sheets import Cell, Sheet, added

_KEYS = ["category", "land_use", "from_land_use", "class", "pool", "process", "pathway", "gas", "soil"]
CATEGORY = ("GREENHOUSE GAS SOURCE AND SINK CATEGORIES", "")
ACTIVITY, FACTORS, EMISSIONS = "ACTIVITY DATA", "IMPLIED EMISSION FACTORS", "EMISSIONS"
SUBDIVISION = ("Subdivision", "")
Row = dict[str, Any]
Choice = str | Collection[str | None]


def is_under(code: str, parent: str) -> bool:
    return f"{code}.".startswith(f"{parent}.")


@cache
def children(code: str) -> list[str]:
    return categories().filter(parent=code)["code"].to_list()


def label(code: str, table: str = "") -> str:
    """`4.A.1. Name`, or `4(III).A.1. Name` in a table of that number."""
    name = "Total for all land-use categories" if table and code == "4" else line_names()[code]
    return f"{table + code[1:] if table else code}. {name}"


def _fits(row: Row, where: dict[str, Choice], *, blank_fits: bool = False) -> bool:
    return all(
        (blank_fits and row.get(name) is None)
        or (row[name] == choice if isinstance(choice, str) else row[name] in choice)
        for name, choice in where.items()
    )


def _covers(key: Row, where: dict[str, Choice]) -> bool:
    """Whether a key speaks of all that is asked for, and not of one of its pools, processes or gases."""
    return all(key[name] is None or where.get(name) in (key[name], (key[name],)) for name in ("pool", "process", "gas"))


class Year:
    def __init__(self, version: Published, country: str, year: int) -> None:
        self.version, self.country, self.year = version, country, year
        self.emissions = self.table("emissions").group_by(_KEYS).agg(total("tonnes"), total("co2e_tonnes")).to_dicts()
        terms = with_urea_in_solutions(self.table("terms"), version)
        self._terms = terms.group_by(*_KEYS, "term").agg(total("activity"), total("tonnes")).to_dicts()
        is_flooded = pl.col("category").is_in(["4.D.1.b", "4.D.2.b"])
        land = self.table("land_areas").with_columns(
            soil=soil_under_its_class(version["source_land_classes"], is_flooded)
        )
        areas = land.group_by("category", "land_use", "from_land_use", "class", "soil")
        self.areas = areas.agg(pl.col("area_ha").sum().cast(pl.Float64)).to_dicts()
        self._keys = self.table("notation_keys").to_dicts()

    def table(self, name: str) -> pl.DataFrame:
        return self.version.of_country(name, self.country).filter(year=self.year)

    def _sum(self, rows: list[Row], column: str, code: str, where: dict[str, Choice]) -> float | None:
        found = [
            row[column]
            for row in rows
            if is_under(row["category"], code) and _fits(row, where) and row[column] is not None
        ]
        return math.fsum(found) if found else None

    def key(self, code: str, **where: Choice) -> str:
        """Why there is no figure. Land that is not there does not occur, unless its area is unknown."""
        keys = [row for row in self._keys if is_under(row["category"], code) or is_under(code, row["category"])]
        general = [row for row in keys if row["pool"] is None and row["process"] is None]
        if code[:3] in ("4.A", "4.B", "4.C", "4.D", "4.E", "4.F") and not any(
            is_under(row["category"], code) for row in self.areas
        ):
            keys = general
        # A key of a pool speaks of its stock, and one of a process of that process.
        elif "process" in where and "pool" not in where:
            keys = [row for row in keys if row["pool"] in (None, "wood_products")]
        elif "pool" in where:
            keys = [row for row in keys if row["process"] is None]
        keys = [
            row
            for row in keys
            if _fits(row, {name: where[name] for name in ("pool", "process", "gas") if name in where}, blank_fits=True)
        ]
        stated = [row for row in keys if row["file"] and is_under(code, row["category"]) and _covers(row, where)]
        if stated:
            return str(max(stated, key=lambda row: len(row["category"]))["key"])
        return str(added(row["key"] for row in keys) or "NO")

    def stated(self, code: str, otherwise: str, gas: str | None = None) -> str:
        """The key of a category that is outside the inventory, which only the compiler can state."""
        rows = (row for row in self._keys if row["file"] and row["category"] == code and row["gas"] in (None, gas))
        return next((str(row["key"]) for row in rows), otherwise)

    def classes(self, code: str) -> list[str | None]:
        """Those with land or CO2 in a category. None is CO2 that belongs to no class."""
        rows = (*self.areas, *(row for row in self.emissions if row["gas"] == "CO2" and row["process"] != "fire"))
        return sorted({row["class"] for row in rows if row["category"] == code}, key=lambda name: (not name, name))

    def kt(self, code: str, column: str = "tonnes", **where: Choice) -> Cell:
        found = self._sum(self.emissions, column, code, where)
        return self.key(code, **where) if found is None else found / 1000

    def activity(self, code: str, term: Choice, **where: Choice) -> Cell:
        found = self._sum(self._terms, "activity", code, {**where, "term": term})
        return self.key(code, **where) if found is None else found

    def kt_of_terms(self, code: str, **where: Choice) -> float | None:
        found = self._sum(self._terms, "tonnes", code, where)
        return None if found is None else found / 1000

    def without_factors(self, terms: pl.DataFrame, *names: str) -> float:
        """The sum of some terms as it is before the named factors, each of which is in a term once at most."""
        named = (
            self.version["formulas"].join(self.version["factors"], on="factor_id").filter(pl.col("factor").is_in(names))
        )
        rates = named.group_by("formula_id").agg(pl.col("value").product())
        rate = pl.col("value").fill_null(1)
        before = pl.when(rate != 0).then(pl.col("tonnes") / rate)
        return terms.join(rates, on="formula_id", how="left").select(total(before)).item() or 0.0

    def kha(self, code: str, soils: Collection[str] = SOILS, **where: Choice) -> Cell:
        found = self._sum(self.areas, "area_ha", code, {"soil": soils, **where})
        if found is None:
            return self.key(code, pool="none" if MINERAL_SOILS[0] in soils else "organic_soil")
        return found / 1000


def main_lines(*left_out: str) -> Callable[[str], list[str]]:
    """Each land use, and in it land remaining and land converted."""
    return lambda code: [part for part in children(code) if code.count(".") < 2 and part not in ("4.G", *left_out)]


@dataclass(frozen=True)
class Line:
    """A row of a table, with those below it."""

    name: str
    cells: list[Cell]
    parts: Sequence["Line"] = ()
    is_subdivision: bool = False

    @classmethod
    def total(cls, name: str, parts: Sequence["Line"]) -> "Line":
        return cls(name, [added(column) for column in zip(*(part.cells for part in parts), strict=True)], parts)

    def add_to(self, sheet: Sheet, shown: Callable[[list[Cell]], list[Cell]] = list) -> None:
        """`shown` lays the cells out, and adds those that are no sums."""
        sheet.add(
            self.name,
            *shown(self.cells),
            bold=any(not part.is_subdivision for part in self.parts),
            subdivision=self.is_subdivision,
        )
        for part in self.parts:
            part.add_to(sheet, shown)


def tree(
    code: str,
    cells: Callable[[str], list[Cell] | dict[str, list[Cell]] | Line],
    below: Callable[[str], Iterable[str]] = children,
    table: str = "",
) -> Line:
    """A category and those below it. `cells` gives the lowest, or their subdivisions by the ends of their codes."""
    name = label(code, table)
    if parts := [tree(part, cells, below, table) for part in below(code)]:
        return Line.total(name, parts)
    found = cells(code)
    if isinstance(found, dict):
        return Line.total(name, [Line(f"{name.partition(' ')[0]}{end}", row) for end, row in found.items()])
    return Line(name, found.cells, found.parts) if isinstance(found, Line) else Line(name, found)
