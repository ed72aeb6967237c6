"""Warnings about activity data of a submission that the inventory cannot take over as they are."""

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.land import M2_PER_HA, to_m2
from landledger.methods.submissions import latest, with_parents
from landledger.methods.wording import hectares

_LINE = ["country", "year", "category", "activity"]
_ALLOWED_SHARE, _ALLOWED_HA = 0.005, 100


def areas_are_met(land_areas: pl.DataFrame, reported: pl.DataFrame, *, with_history: bool) -> pl.DataFrame:
    """In the last workbook, the largest gap. The uses' totals are not compared: they may leave unmanaged land out."""
    if reported.is_empty():
        return merge()
    category, activity = pl.col("category"), pl.col("activity")
    is_organic = (activity == "organic soil") & (category.str.len_chars() == 3)
    is_converted = activity.is_in(["area", "organic soil"]) & (category.str.slice(3) == ".2")
    wanted = reported.filter(
        pl.col("year") == pl.col("year").max().over("country"),
        is_organic | (is_converted & with_history),
        pl.col("kind").is_null(),
    ).join(land_areas, on=["country", "year"], how="semi")
    land = with_parents(land_areas.join(wanted, on=["country", "year"], how="semi")).with_columns(
        found=to_m2(pl.col("area_ha"))
    )
    organic = land.filter(pl.col("soil").str.starts_with("organic")).with_columns(activity=pl.lit("organic soil"))
    found = pl.concat([land.with_columns(activity=pl.lit("area")), organic]).group_by(_LINE).agg(pl.col("found").sum())
    gap = (pl.col("found") - pl.col("m2")).abs()
    rows = wanted.join(found, on=_LINE, how="left").with_columns(pl.col("found").fill_null(0))
    rows = rows.filter(gap > pl.max_horizontal(_ALLOWED_SHARE * pl.col("m2"), _ALLOWED_HA * M2_PER_HA))
    detail = pl.format(
        "{} line {}: the {} of {} is {}, but the matrices lead to {}. The submission's tables disagree, or it has "
        "another `transition_years`, or the project's model results are for these areas.",
        *("file", "line", "activity", "category", hectares(pl.col("m2")), hectares(pl.col("found"))),
    )
    return findings(rows.sort(gap, "category").unique("country", keep="last"), detail, gap / M2_PER_HA)


def weighed_fires(activities: pl.DataFrame) -> pl.DataFrame:
    rows = activities.filter(pl.col("value") > 0, pl.col("kind").is_null(), activity="burned biomass")
    rows = latest(rows.filter(pl.col("category").str.contains(r"^4\.[ABC]")), "country")
    detail = pl.format(
        "{} line {}: the wildfires of {} are given by weight, so their area is not known and they are not used. "
        "Add a table of fires.",
        *("file", "line", "category"),
    )
    return findings(rows.sort("year", "category").unique("country", keep="last"), detail)
