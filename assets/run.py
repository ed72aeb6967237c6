"""One run on a project: gather its files, work out the inventory, and publish it if anything changed.

Heavy libraries are imported only once there is something to compute, so a quiet night costs little.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from landledger.methods.errors import LandledgerError
from landledger.pipeline.fingerprint import fingerprint, software_hash, software_version
from landledger.pipeline.settings import Settings, load_settings
from landledger.sources.files import InputFile, find_inputs
from landledger.warehouse.database import build_warehouse, warehouse_is_current
from landledger.warehouse.disk import WORK_FOLDER
from landledger.warehouse.manifest import Manifest, RawInput
from landledger.warehouse.store import Store
from landledger.warehouse.tables import RESULTS, SOURCES

if TYPE_CHECKING:
    import polars as pl

    from landledger.assets.graph import Evaluation

Progress = Callable[[str], None]


def evaluate(files: Sequence[InputFile], settings: Settings, **given: Any) -> "Evaluation":
    from landledger.assets import steps  # noqa: F401
    from landledger.assets.graph import CHECKS, STEPS, Evaluation

    return Evaluation(
        STEPS,
        CHECKS,
        {
            "files": files,
            "settings": settings,
            "baseline": None,
            "download_warnings": [],
            "progress": lambda _: None,
            **given,
        },
    )


@dataclass
class Run:
    project: Path
    reason: str | None = None
    progress: Progress = field(default=lambda _: None)
    published: Manifest | None = None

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
    def locked(self) -> Iterator["Run"]:
        """Hold the project. An error says what is still current."""
        _ = self.settings  # A folder that is no project must not get a lock file.
        with self.store.lock():
            _ = self.previous
            try:
                yield self
            except LandledgerError as error:
                error.add_note(self.standing())
                raise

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
        from landledger.sources.inputs import read_inputs

        settings = self.settings
        tables = read_inputs(find_inputs(self.project, []), settings.reading, settings.inventory.chosen).tables
        return {name for name, table in tables.items() if not table.is_empty()}

    @cached_property
    def files(self) -> list[InputFile]:
        _ = self.download_warnings
        return find_inputs(self.project, self.settings.sources.copies(self.project))

    @cached_property
    def evaluation(self) -> "Evaluation":
        from landledger.pipeline.baseline import Baseline

        baseline = Baseline(self.store, self.previous) if self.previous else None
        return evaluate(
            self.files,
            self.settings,
            baseline=baseline,
            download_warnings=self.download_warnings,
            progress=self.progress,
        )

    def under_edition(self, edition: str) -> "Evaluation":
        """The same inputs, read once, under another edition."""
        _ = self.evaluation["input_files"]
        return self.evaluation.changing({"rules": replace(self.evaluation["rules"], edition=edition)})

    def is_unchanged(self) -> bool:
        """Whether the current version is known to stand, without computing any figure."""
        previous = self.previous
        if previous is None:
            return False
        published = fingerprint(
            ((raw.name, raw.sha256) for raw in previous.inputs), previous.settings, previous.software_hash
        )
        with suppress(OSError):
            if self._stamp.read_text() == self._stamp_text:
                return True
        if published == self._fingerprint:
            return True
        return previous.software_hash == software_hash() and self._same_figures_and_settings(previous)

    def _same_figures_and_settings(self, previous: Manifest) -> bool:
        from landledger.pipeline.baseline import Baseline

        old, new = (
            {key: value for key, value in settings.recorded().items() if key != "reading"}
            for settings in (Baseline(self.store, previous).settings, self.settings)
        )
        return old == new and not self.evaluation["baseline"].sources_unlike(self.evaluation["figures"])

    @cached_property
    def _fingerprint(self) -> str:
        return fingerprint(((file.name, file.sha256) for file in self.files), self.settings.recorded(), software_hash())

    @property
    def _stamp(self) -> Path:
        return self.project / WORK_FOLDER / "unchanged.json"

    @property
    def _stamp_text(self) -> str:
        previous = self.previous
        return json.dumps([self._fingerprint, previous and previous.version, previous and previous.results_hash])

    def settle(self) -> None:
        """Remember that these files change nothing, and restore the warehouse if it lags the store."""
        with suppress(OSError):
            self._stamp.write_text(self._stamp_text)
        if not warehouse_is_current(self.store):
            self.progress("Rebuilding the warehouse")
            build_warehouse(self.store)

    def tables(self) -> dict[str, "pl.DataFrame"]:
        """Every table of the new version. Dagster's checks hold within one run only, so all are verified here."""
        from landledger.assets.graph import CHECKS

        self.evaluation.require(list(CHECKS.values()))
        return {name: self.evaluation[name] for name in (*SOURCES, *RESULTS, "emission_history", "recalculations")}

    def publish(self) -> Manifest | None:
        """Publish a version and swap the warehouse in. Returns None if nothing changed."""
        if self.published is None and not self.is_unchanged():
            self.published = self._store_version()
        if self.published is None:
            self.settle()
        elif not warehouse_is_current(self.store):
            self.progress("Building the warehouse")
            build_warehouse(self.store)
        return self.published

    def refresh(self, *, distributed: bool = False, parts: int | None = None) -> Manifest:
        """Run the assets unless nothing has changed. Returns the current version."""
        self.progress("Reading the inputs")
        if self.is_unchanged():
            self.settle()
        elif distributed:
            from landledger.assets.scale_out.coordinating import compute_in_parts

            compute_in_parts(self, parts)
            self.publish()
        else:
            from landledger.assets.dagster_assets import materialise

            materialise(self)
        return self.store.resolve(None)

    def _store_version(self) -> Manifest | None:
        from landledger.pipeline.outputs import conformed

        tables = {name: conformed(name, table) for name, table in self.tables().items()}
        digest, previous = self.evaluation["results_hash"], self.previous
        same = previous and previous.results_hash == digest and self._same_figures_and_settings(previous)
        if same and self.evaluation["baseline"].has_same_analysis(tables):
            return None
        self.progress("Writing the store")
        causes = ", ".join(tables["recalculations"]["cause"].unique().sort())
        unmoved = f"{'The software' if same else 'Inputs or settings'} changed; no total moved"
        changed = f"Changed: {causes}" if causes else unmoved
        return self.store.publish(
            tables=tables,
            raw=[(RawInput(file.name, file.sha256, len(file.data), file.downloaded), file.data) for file in self.files],
            reason=self.reason or (changed if previous else "First version"),
            software=software_version(),
            software_hash=software_hash(),
            edition=self.settings.method.edition,
            gwp=self.settings.inventory.gwp,
            settings={**self.settings.recorded(), "scope": asdict(self.evaluation["scope"])},
            figures=self.evaluation["figures"],
            results_hash=digest,
        )
