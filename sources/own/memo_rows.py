"""Leaves out the rows whose label says that they are there to be read, not added: `of which ...` and `Average`."""

import polars as pl

from landledger.sources.own.draft import ASIDE, FIGURES, NAMED, SURE, Draft
from landledger.sources.own.mark_totals import OF_WHICH, STATISTIC

_HELD = "is labelled as a part of a row above it, so it is left out. If it is not, change its label."
_WORKED_OUT = "is labelled as an average, a share or a change, so it is left out. If it is none, change its label."


def without_memo_rows(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    """Under a total, `of which` stays. It is then one of the total's parts."""
    table, is_total = draft.table, (pl.col(SURE) | pl.col(NAMED)) > 0
    labels = [(pl.col("region"), pl.col("region").is_null())] if "region" in table.labels else []
    if ASIDE in rows and draft.mapping.add_up:
        labels.append((pl.col(ASIDE).struct["text"], pl.col(ASIDE).struct["says"].is_in(["sum", "whole", "country"])))
    for label, is_whole in labels if table.adds_up and not table.is_list else ():
        texts = rows.select(label.drop_nulls().unique()).to_series()
        is_part, is_statistic = (
            label.is_in(texts.filter(texts.str.contains(words)).implode()).fill_null(False)
            for words in (OF_WHICH, STATISTIC)
        )
        under_total = pl.when(~is_part).then((is_total | is_whole).fill_null(False)).forward_fill().fill_null(True)
        rows = _without(rows, is_part & ~under_total, _HELD, "a part of another row", draft)
        rows = _without(rows, is_statistic & ~is_statistic.all(), _WORKED_OUT, "worked out from other rows", draft)
    return rows


def _without(rows: pl.DataFrame, which: pl.Expr, message: str, reason: str, draft: Draft) -> pl.DataFrame:
    if (gone := rows.filter(which)).is_empty():
        return rows
    draft.problems.caution(gone, draft.table.figure.name if draft.table.figure else "", message)
    draft.tally.set_aside(gone, "left_out", reason, figures=pl.col(FIGURES), warned=True)
    return rows.filter(~which)
