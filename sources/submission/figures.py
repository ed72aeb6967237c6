"""Collects the figures that are taken from one sheet, and accounts for those that are not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from landledger.sources import limits
from landledger.sources.cells.problems import quoted
from landledger.sources.reading import Reading
from landledger.sources.submission.sheet import Column, Row, Sheet, keys, number
from landledger.sources.tally import State, Tally
from landledger.warehouse.tables import SOURCES

EMISSIONS, ACTIVITIES = "source_reported_emissions", "source_reported_activities"
_ASIDE = {"line": pl.Int32, "figures": pl.Int64, "state": pl.String, "reason": pl.String}
_WORKED_OUT = "a factor, a part or a sum that the figures read already hold, or another sector"


@dataclass(frozen=True)
class Identity:
    submission: str
    country: str
    year: int


@dataclass(frozen=True)
class SheetReading(Reading):
    """A reading from which other submissions can still take rows away."""

    identity: Identity | None = None
    rows: dict[str, pl.DataFrame] = field(default_factory=dict)
    """As `tables`, with the number of `figures` that each row carries."""
    aside: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=_ASIDE))
    held: int = 0

    def settled(self) -> "SheetReading":
        """With the tables and the tally that follow from its rows."""
        tally = Tally(held=self.held)
        for (state, reason), rows in self.aside.group_by("state", "reason", maintain_order=True):
            tally.set_aside(rows, state, reason, figures=pl.col("figures"), warned=True)
        for rows in self.rows.values():
            tally.carry(rows, pl.col("figures"))
        tables = {name: SOURCES[name].conform(rows) for name, rows in self.rows.items() if not rows.is_empty()}
        return replace(self, tables=tables, tally=tally)

    def without(self, table: str, going: pl.Series, state: State, reason: str) -> "SheetReading":
        rows = self.rows[table]
        aside = pl.concat([self.aside, set_aside(rows.filter(going), state, reason)])
        return replace(self, rows={**self.rows, table: rows.filter(~going)}, aside=aside)


def set_aside(rows: pl.DataFrame, state: State, reason: str) -> pl.DataFrame:
    """Rows that have a `line` and a number of `figures`."""
    return rows.select("line", "figures", state=pl.lit(state), reason=pl.lit(reason)).cast(pl.Schema(_ASIDE))


def source_rows(table: str, rows: Sequence[dict[str, Any]]) -> pl.DataFrame:
    """What a row leaves out is null."""
    return pl.DataFrame(rows, schema={**SOURCES[table].schema, "figures": pl.Int64})


class Figures:
    """No fault of a sheet is an error: what cannot be understood is left out, with a warning."""

    def __init__(self, sheet: Sheet, identity: Identity) -> None:
        self.sheet, self.identity = sheet, identity
        self.warnings: list[str] = []
        self._rows: dict[str, list[dict[str, Any]]] = {}
        self._taken: set[tuple[int, str]] = set()
        self._faulty: dict[tuple[int, str], str] = {}

    def emission(self, rows: Sequence[Row], column: Column, category: str, gas: str, year: int | None = None) -> None:
        """The sum of the rows' cells in a column."""
        if cell := self._cell(rows, column, signed=True):
            self.add(EMISSIONS, **cell, tonnes=cell["value"], category=category, gas=gas, year=year)

    def activity(
        self, rows: Sequence[Row], column: Column | None, category: str, activity: str, **labels: str | int | None
    ) -> None:
        if column and (cell := self._cell(rows, column, signed=False)):
            self.add(ACTIVITIES, **cell, unit=column.unit, category=category, activity=activity, **labels)

    def add(self, table: str, **values: Any) -> None:
        given = {name: value for name, value in values.items() if value is not None}
        self._rows.setdefault(table, []).append({**vars(self.identity), "file": self.sheet.file, "figures": 0, **given})

    def column(self, pattern: str, unit: str | None, name: str) -> Column | None:
        """As the sheet finds it, with a warning if it does not."""
        found = self.sheet.column(pattern, unit)
        if found is None:
            self.lacks(name)
        return found

    def lacks(self, name: str) -> None:
        self.warnings.append(f"{self.sheet.file}: no column of {name} with a known unit was found, so none is read.")

    def _cell(self, rows: Sequence[Row], column: Column, *, signed: bool) -> dict[str, Any] | None:
        values: list[float] = []
        found_keys: list[str] = []
        for row in rows:
            text, place = row.cells.get(column.letter, ""), (row.line, column.letter)
            value = number(text)
            if value is not None and abs(value * column.scale) < limits.FIGURE and (signed or value >= 0):
                self._taken.add(place)
                values.append(value * column.scale)
            elif listed := keys(text):
                found_keys += listed.split(",")
            elif text.strip("-–— "):
                self._faulty[place] = text
        if not values and not found_keys:
            return None
        return {
            "value": round(math.fsum(values), 7) if values else None,
            "key": None if values else ",".join(dict.fromkeys(found_keys)),
            "line": rows[0].line,
            "figures": len(values),
        }

    def reading(self, recognised_as: str) -> SheetReading:
        first = self.sheet.first_line or 0
        held = [
            (row.line, letter)
            for row in self.sheet.rows
            for letter, text in row.cells.items()
            if row.line >= first and number(text) is not None
        ]
        aside = [
            (place[0], 1, "left_out", "an impossible figure")
            if place in self._faulty
            else (place[0], 1, "out_of_scope", _WORKED_OUT)
            for place in held
            if place not in self._taken
        ]
        return SheetReading(
            self.sheet.file,
            recognised_as,
            warnings=(*self.warnings, *self._about_faults()),
            identity=self.identity,
            rows={table: source_rows(table, rows) for table, rows in self._rows.items()},
            aside=pl.DataFrame(aside, _ASIDE, orient="row"),
            held=len(held),
        )

    def _about_faults(self) -> list[str]:
        if not self._faulty:
            return []
        (line, letter), text = next(iter(self._faulty.items()))
        others = f" The same goes for {len(self._faulty) - 1:,} more." if len(self._faulty) > 1 else ""
        return [
            f"{self.sheet.file} cell {letter}{line}: {quoted(text)} is no possible figure and no notation key, "
            f"and is left out.{others}"
        ]
