"""Workbooks of plain values. Text is always written as text, so a name can never run as a formula."""

import io
import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

from landledger.warehouse.disk import write_whole

Cell = float | str | None
Header = tuple[str, ...]
"""A column's groups from the top down, its name, and its unit. Empty for a column that only parts two others."""

FIRST_ROW = 10
_KEYS = re.compile(r"(NO|NE|NA|IE|C|FX|,|–)+")
_WIDEST, _NARROWEST = 62, 13
_LINE_HEIGHT = 15


def added(cells: Iterable[Cell]) -> Cell:
    """The sum of the numbers; with none, the notation keys in alphabetical order."""
    given = [cell for cell in cells if cell is not None]
    if numbers := [cell for cell in given if not isinstance(cell, str)]:
        return math.fsum(numbers)
    return ",".join(sorted({key for cell in given for key in str(cell).split(",")})) or None


def times(cell: Cell, factor: float) -> Cell:
    return cell if cell is None or isinstance(cell, str) else cell * factor


def per(amount: Cell, activity: Cell, scale: float = 1) -> Cell:
    """An implied factor."""
    if amount is None or isinstance(amount, str):
        return amount
    return "NA" if activity is None or isinstance(activity, str) or not activity else scale * amount / activity


def grouped(group: str, *headers: Header) -> list[Header]:
    return [(group, *header) for header in headers]


@dataclass
class Sheet:
    """Column A is empty, labels are in B, and the headers of the columns stand just above the data."""

    name: str
    title: str
    columns: Sequence[Header]
    rows: list[Sequence[Cell]] = field(default_factory=list)
    notes: Sequence[str] = ()
    first_row: int = FIRST_ROW
    heading: str = ""
    """A line just above the headers."""
    bold: set[int] = field(default_factory=set)
    subdivisions: set[int] = field(default_factory=set)
    """The rows that the country names itself."""
    headers: set[int] = field(default_factory=set)
    """The rows that head a second table."""

    def add(self, *cells: Cell, bold: bool = False, subdivision: bool = False, header: bool = False) -> None:
        for chosen, rows in ((bold, self.bold), (subdivision, self.subdivisions), (header, self.headers)):
            if chosen:
                rows.add(len(self.rows))
        self.rows.append(cells)


def write_workbook(path: Path, sheets: Iterable[Sheet], corner: Sequence[str]) -> None:
    """`corner` is the year, the version and the country."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        styles = _Styles(book)
        for sheet in sheets:
            _write_sheet(book.add_worksheet(sheet.name), sheet, corner, styles)
    write_whole(path, buffer.getvalue())


class _Styles:
    def __init__(self, book: Any) -> None:
        wrapped = {"text_wrap": True, "valign": "top"}
        self.title = book.add_format({"bold": True, "font_size": 12})
        self.heading = book.add_format({"bold": True})
        self.corner = book.add_format({"align": "right"})
        self.note = book.add_format(wrapped)
        self.header = book.add_format(
            {**wrapped, "bold": True, "bg_color": "#DDE8DD", "border": 1, "align": "center", "valign": "vcenter"}
        )
        boxed = {"border": 1, "border_color": "#BBBBBB", "valign": "top"}
        kinds: dict[str, dict[str, object]] = {
            "figure": {"align": "right", "num_format": "#,##0.00##"},
            "small": {"align": "right", "num_format": "0.00E+00"},
            "text": wrapped,
            "subdivision": {**wrapped, "italic": True, "align": "left", "indent": 2},
            "blank": {"bg_color": "#EEEEEE"},
        }
        self.body = {
            (bold, kind): book.add_format({**boxed, **style, "bold": bold})
            for bold in (False, True)
            for kind, style in kinds.items()
        }


def _write_sheet(page: Any, sheet: Sheet, corner: Sequence[str], styles: _Styles) -> None:
    top, widths = sheet.first_row - 1, _widths(sheet)
    page.write_string(0, 1, sheet.title, styles.title)
    for row, text in enumerate(corner):
        page.write_string(row, max(len(sheet.columns), 4), text, styles.corner)
    page.set_column(0, 0, 1)
    for column, width in enumerate(widths, 1):
        page.set_column(column, column, width)
    _write_headers(page, sheet, widths, styles)
    for index in range(len(sheet.rows)):
        _write_row(page, sheet, index, widths, styles)
    last = min(max(len(sheet.columns), 2), 7)
    for row, note in enumerate(sheet.notes, top + len(sheet.rows) + 1):
        _write_merged(page, (row, 1, row, last), note, styles.note)
        page.set_row(row, _LINE_HEIGHT * _lines(note, sum(widths[:last])))
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.freeze_panes(top, 2)
    page.hide_gridlines(2)


def _write_row(page: Any, sheet: Sheet, index: int, widths: list[int], styles: _Styles) -> None:
    cells, row = sheet.rows[index], sheet.first_row - 1 + index
    if len(cells) == 1:
        page.write_string(row, 1, str(cells[0]), styles.heading if index in sheet.bold else None)
        return
    for column, cell in enumerate(cells, 1):
        if column <= len(sheet.columns) and not sheet.columns[column - 1]:
            continue
        style = styles.body[index in sheet.bold, _kind(cell, column, index in sheet.subdivisions)]
        if cell is None:
            page.write_blank(row, column, None, style)
        elif isinstance(cell, str):
            page.write_string(row, column, cell, styles.header if index in sheet.headers else style)
        else:
            page.write_number(row, column, cell + 0.0, style)
    lines = (math.ceil(len(cell) / width) for cell, width in zip(cells, widths, strict=False) if isinstance(cell, str))
    if (most := max(lines, default=1)) > 1:
        page.set_row(row, _LINE_HEIGHT * most)


def _kind(cell: Cell, column: int, is_subdivision: bool) -> str:
    if cell is None:
        return "blank"
    if not isinstance(cell, str):
        return "small" if 0 < abs(cell) < 1e-3 else "figure"
    if column == 1:
        return "subdivision" if is_subdivision else "text"
    return "figure" if _KEYS.fullmatch(cell) else "text"


def _widths(sheet: Sheet) -> list[int]:
    """A row of one cell is a heading, and runs on over the others."""
    rows = [cells for cells in sheet.rows if len(cells) > 1]

    def width(at: int) -> int:
        if at < len(sheet.columns) and not sheet.columns[at]:
            return 2
        texts = (cell for cells in rows if at < len(cells) and isinstance(cell := cells[at], str))
        return min(max(max(map(len, texts), default=0) + 2, _NARROWEST if at else 24), _WIDEST)

    return [width(at) for at in range(max([len(sheet.columns), *map(len, rows)]))]


def _lines(text: str, width: int) -> int:
    """As bold type wraps it."""
    return len(textwrap.wrap(text, max(int(0.9 * width), 1))) or 1


def _write_merged(page: Any, area: tuple[int, int, int, int], text: str, style: Any) -> None:
    if area[:2] != area[2:]:
        page.merge_range(*area, "", style)
    page.write_string(*area[:2], text, style)


def _write_headers(page: Any, sheet: Sheet, widths: list[int], styles: _Styles) -> None:
    depth = max(map(len, sheet.columns))
    top = sheet.first_row - 1 - depth
    heights = [1] * depth
    for first, left, last, right, text in _header_cells(sheet.columns, depth):
        _write_merged(page, (top + first, left + 1, top + last, right + 1), text, styles.header)
        lines = _lines(text, sum(widths[left : right + 1]))
        heights[first] = max(heights[first], lines - (last - first))
    for level, lines in enumerate(heights):
        page.set_row(top + level, _LINE_HEIGHT * lines + 3)
    if sheet.heading:
        page.write_string(top - 1, 1, sheet.heading, styles.title)


def _header_cells(columns: Sequence[Header], depth: int) -> Iterator[tuple[int, int, int, int, str]]:
    """The first level and column, the last level and column, and the text. A name reaches down to its unit."""
    numbered = list(enumerate(columns))
    for level in range(depth - 1):
        paths = [(at, header[:-1][: level + 1]) for at, header in numbered]
        for path, group in groupby(paths, lambda entry: entry[1]):
            places = [at for at, _ in group]
            if len(path) > level:
                is_name = all(len(columns[at]) == level + 2 for at in places)
                yield level, places[0], depth - 2 if is_name else level, places[-1], path[-1]
    for (_, unit), run in groupby(numbered, lambda entry: (entry[1][:1], entry[1][-1:])):
        places = [at for at, _ in run]
        if unit:
            yield depth - 1, places[0], depth - 1, places[-1], unit[0]
