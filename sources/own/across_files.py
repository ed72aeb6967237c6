"""Wholes that have a word of their own: total nitrogen holds the products, and roundwood holds the fuelwood."""

import polars as pl

from landledger.sources.own.nitrogen_totals import count_once
from landledger.sources.own.tables.wood import refuse_excess_wood
from landledger.sources.tally import Dropped


def settle(table: str, rows: pl.DataFrame, dropped: Dropped) -> pl.DataFrame:
    """The merged rows of a `source_*` table, with no part counted beside its whole."""
    if table == "source_fertiliser_sales":
        return count_once(rows, dropped)
    return refuse_excess_wood(rows) if table == "source_wood_removals" else rows
