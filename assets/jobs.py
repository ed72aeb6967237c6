"""The jobs. Each names its assets and its executor, so neither depends on the definitions that it is merged with."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import dagster as dg

from landledger.assets import layout
from landledger.assets.drafting import CHECKED_DRAFT, draft_assets
from landledger.assets.graph import CHECKS
from landledger.assets.instance import home_of
from landledger.assets.publishing import SERIES, warehouse_assets
from landledger.assets.resources import DRAFT_IO, PROJECT, draft_manager
from landledger.assets.run import Run
from landledger.assets.unrecorded import unrecorded_instance
from landledger.methods.errors import LandledgerError

REFRESH, CHECK_DRAFT, BACKFILL = "refresh", "check_draft", "backfill"
STARTED_BY = "landledger/started_by"


def _console(level: str) -> dict[str, Any]:
    """The instance keeps every event all the same."""
    return {"loggers": {"console": {"config": {"log_level": level}}}}


def _selection(assets: Iterable[dg.AssetKey]) -> dg.AssetSelection:
    """With our own checks of them, and none that a team has hung on them."""
    keys = set(assets)
    checks = [dg.AssetCheckKey(layout.key_of(check.on), check.name) for check in CHECKS.values()]
    ours = [check for check in checks if check.asset_key in keys]
    return dg.AssetSelection.assets(*sorted(keys)).without_checks() | dg.AssetSelection.checks(*ours)


def _job(name: str, assets: Iterable[dg.AssetKey], description: str) -> Any:
    return dg.define_asset_job(
        name,
        _selection(assets),
        description=description,
        config=_console("WARNING"),
        executor_def=dg.in_process_executor,
    )


def _drafted() -> list[dg.AssetKey]:
    return [key for assets in draft_assets() for key in assets.keys]


def _stored() -> list[dg.AssetKey]:
    return list(warehouse_assets(described=False).keys)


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
def _resolved(name: str, part: str) -> dg.JobDefinition:
    defs = dg.Definitions(
        assets=[*draft_assets(), warehouse_assets(described=False)],
        jobs=[_job(name, _PARTS[part](), "Started from the command line or from Python.")],
        resources={PROJECT: dg.ResourceDefinition.none_resource(), DRAFT_IO: draft_manager},
    )
    return defs.resolve_job_def(name)


def _instance(run: Run) -> dg.DagsterInstance:
    home = home_of(run.project)
    run.is_shown = home is not None
    return dg.DagsterInstance.from_config(str(home)) if home else unrecorded_instance()


def execute(run: Run, name: str, part: str) -> None:
    """Run a job in this process, on a project that is already held. The user's errors come out as they were raised."""
    try:
        with _instance(run) as instance:
            _resolved(name, part).execute_in_process(
                _console("CRITICAL"), instance, resources={PROJECT: run}, tags={STARTED_BY: "command line"}
            )
    except dg.Failure as failure:
        if isinstance(failure.__cause__, LandledgerError):
            raise failure.__cause__ from None
        raise
