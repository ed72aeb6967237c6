"""Leaves one row for each figure of a year, from the finished rows of all the files of a table."""

from collections.abc import Sequence

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.sums import total
from landledger.sources import merging
from landledger.sources.own import add_up
from landledger.sources.own.draft import DRAFT, FIGURES, IN_LEDGER, QUARTER, TYPED, WITHIN_YEAR, Draft, by_draft
from landledger.warehouse.tables import SOURCES

_ROW = "_row"


def as_years(rows: pl.DataFrame, drafts: Sequence[Draft]) -> pl.DataFrame:
    """One row for each figure of a year: ledgers and months are added up, and a copy counts once."""
    table, target = drafts[0].table, SOURCES[drafts[0].table.target]
    dates = WITHIN_YEAR if table.is_dated else ()
    in_ledger = pl.col(IN_LEDGER).fill_null(False)
    if rows.select(in_ledger.any()).item():
        added = add_up.by_key(rows.filter(in_ledger), target.names, [DRAFT, *dates])
        rows = pl.concat([rows.filter(~in_ledger), added], how="vertical_relaxed")
    rows, copies = merging.told_apart(target, rows, also=dates, typed=TYPED)
    set_aside_copies(copies, drafts)
    if dates and rows[QUARTER].count():
        rows = _months_added(rows.sort(DRAFT, "line"), drafts)
    if table.adds_up and not table.is_signed:
        rows = _with_returns_spread(rows, drafts)
        _refuse_negative_sums(rows)
    return rows.sort(DRAFT, "line", maintain_order=True)


def _months_added(rows: pl.DataFrame, drafts: Sequence[Draft]) -> pl.DataFrame:
    """A year's row cites its first line, in whichever file that is. Each file accounts for its own figures."""
    names = SOURCES[drafts[0].table.target].names
    of_files = add_up.by_key(rows, names, [DRAFT]).with_row_index(_ROW)
    years = add_up.by_key(of_files, names)
    is_gap = pl.col(add_up.amounts_of(years)[0]).is_null()
    for part, draft in by_draft(of_files.join(years, on=_ROW, how="anti"), drafts):
        draft.tally.set_aside(part, "used", "added to the other months of its year", figures=pl.col(FIGURES))
    years = years.drop(FIGURES).join(of_files.select(_ROW, FIGURES), on=_ROW, maintain_order="left")
    for part, draft in by_draft(years.filter(is_gap), drafts):
        draft.tally.set_aside(part, "left_out", "in a year of which a month is blank", figures=pl.col(FIGURES))
    return years.with_columns(pl.col(FIGURES) * ~is_gap).drop(_ROW)


def _with_returns_spread(rows: pl.DataFrame, drafts: Sequence[Draft]) -> pl.DataFrame:
    """Returns that pass a region's sales, or that name no region, are taken from the other regions in proportion."""
    name = add_up.amounts_of(rows)[0]
    amount = pl.col(name)
    if "region" not in rows or not (rows[name] < 0).any():
        return rows
    labels = [key for key in add_up.labels_of(SOURCES[drafts[0].table.target].names) if key != "region"]
    net, sold = total(amount).over(labels), total(amount.clip(lower_bound=0)).over(labels)
    is_covered = (net >= 0) & (net < sold)
    for part, draft in by_draft(
        rows.filter(is_covered, amount < 0).unique(["file", "line"], maintain_order=True), drafts
    ):
        draft.problems.caution(
            part, "region", "has more returns than sales in a year. The rest is taken from the other regions."
        )
    spread = (amount.clip(lower_bound=0) * net / sold).round(9)
    return rows.with_columns(pl.when(is_covered).then(spread).otherwise(amount).alias(name))


def _refuse_negative_sums(rows: pl.DataFrame) -> None:
    negative = rows.filter(pl.col(add_up.amounts_of(rows)[0]) < 0).unique(["file", "line"], maintain_order=True)
    if not negative.is_empty():
        text = (
            "{} line {}: with the rows that are added to it, this gives a negative sum for {}, {}. "
            "A year's returns cannot pass its sales: check the signs and the dates."
        )
        raise InputError(negative.head(10).select(pl.format(text, "file", "line", "country", "year")).to_series())


def set_aside_copies(copies: pl.DataFrame, drafts: Sequence[Draft]) -> None:
    for part, draft in by_draft(copies, drafts):
        draft.tally.set_aside(part, "repeated", merging.A_COPY, figures=pl.col(FIGURES))
