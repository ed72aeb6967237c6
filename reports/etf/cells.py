"""Names each cell of the sector tables by its sheet, its row and its column's letter, as the identifiers do."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import ascii_uppercase

from landledger.reports.sheets import Sheet

Place = tuple[str, str, str]
"""The sheet, the row and the column."""

_CODE = re.compile(r"([34]\S*)\. ")
_UNDER_A_CODE = ("Table4(II)", "Table4.Gs1")


@dataclass(frozen=True)
class NamedCell:
    place: Place
    subdivision: str | None
    """The country's own name of a row, which stands under that of `place`."""
    address: str
    header: str
    value: float | str


@cache
def identifiers() -> dict[str, Place]:
    """The tool's variables that our cells fill."""
    with (Path(__file__).parents[1] / "data" / "etf_variables.csv").open(encoding="utf-8", newline="") as file:
        return {row["uid"]: (row["sheet"], row["row"], row["column"]) for row in csv.DictReader(file)}


def named_cells(sheets: Iterable[Sheet]) -> Iterator[NamedCell]:
    """Those that hold a figure or a notation key."""
    for sheet in sheets:
        for index, (row, subdivision) in enumerate(_row_names(sheet)):
            for at, value in list(enumerate(sheet.rows[index]))[1:]:
                if isinstance(value, float | int) or (value and re.fullmatch(r"(NO|NE|NA|IE|C|FX|,)+", value)):
                    letter, header = ascii_uppercase[at + 1], ": ".join(filter(None, sheet.columns[at]))
                    address = f"{letter}{sheet.first_row + index}"
                    yield NamedCell((sheet.name, row, letter), subdivision, address, header, value)


def _row_names(sheet: Sheet) -> Iterator[tuple[str, str | None]]:
    """A row's code, or else its label; where labels repeat, after the code above them, or their approach."""
    above = ""
    for index, cells in enumerate(sheet.rows):
        label = str(cells[0]) if cells else ""
        if index in sheet.subdivisions:
            yield above, label
        elif code := _CODE.match(label):
            above = code[1]
            if sheet.name == "Table4.Gs1" and "(" not in above:
                above = f"{sheet.heading} {above}"
            yield above, None
        else:
            yield f"{above} {label}" if sheet.name in _UNDER_A_CODE else label, None
