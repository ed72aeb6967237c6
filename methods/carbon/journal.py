"""Writes down every change of a holding, and turns the entries into terms and named gaps."""

from enum import IntEnum, auto

import numpy as np
import polars as pl

from landledger.methods.carbon.holdings import Entries, Formulas
from landledger.methods.carbon.stands import NO_HIT, Stands, cell_of, former_use
from landledger.methods.land import M2_PER_HA
from landledger.methods.land.matching import Integers
from landledger.methods.sums import total


class Event(IntEnum):
    # At a change of class
    CLEARED = auto()
    DEGRADED = auto()
    SOWN = auto()
    OLD_FOREST = auto()
    RELABELLED = auto()
    INFERRED_FOREST = auto()
    ANNUAL_CROPS = auto()
    # In any year
    HIT = auto()
    GROWN = auto()
    MEASURED = auto()
    LITTER_OF_2003 = auto()
    OPENING = auto()
    EXPOSED = auto()
    """No change: what a row holds when a fire or storm takes a share of it."""


_GAP_RULES = {
    Event.OLD_FOREST: "old_forest",
    Event.RELABELLED: "relabelling",
    Event.INFERRED_FOREST: "inferred_forest",
    Event.ANNUAL_CROPS: "annual_crops",
    Event.LITTER_OF_2003: "litter_of_2003",
    Event.OPENING: "opening",
}
_KEYS = ["event", "year", "row", "was", "hit", "counts", "number"]


class Journal:
    """The entries of one account. Those of an event are kept from the year that `since` gives it."""

    def __init__(self, land: Stands, since: dict[Event, int]) -> None:
        self._land, self._since = land, since
        self._pages: list[tuple[Event, int, Entries, Integers]] = []
        self._compared: list[tuple[int, Integers]] = []

    def write(self, event: Event, year: int, entries: Entries) -> None:
        if year >= self._since.get(event, year + 1) and len(entries.stands):
            self._pages.append((event, year, entries, self._land.area[entries.stands]))

    def note_comparison(self, stands: Integers, year: int) -> None:
        """Stands that went between a class with a measured stock and one with a default."""
        if len(stands):
            self._compared.append((year, stands))

    def comparisons(self) -> pl.DataFrame:
        """The `year`, `stand`, `cell` and `old_cell` of those that had a managed class on either side."""
        land = self._land
        stands = np.concatenate([np.zeros(0, np.int64), *(stands for _, stands in self._compared)])
        year = np.repeat([year for year, _ in self._compared], [len(stands) for _, stands in self._compared])
        cells = {"cell": land.cell[stands], "old_cell": land.cell[land.parent[stands]], "m2": land.m2[stands]}
        return pl.DataFrame({"year": year.astype(np.int32), "stand": stands, **cells}).filter(land.change_counts[stands])

    def summed(self, formulas: Formulas) -> pl.DataFrame:
        """One line for each event, row of land and formula: `ha` hectares gain `weight` times the formula.

        At a change of class, `old_land_use` and `old_system` say what the land was. `rule` names the gap
        of a line that is no flux.
        """
        land = self._land
        none = np.zeros(0, np.int64)
        pages = self._pages or [(Event.GROWN, 0, Entries(none, none, np.zeros(0)), none)]
        kinds = land.cells.select("land_use", "system").with_columns(was=pl.struct("land_use", "system").rank("dense"))
        was = kinds["was"].to_numpy().astype(np.int64)[land.cell[land.parent]]
        lines = pl.concat([self._lines(*page, was) for page in pages])
        summed = lines.group_by(_KEYS).agg(pl.col("m2").sum(), weighted=total(pl.col("m2") * pl.col("weight")))

        rule = pl.col("event").replace_strict({event.value: rule for event, rule in _GAP_RULES.items()}, default=None)
        unmanaged = pl.when(~pl.col("counts")).then(pl.lit("unmanaged"))
        before = kinds.unique().select(pl.col("was").cast(pl.Int64), old_land_use="land_use", old_system="system")
        summed = summed.join(before, on="was", how="left").filter(pl.col("weighted") != 0)
        cells = land.cells.select("country", "stratum", "class", "land_use", "system")
        return pl.concat(
            [
                summed.select(
                    *("event", "year", "hit", "old_land_use", "old_system"),
                    from_land_use=former_use(pl.col("row")),
                    ha=pl.col("m2") / M2_PER_HA,
                    weight=pl.col("weighted") / pl.col("m2"),
                    rule=pl.coalesce(rule.cast(pl.String), unmanaged),
                ),
                cells[summed.select(cell_of(pl.col("row"))).to_series()],
                formulas.table.drop("number")[summed["number"]],
            ],
            how="horizontal",
        )

    def _lines(self, event: Event, year: int, entries: Entries, m2: Integers, was: Integers) -> pl.DataFrame:
        land, stands, is_change = self._land, entries.stands, event < Event.HIT
        return pl.DataFrame(
            {
                "event": np.full(len(stands), event.value, np.int8),
                "year": np.full(len(stands), year, np.int32),
                "row": land.rows(stands, year),
                "was": was[stands] if is_change else np.zeros(len(stands), np.int64),
                "hit": land.hit[stands] if event == Event.HIT else np.full(len(stands), NO_HIT),
                "counts": (land.change_counts if is_change else land.managed)[stands],
                "number": entries.formulas.astype(np.int64),
                "m2": m2,
                "weight": entries.weights,
            }
        )
