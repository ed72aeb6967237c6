"""A published version or a draft, read back so that another can be compared with it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.results.emissions import totals, with_co2e
from landledger.methods.rules import Scope
from landledger.pipeline import fingerprint
from landledger.pipeline.evaluation import Evaluation
from landledger.pipeline.settings import Settings
from landledger.sources.files import InputFile
from landledger.sources.inputs import Inputs
from landledger.warehouse.draft import DraftStore
from landledger.warehouse.hashing import frame_hash
from landledger.warehouse.manifest import Manifest
from landledger.warehouse.store import Store
from landledger.warehouse.tables import SOURCES

_ANALYSIS = ("uncertainty", "trend_uncertainty", "key_categories", "notation_keys")
_NOT_FIGURES = ("file", "line", "flag", "as_given")
_HOW_FILES_ARE_READ = ("reading", "maps")


def figures_only(table: pl.DataFrame) -> pl.DataFrame:
    return table.drop(_NOT_FIGURES, strict=False)


def figure_hash(table: pl.DataFrame) -> str:
    """The same for the same figures, whatever their files are called and however they are laid out."""
    figures = figures_only(table)
    return frame_hash(figures.sort(figures.columns))


def figure_hashes(tables: Mapping[str, pl.DataFrame]) -> dict[str, str]:
    return {name: figure_hash(table) for name, table in tables.items() if not table.is_empty()}


def method_settings(settings: Settings) -> dict[str, Any]:
    """Without those whose whole effect is in the source tables."""
    return {key: value for key, value in settings.recorded().items() if key not in _HOW_FILES_ARE_READ}


def as_inputs(sources: Mapping[str, pl.DataFrame]) -> Inputs:
    """Source tables in the place of the files that they were read from."""
    return Inputs(dict(sources), [])


@dataclass(frozen=True)
class Baseline:
    store: Store
    manifest: Manifest
    evaluate: Callable[..., Evaluation]
    """Gives today's steps on some files and settings."""
    countries: frozenset[str] | None = None
    """Those that a part of a run answers for; None is all."""

    @property
    def is_draft(self) -> bool:
        return isinstance(self.store, DraftStore)

    @cached_property
    def settings(self) -> Settings:
        return Settings.model_validate({key: value for key, value in self.manifest.settings.items() if key != "scope"})

    @property
    def scope(self) -> Scope:
        scope = self.manifest.settings["scope"]
        return Scope(
            tuple(code for code in scope["countries"] if self.countries is None or code in self.countries),
            scope["first_year"],
            scope["last_year"],
        )

    @property
    def files(self) -> list[InputFile]:
        return [InputFile.at(raw.name, self.store.raw_file(raw.sha256), raw.downloaded) for raw in self.manifest.inputs]

    @property
    def same_software(self) -> bool:
        return self.manifest.software_hash == fingerprint.software_hash()

    def table(self, name: str) -> pl.DataFrame:
        return self.store.read(self.manifest.version, name)

    @cached_property
    def totals(self) -> pl.DataFrame:
        emissions = self.store.read(self.manifest.version, "emissions", categorical=True)
        return with_co2e(totals(emissions.filter(pl.col("country").is_in(self.scope.countries))), self.manifest.gwp)

    def has_same_analysis(self, other: "Baseline") -> bool:
        """An upgrade can mend what is reported beside the estimates, and move none of them."""

        def rounded(table: pl.DataFrame) -> str:
            return figure_hash(table.with_columns(pl.col(pl.Float64).round_sig_figs(5)))

        return self.same_software or all(rounded(self.table(name)) == rounded(other.table(name)) for name in _ANALYSIS)

    @cached_property
    def stored_sources(self) -> dict[str, pl.DataFrame]:
        return {name: self.table(name) for name in SOURCES}

    @cached_property
    def stored_figures(self) -> dict[str, str]:
        """A hash holds the names of the columns, so those of other code are taken again with today's."""
        return self.manifest.figures if self.same_software else figure_hashes(self.stored_sources)

    @cached_property
    def _reread(self) -> dict[str, pl.DataFrame] | None:
        """After an upgrade the old files are read again, so that a change of reader is not taken for new data."""
        if not self.same_software:
            with suppress(InputError):
                inputs: Inputs = self.evaluate(self.files, self.settings).unchecked("input_files")
                return inputs.tables
        return None

    @cached_property
    def _figures(self) -> dict[str, str]:
        return self.stored_figures if self._reread is None else figure_hashes(self._reread)

    def sources_unlike(self, figures: Mapping[str, str]) -> dict[str, pl.DataFrame]:
        """This version's source tables whose figures differ from the given ones."""
        unlike = [name for name in SOURCES if self._figures.get(name) != figures.get(name)]
        return {name: self.table(name) if self._reread is None else self._reread[name] for name in unlike}

    @cached_property
    def recomputed(self) -> Evaluation:
        """Today's steps on this version's stored source tables."""
        return self.evaluate([], self.settings, input_files=as_inputs(self.stored_sources), scope=self.scope)
