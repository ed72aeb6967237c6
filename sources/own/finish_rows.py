"""Turns the drafts of each table into rows of its source table, once all files are read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.own import first_row_labels, spells
from landledger.sources.own.check_figures import checked_figure, without_unknown
from landledger.sources.own.draft import DRAFT, FIGURES, IN_LEDGER, QUARTER, TYPED, WITHIN_YEAR, Draft, by_draft
from landledger.sources.own.part_years import halves_beside_other_parts, part_years, without_part_years
from landledger.sources.own.report_totals import report_totals
from landledger.sources.own.settle_totals import settle_totals, without_copies
from landledger.sources.own.slips import caution_running_sums, caution_slips, running_sums, slips
from landledger.sources.own.unmatched_words import caution_unmatched
from landledger.sources.own.yearly_rows import as_years, set_aside_copies
from landledger.sources.reading import Reading
from landledger.warehouse.tables import SOURCES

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
            hints = (hint for place in places for hint in drafts[place].hints)
            finished.problems += [*error.problems, *dict.fromkeys(hints)]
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
    return _converted(rows.with_columns(pl.lit(0, pl.Int32).alias(DRAFT)), [draft])


def _finished(drafts: Sequence[Draft]) -> list[pl.DataFrame]:
    """The rows of each draft's source table."""
    table, target = drafts[0].table, SOURCES[drafts[0].table.target]
    numbered = (draft.rows.with_columns(pl.lit(place, pl.Int32).alias(DRAFT)) for place, draft in enumerate(drafts))
    rows = pl.concat(numbered, how="diagonal_relaxed")
    for draft in drafts:
        draft.rows = pl.DataFrame()
    if len(drafts) > 1 and table.adds_up:
        rows, copies = without_copies(rows, table)
        set_aside_copies(copies, drafts)
    rows = _converted(rows, drafts)
    if not table.is_list:
        rows = as_years(rows, drafts)
    for part, draft in by_draft(rows, drafts):
        draft.tally.carry(part, pl.col(FIGURES))
    return [target.conform(part) for part, _ in by_draft(rows, drafts)]


def _converted(rows: pl.DataFrame, drafts: Sequence[Draft]) -> pl.DataFrame:
    """The rows that count, checked, in the target's columns. Raises the faults of all the drafts."""
    table = drafts[0].table
    if table.is_dated and rows[QUARTER].count():
        for halves, draft in by_draft(halves_beside_other_parts(rows), drafts):
            draft.problems.refuse(halves, "year", "is given by half-years, and by months or quarters too. Keep one.")
    settled = settle_totals(rows, table)
    for judged, draft in by_draft(settled.judged, drafts):
        report_totals(judged, draft)
    rows, years = settled.rows, None
    if table.figure and table.figure.steady and table.is_dated and rows[QUARTER].count():
        years = part_years(rows, table.figure.name)
        for found, draft in by_draft(running_sums(rows, table, table.figure), drafts):
            caution_running_sums(found, table.figure, draft.problems)
    if table.figure:
        whole_years = rows if years is None else rows.join(years.filter("is_gap"), on=["country", "year"], how="anti")
        for found, draft in by_draft(slips(whole_years, table, table.figure), drafts):
            if not found.is_empty():
                caution_slips(found, table.figure, draft.problems)
    parts = [
        _in_target_columns(_checked(part, years, draft), draft).with_columns(pl.lit(place, pl.Int32).alias(DRAFT))
        for place, (part, draft) in enumerate(by_draft(rows, drafts))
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


def _without_own_errors(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    """The error of a sample comes from how its rows vary. That of one tree, plot or point is not needed."""
    if not draft.table.is_list or "uncertainty_percent" not in draft.tally.columns:
        return rows
    has_one = pl.col("uncertainty_percent").is_not_null() & (pl.col(FIGURES) > 0)
    unneeded = rows.filter(has_one).with_columns(figures=1)
    draft.tally.set_aside_runs(unneeded, "out_of_scope", "the uncertainty of one row of a list is not needed")
    return rows.with_columns(pl.col(FIGURES) - has_one)


def _in_target_columns(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    """Applies the table's own rules. Each of the file's figures is then with one row, or is set aside."""
    table, target, figures = draft.table, SOURCES[draft.table.target], pl.col(FIGURES)
    given = _without_own_errors(rows, draft).with_row_index(_ROW)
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
