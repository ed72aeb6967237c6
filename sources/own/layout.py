"""Says where a table's header is, and what each of its columns holds."""

import re
from dataclasses import dataclass, field

from landledger.sources.cells.grid import Grid
from landledger.sources.cells.headers import Header
from landledger.sources.cells.spelling import fold
from landledger.sources.own.declaration import OwnTable


@dataclass
class Layout:
    table: OwnTable
    line: int
    headers: dict[str, str]
    """The header of each column, by its letters."""
    columns: dict[str, str] = field(default_factory=dict)
    """The letters of each of the table's columns."""
    understood: dict[str, Header] = field(default_factory=dict)
    across: dict[str, tuple[str, str | None]] = field(default_factory=dict)
    """By letters: the value that a header stands for, and the unit of the figures under it."""
    across_column: str | None = None
    constants: dict[str, str] = field(default_factory=dict)
    unread: dict[str, str] = field(default_factory=dict)
    is_square: bool = False
    by_month: bool = False
    """Whether the headers under `across` are months or quarters."""
    made: set[str] = field(default_factory=set)
    """Columns cut out of others."""
    unit_row: dict[str, str] = field(default_factory=dict)
    """By letters, the units that a row under the header gives."""

    @property
    def under_headers(self) -> str | None:
        """The column that the cells under `across` fill."""
        return self.table.under_years or (self.table.figure.name if self.table.figure else None)

    @property
    def given(self) -> set[str]:
        spread = {self.across_column, self.under_headers} if self.across else set()
        with_unit = any(found.unit for found in self.understood.values()) or any(
            unit for _, unit in self.across.values()
        )
        return {
            *self.columns,
            *self.constants,
            *self.made,
            *filter(None, spread),
            *(["unit"] if with_unit else []),
        }

    @property
    def missing(self) -> list[str]:
        """Columns that it lacks, and that cannot come from the title or the settings."""
        elsewhere = {"unit", "country", *(["year"] if self.is_square else [])}
        return [name for name in self.table.required if name not in self.given | elsewhere]


def letters_of(headers: dict[str, str], name: str) -> str | None:
    """The column that a mapping names by its header, or as `column C`."""
    if found := re.fullmatch(r"(?i)column ([a-z]{1,3})", name):
        return found[1].upper()
    exact = [letter for letter, header in headers.items() if header == name]
    return next(iter(exact or [letter for letter, header in headers.items() if fold(header) == fold(name)]), None)


def title_of(grid: Grid, line: int, sheet: str) -> list[str]:
    return [*(cell for above, cells in grid.top.items() if above < line for cell in cells.values()), sheet]
