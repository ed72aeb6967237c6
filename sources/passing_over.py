"""Files and sheets that are not read. Each is named, and one that holds a table is warned of."""

import re

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources import notes
from landledger.sources.cells.grid import Grid
from landledger.sources.cells.problems import setting
from landledger.sources.cells.workbooks import Workbook
from landledger.sources.file_kinds import is_named_as_table
from landledger.sources.options import FileMapping
from landledger.sources.own.find_header import find_layout
from landledger.sources.reading import Reading
from landledger.sources.tally import Tally

_ASK_OR_SKIP = f"To read it, name it with {setting('sheet')}; to leave it out, add `skip = true` there."


def passed_over(file: str, what: str) -> Reading:
    """A file or sheet whose figures, if it has any, are not counted."""
    return Reading(file, what if what.startswith("left out") else f"{what} (passed over)", passed_over=what)


def is_loose_text(name: str, data: bytes) -> bool:
    """Whether text that cannot be cut into cells is notes: it is called so, or has hardly a line with figures."""
    if is_named_as_table(name):
        return False
    with_figures = re.findall(rb"(?m)[,;\t|][ \"]*[0-9][0-9.]*[ \"]*(?:[,;\t|]|\r?$)", data[:100_000])
    return notes.is_titled_as_notes(name) or (b"\0" not in data and not with_figures)


def remarks(grid: Grid, sheet: str) -> Reading:
    """Notes, which may yet hold a table that fits none of ours."""
    if not notes.holds_table(grid):
        return passed_over(grid.file, "notes")
    if not notes.is_titled_as_notes(sheet or grid.file):
        warning = (
            "this is mostly text, and is taken for notes, but it holds figures. "
            f"If they are to be read, map them with {setting('columns')}; if not, set `skip = true` there."
        )
        return _left_out(grid, "notes", warning)
    advice = f"If it is to be read, map it with {setting('columns')}; if not, set `skip = true` there."
    what = "sheet" if sheet else "file"
    return _left_out(grid, "notes", f"by its name this {what} is taken for notes, but it holds figures. {advice}")


def hidden_sheet(workbook: Workbook, sheet: str) -> Reading:
    """A hidden sheet is often an old draft, so it is read only where an entry names it."""
    name, what = f"{workbook.name}[{sheet}]", "a hidden sheet"
    try:
        grid = workbook.grid(sheet)
    except InputError:
        warning = f"{name}: this hidden sheet is not read, and could not be looked at. {_ASK_OR_SKIP}"
        return Reading(name, f"{what} (passed over)", warnings=(warning,), passed_over=what)
    if notes.holds_table(grid) or _is_own_table(grid, sheet):
        return _left_out(grid, what, f"this sheet is hidden, and its table is not read. {_ASK_OR_SKIP}")
    return passed_over(name, what)


def unnamed_sheet(workbook: Workbook, sheet: str) -> Reading:
    """Entries that name sheets pick them from a publisher's many. One of our own tables is hardly meant to go."""
    name, what = f"{workbook.name}[{sheet}]", "a sheet that no entry names"
    try:
        grid = workbook.grid(sheet)
    except InputError:
        return passed_over(name, what)
    if _is_own_table(grid, sheet):
        return _left_out(grid, what, f"its table is not read, as inventory.toml names other sheets. {_ASK_OR_SKIP}")
    return passed_over(name, what)


def _is_own_table(grid: Grid, sheet: str) -> bool:
    if not notes.names_columns(grid):
        return False
    try:
        return bool(find_layout(grid, sheet, FileMapping()).line < grid.cells["line"][-1])
    except InputError:
        return False


def _left_out(grid: Grid, what: str, warning: str) -> Reading:
    counted = notes.figures_by_line(grid)
    tally = Tally(held=int(counted["figures"].sum()))
    tally.set_aside(counted, "left_out", what, figures=pl.col("figures"), warned=True)
    return Reading(grid.file, f"{what} (passed over)", {}, (f"{grid.file}: {warning}",), tally, what)
