"""One country's figures for one year, as the cells of reporting tables."""

import math
from collections.abc import Callable, Collection, Iterable
from functools import cache
from typing import Any

import polars as pl

from landledger.methods.sums import total
from landledger.reports.published import Published, categories, category_names
from landledger.reports.sheets import Cell, Sheet, added

_KEYS = ["category", "land_use", "from_land_use", "pool", "process", "pathway", "gas"]
Row = dict[str, Any]
Choice = str | Collection[str | None]


def is_under(code: str, parent: str) -> bool:
    return f"{code}.".startswith(f"{parent}.")


@cache
def children(code: str) -> list[str]:
    return categories().filter(parent=code)["code"].to_list()


def label(code: str, table: str = "") -> str:
    """`4.A.1. Name`, or `4(III).A.1. Name` in a table of that number."""
    return f"{table + code[1:] if table else code}. {category_names()[code]}"


def _fits(row: Row, where: dict[str, Choice], *, blank_fits: bool = False) -> bool:
    return all(
        (blank_fits and row.get(name) is None)
        or (row[name] == choice if isinstance(choice, str) else row[name] in choice)
        for name, choice in where.items()
    )


class Year:
    def __init__(self, version: Published, country: str, year: int) -> None:
        self.version, self.country, self.year = version, country, year
        self.emissions = self.table("emissions").group_by(_KEYS).agg(total("tonnes"), total("co2e_tonnes")).to_dicts()
        self._terms = self.table("terms").group_by(*_KEYS, "term", "activity_unit").agg(total("activity")).to_dicts()
        organic = pl.col("soil").str.starts_with("organic").alias("organic")
        areas = self.table("land_areas").group_by("category", "land_use", "from_land_use", organic)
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
        return str(added(row["key"] for row in keys) or "NO")

    def kt(self, code: str, column: str = "tonnes", **where: Choice) -> Cell:
        found = self._sum(self.emissions, column, code, where)
        return self.key(code, **where) if found is None else found / 1000

    def activity(self, code: str, term: Choice, **where: Choice) -> Cell:
        found = self._sum(self._terms, "activity", code, {**where, "term": term})
        return self.key(code, **where) if found is None else found

    def kha(self, code: str, organic: bool | None = None) -> Cell:
        found = self._sum([row for row in self.areas if organic in (None, row["organic"])], "area_ha", code, {})
        if found is None:
            return self.key(code, pool="organic_soil") if organic else self.key(code, pool="none")
        return found / 1000


def add_tree(
    sheet: Sheet,
    code: str,
    cells: Callable[[str], list[Cell]],
    *,
    below: Callable[[str], Iterable[str]] = children,
    table: str = "",
    shown: Callable[[list[Cell]], list[Cell]] = list,
) -> list[Cell]:
    """A category's row, then those below it. A total is the sum of the rows under it."""
    at = len(sheet.rows)
    sheet.add()
    parts = [add_tree(sheet, part, cells, below=below, table=table, shown=shown) for part in below(code)]
    values = [added(column) for column in zip(*parts, strict=True)] if parts else cells(code)
    sheet.rows[at] = [label(code, table), *shown(values)]
    if parts:
        sheet.bold.add(at)
    return values
