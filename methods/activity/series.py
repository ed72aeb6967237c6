"""Yearly series made from observations, each year keeping the input rows it rests on.

A series frame has key columns, `year`, `value`, `fill` (null where the year was given) and `rows`.
"""

from typing import Literal

import polars as pl

from landledger.methods.ordering import in_order
from landledger.methods.rules import years

End = Literal["none", "held", "trend"]

_ROW = pl.Struct(
    {
        "source_year": pl.Int32,
        "value": pl.Float64,
        "unit": pl.String,
        "uncertainty_percent": pl.Float64,
        "file": pl.String,
        "line": pl.Int32,
    }
)
_COLUMNS = ("year", "value", "fill", "rows")
NO_TEXT = pl.lit(None, pl.String)


def observe(source: pl.DataFrame, value: str = "value", unit: str | None = None) -> pl.DataFrame:
    """Source rows as observations. A null value stays, as a gap that `fill` will close."""
    uncertainty = "uncertainty_percent" if "uncertainty_percent" in source else pl.lit(None)
    row = pl.struct(
        source_year="year",
        value=pl.col(value).cast(pl.Float64),
        unit=pl.lit(unit) if unit else "unit",
        uncertainty_percent=uncertainty,
        file="file",
        line="line",
    )
    return source.with_columns(value=pl.col(value).cast(pl.Float64), fill=NO_TEXT, rows=pl.concat_list(row.cast(_ROW)))


def stacked(*parts: pl.DataFrame) -> pl.DataFrame:
    """Series one below the other, in one piece of memory. Joining `rows` that lie in several is 30 times slower."""
    return pl.concat(parts, rechunk=True)


def fill(observed: pl.DataFrame, keys: list[str], first: int, last: int, *, before: End, after: End) -> pl.DataFrame:
    """Every year from `first` to `last`, with gaps inside a series interpolated.

    Outside it, the nearest value is `held`, or its `trend` goes on (never below zero), or the year
    is left out. Observations outside the span still count as neighbours.
    """
    known = observed[[*keys, *_COLUMNS]].drop_nulls("value")
    if known.is_empty():
        return known
    known = in_order(known, [*keys, "year"]).with_columns(_series=pl.struct(keys).rle_id()).with_row_index("_at")
    spans = known.group_by("_series", maintain_order=True).agg(
        pl.col(keys).first(), _first=pl.col("_at").min(), _last=pl.col("_at").max()
    )
    grid = spans.join(years(first, last), how="cross", maintain_order="left_right").join_asof(
        known.select("_series", "year", "_at"), on="year", by="_series", check_sortedness=False
    )
    at, year = pl.col("_at"), pl.col("year")

    def of(index: str, column: str) -> pl.Expr:
        return pl.lit(known[column]).gather(pl.col(index))

    early, given = at.is_null(), of("_at", "year").eq_missing(year)
    late = at.eq_missing(pl.col("_last")) & ~given
    grid = grid.filter(~(early & (before == "none")), ~(late & (after == "none"))).with_columns(
        _left=pl.when(early)
        .then("_first")
        .when(late & (after == "trend"))
        .then(pl.max_horizontal(at.cast(pl.Int64) - 1, "_first"))
        .otherwise(at),
        _right=pl.when(early)
        .then(pl.min_horizontal(pl.col("_first") + int(before == "trend"), "_last"))
        .when(given | late)
        .then(at)
        .otherwise(at + 1),
    )
    single = pl.col("_left") == pl.col("_right")
    slope = (of("_right", "value") - of("_left", "value")) / (of("_right", "year") - of("_left", "year"))
    line = (of("_left", "value") + slope * (year - of("_left", "year"))).clip(lower_bound=0)
    rows_or_none = pl.concat([known["rows"], pl.Series([[]], dtype=known["rows"].dtype)], rechunk=True)
    second = pl.when(single).then(known.height).otherwise("_right")
    return grid.select(
        *keys,
        "year",
        value=pl.when(single).then(of("_left", "value")).otherwise(line),
        fill=pl.when(given)
        .then(of("_left", "fill"))
        .when(single)
        .then(pl.lit("held"))
        .when(early | late)
        .then(pl.lit("trend"))
        .otherwise(pl.lit("interpolated")),
        rows=pl.concat_list(of("_left", "rows"), pl.lit(rows_or_none).gather(second)),
    )


def follow(
    observed: pl.DataFrame,
    related: pl.DataFrame,
    keys: list[str],
    on: list[str],
    fill_as: str = "surrogate",
    *,
    overlap: bool = False,
    beyond: End = "held",
) -> pl.DataFrame:
    """Extend each series beyond its ends in proportion to a related one (2006 volume 1, eq. 5.2).

    The related series lends its trend, never its level; one that is zero at the joint lends nothing.
    With `overlap`, a steady ratio over the years that both have serves instead (eq. 5.1). That leaves a
    small step at the joint, so it is for yearly amounts, never for areas and stocks. `beyond` takes
    the related series to a joint that lies outside it.
    """
    known = observed.drop_nulls("value").select(*keys, *_COLUMNS).rechunk()
    related = related.drop_nulls("value").select(*on, *_COLUMNS).rechunk()
    if known.is_empty() or related.is_empty():
        return known
    year = pl.col("year")
    ends = stacked(
        known.filter(year == year.min().over(keys)).with_columns(_side=-1),
        known.filter(year == year.max().over(keys)).with_columns(_side=1),
    )
    outside = ends.join(related, on=on, suffix="_related", nulls_equal=True).filter(
        (pl.col("year_related") - year) * pl.col("_side") > 0
    )
    if outside.is_empty():
        return known
    first, last = outside.select(first=year.min(), last=year.max()).row(0)
    needed = related.join(outside, on=on, how="semi", nulls_equal=True)
    joint = fill(needed, on, first, last, before=beyond, after=beyond)
    added = (
        outside.join(joint, on=[*on, "year"], suffix="_joint", nulls_equal=True)
        .filter(pl.col("value_joint") > 0)
        .join(
            _steady_ratios(known if overlap else known.clear(), related, keys, on),
            on=keys,
            how="left",
            nulls_equal=True,
        )
        .select(
            *keys,
            year="year_related",
            value=pl.coalesce("ratio", pl.col("value") / pl.col("value_joint")) * pl.col("value_related"),
            fill=pl.when(pl.col("ratio").is_null()).then(pl.lit(fill_as)).otherwise(pl.lit("overlap")),
            rows=pl.concat_list(pl.coalesce("shared", pl.concat_list("rows", "rows_joint")), "rows_related"),
        )
    )
    return stacked(known, added)


def _steady_ratios(known: pl.DataFrame, related: pl.DataFrame, keys: list[str], on: list[str]) -> pl.DataFrame:
    """The mean of the yearly ratios, where two years or more are shared and none is a quarter off it."""
    ratio = pl.col("value") / pl.col("value_related")
    mean = ratio.cum_sum().last() / pl.len()
    return (
        known.join(related.filter(pl.col("value") > 0), on=[*on, "year"], suffix="_related", nulls_equal=True)
        .sort("year")
        .group_by(keys)
        .agg(
            ratio=mean,
            steady=(pl.len() > 1) & ((ratio - mean).abs().max() <= mean / 4),
            shared=pl.concat_list("rows", "rows_related").explode(),
        )
        .filter("steady")
    )


def splice(better: pl.DataFrame, worse: pl.DataFrame, keys: list[str], *, overlap: bool = False) -> pl.DataFrame:
    """The better source wherever it has a series, extended by the other's trend; else the other."""
    best = follow(better, worse, keys, keys, overlap=overlap)
    rest = worse.select(*keys, *_COLUMNS).join(best, on=keys, how="anti", nulls_equal=True)
    return stacked(best, rest)


def drop_carried_forward(land_use: pl.DataFrame) -> pl.DataFrame:
    """FAOSTAT Land Use without the forest figures that only repeat the last assessment.

    Between assessments, five years apart, some releases copy the last figure into the later years.
    Read as data, the copies would say that clearing and growth had stopped.
    """
    keys, year = ["country", "item", "element"], pl.col("year")
    is_forest = pl.col("item").str.ends_with("forest")
    forests = land_use.filter(is_forest).sort(*keys, "year")
    last_change = year.filter(pl.col("value").diff() != 0).max().over(keys)
    copied = (year > last_change) & (year.max().over(keys) - last_change < 5) & (last_change % 5 == 0)
    return pl.concat([forests.filter(~copied.fill_null(False)), land_use.filter(~is_forest)], rechunk=True)


def add_up(parts: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The yearly sum of several series, flagged as filled if any part was."""
    return (
        parts.sort(*keys, "year", "value")
        .group_by(*keys, "year", maintain_order=True)
        .agg(
            value=pl.col("value").cum_sum().last(),
            fill=pl.col("fill").min(),
            rows=pl.col("rows").explode().drop_nulls(),
        )
    )


def trace(series: pl.DataFrame) -> pl.DataFrame:
    """One row for each input row behind each year of the named series."""
    rows = series.select("country", "series", "year", "fill", "rows").explode("rows").unnest("rows")
    # Rows seldom repeat, and their hashes show that sooner than comparing them does.
    return rows if rows.hash_rows().n_unique() == rows.height else rows.unique(maintain_order=True)
