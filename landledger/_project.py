"""The Python API. Each method imports what it needs, so that importing landledger stays quick."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from landledger.methods.errors import InputError

if TYPE_CHECKING:
    import polars as pl

    from landledger.warehouse.store import Store


@dataclass(frozen=True)
class Outcome:
    """What a refresh did."""

    version: int
    """The current version."""
    published: bool
    """Whether this run published it."""


@dataclass(frozen=True)
class Project:
    """A project folder. A `version` is a number or a release name; None is the current one."""

    path: Path

    @property
    def _store(self) -> "Store":
        from landledger.warehouse.store import Store

        return Store(self.path)

    def refresh(
        self, *, reason: str | None = None, progress: Callable[[str], None] | None = None, republish: bool = False
    ) -> Outcome:
        """Read the inputs, recompute every year, and publish a version if anything changed.

        Figures that were withdrawn are published again only with `republish`.
        """
        from landledger.assets.launching import refresh
        from landledger.assets.run import Run

        with Run(self.path, reason, progress or (lambda _: None), republish).locked() as run:
            return Outcome(refresh(run).version, run.published is not None)

    def withdraw(self, version: int | str, *, reason: str) -> int:
        """Mark the latest version as withdrawn, and publish the one before it again. Returns the new number."""
        from landledger.assets.launching import show_in_warehouse
        from landledger.assets.run import Run
        from landledger.pipeline.withdrawing import withdraw

        with Run(self.path).locked() as run:
            withdraw(run, version, reason)
            return show_in_warehouse(run, "withdraw").version

    def run_model(self, name: str, model: Callable[["pl.DataFrame"], "pl.DataFrame"]) -> Path:
        """Tier 3: call a model on the land ledger, and save what it returns as the input `models/<name>.csv`.

        The model gets the `land_areas` table of the present inputs, and returns a table of model results.
        They are checked before they are saved, and the next refresh publishes them like any other input.
        """
        from landledger._models import run_model

        return run_model(self.path, name, model)

    def sql(self, query: str, *, version: int | str | None = None) -> "pl.DataFrame":
        """Run a read-only query on a published version."""
        from landledger.warehouse.query import query_frame

        return query_frame(self._store, query, version)

    def versions(self) -> "pl.DataFrame":
        """The `versions` table."""
        return self.sql("SELECT * FROM versions ORDER BY version")

    def diff(self, old: int | str, new: int | str) -> "pl.DataFrame":
        """What moved from one version to another, by country, year, category, gas and cause. Either may be "draft"."""
        from landledger.assets.run import Run
        from landledger.pipeline.comparing import changes_between, named_version

        run = Run(self.path)
        return changes_between(named_version(run, old), named_version(run, new))

    def release(self, name: str, *, version: int | str | None = None) -> int:
        """Mark a version as a submission, and return its number."""
        from landledger.warehouse.database import build_warehouse

        store = self._store
        with store.lock():
            number = store.resolve(version).version
            store.release(name, number)
            build_warehouse(store)
        return number


def open_project(path: str | os.PathLike[str] = ".") -> Project:
    """Open the project in a folder."""
    folder = Path(path).resolve()
    if not any((folder / part).exists() for part in ("inventory.toml", "inputs", "store")):
        raise InputError(
            f"{folder} is not a project: it has no inventory.toml. "
            "Name one with --project, or create one with `landledger init`."
        )
    return Project(folder)
