"""The areas of a submission's Tables 4.A to 4.F, for the countries whose land comes from its workbooks."""

import polars as pl

from landledger.methods.land import to_m2
from landledger.methods.submissions import LAND_IN_USE, USE_CODES, latest, origins

_OF_THE_LAND = ["area", "organic soil", "drained organic soil", "rewetted organic soil"]
_CATEGORY = pl.col("category")
_ORIGINS = {
    f"{code}.2.{letter}": origin
    for use, code in USE_CODES.items()
    for letter, origin in origins(use).items()
    if use != "wetlands"
}


def reported_areas(activities: pl.DataFrame, units: pl.DataFrame) -> pl.DataFrame:
    """Rows with their `unit`, `land_use`, any `from_land_use`, and `m2`. NO is zero; other keys give no row.

    A submission speaks of the whole country, so one that the project's tables divide into strata takes none.
    """
    workbook = ["submission", "country", "year"]
    rows = activities.filter(pl.col("activity").is_in(_OF_THE_LAND))
    rows = latest(rows.join(activities.filter(activity=LAND_IN_USE), on=workbook, how="semi"), "country", "year")
    undivided = units.filter(pl.len().over("country") == 1).select("country", "unit", "data_start", "data_end")
    rows = rows.rename({"unit": "measured_in"}).join(undivided, on="country")
    return (
        rows.filter(pl.col("year").is_between("data_start", "data_end"))
        .with_columns(
            land_use=_CATEGORY.str.head(3).replace({code: use for use, code in USE_CODES.items()}),
            from_land_use=pl.coalesce("kind", _CATEGORY.replace_strict(_ORIGINS, default=None)),
            m2=to_m2(pl.coalesce("value", pl.when(key="NO").then(0.0))),
        )
        .drop_nulls("m2")
    )


def converted(reported: pl.DataFrame, activity: str, within: str = "") -> pl.DataFrame:
    """Converted land by `to_land_use`: `m2` of each former use that is given, and of all, where that is null.

    `within` is a kind of wetland, such as 4.D.2.b, which then stands for all converted land.
    """
    rows = reported.filter(_CATEGORY.str.starts_with(within), activity=activity)
    date = ["unit", "year", "land_use"]
    by_origin = rows.drop_nulls("from_land_use").group_by(*date, "from_land_use").agg(pl.col("m2").sum())
    is_whole = _CATEGORY.eq(within) if within else _CATEGORY.str.slice(3).eq(".2")
    whole = rows.filter(is_whole, pl.col("from_land_use").is_null())
    summed = by_origin.join(whole, on=date, how="anti").group_by(date).agg(pl.col("m2").sum())
    return pl.concat([by_origin, whole.select(by_origin.columns), summed], how="diagonal").rename(
        {"land_use": "to_land_use"}
    )


def cited(rows: pl.DataFrame, series: str, fill: str | None = None) -> pl.DataFrame:
    """As rows of `series_inputs`."""
    return rows.drop_nulls("value").select(
        "country",
        "year",
        "value",
        "file",
        "line",
        series=pl.lit(series),
        fill=pl.lit(fill, pl.String),
        source_year=pl.col("source_year" if "source_year" in rows else "year"),
        unit="measured_in",
    )
