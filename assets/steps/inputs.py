"""From files and settings to the source tables. `files` and `settings` are given by the run."""

from collections.abc import Callable, Sequence
from pathlib import Path

import polars as pl

from landledger.assets.graph import STEPS, Step, step
from landledger.methods.activity import coverage
from landledger.methods.rules import Rules, Scope
from landledger.pipeline.settings import Settings
from landledger.sources.files import InputFile
from landledger.sources.inputs import Inputs, read_inputs
from landledger.sources.maps.reader import Maps
from landledger.warehouse.tables import SOURCES


@step("sources")
def input_files(
    files: Sequence[InputFile], settings: Settings, work_folder: Path | None, progress: Callable[[str], None]
) -> Inputs:
    """The project's files and FAO's downloads, each recognised by its content."""
    return read_inputs(files, settings.reading, settings.inventory.chosen, Maps(settings.maps, work_folder, progress))


def _declare_source(name: str) -> None:
    def table(input_files: Inputs) -> pl.DataFrame:
        return input_files.tables[name]

    table.__doc__ = SOURCES[name].description
    STEPS[name] = Step(name, table, ("input_files",), "sources")


for _name in SOURCES:
    _declare_source(_name)


@step()
def scope(input_files: Inputs, settings: Settings) -> Scope:
    inventory = settings.inventory
    return coverage.scope(input_files.tables, inventory.chosen or None, inventory.first_year, inventory.last_year)


@step()
def rules(settings: Settings) -> Rules:
    return Rules(**settings.method.model_dump(), **settings.land.model_dump())
