"""Reads one of the project's own tables from a grid of cells, as far as one file alone allows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.cells.grid import Grid
from landledger.sources.cells.numbers import Marks, percent_of, read_numbers, rounding_of
from landledger.sources.cells.problems import Problems, setting
from landledger.sources.merging import A_COPY
from landledger.sources.options import FileMapping
from landledger.sources.own import ledgers, spells
from landledger.sources.own.aside_totals import with_totals_aside
from landledger.sources.own.draft import FIGURES, IN_LEDGER, ROUNDING, TYPED, Draft
from landledger.sources.own.find_header import find_layout
from landledger.sources.own.finish_rows import finish_alone
from landledger.sources.own.first_row_labels import caution_first_row_labels, filled_down
from landledger.sources.own.layout import Layout, title_of
from landledger.sources.own.listed_cells import add_up_lists
from landledger.sources.own.mark_totals import mark_totals
from landledger.sources.own.memo_rows import without_memo_rows
from landledger.sources.own.named_countries import doubt_country
from landledger.sources.own.other_areas import doubt_land_areas
from landledger.sources.own.other_countries import outsiders
from landledger.sources.own.read_figures import read_figures
from landledger.sources.own.read_labels import read_labels
from landledger.sources.own.slips import caution_codes
from landledger.sources.own.titles import Title
from landledger.sources.own.unfold_cells import HEADER_UNIT, unfold
from landledger.sources.reading import Reading, UnreadableTableError
from landledger.sources.tally import Tally
from landledger.warehouse.tables import SOURCES

# A short end, as in 2010-20, has no space before it and is no month of a date.
_PERIOD = re.compile(r"\b((?:19|20)\d\d)(?: ?(?:[-–—/]|to|and|à|et|a|y) ?((?:19|20)\d\d)|[-–/](\d\d)(?![-/]\d))?\b")


@dataclass(frozen=True)
class _Source:
    """What is known of a table before its rows are read."""

    layout: Layout
    title: list[str]
    mapping: FileMapping
    marks: Marks
    crop_year: Literal["first", "second"] | None
    countries: Sequence[str]


def read_own(
    grid: Grid,
    sheet: str,
    mapping: FileMapping,
    marks: Marks,
    crop_year: Literal["first", "second"] | None,
    countries: Sequence[str],
    sheets: Sequence[str] = (),
) -> Reading:
    """The reading has a `draft`, which `finish_rows` turns into its table.

    `countries` are the project's, if chosen, and `sheets` all those of the workbook.
    """
    layout = find_layout(grid, sheet, mapping)
    table, title = layout.table, title_of(grid, layout.line, sheet)
    if grid.cells["line"][-1] <= layout.line:
        return Reading(grid.file, table.name, tally=Tally())
    draft, source = (
        Draft(table, Problems(grid.file), mapping),
        _Source(layout, title, mapping, marks, crop_year, countries),
    )
    try:
        if len(countries) == 1 and "country" in table.required and "country" not in layout.given:
            doubt_country(countries[0], layout, title, sheet, sheets, draft)
        _complete(layout, title, countries[0] if len(countries) == 1 else None, draft.problems)
        if table.target == "source_land_areas" and mapping.table is None:
            doubt_land_areas(layout, draft.problems)
        if mapping.add_up and (not table.adds_up or "pool" in table.columns):
            raise InputError(f"{grid.file}: the rows of this table cannot be added up. Remove `add_up`.")
        if table.target == spells.TABLE:
            rows = _points(grid, source, draft)
        else:
            rows, draft.rows = SOURCES[table.target].empty(), _drafted(grid, source, draft)
            if draft.problems.errors:
                finish_alone(draft.rows, draft)  # It finds the file's other faults, and raises them all.
    except InputError as error:
        raise UnreadableTableError(error.problems, table.name) from None
    return Reading(grid.file, table.name, {table.target: rows}, tally=draft.tally, draft=draft)


def _blocks(grid: Grid, source: _Source) -> Iterator[tuple[Grid, int]]:
    mapping = source.mapping
    return (
        iter([(grid.whole(), 0)])
        if mapping.fill_down
        else grid.blocks((mapping.first_line or source.layout.line + 1) - 1)
    )


def _points(grid: Grid, source: _Source, draft: Draft) -> pl.DataFrame:
    """A table of points may be too long to hold, so each block is finished at once."""

    def finished(block: Grid, first_line: int) -> pl.DataFrame:
        rows = finish_alone(_typed(block, first_line, source, draft), draft)
        return SOURCES[spells.TABLE].conform(rows).with_columns(rows[FIGURES])

    def set_aside(copies: pl.DataFrame) -> None:
        twice = "is given twice for one year, and counts once. If these are two points, give each its own name."
        draft.problems.caution(copies.sort("line").unique("line", keep="first", maintain_order=True), "point", twice)
        draft.tally.set_aside(copies, "repeated", A_COPY, figures=pl.col(FIGURES))

    rows = spells.as_spells((finished(*block) for block in _blocks(grid, source)), set_aside)
    draft.tally.carry(rows, pl.col(FIGURES))
    return rows.drop(FIGURES)


def _drafted(grid: Grid, source: _Source, draft: Draft) -> pl.DataFrame:
    table = draft.table
    if not (source.mapping.add_up or table.is_dated):
        return with_totals_aside(_typed(grid.whole(), 0, source, draft), draft)
    blocks = (_typed(block, first_line, source, draft) for block, first_line in _blocks(grid, source))
    return ledgers.of_single_sales(blocks, draft) if source.mapping.add_up else ledgers.of_dated_rows(blocks, draft)


def _typed(grid: Grid, first_line: int, source: _Source, draft: Draft) -> pl.DataFrame:
    """The rows of one block that have no fault so far, with their labels and numbers read."""
    layout, mapping, table, problems = source.layout, source.mapping, draft.table, draft.problems
    rows, remarks = unfold(grid, first_line, layout, draft)
    rows = mark_totals(filled_down(rows, mapping.fill_down, table) if mapping.fill_down else rows, table)
    rows = _with_numbers(rows, source, draft)
    rows = read_labels(rows, table, source.crop_year, problems)
    rows = read_figures(rows, layout, Title(source.title, remarks), mapping, draft)
    if grid.hides_percent:
        small = rows.filter(pl.col("uncertainty_percent") < 1, ~pl.col(percent_of("uncertainty_percent")))
        problems.caution(
            small, "uncertainty_percent", "is read as under 1 %. If the cell shows more, save the file as xlsx."
        )
    if table.figure:
        caution_codes(rows, table, table.figure, problems)
    caution_first_row_labels(rows, draft)
    rows = without_memo_rows(problems.sound(rows), draft).drop(HEADER_UNIT)
    return rows.with_columns(pl.lit(mapping.add_up).alias(IN_LEDGER), file=pl.lit(grid.file))


def _with_numbers(rows: pl.DataFrame, source: _Source, draft: Draft) -> pl.DataFrame:
    """Other countries' rows go, but first help to show the file's decimal mark."""
    table, problems = draft.table, draft.problems
    is_outside = outsiders(rows, source.countries, draft)
    figure = table.figure.name if table.figure and not table.is_list else None
    rows = rows.with_columns((pl.col(figure) if figure else pl.lit(None, pl.String)).alias(TYPED))
    if figure and source.mapping.add_up:
        rows = rows.with_columns(ledgers.with_minus_first(figure))
    with problems.excusing(rows["line"].filter(is_outside)):
        rows = add_up_lists(rows, table, source.marks, problems)
        rows = read_numbers(rows, table.numbers, source.marks, problems, rounded=figure)
    rows = rows.rename({rounding_of(figure): ROUNDING}) if figure else rows.with_columns(pl.lit(0.5).alias(ROUNDING))
    return rows.filter(~is_outside) if is_outside.any() else rows


def _complete(layout: Layout, title: list[str], country: str | None, problems: Problems) -> None:
    lacking = [name for name in ("country", "year") if name in layout.table.required and name not in layout.given]
    periods = {"-".join(filter(None, found)) for cell in title for found in _PERIOD.findall(cell)}
    for name in lacking:
        value = country if name == "country" else periods.pop() if len(periods) == 1 else None
        if value is None:
            raise InputError(
                f"{problems.file} line {layout.line}: this table of {layout.table.name} has no column for {name}. "
                f"Add one, or set {setting(f'constants.{name}')}."
            )
        layout.constants[name] = value
        if name == "year":
            problems.warnings.append(f"{problems.file}: the matrix is taken to be of {value}, as its title says.")
