"""The assets that write the draft, and the checks that audit it."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import dagster as dg
import polars as pl

from landledger.assets import layout
from landledger.assets.graph import CHECKS, STEPS, Check, checks_on
from landledger.assets.resources import DRAFT_IO, PROJECT, plain_errors
from landledger.assets.run import Run
from landledger.assets.steps.quality import unaccepted
from landledger.pipeline import fingerprint
from landledger.pipeline.drafting import audit, noting_failure

CHECKED_DRAFT = dg.AssetKey("checked_draft")
_SHOWN = 20
_Events = Iterator[dg.MaterializeResult[Any] | dg.AssetCheckResult]


def code_version() -> str:
    return fingerprint.software_hash()[:12]


def _spec(name: str) -> dg.AssetSpec:
    sources = sorted(layout.sources_read(name)) if name != "draft_tables" else []
    return dg.AssetSpec(
        layout.key_of(name),
        deps=sorted(map(layout.key_of, layout.upstream(name))),
        description=STEPS[name].description,
        group_name=layout.group_of(name),
        code_version=code_version(),
        metadata={"source tables": ", ".join(sources)} if sources else {},
        skippable=True,
    ).with_io_manager_key(DRAFT_IO)


def _check_key(check: Check) -> dg.AssetCheckKey:
    return dg.AssetCheckKey(layout.key_of(check.on), check.name)


def _check_spec(check: Check) -> dg.AssetCheckSpec:
    asset = layout.key_of(check.on)
    return dg.AssetCheckSpec(check.name, asset=asset, description=check.description, blocking=check.blocking)


def _check_result(check: Check, run: Run) -> dg.AssetCheckResult:
    found = run.evaluation.unchecked(check.name) if check.blocking else unaccepted(check.name, run.evaluation)
    return dg.AssetCheckResult(
        asset_key=layout.key_of(check.on),
        check_name=check.name,
        passed=found.is_empty(),
        severity=dg.AssetCheckSeverity.ERROR if check.blocking else dg.AssetCheckSeverity.WARN,
        description="\n".join(filter(None, found["detail"].head(_SHOWN))) or None,
        metadata={"findings": found.height},
    )


def _worked_out(name: str, run: Run) -> dg.MaterializeResult[Any]:
    run.progress(f"Working out {name.replace('_', ' ')}")
    value = run.evaluation.unchecked(name)
    return dg.MaterializeResult(
        asset_key=layout.key_of(name),
        value=value,
        metadata={"dagster/row_count": value.height} if isinstance(value, pl.DataFrame) else {},
        data_version=dg.DataVersion(run.fingerprint[:16]),
    )


def _op(op_name: str, members: list[str]) -> dg.AssetsDefinition:
    """Some steps, each followed by its blocking checks."""
    needed = {need for name in members for need in layout.upstream(name)} - set(members)
    blocking = {name: [check for check in checks_on(name) if check.blocking] for name in members}

    @dg.multi_asset(
        name=op_name,
        specs=[_spec(name) for name in members],
        ins={name: dg.AssetIn(layout.key_of(name)) for name in sorted(needed)},
        check_specs=[_check_spec(check) for checks in blocking.values() for check in checks],
        can_subset=True,
        required_resource_keys={PROJECT},
    )
    def compute(context: dg.AssetExecutionContext, **inputs: Any) -> _Events:
        run: Run = getattr(context.resources, PROJECT)
        assets, checks = context.selected_asset_keys, context.selected_asset_check_keys
        with plain_errors(run), noting_failure(run):
            run.evaluation.take(inputs)
            for name in members:
                if layout.key_of(name) in assets:
                    yield _worked_out(name, run)
                wanted = [check for check in blocking[name] if _check_key(check) in checks]
                yield from (_check_result(check, run) for check in wanted)
                run.evaluation.require(wanted)

    return compute


def _warnings() -> dg.AssetChecksDefinition:
    """Many warnings look at later steps than their own, so all run together, once the tables are there."""
    checks = [check for check in CHECKS.values() if not check.blocking]
    after = [layout.key_of("draft_tables")]

    @dg.multi_asset_check(
        name="warn_of_draft",
        specs=[
            dg.AssetCheckSpec(
                check.name, asset=layout.key_of(check.on), description=check.description, additional_deps=after
            )
            for check in checks
        ],
        can_subset=True,
        required_resource_keys={PROJECT},
    )
    def warn(context: dg.AssetCheckExecutionContext) -> Iterator[dg.AssetCheckResult]:
        run: Run = getattr(context.resources, PROJECT)
        selected = context.selected_asset_check_keys
        with plain_errors(run), noting_failure(run):
            yield from (_check_result(check, run) for check in checks if _check_key(check) in selected)

    return warn


def _checked_draft() -> dg.AssetsDefinition:
    @dg.asset(
        key=CHECKED_DRAFT,
        deps=[layout.key_of("check_results")],
        group_name=layout.AUDIT,
        code_version=code_version(),
        required_resource_keys={PROJECT},
    )
    def checked_draft(context: dg.AssetExecutionContext) -> dg.MaterializeResult[None]:
        """The whole draft, once every blocking check has passed on it. `landledger sql --draft` reads it."""
        run: Run = getattr(context.resources, PROJECT)
        with plain_errors(run), noting_failure(run):
            audit(run)
        metadata = {"results_hash": run.draft.manifest.results_hash}
        return dg.MaterializeResult(metadata=metadata, data_version=dg.DataVersion(run.fingerprint[:16]))

    return checked_draft


@cache
def draft_assets() -> tuple[dg.AssetsDefinition, ...]:
    """Everything from the files to the checked draft."""
    return (*(_op(name, members) for name, members in layout.ops().items()), _warnings(), _checked_draft())
