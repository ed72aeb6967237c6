"""Tells from a file's content what it is, and hands it to its reader."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import IO

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources import archives, burned_areas, file_kinds, limits, notes, passing_over, unapplied
from landledger.sources.cells.grid import Grid, letters, position
from landledger.sources.cells.numbers import Marks
from landledger.sources.cells.text_files import read_text
from landledger.sources.cells.workbooks import Workbook, is_workbook
from landledger.sources.decoding import leniently
from landledger.sources.fao import faostat, fra, fra_variables, header
from landledger.sources.fao.chunks import chunks
from landledger.sources.fao.fra_variables import VariableFile
from landledger.sources.national import collect_earth, fia, fia_tables, json_tables
from landledger.sources.options import FileMapping, ReadingOptions
from landledger.sources.own.finish_rows import finish_own
from landledger.sources.own.reader import read_own
from landledger.sources.own.tables import TABLES
from landledger.sources.own.templates import GUIDE_SHEETS
from landledger.sources.passing_over import passed_over
from landledger.sources.reading import Reading, UnreadableTableError
from landledger.sources.submission import workbook as submission
from landledger.sources.submission.ranking import rank
from landledger.sources.unapplied import Applied

_PLAIN = Marks(of_file=".", of_project=None, comma_separated=True)
_UNMAPPED = FileMapping()
_SKIPPED = "left out by inventory.toml"


@dataclass
class Recogniser:
    """Goes on after a fault, so that all of a project's problems are found in one run."""

    options: ReadingOptions
    countries: Sequence[str]
    readings: list[Reading] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    failed: set[str] = field(default_factory=set)
    """What the files with problems were recognised as."""
    applied: Applied = field(default_factory=Applied)
    _variable_files: list[VariableFile] = field(default_factory=list)

    @property
    def country(self) -> str | None:
        return self.countries[0] if len(self.countries) == 1 else None

    def read(self, name: str, data: bytes, *, inside_zip: bool = False) -> None:
        self._try(name, partial(self._file, name, data, inside_zip))

    def finish(self) -> None:
        """Settle the files that mean something only beside others."""
        for found in list(fra_variables.beside_main_tables(self._variable_files, self.readings)):
            if isinstance(found, Reading):
                self.readings.append(found)
            else:
                self._try(found.name, partial(fra_variables.read_variable, found, self.countries))
        own = finish_own(self.readings)
        self.readings, self.failed = own.readings, self.failed | own.failed
        self.problems += own.problems
        self.readings = rank(self.readings)
        try:
            self.readings = fia.combine(self.readings, self.countries)
            collect_earth.refuse_without_plots(self.readings)
        except InputError as error:
            self.problems += error.problems

    def _try(self, name: str, reader: Callable[[], Reading | None]) -> None:
        try:
            reading = reader()
        except InputError as error:
            self.problems += error.problems
            reading = Reading(name, getattr(error, "recognised_as", "not read"))
            self.failed.add(reading.recognised_as)
        if reading:
            self.readings.append(reading)

    def _is_skipped(self, name: str) -> bool:
        mappings = self.options.mappings(name)
        self.applied.note(mappings)
        skipping = [mapping for mapping in mappings if mapping.skip and not mapping.sheet]
        self.applied.note(skipping, FileMapping.model_fields)
        return bool(skipping)

    def _file(self, name: str, data: bytes, inside_zip: bool) -> Reading | None:
        if self._is_skipped(name):
            return passed_over(name, _SKIPPED)
        mappings = self.options.mappings(name)
        if collect_earth.is_other_form(name) and not _lay_out(mappings):
            return passed_over(name, collect_earth.OTHER_FORM)
        if archives.is_gzip(data):
            data = archives.gunzipped(name, data)
        if kind := file_kinds.document_kind(name, data):
            return passed_over(name, kind)
        file_kinds.refuse_other_format(name, data)
        if is_workbook(data):
            self._workbook(Workbook(name, data), mappings)
        elif archives.is_zip(data):
            if inside_zip:
                raise InputError(f"{name}: a zip file inside a zip file is not read. Unpack the outer one.")
            self._archive(name, data)
        elif notes.is_prose(name) and not mappings:
            return passed_over(name, "notes")
        elif json_tables.is_json(data):
            return self._json(name, data, mappings)
        else:
            self._text(name, data, mappings)
        return None

    def _archive(self, name: str, data: bytes) -> None:
        with archives.opened_zip(name, data) as archive:
            for member in archives.members(name, archive):
                inner = f"{name}[{member.filename}]"
                with archive.open(member) as stream:
                    if self._is_skipped(inner):
                        self.readings.append(passed_over(inner, _SKIPPED))
                    elif found := self._faostat(inner, stream):
                        self.readings.append(found)
                    elif member.file_size > limits.FILE_BYTES // 4:
                        raise InputError(f"{inner}: it is too large to read inside a zip file. Unpack it.")
                    else:
                        self.read(inner, archive.read(member), inside_zip=True)

    def _json(self, name: str, data: bytes, mappings: list[FileMapping]) -> Reading:
        def read_table(grid: Grid, preset: FileMapping) -> Reading:
            self.applied.note(mappings[:1], unapplied.ON_JSON)
            return self._grid(grid, next(iter(mappings), preset))

        return json_tables.read_json(name, data, read_table)

    def _text(self, name: str, data: bytes, mappings: list[FileMapping]) -> None:
        if found := self._faostat(name, io.BytesIO(data)):
            self.readings.append(found)
        elif found := fia_tables.read_part(name, data, self._country(mappings), is_mapped=_lay_out(mappings)):
            self.applied.note((entry for entry in mappings if set(entry.constants) == {"country"}), ["constants"])
            self.readings.append(found)
        elif variable := fra_variables.variable_file(name, data):
            self._variable_files.append(variable)
        else:
            for mapping in mappings or [_UNMAPPED]:
                self._try(name, partial(self._text_table, name, data, mapping))

    def _text_table(self, name: str, data: bytes, mapping: FileMapping) -> Reading:
        try:
            grid = read_text(name, data, mapping)
        except InputError:
            # Notes may be empty, or leave a quotation open.
            if passing_over.is_loose_text(name, data):
                return passed_over(name, "notes")
            raise
        return self._table_or_notes(grid, mapping)

    def _country(self, mappings: list[FileMapping]) -> str | None:
        return next(
            (str(found.constants["country"]) for found in mappings if "country" in found.constants),
            self.country,
        )

    def _workbook(self, workbook: Workbook, mappings: list[FileMapping]) -> None:
        named = [mapping.sheet for mapping in mappings if mapping.sheet]
        if absent := [sheet for sheet in named if sheet not in workbook.sheets]:
            raise InputError(f"{workbook.name}: it has no sheet '{absent[0]}', which inventory.toml names.")
        if submission.is_submission(workbook):
            self._try(workbook.name, partial(self._submission, workbook, mappings))
            # A sheet that is mapped to one of the project's own tables is read as that, too.
            for mapping in filter(submission.is_of_own_table, mappings):
                self._try_sheet(workbook, mapping.sheet or "", mapping)
            return
        general = [mapping for mapping in mappings if not mapping.sheet]
        if not general and all(mapping.skip for mapping in mappings):
            general = [_UNMAPPED]
        for sheet in (sheet for sheet in workbook.sheets if sheet not in GUIDE_SHEETS):
            if sheet not in named and workbook.is_hidden(sheet):
                self.readings.append(passing_over.hidden_sheet(workbook, sheet))
            elif entries := [mapping for mapping in mappings if mapping.sheet == sheet] or general:
                for mapping in entries:
                    self._try_sheet(workbook, sheet, mapping)
            else:
                self.readings.append(passing_over.unnamed_sheet(workbook, sheet))

    def _try_sheet(self, workbook: Workbook, sheet: str, mapping: FileMapping) -> None:
        name = f"{workbook.name}[{sheet}]"

        def read_sheet() -> Reading | None:
            if mapping.skip:
                self.applied.note([mapping], FileMapping.model_fields)
                return passed_over(name, _SKIPPED)
            if any(sheet == table.name for table in TABLES) and workbook.is_one_row(sheet):
                return Reading(name, sheet)  # A blank sheet of the template
            grid = workbook.grid(sheet)
            return None if grid.cells.is_empty() else self._table_or_notes(grid, mapping, sheet, list(workbook.sheets))

        self._try(name, read_sheet)

    def _submission(self, workbook: Workbook, mappings: list[FileMapping]) -> None:
        self.applied.note(mappings, ["sheet", "skip", "constants"])
        self.readings += submission.read_workbook(workbook, mappings)

    def _faostat(self, name: str, stream: IO[bytes]) -> Reading | None:
        """FAOSTAT's own form of CSV, which can be too large to hold as cells."""
        first = stream.readline(limits.LINE_BYTES).rstrip(b"\r\n")
        if b"\0" in first or b"\r" in first or len(first) > 100_000:
            return None
        names = next(csv.reader([leniently(first)]), [])
        if header.is_code_list(names):
            return passed_over(name, "a list of FAOSTAT's codes")
        found = header.understand(name, names)
        if found is None:
            return None
        return faostat.read_faostat(
            name, found, chunks(name, stream, len(names), faostat.positions(found)), _PLAIN, self.countries
        )

    def _table_or_notes(self, grid: Grid, mapping: FileMapping, sheet: str = "", sheets: Sequence[str] = ()) -> Reading:
        try:
            return self._grid(grid, mapping, sheet, sheets)
        except InputError as error:
            is_asked_for = mapping.sheet or (not sheet and mapping.table)
            has_faulty_figures = isinstance(error, UnreadableTableError) and notes.holds_table(grid)
            if is_asked_for or has_faulty_figures or not notes.are_notes(grid, sheet):
                raise
        return passing_over.remarks(replace(grid, rest=()), sheet)

    def _grid(self, grid: Grid, mapping: FileMapping, sheet: str = "", sheets: Sequence[str] = ()) -> Reading:
        marks = Marks(mapping.decimal_mark, self.options.decimal_mark, grid.separator == ",")
        keys = unapplied.ON_SHEET if sheet else unapplied.ON_TEXT if grid.separator else unapplied.ON_JSON
        self.applied.note([mapping], keys & unapplied.ON_PUBLISHED_TABLE)
        for line, cells in () if mapping.table else list(grid.top.items())[:10]:
            width = max(map(position, cells), default=-1) + 1
            names = [cells.get(letters(index), "") for index in range(width)]
            if collect_earth.is_plots(names):
                self.applied.note([mapping], ["constants", "values"])
                return collect_earth.read_plots(grid, line, mapping, marks, self.country)
            if fra.is_fra(names):
                return fra.read_fra(grid.whole(), line, marks, self.countries)
            if burned_areas.is_burned_area(names):
                return burned_areas.read_burned_area(grid.whole(), line, marks, self.countries)
            if found := header.understand(grid.file, names):
                return faostat.read_faostat(
                    grid.file, found, [grid.whole().cells.filter(pl.col("line") > line)], marks, self.countries
                )
        self.applied.note([mapping], keys)
        return read_own(grid, sheet, mapping, marks, self.options.crop_year, self.countries, sheets)


def _lay_out(mappings: list[FileMapping]) -> bool:
    """Whether any of the entries says where a table of the project's own lies in the cells."""
    return any(
        entry.table or entry.header_line or entry.columns or entry.across or entry.matrix_rows for entry in mappings
    )
