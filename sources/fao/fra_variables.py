"""The assessment's files of one variable each, with the years across. They repeat its three main tables."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.cells.grid import Grid
from landledger.sources.cells.numbers import Marks
from landledger.sources.decoding import to_utf8
from landledger.sources.fao import fra
from landledger.sources.reading import Reading
from landledger.sources.tally import Tally

_HEADER = re.compile(
    rb'\W*regions\b(?![^\n]*,"?(?:year"?|\d[a-z]_[^,\n]*),)[^\n]*\biso3\b[^\n]*,"?(\d[a-z]_[^,"\r\n]+)"?\r?\n',
    re.IGNORECASE,
)
_DATE = re.compile(r"\d{4}(?:-\d{4})?")
_FIGURE = re.compile("[0-9]")
_OWN_FOLDER = re.compile(r"(?:[^/\[]*_variables/)?[^/\[]*$")


@dataclass(frozen=True)
class VariableFile:
    name: str
    variable: str
    figures: list[tuple[int, str, str, str]]
    """The line, country, year and text of each."""


def variable_file(name: str, data: bytes) -> VariableFile | None:
    """None for any other file. The header ends with the variable's name, over a column of remarks."""
    found = _HEADER.match(data[:5000])
    if found is None:
        return None
    reader = csv.reader(io.StringIO(to_utf8(name, data).decode(), newline=""))
    try:
        header = [text.lower() for text in next(reader)]
        country = header.index("iso3")
        dates = {place: text for place, text in enumerate(header) if _DATE.fullmatch(text)}
        figures = [
            (reader.line_num, row[country], date, row[place])
            for row in reader
            if any(row)
            for place, date in dates.items()
            if _FIGURE.search(row[place])
        ]
    except (csv.Error, IndexError, ValueError):
        raise InputError(f"{name} line {reader.line_num}: the file is cut off or damaged. Fetch it again.") from None
    return VariableFile(name, fra.spelt(found[1].decode("latin-1")), figures)


def beside_main_tables(files: Sequence[VariableFile], readings: Sequence[Reading]) -> Iterator[Reading | VariableFile]:
    """One reading for all the files of a download that repeat its main tables, and each file that stands alone."""
    tables = {
        (_download_of(reading.file), table)
        for reading in readings
        if reading.recognised_as.startswith(fra.TITLE)
        for table in reading.tables
    }
    for download, group in groupby(sorted(files, key=lambda file: file.name), lambda file: _download_of(file.name)):
        filled = {table for where, table in tables if where == download}
        repeats = []
        for file in group:
            table = fra.table_of(file.variable)
            if table in filled or (table is None and filled):
                repeats.append(file)
            else:
                yield file
        if repeats:
            yield _as_one_reading(download, repeats)


def read_variable(file: VariableFile, chosen: Sequence[str]) -> Reading:
    """Read as a main table with one variable."""
    schema = {"line": pl.Int32, "A": pl.String, "B": pl.String, "C": pl.String}
    cells = pl.DataFrame([(1, "iso3", "year", file.variable), *file.figures], schema, orient="row")
    return fra.read_fra(Grid.of(file.name, cells), 1, Marks(".", None, True), chosen)


def _download_of(name: str) -> str:
    """The zip file, or the folder that it was unpacked in."""
    return _OWN_FOLDER.sub("", name, count=1)


def _as_one_reading(download: str, files: list[VariableFile]) -> Reading:
    count = sum(len(file.figures) for file in files)
    tally = Tally(held=count)
    tally.set_aside_all("repeated", "the main tables hold the same figures")
    name = f"{download}*_variables/*" + "]" * (download.count("[") > download.count("]"))
    return Reading(name, f"{fra.TITLE} ({len(files)} repeats)", tally=tally)
