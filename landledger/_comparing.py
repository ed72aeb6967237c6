"""What an export compares its version with."""

import polars as pl

from landledger._project import open_project
from landledger.methods.errors import InputError
from landledger.reports.crt import recalculations
from landledger.reports.crt.recalculations import Against
from landledger.reports.published import Published
from landledger.reports.reported.comparison import Comparison


def earlier_version(chosen: Published, against: str | None) -> tuple[Published | None, pl.DataFrame]:
    """The version to compare with, and what moved since, by cause.

    By default it is the last release, else the version before the last recalculation.
    """
    store, number = chosen.store, chosen.manifest.version
    if store.names_reported(against):
        raise InputError("Only `export crt` compares with `reported`. Name a version or a release.")
    released = max((found for found in store.releases().values() if found < number), default=None)
    earlier = against or released or chosen.last_recalculated.manifest.version - 1
    if not earlier:
        return None, chosen["recalculations"]
    return Published.of(store, earlier), open_project(store.project).diff(earlier, number)


def compared_in_tables(chosen: Published, against: str | None) -> Against:
    if chosen.store.names_reported(against):
        return recalculations.against_reported(Comparison.of(chosen).required())
    earlier, moved = earlier_version(chosen, against)
    return recalculations.against_version(earlier, moved) if earlier else recalculations.against_nothing
