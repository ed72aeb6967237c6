"""Labels that are typed only on the first row of their group, as merged cells and pivot tables leave them."""

from collections.abc import Sequence

import polars as pl

from landledger.sources.cells.problems import setting
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import SURE, Draft, dimensions
from landledger.sources.own.mark_totals import mark_totals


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
    if not suspects:
        return
    filled = rows.with_columns(pl.col(suspects).forward_fill().over("country"))
    if table.figure and filled.select(dimensions(table)).n_unique() < rows.select(dimensions(table)).n_unique():
        return
    for name in suspects:
        blanks = rows.filter(rows[name].is_null() & filled[name].is_not_null()).unique("line", maintain_order=True)
        problems.caution(
            blanks,
            name,
            "stands under a label, as if that were typed only on a group's first row. "
            f"It is read as no {name}. {advice(suspects)}",
        )
    draft.hints += problems.warnings[earlier:]


def _looks_so(rows: pl.DataFrame, name: str) -> bool:
    cell = pl.col(name)
    lines = rows.select("line", "country", name).unique("line", maintain_order=True)
    lines = lines.filter(cell.first().over("country").is_not_null())
    below = lines.with_columns(below=cell.is_null().shift(-1).over("country")).drop_nulls([name, "below"])["below"]
    return 2 * below.sum() >= len(below) > 0
