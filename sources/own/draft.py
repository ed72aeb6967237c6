"""One file's rows, read but not yet finished: their totals may have parts in another file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Final

import polars as pl

from landledger.sources.cells.problems import Problems
from landledger.sources.options import FileMapping
from landledger.sources.own.declaration import OwnTable
from landledger.sources.tally import Tally

# Beside the table's own columns, the rows of a draft have these.
FIGURES: Final = "_figures"
"""How many of the file's figures the row stands for."""
TYPED: Final = "_typed"
"""The figure as it was typed; null for a sum of several."""
ROUNDING: Final = "_rounding"
"""Half a unit of its last digit."""
SURE: Final = "_sure"
"""A bit for each of the table's `dimensions` in which the row is labelled as a total."""
OF_ENTRIES: Final = 1 << 30
"""The bit of `SURE` for the total of rows that differ only in columns that are not read."""
ASIDE: Final = "_aside"
"""While its file is read, a label in such a column that may make the row a total."""
NAMED: Final = "_named"
"""A bit for each in which its label may be a word for the total, or a name."""
SUBTOTAL: Final = "_subtotal"
"""Whether it is the total of some rows only, as `Subtotal` and `Total North` are."""
QUARTER, MONTH, DAY = "_quarter", "_month", "_day"
WITHIN_YEAR: Final = (QUARTER, MONTH, DAY)
"""Which part of its year a row is for; null for all of it."""
IN_LEDGER: Final = "_in_ledger"
"""Whether the row's file is one whose rows are added up."""
CROP_YEAR: Final = "_crop_year"
"""Whether its year is one such as 2019/20, which does not begin in January."""
DRAFT: Final = "_draft"
"""Where the rows of several files are together, the place of each row's draft among them."""


@dataclass
class Draft:
    table: OwnTable
    problems: Problems
    mapping: FileMapping
    tally: Tally = field(default_factory=Tally)
    rows: pl.DataFrame = field(default_factory=pl.DataFrame)
    matched: set[tuple[str, str]] = field(default_factory=set)
    """The words of the mapping that the file has, each with the setting that names it."""
    hints: list[str] = field(default_factory=list)
    """Warnings that may explain an error, and so are shown with it."""


def dimensions(table: OwnTable) -> list[str]:
    """The columns that say what a figure is of."""
    return [*table.labels, *(WITHIN_YEAR if table.is_dated else ())]


def bit(table: OwnTable, dimension: str) -> int:
    """What stands for a dimension in `SURE` and `NAMED`."""
    return 1 << dimensions(table).index(dimension)


def by_draft(rows: pl.DataFrame, drafts: Sequence[Draft]) -> Iterator[tuple[pl.DataFrame, Draft]]:
    """Each draft, with those of the rows that are its own."""
    parts = {(0,): rows} if len(drafts) == 1 else rows.partition_by(DRAFT, as_dict=True)
    return ((parts.get((place,), rows.clear()), draft) for place, draft in enumerate(drafts))
