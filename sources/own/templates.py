"""The workbook that `init` writes: a blank sheet for each table with drop-down lists, and a filled example."""

from pathlib import Path
from typing import Any

from landledger.sources.cells.grid import letters
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.tables import TABLES

FILE_NAME = "tables.xlsx"
GUIDE_SHEETS = ("landledger example", "landledger lists")
"""Sheets that are never read as data."""
_ROWS = 5000
_INTRODUCTION = (
    "Fill the sheets that you have data for, and leave the others blank. This sheet is not read.",
    "Dark headers are needed and light ones are optional. A blank is never zero: write 0 or NO.",
    "The rows below are made up, for the made-up countries XAA and XAB.",
)


def write_templates(folder: Path) -> Path:
    import xlsxwriter

    path = folder / FILE_NAME
    if path.exists():
        return path
    with xlsxwriter.Workbook(path) as book:
        styles = {
            True: book.add_format({"bold": True, "font_color": "white", "bg_color": "#2F5D3A"}),
            False: book.add_format({"bg_color": "#DDE8DD"}),
        }
        example = book.add_worksheet(GUIDE_SHEETS[0])
        sheets = [book.add_worksheet(table.name) for table in TABLES]
        lists, count = book.add_worksheet(GUIDE_SHEETS[1]), 0
        example.write_column(0, 0, _INTRODUCTION)
        row = len(_INTRODUCTION) + 1
        for table, sheet in zip(TABLES, sheets, strict=True):
            example.write(row, 0, table.name, book.add_format({"bold": True}))
            _write_header(example, row + 1, table, styles)
            for offset, cells in enumerate(table.example, row + 2):
                example.write_row(offset, 0, cells)
            row += len(table.example) + 3
            _write_header(sheet, 0, table, styles)
            sheet.freeze_panes(1, 0)
            for index, column in enumerate(table.fields):
                if column.words:
                    lists.write_column(0, count, column.words)
                    source = f"='{GUIDE_SHEETS[1]}'!${letters(count)}$1:${letters(count)}${len(column.words)}"
                    sheet.data_validation(
                        1,
                        index,
                        _ROWS,
                        index,
                        {"validate": "list", "source": source, "show_error": column.kind == "word"},
                    )
                    count += 1
        lists.hide()
    return path


def _write_header(sheet: Any, row: int, table: OwnTable, styles: dict[bool, Any]) -> None:
    columns = [column for column in table.columns.values() if column in table.fields or column.name != "unit"]
    for index, column in enumerate(columns):
        sheet.write(row, index, column.name, styles[column.required])
    sheet.set_column(0, 20, 21)
