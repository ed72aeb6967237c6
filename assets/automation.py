"""Dagster's jobs, schedule and sensors for one project."""

import hashlib
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from datetime import date
from pathlib import Path

import dagster as dg

from landledger.assets.dagster_assets import RESOURCE, SERIES, inventory_assets, published_series
from landledger.assets.run import Run
from landledger.methods.errors import BusyError, InputError, LandledgerError
from landledger.methods.rules import BASE_YEAR
from landledger.pipeline.alerts import report_failure
from landledger.pipeline.fingerprint import hash_code
from landledger.pipeline.settings import FILE_NAME, Settings, load_settings
from landledger.sources.files import input_paths

_QUIET_SECONDS = 10
_WAIT_SECONDS = 600
_QUIET_CONSOLE = {"loggers": {"console": {"config": {"log_level": "WARNING"}}}}  # The UI keeps every event.


def project_resource(project: Path) -> dg.ResourceDefinition:
    @dg.resource(
        config_schema={"reason": dg.Field(str, default_value="", description="Recorded with the version")},
        description="The project folder, held against other writers for the whole run.",
    )
    def locked_project(context: dg.InitResourceContext) -> Iterator[Run]:
        deadline = time.monotonic() + _WAIT_SECONDS
        with ExitStack() as held:
            while True:
                try:
                    run = held.enter_context(Run(project, context.resource_config["reason"] or None).locked())
                    break
                except LandledgerError as error:
                    if not isinstance(error, BusyError) or time.monotonic() > deadline:
                        raise dg.Failure(str(error)) from None
                    time.sleep(2)
            yield run

    return locked_project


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


def _sensor(name: str, description: str, job: str, look: Callable[[], str | None]) -> dg.SensorDefinition:
    @dg.sensor(
        name=name,
        description=description,
        job_name=job,
        minimum_interval_seconds=30,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def watch(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        state = look()
        if state is None or state == context.cursor:
            return dg.SkipReason("Nothing has changed." if state else "A file is still being written.")
        context.update_cursor(state)
        return dg.RunRequest()

    return watch


def definitions(project: Path) -> dg.Definitions:
    try:
        settings = load_settings(project)
    except InputError:
        settings = Settings()  # The graph still loads, and each run reports the fault.
    operations = settings.operations
    first = min(settings.inventory.first_year, BASE_YEAR)
    last = max(settings.inventory.last_year or 0, date.today().year)
    years = dg.StaticPartitionsDefinition([str(year) for year in range(first, last + 1)])

    refresh = dg.define_asset_job(
        "refresh",
        dg.AssetSelection.all() - dg.AssetSelection.assets(SERIES),
        description="Reads the inputs, and publishes a version if anything changed.",
        config=_QUIET_CONSOLE,
    )
    backfill = dg.define_asset_job(
        "backfill",
        [SERIES],
        description="Recomputes the historic years under the current method, in one run.",
    )
    hour, minute = operations.nightly_at.split(":")
    nightly = dg.ScheduleDefinition(
        name="nightly",
        job=refresh,
        cron_schedule=f"{int(minute)} {int(hour)} * * *",
        execution_timezone=operations.timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )

    def inputs() -> str | None:
        return _signature(input_paths(project / "inputs"))

    def method() -> str | None:
        file = _signature([project / FILE_NAME])
        return file and file + hash_code()

    @dg.run_failure_sensor(default_status=dg.DefaultSensorStatus.RUNNING, minimum_interval_seconds=30)
    def failure_alert(context: dg.RunFailureSensorContext) -> None:
        """Runs on_failure_command and posts to on_failure_webhook."""
        errors = [event.step_failure_data.error for event in context.get_step_failure_events()]
        message = "\n".join(error.message for error in errors if error) or context.failure_event.message
        for problem in report_failure(project, message or ""):
            context.log.error(problem)

    return dg.Definitions(
        assets=[*inventory_assets(operations.retries), published_series(years)],
        jobs=[refresh, backfill],
        schedules=[nightly],
        sensors=[
            _sensor(
                "inputs_changed",
                "Refreshes when a file in inputs/ changes, factors included.",
                "refresh",
                inputs,
            ),
            _sensor(
                "method_changed",
                "Refreshes when the settings, default factors or code change.",
                "refresh",
                method,
            ),
            failure_alert,
        ],
        resources={RESOURCE: project_resource(project)},
        executor=dg.in_process_executor,
    )
