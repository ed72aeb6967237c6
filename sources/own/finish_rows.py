"""Turns the drafts of each table into rows of its source table, once all files are read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.sums import total
from landledger.sources import merging
from landledger.sources.own import add_up, first_row_labels, spells
from landledger.sources.own.check_figures import checked_figure, without_unknown
from landledger.sources.own.draft import FIGURES, IN_LEDGER, QUARTER, TYPED, WITHIN_YEAR, Draft
from landledger.sources.own.part_years import part_years, without_part_years
from landledger.sources.own.report_totals import report_totals
from landledger.sources.own.settle_totals import settle_totals, without_copies
from landledger.sources.own.slips import caution_slips, slips
from landledger.sources.own.unmatched_words import caution_unmatched
from landledger.sources.reading import Reading
from landledger.warehouse.tables import SOURCES

_DRAFT = "_draft"
"""The place of a row's draft among those of its table."""
_ROW = "_row"


@dataclass
class Finished:
    readings: list[Reading]
    problems: list[str] = field(default_factory=list)
    failed: set[str] = field(default_factory=set)
    """The names of the tables that have problems."""


def finish_own(readings: Sequence[Reading]) -> Finished:
    """The same readings, with the tables and warnings of those that had a draft."""
    finished = Finished(list(readings))
    drafts = {place: reading.draft for place, reading in enumerate(readings) if reading.draft}
    caution_unmatched(list(drafts.values()))
    for table in dict.fromkeys(draft.table for draft in drafts.values()):
        places = sorted((place for place in drafts if drafts[place].table is table), key=lambda p: readings[p].file)
        try:
            if table.target == spells.TABLE:
                tables = [readings[place].tables for place in places]
            else:
                tables = [{table.target: rows} for rows in _finished([drafts[place] for place in places])]
        except InputError as error:
            tables = [{} for _ in places]
            finished.problems += [*error.problems, *(hint for place in places for hint in drafts[place].hints)]
            finished.failed.add(table.name)
        for place, found in zip(places, tables, strict=True):
            warnings = tuple(dict.fromkeys([*readings[place].warnings, *drafts[place].problems.warnings]))
            tally = readings[place].tally if found else None
            finished.readings[place] = replace(
                readings[place], tables=found, warnings=warnings, tally=tally, draft=None
            )
    return finished


def finish_alone(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    """Some rows of one file, finished as if there were no others."""
    return _converted(rows.with_columns(pl.lit(0, pl.Int32).alias(_DRAFT)), [draft])


def _each(rows: pl.DataFrame, drafts: Sequence[Draft]) -> Iterator[tuple[pl.DataFrame, Draft]]:
    if _DRAFT in rows:
        parts = {(0,): rows} if len(drafts) == 1 else rows.partition_by(_DRAFT, as_dict=True)
        yield from ((parts.get((place,), rows.clear()), draft) for place, draft in enumerate(drafts))


def _finished(drafts: Sequence[Draft]) -> list[pl.DataFrame]:
    """The rows of each draft's source table."""
    table, target = drafts[0].table, SOURCES[drafts[0].table.target]
    numbered = (draft.rows.with_columns(pl.lit(place, pl.Int32).alias(_DRAFT)) for place, draft in enumerate(drafts))
    rows = pl.concat(numbered, how="diagonal_relaxed")
    for draft in drafts:
        draft.rows = pl.DataFrame()
    if len(drafts) > 1 and table.adds_up:
        rows, copies = without_copies(rows, table)
        _set_aside_copies(copies, drafts)
    rows = _converted(rows, drafts)
    if not table.is_list:
        rows = _as_years(rows, drafts)
    for part, draft in _each(rows, drafts):
        draft.tally.carry(part, pl.col(FIGURES))
    return [target.conform(part) for part, _ in _each(rows, drafts)]


def _set_aside_copies(copies: pl.DataFrame, drafts: Sequence[Draft]) -> None:
    for part, draft in _each(copies, drafts):
        draft.tally.set_aside(part, "repeated", merging.A_COPY, figures=pl.col(FIGURES))


def _converted(rows: pl.DataFrame, drafts: Sequence[Draft]) -> pl.DataFrame:
    """The rows that count, checked, in the target's columns. Raises the faults of all the drafts."""
    table = drafts[0].table
    settled = settle_totals(rows, table)
    for judged, draft in _each(settled.judged, drafts):
        report_totals(judged, draft)
    rows, years = settled.rows, None
    if table.figure and table.figure.steady and table.is_dated and rows[QUARTER].count():
        years = part_years(rows, table.figure.name)
    if table.figure:
        whole_years = rows if years is None else rows.join(years.filter("is_gap"), on=["country", "year"], how="anti")
        for found, draft in _each(slips(whole_years, table, table.figure), drafts):
            if not found.is_empty():
                caution_slips(found, table.figure, draft.problems)
    parts = [
        _in_target_columns(_checked(part, years, draft), draft).with_columns(pl.lit(place, pl.Int32).alias(_DRAFT))
        for place, (part, draft) in enumerate(_each(rows, drafts))
    ]
    if errors := [error for draft in drafts for error in draft.problems.errors]:
        raise InputError(dict.fromkeys(errors))
    return pl.concat(parts, how="vertical_relaxed")


def _checked(rows: pl.DataFrame, years: pl.DataFrame | None, draft: Draft) -> pl.DataFrame:
    table, problems = draft.table, draft.problems
    for name in table.required:
        if name not in ("unit", table.figure and table.figure.name) and rows[name].has_nulls():
            is_label = name in table.labels and rows[name][0] is not None
            advice = first_row_labels.advice([name]) if is_label else "Fill it in."
            problems.refuse(
                rows.filter(pl.col(name).is_null()), name, f"stands where every row needs a value. {advice}"
            )
    if table.figure:
        rows = without_unknown(rows, table.figure, draft)
        rows = rows if years is None else without_part_years(rows, years, draft)
        if not table.is_list:  # A conflict quotes the figure and its unit as typed.
            typed = pl.coalesce(TYPED, pl.col(table.figure.name).cast(pl.String).str.strip_suffix(".0"))
            rows = rows.with_columns(pl.concat_str(typed, "unit", separator="\t", ignore_nulls=True).alias(TYPED))
        rows = checked_figure(rows, table.figure, draft)
    return problems.sound(rows)


def _in_target_columns(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    """Applies the table's own rules. Each of the file's figures is then with one row, or is set aside."""
    table, target, figures = draft.table, SOURCES[draft.table.target], pl.col(FIGURES)
    given = rows.with_row_index(_ROW)
    rows = table.finish(given, draft.problems) if table.finish else given
    if _ROW in rows:
        rows = rows.with_columns(figures * pl.col(_ROW).is_first_distinct())
        if table.unused:
            unused = given.join(rows, on=_ROW, how="anti")
            draft.tally.set_aside(unused, "out_of_scope", table.unused, figures=figures)
    else:
        by_line = given.group_by("line").agg(figures.sum())
        draft.tally.set_aside(by_line.join(rows, on="line", how="anti"), "used", "part of another row", figures=figures)
        rows = rows.join(by_line, on="line", how="left", maintain_order="left")
        rows = rows.with_columns(figures * pl.col("line").is_first_distinct())
    extra = [FIGURES, TYPED, IN_LEDGER, *(WITHIN_YEAR if table.is_dated else ())]
    rows = rows.with_columns(pl.col("^area_ha$").round(4), file=pl.lit(draft.problems.file))
    types = pl.Schema({**target.schema, TYPED: pl.String(), IN_LEDGER: pl.Boolean()})
    rows = rows.with_columns(pl.lit(None, kind).alias(name) for name, kind in types.items() if name not in rows)
    return rows.select(*target.names, *extra)


def _as_years(rows: pl.DataFrame, drafts: Sequence[Draft]) -> pl.DataFrame:
    """One row for each figure of a year: ledgers and months are added up, and a copy counts once."""
    table, target = drafts[0].table, SOURCES[drafts[0].table.target]
    dates = WITHIN_YEAR if table.is_dated else ()
    in_ledger = pl.col(IN_LEDGER).fill_null(False)
    if rows.select(in_ledger.any()).item():
        added = add_up.by_key(rows.filter(in_ledger), target.names, [_DRAFT, *dates])
        rows = pl.concat([rows.filter(~in_ledger), added], how="vertical_relaxed")
    rows, copies = merging.told_apart(target, rows, also=dates, typed=TYPED)
    _set_aside_copies(copies, drafts)
    if dates and rows[QUARTER].count():
        rows = _months_added(rows.sort(_DRAFT, "line"), drafts)
    if table.adds_up and not table.is_signed:
        rows = _with_returns_spread(rows, drafts)
        _refuse_negative_sums(rows)
    return rows.sort(_DRAFT, "line", maintain_order=True)


def _months_added(rows: pl.DataFrame, drafts: Sequence[Draft]) -> pl.DataFrame:
    """A year's row cites its first line, in whichever file that is. Each file accounts for its own figures."""
    names = SOURCES[drafts[0].table.target].names
    of_files = add_up.by_key(rows, names, [_DRAFT]).with_row_index(_ROW)
    years = add_up.by_key(of_files, names)
    is_gap = pl.col(add_up.amounts_of(years)[0]).is_null()
    for part, draft in _each(of_files.join(years, on=_ROW, how="anti"), drafts):
        draft.tally.set_aside(part, "used", "added to the other months of its year", figures=pl.col(FIGURES))
    years = years.drop(FIGURES).join(of_files.select(_ROW, FIGURES), on=_ROW, maintain_order="left")
    for part, draft in _each(years.filter(is_gap), drafts):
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
    for part, draft in _each(rows.filter(is_covered, amount < 0).unique(["file", "line"], maintain_order=True), drafts):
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
