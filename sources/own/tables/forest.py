"""Forest inventories, plots, trees and their equations."""

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.surveys.allometry import FormulaError, parse
from landledger.methods.surveys.ranges import FOREST_RANGES, limit
from landledger.sources.cells import units
from landledger.sources.cells.problems import Problems
from landledger.sources.own.check_figures import caution_outside, is_code
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.tables.columns import CLASS, COUNTRY, DATED, REGION, ZONE, measure, optional
from landledger.sources.own.tables.row_units import with_scale

_VALUE = pl.col("value")
_AS_TOTALS = {
    name: unit.replace("/ha", "") for name, unit in vocabulary.FOREST_VARIABLES.items() if unit.startswith(("t ", "m3"))
}


_FOREST = (optional(CLASS), REGION, ZONE)


_PLOT, _PLOT_AREA = Field("plot", "name"), measure("plot_area_ha", "ha", 100, (0.0001, 60))


_SPECIES = Field("species", "name", False)


def forest_inventory(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """A stock may be per hectare, or the total of its forest, which is divided once the areas are known."""
    pairs = rows.select("variable", "unit").unique().rows()
    totals = [
        f"{name} {unit}" for name, unit in pairs if name in _AS_TOTALS and units.scale(unit, _AS_TOTALS[name], True)
    ]
    is_total = pl.concat_str("variable", "unit", separator=" ").is_in(totals)
    wholes = with_scale(rows.filter(is_total), "variable", _AS_TOTALS, problems)
    return pl.concat([_per_hectare(rows.filter(~is_total), problems), wholes.with_columns(_VALUE * pl.col("scale"))])


def _per_hectare(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    rows = with_scale(rows, "variable", vocabulary.FOREST_VARIABLES, problems)
    size, most = _VALUE * pl.col("scale"), limit("most")
    problems.refuse(
        rows.filter(size > most),
        "value",
        lambda row: (
            f"is not possible: no forest has over {FOREST_RANGES[row['variable']].most:,.0f} {row['unit']} of "
            f"{row['variable']}. Check its unit and decimal mark, and whether it is a code for a missing figure."
        ),
    )
    caution_outside(rows.filter(size <= most), "value", size, (limit("low"), limit("high")), pl.col("unit"), problems)
    return rows.with_columns(size)


def trees(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    twice = pl.col("tree").is_not_null() & ~pl.struct("country", "year", "plot", "tree").is_first_distinct()
    problems.caution(rows.filter(twice), "tree", "is listed again in its plot, and is counted as another stem.")
    # Many lists mark only their dead trees. Where the live ones are marked too, a blank is in doubt.
    unmarked = rows.filter(pl.col("status").is_null(), (pl.col("status") == "live").any())
    problems.caution(unmarked, "status", "is read as a live tree. Write live or dead.")
    rows = rows.with_columns(pl.col("status").fill_null("live"))
    diameter, height = pl.col("diameter_cm"), pl.col("height_m")
    too_slender, too_stout = (height > 4 * diameter) & (height > 15), (height < diameter / 25) & (diameter > 100)
    problems.caution(
        rows.filter(too_slender | too_stout, ~is_code(diameter), ~is_code(height), status="live"),
        "diameter_cm",
        lambda row: f"does not fit a tree of {row['height_m']:g} m. Check the unit and the decimal mark of both.",
    )
    return rows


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
