"""Tells from a file's content what it is, and hands it to its reader."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath
from typing import IO

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources import limits
from landledger.sources.cells.grid import Grid, letters, position
from landledger.sources.cells.numbers import Marks
from landledger.sources.cells.text_files import read_text
from landledger.sources.cells.workbooks import Workbook, is_workbook
from landledger.sources.decoding import to_utf8
from landledger.sources.fao import faostat, fra, header
from landledger.sources.fao.chunks import chunks
from landledger.sources.files import is_litter
from landledger.sources.national import crt, fia, json_tables
from landledger.sources.options import FileMapping, ReadingOptions
from landledger.sources.own.reader import read_own
from landledger.sources.own.tables import TABLES
from landledger.sources.own.templates import GUIDE_SHEETS
from landledger.sources.reading import Reading

_PLAIN = Marks(of_file=".", of_project=None, comma_separated=True)
_CODE_LISTS = re.compile(r"_(flags|\w+codes|elements|symboles|sources|releases|s.mbolos)\.csv$|readme|\.pdf$", re.I)


@dataclass
class Recogniser:
    """Goes on after a fault, so that all of a project's problems are found in one run."""

    options: ReadingOptions
    countries: Sequence[str]
    readings: list[Reading] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    failed: set[str] = field(default_factory=set)
    """What the files with problems were recognised as."""

    @property
    def country(self) -> str | None:
        return self.countries[0] if len(self.countries) == 1 else None

    def read(self, name: str, data: bytes, *, inside_zip: bool = False) -> None:
        self._try(name, partial(self._file, name, data, inside_zip))

    def _try(self, name: str, reader: Callable[[], Reading | None]) -> None:
        try:
            reading = reader()
        except InputError as error:
            self.problems += error.problems
            reading = Reading(name, getattr(error, "recognised_as", "not read"))
            self.failed.add(reading.recognised_as)
        if reading:
            self.readings.append(reading)

    def _file(self, name: str, data: bytes, inside_zip: bool) -> Reading | None:
        mappings = self.options.mappings(name)
        if any(mapping.skip and not mapping.sheet for mapping in mappings):
            return Reading(name, "left out by inventory.toml")
        if is_workbook(data):
            self._workbook(Workbook(name, data), mappings)
        elif data.startswith(b"PK") and not inside_zip:
            self._archive(name, data)
        elif json_tables.is_json(data):
            grid, preset = json_tables.read_json(name, data)
            return self._grid(grid, next(iter(mappings), preset))
        elif found := self._faostat(name, io.BytesIO(data)) or fia.read_part(name, data, self._country(mappings)):
            return found
        else:
            for mapping in mappings or [FileMapping()]:
                self._try(name, partial(self._grid, read_text(name, data, mapping), mapping))
        return None

    def _country(self, mappings: list[FileMapping]) -> str | None:
        return next(
            (str(found.constants["country"]) for found in mappings if "country" in found.constants),
            self.country,
        )

    def _workbook(self, workbook: Workbook, mappings: list[FileMapping]) -> None:
        named = {mapping.sheet: mapping for mapping in mappings if mapping.sheet}
        if absent := [sheet for sheet in named if sheet not in workbook.sheets]:
            raise InputError(f"{workbook.name}: it has no sheet '{absent[0]}', which inventory.toml names.")
        general = [mapping for mapping in mappings if not mapping.sheet]
        if crt.SHEET in workbook.sheets:
            self._try(workbook.name, partial(self._submission, workbook, mappings))
            # A sheet that is mapped to one of the project's own tables is read as that, too.
            general, mappings = [], [mapping for mapping in mappings if _is_of_own_table(mapping)]
        elif not general and all(mapping.skip for mapping in mappings):
            general = [FileMapping()]

        def read_sheet(sheet: str, mapping: FileMapping) -> Reading | None:
            if any(sheet == table.name for table in TABLES) and workbook.is_one_row(sheet):
                return Reading(f"{workbook.name}[{sheet}]", sheet)  # A blank sheet of the template
            grid = workbook.grid(sheet)
            return None if grid.cells.is_empty() else self._grid(grid, mapping, sheet)

        for sheet in workbook.sheets:
            for mapping in [mapping for mapping in mappings if mapping.sheet == sheet] or general:
                if not mapping.skip and sheet not in GUIDE_SHEETS:
                    self._try(f"{workbook.name}[{sheet}]", partial(read_sheet, sheet, mapping))

    def _submission(self, workbook: Workbook, mappings: list[FileMapping]) -> Reading | None:
        """An entry without a sheet is for all of a UNFCCC workbook, and one with a sheet for that sheet alone."""
        mappings = [mapping for mapping in mappings if mapping.sheet in (None, crt.SHEET)]
        if any(mapping.skip or _is_of_own_table(mapping) for mapping in mappings):
            return None
        constants = {key: str(value) for mapping in mappings for key, value in mapping.constants.items()}
        return crt.read_matrix(workbook.grid(crt.SHEET), constants)

    def _archive(self, name: str, data: bytes) -> None:
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                for member in _members(name, archive):
                    inner = f"{name}[{member.filename}]"
                    with archive.open(member) as stream:
                        if found := self._faostat(inner, stream):
                            self.readings.append(found)
                        elif member.file_size > limits.FILE_BYTES // 4:
                            raise InputError(f"{inner}: it is too large to read inside a zip file. Unpack it.")
                        else:
                            self.read(inner, archive.read(member), inside_zip=True)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
            raise InputError(
                f"{name}: this zip file or workbook is cut off, damaged or locked. Fetch it again."
            ) from None

    def _faostat(self, name: str, stream: IO[bytes]) -> Reading | None:
        """FAOSTAT's own form of CSV, which can be too large to hold as cells."""
        first = stream.readline(limits.LINE_BYTES).rstrip(b"\r\n")
        if b"\0" in first or b"\r" in first or len(first) > 100_000:
            return None
        names = next(csv.reader([to_utf8(name, first).decode()]), [])
        found = header.understand(name, names)
        if found is None:
            return None
        return faostat.read_faostat(
            name, found, chunks(name, stream, len(names), faostat.positions(found)), _PLAIN, self.countries
        )

    def _grid(self, grid: Grid, mapping: FileMapping, sheet: str = "") -> Reading:
        marks = Marks(mapping.decimal_mark, self.options.decimal_mark, grid.separator == ",")
        for line, cells in () if mapping.table else list(grid.top.items())[:10]:
            width = max(map(position, cells), default=-1) + 1
            names = [cells.get(letters(index), "") for index in range(width)]
            if fra.is_fra(names):
                return fra.read_fra(grid.whole(), line, marks, self.countries)
            if found := header.understand(grid.file, names):
                return faostat.read_faostat(
                    grid.file, found, [grid.whole().cells.filter(pl.col("line") > line)], marks, self.countries
                )
        return read_own(grid, sheet, mapping, marks, self.options.crop_year, self.country)


def _is_of_own_table(mapping: FileMapping) -> bool:
    """Whether an entry for a UNFCCC workbook lays out one of its sheets as a table of the project's own."""
    if mapping.sheet == crt.SHEET:
        return any((mapping.table, mapping.header_line, mapping.columns, mapping.across, mapping.matrix_rows))
    return bool(mapping.sheet)


def _members(name: str, archive: zipfile.ZipFile) -> Iterator[zipfile.ZipInfo]:
    """The tables of a zip file, without FAO's lists of codes and its second copy without flags."""
    members = sorted(archive.infolist(), key=lambda member: member.filename)
    size = sum(member.file_size for member in members)
    if size > limits.UNZIPPED_BYTES or len(members) > limits.MEMBERS:
        raise InputError(
            f"{name}: it unzips to {len(members):,} files of {size // 10**6:,} MB, and the limits are "
            f"{limits.MEMBERS:,} files and {limits.UNZIPPED_BYTES // 10**6:,} MB."
        )
    names = {member.filename for member in members}
    wanted = [
        member
        for member in members
        if not (member.is_dir() or any(map(is_litter, PurePosixPath(member.filename).parts)))
        and not _CODE_LISTS.search(member.filename)
        and not ("_NOFLAG" in member.filename and member.filename.replace("_NOFLAG", "") in names)
    ]
    if not wanted:
        raise InputError(f"{name}: this zip file holds no table. Remove it.")
    return iter(wanted)
