"""Warns of a file that was recognised and read without a fault, but gives the inventory nothing."""

import re
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from landledger.methods.countries import is_needed_for
from landledger.sources.fao import fra
from landledger.sources.own.tables import TABLES
from landledger.sources.reading import Reading

_SHEET = re.compile(r"(?<!\.zip)\[[^\[]*\]$", re.IGNORECASE)
_OWN_TABLES = {table.name for table in TABLES}


def gives_nothing(file: str) -> str:
    return f"{file} gives no figure for the project's countries. Check that it is the right file, and that it is whole."


def with_empty_files_named(readings: Sequence[Reading], countries: Sequence[str]) -> list[Reading]:
    """The same readings, with a warning on the first of each such file."""
    places: dict[str, list[int]] = {}
    for place, reading in enumerate(readings):
        if reading.tally is not None:
            places.setdefault(_source_of(reading), []).append(place)
    found = list(readings)
    for first, *others in places.values():
        if not any(_is_explained(readings[place], countries) for place in (first, *others)):
            found[first] = replace(found[first], warnings=(gives_nothing(_SHEET.sub("", found[first].file)),))
    return found


def _source_of(reading: Reading) -> str:
    """A workbook has many blank sheets, and the assessment many files, that mean nothing by themselves."""
    has_content = reading.passed_over or (reading.tables and reading.tally and reading.tally.held)
    return fra.TITLE if reading.recognised_as.startswith(fra.TITLE) and has_content else _SHEET.sub("", reading.file)


def _is_explained(reading: Reading, countries: Sequence[str]) -> bool:
    """Whether it gives a row, or the user knows why not."""
    if reading.warnings or reading.tally is None or any(_has_rows(rows, countries) for rows in reading.tables.values()):
        return True
    if reading.recognised_as in _OWN_TABLES:
        # A template's sheets may stay blank, and a table may be kept for another country.
        return bool(_SHEET.search(reading.file) or reading.tables)
    return bool((reading.tally.aside["state"] != "out_of_scope").any())


def _has_rows(rows: pl.DataFrame, countries: Sequence[str]) -> bool:
    if not countries or "country" not in rows:
        return not rows.is_empty()
    return bool(rows.select(is_needed_for(countries).fill_null(True).any()).item())
