"""Notices two files that give one figure, but describe it differently. Both rows count, so the user is warned.

It works on the slim rows of `judge_totals`.
"""

import polars as pl

from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import WITHIN_YEAR, dimensions

_NEVER_ALIKE = ("from_class", "from_clearing", "start_year", "cover", *WITHIN_YEAR)
"""A file without one of these labels is of other things than a file with it."""


def given_twice(slim: pl.DataFrame, rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """The `row` of each that another file gives too, but for a label that one of them lacks or a number beside it."""
    if rows["file"].n_unique() < 2:
        return slim.select("row").clear()
    figure = table.figure.name if table.figure else ""
    traits = [name for name in table.numbers if name not in (figure, "uncertainty_percent")]
    traits = [name for name in traits if not table.columns[name].adds_up]
    labels = dimensions(table)
    needed = ["_apart", *(name for name in labels if name in (*table.required, *_NEVER_ALIKE))]
    parts = slim.with_columns(rows.select("file", *traits)).filter("stays", pl.col("value") > 0)
    parts = parts.filter(pl.col("verdict").is_null().all().over(needed))
    optional = [name for name in labels if name not in needed]
    parts = parts.with_columns(
        (pl.col(name).count().over(*needed, "file") > 0).alias(f"has_{name}") for name in optional
    )
    shared = (pl.when(pl.col(f"has_{name}").all().over(needed)).then(name) for name in optional)
    parts = parts.with_columns(subject=pl.struct(*needed, *shared).hash(), whole=pl.struct(*labels, *traits).hash())
    # Rows that agree in all of it are copies, or are refused.
    alone = parts.filter(pl.col("file").n_unique().over("whole") == 1)
    return alone.filter(pl.col("file").n_unique().over("subject") > 1).select("row")
