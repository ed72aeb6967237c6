"""The project that a run holds, and the I/O manager of its draft."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import dagster as dg
import polars as pl

from landledger.assets.run import Run
from landledger.methods.errors import BusyError, CheckError, InputError, LandledgerError
from landledger.pipeline.drafting import noting_failure, write_tables
from landledger.warehouse.store import OF_A_VERSION
from landledger.warehouse.tables import SOURCES

PROJECT = "project"
DRAFT_IO = "landledger_draft"
_WAIT_SECONDS = 600


@contextmanager
def plain_errors(run: Run) -> Iterator[None]:
    """Show the user's errors as they are worded, and do not retry what only the user can mend."""
    try:
        yield
    except LandledgerError as error:
        final = isinstance(error, InputError | CheckError)
        raise dg.Failure(f"{error}\n{run.standing()}", allow_retries=not final) from error


def project_resource(project: Path) -> dg.ResourceDefinition:
    @dg.resource(
        config_schema={
            "reason": dg.Field(str, default_value="", description="Recorded with the version"),
            "republish": dg.Field(bool, default_value=False, description="Publish figures that were withdrawn"),
        },
        description="The project folder, held against other writers for the whole run.",
    )
    def locked_project(context: dg.InitResourceContext) -> Iterator[Run]:
        deadline, config = time.monotonic() + _WAIT_SECONDS, context.resource_config
        with ExitStack() as held:
            while True:
                try:
                    run = Run(project, config["reason"] or None, republish=config["republish"])
                    held.enter_context(run.locked())
                    break
                except LandledgerError as error:
                    if not isinstance(error, BusyError) or time.monotonic() > deadline:
                        raise dg.Failure(str(error)) from None
                    time.sleep(2)
            yield run

    return locked_project


class _DraftManager(dg.IOManager):
    def __init__(self, run: Run) -> None:
        self.run = run

    def handle_output(self, context: dg.OutputContext, obj: Any) -> None:
        run, name = self.run, context.asset_key.path[-1]
        tables = _tables_in(name, obj)
        frames = _frames_in(name, obj) if run.is_shown and not tables else {}
        with plain_errors(run):
            write_tables(run, tables)
            if run.is_shown and tables:  # Only such a run can end before the audit, and not have failed.
                run.draft.save()
            for part, frame in frames.items():
                run.draft.write_step(part, frame)
        if run.is_shown and (names := [*tables, *(f"steps.{part}" for part in frames)]):
            context.add_output_metadata({"read with `landledger sql --draft`": ", ".join(names)})

    def load_input(self, context: dg.InputContext) -> Any:
        with plain_errors(self.run), noting_failure(self.run):
            return self.run.evaluation[context.asset_key.path[-1]]


def _tables_in(name: str, value: Any) -> dict[str, pl.DataFrame]:
    if name == "input_files":
        return {table: value.tables[table] for table in SOURCES}
    if name == "draft_tables":
        return dict(value)
    return {name: value} if name in OF_A_VERSION else {}


def _frames_in(name: str, value: Any) -> dict[str, pl.DataFrame]:
    if isinstance(value, pl.DataFrame):
        return {name: value}
    parts = {field.name: getattr(value, field.name) for field in fields(value)} if is_dataclass(value) else {}
    return {f"{name}_{part}": frame for part, frame in parts.items() if isinstance(frame, pl.DataFrame)}


@dg.io_manager(
    required_resource_keys={PROJECT},
    description="Leaves each asset's frames in the project's draft, and hands them on in memory. What this process has "
    "not worked out is worked out from today's files, so no run reads a stale value.",
)
def draft_manager(context: dg.InitResourceContext) -> dg.IOManager:
    return _DraftManager(getattr(context.resources, PROJECT))
