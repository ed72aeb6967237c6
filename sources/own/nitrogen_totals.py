"""Counts nitrogen once where both its total and the products inside it are given."""

import polars as pl

from landledger.methods.activity.breakdowns import overlaps
from landledger.methods.sums import total
from landledger.methods.vocabulary import OFF_FARM_USES, PART_OF_TOTAL
from landledger.sources.own.fertiliser_products import TOTAL
from landledger.sources.own.tables.wood import refuse_excess
from landledger.sources.tally import Dropped

_PLACE, _DETAILS = ["country", "off_farm"], ["land_use", "climate", "region"]
_DATE = [*_PLACE, "year"]
_TONNES, _ROW, _IS_TOTAL = pl.col("tonnes"), pl.col("row"), pl.col("product") == TOTAL


def count_once(rows: pl.DataFrame, dropped: Dropped) -> pl.DataFrame:
    """Where a total of nitrogen is given, the products inside it add none. They say where some of it went.

    In a year without the total they may be only some of those sold, so the total is filled instead,
    unless they reach the totals around that year.
    """
    if not rows.select(_IS_TOTAL.any()).item():
        return rows
    columns, use = rows.columns, pl.col("land_use")
    rows = rows.with_row_index("row").with_columns(off_farm=pl.when(use.is_in(OFF_FARM_USES)).then(use))
    inside = _inside_totals(rows)
    refuse_excess(inside, "the products", TOTAL, "t N")
    products, whole = inside.filter(~_IS_TOTAL), pl.col("whole")
    held = products.filter(whole.is_not_null())
    totals = _without_organic(inside.filter(_IS_TOTAL), rows)
    totals, placed = _divided(totals, held)
    dropped.add(held.join(placed, on="row", how="anti"), "repeated", "nitrogen that the total holds")
    standing_in = products.filter(whole.is_null(), pl.col("parts") >= pl.col("around"))
    some_only = products.filter(whole.is_null(), pl.col("parts") < pl.col("around"))
    settled = (
        rows.join(inside, on="row", how="anti"),
        totals,
        placed,
        _absent_places(totals, placed),
        standing_in.with_columns(product=pl.lit(TOTAL)),
        some_only.with_columns(substance=pl.lit(PART_OF_TOTAL)),
    )
    return pl.concat(part.select("row", *columns) for part in settled).sort("row", "year", *_DETAILS).drop("row")


def _inside_totals(rows: pl.DataFrame) -> pl.DataFrame:
    """The totals and the products that they cover, with each year's `whole` and `parts` and the totals `around` it."""
    totals = rows.filter(_IS_TOTAL).select(*_PLACE, *_DETAILS).unique()
    inside = rows.filter(substance="nitrogen").join(totals, on=_PLACE, suffix="_total", nulls_equal=True)
    inside = inside.filter(overlaps(_DETAILS, "_total")).unique("row").sort("year", "row").select(rows.columns)
    inside = inside.with_columns(
        whole=total(_TONNES.filter(_IS_TOTAL)).over(_DATE), parts=_TONNES.filter(~_IS_TOTAL).sum().over(_DATE)
    )
    before, after = pl.col("whole").forward_fill().over(_PLACE), pl.col("whole").backward_fill().over(_PLACE)
    return inside.with_columns(around=pl.max_horizontal(before, after).fill_null(0))


def _without_organic(totals: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """A total that equals the products and the organic nitrogen together holds both. The organic counts apart."""
    organic = rows.filter(substance="organic_nitrogen").group_by(_DATE).agg(organic=total("tonnes"))
    totals = totals.join(organic, on=_DATE, how="left", nulls_equal=True, maintain_order="left")
    unexplained = pl.col("whole") - pl.col("parts")
    holds_it = (unexplained - pl.col("organic")).abs() < pl.min_horizontal(0.002 * pl.col("whole"), unexplained / 2)
    mineral = (_TONNES * (1 - pl.col("organic") / pl.col("whole"))).round(9)
    return totals.with_columns(tonnes=pl.when(holds_it).then(mineral).otherwise(_TONNES)).drop("organic")


def _divided(totals: pl.DataFrame, products: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The totals less the products that name a land use or a climate which they do not, and those as totals.

    A product that several totals cover is taken from each in proportion.
    """
    covering = totals.filter(_TONNES > 0).select(*_DATE, *_DETAILS, "row", "tonnes")
    pairs = products.drop_nulls("tonnes").join(covering, on=_DATE, suffix="_total", nulls_equal=True)
    pairs = pairs.filter(overlaps(_DETAILS, "_total")).sort("row", "row_total")
    says_more = (pl.col(key).is_not_null() & pl.col(f"{key}_total").is_null() for key in ("land_use", "climate"))
    pairs = pairs.with_columns(_TONNES * pl.col("tonnes_total") / total("tonnes_total").over("row"))
    pairs = pairs.filter(pl.any_horizontal(says_more))
    room = (pl.col("tonnes_total") / total("tonnes").over("row_total")).clip(upper_bound=1)
    placed = pairs.with_columns(
        *(pl.coalesce(f"{key}_total", key).alias(key) for key in ("land_use", "climate")),
        (_TONNES * room).round(9),
        region="region_total",
        product=pl.lit(TOTAL),
    )
    taken = placed.group_by(row="row_total").agg(taken=total("tonnes"))
    totals = totals.join(taken, on="row", how="left", maintain_order="left")
    return totals.with_columns((_TONNES - pl.col("taken").fill_null(0)).round(9).clip(lower_bound=0)), placed


def _absent_places(totals: pl.DataFrame, placed: pl.DataFrame) -> pl.DataFrame:
    """Zero for a land use or climate in a year whose total names none, or it would be filled on top of that total."""
    places = placed.select(*_PLACE, *_DETAILS).unique()
    years = totals.drop_nulls("tonnes").unique(_DATE, keep="first").drop(_DETAILS)
    wanted = years.join(places, on=_PLACE, nulls_equal=True)
    present = pl.concat(rows.select(*_DATE, *_DETAILS) for rows in (totals, placed))
    return wanted.join(present, on=present.columns, how="anti", nulls_equal=True).with_columns(tonnes=0.0)
