"""Reads a long ledger block by block, holding only its sums by month."""

from collections.abc import Iterable

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.own import add_up
from landledger.sources.own.aside_totals import with_totals_aside
from landledger.sources.own.draft import ASIDE, DAY, IN_LEDGER, SURE, Draft, dimensions
from landledger.sources.own.read_dates import with_yearly_dates_dropped
from landledger.sources.own.report_totals import EQUALS_OTHERS, report_totals
from landledger.sources.own.settle_totals import with_amounts, without_equal_totals
from landledger.sources.own.unlabelled_sums import outline_of, sums_in_outlines, sums_of_entries

_SHORT = 100_000
"""Up to so many rows, a ledger's subtotals are compared with the single rows above them."""


def with_minus_first(column: str) -> pl.Expr:
    """Accountants write a return as `(10)` or `10-`."""
    return pl.col(column).str.replace(r"^\(([0-9][^()]*)\)$|^([0-9][^-]*)-$", "-${1}${2}")


def of_single_sales(blocks: Iterable[pl.DataFrame], draft: Draft) -> pl.DataFrame:
    """For a file with `add_up`, any of whose rows may have the same labels as another."""
    months: list[pl.DataFrame] = []
    outlines: list[pl.DataFrame] = []
    short_block: list[pl.DataFrame] = []
    for rows in blocks:
        if not months and rows.height <= _SHORT:
            settled = without_equal_totals(with_totals_aside(rows, draft), draft.table)
            report_totals(settled.judged, draft)
            _caution_sums(sums_of_entries(_entries(settled.rows, draft), draft.table), draft)
            months.append(add_up.by_month(settled.rows, draft.table))
            short_block.append(settled.rows)
        else:
            months.append(add_up.by_month(rows, draft.table))
            outlines.append(_outline(rows, draft))
    if outlines:
        every = pl.concat([*(_outline(rows, draft) for rows in short_block), *outlines])
        _caution_sums(sums_in_outlines(every, draft.table), draft)
    rows = add_up.by_month(pl.concat(months, how="diagonal"), draft.table) if len(months) > 1 else months[0]
    return with_totals_aside(rows, draft)


def _outline(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    """A row that may be labelled as a total is judged by `with_totals_aside`. With no line, it is not cited here."""
    entries = _entries(rows, draft)
    if ASIDE in entries:
        is_unlabelled = pl.col(ASIDE).struct["says"].fill_null("part") == "part"
        entries = entries.with_columns(line=pl.when(is_unlabelled).then("line"))
    return outline_of(entries, draft.table)


def _entries(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    return with_amounts(rows.filter(pl.col(SURE) == 0), draft.table)


def _caution_sums(sums: pl.DataFrame, draft: Draft) -> None:
    table = draft.table
    draft.problems.caution(sums, table.figure.name if table.figure else "", EQUALS_OTHERS)


def of_dated_rows(blocks: Iterable[pl.DataFrame], draft: Draft) -> pl.DataFrame:
    """For a file without it. Where there are many days, they are added up once it is sure that none is given twice."""
    parts: list[pl.DataFrame] = []
    days: list[pl.DataFrame] = []
    has_day = pl.col(DAY).is_not_null()
    for rows in blocks:
        if not parts and rows.height <= _SHORT:
            parts.append(rows)
            continue
        key = pl.struct(dimensions(draft.table)).hash()
        days.append(rows.filter(has_day, pl.col(SURE) == 0).select("line", key=key))
        _refuse_repeated_days(pl.concat(days), draft)
        sums = add_up.by_month(rows.filter(has_day), draft.table).with_columns(pl.lit(True).alias(IN_LEDGER))
        parts += [rows.filter(~has_day), sums]
    rows = pl.concat(parts, how="diagonal")
    return with_totals_aside(rows if days else with_yearly_dates_dropped(rows), draft)


def _refuse_repeated_days(days: pl.DataFrame, draft: Draft) -> None:
    repeats = days.filter(~pl.col("key").is_first_distinct())
    if not repeats.is_empty():
        line, key = repeats.row(0)
        raise InputError(
            f"{draft.problems.file} line {days.filter(key=key)['line'][0]} and line {line} both give the figure for "
            "one day. Keep one row; if they are parts of one total, set `add_up = true` under [[reading.files]]."
        )
