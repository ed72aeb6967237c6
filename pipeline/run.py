"""A project as one run finds it: its settings, its files, its last version and its draft.

Heavy libraries are imported only once there is something to compute, so a quiet night costs little.
"""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from landledger.methods.errors import LandledgerError
from landledger.pipeline import fingerprint
from landledger.pipeline.settings import FILE_NAME, Settings, load_settings
from landledger.sources.files import InputFile, find_inputs
from landledger.warehouse.database import NextWarehouse
from landledger.warehouse.disk import WORK_FOLDER
from landledger.warehouse.draft import Draft
from landledger.warehouse.manifest import Manifest, RawInput
from landledger.warehouse.store import Store, now

if TYPE_CHECKING:
    from landledger.pipeline.baseline import Baseline
    from landledger.pipeline.evaluation import Evaluation

Progress = Callable[[str], None]


@dataclass
class BaseRun(ABC):
    """It knows no particular step: `evaluate` brings them."""

    project: Path
    reason: str | None = None
    progress: Progress = field(default=lambda _: None)
    republish: bool = False
    """Whether the user asks for figures to be published although they were withdrawn."""
    published: Manifest | None = None
    held_back: int | None = None
    """The withdrawn version whose figures this run found, and so did not publish."""
    drafted: set[str] = field(default_factory=set)
    """The tables that this run has written to the draft."""
    next_warehouse: NextWarehouse | None = None
    """Set if the run expects to publish. It is filled as the draft is."""

    @abstractmethod
    def evaluate(self, files: Sequence[InputFile], settings: Settings, **given: Any) -> "Evaluation": ...

    @cached_property
    def settings(self) -> Settings:
        return load_settings(self.project)

    @cached_property
    def store(self) -> Store:
        return Store(self.project)

    @cached_property
    def previous(self) -> Manifest | None:
        return self.store.current()

    @contextmanager
    def locked(self) -> Iterator[Self]:
        """Hold the project. An error says what is still current."""
        if not (self.project / FILE_NAME).exists():
            _ = self.settings  # A folder that is no project must not get a lock file.
        with self.store.lock():
            _ = self.previous
            try:
                yield self
            except LandledgerError as error:
                error.add_note(self.standing())
                raise
            finally:
                if draft := vars(self).get("draft"):
                    draft.close()

    def standing(self) -> str:
        if self.published:
            return f"Version {self.published.version} was published, and is safe in the store."
        current = f" Version {self.previous.version} is still current." if self.previous else ""
        return f"Nothing was published.{current}"

    @cached_property
    def download_warnings(self) -> list[str]:
        options = self.settings.sources
        if not options.download:
            return []
        from landledger.sources.downloads import fetch_all

        return fetch_all(self.project, options, self.progress, self._data_sets_at_hand)

    def _data_sets_at_hand(self) -> set[str]:
        """The source tables that the files in inputs/ fill."""
        tables = self._evaluate_here(find_inputs(self.project, []), self.settings).unchecked("input_files").tables
        return {name for name, table in tables.items() if not table.is_empty()}

    @cached_property
    def files(self) -> list[InputFile]:
        _ = self.download_warnings
        return self.files_at_hand()

    def files_at_hand(self) -> list[InputFile]:
        """Without asking for newer downloads."""
        return find_inputs(self.project, self.settings.sources.copies(self.project))

    def _evaluate_here(self, files: Sequence[InputFile], settings: Settings, **given: Any) -> "Evaluation":
        return self.evaluate(files, settings, progress=self.progress, work_folder=self.project / WORK_FOLDER, **given)

    def read_back(self, store: Store, manifest: Manifest) -> "Baseline":
        from landledger.pipeline.baseline import Baseline

        return Baseline(store, manifest, self._evaluate_here)

    @cached_property
    def baseline(self) -> "Baseline | None":
        return self.read_back(self.store, self.previous) if self.previous else None

    @cached_property
    def evaluation(self) -> "Evaluation":
        given = {"baseline": self.baseline, "download_warnings": self.download_warnings}
        return self._evaluate_here(self.files, self.settings, **given)

    def under_edition(self, edition: str) -> "Evaluation":
        """The same inputs, read once, under another edition."""
        _ = self.evaluation["input_files"]
        return self.evaluation.changing({"rules": replace(self.evaluation["rules"], edition=edition)})

    @cached_property
    def fingerprint(self) -> str:
        return self.fingerprint_of(self.files)

    def fingerprint_of(self, files: Sequence[InputFile]) -> str:
        hashes = ((file.name, file.sha256) for file in files)
        return fingerprint.fingerprint(hashes, self.settings.recorded(), fingerprint.software_hash())

    @cached_property
    def draft(self) -> Draft:
        """The draft of the project as it is now. One of other files, settings, code or history is thrown away."""
        from landledger.pipeline.software import library_versions
        from landledger.pipeline.version import software_version

        previous, libraries = self.previous, library_versions()
        rests_on = [
            self.fingerprint,
            previous and [previous.version, previous.tables],
            self.download_warnings,
            self.settings.operations.recalculation_warning_percent,
            software_version(),
            libraries,
        ]
        key = hashlib.sha256(json.dumps(rests_on).encode()).hexdigest()
        if (found := Draft.load(self.project)) and found.key == key:
            return found
        manifest = Manifest(
            version=previous.version + 1 if previous else 1,
            created_at=now(),
            reason="Draft",
            software=software_version(),
            software_hash=fingerprint.software_hash(),
            libraries=libraries,
            edition=self.settings.method.edition,
            gwp=self.settings.inventory.gwp,
            settings=self.settings.recorded(),
            inputs=tuple(RawInput(file.name, file.sha256, file.size, file.downloaded) for file in self.files),
            figures={},
            results_hash="",
            tables={},
        )
        return Draft.begin(self.project, key, manifest)
