"""The cells of a text file or of a sheet, before anything is known of their meaning."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources import limits
from landledger.sources.cells.spelling import EXACT

SPACES = " \t\r\n\x1a\u00a0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
WIDTH = "_width"
_BLOCK_ROWS = 250_000


def letters(index: int) -> str:
    """A spreadsheet's name for the column at an index: A, B, ... AA."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def position(name: str) -> int:
    """The index of a column from its letters."""
    return sum(26**place * (ord(letter) - 64) for place, letter in enumerate(reversed(name[:8].upper()))) - 1


def check_size(file: str, rows: int, columns: int, most_cells: int = limits.CELLS) -> None:
    for count, most, what in (
        (rows, limits.ROWS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (rows * columns, most_cells, "cells"),
    ):
        if count > most:
            raise InputError(
                f"{file}: it spans {count:,} {what}, and the limit is {most:,}. "
                "Delete stray cells outside the table, or split it into several files."
            )


@dataclass(frozen=True)
class Grid:
    file: str
    cells: pl.DataFrame
    """`line`, then trimmed text under each column's letter; null where blank. No row is wholly blank."""
    separator: str | None = None
    """None for a sheet."""
    hides_percent: bool = False
    """Whether a cell that shows 46% may have come to us as 0.46."""
    rest: Iterable["Grid"] = ()
    """The further blocks of a long text file, which can be gone through once."""

    @classmethod
    def of(cls, file: str, cells: pl.DataFrame, separator: str | None = None, hides_percent: bool = False) -> "Grid":
        text = pl.col(pl.String).str.strip_chars(SPACES).replace("", None)
        cells = cells.with_columns(text, pl.col("line").cast(pl.Int32))
        filled = pl.any_horizontal(pl.lit(False), pl.col(pl.String).is_not_null())
        return cls(file, cells.filter(filled), separator, hides_percent)

    def whole(self) -> "Grid":
        return self._joined([self.cells, *(block.cells for block in self.rest)])

    def blocks(self, line: int) -> Iterator[tuple["Grid", int]]:
        """Each block and its first line. All begin with the rows up to the first under the header at `line`."""
        top = self.cells.head(self.cells.filter(pl.col("line") <= line).height + 1)
        yield self._joined([self.cells.head(top.height + _BLOCK_ROWS)]), 0
        for cells in chain([self.cells.slice(top.height + _BLOCK_ROWS)], (block.cells for block in self.rest)):
            for part in cells.iter_slices(_BLOCK_ROWS):
                yield self._joined([top, part]), part["line"][0]

    def _joined(self, parts: list[pl.DataFrame]) -> "Grid":
        return replace(self, cells=pl.concat(parts, how="diagonal"), rest=())

    @cached_property
    def columns(self) -> list[str]:
        return [name for name in self.cells.columns if name not in ("line", WIDTH)]

    @cached_property
    def top(self) -> dict[int, dict[str, str]]:
        """The filled cells of the first rows, by line and letter."""
        return self.rows(self.cells.head(limits.TITLE_ROWS + 1))

    def rows(self, cells: pl.DataFrame) -> dict[int, dict[str, str]]:
        return {
            row["line"]: {name: row[name].replace(EXACT, "") for name in self.columns if row[name]}
            for row in cells.iter_rows(named=True)
        }
