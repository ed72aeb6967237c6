"""Workbooks of plain values. Text is always written as text, so a name can never run as a formula."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from landledger.warehouse.disk import write_whole

Cell = float | str | None
FIRST_ROW = 10
_KEYS = re.compile(r"(NO|NE|NA|IE|,|–)+")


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


@dataclass
class Sheet:
    """Column A is empty, labels are in B, and the names and units of columns stand just above the data."""

    name: str
    title: str
    columns: Sequence[tuple[str, str]]
    rows: list[Sequence[Cell]] = field(default_factory=list)
    notes: Sequence[str] = ()
    first_row: int = FIRST_ROW
    bold: set[int] = field(default_factory=set)

    def add(self, *cells: Cell, bold: bool = False) -> None:
        if bold:
            self.bold.add(len(self.rows))
        self.rows.append(cells)


def write_workbook(path: Path, sheets: Iterable[Sheet], corner: Sequence[str]) -> None:
    """`corner` is the year, the version and the country."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        title, right = book.add_format({"bold": True, "font_size": 12}), book.add_format({"align": "right"})
        head = book.add_format(
            {
                "bold": True,
                "bg_color": "#DDE8DD",
                "border": 1,
                "text_wrap": True,
                "align": "center",
                "valign": "vcenter",
            }
        )
        body = {
            (bold, side): book.add_format(
                {
                    "bold": bold,
                    "border": 1,
                    "border_color": "#BBBBBB",
                    "align": side,
                    "num_format": "#,##0.00##",
                    "text_wrap": side == "left",
                    "valign": "top",
                }
            )
            for bold in (False, True)
            for side in ("left", "right")
        }
        for sheet in sheets:
            page, top = book.add_worksheet(sheet.name), sheet.first_row - 1
            page.write_string(0, 1, sheet.title, title)
            for row, text in enumerate(corner):
                page.write_string(row, max(len(sheet.columns), 4), text, right)
            for column, (name, unit) in enumerate(sheet.columns, 1):
                page.write_string(top - 2, column, name, head)
                page.write_string(top - 1, column, unit, head)
                longest = max(
                    (
                        len(cell)
                        for cells in sheet.rows
                        if column <= len(cells) and isinstance(cell := cells[column - 1], str)
                    ),
                    default=0,
                )
                page.set_column(column, column, min(max(longest + 2, 14), 62))
            for index, cells in enumerate(sheet.rows):
                for column, cell in enumerate(cells, 1):
                    is_label = isinstance(cell, str) and (column == 1 or not _KEYS.fullmatch(cell))
                    write = (
                        page.write_blank
                        if cell is None
                        else page.write_string
                        if isinstance(cell, str)
                        else page.write_number
                    )
                    write(
                        top + index,
                        column,
                        cell if isinstance(cell, str | None) else cell + 0.0,
                        body[index in sheet.bold, "left" if is_label else "right"],
                    )
            for row, note in enumerate(sheet.notes, top + len(sheet.rows) + 1):
                page.write_string(row, 1, note)
            page.set_column(0, 0, 1)
            page.set_row(top - 2, 48)
            page.set_row(top - 1, 30)
            page.set_landscape()
            page.fit_to_pages(1, 0)
            page.freeze_panes(top, 2)
            page.hide_gridlines(2)
    write_whole(path, buffer.getvalue())
