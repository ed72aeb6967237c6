"""The assets that are materialised after the swap: the warehouse, its tables and views, and the published years."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import dagster as dg

from landledger.assets import layout
from landledger.assets.drafting import CHECKED_DRAFT, code_version
from landledger.assets.instance import end_killed_runs, forget_old_runs
from landledger.assets.resources import PROJECT, plain_errors
from landledger.assets.run import Run
from landledger.pipeline.publishing import held_back_notice, publish
from landledger.warehouse.manifest import Manifest

WAREHOUSE = dg.AssetKey("warehouse")
SERIES = dg.AssetKey("published_series")
_GROUP = "warehouse"
_Events = Iterator[dg.MaterializeResult[Any] | dg.AssetMaterialization]


def _spec(stored: layout.Stored, *, described: bool) -> dg.AssetSpec:
    columns = [dg.TableColumn(column.name, column.type, column.description) for column in stored.table.columns]
    return dg.AssetSpec(
        stored.key,
        deps=stored.reads or [WAREHOUSE],
        description=stored.table.description,
        group_name=_GROUP,
        code_version=code_version(),
        kinds={"duckdb"},
        metadata={"dagster/column_schema": dg.TableSchema(columns)} if described else {},
        skippable=True,
    )


def _publish(context: dg.AssetExecutionContext) -> tuple[Run, Manifest]:
    run: Run = getattr(context.resources, PROJECT)
    with plain_errors(run):
        current = publish(run)
    if run.held_back:
        context.log.warning(held_back_notice(run))
    if run.is_shown:
        end_killed_runs(context.instance, run, context.run.run_id)
        forget_old_runs(context.instance, run)
    return run, current


def _about(run: Run, current: Manifest) -> dict[str, Any]:
    held = {"held_back": held_back_notice(run)} if run.held_back else {}
    return {"version": current.version, "new": run.published is not None, "results_hash": current.results_hash, **held}


def _stored(context: dg.AssetExecutionContext, run: Run, current: Manifest) -> _Events:
    """The selected tables and views. A new version replaces the others too, and the UI has to show that."""
    selected, version = context.selected_asset_keys, dg.DataVersion(str(current.version))
    tables = {stored.key: {"version": current.version} for stored in layout.stored()}
    about = {WAREHOUSE: _about(run, current), **tables}
    for key in filter(selected.__contains__, about):
        yield dg.MaterializeResult(asset_key=key, metadata=about[key], data_version=version)
    if run.published and run.is_shown and about.keys() - selected:
        # The selected ones come again, in their order, or they would seem older than the tables that they read.
        tags = {"dagster/data_version": version.value}
        for key, metadata in about.items():
            context.instance.report_runless_asset_event(dg.AssetMaterialization(key, metadata=metadata, tags=tags))


def _published_years(current: Manifest) -> set[str]:
    scope = current.settings["scope"]
    return {str(year) for year in range(scope["first_year"], scope["last_year"] + 1)}


def _moved_years(run: Run, current: Manifest) -> set[str]:
    if run.published is None:
        return set()
    if run.previous is None:
        return _published_years(current)
    moved = run.store.read(current.version, "recalculations")["year"].unique()
    return set(map(str, moved)) & _published_years(current)


def _years_to_show(instance: dg.DagsterInstance, run: Run, current: Manifest) -> set[str]:
    """The years that moved, and the published ones that this instance does not know of."""
    published, shown = _published_years(current), instance.get_materialized_partitions(SERIES)
    if shown - published:  # Dagster cannot take back one partition.
        instance.wipe_assets([SERIES])
        return published
    return _moved_years(run, current) | (published - shown)


def _years(years: set[str], metadata: dict[str, Any]) -> _Events:
    return (dg.AssetMaterialization(SERIES, partition=year, metadata=metadata) for year in sorted(years))


@cache
def warehouse_assets(retries: int = 0, *, described: bool = True, with_tables: bool = True) -> dg.AssetsDefinition:
    """`described` adds the columns of each table, for the UI. A run that no UI shows needs no asset for each table."""
    whole = dg.AssetSpec(
        WAREHOUSE,
        deps=[CHECKED_DRAFT],
        description="Moves the checked draft into the store if anything changed, and swaps warehouse.duckdb in.",
        group_name=_GROUP,
        code_version=code_version(),
        kinds={"duckdb"},
        skippable=True,
    )

    @dg.multi_asset(
        specs=[whole, *(_spec(stored, described=described) for stored in layout.stored() if with_tables)],
        can_subset=True,
        required_resource_keys={PROJECT},
        retry_policy=dg.RetryPolicy(retries, delay=30, backoff=dg.Backoff.EXPONENTIAL) if retries else None,
    )
    def warehouse(context: dg.AssetExecutionContext) -> _Events:
        run, current = _publish(context)
        yield from _stored(context, run, current)
        if run.is_shown:
            yield from _years(_years_to_show(context.instance, run, current), {"version": current.version})

    return warehouse


def published_series(years: dg.PartitionsDefinition) -> dg.AssetsDefinition:
    @dg.asset(
        key=SERIES,
        deps=[WAREHOUSE],
        group_name=_GROUP,
        partitions_def=years,
        backfill_policy=dg.BackfillPolicy.single_run(),
        code_version=code_version(),
        required_resource_keys={PROJECT},
        output_required=False,
    )
    def series(context: dg.AssetExecutionContext) -> _Events:
        """The published inventory, by year. A backfill of any years recomputes all, so a series has one method."""
        was_published = getattr(context.resources, PROJECT).published is not None
        run, current = _publish(context)
        if not was_published:
            yield from _stored(context, run, current)
        asked, published, metadata = set(context.partition_keys), _published_years(current), _about(run, current)
        if beyond := ", ".join(sorted(_moved_years(run, current) - asked)):
            metadata["widened_to"] = beyond
            context.log.warning(f"The backfill was widened to every year that it affects: {beyond}.")
        if absent := ", ".join(sorted(asked - published)):
            context.log.warning(f"Version {current.version} does not cover {absent}, so nothing is materialised there.")
        # An output would mark every year that was asked for, published or not.
        yield from _years(_years_to_show(context.instance, run, current) | (asked & published), metadata)

    return series
