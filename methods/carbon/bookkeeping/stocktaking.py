"""Counts what the land holds at the end of a year. It never looks at a flux."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from landledger.methods.carbon.bookkeeping.holdings import Formulas, Holdings, Numbers, add_up
from landledger.methods.carbon.bookkeeping.plans import Plan
from landledger.methods.carbon.bookkeeping.stands import Stands
from landledger.methods.carbon.class_stocks import Growth
from landledger.methods.frames import Stocks, stack
from landledger.methods.land import M2_PER_HA
from landledger.methods.land.matching import Integers

_AMOUNTS = ["ha", "stock_t", "class_stock_t", "overdrawn_t"]


class Stocktaking:
    def __init__(self, land: Stands, formulas: Formulas) -> None:
        self._land, self._formulas = land, formulas
        holders = land.cells.select("country", "land_use").with_columns(
            holder=pl.struct("country", "land_use").rank("dense").cast(pl.Int64) - 1
        )
        self._holder: Integers = holders["holder"].to_numpy()[land.cell]
        self._holders = holders.unique().sort("holder").drop("holder")
        self._stocks: list[tuple[str, int, Numbers]] = []
        self._watched: list[tuple[int, Integers, Numbers]] = []

    def count(self, accounts: Iterable[tuple[Plan, Holdings]], year: int) -> None:
        stands = np.flatnonzero(self._land.area)
        holder, ha = self._holder[stands], self._land.area[stands] / M2_PER_HA
        for plan, holdings in accounts:
            tonnes = holdings.carbon[stands] * ha
            self._stocks.append((plan.pool, year, add_up(holder, tonnes, self._holders.height)))
            if (plan.pool, plan.layer) == ("above_ground", "trees"):
                self._watch(plan, self._land.cell[stands], ha, tonnes, year)

    def _watch(self, plan: Plan, cell: Integers, ha: Numbers, tonnes: Numbers, year: int) -> None:
        """Gain-loss knows no bounds, so its stocks are kept by cell, beside those of the class."""
        is_watched = (plan.growth == Growth.WITHOUT_END) | plan.is_taken_from
        cells, at = np.flatnonzero(is_watched), np.flatnonzero(is_watched[cell])
        if len(cells):
            cell, ha, tonnes = cell[at], ha[at], tonnes[at]
            area, held, overdrawn = (
                add_up(cell, values, self._land.cells.height)[cells] for values in (ha, tonnes, (-tonnes).clip(min=0))
            )
            of_class = area * self._formulas.carbon[plan.stock[year - plan.opening_year, cells]]
            self._watched.append((year, cells, np.stack([area, held, of_class, overdrawn], axis=1)))

    def stocks(self) -> Stocks:
        """A pool has a row for each of its layers that holds anything."""
        if not self._stocks:
            return stack(Stocks)
        pools, years, tonnes = zip(*self._stocks, strict=True)
        dates = pl.DataFrame({"pool": pools, "year": years})
        table = np.stack(tonnes)
        date, holder = np.nonzero(table)
        return stack(Stocks, dates[date].hstack(self._holders[holder]).with_columns(stock_t=table[date, holder]))

    def by_gain_loss(self) -> pl.DataFrame:
        years, cells, amounts = zip(*(self._watched or [(0, np.zeros(0, np.int64), np.zeros((0, 4)))]), strict=True)
        described = self._land.cells.select("country", "class", "land_use")[np.concatenate(cells)]
        year = np.repeat(years, [len(listed) for listed in cells]).astype(np.int32)
        return described.with_columns(year=year).hstack(pl.DataFrame(np.concatenate(amounts), _AMOUNTS, orient="row"))
