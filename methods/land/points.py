"""Follows sample points and the cells of maps, keeping each one's history apart."""

from dataclasses import dataclass

import polars as pl

from landledger.methods.land import STRATUM, histories, mapped, samples
from landledger.methods.land.histories import FOLLOWS, STEP

Z_95 = 1.96
_ESTIMATE = ["start_year", "year", "from_class", "class"]


@dataclass(frozen=True)
class Points:
    areas: pl.DataFrame
    """At the points' first and last date and at every map's, with `m2` for all the land that a row stands for."""
    changes: pl.DataFrame
    spans: pl.DataFrame
    """One row for each point: its first `class` and `last_class`, its `weight`, whether it is `steady` in area and
    stratum, and whether it is `complete` in time."""
    estimates: pl.DataFrame
    """Each class's area at each date, and each change, with its standard error. Maps have none."""
    unzoned: pl.DataFrame
    """The countries whose land was shared out over assumed zones."""


def track(points: pl.DataFrame, mapped_areas: pl.DataFrame, maps: pl.DataFrame) -> Points:
    """The points are spells, from `year` to `last_year`, in the order of country, point and year."""
    points = samples.weighted(points.with_columns(number=pl.struct("country", "point").rle_id()), mapped_areas)
    starts = points.filter(~FOLLOWS.fill_null(False))
    ends = points.filter(pl.col("number").ne_missing(pl.col("number").shift(-1))).with_columns(year="last_year")
    moves = histories.changes_of(points)
    estimates = _estimates(points, starts, moves)

    percent = (100 * Z_95 * pl.col("standard_error_ha") / pl.col("area_ha")).alias("uncertainty_percent")
    of_areas = estimates.filter(pl.col("from_class").is_null()).select("country", "year", "class", percent)
    of_changes = estimates.drop_nulls("from_class").rename({"class": "to_class"}).select("country", *STEP, percent)
    edges = pl.concat([starts, ends.join(starts, on=["number", "year"], how="anti")])
    areas = histories.summed(edges, ["year", "class"]).join(of_areas, on=["country", "year", "class"], how="left")
    changes = histories.summed(histories.with_nodes(moves), [*STEP, "node", "new_node"])
    changes = changes.join(of_changes, on=["country", *STEP], how="left")
    unzoned = histories.unzoned(starts)
    if not maps.is_empty():
        mapped_land, mapped_changes = mapped.areas_and_changes(maps)
        areas = pl.concat([areas, mapped_land], how="diagonal")
        changes = pl.concat([changes, mapped_changes], how="diagonal")
        unzoned = pl.concat([unzoned, histories.unzoned(maps)])
    return Points(areas, changes, _spans(points, starts, ends), estimates, unzoned)


def in_every_year(spells: pl.DataFrame) -> pl.DataFrame:
    years = pl.int_ranges("year", pl.col("last_year") + 1, dtype=pl.Int32)
    return spells.with_columns(year=years).explode("year").drop("last_year")


def _spans(points: pl.DataFrame, starts: pl.DataFrame, ends: pl.DataFrame) -> pl.DataFrame:
    dates = points.group_by("country").agg(first=pl.col("year").min(), last=pl.col("last_year").max())
    fixed = (*STRATUM[1:], "stratum", "each")
    moved = pl.any_horizontal(pl.col(name).ne_missing(pl.col(name).shift()) for name in fixed)
    unsteady = points.filter(FOLLOWS & moved)["number"].implode()
    return (
        starts.with_columns(until=ends["year"], last_class=ends["class"])
        .join(dates, on="country")
        .with_columns(
            steady=~pl.col("number").is_in(unsteady),
            complete=(pl.col("year") == pl.col("first")) & (pl.col("until") == pl.col("last")),
        )
    )


def _estimates(points: pl.DataFrame, starts: pl.DataFrame, moves: pl.DataFrame) -> pl.DataFrame:
    """A year's areas rest on the points that were classed in it, and a change on all the points."""
    strata = samples.moments(starts)
    classed = samples.added(in_every_year(samples.moments(points, "year", "last_year", "class")), "year", "class")
    areas = samples.estimates(classed, samples.added(classed, "year"), strata, ["year", "class"])
    changes = samples.estimates(samples.moments(moves, *_ESTIMATE), strata, strata, _ESTIMATE)
    return pl.concat([changes, areas], how="diagonal").sort("country", *_ESTIMATE)
