"""Finds as many of a project's problems as can be judged in one go."""

from collections.abc import Sequence

from landledger.assets.graph import STEPS, Evaluation
from landledger.assets.run import Run
from landledger.methods.errors import CheckError, InputError
from landledger.sources.inputs import UnreadableInputsError
from landledger.sources.reading import Reading

Failure = InputError | CheckError


def examine(run: Run) -> tuple[Sequence[Reading], Failure | None]:
    """What each file was taken for, and the first failure, with those that do not follow from it as its notes."""
    try:
        readings = run.evaluation["input_files"].readings
    except UnreadableInputsError as unread:
        if unread.rest:  # Beside a file that was not read, only the land can be judged.
            _note_others(unread, run.evaluation.changing({"input_files": unread.rest}), ["national_land"])
        return unread.readings, unread
    run.progress("Checking")
    try:
        run.tables()
    except (InputError, CheckError) as first:
        _note_others(first, run.evaluation, [name for name in STEPS if STEPS[name].group in ("land", "activity")])
        return readings, first
    return readings, None


def _note_others(first: Failure, evaluation: Evaluation, steps: list[str]) -> None:
    if _failure_of(evaluation, "scope"):
        return
    for text in dict.fromkeys(_failure_of(evaluation, step) for step in steps):
        if text and text not in str(first):
            first.add_note(text)


def _failure_of(evaluation: Evaluation, step: str) -> str | None:
    try:
        evaluation[step]
    except (InputError, CheckError) as error:
        return str(error)
    return None
