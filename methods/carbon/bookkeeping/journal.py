"""Writes down every change of a holding, and turns the entries into terms and named gaps."""

from enum import IntEnum, auto

import numpy as np
import polars as pl

from landledger.methods.carbon.bookkeeping.holdings import Entries, Formulas, Numbers, add_up
from landledger.methods.carbon.bookkeeping.stands import Stands, former_use
from landledger.methods.land import M2_PER_HA
from landledger.methods.land.matching import Integers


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
_LINE = {"stand": pl.Int64, "number": pl.Int64, "m2": pl.Float64, "weighted": pl.Float64}


class Journal:
    """The entries of one account. Those of an event are kept from the year that `since` gives it."""

    def __init__(self, pool: str, layer: str, land: Stands, since: dict[Event, int]) -> None:
        self._pool, self._layer, self._land, self._since = pool, layer, land, since
        self._dates: list[tuple[int, int, int]] = []
        self._lines: list[tuple[Integers, Integers, Numbers, Numbers]] = []
        self._compared: list[tuple[int, Integers]] = []

    def keeps(self, event: Event, year: int) -> bool:
        return event in self._since and year >= self._since[event]

    def write(self, event: Event, year: int, entries: Entries) -> None:
        """Entries of one row of land and one formula are added up into a line, which names one of their stands."""
        if not self.keeps(event, year) or not len(entries.stands):
            return
        land = self._land
        rows = (land.beginning if event <= Event.HIT else land.rows_in(year))[entries.stands]
        rows = rows - rows.min()
        while len(rows):  # Each round takes one formula of every row.
            chosen = np.full(rows.max() + 1, -1)
            chosen[rows] = np.arange(len(rows))
            is_taken, listed = entries.formulas == entries.formulas[chosen][rows], np.flatnonzero(chosen >= 0)
            m2 = np.multiply(land.area[entries.stands], is_taken, dtype=np.float64)
            line = entries.at(chosen[listed])
            areas, weighted = (add_up(rows, values, len(chosen))[listed] for values in (m2, m2 * entries.weights))
            self._lines.append((line.stands, line.formulas, areas, weighted))
            self._dates.append((event.value, year, len(listed)))
            rest = np.flatnonzero(~is_taken)
            entries, rows = entries.at(rest), rows[rest]

    def note_comparison(self, stands: Integers, year: int) -> None:
        """Stands that went between a class with a measured stock and one with a default."""
        if len(stands):
            self._compared.append((year, stands))

    def comparisons(self) -> pl.DataFrame:
        """The `year`, `stand` and `pool` of each."""
        stands = np.concatenate([np.zeros(0, np.int64), *(stands for _, stands in self._compared)])
        year = np.repeat([year for year, _ in self._compared], [len(stands) for _, stands in self._compared])
        return pl.DataFrame({"year": year.astype(np.int32), "stand": stands}).with_columns(pool=pl.lit(self._pool))

    def lines(self, formulas: Formulas) -> pl.DataFrame:
        """In each line, `ha` hectares of a row of land gain `weight` times a formula, by an `event` of a `year`.

        At a change of class, `old_land_use` and `old_system` say what the land was. `rule` names the gap
        of a line that is no flux.
        """
        land = self._land
        events, years, counts = np.array(self._dates, np.int64).reshape(-1, 3).T
        columns = [np.concatenate(parts) for parts in zip(*self._lines, strict=True)] or None
        lines = pl.DataFrame(columns, _LINE, orient="col").with_columns(
            event=np.repeat(events, counts), year=np.repeat(years, counts), weight=pl.col("weighted") / pl.col("m2")
        )
        lines = lines.filter(pl.col("weight") != 0)
        event, year, stands = (lines[name].to_numpy() for name in ("event", "year", "stand"))
        is_change = event < Event.HIT

        cells = land.cells.select("stratum", pl.col("country", "class", "land_use", "system").cast(pl.Categorical))
        before = cells.select(old_land_use="land_use", old_system="system")[land.cell[land.parent[stands]]]
        rules = pl.Series([None, *(_GAP_RULES.get(known) for known in Event)], dtype=pl.Categorical)
        counts_as_flux = pl.Series(np.where(is_change, land.change_counts[stands], land.managed[stands]))
        described = lines.select(
            pool=pl.lit(self._pool, pl.Categorical),
            layer=pl.lit(self._layer, pl.Categorical),
            event=pl.Series(event, dtype=pl.Int8),
            year=pl.Series(year, dtype=pl.Int32),
            hit=pl.Series(land.hit[stands]),
            from_land_use=former_use(pl.lit(pl.Series(land.rows(stands, year)))),
            ha=pl.col("m2") / M2_PER_HA,
            weight="weight",
            rule=pl.coalesce(rules[event], pl.when(~counts_as_flux).then(pl.lit("unmanaged", pl.Categorical))),
        )
        parts = [
            described,
            cells[land.cell[stands]],
            before.select(pl.when(pl.Series(is_change)).then(pl.all())),
            formulas.products[lines["number"]],
        ]
        return pl.concat(parts, how="horizontal")


def all_lines(journals: list[Journal], land: Stands, formulas: Formulas) -> pl.DataFrame:
    return pl.concat(journal.lines(formulas) for journal in journals or [Journal("", "", land, {})])


def all_comparisons(journals: list[Journal], land: Stands) -> pl.DataFrame:
    """Those with a managed class on either side, each with its `country`, `old_class`, `class` and `m2`."""
    noted = pl.concat(journal.comparisons() for journal in journals or [Journal("", "", land, {})]).unique()
    stands = noted["stand"].to_numpy()
    described = noted.hstack(land.cells.select("country", "class")[land.cell[stands]]).with_columns(
        old_class=land.cells["class"].gather(land.cell[land.parent[stands]]), m2=land.m2[stands]
    )
    return described.filter(land.change_counts[stands])
