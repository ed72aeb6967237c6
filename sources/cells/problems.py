"""Collects what is wrong with one table, so that the user can mend it all at once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.cells.spelling import EXACT

REPEATS = 5
HEADER = "_header"
"""The column that holds, for figures laid out across a file, the header that each stood under."""

Row = dict[str, Any]
Message = str | Callable[[Row], str]


def quoted(value: object) -> str:
    """A cell as a message shows it."""
    if value is None:
        return "a blank"
    text = f"{value:.12g}" if isinstance(value, float) else " ".join(str(value).replace(EXACT, "").split())
    text = "".join(letter if letter.isprintable() else "?" for letter in text[:61])
    return f"'{text[:60]}...'" if len(text) > 60 else f"'{text}'"


def setting(text: str) -> str:
    return f"`{text}` under [[reading.files]] in inventory.toml"


class Problems:
    """The errors and warnings of one file or sheet."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self.headers: dict[str, str] = {}
        """The file's own header for each of the table's columns."""
        self.decimal_mark: str | None = None
        """The one that earlier blocks of the file were read with, where it made a difference."""
        self.words: dict[str, pl.Series] = {}
        """The different words that each column has had so far."""
        self._lines: list[pl.Series] = []
        self._excused = pl.Series(dtype=pl.Int32)

    @contextmanager
    def excusing(self, lines: pl.Series) -> Iterator[None]:
        """Meanwhile, nothing is held against these lines."""
        self._excused = lines
        try:
            yield
        finally:
            self._excused = lines.clear()

    def _answerable(self, rows: pl.DataFrame) -> pl.DataFrame:
        return rows if self._excused.is_empty() else rows.filter(~pl.col("line").is_in(self._excused.implode()))

    def refuse(self, rows: pl.DataFrame, column: str, message: Message) -> None:
        """An error for each of the first few rows. The message follows the cell: `'x' is not a year`."""
        rows = self._answerable(rows)
        if rows.is_empty():
            return
        self._lines.append(rows["line"])
        self.errors += [self._about(row, column, message) for row in rows.head(REPEATS).iter_rows(named=True)]
        if rows.height > REPEATS:
            self.errors.append(
                f"{self.file}, column {quoted(self.headers.get(column, column))}: "
                f"{rows.height - REPEATS:,} more like these, up to line {rows['line'][-1]}."
            )

    def caution(self, rows: pl.DataFrame, column: str, message: Message) -> None:
        """One warning for all the rows, which cites the first."""
        rows = self._answerable(rows)
        if not rows.is_empty():
            others = f" The same goes for {rows.height - 1:,} more." if rows.height > 1 else ""
            self.warnings.append(self._about(rows.row(0, named=True), column, message) + others)

    def sound(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The rows without an error so far, so that one mistake is not reported twice."""
        if not self._lines:
            return rows
        return rows.filter(~pl.col("line").is_in(pl.concat(self._lines).implode()))

    def stop_if_any(self) -> None:
        if self.errors:
            raise InputError(dict.fromkeys(self.errors))

    def _about(self, row: Row, column: str, message: Message) -> str:
        header = self.headers.get(column) or row.get(HEADER) or column
        text = message if isinstance(message, str) else message(row)
        return f"{self.file} line {row['line']}, column {quoted(header)}: {quoted(row[column])} {text}"
