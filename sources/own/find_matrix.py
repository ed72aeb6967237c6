"""Recognises a square transition matrix. Its direction is read from its labels, and never guessed."""

import re

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.cells.grid import Grid, letters, position
from landledger.sources.cells.headers import understand
from landledger.sources.cells.problems import setting
from landledger.sources.cells.spelling import fold
from landledger.sources.options import FileMapping
from landledger.sources.own.layout import Layout

_SIDES = {"from": ("from_class", "to_class"), "to": ("to_class", "from_class")}
_WORDS = {"from_class": "from", "to_class": "to", "initial": "from", "inicial": "from", "final": "to"}


def find_square(grid: Grid, layout: Layout, mapping: FileMapping) -> None:
    if "area_ha" in layout.given or {"from_class", "to_class"} <= layout.given:
        return
    unknown = {letter: text for letter, text in layout.unread.items() if not understand(text)}
    names = {fold(text) for text in unknown.values()}
    if len(names) < 2:
        return
    body = grid.cells.filter(pl.col("line") > layout.line).head(200)
    before = [letters(index) for index in range(min(position(max(unknown, key=position)), 20))]
    shared = {letter: len(names & set(map(fold, body[letter].drop_nulls()))) for letter in before if letter in body}
    label = max(shared, key=shared.__getitem__, default="")
    if shared.get(label, 0) < (1 if label in layout.columns.values() else 2):
        return
    corner = layout.headers.get(label, "")
    side = mapping.matrix_rows or _side_of_rows(corner)
    if side is None and not _is_square(names, set(map(fold, body[label].drop_nulls())), grid, layout):
        return
    if side is None:
        raise InputError(
            f"{grid.file} line {layout.line}: this is a transition matrix, but nothing says whether its rows are the "
            "class before or after the change. Head their column `from` or `to`, or set "
            + setting('matrix_rows = "from" or "to"')
            + "."
        )
    rows, across = _SIDES[side]
    layout.columns = {name: letter for name, letter in layout.columns.items() if letter != label} | {rows: label}
    layout.across = {letter: (text, None) for letter, text in unknown.items() if position(letter) > position(label)}
    layout.across_column = across
    layout.unread = {letter: text for letter, text in layout.unread.items() if letter not in (label, *layout.across)}
    layout.is_square = True


def _is_square(headers: set[str], labels: set[str], grid: Grid, layout: Layout) -> bool:
    """With no word in its corner, a matrix shows by having the same classes on both sides.

    A line of numbers shares some with the column below it by chance, so it counts only as the first full line.
    """
    if 2 * len(headers & labels) <= max(len(headers), len(labels)):
        return False
    above = (cells for line, cells in grid.top.items() if line < layout.line)
    return not all(name[:1].isdigit() for name in headers & labels) or all(len(cells) < len(headers) for cells in above)


def _side_of_rows(corner: str) -> str | None:
    """`from`, or `from \\ to` as a split corner is drawn: the rows' word comes first."""
    parts = re.split(r"\s*\\\s*", re.sub(r"\(.*\)", "", corner).strip())
    sides = [_WORDS.get(found.column if (found := understand(part)) else fold(part)) for part in parts]
    return sides[0] if len(set(sides)) == len(sides) and None not in sides else None
