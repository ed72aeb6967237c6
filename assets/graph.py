"""The one pipeline: named steps and their checks, wired by the names of their parameters.

Dagster's assets are made from these steps. Because a step can always be worked out from the project
as it is now, no run reads a stale upstream value, whichever assets it selects.
"""

import inspect
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any, TypeVar

import polars as pl

from landledger.methods.errors import CheckError

_SHOWN = 10
_THREADS = 2
_Function = TypeVar("_Function", bound=Callable[..., Any])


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


STEPS: dict[str, Step] = {}
CHECKS: dict[str, Check] = {}


def _needs(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def step(group: str | None = None) -> Callable[[_Function], _Function]:
    def declare(function: _Function) -> _Function:
        STEPS[function.__name__] = Step(function.__name__, function, _needs(function), group)
        return function

    return declare


def check(on: str, *, blocking: bool) -> Callable[[_Function], _Function]:
    """Declare a check of a step. It returns its findings, and passes when there are none."""

    def declare(function: _Function) -> _Function:
        CHECKS[function.__name__] = Check(function.__name__, function, _needs(function), None, on, blocking)
        return function

    return declare


def checks_on(name: str) -> list[Check]:
    return [check for check in CHECKS.values() if check.on == name]


class Evaluation:
    """Works out steps on demand, each once. A step runs only if what it needs passed its blocking checks."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self._values = {**given, "evaluation": self}
        self._locks = {name: threading.RLock() for name in (*STEPS, *CHECKS)}

    def __getitem__(self, name: str) -> Any:
        """A step's value, once it has passed."""
        value = self.unchecked(name)
        self.require(checks_on(name))
        return value

    def unchecked(self, name: str) -> Any:
        """A step's value, or a check's findings."""
        if name not in self._values:
            known = STEPS.get(name) or CHECKS[name]
            subject = known.on if isinstance(known, Check) else None
            needs = {need: self.unchecked(need) if need == subject else self[need] for need in known.needs}
            with self._locks[name]:
                if name not in self._values:
                    self._values[name] = known.function(**needs)
        return self._values[name]

    @contextmanager
    def working_ahead(self) -> Iterator[None]:
        """Meanwhile, work out ready steps on other threads. An error is left for whoever asks for that step."""
        waits_for = {
            name: {
                *known.needs,
                *(
                    check.name
                    for need in known.needs
                    if need != getattr(known, "on", None)
                    for check in checks_on(need)
                    if check.blocking
                ),
            }
            for name, known in (STEPS | CHECKS).items()
        }
        order, stop = TopologicalSorter(waits_for), threading.Event()
        order.prepare()

        def work(threads: ThreadPoolExecutor) -> None:
            running: dict[Future[Any], str] = {}
            while not stop.is_set():
                for name in order.get_ready():
                    if name != "evaluation":  # What looks at the whole evaluation is left to the end.
                        running[threads.submit(self.unchecked, name)] = name
                done, _ = wait(running, return_when=FIRST_COMPLETED)
                if not done or any(future.exception() for future in done):
                    return
                order.done(*(running.pop(future) for future in done))

        with ThreadPoolExecutor(_THREADS + 1) as threads:
            threads.submit(work, threads)
            try:
                yield
            finally:
                stop.set()

    def require(self, checks: list[Check]) -> None:
        failures = [(check.name, self.unchecked(check.name)) for check in checks if check.blocking]
        lines = [line for name, found in failures for line in _describe(name, found)]
        if lines:
            raise CheckError("\n".join(lines))

    def changing(self, changes: Mapping[str, Any], keep: frozenset[str] = frozenset()) -> "Evaluation":
        """The same with some values replaced; only what rests on them, but for `keep`, is worked out anew."""
        stale: dict[str, bool] = dict.fromkeys(keep, False) | dict.fromkeys(changes, True)

        def is_stale(name: str) -> bool:
            if name not in stale:
                known = STEPS.get(name) or CHECKS.get(name)
                stale[name] = known is not None and any(is_stale(need) for need in known.needs)
            return stale[name]

        kept = {name: value for name, value in dict(self._values).items() if not is_stale(name)}
        return Evaluation({**kept, **changes})


def _describe(name: str, found: pl.DataFrame) -> list[str]:
    lines = found.head(_SHOWN).sort("country", "year", maintain_order=True)["detail"].to_list()
    if found.height > _SHOWN:
        lines.append(f"... and {found.height - _SHOWN:,} smaller findings of the check {name}.")
    return lines
