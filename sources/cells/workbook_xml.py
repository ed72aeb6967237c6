"""What the workbook library does not tell: a sheet's extent before it is loaded, merged cells, percentages.

The library allocates the whole rectangle that a sheet's cells span, so one stray cell in the far
corner would exhaust the memory.
"""

import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources import limits
from landledger.sources.cells.grid import check_size, position

_PERCENT_FORMATS = {"9", "10"}  # built into the file format


def _no_cells() -> pl.DataFrame:
    return pl.DataFrame(schema={"column": pl.String, "line": pl.UInt32})


@dataclass(frozen=True)
class SheetDetails:
    has_cells: bool = True
    percent: pl.DataFrame = field(default_factory=_no_cells)
    """`column, line` of the cells that show their number as a percentage."""
    merged: pl.DataFrame = field(default_factory=_no_cells)
    """`column, line, top` of the cells that are merged with the one on line `top` above them."""


def _matches(xml: pl.Series, pattern: str) -> pl.Series:
    return xml.str.extract_all(pattern).explode().drop_nulls().alias("tag")


class XlsxParts:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        targets = {link.get("Id"): link.get("Target", "") for link in self._xml("xl/_rels/workbook.xml.rels")}
        listed = self._xml("xl/workbook.xml").findall(".//{*}sheet")
        self._paths = {
            sheet.get("name"): "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
            for sheet in listed
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        self.hidden = {sheet.get("name") for sheet in listed if sheet.get("state", "visible") != "visible"}
        self._percent_styles = self._find_percent_styles() if "xl/styles.xml" in self._members else []

    def _read(self, path: str) -> bytes:
        return self._archive.read(self._members[path.lower()])

    def _xml(self, path: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._read(path))

    def _find_percent_styles(self) -> list[str]:
        styles = self._xml("xl/styles.xml")
        formats = _PERCENT_FORMATS | {
            entry.get("numFmtId")
            for entry in styles.iterfind("{*}numFmts/{*}numFmt")
            if "%" in re.sub(r'"[^"]*"|[\\_].', "", entry.get("formatCode", ""))
        }
        used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        return [str(index) for index, style in used if style.get("numFmtId") in formats]

    def rows_in(self, sheet: str) -> int:
        return self._read(self._paths[sheet]).count(b"row>")

    def details(self, file: str, sheet: str) -> SheetDetails:
        if "chartsheets/" in self._paths[sheet]:
            return SheetDetails(has_cells=False)
        xml = pl.Series([self._read(self._paths[sheet]).decode(errors="replace")])
        tag = pl.col("tag")
        cells = _matches(xml, r"<(?:\w+:)?c\s[^>]*[^/>]>").to_frame()
        cells = cells.with_columns(
            column=tag.str.extract(r"""\sr=["']([A-Za-z]+)"""),
            line=tag.str.extract(r"""\sr=["'][A-Za-z]+(\d+)""").cast(pl.UInt32),
        )
        width = max(map(position, cells["column"].drop_nulls().unique()), default=-1) + 1
        height = cells.select(pl.col("line").max()).item() or 0
        check_size(file, height, width, limits.SHEET_CELLS)
        _refuse_uncomputed(file, xml)
        style = tag.str.extract(r"""\ss=["'](\d+)""")
        percent = cells.filter(style.is_in(self._percent_styles)) if self._percent_styles else _no_cells()
        return SheetDetails(percent=percent.drop_nulls(), merged=_merged(file, xml, height))


def _refuse_uncomputed(file: str, xml: pl.Series) -> None:
    """Programs that write formulas without computing them leave cells that would pass for blanks."""
    found = _matches(xml, r"<c\s[^>]*><f[^>]*>[^<]*</f>(?:<v\s*/>|<v></v>)?</c>")
    found = found.filter(~found.str.contains('t="str"', literal=True))
    if not found.is_empty():
        cell = found.str.extract(r'r="(\w+)"')[0]
        raise InputError(f"{file} cell {cell}: its formula was never computed. Open the workbook and save it.")


def _merged(file: str, xml: pl.Series, height: int) -> pl.DataFrame:
    ranges = _matches(xml, r'mergeCell ref="[A-Z]+\d+:[A-Z]+\d+"')
    spans = ranges.str.extract_groups(r"(?<column>[A-Z]+)(?<top>\d+):[A-Z]+(?<end>\d+)").struct.unnest()
    spans = spans.with_columns(pl.col("top", "end").cast(pl.Int64).clip(1, max(height, 1)))
    spans = spans.filter(pl.col("end") > pl.col("top"))
    if (spans["end"] - spans["top"]).sum() > limits.SHEET_CELLS:
        raise InputError(f"{file}: it merges more than {limits.SHEET_CELLS:,} cells. Save the table as CSV.")
    lines = spans.select("column", "top", line=pl.int_ranges(pl.col("top") + 1, pl.col("end") + 1))
    return lines.explode("line").cast({"line": pl.UInt32}).unique(["column", "line"])


def check_ods(file: str, content: bytes) -> None:
    """Refuse an ods file that is damaged, or whose repeated rows and cells unfold to more than the limits."""
    expat.ParserCreate().Parse(content, True)  # The workbook library never returns from a table that is not closed.
    xml = pl.Series([content.decode(errors="replace")])
    tag = pl.col("tag")
    times = tag.str.extract(r"""-repeated=["'](\d+)""").cast(pl.Float64).fill_null(1)
    is_row = tag.str.starts_with("<table:table-row")
    is_cell = tag.str.contains(r"^<table:(covered-)?table-cell")
    tags = _matches(xml, r"<table:(?:table|table-row|(?:covered-)?table-cell)(?:\s[^>]*)?/?>").to_frame()
    tags = tags.with_columns(sheet=(~is_row & ~is_cell).cum_sum(), row=is_row.cum_sum())
    extents = (
        tags.with_columns(
            height=(times * is_row).cum_sum().over("sheet"), width=(times * is_cell).cum_sum().over("row")
        )
        .filter(is_cell & tag.str.contains("office:"))
        .group_by("sheet")
        .agg(pl.col("height", "width").max().clip(upper_bound=1e12).cast(pl.Int64))
    )
    for height, width in extents.select("height", "width").iter_rows():
        check_size(file, height, width, limits.SHEET_CELLS)
