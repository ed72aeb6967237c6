"""The views of the schema `analysis` as one workbook, with charts."""

import io
from pathlib import Path
from typing import Any

import polars as pl

from landledger.reports.office_charts import Chart, draw, thousands_by_year, write_row
from landledger.reports.published import Published
from landledger.warehouse import analysis
from landledger.warehouse.disk import write_whole
from landledger.warehouse.query import connect
from landledger.warehouse.registry import NUMBER, Table

SHEET_ROWS = 1_048_575
"""What a sheet holds below its header. A longer view goes on in another sheet."""
_VERSIONS_DRAWN = 6
_ROWS_OF_A_CHART = 21


def write_analysis(version: Published, years: list[int], folder: Path) -> list[Path]:
    import xlsxwriter

    views, buffer = _read_views(version, years), io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"constant_memory": True}) as book:
        _write_charts(book, _charts(views), _subject(version))
        _write_guide(book, version)
        for table, _ in analysis.VIEWS:
            _write_view(book, table, views[_short_name(table)])
    path = folder / f"landledger_v{version.manifest.version}.xlsx"
    write_whole(path, buffer.getvalue())
    return [path]


def _short_name(table: Table) -> str:
    return table.name.removeprefix(f"{analysis.SCHEMA}.")


def _subject(version: Published) -> str:
    where = ", ".join(version.countries) if len(version.countries) < 6 else f"{len(version.countries)} countries"
    return f"{where}: version {version.manifest.version}, warming potentials of {version.manifest.gwp}"


def _read_views(version: Published, years: list[int]) -> dict[str, pl.DataFrame]:
    chosen = (pl.col("country").is_in(version.countries), pl.col("year").is_in(years))
    with connect(version.store, version.manifest.version) as connection:
        return {
            _short_name(table): connection.sql(f"FROM {table.name} ORDER BY ALL").pl().filter(*chosen)
            for table, _ in analysis.VIEWS
        }


def _charts(views: dict[str, pl.DataFrame]) -> list[Chart]:
    emissions, conversions = views["emissions"], views["conversions"]
    category = pl.format("{} {}", "category", "category_name")

    def use(column: str) -> pl.Expr:
        return pl.col(column).str.replace("_", " ")

    history = views["history"].filter(category="4")
    history = history.filter(pl.col("version").rank("dense", descending=True) <= _VERSIONS_DRAWN)
    charts = [
        Chart(
            "The land sector, by category",
            "kt CO2e",
            "column",
            thousands_by_year(emissions.filter(sector="lulucf"), category, "co2e_tonnes"),
        ),
        Chart(
            "Agriculture without livestock, by category",
            "kt CO2e",
            "column",
            thousands_by_year(emissions.filter(sector="agriculture"), category, "co2e_tonnes"),
        ),
        Chart("Land use", "kha", "column", thousands_by_year(views["areas"], use("land_use"), "area_ha")),
        Chart(
            "Deforestation, by what the forest became",
            "kha a year",
            "column",
            thousands_by_year(conversions.filter(from_land_use="forest"), use("to_land_use"), "area_ha"),
        ),
        Chart(
            "The land sector in the latest versions",
            "kt CO2e",
            "line",
            thousands_by_year(history, pl.format("version {}", "version"), "co2e_tonnes"),
        ),
    ]
    return [chart for chart in charts if not chart.figures.is_empty()]


def _write_charts(book: Any, charts: list[Chart], subject: str) -> None:
    page, data = book.add_worksheet("charts"), book.add_worksheet("chart_figures")
    bold = book.add_format({"bold": True})
    page.write_string(0, 0, subject, bold)
    page.hide_gridlines(2)
    page.fit_to_pages(1, 0)
    data.set_column(0, 12, 24)
    top = 0
    for number, chart in enumerate(charts):
        data.write_string(top, 0, f"{chart.title} ({chart.unit})", bold)
        drawn = draw(book, data, top + 1, chart)
        drawn.set_title({"name": chart.title, "name_font": {"size": 12}})
        drawn.set_size({"width": 900, "height": 400})
        page.insert_chart(2 + number * _ROWS_OF_A_CHART, 0, drawn)
        top += chart.figures.height + 3


def _write_guide(book: Any, version: Published) -> None:
    sheet, bold = book.add_worksheet("columns"), book.add_format({"bold": True})
    sheet.set_column(0, 1, 26)
    sheet.set_column(2, 2, 110)
    sheet.write_string(0, 0, _subject(version), bold)
    row = 2
    for table, _ in analysis.VIEWS:
        write_row(sheet, row, [_short_name(table), None, table.description], [bold] * 3)
        for offset, column in enumerate(table.columns, 1):
            write_row(sheet, row + offset, [None, column.name, column.description], [None] * 3)
        row += len(table.columns) + 2


def _write_view(book: Any, table: Table, rows: pl.DataFrame) -> None:
    head, figure = book.add_format({"bold": True, "bg_color": "#DDE8DD"}), book.add_format({"num_format": "#,##0.00"})
    formats = [figure if column.type == NUMBER else None for column in table.columns]
    for number, part in enumerate(list(rows.iter_slices(SHEET_ROWS)) or [rows], 1):
        sheet = book.add_worksheet(_short_name(table) + (f" {number}" if number > 1 else ""))
        for column, name in enumerate(table.names):
            sheet.set_column(column, column, 40 if name.endswith("category_name") else max(len(name) + 4, 16))
        write_row(sheet, 0, table.names, [head] * len(formats))
        for row, cells in enumerate(part.iter_rows(), 1):
            write_row(sheet, row, cells, formats)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, part.height, len(formats) - 1)
