"""Warnings about a sample of points."""

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.land.reference import Observed
from landledger.methods.sums import total
from landledger.methods.wording import amount, fold

_STRATUM = ["country", "stratum"]
_ROUNDING = 0.005


def doubtful_samples(points: pl.DataFrame, observed: Observed) -> pl.DataFrame:
    """`points` has one row for each."""
    if points.is_empty():
        return merge()
    return merge(_lone_points(points), _other_areas(points), _unused_subdivisions(observed.points))


def _lone_points(points: pl.DataFrame) -> pl.DataFrame:
    lone = points.drop_nulls("stratum").filter(pl.len().over(_STRATUM) == 1)
    detail = pl.format(
        "In {}, the sampling stratum '{}' has one point ({} line {}), so the areas that it adds to have no standard "
        "error and take the default uncertainty. Add points, or join it to another stratum.",
        *_STRATUM,
        "file",
        "line",
    )
    return findings(lone.drop("year"), detail, pl.col("weight"))


def _other_areas(points: pl.DataFrame) -> pl.DataFrame:
    strata = (
        points.drop_nulls("given_ha").group_by(_STRATUM).agg(total("given_ha"), total("weight"), pl.col("file").min())
    )
    differing = strata.filter((pl.col("given_ha") / pl.col("weight") - 1).abs() > _ROUNDING)
    detail = pl.format(
        "In {}, the points of the stratum '{}' stand for {} ha by {}, and for {} ha by the mapped areas. "
        "The mapped areas are used.",
        *_STRATUM,
        amount(pl.col("given_ha")),
        "file",
        amount(pl.col("weight")),
    )
    return findings(differing, detail, pl.col("weight"))


def _unused_subdivisions(spells: pl.DataFrame) -> pl.DataFrame:
    named = spells.select("country", "class", "subdivision", "file").drop_nulls().unique()
    unused = named.filter(fold(pl.col("class")) != fold(pl.col("subdivision"))).sort("class", "subdivision")
    listed = unused.group_by("country", "file", maintain_order=True).agg(
        names=pl.format("'{}' ({})", "subdivision", "class").head(30).str.join(", ")
    )
    detail = pl.format(
        "{}: these subdivisions are not classes of the project, so each counts as its plain land use: {}. "
        "To tell plantations or perennial crops apart, define them under these names in a land classes table.",
        "file",
        "names",
    )
    return findings(listed, detail)
