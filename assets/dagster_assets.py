"""Dagster's assets and asset checks, made from the pipeline's steps."""

from collections.abc import Iterator
from contextlib import contextmanager
from graphlib import TopologicalSorter
from typing import Any

import dagster as dg
import polars as pl

from landledger.assets.graph import STEPS, Check, Step, checks_on
from landledger.assets.run import Run
from landledger.assets.steps.quality import reviewed
from landledger.methods.errors import CheckError, InputError, LandledgerError
from landledger.pipeline.fingerprint import software_hash
from landledger.warehouse.tables import RESULTS, SOURCES, TABLES

RESOURCE = "project"
SERIES = "published_series"
_SHOWN = 20
_Events = Iterator[dg.MaterializeResult[Any] | dg.AssetCheckResult | dg.AssetMaterialization]


def _shown_upstream(needs: tuple[str, ...]) -> set[str]:
    """The nearest steps that are assets, looking through the plumbing."""
    known = [STEPS[need] for need in needs if need in STEPS and need != "scope"]
    return {name for step in known for name in ([step.name] if step.group else _shown_upstream(step.needs))}


def _spec(step: Step) -> dg.AssetSpec:
    metadata = {}
    if table := TABLES.get(step.name):
        columns = [dg.TableColumn(column.name, column.type, column.description) for column in table.columns]
        metadata["dagster/column_schema"] = dg.TableSchema(columns)
    return dg.AssetSpec(
        step.name,
        deps=sorted(_shown_upstream(step.needs)),
        description=step.description,
        group_name=step.group,
        code_version=software_hash()[:12],
        metadata=metadata,
    )


@contextmanager
def _plain_errors(run: Run) -> Iterator[None]:
    """Show the user's errors as they are worded, and do not retry what only the user can mend."""
    try:
        yield
    except LandledgerError as error:
        final = isinstance(error, InputError | CheckError)
        raise dg.Failure(f"{error}\n{run.standing()}", allow_retries=not final) from error


def _check_result(check: Check, found: pl.DataFrame) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(
        asset_key=check.on,
        check_name=check.name,
        passed=found.is_empty(),
        severity=dg.AssetCheckSeverity.ERROR if check.blocking else dg.AssetCheckSeverity.WARN,
        description="\n".join(found["detail"].head(_SHOWN)) or None,
        metadata={"findings": found.height},
    )


def _asset(name: str, members: list[Step]) -> dg.AssetsDefinition:
    """One Dagster step for several assets: each of its steps costs more time than most of ours."""
    checks = [
        dg.AssetCheckSpec(check.name, asset=check.on, description=check.description, blocking=check.blocking)
        for member in members
        for check in checks_on(member.name)
    ]

    @dg.multi_asset(
        name=name,
        specs=[_spec(member) for member in members],
        check_specs=checks,
        can_subset=True,
        required_resource_keys={RESOURCE},
    )
    def compute(context: dg.AssetExecutionContext) -> _Events:
        run: Run = getattr(context.resources, RESOURCE)
        with _plain_errors(run):
            for member in members:
                wanted = [
                    check
                    for check in checks_on(member.name)
                    if dg.AssetCheckKey(dg.AssetKey(check.on), check.name) in context.selected_asset_check_keys
                ]
                if dg.AssetKey(member.name) in context.selected_asset_keys:
                    run.progress(f"Working out {member.name.replace('_', ' ')}")
                    value = run.evaluation.unchecked(member.name)
                    rows = {"dagster/row_count": value.height} if isinstance(value, pl.DataFrame) else {}
                    yield dg.MaterializeResult(asset_key=member.name, metadata=rows)
                for check in wanted:
                    yield _check_result(
                        check, reviewed(check.name, run.evaluation).filter(pl.col("accepted_reason").is_null())
                    )
                run.evaluation.require(wanted)

    return compute


def inventory_assets(retries: int = 0) -> list[dg.AssetsDefinition]:
    """Everything from the files to the warehouse."""
    groups: dict[str, list[Step]] = {}
    for name in TopologicalSorter({name: step.needs for name, step in STEPS.items()}).static_order():
        if (step := STEPS.get(name)) and step.group:
            groups.setdefault(step.group, []).append(step)

    @dg.asset(
        deps=sorted(_shown_upstream((*SOURCES, *RESULTS, "recalculations"))),
        group_name="warehouse",
        code_version=software_hash()[:12],
        kinds={"duckdb"},
        required_resource_keys={RESOURCE},
        retry_policy=dg.RetryPolicy(retries, delay=30, backoff=dg.Backoff.EXPONENTIAL) if retries else None,
        output_required=False,
    )
    def warehouse(context: dg.AssetExecutionContext) -> _Events:
        """Verifies every check, then publishes a version if anything changed and swaps the warehouse in."""
        run: Run = getattr(context.resources, RESOURCE)
        yield dg.MaterializeResult(metadata=_publish(run))
        if not context.instance.is_ephemeral:
            yield from (dg.AssetMaterialization(SERIES, partition=year) for year in _moved_years(run))

    return [*(_asset(f"compute_{group}", members) for group, members in groups.items()), warehouse]


def _publish(run: Run) -> dict[str, Any]:
    with _plain_errors(run):
        manifest = run.publish() or run.store.resolve(None)
    return {
        "version": manifest.version,
        "new": run.published is not None,
        "results_hash": manifest.results_hash,
    }


def _moved_years(run: Run) -> list[str]:
    if run.published is None:
        return []
    moved = run.evaluation["recalculations" if run.previous else "emissions"]
    return [str(year) for year in moved["year"].unique().sort()]


def published_series(years: dg.PartitionsDefinition) -> dg.AssetsDefinition:
    @dg.asset(
        name=SERIES,
        deps=["warehouse"],
        group_name="warehouse",
        partitions_def=years,
        backfill_policy=dg.BackfillPolicy.single_run(),
        code_version=software_hash()[:12],
        required_resource_keys={RESOURCE},
        output_required=False,
    )
    def series(context: dg.AssetExecutionContext) -> _Events:
        """The published inventory, by year. A backfill of any years recomputes all, so a series has one method."""
        run: Run = getattr(context.resources, RESOURCE)
        metadata = _publish(run)
        beyond = [year for year in _moved_years(run) if year not in context.partition_keys]
        if beyond:
            metadata["widened_to"] = ", ".join(beyond)
            context.log.warning(f"The backfill was widened to every year that it affects: {', '.join(beyond)}.")
        yield from (dg.AssetMaterialization(SERIES, partition=year) for year in beyond)
        yield dg.MaterializeResult(metadata=metadata)

    return series


def materialise(run: Run) -> None:
    """Run the assets in this process, for the command line and the Python API."""
    instance = dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}})
    # Nobody reads this run's events, and storing them takes longer than computing a country.
    instance.handle_new_event = lambda *_, **__: None  # type: ignore[method-assign]
    try:
        dg.materialize(
            inventory_assets(),
            instance=instance,
            resources={RESOURCE: dg.ResourceDefinition.hardcoded_resource(run)},
            run_config={"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
        )
    except dg.Failure as failure:
        if isinstance(failure.__cause__, LandledgerError):
            raise failure.__cause__ from None
        raise
    finally:
        instance.dispose()  # Left to the garbage collector, its SQLite connections could close on another thread.
