"""Trees and shrubs in settlements."""

import polars as pl

from landledger.sources.cells.problems import Problems
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.tables.columns import DATED, KIND, REGION, as_activity, measure

_AGE = measure("mean_age", None, 2000, (0, 300))


def urban_cover(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    activity = pl.when(cover="shrubs").then(pl.lit("shrubs")).otherwise(pl.lit("tree crowns"))
    return as_activity("", "crown_ha", "ha")(rows, problems).with_columns(activity=activity)


URBAN_COVER = OwnTable(
    "urban cover",
    "source_urban_trees",
    (
        *DATED,
        Field("crown_ha", "number", plausible=(0, 5e7)),
        _AGE,
        Field("cover", "word", False, ("trees", "shrubs"), blank_is_whole=False),
        KIND,
        REGION,
    ),
    Figure("crown_ha", "ha", "gap"),
    (("XAA", 2010, 300, 15),),
    urban_cover,
)

URBAN_TREES = OwnTable(
    "urban trees",
    "source_urban_trees",
    (*DATED, Field("tree_count", "number", plausible=(0, 2e10)), _AGE, KIND, REGION),
    Figure("tree_count", "ratio", "gap"),
    (("XAB", 2010, 40000, 12),),
    as_activity("urban trees", "tree_count", "trees"),
)
