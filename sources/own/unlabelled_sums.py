"""Notices a row that equals the sum of the others, under a label that does not say so. It stays a part."""

import polars as pl

from landledger.sources.own.compare_totals import BASIS, BY_UNIT
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import ROUNDING, dimensions

_CHANCE = 0.01
"""Coarse figures agree within their rounding by chance, so they may differ by this share at most."""


def unlabelled_sums(slim: pl.DataFrame, rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """Gives such rows the verdict `sum`. A known word, such as `forest` or `urea`, is taken for what it says."""
    amount, rounding = pl.col("value") * pl.col(BY_UNIT), pl.col(ROUNDING) * pl.col(BY_UNIT)
    for name in table.labels:
        column = table.columns[name]
        if column.kind in ("country", "year", "word") or slim[name].n_unique() < 3:
            continue
        own_names = [text for text in rows[name].drop_nulls().unique() if not column.recognises(text)]
        keys = [*(other for other in dimensions(table) if other != name), BASIS]
        parts = slim.with_columns(is_own=rows[name].is_in(own_names)).filter("stays", amount > 0)
        groups = parts.group_by(keys).agg(count=pl.len(), all=amount.sum(), slack=rounding.sum())
        parts = parts.join(groups.filter(pl.col("count") > 2), on=keys, nulls_equal=True)
        is_sum = (pl.col("all") - 2 * amount).abs() <= pl.min_horizontal("slack", _CHANCE * amount) + 1e-9 * amount
        # A label that stands for a sum does so in most of its groups.
        sums = parts.filter(is_sum, is_sum.mean().over("country", name) >= 0.5, "is_own", pl.col("verdict").is_null())
        slim = slim.update(sums.select("row", verdict=pl.lit("sum")), on="row")
    return slim
