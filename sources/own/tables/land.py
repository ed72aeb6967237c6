"""Land classes, areas, changes and sample points."""

from collections.abc import Mapping

import polars as pl

from landledger.methods import vocabulary
from landledger.sources.cells.problems import Problems, Row
from landledger.sources.cells.spelling import listing
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.tables.columns import AREA, CLASS, COUNTRY, DATED, KIND, WHERE


def _all(choices: dict[str, tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(word for listed in choices.values() for word in listed))


def land_classes(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    choices = {"system": vocabulary.SYSTEMS, "management": vocabulary.MANAGEMENTS, "input": vocabulary.INPUTS}
    for column, allowed in choices.items():
        pairs = [f"{use} {word}" for use, words in allowed.items() for word in words]
        misfit = ~pl.concat_str("land_use", column, separator=" ").is_in(pairs)

        def advice(row: Row, allowed: Mapping[str, tuple[str, ...]] = allowed) -> str:
            words = allowed.get(row["land_use"])
            return f"does not apply to {row['land_use']}. " + (
                f"Write {listing(words)}." if words else "Leave it blank."
            )

        problems.refuse(rows.filter(misfit), column, advice)
    return rows.with_columns(managed=pl.col("managed") == "true")


def land_changes(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    rows = rows.with_columns(pl.col("start_year").fill_null(pl.col("year") - 1))
    problems.refuse(
        rows.filter(pl.col("start_year") >= pl.col("year")),
        "start_year",
        "is not before the year of the change.",
    )
    return rows


LAND_CLASSES = OwnTable(
    "land classes",
    "source_land_classes",
    (
        Field("class", "class"),
        Field("land_use", "word", words=vocabulary.LAND_USES),
        Field("system", "word", False, _all(vocabulary.SYSTEMS)),
        Field("management", "word", False, _all(vocabulary.MANAGEMENTS)),
        Field("input", "word", False, _all(vocabulary.INPUTS)),
        Field("managed", "word", False, ("true", "false")),
        KIND,
    ),
    None,
    (("cocoa", "cropland", "perennial"),),
    land_classes,
)

LAND_AREAS = OwnTable(
    "land areas",
    "source_land_areas",
    (*DATED, CLASS, AREA, *WHERE),
    Figure("area_ha", "ha", "error"),
    tuple(
        ("XAA", 2000, name, area, None, None, "tropical_moist", "low_activity_clay")
        for name, area in (("forest", 60000), ("cropland", 30000), ("cocoa", 10000))
    ),
    spread="class",
)

LAND_CHANGES = OwnTable(
    "land changes",
    "source_land_changes",
    (
        *DATED,
        Field("from_class", "class", words=CLASS.words),
        Field("to_class", "class", words=CLASS.words),
        AREA,
        Field("start_year", "year", False, blank_is_whole=False),
        *WHERE,
    ),
    Figure("area_ha", "ha", "error", steady=False),
    (("XAA", 2010, "forest", "cocoa", 2500, 2000, None, None, "tropical_moist", "low_activity_clay"),),
    land_changes,
    years="period",
)

LAND_POINTS = OwnTable(
    "land points",
    "source_land_points",
    (COUNTRY, Field("point", "name", also=("plot",)), DATED[1], CLASS, AREA, *WHERE, Field("stratum", "name", False)),
    Figure("area_ha", "ha", "error", additive=False),
    (
        ("XAB", "P1", 2000, "forest", 400, None, None, "tropical_moist"),
        ("XAB", "P1", 2010, "cropland", 400, None, None, "tropical_moist"),
    ),
    lambda rows, _: rows.with_columns(last_year="year"),
    under_years="class",
)
