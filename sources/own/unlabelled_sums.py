"""Notices a row that equals the sum of others, under a label that does not say so. It stays a part."""

import polars as pl

from landledger.sources.own.compare_totals import BASIS, BY_UNIT
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import ROUNDING, dimensions

_CHANCE = 0.01
"""Coarse figures agree within their rounding by chance, so they may differ by this share at most."""
_AMOUNT = pl.col("amount")


def unlabelled_sums(slim: pl.DataFrame, rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """Gives such rows the verdict `sum`. A known word, such as `urea`, is taken for what it says."""
    for name in table.labels:
        column = table.columns[name]
        if column.kind in ("country", "year", "word") or slim[name].n_unique() < 3:
            continue
        own_names = [text for text in rows[name].drop_nulls().unique() if not column.recognises(text)]
        if not own_names:
            continue
        keys = [*(other for other in dimensions(table) if other != name), BASIS]
        parts = slim.with_columns(
            is_own=rows[name].is_in(own_names).fill_null(False),
            amount=pl.col("value") * pl.col(BY_UNIT),
            slack=pl.col(ROUNDING) * pl.col(BY_UNIT),
        ).filter("stays", _AMOUNT > 0, pl.col("verdict").ne_missing("larger"))
        found = [_of_all_others(parts, keys), *([_of_own_classes(parts, keys)] if name == "class" else [])]
        for compared in found:
            is_sum = (pl.col("others") - _AMOUNT).abs() <= pl.min_horizontal(
                "slack", _CHANCE * _AMOUNT
            ) + 1e-9 * _AMOUNT
            # A label that stands for a sum does so in most of its groups.
            sums = compared.filter(is_sum, is_sum.mean().over("country", name) >= 0.5, pl.col("verdict").is_null())
            slim = slim.update(sums.select("row", verdict=pl.lit("sum")), on="row")
    return slim


def _of_all_others(parts: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The rows under names of the user's own, with the sum of the two or more `others` of their group."""
    groups = parts.group_by(keys).agg(pl.col("slack").sum(), count=pl.len(), all=_AMOUNT.sum())
    compared = parts.filter("is_own").drop("slack").join(groups.filter(pl.col("count") > 2), on=keys, nulls_equal=True)
    return compared.with_columns(others=pl.col("all") - _AMOUNT)


def _of_own_classes(parts: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The rows of ready classes, with the sum of the own classes under them, as `teak` and `pine` under `forest`."""
    parts = parts.with_columns(block=(~pl.col("is_own")).cum_sum().over(keys))
    blocks = (
        parts.filter("is_own").group_by(*keys, "block").agg(pl.col("slack").sum(), count=pl.len(), others=_AMOUNT.sum())
    )
    ready = parts.filter(~pl.col("is_own")).drop("slack")
    return ready.join(blocks.filter(pl.col("count") > 1), on=[*keys, "block"], nulls_equal=True)
