"""A published version, read back so that a new one can be compared with it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.results.emissions import totals, with_co2e
from landledger.methods.rules import Scope
from landledger.pipeline.fingerprint import software_hash
from landledger.pipeline.settings import Settings
from landledger.sources.files import InputFile
from landledger.sources.inputs import read_inputs
from landledger.warehouse.hashing import frame_hash
from landledger.warehouse.manifest import Manifest
from landledger.warehouse.store import Store
from landledger.warehouse.tables import SOURCES, TABLES

_ANALYSIS = ("uncertainty", "trend_uncertainty", "key_categories", "notation_keys")
_NOT_FIGURES = ("file", "line", "flag", "as_given")


def figure_hash(table: pl.DataFrame) -> str:
    """The same for the same figures, whatever their files are called and however they are laid out."""
    figures = table.drop(_NOT_FIGURES, strict=False)
    return frame_hash(figures.sort(figures.columns))


def figure_hashes(tables: Mapping[str, pl.DataFrame]) -> dict[str, str]:
    return {name: figure_hash(table) for name, table in tables.items() if not table.is_empty()}


@dataclass(frozen=True)
class Baseline:
    store: Store
    manifest: Manifest
    countries: frozenset[str] | None = None
    """Those that a part of a run answers for; None is all."""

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
        return [InputFile.of(raw.name, self.store.raw(raw.sha256), raw.downloaded) for raw in self.manifest.inputs]

    @property
    def same_software(self) -> bool:
        return self.manifest.software_hash == software_hash()

    @cached_property
    def totals(self) -> pl.DataFrame:
        emissions = self.store.read(self.manifest.version, "emissions", categorical=True)
        return with_co2e(totals(emissions.filter(pl.col("country").is_in(self.scope.countries))), self.manifest.gwp)

    def has_same_analysis(self, tables: Mapping[str, pl.DataFrame]) -> bool:
        """An upgrade can mend what is reported beside the estimates, and move none of them."""

        def rounded(name: str, table: pl.DataFrame) -> str:
            rows = TABLES[name].conform(table.with_columns(version=0))
            return figure_hash(rows.with_columns(pl.col(pl.Float64).round_sig_figs(5)))

        return self.same_software or all(
            rounded(name, tables[name]) == rounded(name, self.store.read(self.manifest.version, name))
            for name in _ANALYSIS
        )

    @cached_property
    def _reread(self) -> dict[str, pl.DataFrame] | None:
        """After an upgrade the old files are read again, so that a change of reader is not taken for new data."""
        if not self.same_software:
            with suppress(InputError):
                return read_inputs(self.files, self.settings.reading, self.settings.inventory.chosen).tables
        return None

    def sources_unlike(self, figures: Mapping[str, str]) -> dict[str, pl.DataFrame]:
        """This version's source tables whose figures differ from the given ones."""
        reread = self._reread
        own = self.manifest.figures if reread is None else figure_hashes(reread)
        return {
            name: self.store.read(self.manifest.version, name) if reread is None else reread[name]
            for name in SOURCES
            if own.get(name) != figures.get(name)
        }
