"""Gives a table's figures their units, and decides what a blank or a notation key means."""

import math
import re

import polars as pl

from landledger.sources.cells import units
from landledger.sources.cells.numbers import key_of, percent_of
from landledger.sources.cells.problems import HEADER, Problems, setting
from landledger.sources.options import FileMapping
from landledger.sources.own import titles
from landledger.sources.own.check_figures import check_measure
from landledger.sources.own.declaration import Field, Figure
from landledger.sources.own.draft import FIGURES, SURE, Draft
from landledger.sources.own.layout import Layout, letters_of
from landledger.sources.own.titles import Title
from landledger.sources.own.unfold_cells import HEADER_UNIT
from landledger.sources.own.yearly_titles import refuse_yearly_figures

_NO_CHANGE = "is read as a change that did not happen."
_IS_PART = pl.col(SURE) == 0


def read_figures(rows: pl.DataFrame, layout: Layout, title: Title, mapping: FileMapping, draft: Draft) -> pl.DataFrame:
    """The main figure stays as typed, with its `unit` beside it. Other numbers are converted."""
    table, problems = layout.table, draft.problems
    for name in table.numbers:
        header, column = layout.understood.get(name), table.columns[name]
        mapped = mapping.units.get(name) or (mapping.units.get(header.column) if header else None)
        unit = mapped or (header.unit if header else None) or layout.unit_row.get(layout.columns.get(name, ""))
        is_figure = table.figure is not None and name == table.figure.name
        if (column.adds_up or (is_figure and table.adds_up)) and not mapped and "unit" not in mapping.constants:
            _check_mapped_headers(rows, name, layout, mapping, problems)
        if table.figure and is_figure:
            rows = _blanks(rows, table.figure, layout, draft)
            if not (mapping.units or "unit" in mapping.constants) or not (unit or rows["unit"].count()):
                unit = _beside_title(rows, unit, layout, title, problems)
            rows = _with_units(rows, table.figure, unit, layout, problems)
            continue
        is_unmapped_amount = column.adds_up and not mapped and name in layout.columns
        if is_unmapped_amount and unit:
            titles.refuse_other_scale(title, [unit], column.unit, problems)
        elif is_unmapped_amount:
            unit = titles.unit_of_title(title, column.unit, problems)
            # A title may name a unit that we have never met.
            if not unit and column.unit and (title.above[:-1] or title.remarks):
                _caution_bare(rows, name, column.unit, problems)
        elif column.unit in ("ha", "cm", "m") and name in layout.columns and not unit:
            usual = [column.unit, *(other.unit for other in table.fields if other.unit)]
            titles.refuse_for_measure(title, name, usual, problems)
        rows = _measures(rows, column, unit, layout, problems)
    return rows


def _check_mapped_headers(
    rows: pl.DataFrame, name: str, layout: Layout, mapping: FileMapping, problems: Problems
) -> None:
    """A header that only a mapping makes sense of may say more than the unit that ends it."""
    figure, letter = layout.table.figure, layout.columns.get(name)
    if letter not in layout.headers or letter not in {letters_of(layout.headers, text) for text in mapping.columns}:
        return
    is_figure = figure is not None and name == figure.name
    wanted = figure.unit if figure and is_figure else layout.table.columns[name].unit
    unit = (header.unit if (header := layout.understood.get(name)) else None) or layout.unit_row.get(letter)
    if unit or not (is_figure and rows["unit"].count()):
        titles.refuse_unread_in_header(layout.headers[letter], unit, wanted, problems)
    if _is_over_periods(rows):
        refuse_yearly_figures([layout.headers[letter]], problems)


def _is_over_periods(rows: pl.DataFrame) -> bool:
    return "start_year" in rows and (rows["year"] - rows["start_year"] > 1).any()


def _beside_title(rows: pl.DataFrame, unit: str | None, layout: Layout, title: Title, problems: Problems) -> str | None:
    """The unit of the whole column: its own, if the title agrees, or else the title's."""
    wanted = layout.table.figure.unit if layout.table.figure else None
    if not any(title.above) and not title.remarks:
        return unit
    given = pl.concat([rows["unit"].unique(), rows[HEADER_UNIT].unique(), pl.Series([unit], dtype=pl.String)])
    marked = given.drop_nulls().unique().sort().to_list()
    over_periods, earlier = _is_over_periods(rows), len(problems.errors)
    titles.refuse_other_quantity(title, marked, over_periods=over_periods, problems=problems)
    if over_periods and len(problems.errors) == earlier:
        refuse_yearly_figures([*title.above, *title.remarks], problems)
    if layout.table.name == "factors":
        return unit
    titles.refuse_other_scale(title, marked, wanted, problems)
    is_bare = not unit and (not marked or ("unit" not in layout.columns and rows[HEADER_UNIT].has_nulls()))
    return titles.unit_of_title(title, wanted, problems) if is_bare else unit


def _measures(rows: pl.DataFrame, column: Field, unit: str | None, layout: Layout, problems: Problems) -> pl.DataFrame:
    """A column of numbers that is not the table's main figure."""
    name, is_percent = column.name, pl.col(percent_of(column.name))
    scale = units.scale(unit, column.unit, True) if unit and column.unit else 1.0
    if scale is None:
        problems.errors.append(f"{problems.file}: the unit '{unit}' of {name} cannot be converted to {column.unit}.")
    is_girth = name in layout.understood and layout.understood[name].column == "girth_cm"
    times = pl.lit((scale or 1.0) / (math.pi if is_girth else 1))
    if column.one_percent:
        times = pl.when(is_percent | (unit == "%")).then(column.one_percent).otherwise(times)
    elif column.kind != "percent" and layout.table.name != "factors":
        problems.refuse(rows.filter(is_percent), name, f"is a percentage, but {name} is not. Check the cell's format.")
    if column.required:
        blank = problems.sound(rows).filter(pl.col(name).is_null(), _IS_PART)
        problems.refuse(blank, name, "stands where every row needs a figure.")
    check_measure(rows.filter(_IS_PART), column, pl.col(name) * times, problems)
    return rows.with_columns(pl.col(name) * times)


def _with_units(
    rows: pl.DataFrame, figure: Figure, unit: str | None, layout: Layout, problems: Problems
) -> pl.DataFrame:
    """`unit` is that of the whole column, where the header, the title or the settings give one."""
    name, value = figure.name, pl.col(figure.name)
    if layout.table.name != "factors":
        problems.refuse(rows.filter(percent_of(name)), name, "is a percentage, where an amount is needed.")
    given, general = pl.col("unit"), pl.coalesce(HEADER_UNIT, pl.lit(unit, pl.String))
    pairs = rows.select(given, general.alias("general")).unique().drop_nulls().rows()
    clashes = [own for own, other in pairs if own != other and units.scale(own, other, True) != 1]
    problems.refuse(rows.filter(given.is_in(clashes)), "unit", "differs from the unit in the header. Keep one of them.")
    rows = rows.with_columns(unit=pl.coalesce(given, general))
    found = rows["unit"].drop_nulls().unique()
    if len(found) == 1:  # A total is in the unit of its parts.
        rows = rows.with_columns(given.fill_null(pl.when(~_IS_PART).then(pl.lit(found[0]))))
    bare = rows.filter(given.is_null(), value != 0, _IS_PART)
    if figure.unit is None:
        return rows
    unfit = [text for text in found if units.scale(text, figure.unit, True) is None]
    problems.refuse(rows.filter(given.is_in(unfit), _IS_PART), "unit", f"cannot be converted to {figure.unit}.")
    if len(found):
        problems.refuse(bare, "unit", "stands where other rows give a unit. Fill it in.")
    elif re.search(r"(?i)p[ií]xel", problems.headers.get(name, "")):
        problems.refuse(
            bare.head(1),
            name,
            f"is a count of pixels. Give their size, as in `pixels (9 ha)`, or set {setting('units')}.",
        )
    elif figure.unit != "ratio":
        _caution_bare(bare, name, figure.unit, problems)
    return rows


def _caution_bare(rows: pl.DataFrame, name: str, unit: str, problems: Problems) -> None:
    problems.caution(
        rows.filter(pl.col(name) > 0),
        name,
        f"has no unit, and is read as {unit}. Name the unit in the header or title.",
    )


def _blanks(rows: pl.DataFrame, figure: Figure, layout: Layout, draft: Draft) -> pl.DataFrame:
    """NO is nothing, and so is IE, which is counted elsewhere. Every other key, like a blank, is unknown."""
    name, value, key, problems = figure.name, pl.col(figure.name), pl.col(key_of(figure.name)), draft.problems
    nothing, is_filled = (
        key.is_in(["NO", "IE"]).fill_null(False) & figure.additive,
        value.is_not_null() | key.is_not_null(),
    )
    if layout.across and layout.under_headers == name:
        rows = _only(rows, is_filled.any().over(HEADER), draft)
    if layout.table.name == "land changes":
        problems.caution(rows.filter(key == "NA", _IS_PART).with_columns(key.alias(name)), name, _NO_CHANGE)
        nothing |= key.eq_missing("NA")
        if layout.across:
            problems.caution(problems.sound(rows).filter(~is_filled, _IS_PART), name, _NO_CHANGE)
            rows = _only(rows, is_filled, draft)
    return rows.with_columns(pl.when(nothing).then(0.0).otherwise(value).alias(name))


def _only(rows: pl.DataFrame, kept: pl.Expr, draft: Draft) -> pl.DataFrame:
    draft.tally.set_aside(rows.filter(~kept), "out_of_scope", "beside a blank figure", figures=pl.col(FIGURES))
    return rows.filter(kept)
