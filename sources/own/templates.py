"""The blank workbook for a project's tables: a page on how to fill it, and a sheet for each table."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from landledger._language import Language
from landledger.methods.errors import InputError
from landledger.sources.cells.grid import letters
from landledger.sources.cells.headers import Header, understand
from landledger.sources.cells.spelling import fold, listing, spellings
from landledger.sources.own.declaration import Field, OwnTable
from landledger.sources.own.fertiliser_products import identify
from landledger.sources.own.tables import TABLES

FILE_NAME = "tables.xlsx"
_GUIDE = {"en": "landledger guide", "fr": "landledger guide", "es": "landledger guía"}
_LISTS = "landledger lists"
GUIDE_SHEETS = (*_GUIDE.values(), "landledger example", _LISTS)
"""Sheets that are never read as data. Earlier templates have one of examples."""
_ROWS = 5000

_PURPOSES = {
    "land classes": "Your own kinds of land, and the land use of each. Leave it blank if the six land uses are enough.",
    "land areas": "The area of each class at the end of a year. Give all the country, with one total at all dates.",
    "land changes": "The land that went from one class to another. With this table, one year of areas is enough.",
    "forest inventory": "What a hectare of forest holds. Give two dates or more, so that its change can be measured.",
    "fertiliser sales": "The fertiliser, urea and lime that were sold or used in each year.",
}
FIRST_TABLES = tuple(table for name in _PURPOSES for table in TABLES if table.name == name)
"""The tables that every country needs."""
_STEPS = (
    "1. Fill the sheets that you have data for, and leave the others blank. This sheet is not read.",
    "2. Write one figure on each row. Dark headers are needed, and light ones are optional.",
    "3. Click a header to read what it means. Where a cell offers a list, pick from it.",
    "4. A blank is never zero. Write 0 where there was none.",
    "5. You need not give every year. The years between two figures are filled in, and flagged.",
    "6. Save the workbook. Add it in the app, or put it in the project's folder 'inputs'.",
    "There are more tables, for rice, fires, wood and others. Get them in the app, or by `landledger template --all`.",
    "The examples below are made up.",
)
_MEANINGS = {
    "country": "The country's name or its code of three letters.",
    "year": "The year, such as 2020. An area is that at the end of the year.",
    "start_year": "For a change over several years: the year at whose end the period begins.",
    "class": "One of the six land uses, or a class that you define in the table of land classes.",
    "from_class": "The class that the land had before.",
    "to_class": "The class that the land has after.",
    "land_use": "One of the six land uses of the IPCC.",
    "system": "The kind of forest, crop or wetland.",
    "management": "How cropland is tilled, or the state of grassland.",
    "input": "How much organic matter the soil gets.",
    "managed": "Unmanaged land has no emissions until it is converted.",
    "kind": "A species, a crop or another word that picks a line in the IPCC's tables.",
    "area_ha": "The area in hectares.",
    "region": "Your own part of the country, such as a province.",
    "zone": "FAO's ecological zone. If you leave it blank, one is assumed.",
    "climate": "The IPCC's climate region. If you leave it blank, one is assumed.",
    "soil": "The IPCC's type of soil. If you leave it blank, one is assumed.",
    "variable": "What was measured.",
    "value": "The figure, in the unit that the row gives.",
    "quantity": "The amount, in the unit that the row gives.",
    "unit": "The unit of the figure, such as t, t N or m3/ha.",
    "product": "The product, as it is named in the list.",
    "n_percent": "The product's nitrogen in percent. It is needed only for a product that is not in the list.",
    "uncertainty_percent": "Half the 95 % interval, in percent of the figure.",
    "note": "Any remark of yours, such as the source.",
}


def tables_named(names: Sequence[str], *, every: bool = False) -> Sequence[OwnTable]:
    """With no name, the first five."""
    known = {fold(table.name): table for table in TABLES}
    if unknown := [name for name in names if fold(name) not in known]:
        raise InputError(f"There is no table '{unknown[0]}'. Write {listing(table.name for table in TABLES)}.")
    if every:
        return [*FIRST_TABLES, *(table for table in TABLES if table not in FIRST_TABLES)]
    return [known[name] for name in dict.fromkeys(map(fold, names))] or FIRST_TABLES


def write_template(path: Path, tables: Sequence[OwnTable], language: Language) -> None:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        guide = book.add_worksheet(_GUIDE[language.code])
        sheets = [book.add_worksheet(sheet_name(table, language)) for table in tables]
        lists = _Lists(book.add_worksheet(_LISTS))
        _write_guide(book, guide, tables, language)
        for table, sheet in zip(tables, sheets, strict=True):
            _write_header(book, sheet, 0, table, language)
            sheet.freeze_panes(1, 0)
            for index, column in enumerate(_columns(table)):
                if column.name in _MEANINGS:
                    sheet.data_validation(
                        0, index, 0, index, {"validate": "any", "input_message": language(_MEANINGS[column.name])}
                    )
                if column.words:
                    source = lists.add([word_for(column, word, language) for word in column.words])
                    choice = {"validate": "list", "source": source, "show_error": column.kind == "word"}
                    sheet.data_validation(1, index, _ROWS, index, choice)
    path.write_bytes(buffer.getvalue())


def sheet_name(table: OwnTable, language: Language) -> str:
    return language.name(table.name)[:31]


def header_for(table: OwnTable, column: Field, language: Language) -> str:
    """The header in the user's language, where the reader takes that for the same column. Else our own."""
    in_hectares = column.name.endswith("_ha") and column.unit in ("ha", None)
    worded = f"{language.name(column.name.removesuffix('_ha'))} (ha)" if in_hectares else language.name(column.name)
    understood = understand(worded) or Header("")
    return worded if language.code != "en" and table.column_for(understood.column) == column.name else column.name


def word_for(column: Field, word: str, language: Language) -> str:
    """The same for a word of a list."""
    if language.code == "en":
        return word
    worded = language.name(word)
    if column.kind == "name" and column.name == "product":
        return worded if identify(worded).name == word else word
    known = spellings("land_use" if column.kind == "class" else column.name, column.words)
    return worded if known.get(fold(worded)) == word else word


class _Lists:
    """The hidden sheet that holds the words of the drop-down lists."""

    def __init__(self, sheet: Any) -> None:
        self._sheet, self._count = sheet, 0
        sheet.hide()

    def add(self, words: Sequence[str]) -> str:
        self._sheet.write_column(0, self._count, words)
        letter, self._count = letters(self._count), self._count + 1
        return f"='{_LISTS}'!${letter}$1:${letter}${len(words)}"


def _columns(table: OwnTable) -> list[Field]:
    return [column for column in table.columns.values() if column in table.fields or column.name != "unit"]


def _write_header(
    book: Any, sheet: Any, row: int, table: OwnTable, language: Language, most: int | None = None
) -> None:
    needed = book.add_format({"bold": True, "font_color": "white", "bg_color": "#2F5D3A"})
    optional = book.add_format({"bg_color": "#DDE8DD"})
    for index, column in enumerate(_columns(table)[:most]):
        sheet.write_string(row, index, header_for(table, column, language), needed if column.required else optional)
    sheet.set_column(0, 20, 23)


def example_of(table: OwnTable, language: Language) -> list[list[str | float | None]]:
    return [
        [
            word_for(column, cell, language) if isinstance(cell, str) and cell in column.words else cell
            for column, cell in zip(table.fields, cells, strict=False)
        ]
        for cells in table.example
    ]


def _write_guide(book: Any, guide: Any, tables: Sequence[OwnTable], language: Language) -> None:
    heading, left = book.add_format({"bold": True, "font_size": 13}), book.add_format({"align": "left"})
    guide.hide_gridlines(2)
    guide.set_landscape()
    guide.fit_to_pages(1, 0)
    guide.write_string(0, 0, language("How to fill this workbook"), heading)
    guide.write_column(1, 0, [language(step) for step in _STEPS])
    row = len(_STEPS) + 2
    for table in tables:
        guide.write_string(row, 0, language.title(table.name), heading)
        if table.name in _PURPOSES:
            row += 1
            guide.write_string(row, 0, language(_PURPOSES[table.name]))
        _write_header(book, guide, row + 1, table, language, max(map(len, table.example)))
        for offset, cells in enumerate(example_of(table, language), row + 2):
            guide.write_row(offset, 0, cells, left)
        row += len(table.example) + 3
