"""Turns sample points into areas and changes that keep each point's history apart.

A `node` stands for one history of changes, shared by all the points that have it; 0 is none yet.
"""

from dataclasses import dataclass

import polars as pl

from landledger.methods.land import M2_PER_HA, STRATUM, to_m2
from landledger.methods.land.strata import zone_shares

_WHERE = STRATUM[1:]
_SAMPLE = [*STRATUM, "each"]
_CITED = ["area_ha", "file", "line"]
_STEP = ["start_year", "year", "from_class", "to_class"]
Z_95 = 1.96


@dataclass(frozen=True)
class Points:
    areas: pl.DataFrame
    """At each country's first and last date, with `m2` for all the points that a row stands for."""
    changes: pl.DataFrame
    spans: pl.DataFrame
    """One row for each point: whether it is `steady` in area and stratum, and `complete` in time."""
    estimates: pl.DataFrame
    """Each class's area at each date, and each change, with its standard error."""
    unzoned: pl.DataFrame
    """The countries whose points were shared out over assumed zones."""


def track(points: pl.DataFrame) -> Points:
    """The rows are spells, from `year` to `last_year`, in the order of country, point and year."""
    year, until, point = pl.col("year"), pl.col("last_year"), pl.col("number")
    points = points.with_columns(number=pl.struct("country", "point").rle_id(), each=to_m2(pl.col("area_ha")))
    follows = point == point.shift()
    dates = points.group_by("country").agg(first=year.min(), last=until.max())
    moved = pl.any_horizontal(pl.col(name).ne_missing(pl.col(name).shift()) for name in (*_WHERE, "each"))
    unsteady = points.filter(follows & moved)["number"].implode()
    starts = points.filter(~follows.fill_null(False))
    ends = points.filter(point.ne_missing(point.shift(-1))).with_columns(year=until)
    spans = (
        starts.with_columns(until=ends["year"])
        .join(dates, on="country")
        .with_columns(
            steady=~point.is_in(unsteady), complete=(year == pl.col("first")) & (pl.col("until") == pl.col("last"))
        )
    )
    changes = points.with_columns(
        start_year=until.shift(), from_class=pl.col("class").shift(), to_class="class"
    ).filter(follows, pl.col("from_class") != pl.col("to_class"))
    sizes = starts.group_by(_SAMPLE).agg(size=pl.len())
    estimates = _estimates(points, changes, sizes)
    spread = estimates.with_columns(uncertainty_percent=100 * Z_95 * pl.col("standard_error_ha") / pl.col("area_ha"))

    def summed(rows: pl.DataFrame, keys: list[str], same: list[str], errors: pl.DataFrame) -> pl.DataFrame:
        counted = rows.group_by(*_SAMPLE, *keys, maintain_order=True).agg(pl.col(_CITED).first(), count=pl.len())
        groups = _in_zones(counted).group_by(*STRATUM, *keys, maintain_order=True)
        whole = groups.agg(pl.col(_CITED).first(), m2=(pl.col("each") * pl.col("count")).sum())
        return whole.join(errors.select("country", *same, "uncertainty_percent"), on=["country", *same], how="left")

    edges = pl.concat([starts, ends.join(starts, on=["number", "year"], how="anti")])
    of_areas = spread.filter(pl.col("from_class").is_null())
    of_changes = spread.drop_nulls("from_class").rename({"class": "to_class"})
    return Points(
        summed(edges, ["year", "class"], ["year", "class"], of_areas),
        summed(_with_nodes(changes), [*_STEP, "node", "new_node"], _STEP, of_changes),
        spans,
        estimates,
        sizes.filter(pl.col("zone").is_null(), pl.col("climate").is_null()).select("country").unique(),
    )


def in_every_year(spells: pl.DataFrame) -> pl.DataFrame:
    years = pl.int_ranges("year", pl.col("last_year") + 1, dtype=pl.Int32)
    return spells.with_columns(year=years).explode("year").drop("last_year")


def _with_nodes(changes: pl.DataFrame) -> pl.DataFrame:
    """Numbers the histories, taking every point's first change, then its second, and so on."""
    changes = changes.with_columns(turn=pl.int_range(pl.len()).over("number"))
    reached = changes.select("number", node=pl.lit(0, pl.Int64)).unique()
    done, count = [changes.clear().with_columns(node=pl.lit(0, pl.Int64), new_node=pl.lit(0, pl.Int64))], 0
    for turn in changes.sort("turn").partition_by("turn"):
        turn = turn.join(reached, on="number").sort("node", *_STEP, "number")
        turn = turn.with_columns(new_node=pl.struct("node", *_STEP).rle_id().cast(pl.Int64) + count + 1)
        done.append(turn)
        reached, count = turn.select("number", node="new_node"), turn["new_node"][-1]
    return pl.concat(done)


def _in_zones(rows: pl.DataFrame) -> pl.DataFrame:
    """Every point without a zone or climate is split alike, so that its parts keep its history."""
    shares = (
        zone_shares()
        .sort("country", "zone")
        .select("country", "zone", upto=pl.col("land_share").cum_sum().over("country"))
    )
    shares = shares.with_columns(pl.col("upto") / pl.col("upto").last().over("country"))
    shares = shares.with_columns(since=pl.col("upto").shift(fill_value=0).over("country"))
    unplaced = (
        pl.col("zone").is_null() & pl.col("climate").is_null() & pl.col("country").is_in(shares["country"].implode())
    )
    part = (pl.col("each") * pl.col("upto")).round() - (pl.col("each") * pl.col("since")).round()
    split = rows.filter(unplaced).drop("zone").join(shares, on="country", maintain_order="left_right")
    return pl.concat([rows.filter(~unplaced), split.with_columns(each=part.cast(pl.Int64)).select(rows.columns)])


def _estimates(points: pl.DataFrame, changes: pl.DataFrame, sizes: pl.DataFrame) -> pl.DataFrame:
    """Points of one stratum and weight are a random sample of it: SE = A sqrt(p (1 - p) / (n - 1))."""
    keys = ["start_year", "year", "from_class", "class"]
    seen = in_every_year(points.group_by(*_SAMPLE, "year", "last_year", "class").agg(points=pl.len()))
    seen = seen.group_by(*_SAMPLE, "year", "class").agg(pl.col("points").sum())
    seen = seen.with_columns(seen=pl.col("points").sum().over(*_SAMPLE, "year"))
    counts = pl.concat([seen, changes.group_by(*_SAMPLE, *keys).agg(points=pl.len())], how="diagonal")
    number, whole = pl.coalesce("seen", "size"), pl.col("each") * pl.col("size") / M2_PER_HA
    share = pl.col("points") / number
    return (
        counts.join(sizes, on=_SAMPLE, nulls_equal=True)
        .with_columns(
            area_ha=whole * share, variance=pl.when(number > 1).then(whole**2 * share * (1 - share) / (number - 1))
        )
        .sort("country", *keys, "area_ha", "variance")
        .group_by("country", *keys, maintain_order=True)
        .agg(
            pl.col("points").sum(),
            pl.col("area_ha").cum_sum().last(),
            standard_error_ha=pl.when(~pl.col("variance").has_nulls()).then(pl.col("variance").cum_sum().last().sqrt()),
        )
    )
