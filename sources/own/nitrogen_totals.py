"""Counts nitrogen once where both its total and the products inside it are given."""

import polars as pl

from landledger.methods.activity.breakdowns import overlaps
from landledger.methods.vocabulary import OFF_FARM_USES, PART_OF_TOTAL
from landledger.sources.own.fertiliser_products import TOTAL
from landledger.sources.own.tables.wood import refuse_excess


def count_once(rows: pl.DataFrame) -> pl.DataFrame:
    """Where a total of nitrogen is given, the products inside it serve for their urea alone.

    In a year without the total they may be only some of those sold, so the total is filled instead,
    unless they reach the totals around that year.
    """
    tonnes, is_total, use = pl.col("tonnes"), pl.col("product") == TOTAL, pl.col("land_use")
    place, details = ["country", "off_farm"], ["land_use", "climate", "region"]
    rows = rows.with_row_index("row").with_columns(off_farm=pl.when(use.is_in(OFF_FARM_USES)).then(use))
    totals = rows.filter(is_total).select(*place, *details).unique()
    inside = rows.filter(substance="nitrogen").join(totals, on=place, suffix="_total", nulls_equal=True)
    inside = inside.filter(overlaps(details, "_total")).unique("row").sort("year")
    inside = inside.with_columns(
        whole=pl.when(tonnes.filter(is_total).count() > 0).then(tonnes.filter(is_total).sum()).over(*place, "year"),
        parts=tonnes.filter(~is_total).sum().over(*place, "year"),
    )
    refuse_excess(inside, "the products", TOTAL, "t N")
    whole, row = pl.col("whole"), pl.col("row")
    around = pl.max_horizontal(whole.forward_fill().over(place), whole.backward_fill().over(place)).fill_null(0)
    standing_in = inside.filter(whole.is_null(), ~is_total, pl.col("parts") >= around)["row"].implode()
    rows = rows.with_columns(product=pl.when(row.is_in(standing_in)).then(pl.lit(TOTAL)).otherwise("product"))
    is_part = ~is_total & row.is_in(inside["row"].implode())
    rows = rows.with_columns(substance=pl.when(is_part).then(pl.lit(PART_OF_TOTAL)).otherwise("substance"))
    return rows.filter(~is_part | row.is_in(inside.filter(whole.is_null())["row"].implode())).drop("row", "off_farm")
