"""Works out steps in memory, on demand. This is how "what if" is asked: causes, `compare` and `reproduce`."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from landledger.methods.errors import CheckError

_SHOWN = 10


@dataclass(frozen=True)
class Step:
    name: str
    function: Callable[..., Any]
    needs: tuple[str, ...]
    group: str | None
    """Dagster's group of assets. A step with none is plumbing, and is not shown."""

    @property
    def description(self) -> str:
        return inspect.getdoc(self.function) or ""


@dataclass(frozen=True)
class Check(Step):
    on: str
    blocking: bool


class Evaluation:
    """Works out steps on demand, each once. A step runs only if what it needs passed its blocking checks."""

    def __init__(self, steps: Mapping[str, Step], checks: Mapping[str, Check], given: Mapping[str, Any]) -> None:
        self.steps, self.checks = steps, checks
        self._values = {**given, "evaluation": self}

    def __getitem__(self, name: str) -> Any:
        """A step's value, once it has passed."""
        value = self.unchecked(name)
        self.require(check for check in self.checks.values() if check.on == name)
        return value

    def unchecked(self, name: str) -> Any:
        """A step's value, or a check's findings."""
        if name not in self._values:
            known = self.steps.get(name) or self.checks[name]
            subject = known.on if isinstance(known, Check) else None
            needs = {need: self.unchecked(need) if need == subject else self[need] for need in known.needs}
            self._values[name] = known.function(**needs)
        return self._values[name]

    def take(self, values: Mapping[str, Any]) -> None:
        """Keep values that were worked out elsewhere from the same project."""
        self._values.update(values)

    def require(self, checks: Iterable[Check]) -> None:
        failures = [(check.name, self.unchecked(check.name)) for check in checks if check.blocking]
        lines = [line for name, found in failures if not found.is_empty() for line in _describe(name, found)]
        if lines:
            raise CheckError("\n".join(lines))

    def changing(self, changes: Mapping[str, Any], keep: frozenset[str] = frozenset()) -> "Evaluation":
        """The same with some values replaced; only what rests on them, but for `keep`, is worked out anew."""
        stale: dict[str, bool] = dict.fromkeys(keep, False) | dict.fromkeys(changes, True)

        def is_stale(name: str) -> bool:
            if name not in stale:
                known = self.steps.get(name) or self.checks.get(name)
                stale[name] = known is not None and any(is_stale(need) for need in known.needs)
            return stale[name]

        kept = {name: value for name, value in self._values.items() if not is_stale(name)}
        return Evaluation(self.steps, self.checks, {**kept, **changes})


def _describe(name: str, found: pl.DataFrame) -> list[str]:
    lines = found.head(_SHOWN).sort("country", "year", maintain_order=True)["detail"].to_list()
    if found.height > _SHOWN:
        lines.append(f"... and {found.height - _SHOWN:,} smaller findings of the check {name}.")
    return lines
