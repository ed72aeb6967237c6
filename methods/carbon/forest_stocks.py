"""What a hectare of each forest holds and gains, from measurements where there are any."""

from dataclasses import dataclass

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.activity import series
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Rates
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import years
from landledger.methods.surveys.measurements import (
    BIOMASS_POOLS,
    DEAD_POOLS,
    SERIES,
    VARIABLES,
    WHERE,
    Measurements,
    preference,
)
from landledger.methods.wording import covers

_DEFAULTS = {
    "above_ground": ("forest_agb", "carbon_fraction"),
    "litter": ("litter",),
    "dead_wood": ("dead_wood",),
}
_UNITS = {**vocabulary.FOREST_VARIABLES, "biomass_carbon": "t C/ha"}
_CELL = ["stratum", "class"]
_DENSITY = [*_CELL, "country", "year", "pool", "origin", "rate", "formula", "tier"]


@dataclass(frozen=True)
class Forest:
    densities: Rates
    """t C/ha of each pool, and t C/ha/yr of `growth` and `young_growth`, in every year of the land ledger.

    `origin` is measured, project or default, and `by_difference` marks the pools that go by stock difference.
    """
    factors: Factors
    measured_factors: pl.DataFrame
    series: pl.DataFrame
    unmoving: pl.DataFrame
    """The strata and classes that go by stock difference, though they have no stock at two dates."""
    modelled: pl.DataFrame
    """The strata, classes and pools that a country's model replaces."""

    def growth(self, *, young: bool) -> Rates:
        """The yearly gain above ground, of land converted to forest or of forest remaining forest."""
        old = self.densities.filter(pool="growth")
        own = self.densities.filter(pl.lit(young), pool="young_growth")
        return pl.concat([own, old.join(own, on=[*_CELL, "year"], how="anti")])


def forest_stocks(
    measurements: Measurements, ledger: Ledger, factors: Factors, modelled: pl.DataFrame, first_id: int
) -> Forest:
    """`first_id` is the first factor number that is free for the measured stocks."""
    cells = ledger.describe(ledger.lots.select(_CELL).unique()).filter(land_use="forest")
    cells = cells.select(_CELL).join(ledger.strata, on="stratum")
    factors = factors.with_levels(_levels(cells, measurements.typical, factors))
    chosen = _choose(cells, measurements.observed)
    differenced = _differenced(cells, chosen, measurements, factors)
    span = ledger.opening_year, ledger.last_year
    observed = measurements.observed.join(chosen, on=SERIES, how="semi", nulls_equal=True)
    measured = numbered_as_factors(_yearly(observed, differenced, span), first_id)
    densities = pl.concat([*_measured(chosen, measured, factors), *_by_factors(cells, chosen, factors, years(*span))])
    roots = factors.times(_unmeasured(densities.filter(pool="above_ground"), chosen, "below_ground"), "root_shoot")
    counted = pl.col("pool").is_in([*factors.edition.pools, "growth", "young_growth"])
    densities = (
        pl.concat([densities, roots])
        .filter(counted)
        .join(differenced.with_columns(by_difference=True), on=["country", "pool"], how="left")
        .with_columns(pl.col("by_difference").fill_null(False))
        .drop("country")
    )
    unmoving = _unmeasured(cells, chosen.filter(pl.col("dates") > 1), "above_ground")
    unmoving = unmoving.join(differenced, on=["country", "pool"], how="semi").select(_CELL)
    modelled = modelled.select(*_CELL, "pool").unique().cast({pl.Categorical: pl.String})
    return Forest(densities, factors, as_factor_rows(measured), measured, unmoving, modelled)


def numbered_as_factors(measured: pl.DataFrame, first_id: int) -> pl.DataFrame:
    """Each year of a measured series is a factor of its own, so that a term can name it.

    A year that only holds the value of another stands for that year's factor, the `source_id`.
    """
    numbered = measured.rechunk().with_columns(factor_id=pl.int_range(pl.len(), dtype=pl.Int32) + first_id)
    own_id = pl.when(pl.col("fill").ne_missing("held")).then("factor_id")
    source_id = own_id.forward_fill().backward_fill().fill_null(pl.col("factor_id").last())
    return numbered.with_columns(source_id=source_id.over("country", "series", "value", order_by="year"))


def as_product(measured: pl.DataFrame) -> pl.DataFrame:
    """Numbered measurements, each as a product of one factor."""
    return measured.with_columns(
        rate="value", formula=pl.format("*{}", "source_id"), tier=pl.lit(2, pl.Int8), origin=pl.lit("measured")
    )


def as_factor_rows(measured: pl.DataFrame) -> pl.DataFrame:
    """Numbered measurements as the table `factors` shows them."""
    spread = pl.col("rows").list.eval(pl.element().struct["uncertainty_percent"]).list.max() / 100
    return measured.with_columns(
        factor="variable",
        unit=pl.col("variable").replace_strict(_UNITS, return_dtype=pl.String),
        low=(pl.col("value") * (1 - spread)).clip(lower_bound=0),
        high=pl.col("value") * (1 + spread),
        origin=pl.lit("measured"),
        source=pl.col("rank").replace_strict(
            [0, 1, 2], ["National forest inventory", "FAO Forest Resources Assessment", "FAOSTAT Land Use"]
        ),
        applies_to=pl.concat_str("country", *WHERE, "year", separator=", ", ignore_nulls=True),
    ).drop("rows")


def with_origin(cells: pl.DataFrame, factors: Factors, name: str) -> pl.DataFrame:
    """Add whether the factor that gives a stock is the project's or a default."""
    own, others = factors.split(cells, name, tier=2)
    return pl.concat([own.with_columns(origin=pl.lit("project")), others.with_columns(origin=pl.lit("default"))])


def _measured(chosen: pl.DataFrame, measured: pl.DataFrame, factors: Factors) -> list[pl.DataFrame]:
    """Each cell's chosen series, turned into carbon."""
    known = as_product(chosen.join(measured, on=SERIES, nulls_equal=True))
    known = known.with_columns(pl.col("cell_class").alias("class"))
    return [
        factors.times(known.filter(variable=variable), *names).select(_DENSITY)
        for variable, (_, names) in VARIABLES.items()
        if variable in chosen["variable"]
    ]


def _by_factors(
    cells: pl.DataFrame, chosen: pl.DataFrame, factors: Factors, every_year: pl.DataFrame
) -> list[pl.DataFrame]:
    """The stocks and the growth that were not measured."""
    parts = []
    for pool, names in _DEFAULTS.items():
        rest = with_origin(_unmeasured(cells.select(*_CELL, "country"), chosen, pool), factors, names[0])
        if pool == "dead_wood":  # The 2006 Guidelines give none.
            rest, _ = factors.split(rest, "dead_wood")
        parts.append(factors.times(rest, *names).join(every_year, how="cross").select(_DENSITY))
    growing = _unmeasured(cells.select(*_CELL, "country"), chosen, "growth").join(every_year, how="cross")
    return [*parts, _growth(growing, factors).with_columns(origin=series.NO_TEXT).select(_DENSITY)]


def _unmeasured(cells: pl.DataFrame, chosen: pl.DataFrame, pool: str) -> pl.DataFrame:
    taken = chosen.filter(pool=pool).select("stratum", pl.col("cell_class").alias("class"))
    return cells.join(taken, on=_CELL, how="anti").with_columns(pool=pl.lit(pool))


def _growth(cells: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """The project's rate, else the increment of the forest's kind, else the default, which can differ by age."""
    own, rest = factors.split(cells, "forest_growth", tier=2)
    by_volume, rest = factors.split(rest, "forest_increment")
    young = pl.concat(
        [
            factors.split(pl.concat([own, by_volume]), "forest_growth_young", tier=2)[0],
            factors.split(rest, "forest_growth_young")[0],
        ]
    )
    return pl.concat(
        [
            factors.times(pl.concat([own, rest]), "forest_growth", "carbon_fraction"),
            factors.times(by_volume, "forest_increment", "bcef_i", "carbon_fraction"),
            factors.times(young, "forest_growth_young", "carbon_fraction").with_columns(pool=pl.lit("young_growth")),
        ]
    )


def _fitting(cells: pl.DataFrame, candidates: pl.DataFrame) -> pl.DataFrame:
    """Each cell beside the series that cover it."""
    cells = cells.select("stratum", "country", pl.col(WHERE).name.prefix("cell_"))
    fits = [covers(pl.col(key), pl.col(f"cell_{key}")) for key in WHERE if candidates[key].count()]
    return cells.join(candidates, on="country").filter(True, *fits).drop("cell_region", "cell_zone")


def _choose(cells: pl.DataFrame, observed: pl.DataFrame) -> pl.DataFrame:
    cell = ["stratum", "cell_class"]
    fitting = _fitting(cells, observed.select(*SERIES, "pool", "dates", "own_dates").unique())
    chosen = fitting.sort(preference()).unique([*cell, "pool"], keep="first")
    # Roots are taken as measured only beside shoots from the same source and as many dates.
    above = pl.col("pool") == "above_ground"
    same_source = pl.col("rank") == pl.col("rank").filter(above).first().over(cell)
    counts = pl.col("dates", "own_dates")
    as_often = pl.all_horizontal((counts > 1) | (counts.filter(above).first().over(cell) < 2))
    return chosen.filter((pl.col("pool") != "below_ground") | (same_source & as_often))


def _differenced(
    cells: pl.DataFrame, chosen: pl.DataFrame, measurements: Measurements, factors: Factors
) -> pl.DataFrame:
    """Each country's pools that go by stock difference. Dead matter needs two dates, and a stock for every forest."""
    keys = ["country", "pool"]
    nations = measurements.by_stock_difference.to_frame("country")
    _, lacking = factors.split(_unmeasured(cells, chosen, "dead_wood"), "dead_wood")
    dead = chosen.filter(pl.col("pool").is_in(DEAD_POOLS), pl.col("dates") > 1).select(keys).unique()
    dead = dead.join(nations, on="country", how="semi").join(lacking, on=keys, how="anti")
    return pl.concat([nations.join(pl.DataFrame({"pool": BIOMASS_POOLS}), how="cross"), dead])


def _yearly(observed: pl.DataFrame, differenced: pl.DataFrame, span: tuple[int, int]) -> pl.DataFrame:
    """Beyond its dates, a stock that is differenced keeps its change. Any other, and an increment, keeps its value."""
    keys = ["country", "pool"]
    filled = pl.concat(
        [
            series.fill(observed.join(differenced, on=keys, how="semi"), SERIES, *span, before="trend", after="trend"),
            series.fill(observed.join(differenced, on=keys, how="anti"), SERIES, *span, before="held", after="held"),
        ]
    )
    source = pl.col("rank").replace_strict([0, 1, 2], [None, "FRA", "FAOSTAT"], return_dtype=pl.String)
    return filled.with_columns(series=pl.concat_str("variable", *WHERE, source, separator=", ", ignore_nulls=True))


def _levels(cells: pl.DataFrame, typical: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """A row that changed with the years would show as a change of stock, so the mean picks it."""
    fitting = _fitting(cells, typical).with_columns(dates=2, own_dates=2).sort(preference())

    def best(*variables: str) -> pl.DataFrame:
        rows = fitting.filter(pl.col("variable").is_in(variables)).unique(["stratum", "cell_class"], keep="first")
        return rows.select("stratum", pl.col("cell_class").alias("class"), "variable", "typical")

    stocks, value = best("above_ground_biomass", "above_ground_carbon", "growing_stock"), pl.col("typical")
    volumes = best("growing_stock").select(*_CELL, volume=value)
    expanded = factors.with_levels(volumes).times(stocks.filter(variable="growing_stock"), "bcef_s")
    biomass = pl.concat(
        [
            stocks.filter(variable="above_ground_biomass").select(*_CELL, biomass=value),
            stocks.filter(variable="above_ground_carbon").select(*_CELL, biomass=value / 0.47),
            expanded.select(*_CELL, biomass=value * pl.col("rate")),
        ]
    )
    levels = factors.times(cells, "forest_agb").join(biomass, on=_CELL, how="left").join(volumes, on=_CELL, how="left")
    # With no growing stock to go by, a tonne of biomass is read as a cubic metre.
    return levels.select(
        *_CELL, biomass=pl.coalesce("biomass", "rate"), volume=pl.coalesce("volume", "biomass", "rate")
    )
