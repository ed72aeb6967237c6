"""Approach 2: every variable is drawn, and every figure of every year computed, within each draw."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from landledger.methods.uncertainty.distributions import Draws, deviations, normals
from landledger.methods.uncertainty.model import Model

CONVERGED_WITHIN = 0.03
"""The standard error of both limits, as a share of the interval."""
_FEWEST_DRAWS = 200
_CELLS = 4_000_000


def _narrowed(matrix: csr_array) -> tuple[csr_array, np.ndarray]:
    """Without its empty columns, and the places of the others."""
    used, columns = np.unique(matrix.indices, return_inverse=True)
    return csr_array((matrix.data.astype(np.float32), columns, matrix.indptr), shape=(matrix.shape[0], len(used))), used


def draw_leaves(model: Model, leaves: np.ndarray, country: str, seed: int, count: int) -> Draws:
    """Multipliers of some leaves, which include all the country's land."""
    shares, used = _narrowed(model.shares[leaves])
    variables = model.variables[used]
    moved: Draws = shares @ deviations(variables, normals(variables["variable"], seed, count))
    land = np.searchsorted(leaves, model.land.filter(country=country)["leaf"].to_numpy())
    # Where a draw would take more land from a cell than it has, all that draw's land moves less.
    moved[land] /= np.maximum(-moved[land].min(axis=0, initial=0), 1)
    return moved + np.float32(1)


def _draw_figures(model: Model, rows: np.ndarray, country: str, seed: int, count: int) -> Draws:
    """Deviations from the point estimates."""
    sums, products = _narrowed(model.sums[rows])
    powers = model.powers[products]
    powers.eliminate_zeros()
    leaves = np.union1d(powers.indices, model.land.filter(country=country)["leaf"].to_numpy())
    drawn = draw_leaves(model, leaves, country, seed, count)
    # The table of multipliers gets a row for each divisor, scaled so that its mean stays one, and a row of ones.
    at, divides = np.searchsorted(leaves, powers.indices), powers.data < 0
    divisors, place = np.unique(at[divides], return_inverse=True)
    inverse = 1 / np.maximum(drawn[divisors], np.float32(0.05))
    at[divides] = len(leaves) + place
    drawn = np.vstack([drawn, inverse / inverse.mean(axis=1, keepdims=True), np.ones((1, count), np.float32)])
    times = np.abs(powers.data).astype(int)
    owner = np.repeat(np.repeat(np.arange(len(products)), np.diff(powers.indptr)), times)
    turn = np.arange(len(owner)) - np.searchsorted(owner, owner)
    table = np.full((len(products), turn.max() + 1), len(drawn) - 1)
    table[owner, turn] = np.repeat(at, times)

    figures, step = np.empty((len(rows), count), np.float32), max(_CELLS // 16 // len(products), 64)
    for start in range(0, count, step):
        part = np.ascontiguousarray(drawn[:, start : start + step])
        product = part[table[:, 0]]
        for column in table.T[1:]:
            product *= part[column]
        product -= 1
        figures[:, start : start + step] = sums @ product
    return figures + _draw_offsets(model, rows, seed, count)


def _draw_offsets(model: Model, rows: np.ndarray, seed: int, count: int) -> Draws | np.float32:
    if model.offsets is None or not (offsets := model.offsets[rows]).nnz:
        return np.float32(0)
    tonnes, used = _narrowed(offsets)
    added: Draws = tonnes @ normals(model.variables["variable"][used], seed, count) / np.float32(1.96)
    return added


def _draw_left_out(model: Model, rows: np.ndarray, country: str, seed: int, count: int) -> Draws:
    """The part of some figures' deviations that their trends leave out. A variable's draws follow from its name."""
    if model.left_out is None or not model.left_out.sums[rows].nnz:
        return np.zeros((len(rows), count), np.float32)
    return _draw_figures(replace(model, sums=model.left_out.sums, offsets=None), rows, country, seed, count)


def _limits(draws: Draws) -> pl.DataFrame:
    """The 2.5th and 97.5th percentiles. Their standard error comes from the ranks around them."""
    count, ranked = draws.shape[1], np.sort(draws, axis=1)
    error = np.sqrt(count * 0.025 * 0.975)

    def at(rank: float) -> np.ndarray:
        return ranked[:, int(np.clip(round(rank), 0, count - 1))].astype(np.float64)

    low, high = 0.025 * (count - 1), 0.975 * (count - 1)
    unsure = np.maximum(at(low + error) - at(low - error), at(high + error) - at(high - error)) / 2
    converged = (unsure <= CONVERGED_WITHIN * (at(high) - at(low))) & (count >= _FEWEST_DRAWS)
    return pl.DataFrame(
        {"low": at(low), "high": at(high), "mean": draws.mean(axis=1, dtype=np.float64), "converged": converged}
    )


def simulate(
    model: Model, pairs: pl.DataFrame, seed: int, count: int, progress: Callable[[str], None]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Levels and trends. Countries are taken in turn, since all their draws at once would fill the memory."""

    def of_country(figures: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
        country, rows = figures["country"][0], figures["row"].to_numpy()
        progress(f"Drawing {country}")
        draws, own = _draw_figures(model, rows, country, seed, count), pairs.filter(country=country)
        ends = np.concatenate([own["base"].to_numpy(), own["latest"].to_numpy()])
        before, after = np.split(draws[ends - rows[0]] - _draw_left_out(model, ends, country, seed, count), 2)
        base, latest = (own[name].to_numpy()[:, None] for name in ("base_co2e_tonnes", "co2e_tonnes"))
        with np.errstate(divide="ignore", invalid="ignore"):
            percent = _limits(100 * ((latest + after) / (base + before) - 1) * np.sign(base))
        trends = own.hstack(_limits(after - before)).with_columns(
            low_percent=percent["low"], high_percent=percent["high"]
        )
        return figures.hstack(_limits(draws)), trends

    with ThreadPoolExecutor(min(pl.thread_pool_size(), 4)) as threads:
        results = list(threads.map(of_country, model.figures.with_row_index("row").partition_by("country")))
    value, moved = pl.col("co2e_tonnes"), pl.col("low", "high", "mean")
    levels, trends = (pl.concat(parts).with_columns(approach=2) for parts in zip(*results, strict=True))
    return levels.with_columns(moved + value), trends.with_columns(moved + value - pl.col("base_co2e_tonnes"))
