"""A part is some countries, computed and checked in a folder that all machines share."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import polars as pl

from landledger.assets import steps  # noqa: F401
from landledger.assets.graph import CHECKS
from landledger.assets.run import Run, evaluate
from landledger.methods.errors import CheckError, InputError, StoreError
from landledger.methods.rules import Scope
from landledger.pipeline.baseline import Baseline, as_inputs
from landledger.pipeline.fingerprint import software_hash
from landledger.pipeline.outputs import conformed
from landledger.pipeline.settings import Settings
from landledger.warehouse.disk import write_whole
from landledger.warehouse.store import Store
from landledger.warehouse.tables import RESULTS, SOURCES

_TABLES = [
    *(name for name in RESULTS if name not in ("check_results", "input_accounts")),
    "emission_history",
    "recalculations",
]
# These look at all countries at once, or need only the joined tables, and run where the parts are joined.
_OF_THE_WHOLE = {
    *("incomplete_sales", "unusual_factors", "history_moves", "areas_are_valid", "matrix_joins_the_years"),
    "tables_fit_their_schemas",
}
_NOT_IN_A_PART = {"files", "input_files", "input_accounts", "download_warnings"}
"""A part has the source tables, but not the files that they came from."""
_OF_PARTS = [
    name for name, check in CHECKS.items() if name not in _OF_THE_WHOLE and _NOT_IN_A_PART.isdisjoint(check.needs)
]
_ERRORS = {"CheckError": CheckError, "InputError": InputError}


def write_plan(run: Run, folder: Path, count: int) -> int:
    """Freezes the inputs and settings for the workers. Returns the number of parts."""
    scope: Scope = run.evaluation["scope"]
    count, size = min(count, len(scope.countries)), len(scope.countries)
    for name in SOURCES:
        run.evaluation[name].write_parquet(folder / f"{name}.parquet")
    plan = {
        "project": str(run.project),
        "settings": run.settings.recorded(),
        "software_hash": software_hash(),
        "figures": run.evaluation["figures"],
        "previous": run.previous and run.previous.version,
        "scope": asdict(scope),
        "parts": [scope.countries[size * at // count : size * (at + 1) // count] for at in range(count)],
    }
    write_whole(folder / "plan.json", json.dumps(plan).encode())
    return count


def compute_part(folder: Path, number: int) -> None:
    plan, own = json.loads((folder / "plan.json").read_text()), folder / str(number)
    if plan["software_hash"] != software_hash():
        raise StoreError("A worker runs other code than the machine that started the run. Install the same landledger.")
    own.mkdir()
    countries, store, baseline = tuple(plan["parts"][number]), Store(Path(plan["project"])), None
    if plan["previous"]:
        # The first part also answers for the countries that were dropped.
        baseline = Baseline(store, store.resolve(plan["previous"]), evaluate)
        dropped = set(baseline.scope.countries) - set(plan["scope"]["countries"])
        baseline = replace(baseline, countries=frozenset({*countries, *(() if number else dropped)}))
    evaluation = evaluate(
        [],
        Settings.model_validate(plan["settings"]),
        input_files=as_inputs({name: pl.read_parquet(folder / f"{name}.parquet") for name in SOURCES}),
        scope=Scope(**{**plan["scope"], "countries": countries}),
        figures=plan["figures"],
        baseline=baseline,
    )
    outcome = {}
    try:
        evaluation.require([CHECKS[name] for name in _OF_PARTS])
        for name in _TABLES:
            conformed(name, evaluation[name]).write_parquet(own / f"{name}.parquet")
        evaluation["earlier_inputs"].write_parquet(own / "earlier_inputs.parquet")
        for name in _OF_PARTS:
            evaluation.unchecked(name).write_parquet(own / f"check {name}.parquet")
    except (CheckError, InputError) as error:
        outcome = {"error": "CheckError" if isinstance(error, CheckError) else "InputError", "message": str(error)}
    write_whole(own / "done.json", json.dumps(outcome).encode())


def join_parts(folder: Path, count: int) -> dict[str, Any]:
    """The tables and findings of the whole, under one numbering. A part that is missing or failed is an error."""
    folders = [folder / str(number) for number in range(count)]
    if not all((part / "done.json").exists() for part in folders):
        raise StoreError("A part of the run did not finish. Look at the workers' logs, and run it again.")
    for outcome in (json.loads((part / "done.json").read_text()) for part in folders):
        if outcome:
            raise _ERRORS[outcome["error"]](outcome["message"])
    parts = [{name: pl.read_parquet(part / f"{name}.parquet") for name in _TABLES} for part in folders]
    # Default and project factors have the same numbers in every part; measured stocks follow them.
    stated = pl.concat(part["factors"].filter(pl.col("origin") != "measured") for part in parts).unique("factor_id")
    last = {
        "emission_id": 0,
        "formula_id": 0,
        "factor_id": stated.select(pl.col("factor_id").max().fill_null(0)).item(),
    }
    for part in parts:
        measured, factor = part["factors"].filter(origin="measured"), pl.col("factor_id")
        numbers = pl.int_range(measured.height, dtype=pl.Int32, eager=True) + last["factor_id"] + 1
        renumbered = {name: pl.col(name) + last[name] for name in ("emission_id", "formula_id")}
        renumbered["factor_id"] = factor.replace(measured["factor_id"], numbers)
        part["factors"] = measured
        for name in ("emissions", "terms", "formulas", "factors"):
            part[name] = part[name].with_columns(value for key, value in renumbered.items() if key in part[name])
        last["factor_id"] += measured.height
        for key in ("emission_id", "formula_id"):
            last[key] = part["terms"].select(pl.col(key).max().fill_null(last[key])).item()
    joined = {name: pl.concat(part[name] for part in parts) for name in _TABLES}
    joined["earlier_inputs"] = pl.concat(pl.read_parquet(part / "earlier_inputs.parquet") for part in folders)
    joined["land_classes"] = parts[0]["land_classes"]  # The same in every part.
    joined["factors"] = pl.concat([stated.sort("factor_id"), joined["factors"]])
    for name in _OF_PARTS:
        found = pl.concat(pl.read_parquet(part / f"check {name}.parquet") for part in folders)
        joined[name] = found.unique(maintain_order=True).sort(
            "weight", descending=True, nulls_last=True, maintain_order=True
        )
    return joined
