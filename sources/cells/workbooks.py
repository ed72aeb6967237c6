"""Reads the sheets of xlsx, xls and ods workbooks as text."""

import io
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import fastexcel
import polars as pl

from landledger.methods.errors import InputError
from landledger.sources import limits
from landledger.sources.cells.grid import Grid, check_size, letters
from landledger.sources.cells.spelling import EXACT
from landledger.sources.cells.workbook_xml import SheetDetails, XlsxParts, check_ods

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_TRIAL_SECONDS = 120
_TRIAL = """
import sys, fastexcel
if sys.platform == "linux":
    import resource
    if resource.getrlimit(resource.RLIMIT_DATA)[0] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_DATA, (3_000_000_000, resource.RLIM_INFINITY))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
fastexcel.read_excel(sys.stdin.buffer.read())
"""


def is_workbook(data: bytes) -> bool:
    is_office_zip = data.startswith(_ZIP) and any(part in data for part in (b"xl/workbook.", b"content.xml"))
    return is_office_zip or data.startswith(_OLE)


@contextmanager
def _damage(name: str) -> Iterator[None]:
    """A damaged workbook fails in many ways, including a Rust panic, which is no `Exception`."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        raise InputError(
            f"{name}: this cannot be opened as an xlsx, xls or ods workbook. It may be damaged or have a "
            "password. Open it and save it again."
        ) from error


def _try_elsewhere(data: bytes) -> None:
    """The library trusts the sizes that an xls file states, and ends its process if it cannot allocate them."""
    command = [sys.executable, "-P", "-c", _TRIAL]
    subprocess.run(command, input=data, capture_output=True, timeout=_TRIAL_SECONDS, check=True)


class Workbook:
    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self._parts: XlsxParts | None = None
        with _damage(name):
            if data.startswith(_ZIP):
                self._inspect(zipfile.ZipFile(io.BytesIO(data)))
            else:
                _try_elsewhere(data)
            self._reader = fastexcel.read_excel(data)
            self.sheets = self._reader.sheet_names
        if len(self.sheets) > limits.SHEETS:
            raise InputError(f"{name}: it has {len(self.sheets)} sheets, and the limit is {limits.SHEETS}. Split it.")

    def _inspect(self, archive: zipfile.ZipFile) -> None:
        size = sum(member.file_size for member in archive.infolist())
        if size > limits.WORKBOOK_UNZIPPED_BYTES:
            raise InputError(
                f"{self.name}: it unzips to {size // 10**6:,} MB, and the limit is "
                f"{limits.WORKBOOK_UNZIPPED_BYTES // 10**6:,} MB. Save the tables as CSV."
            )
        if "content.xml" in archive.namelist():
            check_ods(self.name, archive.read("content.xml"))
        else:
            self._parts = XlsxParts(archive)

    def is_one_row(self, sheet: str) -> bool:
        """Told without loading the sheet, and so only of xlsx."""
        with _damage(self.name):
            return self._parts is not None and self._parts.rows_in(sheet) == 1

    def is_hidden(self, sheet: str) -> bool:
        with _damage(self.name):
            if self._parts:
                return sheet in self._parts.hidden
            return self._reader.load_sheet(sheet, header_row=None, n_rows=0, dtypes="string").visible != "visible"

    def grid(self, sheet: str) -> Grid:
        file = f"{self.name}[{sheet}]"
        with _damage(file):
            details = self._parts.details(file, sheet) if self._parts else SheetDetails()
            cells = self._cells(file, sheet) if details.has_cells else pl.DataFrame()
            cells = _apply(cells.with_row_index("line", 1), details)
        return Grid.of(file, cells, hides_percent=self._parts is None)

    def _cells(self, file: str, sheet: str) -> pl.DataFrame:
        loaded = self._reader.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="string")
        check_size(file, loaded.height, loaded.width, limits.SHEET_CELLS)
        names = [letters(column.absolute_index) for column in loaded.selected_columns]
        if not names:
            return pl.DataFrame()
        batch, errors = loaded.to_arrow_with_errors()
        cells = pl.DataFrame(batch)
        cells.columns = names
        pointed = [name for name in names if cells[name].str.contains(r"^-?\d+\.\d+$").any()]
        if pointed:
            # Numbers convert to booleans and text does not, which tells the number 1.234 from the text.
            kinds = self._reader.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
            kinds.columns = names
            cells = cells.with_columns(
                pl.when(kinds[name].is_not_null() & pl.col(name).str.contains(".", literal=True))
                .then(pl.col(name) + EXACT)
                .otherwise(name)
                .alias(name)
                for name in pointed
            )
        # A cell that shows #DIV/0! or #N/A would otherwise pass for a blank.
        failed = pl.DataFrame(
            [error.offset_position for error in errors.errors] if errors else [],
            ["row", "column"],
            orient="row",
        )
        for (index,), rows in failed.group_by("column"):
            cells = cells.with_columns(cells[names[index]].scatter(rows["row"].sort(), "#ERROR!"))
        return cells


def _apply(cells: pl.DataFrame, details: SheetDetails) -> pl.DataFrame:
    """Make the cells say what the sheet shows."""
    line = pl.col("line")
    for (name,), found in details.percent.group_by("column"):
        if name in cells:
            stored = pl.col(name).str.strip_suffix(EXACT).cast(pl.Float64, strict=False)
            shown = (stored * 100).round(9).cast(pl.String) + EXACT + "%"
            formatted = line.is_in(found["line"].implode()) & stored.is_not_null()
            cells = cells.with_columns(pl.when(formatted).then(shown).otherwise(name).alias(name))
    for (name,), found in details.merged.group_by("column"):
        if name in cells:
            tops = cells.select("line").join(found, on="line", how="left", maintain_order="left")["top"]
            above = pl.col(name).gather(tops.fill_null(cells["line"]).cast(pl.Int64) - 1)
            # Repeating a merged figure would count it several times; repeating a label or year is its meaning.
            label = above.str.contains(r"\p{L}|^(19|20)\d\d([-/]\d+)?$")
            repeated = pl.when(label).then(above).when(above.is_not_null()).then(pl.lit("#MERGED!"))
            cells = cells.with_columns(pl.coalesce(name, repeated))
    return cells
