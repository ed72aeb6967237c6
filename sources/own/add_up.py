"""Adds the rows of a ledger up to months, and months up to years."""

from collections.abc import Sequence

import polars as pl

from landledger.methods.sums import total
from landledger.sources.cells.problems import HEADER
from landledger.sources.merging import FIGURE_COLUMNS
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import DAY, FIGURES, ROUNDING, TYPED

_REMARKS = ("uncertainty_percent", "note", "as_given", "line", HEADER)
"""A sum takes these from its first row."""


def _added(rows: pl.DataFrame, amounts: Sequence[str], keys: Sequence[str]) -> pl.DataFrame:
    """One row for each key, cited by its first line. A gap in the first amount of any part is a gap in the sum."""
    main = pl.col(amounts[0]).cast(pl.Float64)
    counts = [name for name in (FIGURES, ROUNDING) if name in rows]
    sums = rows.group_by(keys, maintain_order=True).agg(
        pl.when(~main.has_nulls()).then(total(main).round(9)).alias(amounts[0]),
        *(total(pl.col(name).cast(pl.Float64)).round(9) for name in amounts[1:]),
        pl.col(counts).sum(),
        pl.when(pl.len() == 1).then(pl.col(TYPED).first()).alias(TYPED),
        pl.exclude(*keys, *amounts, *counts, TYPED).first(),
    )
    return sums.select(rows.columns)


def by_month(rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """The rows of one file as typed, with those that differ only in their day and their amount made one.

    The day of such a sum is 0, which tells it from a row that the file gives for the whole month.
    """
    figure = table.figure.name if table.figure else ""
    amounts = [figure, *(column.name for column in table.fields if column.adds_up)]
    rows = rows.with_columns(pl.col(f"^{DAY}$") * 0, _is_gap=pl.col(figure).is_null())
    keys = [name for name in rows.columns if name not in (*amounts, *_REMARKS, FIGURES, ROUNDING, TYPED)]
    return _added(rows, amounts, keys).drop("_is_gap")


def amounts_of(rows: pl.DataFrame) -> list[str]:
    return [name for name in FIGURE_COLUMNS if name in rows]


def labels_of(names: Sequence[str]) -> list[str]:
    """The columns of a source table that tell one figure from another."""
    return [name for name in names if name not in (*FIGURE_COLUMNS, *_REMARKS, "file")]


def by_key(rows: pl.DataFrame, names: Sequence[str], also: Sequence[str] = ()) -> pl.DataFrame:
    """Finished rows, with those made one that agree in the labels among `names` and in `also`."""
    amounts = amounts_of(rows.select(names))
    keys = labels_of(names)
    if "as_given" in names:
        is_sum = pl.len().over(*keys, *also) > 1
        more = pl.col("as_given").str.strip_suffix(", and more") + ", and more"
        rows = rows.with_columns(as_given=pl.when(is_sum).then(more).otherwise("as_given"))
    return _added(rows, amounts, [*keys, *also]).with_columns(pl.col("^area_ha$").round(4))
