"""Splits the change between two versions by cause, by making one change at a time and recomputing.

The order is software, coverage, each kind of data, each factor, each method setting, and the GWP set.
Each cause gets what moves at its own turn, so an interaction goes to the later of its causes, and the
causes add up to the whole change.
"""

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

import polars as pl

from landledger.methods.errors import LandledgerError
from landledger.methods.results.emissions import totals, with_co2e
from landledger.pipeline.baseline import Baseline, figure_hash
from landledger.pipeline.evaluation import Evaluation
from landledger.reports.changes import KEYS, summarise
from landledger.warehouse.tables import SOURCES

_KEYS = ["country", "year", "category", "gas"]
_DATE = ["country", "year"]
_ROUNDING = 1e-13
"""The same figure, multiplied out in another order, can differ by this share of itself."""
_SCOPE = frozenset({"scope"})

Turn = Callable[[Evaluation], dict[str, Any]]
"""Given a state part of the way from the old version to the new, the values that a cause replaces."""
_SOFTWARE: dict[str, Turn] = {"software": lambda _: {}}
_BACK = "software, back to that of the later version"
_BACK_TO_ITS_CODE: dict[str, Turn] = {_BACK: lambda _: {}}


def split_by_cause(old: Baseline, new: Evaluation) -> pl.DataFrame:
    """From the last version to the project as it is now."""
    start = _as_of(old, new, old.sources_unlike(new["figures"]))
    turns = ({} if old.same_software else _SOFTWARE) | _turns(old, start, new)
    return _split(old, start, turns, new, totals(new["emissions"]))


def split_between(old: Baseline, new: Baseline) -> pl.DataFrame:
    """From one stored version to another, by their own source tables and settings."""
    start = _as_of(old, new.recomputed, _stored_sources_unlike(old, new))
    turns = _turns(old, start, new.recomputed)
    # One cause needs no computing. Of several, what today's code does not give again is the software's.
    if len(turns) > 1 or old.manifest.software_hash != new.manifest.software_hash:
        turns = ({} if old.same_software else _SOFTWARE) | turns | ({} if new.same_software else _BACK_TO_ITS_CODE)
    changes = _split(old, start, turns, new.recomputed, new.totals.drop("co2e_tonnes"))
    return summarise(changes.with_columns(pl.col("cause").replace(_BACK, "software")), KEYS).sort(KEYS)


def differences(old: Baseline, new: Baseline) -> set[str]:
    """The causes that can lie between two stored versions."""
    start = _as_of(old, new.recomputed, _stored_sources_unlike(old, new))
    recorded = {"software": "software_hash", "gwp": "gwp"}
    unlike = {
        cause for cause, field in recorded.items() if getattr(old.manifest, field) != getattr(new.manifest, field)
    }
    return unlike | set(_turns(old, start, new.recomputed))


def _stored_sources_unlike(old: Baseline, new: Baseline) -> dict[str, pl.DataFrame]:
    return {name: old.table(name) for name in SOURCES if old.stored_figures.get(name) != new.stored_figures.get(name)}


def _as_of(old: Baseline, new: Evaluation, old_sources: dict[str, Any]) -> Evaluation:
    """The new state with the old version's sources and rules."""
    old_rules = new.changing({"settings": old.settings})["rules"]
    return new.changing(old_sources | ({} if old_rules == new["rules"] else {"rules": old_rules}), keep=_SCOPE)


def _split(
    old: Baseline, state: Evaluation, turns: dict[str, Turn], new: Evaluation, after: pl.DataFrame
) -> pl.DataFrame:
    # With no other cause, any change at all is the software's, such as that of a library.
    pending, before = dict(turns or _SOFTWARE), old.totals.drop("co2e_tonnes")
    shared = old.scope.grid().join(new["scope"].grid(), on=_DATE)

    def tonnes(evaluation: Evaluation) -> pl.DataFrame | None:
        try:
            return totals(evaluation["record"].emissions)
        except LandledgerError:
            return None

    parts, reached = [], before
    # A change that cannot stand alone, such as new land before the factor it needs, waits for the others.
    while pending:
        for cause, turn in pending.items():
            changes = turn(state)
            next_state = state.changing(changes, keep=_SCOPE)
            # The software's turn is the only one that runs on the old countries and years.
            trial = state.changing({"scope": old.scope}) if cause == "software" else next_state
            moved_to = after if len(pending) == 1 else tonnes(trial)
            if moved_to is not None:
                break
        else:
            cause, moved_to = list(pending)[-1], after
            pending = {cause: turn}
        parts.append(_difference(reached, moved_to, cause).join(shared, on=_DATE, how="semi"))
        state, reached = next_state, moved_to
        del pending[cause]

    old_gwp, new_gwp = old.manifest.gwp, new["settings"].inventory.gwp
    kept = after.join(shared, on=_DATE, how="semi")
    revalued = with_co2e(kept, new_gwp).with_columns(
        pl.col("co2e_tonnes") - with_co2e(kept, old_gwp)["co2e_tonnes"], tonnes=0.0, cause=pl.lit("gwp")
    )
    dropped = _difference(before.join(shared, on=_DATE, how="anti"), after.clear(), "coverage")
    added = _difference(before.clear(), after.join(shared, on=_DATE, how="anti"), "coverage")
    split = pl.concat(
        [with_co2e(pl.concat([*parts, dropped]), old_gwp), with_co2e(added, new_gwp), revalued],
        how="diagonal",
    )
    return (
        split.filter((pl.col("tonnes") != 0) | (pl.col("co2e_tonnes") != 0))
        .select(*_KEYS, "cause", change_tonnes="tonnes", change_co2e_tonnes="co2e_tonnes")
        .sort(*_KEYS, "cause")
    )


def _turns(old: Baseline, start: Evaluation, new: Evaluation) -> dict[str, Turn]:
    turns: dict[str, Turn] = {}
    if old.scope != new["scope"]:
        turns["coverage"] = lambda _: {}

    def data_turn(names: list[str]) -> Turn:
        return lambda _: {name: new[name] for name in names}

    def factor_turn(name: str) -> Turn:
        def turn(state: Evaluation) -> dict[str, Any]:
            others = state["source_factors"].filter(pl.col("factor") != name)
            return {"source_factors": pl.concat([others, new["source_factors"].filter(factor=name)])}

        return turn

    def method_turn(name: str, value: object) -> Turn:
        return lambda state: {"rules": replace(state["rules"], **{name: value})}

    changed = [
        name for name in SOURCES if start.unchecked(name) is not new.unchecked(name) and name != "source_factors"
    ]
    for kind in dict.fromkeys(SOURCES[name].kind for name in changed):
        turns[f"data:{kind}"] = data_turn([name for name in changed if SOURCES[name].kind == kind])
    tables = start["source_factors"], new["source_factors"]
    for name in sorted({*tables[0]["factor"], *tables[1]["factor"]}):
        if len({figure_hash(table.filter(factor=name)) for table in tables}) > 1:
            turns[f"factor:{name}"] = factor_turn(name)
    for name, value in asdict(new["rules"]).items():
        if getattr(start["rules"], name) != value:
            turns[f"method:{name}"] = method_turn(name, value)
    return turns


def _difference(before: pl.DataFrame, after: pl.DataFrame, cause: str) -> pl.DataFrame:
    both = before.join(after, on=_KEYS, how="full", coalesce=True, suffix="_after")
    old = pl.col("tonnes").fill_null(0)
    change = pl.col("tonnes_after").fill_null(0) - old
    return both.filter(change.abs() > _ROUNDING * old.abs()).select(*_KEYS, tonnes=change, cause=pl.lit(cause))
