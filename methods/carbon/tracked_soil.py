"""Mineral soil of land whose history is known: formulation B of box 2.1."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

from landledger.methods.carbon.bookkeeping.holdings import Numbers
from landledger.methods.land.lots import Ledger
from landledger.methods.land.matching import Integers


@dataclass(frozen=True)
class Paths:
    """Each lot's soil goes from `start` at `rate` t C/ha a year. After `lasts` years it is at its `target`."""

    parent: Integers
    year: Integers
    start: Numbers
    target: Numbers
    rate: Numbers
    lasts: Numbers
    by_equilibria: NDArray[np.bool_]
    """Whether the rate is the difference of two equilibria."""

    def reached(self, lots: Integers, after: Integers) -> Numbers:
        """The stock of some lots after so many years."""
        return np.where(after >= self.lasts[lots], self.target[lots], self.start[lots] + self.rate[lots] * after)


def generations(year: Integers) -> Iterator[slice]:
    """The lots of each year after the opening. They are in the order of their years."""
    firsts = np.unique(year, return_index=True)[1]
    return (slice(first, end) for first, end in pairwise([*firsts[1:], len(year)]))


def soil_paths(lots: pl.DataFrame, period: int, *, from_stock_reached: bool) -> Paths:
    """`lots` are in their order, with their `equilibrium` in t C/ha.

    In 2006 the rate is the difference of two equilibria, and we stop it at the new one. In 2019, and wherever
    the 2006 rate would not get there within the transition period, it starts from the stock actually reached.
    """
    parent = np.searchsorted(lots["lot"].to_numpy(), lots["parent"].fill_null(lots["lot"]).to_numpy())
    year, target, managed = (lots[name].to_numpy() for name in ("year", "equilibrium", "managed"))
    none = np.zeros(lots.height)
    paths = Paths(parent, year, target.copy(), target, none.copy(), none.copy(), none.astype(np.bool_))
    for born in generations(year):
        old = parent[born]
        paths.start[born] = paths.reached(old, year[born] - year[old])
        to_go, between_equilibria = target[born] - paths.start[born], target[born] - target[old]
        share = np.divide(to_go, between_equilibria, out=np.full(len(old), -1.0), where=between_equilibria != 0).round(
            12
        )
        by_equilibria = paths.by_equilibria[born] = (share >= 0) & (share <= 1) & (not from_stock_reached)
        paths.rate[born] = np.where(by_equilibria, between_equilibria, to_go) / period
        paths.lasts[born] = np.where(by_equilibria, share, 1) * period * (managed[born] | managed[old])
    return paths


def soil_rates(lots: pl.DataFrame, paths: Paths, ledger: Ledger) -> pl.DataFrame:
    """Spells of land, each with a soil `state` and the `weight` of that state's stock in its yearly change."""
    states, own = np.unique(lots["state"].to_numpy(), return_inverse=True)
    weights = _rates_as_weights(paths, np.eye(len(states))[own], ledger.transition_years)
    at, state = np.nonzero(weights.round(15))
    whole_years = np.floor(paths.lasts[at].round(9))
    rates = pl.DataFrame(
        {
            "lot": lots["lot"].gather(at),
            "state": states[state],
            "is_own": state == own[at],
            "weight": weights[at, state],
            "ends": (paths.year[at] + whole_years).astype(np.int32),
            "rest": (paths.lasts[at] - whole_years).round(9),
        }
    )
    spells, ends = ledger.spells.join(rates, on="lot"), pl.col("ends")
    last_year = spells.filter(pl.col("rest") > 0).with_columns(
        pl.col("weight") * pl.col("rest"),
        year=pl.max_horizontal("year", ends),
        until=pl.min_horizontal("until", ends + 1),
    )
    spells = pl.concat([spells.with_columns(until=pl.min_horizontal("until", ends)), last_year])
    return spells.with_columns(pl.col("weight").round(14))


def _rates_as_weights(paths: Paths, targets: Numbers, period: int) -> Numbers:
    """The paths once more, not in tonnes but as weights of the equilibria, so that terms keep their factors."""
    start, rate = targets.copy(), np.zeros_like(targets)
    for born in generations(paths.year):
        old = paths.parent[born]
        elapsed = (paths.year[born] - paths.year[old])[:, None]
        start[born] = np.where(elapsed >= paths.lasts[old, None], targets[old], start[old] + rate[old] * elapsed)
        rate[born] = (targets[born] - np.where(paths.by_equilibria[born, None], targets[old], start[born])) / period
    return rate
