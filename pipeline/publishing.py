"""Moves a checked draft into the store if anything changed, and keeps the warehouse up with the store."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from landledger.pipeline import fingerprint
from landledger.pipeline.drafting import checked_draft
from landledger.pipeline.run import BaseRun
from landledger.warehouse.database import NextWarehouse, build_warehouse, warehouse_is_current
from landledger.warehouse.disk import WORK_FOLDER
from landledger.warehouse.manifest import Manifest


def publish(run: BaseRun) -> Manifest:
    """Afterwards `warehouse.duckdb` holds the current version, which is returned."""
    if run.published is None and not is_unchanged(run):
        run.published = _store_draft(run)
    if run.published is None and run.held_back is None:
        with suppress(OSError):
            _stamp(run).write_text(_stamp_text(run))
    if not warehouse_is_current(run.store):
        run.progress("Building the warehouse")
        _swap_warehouse_in(run)
    return run.store.resolve(None)


@contextmanager
def building_ahead(run: BaseRun) -> Iterator[None]:
    """Meanwhile, each table of the draft also goes into the next warehouse."""
    with NextWarehouse(run.store, run.previous.version + 1 if run.previous else 1) as run.next_warehouse:
        yield
    run.next_warehouse = None


def _swap_warehouse_in(run: BaseRun) -> None:
    ahead = run.next_warehouse
    if ahead and ahead.fits(run.store.resolve(None)):
        ahead.swap_in()
        return
    if ahead:
        ahead.discard()
    build_warehouse(run.store)


def held_back_notice(run: BaseRun) -> str:
    return (
        f"Version {run.held_back} was withdrawn, and the project still holds its figures. {run.standing()} "
        "Mend the inputs, or publish them as they are with `landledger refresh --republish`."
    )


def is_unchanged(run: BaseRun) -> bool:
    """Whether the current version is known to stand, without computing any figure."""
    previous = run.previous
    if previous is None:
        return False
    with suppress(OSError):
        if _stamp(run).read_text() == _stamp_text(run):
            return True
    if fingerprint.fingerprint_of(previous) == run.fingerprint:
        return True
    return previous.software_hash == fingerprint.software_hash() and _has_same_figures_and_settings(run)


def _stamp(run: BaseRun) -> Path:
    """Remembers that some files change nothing."""
    return run.project / WORK_FOLDER / "unchanged.json"


def _stamp_text(run: BaseRun) -> str:
    previous = run.previous
    return json.dumps([run.fingerprint, previous and previous.version, previous and previous.results_hash])


def _has_same_figures_and_settings(run: BaseRun) -> bool:
    from landledger.pipeline.baseline import method_settings

    old = run.baseline
    if old is None or method_settings(old.settings) != method_settings(run.settings):
        return False
    return not old.sources_unlike(run.evaluation["figures"])


def _store_draft(run: BaseRun) -> Manifest | None:
    from landledger.pipeline.withdrawing import withdrawn_like

    draft = checked_draft(run)
    old, new = run.baseline, run.read_back(draft.store, draft.manifest)
    is_same = False
    if old:
        is_same = old.manifest.results_hash == new.manifest.results_hash and _has_same_figures_and_settings(run)
        if is_same and old.has_same_analysis(new):
            return None
        run.held_back = None if run.republish else withdrawn_like(new, old)
        if run.held_back:
            return None
    run.progress("Writing the store")
    causes = ", ".join(new.table("recalculations")["cause"].unique().sort())
    unmoved = f"{'The software' if is_same else 'Inputs or settings'} changed; no total moved"
    changed = f"Changed: {causes}" if causes else unmoved
    manifest = replace(draft.manifest, reason=run.reason or (changed if old else "First version"))
    tables = {sha256: draft.table_file(sha256) for sha256 in manifest.tables.values()}
    raw = {file.sha256: file.content if isinstance(file.content, bytes) else file.content.path for file in run.files}
    return run.store.publish(manifest, tables=tables, raw=raw)
