"""Runs a country's own model on the land ledger, and keeps its results as an input file."""

import re
from collections.abc import Callable
from pathlib import Path

import polars as pl

from landledger.assets.run import Run, evaluate
from landledger.methods.errors import InputError
from landledger.pipeline.outputs import conformed
from landledger.sources.files import InputFile
from landledger.warehouse.disk import disk_errors, write_whole


def run_model(project: Path, name: str, model: Callable[[pl.DataFrame], pl.DataFrame]) -> Path:
    if not re.fullmatch(r"\w[\w -]{0,80}", name):
        raise InputError("A model's name may hold letters, digits, spaces and dashes.")
    file = f"inputs/models/{name}.csv"
    with Run(project).locked() as run:
        others = [found for found in run.files if found.name != file]
        land = conformed("land_areas", evaluate(others, run.settings)["land_areas"])
        data = model(land.with_columns(pl.col("area_ha").cast(pl.Float64))).write_csv().encode()
        if evaluate([*others, InputFile.of(file, data)], run.settings)["model_results"].filter(file=file).is_empty():
            raise InputError(f"The model '{name}' returned no model results for the project's countries and years.")
        with disk_errors(f"write {file}"):
            write_whole(project / file, data)
    return project / file
