"""Chooses the measured forest stocks that can serve, and makes a series of each.

Stocks have a `rank`: the project's own go before the Forest Resources Assessment's, and those before FAOSTAT's.
"""

from dataclasses import dataclass

import polars as pl

from landledger.methods.activity import series
from landledger.methods.land.classes import spell_classes
from landledger.methods.rules import Rules, Scope
from landledger.methods.surveys import joining, remainders
from landledger.methods.surveys.open_stocks import outside_forest

BIOMASS_POOLS = ("above_ground", "below_ground")
DEAD_POOLS = ("dead_wood", "litter")

# Each variable's pool and the factors that turn it into t C/ha, the most direct first.
VARIABLES: dict[str, tuple[str, tuple[str, ...]]] = {
    "above_ground_carbon": ("above_ground", ()),
    "above_ground_biomass": ("above_ground", ("carbon_fraction",)),
    "growing_stock": ("above_ground", ("bcef_s", "carbon_fraction")),
    "biomass_carbon": ("above_ground", ("/whole_tree",)),
    "below_ground_carbon": ("below_ground", ()),
    "below_ground_biomass": ("below_ground", ("carbon_fraction",)),
    "dead_wood_carbon": ("dead_wood", ()),
    "dead_wood_biomass": ("dead_wood", ("carbon_fraction",)),
    "litter_carbon": ("litter", ()),
    "increment": ("growth", ("bcef_i", "carbon_fraction")),
}
WHERE = joining.WHERE
SERIES = ["country", *WHERE, "variable", "rank"]
OWN, ASSESSMENT, FAOSTAT = 0, 1, 2

_DATES = pl.len().over(SERIES)
_RANK = pl.col("rank")
_SERIES_COLUMNS = [*SERIES, "pool", "year", "value", "fill", "rows"]


@dataclass(frozen=True)
class Measurements:
    estimates: pl.DataFrame
    """The measurements as published in `forest_estimates`."""
    observed: pl.DataFrame
    """The series that can serve, with their `pool` and number of `dates`; `own_dates` are not lent by FAO."""
    typical: pl.DataFrame
    """Each series' mean, which picks the row of tables 4.4 and 4.5 once for all years."""
    by_stock_difference: pl.Series
    """The countries whose forest biomass goes by stock difference."""
    balances: pl.DataFrame
    """Each of the project's figures for a whole forest beside those for its parts, as in `remainders.BALANCES`."""


def ranked_stocks(
    national: pl.DataFrame, fra: pl.DataFrame, land_use: pl.DataFrame, classes: pl.DataFrame, scope: Scope
) -> pl.DataFrame:
    """Every measurement of forest, with its `rank`, and its `pool` if it is a stock or an increment."""
    chosen = pl.col("country").is_in(scope.countries)
    own = spell_classes(national, classes).filter(~outside_forest(national, classes), chosen)
    ranked = [
        series.observe(own).with_columns(rank=OWN),
        series.observe(fra.filter(chosen)).with_columns(rank=ASSESSMENT),
        _faostat_stocks(land_use.filter(chosen)).with_columns(rank=FAOSTAT),
    ]
    # FAO writes a stock of zero where there is no forest to measure.
    stocks = pl.concat(ranked, how="diagonal").filter((_RANK == OWN) | (pl.col("value") > 0))
    pools = {variable: pool for variable, (pool, _) in VARIABLES.items()}
    return stocks.with_columns(pool=pl.col("variable").replace_strict(pools, default=None, return_dtype=pl.String))


def _faostat_stocks(land_use: pl.DataFrame) -> pl.DataFrame:
    """FAOSTAT gives the carbon in all a country's trees, roots included. Here it is per hectare."""
    forest = land_use.filter(item="forest")
    areas = forest.filter(pl.col("value") > 0, element="area").select("country", "year", area="value")
    carbon = series.drop_carried_forward(forest.filter(element="carbon")).join(areas, on=["country", "year"])
    return series.observe(carbon).with_columns(
        pl.col("value") / pl.col("area"), variable=pl.lit("biomass_carbon"), unit=pl.lit("t C/ha")
    )


def measured_twice(stocks: pl.DataFrame, rules: Rules) -> pl.Series:
    """The countries that have a series of biomass at two dates, unless the project asks for gains and losses."""
    repeated = stocks.filter(_DATES > 1, pool="above_ground")["country"].unique().sort()
    return repeated.clear() if rules.forest == "gain_loss" else repeated


def survey_dates(stocks: pl.DataFrame) -> pl.DataFrame:
    return stocks.filter(rank=OWN).select("country", "year").unique()


def measure(stocks: pl.DataFrame, forest_areas: pl.DataFrame, from_plots: pl.DataFrame, rules: Rules) -> Measurements:
    """`forest_areas` are those at the dates of the project's own surveys. Some stocks were estimated `from_plots`."""
    best_ranked = stocks.filter(_RANK.min().over("country", "variable") == _RANK).drop("pool")
    of_pools = stocks.drop_nulls("pool").select(_SERIES_COLUMNS)
    own = joining.as_all_forest(of_pools.filter(rank=OWN), forest_areas)
    from_fao = of_pools.filter(_RANK > OWN)
    observed = _with_trends_lent(pl.concat([joining.joined(own, forest_areas), _best_of_fao(from_fao)]))
    differenced = measured_twice(observed, rules)
    if rules.forest != "gain_loss":
        # The land itself may be classed anew between two surveys, so that no class is measured twice.
        resurveyed = joining.surveyed_twice(own.filter(pool="above_ground"), forest_areas)
        differenced = pl.concat([differenced, resurveyed]).unique().sort()

    keeps_trend = pl.col("country").is_in(differenced.implode()) & (pl.col("pool") != "growth")
    own_series = observed.filter(rank=OWN).sort(*preference(), *SERIES, "year").with_columns(keeps_trend=keeps_trend)
    settled = remainders.with_remainders(own, own_series, forest_areas, joining.as_all_forest(from_plots, forest_areas))
    if not settled.balances.is_empty():
        observed = series.stacked(settled.observed.select(observed.columns), observed.filter(_RANK > OWN))

    mean = pl.col("value").cum_sum().last() / pl.len()
    typical = pl.concat([settled.given, from_fao]).sort(*SERIES, "year").group_by(SERIES).agg(typical=mean)
    return Measurements(best_ranked, observed, typical, differenced, settled.balances)


def published_estimates(measurements: Measurements, fra_areas: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """The measurements, with FRA's forest area for countries that give none of their own."""
    estimates = measurements.estimates.drop("rows")
    areas = fra_areas.filter(pl.col("country").is_in(scope.countries), variable="forest")
    areas = areas.with_columns(variable=pl.lit("area")).join(estimates, on=["country", "variable"], how="anti")
    return (
        pl.concat([estimates, areas], how="diagonal")
        .with_columns(sampling_error_percent=pl.col("uncertainty_percent") / 1.96)
        .sort("country", "variable", *WHERE, "year")
    )


def preference() -> list[pl.Expr]:
    """Sorts the series that cover a forest, the one that serves first."""
    directness = pl.col("variable").replace_strict(list(VARIABLES), range(len(VARIABLES)))
    return [_RANK, joining.VAGUENESS, pl.col("own_dates") < 2, pl.col("dates") < 2, directness]


def _best_of_fao(stocks: pl.DataFrame) -> pl.DataFrame:
    """One variable for each pool and source.

    FAO's dead matter has too many breaks to take differences of. Its latest figure serves as a level.
    """
    is_latest = pl.col("year") == pl.col("year").max().over(SERIES)
    counted = stocks.filter(~pl.col("pool").is_in(DEAD_POOLS) | is_latest).with_columns(dates=_DATES, own_dates=_DATES)
    best_variable = pl.col("variable").sort_by(preference()).first().over("country", "pool", "rank")
    return counted.filter(pl.col("variable") == best_variable).select(_SERIES_COLUMNS)


def _with_trends_lent(stocks: pl.DataFrame) -> pl.DataFrame:
    """Living biomass beyond its own dates follows a series for all forest: the country's own first, then FAO's."""
    stocks = _following(stocks, ASSESSMENT, lenders=_RANK == FAOSTAT)
    stocks = _following(stocks, OWN, lenders=_RANK == OWN)
    own_dates = stocks.group_by(SERIES).agg(own_dates=pl.len())
    stocks = _following(stocks, OWN, lenders=_RANK > OWN)
    return stocks.with_columns(dates=_DATES).join(own_dates, on=SERIES, nulls_equal=True, maintain_order="left")


def _following(stocks: pl.DataFrame, rank: int, lenders: pl.Expr) -> pl.DataFrame:
    """The living biomass of one rank, extended by the trend of the best series among the `lenders`."""
    trend = _longest_for_all_forest(stocks.filter(lenders))
    if trend.is_empty():
        return stocks
    borrows = pl.col("pool").is_in(BIOMASS_POOLS) & (rank == _RANK)
    extended = series.follow(stocks.filter(borrows), trend, [*SERIES, "pool"], ["country"], beyond="trend")
    return pl.concat([stocks.filter(~borrows), extended])


def _longest_for_all_forest(stocks: pl.DataFrame) -> pl.DataFrame:
    """Each country's longest series above ground, of its best rank, if that has two dates or more."""
    of_all_forest = stocks.filter(*(pl.col(key).is_null() for key in WHERE), pool="above_ground")
    candidates = of_all_forest.with_columns(dates=_DATES).filter(
        _RANK.min().over("country") == _RANK, pl.col("dates") > 1
    )
    longest = pl.col("variable").sort_by(-pl.col("dates").cast(pl.Int32), "variable").first().over("country")
    return candidates.filter(pl.col("variable") == longest)
