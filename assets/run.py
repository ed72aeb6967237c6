"""The resource `project`: one run on a project, with the steps that are declared here."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from landledger.pipeline.run import BaseRun
from landledger.pipeline.settings import Settings
from landledger.sources.files import InputFile

if TYPE_CHECKING:
    from landledger.pipeline.evaluation import Evaluation


def evaluate(files: Sequence[InputFile], settings: Settings, **given: Any) -> "Evaluation":
    """The steps on some files, worked out in memory as they are asked for."""
    from landledger.assets import steps  # noqa: F401
    from landledger.assets.graph import CHECKS, STEPS, Evaluation

    alone: dict[str, Any] = {"baseline": None, "download_warnings": [], "progress": lambda _: None, "work_folder": None}
    return Evaluation(STEPS, CHECKS, {"files": files, "settings": settings, **alone, **given})


@dataclass
class Run(BaseRun):
    is_shown: bool = True
    """False if the run is in no instance that a UI could show. What only a UI would need is then not written."""

    def evaluate(self, files: Sequence[InputFile], settings: Settings, **given: Any) -> "Evaluation":
        return evaluate(files, settings, **given)
