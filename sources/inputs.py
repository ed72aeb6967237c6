"""Reads all of a project's files into the source tables."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.files import InputFile
from landledger.sources.merging import merge
from landledger.sources.national import fia
from landledger.sources.options import ReadingOptions
from landledger.sources.own import across_files, spells
from landledger.sources.own.class_spellings import under_one_spelling
from landledger.sources.reading import Reading
from landledger.sources.recognising import Recogniser
from landledger.warehouse.registry import Table
from landledger.warehouse.tables import SOURCES

_QUANTITY = ("country", "item", "element", "variable")


@dataclass(frozen=True)
class Inputs:
    tables: dict[str, pl.DataFrame]
    readings: list[Reading]


class UnreadableInputsError(InputError):
    """Also says what each file was recognised as."""

    readings: Sequence[Reading] = ()
    rest: Inputs | None = None
    """What could be read, if that includes all the land."""


def read_inputs(files: Sequence[InputFile], options: ReadingOptions, countries: Sequence[str] = ()) -> Inputs:
    """FAO's files are read for the `countries` named, if any. A single one is that of tables which name none."""
    own, fetched = Recogniser(options, countries), Recogniser(ReadingOptions(), countries)
    for file in files:
        (fetched if file.downloaded else own).read(file.name, file.data)
    problems = [*own.problems, *fetched.problems]
    tables: dict[str, pl.DataFrame] = {}
    problems += [
        f"inventory.toml: the entry of [[reading.files]] for '{mapping.path}' fits no file in inputs/."
        for mapping in options.files
        if not mapping.skip and not any(mapping.matches(found.file) for found in own.readings)
    ]
    try:
        own.readings += fia.combine(own.readings)
    except InputError as error:
        problems += error.problems
    for name, table in SOURCES.items():
        if not any(name in found.tables for found in (*own.readings, *fetched.readings)):
            tables[name] = table.empty()
            continue
        try:
            # The classes come before the tables that use them.
            tables[name] = _combined(table, own.readings, fetched.readings, tables.get("source_land_classes"))
        except InputError as error:
            problems += error.problems
    readings = [*own.readings, *fetched.readings]
    if problems:
        failure = UnreadableInputsError(dict.fromkeys(problems))
        failure.readings = readings
        unread = [
            *own.failed,
            *fetched.failed,
            *(name.removeprefix("source_") for name in SOURCES.keys() - tables.keys()),
        ]
        if not any(name.startswith(("land", "not read")) for name in unread):
            failure.rest = Inputs({name: table.empty() for name, table in SOURCES.items()} | tables, readings)
        raise failure
    return Inputs(tables, readings)


def _combined(table: Table, own: list[Reading], fetched: list[Reading], classes: pl.DataFrame | None) -> pl.DataFrame:
    parts, downloads = (
        [table.empty(), *(found.tables[table.name] for found in side if table.name in found.tables)]
        for side in (own, fetched)
    )
    if table.name == spells.TABLE:
        return spells.refuse_overlaps(spells.as_spells(under_one_spelling(part, classes) for part in parts))
    given, downloaded = pl.concat(parts), pl.concat(downloads)
    if not downloaded.is_empty():
        downloaded = downloaded.join(given, on=[key for key in _QUANTITY if key in given], how="anti")
    rows = under_one_spelling(pl.concat([given, downloaded]), classes)
    return across_files.settle(table.name, merge(table, rows))
