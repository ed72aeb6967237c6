"""Reads every sheet of sectors 3 and 4 of one workbook, which is one country's tables for one year."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.methods.submissions import USE_CODES
from landledger.sources.cells.country_names import country_code
from landledger.sources.cells.grid import Grid
from landledger.sources.cells.problems import quoted, setting
from landledger.sources.cells.spelling import fold, spellings
from landledger.sources.cells.workbooks import Workbook
from landledger.sources.options import FileMapping
from landledger.sources.submission import matrix, tables
from landledger.sources.submission.figures import ACTIVITIES, Figures, Identity, SheetReading
from landledger.sources.submission.sheet import Sheet, number

_OF_THE_CRF = {"Table3s1", "Table3.G-I", "Table4(V)"}
_WORDS = {"zone": vocabulary.ZONES, "climate": vocabulary.CLIMATES, "soil": vocabulary.SOILS}
_OF_THE_WORKBOOK = ("country", "year", "submission")
_CORNER_ROWS = 5


def is_submission(workbook: Workbook) -> bool:
    return matrix.SHEET in workbook.sheets or {"Table4", "Table4.A"} <= set(workbook.sheets)


def is_of_own_table(mapping: FileMapping) -> bool:
    """Whether an entry for a UNFCCC workbook lays out one of its sheets as a table of the project's own."""
    if mapping.sheet == matrix.SHEET:
        return any((mapping.table, mapping.header_line, mapping.columns, mapping.across, mapping.matrix_rows))
    return bool(mapping.sheet)


def read_workbook(workbook: Workbook, mappings: Sequence[FileMapping]) -> list[SheetReading]:
    """An entry without a sheet is for the whole workbook, and one with a sheet for that sheet alone."""
    taken = {mapping.sheet for mapping in mappings if mapping.skip or is_of_own_table(mapping)}
    entries = [mapping for mapping in mappings if mapping.sheet in (None, matrix.SHEET) and mapping.sheet not in taken]
    given = {name: str(value) for mapping in entries for name, value in mapping.constants.items()}
    has_matrix = matrix.SHEET in workbook.sheets and matrix.SHEET not in taken
    sheets = {_bare(name): name for name in workbook.sheets if name not in taken}
    names = {sheets[_bare(official)]: official for official in tables.LAYOUTS if _bare(official) in sheets}
    if not has_matrix and not names:
        return []
    first = workbook.grid(matrix.SHEET if has_matrix else next(iter(names)))
    corner = _corner(first, matrix.header_line(first) if has_matrix else _CORNER_ROWS)
    try:
        identity = _identity(first.file, corner, given)
    except InputError as error:
        if has_matrix or matrix.SHEET not in workbook.sheets:
            raise
        return [SheetReading(first.file, "not read", warnings=tuple(error.problems))]
    constants, remarks = _land_constants(first.file, given)
    is_crf = bool(_OF_THE_CRF & set(workbook.sheets)) or any(text.startswith("Inventory ") for text in corner)
    readings = [_read_sheet(workbook, *name, identity, is_crf=is_crf) for name in names.items()]
    land = [matrix.read_matrix(first, identity, constants)] if has_matrix else []
    if not any(rows.height for reading in land for rows in reading.rows.values()):
        readings = _with_areas_as_land(readings, constants)
        if not any(rows.height for reading in readings for rows in reading.rows.values()):
            raise InputError(f"{first.file}: the matrix holds no figure.")
    head, *rest = [*land, *readings]
    return [replace(head, warnings=(*head.warnings, *remarks)), *rest]


def _bare(sheet: str) -> str:
    return "".join(sheet.lower().split())


def _read_sheet(workbook: Workbook, name: str, official: str, identity: Identity, *, is_crf: bool) -> SheetReading:
    layout = (tables.OF_THE_CRF.get(official) if is_crf else None) or tables.LAYOUTS[official]
    title = f"UNFCCC Table {official.removeprefix('Table')} ({identity.country}, {identity.year})"
    try:
        sheet = Sheet(workbook.grid(name), layout.top, layout.table, is_crf=is_crf)
    except InputError as error:
        remarks = tuple(f"{problem} The sheet is left out." for problem in error.problems)
        return SheetReading(f"{workbook.name}[{name}]", title, warnings=remarks)
    figures = Figures(sheet, identity)
    if sheet.first_line is not None:
        layout.read(figures)
    elif sheet.holds_numbers:
        figures.warnings.append(f"{sheet.file}: its header or its rows were not found, so the sheet is left out.")
    return figures.reading(title)


def _corner(grid: Grid, end: int) -> list[str]:
    return [text for line, row in grid.top.items() if line < end for text in row.values()]


def _identity(file: str, corner: list[str], constants: dict[str, str]) -> Identity:
    """The year, the submission and the country stand at the top right."""
    years = (re.fullmatch(r"(?:Inventory )?((?:19|20)\d\d)", text) for text in (constants.get("year", ""), *corner))
    names = [re.sub(r"-CRT-.*", "", text) for text in (constants.get("country", ""), *corner)]
    # Two letters in the corner are more likely a notation key than a country.
    codes = (country_code(name) for at, name in enumerate(names) if at == 0 or len(fold(name)) > 2)
    year, country = next((int(found[1]) for found in years if found), None), next(filter(None, codes), None)
    if year is None or country is None:
        name = "country" if year else "year"
        raise InputError(
            f"{file}: its {name} cannot be told from the top of the sheet. Set {setting(f'constants.{name}')}."
        )
    named = (text for text in corner if re.match(r"\w+-CRT-|Submission ", text))
    in_file_name = re.search(r"\w+-CRT-\d{4}-V[\d.]*\d", PurePosixPath(file).name)
    submission = constants.get("submission") or next(named, in_file_name[0] if in_file_name else "unnamed")
    return Identity(submission, country, year)


def _land_constants(file: str, given: dict[str, str]) -> tuple[dict[str, str | float], list[str]]:
    """The constants that describe the land, and a warning for each that cannot be applied."""
    constants: dict[str, str | float] = {}
    remarks = []
    for name, text in given.items():
        value: str | float | None = text if name in ("region", "note") else None
        if name in _WORDS:
            value = spellings(name, _WORDS[name]).get(fold(text))
        elif name == "uncertainty_percent" and (percent := number(text)) is not None and percent >= 0:
            value = percent
        if value is not None:
            constants[name] = value
        elif name not in _OF_THE_WORKBOOK:
            remarks.append(
                f"{file}: the constant {name} = {quoted(text)} of inventory.toml is not applied. A submission takes "
                "a known zone, climate or soil, and region, uncertainty_percent, note, country, year and submission."
            )
    return constants, remarks


def _with_areas_as_land(readings: list[SheetReading], constants: dict[str, str | float]) -> list[SheetReading]:
    """Without a matrix, the totals of Tables 4.A to 4.F are the land, if they leave no use unknown."""
    totals = dict(_total_areas(readings))
    if len(totals) < len(USE_CODES):
        return readings
    uses = {code: use for use, code in USE_CODES.items()}

    def with_land(reading: SheetReading) -> SheetReading:
        rows = totals[reading.file].filter(pl.col("value") > 0)
        rows = rows.with_columns(pl.col("category").replace(uses).alias("class"), area_ha=pl.col("value").round(4))
        land = matrix.with_constants(matrix.AREAS, rows.with_columns(pl.col("figures") * 0), constants)
        return replace(reading, rows={**reading.rows, matrix.AREAS: land})

    return [with_land(reading) if reading.file in totals else reading for reading in readings]


def _total_areas(readings: list[SheetReading]) -> Iterator[tuple[str, pl.DataFrame]]:
    is_known = pl.col("value").is_not_null() | pl.col("key").str.contains("^(NO|NA|IE|,)+$")
    for reading in readings:
        if ACTIVITIES in reading.rows:
            rows = reading.rows[ACTIVITIES].filter(is_known, pl.col("category").str.len_chars() == 3, activity="area")
            if not rows.is_empty():
                yield reading.file, rows
