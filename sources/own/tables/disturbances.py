"""Areas that were burned, disturbed or harvested."""

import polars as pl

from landledger.sources.cells.problems import Problems
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.tables.columns import CLASS, DATED, KIND, WHERE

_CLEARED = Field("from_class", "class", False, CLASS.words, blank_is_whole=False)
_IMMATURE = Field("immature_ha", "number", False, unit="ha", plausible=(0, 2e8), may_be_zero=True, adds_up=True)


def disturbed_area(rows: pl.DataFrame, _: Problems) -> pl.DataFrame:
    causes = {"burned_ha": "fire", "peat_burned_ha": "peat_fire", "disturbed_ha": "other", "harvested_ha": None}
    column = next(name for name in causes if name in rows)
    return rows.with_columns(area_ha=column, cause=pl.lit(causes[column]))


def _area_table(name: str, column: str, target: str, hints: tuple[str, ...], example: tuple[str, int]) -> OwnTable:
    kind = {"burned_ha": (KIND, _CLEARED), "peat_burned_ha": (KIND,), "harvested_ha": (_IMMATURE,)}.get(column, ())
    return OwnTable(
        name,
        target,
        (*DATED, CLASS, Field(column, "number", plausible=(0, 2e8), also=("area_ha",)), *WHERE, *kind),
        Figure(column, "ha", "gap", steady=False),
        (("XAA", 2010, *example),),
        disturbed_area,
        years="crop",
        hints=hints,
    )


FIRES = _area_table(
    "fires",
    "burned_ha",
    "source_disturbances",
    ("fire", "burn", "incendi", "feux", "brul", "quema"),
    ("forest", 150),
)

PEAT_FIRES = _area_table("peat fires", "peat_burned_ha", "source_disturbances", (), ("cropland", 10))

DISTURBANCES = _area_table(
    "disturbances", "disturbed_ha", "source_disturbances", ("disturb", "perturb"), ("forest", 40)
)

PERENNIAL_HARVEST = _area_table(
    "perennial harvest", "harvested_ha", "source_perennial_harvest", ("harvest", "recolt", "cosech"), ("cocoa", 400)
)
