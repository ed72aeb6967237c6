"""How much of each variable a hectare of forest can hold."""

from typing import Final, Literal, NamedTuple

import polars as pl


class Range(NamedTuple):
    """In the unit of `vocabulary.FOREST_VARIABLES`, for the mean of a class or a country."""

    low: float
    """A figure under this, but for zero, is implausible."""
    high: float
    most: float
    """A figure over this is impossible: the heaviest stands of redwood hold about half as much."""


FOREST_RANGES: Final = {
    "area": Range(0, 1e9, 1.5e10),
    "growing_stock": Range(1, 2_000, 20_000),
    "increment": Range(0.05, 70, 500),
    "above_ground_biomass": Range(1, 1_500, 10_000),
    "below_ground_biomass": Range(0.2, 400, 3_000),
    "dead_wood_biomass": Range(0, 500, 4_000),
    "above_ground_carbon": Range(0.5, 750, 5_000),
    "below_ground_carbon": Range(0.1, 200, 1_500),
    "dead_wood_carbon": Range(0, 250, 2_000),
    "litter_carbon": Range(0, 150, 1_000),
    "soil_carbon": Range(3, 3_000, 15_000),
    "dead_wood_volume": Range(0, 1_200, 10_000),
    "basal_area": Range(0.1, 150, 1_000),
    "trees": Range(1, 50_000, 1_000_000),
}


def limit(end: Literal["low", "high", "most"]) -> pl.Expr:
    """One end of the range of each row's `variable`."""
    limits = {variable: float(getattr(span, end)) for variable, span in FOREST_RANGES.items()}
    return pl.col("variable").replace_strict(limits, default=None, return_dtype=pl.Float64)
