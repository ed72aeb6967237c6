"""What a hectare of each forest holds and gains, from measurements where there are any."""

from dataclasses import dataclass

import polars as pl

from landledger.methods import series, vocabulary
from landledger.methods.factors import Factors
from landledger.methods.land.classes import spell_classes
from landledger.methods.land.lots import Ledger
from landledger.methods.other_activities import outside_forest
from landledger.methods.rules import Rules, Scope, years
from landledger.methods.wording import fold

BIOMASS_POOLS = ("above_ground", "below_ground")
DEAD_POOLS = ("dead_wood", "litter")
DECAY_YEARS = 10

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
_DEFAULTS = {
    "above_ground": ("forest_agb", "carbon_fraction"),
    "growth": ("forest_growth", "carbon_fraction"),
    "litter": ("litter",),
    "dead_wood": ("dead_wood",),
}
_UNITS = {**vocabulary.FOREST_VARIABLES, "biomass_carbon": "t C/ha"}
_WHERE = ["class", "region", "zone"]
_SERIES = ["country", *_WHERE, "variable", "rank"]
_CELL = ["stratum", "class"]
_DENSITY = [*_CELL, "country", "year", "pool", "rate", "formula", "tier"]


@dataclass(frozen=True)
class Measurements:
    estimates: pl.DataFrame
    """The measurements as published in `forest_estimates`."""
    observed: pl.DataFrame
    """The series that can serve, with their `pool` and number of `dates`."""
    typical: pl.DataFrame
    """Each series' mean, which picks the row of tables 4.4 and 4.5 once for all years."""
    by_stock_difference: pl.Series
    """The countries whose forest biomass goes by stock difference."""


@dataclass(frozen=True)
class Forest:
    densities: pl.DataFrame
    """t C/ha of each pool, and t C/ha/yr of `growth`, by stratum, class and year, as a formula."""
    factors: Factors
    measured_factors: pl.DataFrame
    series: pl.DataFrame

    def growth(self, *, young: bool) -> pl.DataFrame:
        old = self.densities.filter(pool="growth")
        own = self.densities.filter(pl.lit(young), pool="young_growth")
        return pl.concat([own, old.join(own, on=_CELL, how="anti")])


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
    typical = rows.sort(*_SERIES, "year").group_by(_SERIES).agg(typical=pl.col("value").cum_sum().last() / pl.len())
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
        .sort("country", "variable", *_WHERE, "year")
    )


def _preference() -> list[pl.Expr]:
    directness = pl.col("variable").replace_strict(list(VARIABLES), range(len(VARIABLES)))
    vagueness = 4 * pl.col("class").is_null() + 2 * pl.col("region").is_null() + pl.col("zone").is_null()
    return [pl.col("rank"), vagueness, pl.col("dates") < 2, directness]


def _usable(rows: pl.DataFrame) -> pl.DataFrame:
    """National series and FAO's best for each pool, living biomass extended by a lower rank's trend."""
    dates = pl.len().over(_SERIES).alias("dates")
    keys = [*_SERIES, "pool"]
    # FAO's dead matter has too many breaks to difference; its latest figure serves as a level.
    level_only = (pl.col("rank") > 0) & pl.col("pool").is_in(DEAD_POOLS)
    rows = rows.filter(~level_only | (pl.col("year") == pl.col("year").max().over(_SERIES))).with_columns(dates)
    best = pl.col("variable") == pl.col("variable").sort_by(_preference()).first().over("country", "pool", "rank")
    rows = rows.filter((pl.col("rank") == 0) | best).select(*keys, "year", "value", "fill", "rows")
    living = pl.col("pool").is_in(BIOMASS_POOLS)
    # The country's own longest series for all forest lends its trend before FAO's does.
    for rank, lends in ((1, pl.col("rank") > 1), (0, pl.col("rank") == 0), (0, pl.col("rank") > 0)):
        lower = rows.filter(lends, *(pl.col(key).is_null() for key in _WHERE), pool="above_ground").with_columns(dates)
        lower = lower.filter(pl.col("rank") == pl.col("rank").min().over("country"), pl.col("dates") > 1)
        longest = pl.col("variable").sort_by(-pl.col("dates").cast(pl.Int32), "variable").first().over("country")
        lower = lower.filter(pl.col("variable") == longest)
        if lower.is_empty():
            continue
        extended = series.follow(rows.filter(living, rank=rank), lower, keys, ["country"])
        rows = pl.concat([rows.filter(~living | (pl.col("rank") != rank)), extended])
    return rows.with_columns(dates)


def forest_stocks(measurements: Measurements, ledger: Ledger, factors: Factors, first_id: int) -> Forest:
    """`first_id` is the first factor number that is free for the measured stocks."""
    cells = ledger.describe(ledger.lots.select(_CELL).unique()).filter(land_use="forest")
    cells = cells.select(_CELL).join(ledger.strata, on="stratum")
    factors = factors.with_levels(_levels(cells, measurements.typical, factors))
    chosen = _choose(cells, measurements.observed)
    # What decays in the first year was cleared in the years before it.
    span = ledger.first_year - (DECAY_YEARS if "decay_fraction" in factors.choices else 1), ledger.last_year
    measured = _yearly(measurements.observed.join(chosen, on=_SERIES, how="semi", nulls_equal=True), span)
    measured = measured.with_columns(factor_id=pl.int_range(pl.len(), dtype=pl.Int32) + first_id)
    known = chosen.join(measured, on=_SERIES, nulls_equal=True).with_columns(
        pl.col("cell_class").alias("class"),
        rate="value",
        formula=pl.format("*{}", "factor_id"),
        tier=pl.lit(2, pl.Int8),
    )
    parts = [
        factors.times(known.filter(variable=variable), *names).select(_DENSITY)
        for variable, (_, names) in VARIABLES.items()
        if variable in chosen["variable"]
    ]
    every_year = years(*span)

    def unmeasured(frame: pl.DataFrame, pool: str) -> pl.DataFrame:
        taken = chosen.filter(pool=pool).select("stratum", pl.col("cell_class").alias("class"))
        return frame.join(taken, on=_CELL, how="anti").with_columns(pool=pl.lit(pool))

    for pool, names in _DEFAULTS.items():
        rest = unmeasured(cells, pool)
        if pool == "dead_wood":  # The 2006 Guidelines give none.
            rest, _ = factors.split(rest, "dead_wood")
        rates = _growth(rest, factors) if pool == "growth" else factors.times(rest, *names)
        parts.append(rates.join(every_year, how="cross").select(_DENSITY))
    densities = pl.concat(parts)
    roots = factors.times(unmeasured(densities.filter(pool="above_ground"), "below_ground"), "root_shoot")
    counted = pl.col("pool").is_in([*factors.edition.pools, "growth", "young_growth"])
    densities = _mark_method(pl.concat([densities, roots]).filter(counted), cells, chosen, measurements)

    spread = pl.col("rows").list.eval(pl.element().struct["uncertainty_percent"]).list.max() / 100
    rows = measured.with_columns(
        factor="variable",
        unit=pl.col("variable").replace_strict(_UNITS, return_dtype=pl.String),
        low=(pl.col("value") * (1 - spread)).clip(lower_bound=0),
        high=pl.col("value") * (1 + spread),
        origin=pl.lit("measured"),
        source=pl.col("rank").replace_strict(
            [0, 1, 2], ["National forest inventory", "FAO Forest Resources Assessment", "FAOSTAT Land Use"]
        ),
        applies_to=pl.concat_str("country", *_WHERE, "year", separator=", ", ignore_nulls=True),
    )
    return Forest(densities, factors, rows.drop("rows"), measured)


def _growth(cells: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """The project's rate, else the increment of the forest's kind, else the default, which can differ by age."""
    own, rest = factors.split(cells, "forest_growth", tier=2)
    by_volume, rest = factors.split(rest, "forest_increment")
    young = pl.concat(
        [
            factors.split(cells.join(rest, on=_CELL, how="anti"), "forest_growth_young", tier=2)[0],
            factors.split(rest, "forest_growth_young")[0],
        ]
    )
    return pl.concat(
        [
            factors.times(pl.concat([own, rest]), *_DEFAULTS["growth"]),
            factors.times(by_volume, "forest_increment", "bcef_i", "carbon_fraction"),
            factors.times(young, "forest_growth_young", "carbon_fraction").with_columns(pool=pl.lit("young_growth")),
        ]
    )


def _fitting(cells: pl.DataFrame, candidates: pl.DataFrame) -> pl.DataFrame:
    """Each cell beside the series that cover it."""
    cells = cells.select("stratum", "country", pl.col(_WHERE).name.prefix("cell_"))
    fits = [pl.col(key).is_null() | (fold(pl.col(key)) == fold(pl.col(f"cell_{key}"))) for key in _WHERE]
    return cells.join(candidates, on="country").filter(*fits).drop("cell_region", "cell_zone")


def _choose(cells: pl.DataFrame, observed: pl.DataFrame) -> pl.DataFrame:
    cell = ["stratum", "cell_class"]
    fitting = _fitting(cells, observed.select(*_SERIES, "pool", "dates").unique())
    chosen = fitting.sort(_preference()).unique([*cell, "pool"], keep="first")
    # Roots are taken as measured only beside shoots from the same source and as many dates.
    above = pl.col("pool") == "above_ground"
    same_source = pl.col("rank") == pl.col("rank").filter(above).first().over(cell)
    as_often = (pl.col("dates") > 1) | (pl.col("dates").filter(above).first().over(cell) < 2)
    return chosen.filter((pl.col("pool") != "below_ground") | (same_source & as_often))


def _yearly(observed: pl.DataFrame, span: tuple[int, int]) -> pl.DataFrame:
    filled = series.fill(observed, _SERIES, *span, before="trend", after="trend")
    source = pl.col("rank").replace_strict([0, 1, 2], [None, "FRA", "FAOSTAT"], return_dtype=pl.String)
    return filled.with_columns(series=pl.concat_str("variable", *_WHERE, source, separator=", ", ignore_nulls=True))


def _levels(cells: pl.DataFrame, typical: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """A row that changed with the years would show as a change of stock, so the mean picks it."""
    levels = factors.times(cells, "forest_agb").select(*_CELL, default="rate")
    fitting = _fitting(cells, typical).with_columns(dates=2).sort(_preference())
    dry_matter = {"above_ground_biomass": 1.0, "above_ground_carbon": 1 / 0.47}
    for level, variables in {"biomass": dry_matter, "volume": {"growing_stock": 1.0}}.items():
        best = fitting.filter(pl.col("variable").is_in(variables)).unique(["stratum", "cell_class"], keep="first")
        value = pl.col("typical") * pl.col("variable").replace_strict(variables, return_dtype=pl.Float64)
        best = best.select("stratum", pl.col("cell_class").alias("class"), value.alias(level))
        levels = levels.join(best, on=_CELL, how="left")
    # With no growing stock to go by, a tonne of biomass is read as a cubic metre.
    return levels.select(
        *_CELL, biomass=pl.coalesce("biomass", "default"), volume=pl.coalesce("volume", "biomass", "default")
    )


def _mark_method(
    densities: pl.DataFrame, cells: pl.DataFrame, chosen: pl.DataFrame, measurements: Measurements
) -> pl.DataFrame:
    """Dead matter goes by stock difference too where it was measured twice and every forest has a stock."""
    covered = densities.select("country", "pool", *_CELL).unique().group_by("country", "pool").len()
    repeated = (
        chosen.filter(pl.col("pool").is_in(DEAD_POOLS), pl.col("dates") > 1)
        .join(covered, on=["country", "pool"])
        .join(cells.group_by("country").len(), on=["country", "len"])
        .select("country", "pool", repeated=True)
        .unique()
    )
    eligible = pl.col("pool").is_in(BIOMASS_POOLS) | pl.col("repeated").is_not_null()
    in_country = pl.col("country").is_in(measurements.by_stock_difference.implode())
    marked = densities.join(repeated, on=["country", "pool"], how="left")
    return marked.with_columns(by_difference=eligible & in_country).drop("repeated", "country")
