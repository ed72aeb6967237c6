"""Reads all of a project's files into the source tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.empty_files import with_empty_files_named
from landledger.sources.files import InputFile
from landledger.sources.joining import joined
from landledger.sources.maps.reader import Maps, read_maps
from landledger.sources.options import ReadingOptions
from landledger.sources.reading import Reading
from landledger.sources.recognising import Recogniser
from landledger.sources.tally import Dropped
from landledger.warehouse.tables import SOURCES


@dataclass(frozen=True)
class Inputs:
    tables: dict[str, pl.DataFrame]
    readings: list[Reading]
    dropped: Dropped = field(default_factory=Dropped)
    """The readings' rows that are in none of the tables."""
    unapplied: Sequence[str] = ()
    """Warnings of settings that had no effect."""


class UnreadableInputsError(InputError):
    """Also says what each file was recognised as."""

    readings: Sequence[Reading] = ()
    rest: Inputs | None = None
    """What could be read, if that includes all the land."""


def read_inputs(
    files: Sequence[InputFile], options: ReadingOptions, countries: Sequence[str] = (), maps: Maps | None = None
) -> Inputs:
    """FAO's files are read for the `countries` named, if any. A single one is that of tables which name none."""
    own, fetched = Recogniser(options, countries), Recogniser(ReadingOptions(), countries)
    mapped = read_maps(files, maps or Maps(), options, countries)
    own.readings += mapped.readings
    own.problems += mapped.problems
    own.failed |= {"land maps"} if mapped.problems else set()
    for file in (file for file in files if file.name not in mapped.taken):
        (fetched if file.downloaded else own).read(file.name, file.data)
    own.finish()
    fetched.finish()
    own.readings = with_empty_files_named(own.readings)
    problems = [*own.problems, *fetched.problems]
    problems += [
        f"inventory.toml: the entry of [[reading.files]] for '{mapping.path}' fits no file in inputs/."
        for mapping in own.applied.fits_no_file(options.files)
        if not mapping.skip
    ]
    tables: dict[str, pl.DataFrame] = {}
    dropped = Dropped()
    for name, table in SOURCES.items():
        if not any(name in found.tables for found in (*own.readings, *fetched.readings)):
            tables[name] = table.empty()
            continue
        try:
            # The classes come before the tables that use them.
            classes = tables.get("source_land_classes")
            tables[name] = joined(table, own.readings, fetched.readings, classes, countries, dropped)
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
    return Inputs(tables, readings, dropped, own.applied.warnings(options.files))
