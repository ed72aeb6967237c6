"""Counts the carbon that mineral soil holds, from the history of each lot. It never looks at a flux."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from landledger.methods.carbon.bookkeeping.holdings import Numbers, add_up
from landledger.methods.carbon.soils import follow_points, with_equilibrium
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Gaps, Stocks, stack
from landledger.methods.land import M2_PER_HA
from landledger.methods.land.lots import Ledger
from landledger.methods.land.matching import Integers
from landledger.methods.rules import years as every_year

_SOIL = {"pool": pl.lit("mineral_soil"), "rule": pl.lit("unmanaged")}


@dataclass(frozen=True)
class SoilStocks:
    stocks: Stocks
    gaps: Gaps


def soil_stocks(lots: pl.DataFrame, ledger: Ledger, factors: Factors) -> SoilStocks:
    """`lots` are those of `soils.mineral_lots`."""
    lots = _with_known_equilibrium(lots, factors)
    tracked, others = lots.filter("is_tracked"), lots.filter(~pl.col("is_tracked"))
    paths = follow_points(tracked, ledger, factors)
    every = np.arange(tracked.height)
    on_paths = (paths.reached(every, year + 1 - paths.year) for year in _years(ledger))
    stocks = stack(Stocks, _count(others, _mean_equilibria(others, ledger), ledger), _count(tracked, on_paths, ledger))

    # Between two unmanaged classes the soil moves with no flux: over the period, or for a point at once.
    period, year = ledger.transition_years, pl.col("year")
    slow = _unmanaged_changes(others, others["equilibrium"].to_numpy()[_parents(others)])
    slow = slow.with_columns(pl.col("unreconciled_t") / period, year=pl.int_ranges(year, year + period)).explode("year")
    gaps = stack(Gaps, slow, _unmanaged_changes(tracked, paths.start))
    return SoilStocks(stocks, gaps.filter(year.is_between(ledger.first_year, ledger.last_year)))


def _with_known_equilibrium(lots: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """Soil for which the guidance has no stock counts as none. That is an error only where it has a flux."""
    known = with_equilibrium(lots.select("stratum", "state").unique(), "state", factors, if_given=True)
    rates = known.select("stratum", "state", equilibrium="rate")
    lots = lots.join(rates, on=["stratum", "state"], how="left", maintain_order="left")
    return lots.with_columns(pl.col("equilibrium").fill_null(0))


def _years(ledger: Ledger) -> range:
    return range(ledger.opening_year, ledger.last_year + 1)


def _parents(lots: pl.DataFrame) -> Integers:
    """The position of each lot's parent. An opening lot is its own."""
    return np.searchsorted(lots["lot"].to_numpy(), lots["parent"].fill_null(lots["lot"]).to_numpy())


def _born(years: Integers, year: int) -> slice:
    return slice(*np.searchsorted(years, [year, year + 1]))


def _mean_equilibria(lots: pl.DataFrame, ledger: Ledger) -> Iterator[Numbers]:
    """By formulation A of box 2.1, a hectare holds the mean of its equilibria over the transition period."""
    equilibrium, parent, years = lots["equilibrium"].to_numpy(), _parents(lots), lots["year"].to_numpy()
    period = ledger.transition_years
    past, mean = np.tile(equilibrium, (period, 1)), equilibrium.copy()
    for year in _years(ledger):
        born = _born(years, year)
        past[:, born], mean[born] = past[:, parent[born]], mean[parent[born]]
        mean += (equilibrium - past[year % period]) / period
        past[year % period] = equilibrium
        yield mean


def _count(lots: pl.DataFrame, carbon_by_year: Iterator[Numbers], ledger: Ledger) -> pl.DataFrame:
    """Area times t C/ha, for each country and use."""
    if lots.is_empty():
        return lots
    holders = lots.select("country", "land_use").unique().with_columns(holder=pl.int_range(pl.len()))
    holder = lots.join(holders, on=["country", "land_use"], maintain_order="left")["holder"].to_numpy()
    m2, parent, years = lots["m2"].to_numpy(), _parents(lots), lots["year"].to_numpy()
    area, counted = m2 * lots["parent"].is_null().to_numpy(), []
    for year, carbon in zip(_years(ledger), carbon_by_year, strict=True):
        born = _born(years, year)
        area[born] = m2[born]
        np.subtract.at(area, parent[born], m2[born])
        if year >= ledger.first_year - 1:
            counted.append(add_up(holder, carbon * (area / M2_PER_HA), holders.height))
    grid = every_year(ledger.first_year - 1, ledger.last_year).join(holders, how="cross", maintain_order="left_right")
    return grid.with_columns(stock_t=np.concatenate(counted), pool=_SOIL["pool"])


def _unmanaged_changes(lots: pl.DataFrame, held_before: Numbers) -> pl.DataFrame:
    was_managed = lots["managed"].gather(_parents(lots))
    tonnes = (pl.col("equilibrium") - pl.Series(held_before)) * pl.col("m2") / M2_PER_HA
    return (
        lots.with_columns(unreconciled_t=tonnes, **_SOIL)
        .filter(~lots["managed"] & ~was_managed)
        .filter(pl.col("unreconciled_t") != 0)
    )
