"""How a reader accounts for the figures of its file.

A figure is a cell that holds a quantity: not a year, a code or a label, and not a blank or a notation key. A reader
counts them in the cells, before it makes any row. Each is then either carried by a row that comes out, or set aside
with a reason. The account of the inputs blocks a run in which the two counts differ.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Final, Literal

import numpy as np
import polars as pl

State = Literal["used", "repeated", "outranked", "out_of_scope", "left_out"]

CARRIED: Final = pl.Schema({"line": pl.Int32(), "figures": pl.Int64()})
_WHY = {"state": pl.Categorical(), "reason": pl.Categorical(), "warned": pl.Boolean()}
SET_ASIDE: Final = pl.Schema({**CARRIED, **_WHY, "last_line": pl.Int32()})
"""A row stands for the lines from `line` to `last_line`, which are null where that is all the file."""
DROPPED: Final = pl.Schema({"file": pl.String(), **SET_ASIDE})

OTHER_COUNTRY: Final = "another country"
OTHER_ITEM: Final = "an item that the inventory does not use"


@dataclass(frozen=True)
class Fate:
    """What became of a figure, and why."""

    state: State
    reason: str = ""
    warned: bool = False
    """Whether some other check warns of it."""


def count_figures(columns: Iterable[str]) -> pl.Expr:
    """For each row of text, in how many of some columns of quantities it has a figure."""
    return pl.sum_horizontal(pl.lit(0, pl.Int64), *(pl.col(name).str.contains("[0-9]") for name in columns))


@dataclass
class Tally:
    """The figures of one file or sheet. Each method may be called many times, as for each block of a long file."""

    held: int = 0
    """How many figures the cells hold. Add to it from the cells, never from the rows made of them."""
    columns: set[str] = field(default_factory=set)
    """For one of the project's own tables, its columns of numbers that are read from cells, not from the settings."""
    _set_aside: list[pl.DataFrame] = field(default_factory=list)
    _carried: list[pl.DataFrame] = field(default_factory=list)

    def set_aside(
        self,
        rows: pl.DataFrame,
        state: State,
        reason: str | pl.Expr,
        *,
        figures: int | pl.Expr = 1,
        warned: bool = False,
    ) -> None:
        """Record figures that no row will carry. Each of the `rows` has a `line`, and stands for so many `figures`.

        A reason is a short phrase that many rows can share, such as "a total that equals its parts". What is
        `left_out` of a project's own table becomes a warning, unless the reader has `warned` of it itself.
        """
        if not rows.is_empty():
            self._set_aside.append(_explained(rows, SET_ASIDE, state, reason, figures, warned))

    def set_aside_runs(self, rows: pl.DataFrame, state: State, reason: str, *, warned: bool = False) -> None:
        """The same for millions of rows, with a column `figures`. It keeps few."""
        if rows.is_empty():
            return
        order = np.argsort(rows["line"].to_numpy(), kind="stable")
        lines, figures = rows["line"].to_numpy()[order], rows["figures"].fill_null(0).to_numpy()[order]
        firsts = np.flatnonzero(np.diff(lines, prepend=-2) > 1)
        lasts = np.append(firsts[1:], len(lines)) - 1
        runs = pl.DataFrame(
            {"line": lines[firsts], "last_line": lines[lasts], "figures": np.add.reduceat(figures, firsts)}
        )
        self.set_aside(runs, state, reason, figures=pl.col("figures"), warned=warned)

    def set_aside_all(self, state: State, reason: str, *, warned: bool = False) -> None:
        """Every figure that is `held`, where the file is of no use as a whole."""
        self._set_aside.clear()
        self.set_aside(pl.DataFrame({"line": [None]}), state, reason, figures=self.held, warned=warned)

    def carry(self, rows: pl.DataFrame, figures: int | pl.Expr = 1) -> None:
        """Record how many figures the rows that come out stand for, under the `line` that they cite.

        Without this, each row carries one figure. It is needed where a row holds several, as a sum of sales or a
        tree with a diameter and a height does, or where one figure makes several rows.
        """
        self._carried.append(rows.with_columns(figures=figures).select(CARRIED.names()).cast(CARRIED))

    @property
    def aside(self) -> pl.DataFrame:
        return pl.concat([SET_ASIDE.to_frame(), *self._set_aside])

    @property
    def carried(self) -> pl.DataFrame | None:
        """None if each row carries one figure."""
        return pl.concat(self._carried) if self._carried else None


@dataclass
class Dropped:
    """The rows of one source table that go when its files are joined."""

    _parts: list[pl.DataFrame] = field(default_factory=list)

    def add(self, rows: pl.DataFrame, state: State, reason: str | pl.Expr, *, warned: bool = False) -> None:
        """Record rows as a reader gave them, with their `file` and `line`. One added into another row is `used`."""
        if not rows.is_empty():
            self._parts.append(_explained(rows, DROPPED, state, reason, 1, warned))

    @property
    def rows(self) -> pl.DataFrame:
        return pl.concat([DROPPED.to_frame(), *self._parts])


def _explained(
    rows: pl.DataFrame, schema: pl.Schema, state: State, reason: str | pl.Expr, figures: int | pl.Expr, warned: bool
) -> pl.DataFrame:
    why = pl.lit(reason, pl.Categorical) if isinstance(reason, str) else reason
    rows = rows.with_columns(figures=figures, state=pl.lit(state, pl.Categorical), reason=why, warned=warned)
    rows = rows if "last_line" in rows else rows.with_columns(last_line="line")
    return rows.select(schema.names()).cast(schema).filter(pl.col("figures") > 0)
