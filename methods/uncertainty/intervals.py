"""Both approaches, as the tables of a version."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from landledger.methods.rules import Scope
from landledger.methods.uncertainty.model import FIGURE, Model, trend_pairs
from landledger.methods.uncertainty.propagation import Propagation


@dataclass(frozen=True)
class Intervals:
    levels: pl.DataFrame
    trends: pl.DataFrame
    sources: pl.DataFrame


def intervals(model: Model, scope: Scope, draws: int, seed: int, progress: Callable[[str], None]) -> Intervals:
    first, pairs = Propagation(model), trend_pairs(model.figures, scope.first_year, scope.last_year)
    unknown = {"mean": pl.lit(None, pl.Float64), "converged": pl.lit(None, pl.Boolean)}
    levels, trends = first.levels.with_columns(**unknown), first.trends(pairs).with_columns(**unknown)
    has_percent = levels["has_percent"]
    if draws and not levels.is_empty():
        from landledger.methods.uncertainty.monte_carlo import simulate

        drawn, drawn_trends = simulate(model, pairs, seed, draws, progress)
        levels = pl.concat(
            [levels, drawn.with_columns(has_percent, half_width=(pl.col("high") - pl.col("low")) / 2)], how="diagonal"
        )
        trends = pl.concat([trends, drawn_trends], how="diagonal")
    value, base = pl.col("co2e_tonnes"), pl.col("base_co2e_tonnes")
    # Where sources and sinks all but cancel, a percentage of what is left means nothing.
    percent = pl.when("has_percent").then(100 * pl.col("half_width") / value.abs())
    has_base = pl.lit(has_percent).gather(pl.col("base"))
    trends = trends.with_columns(change_co2e_tonnes=value - base, trend_percent=100 * (value - base) / base.abs())
    return Intervals(
        levels.with_columns(uncertainty_percent=percent, mean_co2e_tonnes="mean").sort(*FIGURE, "approach"),
        trends.with_columns(pl.when(has_base).then(pl.col("^.*_percent$")).name.keep()).sort(*FIGURE, "approach"),
        first.sources(scope.last_year),
    )
