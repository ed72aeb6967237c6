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
_DEFAULTS = {
    "telemetry": {"enabled": False},
    "nux": {"enabled": False},
    "concurrency": {"runs": {"max_concurrent_runs": 1}},
}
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
        settings = (yaml.safe_load(file.read_bytes()) if file.exists() else None) or _DEFAULTS
        if settings.get("retention") != retention:
            write_whole(file, yaml.safe_dump({**settings, "retention": retention}).encode())
    return file.parent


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
