"""Finds as many of a project's problems as can be judged in one go."""

from collections.abc import Sequence

from landledger.methods.errors import CheckError, InputError
from landledger.pipeline.evaluation import Evaluation
from landledger.sources.inputs import UnreadableInputsError
from landledger.sources.reading import Reading

Failure = InputError | CheckError


def examine(evaluation: Evaluation) -> tuple[Sequence[Reading], Failure | None]:
    """What each file was taken for, and the first failure, with those that do not follow from it as its notes."""
    try:
        readings = evaluation["input_files"].readings
    except UnreadableInputsError as unread:
        if unread.rest:  # Beside a file that was not read, only the land can be judged.
            _note_others(unread, evaluation.changing({"input_files": unread.rest}), ["national_land"])
        return unread.readings, unread
    try:
        evaluation.require(evaluation.checks.values())
        evaluation.unchecked("check_results")
    except (InputError, CheckError) as first:
        _note_others(
            first, evaluation, [step.name for step in evaluation.steps.values() if step.group in ("land", "activity")]
        )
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
