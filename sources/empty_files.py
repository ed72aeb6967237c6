"""Warns of a file that was recognised and read without a fault, but gives the inventory nothing."""

import re
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from landledger.sources.fao import fra
from landledger.sources.own.tables import TABLES
from landledger.sources.reading import Reading
from landledger.sources.tally import OTHER_COUNTRY

_SHEET = re.compile(r"(?<!\.zip)\[[^\[]*\]$", re.IGNORECASE)
_OWN_TABLES = {table.name for table in TABLES}


def gives_nothing(file: str) -> str:
    return f"{file} gives no figure that the inventory can use. Check that it is the right file, and that it is whole."


def with_empty_files_named(readings: Sequence[Reading]) -> list[Reading]:
    """The same readings, with a warning on the first of each such file."""
    places: dict[str, list[int]] = {}
    for place, reading in enumerate(readings):
        if reading.tally is not None:
            places.setdefault(_source_of(reading), []).append(place)
    found = list(readings)
    for first, *others in places.values():
        if not any(_is_explained(readings[place]) for place in (first, *others)):
            found[first] = replace(found[first], warnings=(gives_nothing(_SHEET.sub("", found[first].file)),))
    return found


def _source_of(reading: Reading) -> str:
    """A workbook has many blank sheets, and the assessment many files, that mean nothing by themselves."""
    has_content = reading.passed_over or (reading.tables and reading.tally and reading.tally.held)
    return fra.TITLE if reading.recognised_as.startswith(fra.TITLE) and has_content else _SHEET.sub("", reading.file)


def _is_explained(reading: Reading) -> bool:
    """Whether it gives a row, or the user knows why not. Files that serve many projects often lack one's country."""
    if reading.warnings or reading.tally is None or any(rows.height for rows in reading.tables.values()):
        return True
    if reading.recognised_as in _OWN_TABLES:
        # A template's sheets may stay blank, and a mapping may choose no row.
        return bool(_SHEET.search(reading.file) or reading.tables)
    is_known = (pl.col("state") != "out_of_scope") | (pl.col("reason") == OTHER_COUNTRY)
    return not reading.tally.aside.filter(is_known).is_empty()
