"""Dagster's definitions for one project: the assets and jobs, with their schedule and sensors."""

import hashlib
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

import dagster as dg

from landledger.assets.drafting import draft_assets
from landledger.assets.instance import STARTED_BY
from landledger.assets.jobs import BACKFILL, CHECK_DRAFT, REFRESH, jobs
from landledger.assets.publishing import published_series, warehouse_assets
from landledger.assets.resources import DRAFT_IO, PROJECT, draft_manager, project_resource
from landledger.methods.errors import InputError
from landledger.methods.rules import BASE_YEAR
from landledger.pipeline.alerts import report_failure
from landledger.pipeline.fingerprint import hash_code
from landledger.pipeline.operations import operations_as_far_as_readable
from landledger.pipeline.settings import FILE_NAME, Operations, Settings, load_settings
from landledger.sources.files import input_paths

_QUIET_SECONDS = 10
_SENSOR_SECONDS = 30


def definitions(project: Path, *, alone: bool = False) -> dg.Definitions:
    """They name an executor for all runs only if they are served `alone`, since a team's own would clash with it."""
    operations, our_jobs = operations_as_far_as_readable(project), jobs()
    assets = [*draft_assets(), warehouse_assets(operations.retries), published_series(_years(project))]
    return dg.Definitions(
        assets=assets,
        jobs=our_jobs,
        schedules=[_nightly(operations)],
        sensors=[*_watchers(project, [job for job in our_jobs if job.name != BACKFILL]), _alert(project, assets)],
        resources={PROJECT: project_resource(project), DRAFT_IO: draft_manager},
        executor=dg.in_process_executor if alone else None,
    )


def _years(project: Path) -> dg.PartitionsDefinition:
    try:
        inventory = load_settings(project).inventory
    except InputError:
        inventory = Settings().inventory  # The graph still loads, and each run reports the fault.
    first, last = min(inventory.first_year, BASE_YEAR), max(inventory.last_year or 0, date.today().year)
    return dg.StaticPartitionsDefinition([str(year) for year in range(first, last + 1)])


def _nightly(operations: Operations) -> dg.ScheduleDefinition:
    hour, minute = operations.nightly_at.split(":")
    return dg.ScheduleDefinition(
        name="nightly",
        job_name=REFRESH,
        cron_schedule=f"{int(minute)} {int(hour)} * * *",
        execution_timezone=operations.timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )


def _signature(paths: list[Path]) -> str | None:
    """Changes when a file does. None while one is still being written."""
    digest = hashlib.sha256()
    for path in sorted(paths):
        with suppress(OSError):
            status = path.stat()
            if 0 <= time.time() - status.st_mtime < _QUIET_SECONDS:
                return None
            digest.update(f"{path}|{status.st_size}|{status.st_mtime_ns}".encode(errors="replace"))
    return digest.hexdigest()


def _job_for_an_edit(project: Path) -> str:
    """The setting is read at each edit, so it needs no restart. A faulty file gives no leave to publish."""
    with suppress(InputError):
        if load_settings(project).operations.publish_edits:
            return REFRESH
    return CHECK_DRAFT


def _watchers(project: Path, targets: list[Any]) -> list[dg.SensorDefinition]:
    def watcher(name: str, what: str, look: Callable[[], str | None]) -> dg.SensorDefinition:
        @dg.sensor(
            name=name,
            description=f"Refreshes when {what}. With `publish_edits = false`, it only makes and checks a draft.",
            jobs=targets,
            minimum_interval_seconds=_SENSOR_SECONDS,
            default_status=dg.DefaultSensorStatus.RUNNING,
        )
        def watch(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
            state = look()
            if state is None or state == context.cursor:
                return dg.SkipReason("Nothing has changed." if state else "A file is still being written.")
            context.update_cursor(state)
            return dg.RunRequest(job_name=_job_for_an_edit(project))

        return watch

    def inputs() -> str | None:
        return _signature(input_paths(project / "inputs"))

    def method() -> str | None:
        file = _signature([project / FILE_NAME])
        return file and file + hash_code()

    return [
        watcher("inputs_changed", "a file in inputs/ changes, factors included", inputs),
        watcher("method_changed", "the settings, default factors or code change", method),
    ]


def _alert(project: Path, assets: list[dg.AssetsDefinition]) -> dg.SensorDefinition:
    our_ops = {definition.node_def.name for definition in assets}
    our_keys = {key for definition in assets for key in definition.keys}

    @dg.run_failure_sensor(default_status=dg.DefaultSensorStatus.RUNNING, minimum_interval_seconds=_SENSOR_SECONDS)
    def failure_alert(context: dg.RunFailureSensorContext) -> None:
        """Runs on_failure_command and posts to on_failure_webhook, when landledger's own assets fail."""
        run = context.dagster_run
        failed = [event for event in context.get_step_failure_events() if event.step_key in our_ops]
        only_ours = run.asset_selection <= our_keys if run.asset_selection else False
        is_ours = failed or only_ours or run.job_name in (REFRESH, CHECK_DRAFT, BACKFILL)
        if not is_ours or STARTED_BY in run.tags:  # The command line raises its own alerts.
            return
        errors = [event.step_failure_data.error for event in failed]
        message = "\n".join(dict.fromkeys(error.message for error in errors if error)) or context.failure_event.message
        for problem in report_failure(project, message or "", "check" if run.job_name == CHECK_DRAFT else "refresh"):
            context.log.error(problem)

    return failure_alert
