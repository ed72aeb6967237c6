"""What can be settled only when all of a project's files are read."""

import polars as pl

from landledger.sources.own.nitrogen_totals import count_once
from landledger.sources.own.tables.wood import refuse_excess_wood

_RULES = {
    "source_fertiliser_sales": count_once,
    "source_wood_removals": refuse_excess_wood,
}


def settle(table: str, rows: pl.DataFrame) -> pl.DataFrame:
    """The merged rows of a `source_*` table, with no part counted beside its whole."""
    return _RULES.get(table, pl.DataFrame.clone)(rows)
