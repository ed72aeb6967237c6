"""Labels that are typed only on the first row of their group, as merged cells and pivot tables leave them."""

from collections.abc import Sequence

import polars as pl

from landledger.sources.cells.problems import setting
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import SURE, Draft, dimensions
from landledger.sources.own.mark_totals import mark_totals

_PRACTICES = ("preseason", "amendment", "removed_percent", "burned_percent", "renewal_years")
"""Columns that say how a field is farmed. A blank is common in them, and is no total."""


def filled_down(rows: pl.DataFrame, columns: Sequence[str], table: OwnTable) -> pl.DataFrame:
    """A blank in one of the columns takes the label above it. Those of a total stay blank."""
    is_total = mark_totals(rows, table)[SURE] > 0
    return rows.with_columns(
        pl.when(is_total).then(name).otherwise(pl.col(name).forward_fill()).alias(name) for name in columns
    )


def advice(columns: Sequence[str]) -> str:
    names = ", ".join(f'"{name}"' for name in columns)
    return f"If a blank means the label above it, fill it in, or set {setting(f'fill_down = [{names}]')}."


def caution_first_row_labels(rows: pl.DataFrame, draft: Draft) -> None:
    """Such a column begins with a label, most of its labels have a blank under them, and filling it repeats no row."""
    table, problems, earlier = draft.table, draft.problems, len(draft.problems.warnings)
    if "country" not in table.required:
        return
    rows = rows.filter(pl.col(SURE) == 0)
    optional = [name for name in table.labels if name not in table.required and table.columns[name].blank_is_whole]
    if "tree" in table.columns:  # What one tree says of its plot holds for all, and a blank status is `live`.
        optional = ["species"]
    suspects = [name for name in optional if 0 < rows[name].null_count() < rows.height and _looks_so(rows, name)]
    filled = rows.with_columns(pl.col(name).forward_fill().over("country") for name in suspects)
    if suspects and table.figure and _repeats_rows(filled, rows, table):
        suspects, filled = [], rows
    blanks = {name: rows[name].is_null() & filled[name].is_not_null() for name in suspects}
    practices = _blank_practices(filled, table)
    to_fill = [*suspects, *practices]
    if table.listed and table.listed[0] in practices:  # An amendment needs its amount.
        word, amount = table.listed
        to_fill += [amount] if rows.filter(practices[word])[amount].has_nulls() else []
    remedy = advice(to_fill)
    if any(_crosses_crops(rows, name, table) for name in practices):
        remedy = "If a blank means the value of an earlier row, fill it in."
    for name, is_blank in (blanks | practices).items():
        problems.caution(
            rows.filter(is_blank).unique("line", maintain_order=True),
            name,
            "stands under a label, as if that were typed only on a group's first row. "
            f"It is read as no {name}. {remedy}",
        )
    draft.hints += problems.warnings[earlier:]


def _repeats_rows(filled: pl.DataFrame, rows: pl.DataFrame, table: OwnTable) -> bool:
    return filled.select(dimensions(table)).n_unique() < rows.select(dimensions(table)).n_unique()


def _crop(table: OwnTable) -> list[pl.Expr]:
    """What a row's practice is of: its country, and its crop or water regime."""
    return [pl.col(name).forward_fill() for name in table.labels if name in table.required and name != "year"]


def _blank_practices(rows: pl.DataFrame, table: OwnTable) -> dict[str, pl.Series]:
    """For each such column, the blanks that seem to mean the value above them.

    One crop may well have a practice that the next lacks, so a value is compared only with rows of its own crop:
    with the later years of its place, or with a run of rows right under it.
    """
    names = [name for name in _PRACTICES if name in table.columns and 0 < rows[name].null_count() < rows.height]
    if not names:
        return {}
    rows = rows.with_columns(_crop(table))
    crop = [column.meta.output_name() for column in _crop(table)]
    place = [name for name in table.labels if name not in (*_PRACTICES, "year")]
    found = {}
    for name in names:
        cell = pl.col(name)
        is_blank = pl.lit(False)
        for group, blanks_under in ((place, 1), (crop, 2)):
            filled = rows.with_columns(cell.forward_fill().over(group))
            if not _repeats_rows(filled, rows, table):
                is_blank |= cell.is_null() & _is_typed_once(cell, blanks_under).over(group)
        found[name] = rows.select(is_blank).to_series()
    return {name: is_blank for name, is_blank in found.items() if is_blank.any()}


def _is_typed_once(cell: pl.Expr, blanks_under: int) -> pl.Expr:
    """The cells begin with a value, and most of their values have so many blanks under them."""
    under = [cell.is_null().shift(-step).fill_null(False) for step in range(1, blanks_under + 1)]
    return cell.first().is_not_null() & (2 * (cell.is_not_null() & pl.all_horizontal(under)).sum() > cell.count())


def _crosses_crops(rows: pl.DataFrame, name: str, table: OwnTable) -> bool:
    """Whether `fill_down` would give one crop the practice of another."""
    cell = pl.col(name).forward_fill()
    return bool(rows.select(cell.ne_missing(cell.over(_crop(table))).any()).item())


def _looks_so(rows: pl.DataFrame, name: str) -> bool:
    cell = pl.col(name)
    lines = rows.select("line", "country", name).unique("line", maintain_order=True)
    lines = lines.filter(cell.first().over("country").is_not_null())
    below = lines.with_columns(below=cell.is_null().shift(-1).over("country")).drop_nulls([name, "below"])["below"]
    return 2 * below.sum() >= len(below) > 0
