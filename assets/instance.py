"""A project's own Dagster instance, which `landledger ui` makes. Dagster is imported only by what needs it."""

import os
import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from landledger.pipeline.run import BaseRun
from landledger.warehouse.disk import WORK_FOLDER, disk_errors, write_whole

if TYPE_CHECKING:
    import dagster as dg

SERVED_ALONE = "LANDLEDGER_SERVED_ALONE"
"""The variable by which `landledger ui` tells the definitions that they are merged with no others."""
_SETTINGS = "dagster.yaml"
STARTED_BY = "landledger/started_by"
"""The tag of a run that the daemon did not launch."""
PROJECT_TAG = "landledger/project"
QUEUE_TAG = "landledger/queue"
_DEFAULTS = {"telemetry": {"enabled": False}, "nux": {"enabled": False}}
_ONE_RUN_IN_ALL = {"runs": {"max_concurrent_runs": 1}}
"""As older instances have it. A command that was killed would hold that place for good."""
_ONE_JOB_AT_A_TIME = {"runs": {"tag_concurrency_limits": [{"key": QUEUE_TAG, "limit": 1}]}}
_FORGOTTEN_AT_ONCE = 200


def own_home(project: Path) -> Path:
    return project / WORK_FOLDER / "dagster"


def home_of(project: Path) -> Path | None:
    """The instance that shows this project: that of a deployment whose variables name both, else its own, if any."""
    home, served = os.environ.get("DAGSTER_HOME"), os.environ.get("LANDLEDGER_PROJECT")
    if home and served and Path(served).resolve() == project.resolve() and Path(home).expanduser().is_dir():
        return Path(home).expanduser()
    return own_home(project) if (own_home(project) / _SETTINGS).exists() else None


def make_home(project: Path, keep_days: int) -> Path:
    """What the operator has added to its settings stays."""
    import yaml

    file = own_home(project) / _SETTINGS
    retention = {"schedule": {"purge_after_days": keep_days}, "sensor": {"purge_after_days": min(keep_days, 7)}}
    with disk_errors("make Dagster's folder"):
        found = (yaml.safe_load(file.read_bytes()) if file.exists() else None) or _DEFAULTS
        settings = {**found, "retention": retention}
        if settings.get("concurrency", _ONE_RUN_IN_ALL) == _ONE_RUN_IN_ALL:
            settings["concurrency"] = _ONE_JOB_AT_A_TIME
        if settings != found:
            write_whole(file, yaml.safe_dump(settings).encode())
    return file.parent


def end_killed_runs(instance: "dg.DagsterInstance", run: BaseRun, own_id: str | None = None) -> None:
    """A command holds the project while its job runs. The caller holds it now, so any other such job is dead."""
    import dagster as dg

    unfinished = [dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.STARTED]
    for dead in instance.get_runs(dg.RunsFilter(statuses=unfinished, tags={PROJECT_TAG: str(run.project)})):
        if dead.run_id != own_id:
            instance.report_run_failed(dead, "The command was killed before it ended.")


def forget_old_runs(instance: "dg.DagsterInstance", run: BaseRun) -> None:
    """Only in the project's own instance: a team's is theirs to keep."""
    import dagster as dg

    from landledger.pipeline.operations import operations_as_far_as_readable

    home = own_home(run.project)
    if instance.is_ephemeral or Path(instance.root_directory).resolve() != home.resolve():
        return
    days = operations_as_far_as_readable(run.project).keep_logs_days
    ended = [dg.DagsterRunStatus.SUCCESS, dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED]
    old = dg.RunsFilter(statuses=ended, created_before=datetime.now(UTC) - timedelta(days=days))
    for record in instance.get_run_records(old, limit=_FORGOTTEN_AT_ONCE, ascending=True):
        run_id = record.dagster_run.run_id
        instance.delete_run(run_id)
        # Dagster leaves the run's printed output and its emptied database behind.
        shutil.rmtree(home / "storage" / run_id, ignore_errors=True)
        for file in (home / "history" / "runs").glob(f"{run_id}.db*"):
            file.unlink(missing_ok=True)
