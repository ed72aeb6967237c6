"""Withdraws a version that was published by mistake, and keeps its figures from coming back unasked."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from landledger.methods.errors import InputError
from landledger.pipeline.baseline import Baseline, figures_only, method_settings
from landledger.pipeline.comparing import changes_between
from landledger.pipeline.fingerprint import fingerprint_of
from landledger.pipeline.run import BaseRun
from landledger.warehouse.manifest import Manifest, Withdrawal
from landledger.warehouse.store import Store, as_parquet
from landledger.warehouse.tables import SOURCES


def withdraw(run: BaseRun, version: int | str, reason: str) -> Manifest:
    """Withdraw the latest version, and publish the one before it again. One manifest records both at once."""
    store, reason = run.store, reason.strip()
    latest, named = store.resolve(None), store.resolve(version)
    if not reason:
        raise InputError('A withdrawal needs --reason "...", which reviewers will read.')
    if named.version != latest.version:
        raise InputError(f"Only the latest version can be withdrawn. That is {latest.version}, not {named.version}.")
    restored = _version_before(store, latest)
    sha256, recalculations = as_parquet(changes_between(run.read_back(store, latest), run.read_back(store, restored)))
    manifest = replace(
        restored,
        version=latest.version + 1,
        reason=f"Version {restored.version} again, because {latest.version} is withdrawn: {reason}",
        tables={**restored.tables, "recalculations": sha256},
        withdrawal=Withdrawal(latest.version, restored.version, reason),
    )
    run.published = store.publish(manifest, tables={sha256: recalculations}, raw={})
    return run.published


def _version_before(store: Store, latest: Manifest) -> Manifest:
    """A version that restores another stands in that one's place, so withdrawing it goes further back."""
    place = latest
    while place.withdrawal:
        place = store.resolve(place.withdrawal.restored)
    if place.version == 1:
        raise InputError(f"There are no figures before those of version {latest.version}. Mend the inputs and refresh.")
    return store.resolve(place.version - 1)


def withdrawn_like(draft: Baseline, current: Baseline) -> int | None:
    """The withdrawn version that the draft would bring back, if any."""
    store, is_latest = current.store, True
    for manifest in reversed(store.versions()):
        if manifest.withdrawal is None:
            is_latest = False
            continue
        withdrawn = replace(current, manifest=store.resolve(manifest.withdrawal.withdrawn))
        if current.manifest.results_hash != draft.manifest.results_hash == withdrawn.manifest.results_hash:
            return withdrawn.manifest.version
        # Until something else is published, the slip is also known beside other edits.
        if is_latest and _keeps_the_slip(draft, withdrawn, replace(current, manifest=manifest)):
            return withdrawn.manifest.version
    return None


def _keeps_the_slip(draft: Baseline, withdrawn: Baseline, restored: Baseline) -> bool:
    """Whether the draft still has every edit that made the withdrawn version."""
    if fingerprint_of(draft.manifest) == fingerprint_of(withdrawn.manifest):
        return True
    kept = [*_settings_kept(draft, withdrawn, restored), *_rows_kept(draft, withdrawn, restored)]
    return bool(kept) and all(kept)


def _settings_kept(*versions: Baseline) -> Iterator[bool]:
    draft, withdrawn, restored = (_by_name(method_settings(version.settings)) for version in versions)
    return (draft[name] == value for name, value in withdrawn.items() if value != restored[name])


def _by_name(settings: dict[str, Any]) -> dict[tuple[str, str], Any]:
    sections = {name: section for name, section in settings.items() if isinstance(section, dict)}
    return {(name, key): value for name, section in sections.items() for key, value in section.items()}


def _rows_kept(draft: Baseline, withdrawn: Baseline, restored: Baseline) -> Iterator[bool]:
    """For each source table that was edited: whether its new rows are still there, and its lost rows still gone."""
    for name in SOURCES:
        if withdrawn.manifest.tables.get(name) == restored.manifest.tables.get(name):
            continue
        now, wrong, right = (figures_only(version.table(name)) for version in (draft, withdrawn, restored))
        added, lost = _without(wrong, right), _without(right, wrong)
        if added.height or lost.height:
            yield _without(added, now).is_empty() and _without(lost, now).height == lost.height


def _without(rows: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    return rows.join(others, on=rows.columns, how="anti", nulls_equal=True)
