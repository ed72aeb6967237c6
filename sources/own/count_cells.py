"""Counts the figures in a table's cells, for the account of the inputs."""

from collections.abc import Iterable

import polars as pl

from landledger.sources.cells.grid import Grid
from landledger.sources.cells.spelling import EXACT
from landledger.sources.options import FileMapping
from landledger.sources.own.draft import Draft
from landledger.sources.own.layout import Layout, letters_of

_FIGURE = rf"^'?[-+−(]?[.,]?[0-9][0-9.,\s'’]*(?:[eE][-+]?[0-9]+)?[-)\s%{EXACT}]*$"


def figures_in(letters: Iterable[str]) -> pl.Expr:
    """How many of some cells of a line hold a number."""
    cells = (pl.col(letter).str.contains(_FIGURE).fill_null(False).cast(pl.Int64) for letter in dict.fromkeys(letters))
    return pl.sum_horizontal(pl.lit(0, pl.Int64), *cells)


def number_letters(layout: Layout) -> list[str]:
    """The columns of numbers, but for those laid out across the file."""
    return [letter for name, letter in layout.columns.items() if name in layout.table.numbers]


def spread_letters(layout: Layout) -> list[str]:
    return list(layout.across) if layout.under_headers in layout.table.numbers else []


def _other_letters(grid: Grid, layout: Layout, mapping: FileMapping) -> list[str]:
    named = (letters_of(layout.headers, name) for name in (*mapping.split, *mapping.only, *mapping.leave_out))
    used = {*layout.columns.values(), *layout.across, *named}
    return [letter for letter in grid.columns if letter not in used]


def count_lines_left_aside(lines: pl.DataFrame, reason: str, grid: Grid, layout: Layout, draft: Draft) -> None:
    """Lines that the file's mapping does not ask for."""
    if not lines.is_empty():
        figures = figures_in(
            [*number_letters(layout), *spread_letters(layout), *_other_letters(grid, layout, draft.mapping)]
        )
        draft.tally.held += lines.select(figures.sum()).item()
        draft.tally.set_aside(lines, "out_of_scope", reason, figures=figures)


def count_body(body: pl.DataFrame, grid: Grid, layout: Layout, draft: Draft) -> None:
    """The lines that are read. The figures of their other columns are set aside."""
    mapping, tally = draft.mapping, draft.tally
    others = _other_letters(grid, layout, mapping)
    named = {letters_of(layout.headers, name) for name in mapping.ignore}
    ignored = [letter for letter in others if letter in named or "*" in mapping.ignore]
    unread = [letter for letter in others if letter not in ignored]
    counts = body.select(
        "line",
        read=figures_in([*number_letters(layout), *spread_letters(layout)]),
        ignored=figures_in(ignored),
        unread=figures_in(unread),
    )
    tally.held += sum(counts.drop("line").sum().row(0))
    tally.columns |= {name for name in layout.columns if name in layout.table.numbers}
    if ignored:
        tally.set_aside(counts, "out_of_scope", "a column that inventory.toml ignores", figures=pl.col("ignored"))
    if unread:
        tally.set_aside(counts, "left_out", "a column that is not read", figures=pl.col("unread"), warned=True)
