"""Mineral soil of land whose history is known: formulation B of box 2.1."""

from itertools import pairwise

import numpy as np
import polars as pl

from landledger.methods.land.lots import Ledger


def soil_rates(lots: pl.DataFrame, ledger: Ledger, *, from_stock_reached: bool) -> pl.DataFrame:
    """Spells of land, each with a soil `state` and the `weight` of that state's stock in its yearly change.

    `lots` are in their order, with their `state` and its `equilibrium` in t C/ha. In 2006 the rate is
    the difference of two equilibria, and we stop it at the new one. In 2019, and wherever the 2006
    rate would not get there within the transition period, it starts from the stock actually reached.
    """
    period, year = ledger.transition_years, lots["year"].to_numpy()
    states, own = np.unique(lots["state"].to_numpy(), return_inverse=True)
    parent = np.searchsorted(lots["lot"].to_numpy(), lots["parent"].fill_null(lots["lot"]).to_numpy())
    target, managed = lots["equilibrium"].to_numpy(), lots["managed"].to_numpy()
    # Stocks and rates are held twice: in tonnes, and as weights of the states, which keep their factors.
    pure = np.eye(len(states))
    start, rate, lasts = target.copy(), np.zeros(len(own)), np.zeros(len(own))
    start_weights, weights = pure[own], np.zeros((len(own), len(states)))
    firsts = np.unique(year, return_index=True)[1]
    for first, end in pairwise([*firsts[1:], len(own)]):
        born, old = slice(first, end), parent[first:end]
        elapsed = np.minimum(year[born] - year[old], lasts[old])
        settled = elapsed == lasts[old]
        start[born] = np.where(settled, target[old], start[old] + rate[old] * elapsed)
        start_weights[born] = np.where(
            settled[:, None], pure[own[old]], start_weights[old] + weights[old] * elapsed[:, None]
        )
        gap, step = target[born] - start[born], target[born] - target[old]
        share = np.divide(gap, step, out=np.full(len(old), -1.0), where=step != 0).round(12)
        by_equilibria = (share >= 0) & (share <= 1) & (not from_stock_reached)
        rate[born] = np.where(by_equilibria, step, gap) / period
        origin = np.where(by_equilibria[:, None], pure[own[old]], start_weights[born])
        weights[born] = (pure[own[born]] - origin) / period
        lasts[born] = np.where(by_equilibria, share, 1) * period * (managed[born] | managed[old])

    at, state = np.nonzero(weights.round(15))
    whole = np.floor(lasts[at].round(9))
    rates = pl.DataFrame(
        {
            "lot": lots["lot"].gather(at),
            "state": states[state],
            "is_own": state == own[at],
            "weight": weights[at, state],
            "ends": (year[at] + whole).astype(np.int32),
            "rest": (lasts[at] - whole).round(9),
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
