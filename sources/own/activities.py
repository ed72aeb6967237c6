"""What is particular to the tables of rice, crops, peat, urban trees, wood products and soil profiles."""

from collections.abc import Callable

import polars as pl

from landledger.methods.sums import total
from landledger.sources.cells import units
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import spellings
from landledger.sources.own.declaration import Step

SOIL_DEPTH_CM = 30
_BY_WEIGHT = ("paper", "pulp")


def simply(activity: str, column: str, unit: str) -> Step:
    return lambda rows, _: rows.with_columns(activity=pl.lit(activity), value=column, unit=pl.lit(unit))


def rice(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    amendment, amount = pl.col("amendment"), pl.col("amendment_t_ha")
    problems.refuse(rows.filter(amendment.is_not_null(), amount.is_null()), "amendment", "needs its amendment_t_ha.")
    problems.refuse(rows.filter(amendment.is_null(), amount > 0), "amendment_t_ha", "needs the amendment to be named.")
    problems.caution(rows.filter(pl.col("days").is_null()), "days", "is read as the default length of a season.")
    kind = pl.concat_str("water_regime", "preseason", amendment, separator="|", ignore_nulls=True)
    return simply("rice", "area_ha", "ha")(rows.with_columns(kind=kind), problems)


def crops(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    used_up = pl.col("removed_percent").fill_null(0) + pl.col("burned_percent").fill_null(0) > 100
    problems.refuse(rows.filter(used_up), "burned_percent", "and removed_percent add up to more than 100.")
    rows = rows.with_columns(
        kind=pl.col("crop").replace(spellings("crop", ("maize", "wheat", "rice", "barley", "sugar_cane")))
    )
    return pl.concat(
        [
            simply("crop area", "area_ha", "ha")(rows, problems),
            simply("crop production", "production_t", "t")(rows, problems),
        ]
    )


def urban_cover(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    activity = pl.when(cover="shrubs").then(pl.lit("shrubs")).otherwise(pl.lit("tree crowns"))
    return simply("", "crown_ha", "ha")(rows, problems).with_columns(activity=activity)


def _in_units(
    rows: pl.DataFrame, wanted: Callable[[str, str], tuple[str, ...]], by: str, problems: Problems
) -> pl.DataFrame:
    """The quantity as a `value`, in the first of some units that its own converts to."""
    found = []
    for subject, given in rows.select(by, "unit").unique().rows():
        fits = ((unit, scale) for unit in wanted(subject, given) if (scale := units.scale(given, unit)))
        found.append((subject, given, *next(fits, (None, None))))
    scales = pl.DataFrame(
        found, {by: pl.String, "unit": pl.String, "held_in": pl.String, "scale": pl.Float64}, orient="row"
    )
    rows = rows.join(scales, on=[by, "unit"], maintain_order="left")
    problems.refuse(
        rows.filter(pl.col("scale").is_null()),
        "unit",
        lambda row: f"cannot be converted to {' or '.join(wanted(row[by], ''))}.",
    )
    return rows.with_columns(value=pl.col("quantity") * pl.col("scale"), unit="held_in")


def peat(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    rows = _in_units(rows, lambda *_: ("t", "m3"), "country", problems)
    return rows.with_columns(activity=pl.when(unit="t").then(pl.lit("peat")).otherwise(pl.lit("peat volume")))


def wood_products(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    rows = _in_units(rows, lambda product, _: ("t" if product in _BY_WEIGHT else "m3", "t C"), "product", problems)
    problems.refuse(
        rows.filter(pl.col("unit").n_unique().over("country", "product", "flow") > 1),
        "product",
        "is given both in carbon and as product. Keep to one.",
    )
    return rows


def soil_profiles(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """The mean stock of the profiles of each stratum, as the factor soc_ref (2003 eq. 3.2.16)."""
    stratum = ["country", "zone", "climate", "soil"]
    depth = total("thickness_cm").over(*stratum, "plot")
    problems.refuse(
        rows.filter((depth - SOIL_DEPTH_CM).abs() > 0.5),
        "plot",
        f"has layers that do not add up to {SOIL_DEPTH_CM} cm.",
    )
    fine_earth = 1 - pl.col("stones_percent").fill_null(0) / 100
    stock = pl.col("carbon_g_kg") * pl.col("bulk_density") * pl.col("thickness_cm") / 100 * fine_earth * 10
    profiles = rows.group_by(*stratum, "plot", maintain_order=True).agg(pl.col("line").first(), stock=total(stock))
    means = profiles.group_by(stratum, maintain_order=True).agg(
        pl.col("line").first(),
        value=total("stock") / pl.len(),
        uncertainty_percent=(196 * pl.col("stock").std() / pl.len().sqrt() / pl.col("stock").mean())
        .round(6)
        .fill_nan(None),
        source=pl.format("Mean of {} soil profiles", pl.len()),
    )
    return means.with_columns(factor=pl.lit("soc_ref"), unit=pl.lit("t C/ha"))
