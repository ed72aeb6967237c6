"""Whose data each year of an inventory rests on, and so where national data are joined to FAO's."""

from typing import Final

import polars as pl

from landledger.methods.ordering import in_order
from landledger.methods.surveys.measurements import VARIABLES

PROJECT, SATELLITE, FAO = "project", "satellite", "fao"
LAND, STOCKS = "land", "forest stocks"
SUBJECT_OF_PROCESS: Final = {
    "stock_difference": STOCKS,
    "fire": "fires",
    "disturbance": "fires",
    "harvest": "wood removals",
    "fertiliser": "nitrogen",
    "urea": "urea",
    "liming": "lime",
    "rice": "rice",
    "residues": "crops",
    "inflow": "wood products",
    "outflow": "wood products",
}
"""The data that a process follows. Any other follows the land."""
_SUBJECT_OF_SERIES = {
    **{variable: STOCKS for variable, (pool, _) in VARIABLES.items() if pool in ("above_ground", "growth")},
    **dict.fromkeys(["fire", "peat_fire"], "fires"),
    **dict.fromkeys(["roundwood", "industrial_roundwood", "fuelwood", "fuelwood_parts"], "wood removals"),
    **dict.fromkeys(["urea", "uan"], "urea"),
    **dict.fromkeys(["limestone", "dolomite"], "lime"),
    **dict.fromkeys(["crop area", "crop production"], "crops"),
    **{name: name for name in ("nitrogen", "rice", "wood products")},
}
_DATE = ["country", "subject", "year"]
_SERIES, _FILL, _ORIGIN = pl.col("series"), pl.col("fill"), pl.col("origin")


def subject_of_series() -> pl.Expr:
    kind = _SERIES.str.extract("^([^,]+)")
    named = kind.replace_strict(_SUBJECT_OF_SERIES, default=None, return_dtype=pl.String)
    return pl.when(kind.str.starts_with("land ")).then(pl.lit(LAND)).otherwise(named)


def subject_of_process() -> pl.Expr:
    return pl.col("process").cast(pl.String).replace_strict(SUBJECT_OF_PROCESS, default=LAND, return_dtype=pl.String)


def origins(inputs: pl.DataFrame, fao_files: pl.Series, satellite_files: pl.Series) -> pl.DataFrame:
    """By country, `subject` and year: its `origin`, whether that `is_national` data, and whether it `is_join`.

    A join is a year whose flux has another origin than that of the year before.
    """
    names = inputs.select(_SERIES.unique()).with_columns(subject=subject_of_series()).drop_nulls("subject")
    # Beside national land, FAO's series only lend their rates, in the years that are flagged so.
    is_own_land = _SERIES.is_in(["land areas", "land changes"])
    rows = inputs.join(names, on="series").filter(
        (pl.col("subject") != LAND) | is_own_land | ~is_own_land.any().over("country")
    )
    line, file = ["country", "subject", "line_of"], pl.col("file")
    flags = rows.lazy().select(
        *_DATE,
        line_of=pl.when(subject=LAND).then("subject").otherwise(_SERIES),
        of_fao=file.is_in(fao_files.implode()).fill_null(False) | (is_own_land & _FILL.eq_missing("surrogate")),
        of_satellite=file.is_in(satellite_files.implode()),
        is_inside=_FILL.is_null() | (_FILL == "interpolated"),
    )
    yearly = in_order(flags.group_by(*line, "year").agg(pl.all().any()).collect(), [*line, "year"])
    goes_on = pl.struct(line).rle_id().diff() == 0
    is_lent = pl.col("of_fao") | pl.col("of_satellite")
    # A change of stock rests on two years.
    flux_is_lent = is_lent | ((pl.col("subject") == STOCKS) & (goes_on & is_lent.shift()).fill_null(False))
    yearly = yearly.with_columns(flux_is_lent=flux_is_lent)
    lent = pl.col("flux_is_lent")
    origin = pl.when(~lent.all()).then(pl.lit(PROJECT)).when(pl.col("of_satellite").any()).then(pl.lit(SATELLITE))
    return (
        yearly.lazy()
        .with_columns(is_join=goes_on & (lent != lent.shift()), is_national=~is_lent & pl.col("is_inside"))
        .group_by(_DATE)
        .agg(
            pl.col("is_join", "is_national").any(),
            origin=origin.otherwise(pl.lit(FAO)),
        )
        .collect()
    )


def national_periods(found: pl.DataFrame) -> pl.DataFrame:
    """The first and last year of each subject's national data."""
    national = found.filter("is_national").group_by("country", "subject")
    return national.agg(first_year=pl.col("year").min(), last_year=pl.col("year").max()).sort("country", "subject")
