"""Cuts CSV and TSV files into cells, each row with the line that it starts on."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources import limits
from landledger.sources.cells.grid import WIDTH, Grid, check_size, letters
from landledger.sources.cells.headers import understand
from landledger.sources.cells.problems import setting
from landledger.sources.decoding import to_utf8
from landledger.sources.options import FileMapping

BLOCK_BYTES = 32_000_000
_SEPARATORS = ",;\t|"
_SAMPLE_BYTES = 200_000
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_FOOTNOTE = re.compile(r"(?i)^(?:sources?|notes?|notas?|fuentes?)\b|^[*#(]|^\d[/)]|:|(?:\S+ ){4}")
# Lines that polars cuts as the csv module does: quotes only ever enclose a whole cell.
_REGULAR = r'^(?:"(?:[^"]|"")*"|[^"{0}]*)(?:{0}(?:"(?:[^"]|"")*"|[^"{0}]*))*$'


def read_text(name: str, data: bytes, mapping: FileMapping) -> Grid:
    """The first block of the file; the others are cut when they are asked for."""
    data = _decode(name, data, mapping.encoding)
    lines = max(data.count(b"\n"), data.count(b"\r") // 2)
    check_size(name, lines, 1)
    if not data or data.isspace():
        raise InputError(f"{name}: the file is empty. Fill it or remove it.")
    refuse_long_line(name, data)
    blocks = _blocks(name, data)
    first = next(blocks)
    declared = re.match(rb'"?sep=([,;\t|])"?[,;\t ]*\n', first, re.IGNORECASE)
    if declared:
        first = first[declared.end() - 1 :]
    separator = mapping.separator or (declared[1].decode() if declared else _find_separator(first))
    if not separator.isascii() or separator in '"\r\n':
        raise InputError(f"{name}: {separator!r} cannot be the separator. Use a comma, semicolon, tab or bar.")
    grids = _grids(name, chain([first], blocks), separator, lines)
    return replace(next(grids), rest=grids)


def refuse_long_line(name: str, data: bytes, first_line: int = 1) -> None:
    """Steps to the last line break within reach, so it looks at a few bytes of each megabyte."""
    start = 0
    while len(data) - start > limits.LINE_BYTES:
        reach = start + limits.LINE_BYTES + 1
        end = data.rfind(b"\n", start, reach)
        end = data.rfind(b"\r", start, reach) if end < 0 else end
        if end < 0:
            line = data.count(b"\n", 0, start) + first_line
            raise InputError(
                f"{name} line {line}: it has a line of over {limits.LINE_BYTES:,} bytes, so it is no table."
            )
        start = end + 1


def _blocks(name: str, data: bytes) -> Iterator[bytes]:
    """Whole lines, cut only where every quotation mark so far is closed."""
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + BLOCK_BYTES) + 1 or len(data)
        quotes = data.count(b'"', start, end)
        while quotes % 2 and end < len(data):
            # The next mark closes the cell, unless it is a stray one.
            mark = data.find(b'"', end)
            further = (data.find(b"\n", mark) + 1 if mark >= 0 else 0) or len(data)
            quotes, end = quotes + data.count(b'"', end, further), further
        block, start = data[start:end], end
        yield block.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _grids(name: str, blocks: Iterable[bytes], separator: str, lines: int) -> Iterator[Grid]:
    line = 1
    for block in blocks:
        check_size(name, line + block.count(b"\n") - 1, 1)
        cells = _cut_regular(name, block, separator, line)
        grid = Grid.of(name, _cut_irregular(name, block, separator, line) if cells is None else cells, separator)
        check_size(name, lines, len(grid.columns))
        line += block.count(b"\n")
        if not block.rstrip(b"\x1a").endswith(b"\n"):
            _refuse_cut_off(grid, line)
        yield grid


def _refuse_cut_off(grid: Grid, last_line: int) -> None:
    """A file that ends without a line break is whole, unless its last row is shorter than any row above it."""
    if grid.cells.height < 2 or grid.cells["line"][-1] != last_line:
        return
    widths, (before, last) = grid.cells[WIDTH], grid.cells["A"].tail(2).fill_null("")
    table = widths.head(-1).slice((widths >= widths[-2]).arg_max() or 0)
    # Under a header alone, a short row may simply leave optional cells out.
    if len(table) < 2 or widths[-1] >= table.sort()[0]:
        return
    # A footnote is short too, but does not begin as the rows do.
    begins_alike = grid.cells["A"].head(-1).str.starts_with(last).any() or last.isdigit()
    is_row = widths[-1] > 1 and last[:1].isdigit() == before[:1].isdigit() and not _FOOTNOTE.search(last)
    if begins_alike or is_row or (widths[-1] == 1 and len(last) <= min(len(before), 3)):
        raise InputError(
            f"{grid.file} line {last_line}: the file is cut off: the line has {widths[-1]} of {widths[-2]} cells. "
            "Fetch or save it again. If the line is whole, end it with a line break."
        )


def _decode(name: str, data: bytes, encoding: str | None) -> bytes:
    if encoding is None and len(data) > 3 and data[:4].count(0) == 2 and not data.startswith((b"\xff", b"\0\0")):
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding is None and b"\0" in data[:_SAMPLE_BYTES].rstrip(b"\0") and not data.startswith(_WIDE_MARKS):
        raise InputError(_binary(name))
    try:
        text = data.decode(encoding).removeprefix("\ufeff").encode() if encoding else to_utf8(name, data)
    except (ValueError, LookupError):
        raise InputError(f"{name}: this is not text in the encoding '{encoding}'. Save it as CSV UTF-8.") from None
    text = text.rstrip(b"\0")
    if b"\0" in text:
        raise InputError(_binary(name))
    return text


def _binary(name: str) -> str:
    return (
        f"{name}: this is neither text nor a workbook, and landledger does not know its format. "
        f"Move it out of inputs/, or set {setting('skip = true')}."
    )


def _find_separator(data: bytes) -> str:
    """The one that reveals most column names or, failing that, cuts most lines alike."""
    lines = data[:_SAMPLE_BYTES].decode(errors="ignore").split("\n")[: limits.TITLE_ROWS + 20]

    def merit(separator: str) -> tuple[int, int]:
        cut = [line[:20_000].split(separator) for line in lines if separator in line]
        named = (len({found.column for cell in row[:50] if (found := understand(cell))}) for row in cut)
        most = max(named, default=0)
        return most if most > 1 else 0, max(Counter(map(len, cut)).values(), default=0)

    return max(_SEPARATORS, key=merit)


def _cut_regular(name: str, data: bytes, separator: str, line: int) -> pl.DataFrame | None:
    """The quick way, for files with one row to a line."""
    lines = pl.read_lines(data).to_series()
    if b'"' in data:
        if not lines.str.contains(_REGULAR.format(rf"\x{ord(separator):02x}")).all():
            return None
        lines = lines.str.replace_all('"[^"]*"', "")
    widths = lines.str.count_matches(separator, literal=True) + 1
    width = widths.sort(descending=True)[0]
    check_size(name, len(lines), width)
    schema = dict.fromkeys(map(letters, range(width)), pl.String)
    # polars takes the width from the first line, which may be a short title.
    padded = (separator * (width - 1) + "\n").encode() + data
    cells = pl.read_csv(padded, has_header=False, separator=separator, schema=schema).slice(1)
    if cells.height != len(lines):
        return None
    return cells.with_columns(widths.alias(WIDTH)).with_row_index("line", line)


def _cut_irregular(name: str, data: bytes, separator: str, line: int) -> pl.DataFrame:
    """For line breaks inside cells, spaces around quotes and stray quotes."""
    text = data.decode()
    if separator != " ":
        text = re.sub(rf'(?<=[^"\n{re.escape(separator)}])" +(?={re.escape(separator)}|\n|$)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    starts = [line]

    def note_end(row: list[str]) -> list[str]:
        starts.append(reader.line_num + line)
        return row

    batches = []
    try:
        while batch := list(islice(map(note_end, reader), 50_000)):
            check_size(name, len(starts), max(map(len, batch)))
            batches.append(pl.DataFrame({"row": batch}, schema={"row": pl.List(pl.String)}))
    except csv.Error:
        raise InputError(
            f"{name} line {starts[-1]}: a quotation mark opens a cell and does not close it, or the cell is too "
            "long. Close or remove the mark; if the cells are cut wrongly, set " + setting("separator") + "."
        ) from None
    rows = pl.concat(batches).with_columns(pl.col("row").list.len().alias(WIDTH), line=pl.Series(starts[:-1]))
    width = rows.select(pl.col(WIDTH).max()).item()
    check_size(name, rows.height, width)
    cells = (pl.col("row").list.get(index, null_on_oob=True).alias(letters(index)) for index in range(width))
    return rows.select("line", *cells, WIDTH)
