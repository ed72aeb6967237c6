"""The jobs. Each names its assets and its executor, so neither depends on the definitions that it is merged with."""

import logging
from collections.abc import Iterable
from functools import cache
from typing import Any

import dagster as dg
from sqlalchemy.exc import DatabaseError

from landledger.assets import layout
from landledger.assets.drafting import CHECKED_DRAFT, draft_assets
from landledger.assets.graph import CHECKS
from landledger.assets.instance import PROJECT_TAG, QUEUE_TAG, STARTED_BY, end_killed_runs, home_of
from landledger.assets.publishing import SERIES, WAREHOUSE, warehouse_assets
from landledger.assets.resources import DRAFT_IO, PROJECT, draft_manager
from landledger.assets.run import Run
from landledger.assets.unrecorded import unrecorded_instance
from landledger.methods.errors import LandledgerError, StoreError

REFRESH, CHECK_DRAFT, BACKFILL = "refresh", "check_draft", "backfill"


def _console(level: str) -> dict[str, Any]:
    """The instance keeps every event all the same."""
    return {"loggers": {"console": {"config": {"log_level": level}}}}


def _selection(assets: Iterable[dg.AssetKey]) -> dg.AssetSelection:
    """With our own checks of them, and none that a team has hung on them."""
    keys = set(assets)
    checks = [dg.AssetCheckKey(layout.key_of(check.on), check.name) for check in CHECKS.values()]
    ours = [check for check in checks if check.asset_key in keys]
    return dg.AssetSelection.assets(*sorted(keys)).without_checks() | dg.AssetSelection.checks(*ours)


def _job(name: str, assets: Iterable[dg.AssetKey], description: str, *, queued: bool = True) -> Any:
    return dg.define_asset_job(
        name,
        _selection(assets),
        description=description,
        config=_console("WARNING"),
        executor_def=dg.in_process_executor,
        run_tags={QUEUE_TAG: "project"} if queued else {},
    )


def _drafted() -> list[dg.AssetKey]:
    return [key for assets in draft_assets() for key in assets.keys]


def _stored() -> list[dg.AssetKey]:
    return [WAREHOUSE, *(stored.key for stored in layout.stored())]


def jobs() -> list[Any]:
    return [
        _job(REFRESH, [*_drafted(), *_stored()], "Reads the inputs, and publishes a version if anything changed."),
        _job(CHECK_DRAFT, _drafted(), "Reads the inputs, and makes and checks a draft. Publishes nothing."),
        _job(BACKFILL, [SERIES], "Recomputes the historic years under the current method, in one run."),
    ]


_PARTS = {
    "all": lambda: [*_drafted(), *_stored()],
    "draft": _drafted,
    "from the audit": lambda: [*map(layout.key_of, ("draft_tables", "check_results")), CHECKED_DRAFT, *_stored()],
    "warehouse": _stored,
}


@cache
def _resolved(name: str, part: str, *, is_shown: bool) -> dg.JobDefinition:
    assets = [*draft_assets(), warehouse_assets(described=False, with_tables=is_shown)]
    defined = {key for definition in assets for key in definition.keys}
    defs = dg.Definitions(
        assets=assets,
        jobs=[
            _job(
                name,
                defined.intersection(_PARTS[part]()),
                "Started from the command line or from Python.",
                queued=False,
            )
        ],
        resources={
            PROJECT: dg.ResourceDefinition.none_resource(),
            DRAFT_IO: draft_manager,
            "io_manager": dg.mem_io_manager,
        },
    )
    return defs.resolve_job_def(name)


def _instance(run: Run) -> dg.DagsterInstance:
    """A history that cannot be opened must not stop the night's refresh."""
    run.is_shown = False
    if home := home_of(run.project):
        try:
            instance = dg.DagsterInstance.from_config(str(home))
            end_killed_runs(instance, run)
        except Exception as error:  # Its settings and each of its storages have errors of their own.
            fault = type(error).__name__
            logging.getLogger(__name__).warning(
                f"Dagster's instance in {home} cannot be opened ({fault}). This run is not in it."
            )
        else:
            run.is_shown = True
            return instance
    return unrecorded_instance()


def execute(run: Run, name: str, part: str) -> None:
    """Run a job in this process, on a project that is already held. The user's errors come out as they were raised."""
    tags = {STARTED_BY: "command line", PROJECT_TAG: str(run.project)}
    try:
        with _instance(run) as instance:
            _resolved(name, part, is_shown=run.is_shown).execute_in_process(
                _console("CRITICAL"), instance, resources={PROJECT: run}, tags=tags
            )
    except dg.Failure as failure:
        if isinstance(failure.__cause__, LandledgerError):
            raise failure.__cause__ from None
        raise
    except DatabaseError as error:
        raise StoreError(
            f"Could not write Dagster's history: {error.orig}. Check the free disk space, then run the command again."
        ) from error
