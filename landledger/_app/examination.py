"""Makes the draft as `landledger check` does, and keeps what the pages show of it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from landledger.assets import launching
from landledger.assets.run import Run
from landledger.methods.errors import CheckError, InputError
from landledger.methods.vocabulary import READY_CLASSES
from landledger.pipeline.examining import examine
from landledger.pipeline.settings import FILE_NAME
from landledger.sources.accounts import figures_held
from landledger.sources.files import input_paths
from landledger.sources.reading import Reading
from landledger.warehouse.store import Store

State = tuple[object, ...]


@dataclass(frozen=True)
class Part:
    """A file, a sheet of a workbook, or a file inside a zip file."""

    name: str
    taken_for: str
    figures: int
    fates: list[dict[str, Any]]
    """Its rows of `input_accounts`. A project with problems has none."""


@dataclass(frozen=True)
class Examination:
    state: State
    parts: Sequence[Part] = ()
    problems: Sequence[str] = ()
    """What keeps the draft from being published."""
    warnings: Sequence[dict[str, Any]] = ()
    """Rows of `check_results`, accepted ones included."""
    classes: Sequence[str] = tuple(READY_CLASSES)

    def taken_for(self, name: str) -> str | None:
        return next((part.taken_for for part in self.parts if part.name == name), None)


def state_of(project: Path) -> State:
    """Changes whenever a file, a setting or the current version does."""
    files = [path for path in (project / FILE_NAME, *input_paths(project / "inputs")) if path.exists()]
    current = Store(project).current()
    return (current and current.version, *((path, path.stat().st_size, path.stat().st_mtime_ns) for path in files))


def examine_project(project: Path, progress: Callable[[str], None]) -> Examination:
    with Run(project, None, progress).locked() as run:
        state = state_of(project)
        progress("Reading the inputs")
        try:
            evaluation = run.evaluation
        except InputError as error:  # The settings cannot be read, or a download has failed.
            return Examination(state, problems=_items(error))
        with suppress(InputError, CheckError):  # The examination meets the same fault, and looks for others.
            launching.make_draft(run)
        readings, failure = examine(evaluation)
        own_classes = (
            found.tables["source_land_classes"] for found in readings if "source_land_classes" in found.tables
        )
        classes = sorted({*READY_CLASSES, *(name for table in own_classes for name in table["class"])})
        if failure:
            return Examination(state, _parts(readings, {}), _items(failure), classes=classes)
        fates = evaluation["input_accounts"].rows_by_key("part", named=True)
        warnings = evaluation["check_results"].filter(~pl.col("passed"))
        return Examination(state, _parts(readings, fates), (), warnings.to_dicts(), classes)


def _parts(readings: Sequence[Reading], fates: dict[str, list[dict[str, Any]]]) -> list[Part]:
    """Without the template's blank sheets, which would bury the rest."""
    held = figures_held(readings)
    filled = (found for found in readings if found.tables or not found.file.endswith(f"[{found.recognised_as}]"))
    taken_for = {found.file: found.recognised_as for found in filled}
    return [Part(name, kind, held[name], fates.get(name, [])) for name, kind in taken_for.items()]


def _items(failure: Exception) -> list[str]:
    """An indented line belongs to the one above it."""
    items: list[str] = []
    for line in "\n".join([str(failure), *getattr(failure, "__notes__", ())]).split("\n"):
        if line.startswith(" ") and items:
            items[-1] += f"\n{line}"
        else:
            items.append(line)
    return list(dict.fromkeys(items))
