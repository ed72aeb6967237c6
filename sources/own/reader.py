"""Reads one of the project's own tables from a grid of cells."""

import re
from itertools import starmap
from typing import Literal

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.sums import total
from landledger.sources.cells.grid import Grid
from landledger.sources.cells.numbers import Marks, percent_of, read_numbers
from landledger.sources.cells.problems import Problems, setting
from landledger.sources.options import FileMapping
from landledger.sources.own import read_figures, spells
from landledger.sources.own.find_header import find_layout
from landledger.sources.own.layout import Layout, title_of
from landledger.sources.own.listed_cells import add_up_lists
from landledger.sources.own.read_labels import read_labels
from landledger.sources.own.settle_totals import compare_totals, is_total
from landledger.sources.own.unfold_cells import HEADER_UNIT, unfold
from landledger.sources.reading import Reading, UnreadableTableError
from landledger.warehouse.tables import SOURCES

# A short end, as in 2010-20, has no space before it and is no month of a date.
_PERIOD = re.compile(r"\b((?:19|20)\d\d)(?: ?(?:[-–—/]|to|and|à|et|a|y) ?((?:19|20)\d\d)|[-–/](\d\d)(?![-/]\d))?\b")


def read_own(
    grid: Grid,
    sheet: str,
    mapping: FileMapping,
    marks: Marks,
    crop_year: Literal["first", "second"] | None,
    country: str | None,
) -> Reading:
    """`country` is that of a table which names none."""
    layout, problems = find_layout(grid, sheet, mapping), Problems(grid.file)
    table, title = layout.table, title_of(grid, layout.line, sheet)
    if grid.cells["line"][-1] <= layout.line:
        return Reading(grid.file, table.name)

    def typed(block: Grid, first_line: int = 0) -> pl.DataFrame:
        rows = _typed(block, layout, title, mapping, marks, crop_year, problems)
        return rows.filter(pl.col("line") >= first_line)

    try:
        _complete(layout, title, country, problems)
        if table.target == spells.TABLE:
            rows = spells.as_spells(starmap(typed, grid.blocks((mapping.first_line or layout.line + 1) - 1)))
        else:
            rows = typed(grid.whole())
    except InputError as error:
        raise UnreadableTableError(error.problems, table.name) from None
    return Reading(grid.file, table.name, {table.target: rows}, tuple(dict.fromkeys(problems.warnings)))


def _typed(
    grid: Grid,
    layout: Layout,
    title: list[str],
    mapping: FileMapping,
    marks: Marks,
    crop_year: Literal["first", "second"] | None,
    problems: Problems,
) -> pl.DataFrame:
    table = layout.table
    rows, unit_row = unfold(grid, layout, mapping, problems)
    numeric = [name for name, column in table.columns.items() if column.kind in ("number", "percent")]
    rows = read_numbers(add_up_lists(rows, table, marks, problems), numeric, marks, problems)
    totals = is_total(rows, table)
    compare_totals(rows.filter(~totals), rows.filter(totals), table, problems)
    rows = read_labels(rows.filter(~totals), table, crop_year, problems)
    for name in numeric:
        header = layout.understood.get(name)
        mapped = mapping.units.get(name) or (mapping.units.get(header.column) if header else None)
        unit = mapped or (header.unit if header else None) or unit_row.get(layout.columns.get(name, ""))
        if table.figure and name == table.figure.name:
            titled = None if "unit" in layout.columns else read_figures.unit_in_title(title, table.figure.unit)
            if title[:-1] and not (mapping.units or "unit" in mapping.constants):
                given = pl.concat([rows["unit"], rows[HEADER_UNIT], pl.Series([unit], dtype=pl.String)])
                marked = given.drop_nulls().unique().sort().to_list()
                read_figures.refuse_other_scale(title[:-1], marked, table.figure.unit, problems)
                over_periods = "start_year" in rows and (rows["year"] - rows["start_year"] > 1).any()
                read_figures.refuse_other_quantity(title[:-1], marked, over_periods=over_periods, problems=problems)
            rows = read_figures.main_figure(rows, table.figure, unit or titled, layout, problems)
        else:
            rows = read_figures.measures(rows, table.columns[name], unit, layout, problems)
    if grid.hides_percent:
        small = rows.filter(pl.col("uncertainty_percent") < 1, ~pl.col(percent_of("uncertainty_percent")))
        problems.caution(
            small, "uncertainty_percent", "is read as under 1 %. If the cell shows more, save the file as xlsx."
        )
    rows = problems.sound(rows)
    rows = table.finish(rows, problems) if table.finish else rows
    problems.stop_if_any()
    target = SOURCES[table.target]
    rows = rows.with_columns(pl.col("^area_ha$").round(4), file=pl.lit(grid.file))
    rows = rows.with_columns(pl.lit(None).alias(name) for name in target.names if name not in rows)
    return target.conform(_added_up(rows.select(target.names)) if mapping.add_up else rows)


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


def _added_up(rows: pl.DataFrame) -> pl.DataFrame:
    """One row for each key, cited by its first line. A gap in any part is a gap in the sum."""
    amounts = [name for name in ("area_ha", "tonnes", "volume_m3") if name in rows and "pool" not in rows]
    amounts += ["value"] if "activity" in rows else []
    if not amounts or "plot" in rows or "point" in rows:
        raise InputError(f"{rows['file'].first()!s}: the rows of this table cannot be added up. Remove `add_up`.")
    rest = [name for name in ("uncertainty_percent", "note", "as_given", "line") if name in rows]
    return rows.group_by(pl.exclude(*amounts, *rest), maintain_order=True).agg(
        *(pl.when(~pl.col(name).has_nulls()).then(total(name)).alias(name) for name in amounts),
        pl.col(rest).first(),
    )
