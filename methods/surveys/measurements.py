"""Chooses the measured forest stocks that can serve, and joins them into series."""

from dataclasses import dataclass

import polars as pl

from landledger.methods.activity import series
from landledger.methods.land.classes import spell_classes
from landledger.methods.rules import Rules, Scope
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
WHERE = ["class", "region", "zone"]
SERIES = ["country", *WHERE, "variable", "rank"]
_DATES = pl.len().over(SERIES)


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


def measure(
    national: pl.DataFrame,
    fra: pl.DataFrame,
    land_use: pl.DataFrame,
    classes: pl.DataFrame,
    scope: Scope,
    rules: Rules,
) -> Measurements:
    chosen = pl.col("country").is_in(scope.countries)
    forest = land_use.filter(chosen, item="forest")
    area = forest.filter(pl.col("value") > 0, element="area").select("country", "year", area="value")
    faostat = series.drop_carried_forward(forest.filter(element="carbon")).join(area, on=["country", "year"])
    ranked = [
        series.observe(
            spell_classes(national, classes).filter(~outside_forest(national, classes), chosen)
        ).with_columns(rank=0),
        series.observe(fra.filter(chosen)).with_columns(rank=1),
        series.observe(faostat).with_columns(
            pl.col("value") / pl.col("area"), variable=pl.lit("biomass_carbon"), unit=pl.lit("t C/ha"), rank=2
        ),
    ]
    # FAO writes a stock of zero where there is no forest to measure.
    rows = pl.concat(ranked, how="diagonal").filter((pl.col("rank") == 0) | (pl.col("value") > 0))
    estimates = rows.filter(pl.col("rank") == pl.col("rank").min().over("country", "variable"))
    pools = {variable: pool for variable, (pool, _) in VARIABLES.items()}
    rows = rows.filter(pl.col("variable").is_in(pools)).with_columns(
        pool=pl.col("variable").replace_strict(pools, return_dtype=pl.String)
    )
    observed = _usable(rows)
    typical = rows.sort(*SERIES, "year").group_by(SERIES).agg(typical=pl.col("value").cum_sum().last() / pl.len())
    repeated = observed.filter(pl.col("dates") > 1, pool="above_ground")["country"].unique().sort()
    return Measurements(estimates, observed, typical, repeated.clear() if rules.forest == "gain_loss" else repeated)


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
    directness = pl.col("variable").replace_strict(list(VARIABLES), range(len(VARIABLES)))
    vagueness = 4 * pl.col("class").is_null() + 2 * pl.col("region").is_null() + pl.col("zone").is_null()
    return [pl.col("rank"), vagueness, pl.col("own_dates") < 2, pl.col("dates") < 2, directness]


def _usable(rows: pl.DataFrame) -> pl.DataFrame:
    """National series and FAO's best for each pool, living biomass extended by a lower rank's trend."""
    # FAO's dead matter has too many breaks to difference; its latest figure serves as a level.
    level_only = (pl.col("rank") > 0) & pl.col("pool").is_in(DEAD_POOLS)
    rows = rows.filter(~level_only | (pl.col("year") == pl.col("year").max().over(SERIES)))
    rows = rows.with_columns(dates=_DATES, own_dates=_DATES)
    best = pl.col("variable") == pl.col("variable").sort_by(preference()).first().over("country", "pool", "rank")
    rows = rows.filter((pl.col("rank") == 0) | best).select(*SERIES, "pool", "year", "value", "fill", "rows")
    rows = _with_trend_lent(rows, 1, pl.col("rank") > 1)
    # The country's own longest series for all forest lends its trend before FAO's does.
    rows = _with_trend_lent(rows, 0, pl.col("rank") == 0)
    own_dates = rows.group_by(SERIES).agg(own_dates=pl.len())
    rows = _with_trend_lent(rows, 0, pl.col("rank") > 0)
    return rows.with_columns(dates=_DATES).join(own_dates, on=SERIES, nulls_equal=True, maintain_order="left")


def _with_trend_lent(rows: pl.DataFrame, rank: int, lends: pl.Expr) -> pl.DataFrame:
    """The living biomass of one rank, extended by the best series for all forest among those that `lends` picks."""
    keys, living = [*SERIES, "pool"], pl.col("pool").is_in(BIOMASS_POOLS)
    lower = rows.filter(lends, *(pl.col(key).is_null() for key in WHERE), pool="above_ground").with_columns(
        dates=_DATES
    )
    lower = lower.filter(pl.col("rank") == pl.col("rank").min().over("country"), pl.col("dates") > 1)
    longest = pl.col("variable").sort_by(-pl.col("dates").cast(pl.Int32), "variable").first().over("country")
    lower = lower.filter(pl.col("variable") == longest)
    if lower.is_empty():
        return rows
    own = rows.filter(living, rank=rank)
    if (lower["rank"] == rank).all():
        extended = _beside_own_series(own, lower, keys)
    else:
        extended = series.follow(own, lower, keys, ["country"], beyond="trend")
    return pl.concat([rows.filter(~living | (pl.col("rank") != rank)), extended])


def _beside_own_series(own: pl.DataFrame, whole: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """A survey that divides the forest anew shares no date with the series for all forest, and continues it."""
    year = pl.col("year")
    spans = whole.group_by("country").agg(first=year.min(), last=year.max())
    apart = (year.min().over(keys) > pl.col("last")) | (year.max().over(keys) < pl.col("first"))
    marked = own.join(spans, on="country", how="left").with_columns(apart=apart.fill_null(False))
    later = marked.filter("apart").select(own.columns)
    continued = (
        later.select(keys)
        .unique()
        .join(whole.select("country", "variable", *own.columns[-4:]), on=["country", "variable"])
    )
    followed = series.follow(marked.filter(~pl.col("apart")), whole, keys, ["country"])
    return pl.concat([followed, later, continued.with_columns(fill=pl.lit("surrogate"))])
