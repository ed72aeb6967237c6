"""One sheet of a submission: its rows by their codes, and its columns by their headers and units."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from landledger.methods.submissions import KEYS, REPORTED_GASES
from landledger.sources.cells.grid import Grid, position
from landledger.sources.submission import codes

# A unit as headers write it, in lower case and without spaces -> what it measures, and its size in that.
_UNITS = {
    **dict.fromkeys(("kt", "gg", "ktco2", "ktn2o"), ("t", 1e3)),
    **dict.fromkeys(("t", "t/yr", "t/year", "metrict"), ("t", 1.0)),
    **dict.fromkeys(("kha", "kha/yr", "kha/year"), ("ha", 1e3)),
    **dict.fromkeys(("109m2/yr", "10^9m2/yr"), ("ha", 1e5)),
    **dict.fromkeys(("tn/yr", "tn/year", "tn/yr,orha"), ("t N", 1.0)),
    **dict.fromkeys(("kgn/yr", "kgn/year"), ("t N", 1e-3)),
    "ha": ("ha", 1.0),
    "m3": ("m3", 1.0),
    "1000m3": ("m3", 1e3),
}
_HEADER = re.compile("greenhouse_gas_source|^land_use_category|^category$|^hwp_activity_data|^year$")
_NUMBER = re.compile(r"[+-]?(\d+|\d{1,3}(,\d{3})+(?=\.))(\.\d*)?([eE][+-]?\d{1,2})?")
_KEY = "|".join(KEYS)


def number(cell: str) -> float | None:
    return float(cell.replace(",", "")) if _NUMBER.fullmatch(cell) else None


def keys(cell: str) -> str | None:
    """A list of notation keys, without spaces or quotation marks."""
    listed = re.sub(r"[\s\"]", "", cell.upper())
    return listed if re.fullmatch(f"({_KEY})(,({_KEY}))*", listed) else None


def _is_entry(cell: str) -> bool:
    return number(cell) is not None or keys(cell) is not None


@dataclass(frozen=True)
class Row:
    line: int
    label: str
    cells: dict[str, str]
    code: str | None
    """None for a subdivision or a remark."""
    within: str | None
    """Its own code, or else that of the nearest row above that has one."""


@dataclass(frozen=True)
class Column:
    letter: str
    headers: tuple[str, ...]
    """Folded, from the top down, with those that span it from the left."""
    unit: str | None
    scale: float = 1.0

    def says(self, pattern: str) -> bool:
        return any(re.search(pattern, header) for header in self.headers)

    @property
    def gas(self) -> str | None:
        """The one that its lowest header with a gas names."""
        named = (gas for header in reversed(self.headers) for gas in REPORTED_GASES if gas.lower() in header.split("_"))
        return next(named, None)


class Sheet:
    def __init__(self, grid: Grid, top: str, table: str, *, is_crf: bool) -> None:
        """`top` is the code that holds the sheet's rows, and `table` is `4(I)` to `4(IV)` or blank."""
        self.file, self.top, self.table, self.is_crf = grid.file, top, table, is_crf
        self.cells = grid.rows(grid.cells)
        header = _find_header(self.cells)
        self.header_line = header[0] if header else None
        self.label_letter = header[1] if header else ""

    @cached_property
    def rows(self) -> list[Row]:
        """From the header down to the documentation box. A code counts at its first row."""
        lines = list(self._lines_with_labels())
        labels = [self.cells[line][self.label_letter] for line in lines]
        named = ("" if self.is_subdivision(line) else label for line, label in zip(lines, labels, strict=True))
        found = codes.by_words(named, self.top, self.table) if self.is_crf else codes.by_whole_codes(named)
        rows, seen, within = [], set(), None
        for line, label, code in zip(lines, labels, found, strict=True):
            own = code if code and code not in seen and self._belongs(code) else None
            seen.add(code)
            within = own or within
            cells = {letter: text for letter, text in self.cells[line].items() if letter != self.label_letter}
            rows.append(Row(line, label, cells, own, within))
        return rows

    @property
    def coded(self) -> dict[str, Row]:
        return {row.code: row for row in self.rows if row.code}

    @property
    def holds_numbers(self) -> bool:
        """Apart from the year in its corner."""
        return sum(number(text) is not None for row in self.cells.values() for text in row.values()) > 1

    def _belongs(self, code: str) -> bool:
        return not self.top or f"{code}.".startswith(f"{self.top}.")

    def _lines_with_labels(self) -> Iterator[int]:
        for line, row in self.cells.items():
            if self.header_line is not None and line > self.header_line and self.label_letter in row:
                if codes.words(row[self.label_letter]).startswith("documentation_box"):
                    return
                yield line

    def is_subdivision(self, line: int) -> bool:
        """Such a row repeats its name in the next column."""
        label, *others = self.cells[line].values()
        return others[:1] == [label]

    @cached_property
    def first_line(self) -> int | None:
        """Of the data: the first row that has a code or a year, or that holds a figure or a key."""
        holding = (row for row in self.rows if row.code or any(map(_is_entry, (row.label, *row.cells.values()))))
        return next((row.line for row in holding), None)

    @cached_property
    def columns(self) -> list[Column]:
        if self.header_line is None or self.first_line is None:
            return []
        return self.columns_between(self.header_line, self.first_line)

    def columns_between(self, first: int, end: int) -> list[Column]:
        """A header spans the blank cells to its right, until one above it ends. A unit spans all of them."""
        levels = [
            texts
            for line, row in self.cells.items()
            if first <= line < end and (texts := {letter: row[letter] for letter in row if letter != self.label_letter})
        ]
        letters = sorted({letter for texts in levels for letter in texts}, key=position)
        columns: list[Column] = []
        spanning = [""] * len(levels)
        for letter in letters:
            own = [texts.get(letter, "") for texts in levels]
            begins = next(at for at, text in enumerate(own) if text)
            spanning[begins:] = own[begins:]
            unit = _unit(own)
            if unit is None and columns and not own[-1]:
                unit = columns[-1].unit, columns[-1].scale
            headers = tuple(codes.words(text) for text in spanning if text)
            columns.append(Column(letter, headers, *(unit or (None, 1.0))))
        return columns

    def column(self, pattern: str, unit: str | None = None) -> Column | None:
        """The first with such a header, and with a unit that converts to the one given."""
        return next((found for found in self.columns if found.says(pattern) and unit in (None, found.unit)), None)


def _find_header(cells: dict[int, dict[str, str]]) -> tuple[int, str] | None:
    """Its first line, and the column of the labels. Without its usual words, it is the text above the first code."""
    starts = {line: next(iter(row)) for line, row in cells.items() if row}
    for line, letter in starts.items():
        if _HEADER.search(codes.words(cells[line][letter])):
            return line, letter
    coded = (line for line, letter in starts.items() if re.match(r"[34]\S*\. ", cells[line][letter]))
    first = next(coded, 0)
    above = [line for line in starts if line < first and not any(map(_is_entry, cells[line].values()))]
    return next(((line, starts[first]) for line in above if len(cells[line].keys() - {starts[first]}) > 1), None)


def _unit(headers: list[str]) -> tuple[str | None, float] | None:
    """The unit that a column's own headers state. CO2 equivalents are no tonnes of a gas."""
    for text in reversed(headers):
        plain = re.sub(r"\s|_x000d_", "", text.lower())
        if "equivalent" in plain or "co2e" in plain.replace("co2emission", ""):
            return "t CO2e", 1e3
        for part in (plain, *re.findall(r"\(([^()]*)\)", plain)):
            if part in _UNITS:
                return _UNITS[part]
    return None
