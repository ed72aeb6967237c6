"""Charts that a spreadsheet or a word processor draws itself, so that the user can restyle them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl

from landledger.methods.sums import total

_COLOURS = [
    "#2E7D32",
    "#E0A100",
    "#7E57C2",
    "#1E88E5",
    "#C62828",
    "#8D6E63",
    "#9CCC65",
    "#00897B",
    "#F06292",
    "#546E7A",
]


@dataclass(frozen=True)
class Chart:
    title: str
    unit: str
    kind: Literal["column", "line"]
    figures: pl.DataFrame
    """`year`, and a column for each series. Columns are stacked."""


def thousands_by_year(rows: pl.DataFrame, series: pl.Expr, value: str) -> pl.DataFrame:
    sums = rows.group_by("year", series=series).agg(total(value) / 1000).sort("series")
    return sums.pivot("series", index="year", values=value).sort("year")


def write_row(sheet: Any, row: int, cells: Sequence[object], formats: Sequence[Any]) -> None:
    """Text is always written as text, so that it can never run as a formula."""
    for column, (cell, style) in enumerate(zip(cells, formats, strict=True)):
        if isinstance(cell, str):
            sheet.write_string(row, column, cell, style)
        elif cell is not None:
            sheet.write(row, column, cell, style)


def draw(book: Any, sheet: Any, top: int, chart: Chart) -> Any:
    """Write a chart's figures into a sheet from the row `top` on, and return the chart of them."""
    names, first, last = chart.figures.columns, top + 1, top + chart.figures.height
    write_row(sheet, top, names, [book.add_format({"bold": True})] * len(names))
    figure = book.add_format({"num_format": "#,##0.0"})
    for row, cells in enumerate(chart.figures.iter_rows(), first):
        write_row(sheet, row, cells, [None, *[figure] * (len(names) - 1)])

    drawn = book.add_chart({"type": "column", "subtype": "stacked"} if chart.kind == "column" else {"type": "line"})
    for column in range(1, len(names)):
        colour = {"color": _COLOURS[(column - 1) % len(_COLOURS)]}
        series = {
            "name": [sheet.name, top, column],
            "name_data": [names[column]],
            "categories": [sheet.name, first, 0, last, 0],
            "values": [sheet.name, first, column, last, column],
        }
        drawn.add_series(series | ({"fill": colour, "gap": 40} if chart.kind == "column" else {"line": colour}))
    largest = chart.figures.drop("year").select(pl.max_horizontal(pl.all().abs().max())).item() or 0
    drawn.set_legend({"position": "bottom", "font": {"size": 8}})
    drawn.set_x_axis({"label_position": "low", "minor_tick_mark": "none", "num_font": {"size": 8}})
    drawn.set_y_axis(
        {
            "name": chart.unit,
            "minor_tick_mark": "none",
            "num_format": "#,##0" if largest >= 10 else "General",
            "num_font": {"size": 8},
            "major_gridlines": {"visible": True, "line": {"color": "#DDDDDD"}},
        }
    )
    return drawn
