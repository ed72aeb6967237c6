"""Declares the steps and their checks, wired by the names of their parameters. Dagster's assets are made from them."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from landledger.pipeline.evaluation import Check, Evaluation, Step

__all__ = ["CHECKS", "STEPS", "Check", "Evaluation", "Step", "check", "checks_on", "step"]

_Function = TypeVar("_Function", bound=Callable[..., Any])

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
