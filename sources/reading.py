"""What a reader hands back."""

from dataclasses import dataclass, field

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.own.draft import Draft
from landledger.sources.tally import Tally


@dataclass(frozen=True)
class Reading:
    """One recognised file, or one sheet of a workbook."""

    file: str
    """Path inside the project, with the sheet if any: `inputs/land.xlsx[areas]`."""
    recognised_as: str
    """For people: `FAOSTAT Land Use (bulk, long)`, `land areas`."""
    tables: dict[str, pl.DataFrame] = field(default_factory=dict)
    """Rows for each `source_*` table, with exactly the registry's columns."""
    warnings: tuple[str, ...] = ()
    """What was left out or assumed, where the user should know."""
    tally: Tally | None = None
    """How many figures the cells hold, and which of them no row carries. None for a file that is not read."""
    passed_over: str | None = None
    """What it is, if it is not meant to be read: `a PDF document`, `notes`."""
    draft: Draft | None = None
    """One of the project's own tables, until `finish_own` has made its rows."""


class UnreadableTableError(InputError):
    """A table that was recognised, but has faults."""

    def __init__(self, problems: list[str], recognised_as: str = "not read") -> None:
        super().__init__(problems)
        self.recognised_as = recognised_as
