"""The land as the carbon ledger sees it.

A stand is a lot of the land ledger, or the part of one that was felled, burned or blown down in some year.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from landledger.methods.land.classes import with_vegetation
from landledger.methods.land.lots import LONG_AGO, Ledger
from landledger.methods.land.matching import MOST_PIECES, Integers, take_oldest_first
from landledger.methods.vocabulary import LAND_USES

Flags = NDArray[np.bool_]
NO_HIT = -1
_CELL = ["stratum", "class"]
_MOST_PIECES = MOST_PIECES // 4
_ORIGINS = len(LAND_USES) + 1


def row_number(cell: pl.Expr, from_land_use: pl.Expr) -> pl.Expr:
    """One number for a row of land: a cell, and its former use if it is converted."""
    origin = from_land_use.cast(pl.String).replace_strict(LAND_USES, range(1, _ORIGINS), default=0)
    return cell * _ORIGINS + origin.cast(pl.Int64)


def former_use(row: pl.Expr) -> pl.Expr:
    return pl.lit(pl.Series([None, *LAND_USES], dtype=pl.Categorical)).gather(row % _ORIGINS)


@dataclass(frozen=True)
class Arrival:
    """Stands that begin together: by a change of class, or by a hit on their parents."""

    stands: Integers
    by_hit: bool


class Stands:
    """Arrays with a value for each stand. `area` changes as the years pass."""

    def __init__(self, ledger: Ledger, hits: pl.DataFrame, openings: pl.DataFrame) -> None:
        """`hits` are those of `Losses`, and `openings` those of `ledger.openings`."""
        cells = with_vegetation(ledger.describe(ledger.lots.select(_CELL).unique()), ledger.classes)
        cells = cells.join(openings.rename({"year": "opens"}), on="country", how="left").sort(_CELL)
        self.cells = cells.with_columns(cell=pl.int_range(pl.len()))
        """Each stratum and class, described, with its number `cell`."""
        lots = ledger.lots.join(self.cells.select(*_CELL, "cell", "vegetation"), on=_CELL, maintain_order="left")
        stands = _split_by_hits(lots, hits.join(self.cells.select(*_CELL, "cell"), on=_CELL))
        stands = stands.hstack(lots.select("cell", "converted", "from_land_use", "basis")[stands["lot"]])
        stands = stands.with_columns(stand=pl.int_range(pl.len()))

        self.count = stands.height
        self.cell: Integers = stands["cell"].to_numpy()
        self.parent: Integers = stands["parent"].fill_null(stands["stand"]).to_numpy()
        self.hit: Integers = stands["hit"].to_numpy()
        self.m2: Integers = stands["m2"].to_numpy()
        self.managed = self.flag(pl.col("managed"))
        self.is_forest = self.flag(pl.col("land_use") == "forest")
        self.account_opens: Integers = self.cells["opens"].to_numpy()[self.cell]
        self._converted_until = stands["converted"].to_numpy() + ledger.transition_years
        self._row = stands.select(row_number(pl.col("cell"), pl.col("from_land_use"))).to_series().to_numpy()
        self._rows_of_year = LONG_AGO, self._row

        self.opening: Integers = stands.filter(year=LONG_AGO)["stand"].to_numpy()
        self._arrivals = _arrivals(stands)
        self.area: Integers = self.m2 * (stands["year"] == LONG_AGO).to_numpy()
        """The square metres that each stand still has."""
        self._has_land = self.area > 0

        # These describe the change by which a stand began.
        was_forest, is_inferred = self.is_forest[self.parent], stands["basis"].eq_missing("inferred").to_numpy()
        vegetation = self.cells["vegetation"].to_numpy()[self.cell]
        self.change_counts: Flags = self.managed | self.managed[self.parent]
        self.has_new_vegetation: Flags = vegetation != vegetation[self.parent]
        self.stays_forest: Flags = self.is_forest & was_forest
        self.inferred_to_be_forest: Flags = self.is_forest & ~was_forest & is_inferred
        self.relabelled_by_fao: Flags = self.stays_forest & self.flag(pl.col("from_fao"))
        self.beginning = self._beginnings(stands)

    def _beginnings(self, stands: pl.DataFrame) -> Integers:
        """One number for the stands that began together, in one row and from one kind of land."""
        kinds = self.cells.select(pl.struct("land_use", "system", "managed").rank("dense")).to_series()
        began = stands.select("year", "turn", "hit").with_columns(
            row=self.rows(np.arange(self.count), stands["year"].to_numpy()), was=kinds.gather(self.cell[self.parent])
        )
        return began.select(pl.struct(pl.all()).rank("dense").cast(pl.Int64)).to_series().to_numpy()

    def flag(self, of_cell: pl.Expr) -> Flags:
        """Whether something holds for the cell of each stand."""
        flags: Flags = self.cells.select(of_cell).to_series().to_numpy()[self.cell]
        return flags

    def arrivals(self, year: int) -> list[Arrival]:
        return self._arrivals.get(year, [])

    def admit(self, stands: Integers) -> None:
        """New stands take their land from their parents."""
        self.area[stands] = self.m2[stands]
        np.subtract.at(self.area, self.parent[stands], self.m2[stands])
        self._has_land = self.area[: stands[-1] + 1] > 0  # Later stands have not begun.

    def standing(self, among: Flags) -> Integers:
        return np.flatnonzero(among[: len(self._has_land)] & self._has_land)

    def is_converted(self, stands: Integers, year: int | Integers) -> Flags:
        converted: Flags = year < self._converted_until[stands]
        return converted

    def rows_in(self, year: int) -> Integers:
        """The row of every stand in one year."""
        if self._rows_of_year[0] != year:
            self._rows_of_year = year, np.where(year < self._converted_until, self._row, self.cell * _ORIGINS)
        return self._rows_of_year[1]

    def rows(self, stands: Integers, year: Integers) -> Integers:
        return np.where(self.is_converted(stands, year), self._row[stands], self.cell[stands] * _ORIGINS)


def _arrivals(stands: pl.DataFrame) -> dict[int, list[Arrival]]:
    turns = stands.filter(pl.col("year") > LONG_AGO).group_by("year", "turn", maintain_order=True)
    yearly: dict[int, list[Arrival]] = {}
    for year, turn, first, count in turns.agg(pl.col("stand").min(), pl.len()).iter_rows():
        yearly.setdefault(year, []).append(Arrival(np.arange(first, first + count), by_hit=turn > 0))
    return yearly


def _split_by_hits(lots: pl.DataFrame, hits: pl.DataFrame) -> pl.DataFrame:
    """The stands in the order of their `year` and `turn`, each with its `lot`, `parent`, `hit` and `m2`.

    A hit takes the oldest plantings of its cell first, and so does land that leaves a lot.
    """
    whole = lots.select("lot", "parent", "year", "m2", turn=pl.lit(0, pl.Int64), hit=pl.lit(NO_HIT, pl.Int64))
    if hits.is_empty():
        return whole
    vegetation, cell = lots["vegetation"].to_numpy(), lots["cell"].to_numpy()
    events = pl.concat(
        [
            whole.drop_nulls("parent").rename({"parent": "source"}),
            hits.select(pl.lit(None).alias("lot"), pl.col("cell").alias("source"), "year", "m2", "turn", "hit"),
        ],
        how="vertical_relaxed",
    )
    parts = [whole.filter(pl.col("parent").is_null())]
    lot, left = parts[0]["lot"].to_numpy(), parts[0]["m2"].to_numpy().copy()
    planted = np.full(len(lot), LONG_AGO)
    for turn in events.sort("year", "turn", "source", "lot").partition_by("year", "turn"):
        is_hit, sources = turn["turn"][0] > 0, turn["source"].to_numpy()
        group = cell[lot] if is_hit else lot
        most = np.full(turn.height, _MOST_PIECES)
        parent, event, m2, _ = take_oldest_first(group, planted, left, sources, turn["m2"].to_numpy(), most)
        new_lot = lot[parent] if is_hit else turn["lot"].to_numpy()[event]
        is_replanted = is_hit | (vegetation[new_lot] != vegetation[lot[parent]])
        np.subtract.at(left, parent, m2)
        planted = np.append(planted, np.where(is_replanted, turn["year"][0], planted[parent]))
        lot, left = np.append(lot, new_lot), np.append(left, m2)
        parts.append(turn[event].with_columns(lot=new_lot, parent=parent, m2=m2).select(whole.columns))
    return pl.concat(parts, how="vertical_relaxed")
