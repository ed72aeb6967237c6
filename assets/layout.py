"""Which steps are assets, what they are called, and how they are grouped into Dagster's ops.

All of it follows from the declarations, so a new step, check, table or view needs nothing here.
"""

import re
from dataclasses import dataclass
from functools import cache

import dagster as dg

from landledger.assets import steps  # noqa: F401
from landledger.assets.graph import CHECKS, STEPS
from landledger.warehouse.registry import Table
from landledger.warehouse.tables import SOURCES, TABLES
from landledger.warehouse.views import VIEWS

DRAFT = "draft"
AUDIT = "audit"
_GROUPS = ("sources", "land", "activity", "pools", "gases", "inventory", "analysis")


@dataclass(frozen=True)
class Stored:
    """A table or view of the warehouse."""

    key: dg.AssetKey
    table: Table
    reads: tuple[dg.AssetKey, ...] = ()
    """For a view, the tables and views in its query."""


@cache
def stored() -> tuple[Stored, ...]:
    """Each comes after those that it reads."""
    found = [Stored(dg.AssetKey(name), table) for name, table in TABLES.items()]
    for view, query in VIEWS:
        read = set(re.findall(r"\b(?:FROM|JOIN)\s+(?:main\.)?([\w.]+)", query, re.IGNORECASE))
        reads = tuple(earlier.key for earlier in found if ".".join(earlier.key.path) in read)
        found.append(Stored(dg.AssetKey(view.name.split(".")), view, reads))
    return tuple(found)


@cache
def is_asset(name: str) -> bool:
    """A step with no group is plumbing, unless it is a table or has a check. `input_files` holds the source tables."""
    if name not in STEPS:
        return False
    has_check = any(check.on == name for check in CHECKS.values())
    return has_check or (name not in SOURCES and (STEPS[name].group is not None or name in TABLES))


@cache
def key_of(name: str) -> dg.AssetKey:
    """The plain name of a table is kept for the table in the warehouse."""
    is_stored = any(found.key.path == [name] for found in stored())
    return dg.AssetKey([DRAFT, name] if is_stored else name)


@cache
def upstream(name: str) -> frozenset[str]:
    """The nearest assets that a step needs, looking through the plumbing."""
    needs = [need for need in STEPS[name].needs if need in STEPS and need != "scope"]
    nearest = frozenset(found for need in needs for found in ([need] if is_asset(need) else upstream(need)))
    return nearest | {"draft_tables"} if name == "check_results" else nearest


@cache
def sources_read(name: str) -> frozenset[str]:
    plumbing = [need for need in STEPS[name].needs if need in STEPS and not is_asset(need)]
    return frozenset(SOURCES.keys() & STEPS[name].needs).union(*map(sources_read, plumbing))


def _groups() -> list[str]:
    others = {step.group for step in STEPS.values() if step.group} - {*_GROUPS, AUDIT}
    return [*_GROUPS, *sorted(others), AUDIT]


@cache
def group_of(name: str) -> str:
    """Plumbing that is shown joins the last group that it needs."""
    return STEPS[name].group or max(map(group_of, upstream(name)), key=_groups().index, default=_GROUPS[0])


@cache
def _place(name: str) -> tuple[int, int]:
    """Its round, and the rank of its group. A step that needs one of a later group waits for the next round."""
    rank = _groups().index(group_of(name))
    rounds = (number + (other_rank > rank) for number, other_rank in map(_place, upstream(name)))
    return max(rounds, default=0), rank


@cache
def _depth(name: str) -> int:
    return 1 + max(map(_depth, upstream(name)), default=0)


def ops() -> dict[str, list[str]]:
    """The steps of each op, each after those that it needs. An op of Dagster's takes longer than most steps."""
    places: dict[tuple[int, int], list[str]] = {}
    for name in sorted(filter(is_asset, STEPS), key=lambda name: (_place(name), _depth(name))):
        places.setdefault(_place(name), []).append(name)
    named: dict[str, list[str]] = {}
    for members in places.values():
        base = f"compute_{group_of(members[0])}"
        earlier = sum(group_of(others[0]) == group_of(members[0]) for others in named.values())
        named[f"{base}_{earlier + 1}" if earlier else base] = members
    return named
