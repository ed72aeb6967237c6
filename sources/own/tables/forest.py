"""Forest inventories, plots, trees and their equations."""

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.surveys.allometry import FormulaError, parse
from landledger.sources.cells.problems import Problems
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.tables.columns import CLASS, COUNTRY, DATED, REGION, ZONE, measure, optional
from landledger.sources.own.tables.row_units import with_scale

_VALUE = pl.col("value")


_FOREST = (optional(CLASS), REGION, ZONE)


_PLOT, _PLOT_AREA = Field("plot", "name"), measure("plot_area_ha", "ha", 100, (0.0001, 60))


_SPECIES = Field("species", "name", False)


def forest_inventory(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    return with_scale(rows, "variable", vocabulary.FOREST_VARIABLES, problems).with_columns(_VALUE * pl.col("scale"))


def trees(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    twice = pl.col("tree").is_not_null() & ~pl.struct("country", "year", "plot", "tree").is_first_distinct()
    problems.caution(rows.filter(twice), "tree", "is listed again in its plot, and is counted as another stem.")
    return rows.with_columns(pl.col("status").fill_null("live"))


def allometry(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    for text in rows["equation"].unique(maintain_order=True):
        try:
            parse(text)
        except FormulaError as error:
            problems.refuse(rows.filter(equation=text), "equation", str(error))
    return rows.with_columns(pl.col("gives").fill_null("biomass"))


FOREST_INVENTORY = OwnTable(
    "forest inventory",
    "source_forest_inventory",
    (
        *DATED,
        optional(CLASS),
        Field("variable", "word", words=tuple(vocabulary.FOREST_VARIABLES)),
        Field("value", "number"),
        Field("unit", "name", words=tuple(dict.fromkeys(vocabulary.FOREST_VARIABLES.values()))),
        REGION,
        ZONE,
    ),
    Figure("value", None, "drop", additive=False),
    tuple(
        ("XAA", year, "forest", "above_ground_biomass", mass, "t dm/ha") for year, mass in ((2000, 172), (2010, 176))
    ),
    forest_inventory,
    spread="variable",
)

PLOTS = OwnTable(
    "plots",
    "source_plots",
    (
        *DATED,
        _PLOT,
        _PLOT_AREA,
        Field("stratum", "name", False),
        measure("stratum_area_ha", "ha", 2e9, (0.1, 1e9)),
        *_FOREST,
    ),
    None,
    (("XAB", 2010, "A1", 0.1),),
)

TREES = OwnTable(
    "trees",
    "source_trees",
    (
        *DATED,
        _PLOT,
        Field("diameter_cm", "number", unit="cm", most=1500, plausible=(0.3, 600), also=("girth_cm",)),
        measure("height_m", "m", 130, (0.2, 117)),
        measure("wood_density", "t/m3", 1.5, (0.08, 1.4)),
        _SPECIES,
        Field("status", "word", False, ("live", "dead")),
        Field("tree", "name", False),
        measure("volume_m3", "m3", 2000, (0, 600)),
        measure("trees_per_ha", None, 1e6, (0.01, 20_000)),
        _PLOT_AREA,
        *_FOREST,
    ),
    None,
    (("XAB", 2010, "A1", 42.5, 27, 0.61),),
    trees,
    years="crop",
)

ALLOMETRY = OwnTable(
    "allometry",
    "source_allometry",
    (
        Field("equation", "text"),
        Field("gives", "word", False, ("biomass", "height")),
        optional(COUNTRY),
        _FOREST[0],
        _SPECIES,
    ),
    None,
    (("0.0673 * (WD * D^2 * H)^0.976", "biomass", "XAB"),),
    allometry,
)
