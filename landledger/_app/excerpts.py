"""The lines of a file that a message cites, as cells. Those of a text file can be changed in place."""

import csv
import hashlib
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from landledger.methods.errors import InputError
from landledger.sources.cells.grid import Grid, letters, position
from landledger.sources.cells.text_files import read_text
from landledger.sources.cells.workbooks import Workbook, is_workbook
from landledger.sources.options import FileMapping

LARGEST = 20_000_000
"""A larger file takes too long to open for each page. Its lines are cited, but not shown."""
_MOST_LINES, _MOST_COLUMNS = 20, 40
_BYTE_ORDERS = {b"\xff\xfe": "utf-16-le", b"\xfe\xff": "utf-16-be"}


@dataclass(frozen=True)
class Sheet:
    """A text file or one sheet of a workbook, opened."""

    file: str
    sheet: str | None
    data: bytes
    grid: Grid
    mapping: FileMapping

    @property
    def part(self) -> str:
        return f"{self.file}[{self.sheet}]" if self.sheet else self.file

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @property
    def header_line(self) -> int:
        """The mapping's, else the first of the top lines with most cells."""
        top = self.grid.top
        return self.mapping.header_line or max(top, key=lambda line: len(top[line]), default=1)

    def cells(self, lines: Iterable[int]) -> dict[int, list[str]]:
        rows = self.grid.rows(self.grid.cells.filter(self.grid.cells["line"].is_in(list(lines))))
        width = min(max((position(letter) + 1 for row in rows.values() for letter in row), default=0), _MOST_COLUMNS)
        return {line: [row.get(letters(at), "") for at in range(width)] for line, row in rows.items()}


@dataclass(frozen=True)
class Excerpt:
    sheet: Sheet
    header: list[str]
    lines: dict[int, list[str]]

    @property
    def can_be_edited(self) -> bool:
        return self.sheet.sheet is None and _encoding(self.sheet) is not None


def split_part(part: str, files: Sequence[str]) -> tuple[str, str | None] | None:
    """The file and the sheet of a name such as `inputs/land.xlsx[areas]`."""
    if part in files:
        return part, None
    holders = (file for file in files if part.startswith(f"{file}[") and part.endswith("]"))
    return next(((file, part[len(file) + 1 : -1]) for file in holders), None)


def open_sheet(file: str, sheet: str | None, data: bytes, mappings: Sequence[FileMapping]) -> Sheet | None:
    """None if it is no table of cells, or cannot be read as one."""
    fitting = [mapping for mapping in mappings if mapping.sheet == sheet] or [m for m in mappings if not m.sheet]
    mapping = next(iter(fitting), FileMapping())
    if len(data) > LARGEST or is_workbook(data) != (sheet is not None):
        return None
    try:
        if sheet is None:
            return Sheet(file, sheet, data, read_text(file, data, mapping).whole(), mapping)
        workbook = Workbook(file, data)
        return Sheet(file, sheet, data, workbook.grid(sheet), mapping) if sheet in workbook.sheets else None
    except InputError:
        return None


def cited_lines(message: str, parts: Iterable[str]) -> dict[str, list[int]]:
    """The lines that a message names in each part, as in `inputs/land.csv lines 14-19, 22`."""
    cited: dict[str, list[int]] = {}
    for part in parts:
        for runs in re.findall(rf"{re.escape(part)} lines? (\d+(?:-\d+)?(?:, \d+(?:-\d+)?)*)", message):
            for first, _, last in (run.partition("-") for run in runs.split(", ")):
                cited.setdefault(part, []).extend(range(int(first), int(last or first) + 1)[:_MOST_LINES])
    return {part: sorted(set(lines))[:_MOST_LINES] for part, lines in cited.items()}


def excerpts(cited: Mapping[str, Sequence[int]], opened: Callable[[str], Sheet | None]) -> list[Excerpt]:
    found = []
    for part, lines in cited.items():
        if sheet := opened(part):
            cells = sheet.cells([sheet.header_line, *lines])
            header = cells.get(sheet.header_line, [])
            found.append(Excerpt(sheet, header, {line: cells[line] for line in lines if line in cells}))
    return [excerpt for excerpt in found if excerpt.lines]


def _encoding(sheet: Sheet) -> str | None:
    """One in which the file's text gives its very bytes back."""
    known = _BYTE_ORDERS.get(sheet.data[:2]) or sheet.mapping.encoding
    for encoding in [known] if known else ["utf-8", "cp1252"]:
        try:
            text = sheet.data.decode(encoding)
            if text.encode(encoding) == sheet.data and "\0" not in text:
                return encoding
        except (UnicodeError, LookupError):
            continue
    return None


def with_cells_changed(sheet: Sheet, typed: Mapping[tuple[int, int], str]) -> bytes:
    """The file with other text in some cells, by line and position. Every other line keeps its bytes."""
    encoding, separator = _encoding(sheet), sheet.grid.separator
    if encoding is None or separator is None:
        raise InputError(f"{sheet.part} cannot be changed here. Correct it in your spreadsheet, and add it again.")
    text = sheet.data.decode(encoding)
    mark = "\ufeff" if text.startswith("\ufeff") else ""
    lines = io.StringIO(text.removeprefix(mark), newline="").readlines()
    shown = sheet.cells({line for line, _ in typed})
    for (line, at), new in typed.items():
        if line in shown and at < len(shown[line]) and new.strip() != shown[line][at]:
            lines[line - 1] = _line_changed(sheet, lines[line - 1], separator, at, shown[line][at], new.strip())
    try:
        return (mark + "".join(lines)).encode(encoding)
    except UnicodeError:
        raise InputError(f"{sheet.part} is saved in a code page that lacks a letter which you typed.") from None


def _line_changed(sheet: Sheet, line: str, separator: str, at: int, old: str, new: str) -> str:
    body = line.rstrip("\r\n")
    cells = next(csv.reader([body], delimiter=separator))
    cells += [""] * (at + 1 - len(cells))
    # A cell that runs over several lines is not all on this one.
    if body.count('"') % 2 or cells[at].strip() != old or re.search(r"[\r\n]", new):
        raise InputError(f"{sheet.part} cannot be changed here. Correct it in your spreadsheet, and add it again.")
    cells[at], written = new, io.StringIO()
    csv.writer(written, delimiter=separator, lineterminator=line[len(body) :]).writerow(cells)
    return written.getvalue()
