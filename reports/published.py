"""One published version, as the reports read it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.warehouse.manifest import Manifest
from landledger.warehouse.store import Store


@cache
def categories() -> pl.DataFrame:
    return pl.read_csv(Path(vocabulary.__file__).parent / "data" / "categories.csv", infer_schema=False)


@cache
def category_names() -> dict[str, str]:
    return dict(categories().select("code", "name").rows())


def under(code: str) -> pl.Expr:
    """A category and those below it."""
    return (pl.col("category") + ".").str.starts_with(f"{code}.")


@dataclass(frozen=True)
class Published:
    store: Store
    manifest: Manifest
    countries: tuple[str, ...]
    _tables: dict[str, pl.DataFrame] = field(default_factory=dict)
    _by_country: dict[str, dict[tuple[str, ...], pl.DataFrame]] = field(default_factory=dict)

    @classmethod
    def of(cls, store: Store, version: int | str | None, countries: Sequence[str] = ()) -> "Published":
        manifest = store.resolve(version)
        held, wanted = manifest.settings["scope"]["countries"], [code.strip().upper() for code in countries]
        if absent := [code for code in wanted if code not in held]:
            listed = ", ".join(held[:9]) + "..." * (len(held) > 9)
            raise InputError(f"Version {manifest.version} does not cover {', '.join(absent)}. It has {listed}.")
        return cls(store, manifest, tuple(sorted(set(wanted or held))))

    @property
    def years(self) -> range:
        scope = self.manifest.settings["scope"]
        return range(scope["first_year"], scope["last_year"] + 1)

    @cached_property
    def last_recalculated(self) -> "Published":
        """The latest version up to this one in which a figure moved; if there is none, this one."""
        for number in range(self.manifest.version, 1, -1):
            version = Published(self.store, self.store.resolve(number), self.countries)
            if not version["recalculations"].is_empty():
                return version
        return self

    def check_year(self, year: int) -> int:
        if year not in self.years:
            raise InputError(f"Version {self.manifest.version} covers {self.years[0]}-{self.years[-1]}, not {year}.")
        return year

    def __getitem__(self, name: str) -> pl.DataFrame:
        """A table's rows for the chosen countries, and those of no country."""
        if name not in self._tables:
            rows = self.store.read(self.manifest.version, name, categorical=True)
            if "country" in rows:
                rows = rows.filter(pl.col("country").is_null() | pl.col("country").is_in(self.countries))
            elif "emission_id" in rows:
                rows = rows.filter(pl.col("emission_id").is_in(self["emissions"]["emission_id"].implode()))
            self._tables[name] = rows.with_columns(pl.col(pl.Categorical).cast(pl.String))
        return self._tables[name]

    def of_country(self, name: str, country: str) -> pl.DataFrame:
        if name not in self._by_country:
            rows = (
                self[name]
                if name != "terms"
                else self[name].join(self["emissions"].drop("tonnes"), on="emission_id", maintain_order="left")
            )
            self._by_country[name] = {("",): rows.clear(), **rows.partition_by("country", as_dict=True)}
        return self._by_country[name].get((country,), self._by_country[name][("",)])
