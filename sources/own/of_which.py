"""Leaves out a row labelled `of which ...` under a row that is no total: that row already holds it."""

import polars as pl

from landledger.sources.own.draft import ASIDE, FIGURES, NAMED, SURE, Draft
from landledger.sources.own.mark_totals import OF_WHICH


def without_parts_of_parts(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    """Under a total, such a row stays. It is then one of the total's parts."""
    table, is_total = draft.table, (pl.col(SURE) | pl.col(NAMED)) > 0
    labels = {"region": (pl.col("region"), pl.col("region").is_null())} if "region" in table.labels else {}
    if ASIDE in rows and draft.mapping.add_up:
        labels[ASIDE] = (pl.col(ASIDE).struct["text"], pl.col(ASIDE).struct["says"].is_in(["sum", "whole", "country"]))
    for label, is_whole in labels.values() if table.adds_up and not table.is_list else ():
        is_part = label.str.contains(OF_WHICH).fill_null(False)
        under_total = pl.when(~is_part).then((is_total | is_whole).fill_null(False)).forward_fill().fill_null(True)
        are_held = rows.select(is_part & ~under_total).to_series()
        if are_held.any():
            _set_aside(rows.filter(are_held), draft)
            rows = rows.filter(~are_held)
    return rows


def _set_aside(held: pl.DataFrame, draft: Draft) -> None:
    draft.problems.caution(
        held,
        draft.table.figure.name if draft.table.figure else "",
        "is labelled as a part of a row above it, so it is left out. If it is not, change its label.",
    )
    draft.tally.set_aside(held, "left_out", "a part of another row", figures=pl.col(FIGURES), warned=True)
