"""The Dagster instance of a project that has none of its own: it runs a job, and keeps no history of it."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import dagster as dg
from dagster._core.events import EVENT_TYPE_TO_PIPELINE_RUN_STATUS
from dagster._core.instance import InstanceType
from dagster._core.launcher.sync_in_memory_run_launcher import SyncInMemoryRunLauncher
from dagster._core.run_coordinator import DefaultRunCoordinator
from dagster._core.snap.execution_plan_snapshot import ExecutionPlanSnapshot, create_execution_plan_snapshot_id
from dagster._core.storage.dagster_run import RunRecord
from dagster._core.storage.event_log import InMemoryEventLogStorage
from dagster._core.storage.noop_compute_log_manager import NoOpComputeLogManager
from dagster._core.storage.root import TemporaryLocalArtifactStorage
from dagster._core.storage.runs import InMemoryRunStorage


class _NoEventLog(InMemoryEventLogStorage):
    """Nobody could read these events once the run ends, and storing them takes longer than computing a country."""

    def __init__(self) -> None:
        self._is_open = False

    def _connect(self) -> Any:
        """The empty database is set up only if Dagster asks for something that is not answered below."""
        if not self._is_open:
            self._is_open = True
            super().__init__()
        return super()._connect()

    def dispose(self) -> None:
        if self._is_open:
            super().dispose()  # type: ignore[no-untyped-call]

    @property
    def asset_records_have_last_observation(self) -> bool:
        """So Dagster does not search the empty log for each input of each step."""
        return True

    def store_event(self, event: dg.EventLogEntry) -> None:
        pass

    def get_asset_records(self, asset_keys: Sequence[dg.AssetKey] | None = None) -> Sequence[Any]:
        return []

    def get_event_records(self, *_: Any, **__: Any) -> Sequence[dg.EventLogRecord]:
        return []


class _OneRun(InMemoryRunStorage):
    """Holds the run and its plan as they are. Its database, too, is set up only if Dagster asks for more."""

    def __init__(self) -> None:
        self._is_open = False
        self._records: list[RunRecord] = []
        self._plans: dict[str, ExecutionPlanSnapshot] = {}

    def connect(self) -> Any:
        if not self._is_open:
            self._is_open = True
            super().__init__()
        return super().connect()

    def dispose(self) -> None:
        if self._is_open:
            super().dispose()

    def has_job_snapshot(self, job_snapshot_id: str) -> bool:
        return True

    def has_execution_plan_snapshot(self, execution_plan_snapshot_id: str) -> bool:
        return execution_plan_snapshot_id in self._plans

    def add_execution_plan_snapshot(self, execution_plan_snapshot: ExecutionPlanSnapshot) -> str:
        name = create_execution_plan_snapshot_id(execution_plan_snapshot)
        self._plans[name] = execution_plan_snapshot
        return name

    def get_execution_plan_snapshot(self, execution_plan_snapshot_id: str) -> ExecutionPlanSnapshot:
        return self._plans[execution_plan_snapshot_id]

    def add_run(self, dagster_run: dg.DagsterRun) -> dg.DagsterRun:
        now = datetime.now(UTC)
        self._records = [RunRecord(storage_id=1, dagster_run=dagster_run, create_timestamp=now, update_timestamp=now)]
        return dagster_run

    def handle_run_event(self, run_id: str, event: dg.DagsterEvent, update_timestamp: datetime | None = None) -> None:
        if status := EVENT_TYPE_TO_PIPELINE_RUN_STATUS.get(event.event_type):
            self.add_run(self._records[0].dagster_run.with_status(status))

    def get_run_records(self, *_: Any, **__: Any) -> Sequence[RunRecord]:
        return self._records


def unrecorded_instance() -> dg.DagsterInstance:
    return dg.DagsterInstance(
        instance_type=InstanceType.EPHEMERAL,
        local_artifact_storage=TemporaryLocalArtifactStorage(),  # type: ignore[no-untyped-call]
        run_storage=_OneRun(),
        event_storage=_NoEventLog(),
        compute_log_manager=NoOpComputeLogManager(),
        run_coordinator=DefaultRunCoordinator(),
        run_launcher=SyncInMemoryRunLauncher(),
        settings={"telemetry": {"enabled": False}},
    )
