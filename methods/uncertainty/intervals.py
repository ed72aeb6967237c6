"""Both approaches, as the tables of a version."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import polars as pl
from scipy.sparse import csr_array, diags_array

from landledger.methods.rules import Scope
from landledger.methods.uncertainty.model import FIGURE, Model, trend_pairs
from landledger.methods.uncertainty.propagation import Propagation


@dataclass(frozen=True)
class Intervals:
    levels: pl.DataFrame
    trends: pl.DataFrame
    sources: pl.DataFrame
    comparable: pl.DataFrame
    """The figures of the first and last years, by approach 1, without what their trends leave out."""


def intervals(model: Model, scope: Scope, draws: int, seed: int, progress: Callable[[str], None]) -> Intervals:
    first, alike = Propagation(model), Propagation(_at_ends(model, scope).like_with_like())
    pairs = _comparable_pairs(alike.model.figures, scope)
    unknown = {"mean": pl.lit(None, pl.Float64), "converged": pl.lit(None, pl.Boolean)}
    levels, trends = first.levels.with_columns(**unknown), alike.trends(pairs).with_columns(**unknown)
    if draws and not levels.is_empty():
        from landledger.methods.uncertainty.monte_carlo import simulate

        drawn, drawn_trends = simulate(model, pairs, seed, draws, progress)
        drawn = drawn.with_columns(levels["has_percent"], half_width=(pl.col("high") - pl.col("low")) / 2)
        levels, trends = pl.concat([levels, drawn], how="diagonal"), pl.concat([trends, drawn_trends], how="diagonal")
    percent = pl.when("has_percent").then(100 * pl.col("half_width") / pl.col("co2e_tonnes").abs())
    return Intervals(
        levels.with_columns(uncertainty_percent=percent, mean_co2e_tonnes="mean").sort(*FIGURE, "approach"),
        _with_percents(trends, alike.levels).sort(*FIGURE, "approach"),
        first.sources(scope.last_year),
        alike.levels.drop_nulls("is_all"),
    )


def _at_ends(model: Model, scope: Scope) -> Model:
    """With the terms of the first and last years alone, which is all that a trend needs."""
    is_end = model.figures["year"].is_in([scope.first_year, scope.last_year]).cast(pl.Float64)
    return replace(model, sums=csr_array(diags_array(is_end.to_numpy()) @ model.sums))


def _comparable_pairs(figures: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """Each pair that has something to compare, with the names and the net change of what it leaves out."""

    def of_base(column: str) -> pl.Expr:
        return pl.lit(figures[column]).gather(pl.col("base"))

    names = pl.concat_list(pl.col("left_out").fill_null([]), of_base("left_out").fill_null([]))
    pairs = trend_pairs(figures, scope.first_year, scope.last_year)
    return pairs.filter(~(pl.col("is_all") | of_base("is_all")).fill_null(False)).with_columns(
        pl.col("left_out_co2e_tonnes") - of_base("left_out_co2e_tonnes"),
        left_out=names.list.sort().list.join(", ").replace("", None),
    )


def _with_percents(trends: pl.DataFrame, levels: pl.DataFrame) -> pl.DataFrame:
    """A percentage means nothing where the base year is near zero, and its limits where that year may be zero."""
    value, base = pl.col("co2e_tonnes"), pl.col("base_co2e_tonnes")
    has_percent, has_sign = (pl.lit(levels[name]).gather(pl.col("base")) for name in ("has_percent", "has_sign"))
    return trends.with_columns(
        pl.when(has_percent & has_sign).then(pl.col("low_percent", "high_percent")).name.keep(),
        change_co2e_tonnes=value - base,
        trend_percent=pl.when(has_percent).then(100 * (value - base) / base.abs()),
    )
