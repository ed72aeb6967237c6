"""Finds a table's header, which table it is, and what each of its columns holds."""

import re

from landledger.methods.errors import InputError
from landledger.sources.cells import units
from landledger.sources.cells.grid import Grid, position
from landledger.sources.cells.headers import Header, known_headers, understand, unit_in, year_header
from landledger.sources.cells.months import parse_parts
from landledger.sources.cells.problems import quoted, setting
from landledger.sources.cells.spelling import fold, listing, nearest
from landledger.sources.options import FileMapping
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.find_matrix import find_square
from landledger.sources.own.layout import Layout, letters_of, title_of
from landledger.sources.own.mark_totals import read_label
from landledger.sources.own.read_dates import DATE_HEADERS
from landledger.sources.own.tables import TABLES


def find_layout(grid: Grid, sheet: str, mapping: FileMapping) -> Layout:
    tables = [table for table in TABLES if mapping.table is None or fold(table.name) == fold(mapping.table)]
    if not tables:
        raise InputError(
            f"inventory.toml: there is no table '{mapping.table}'. Write {listing(t.name for t in TABLES)}."
        )
    lines = grid.top
    if mapping.header_line:
        lines = grid.rows(grid.cells.filter(line=mapping.header_line)) or {mapping.header_line: {}}
    closest: tuple[tuple[int, ...], Layout] | None = None
    for line, headers in lines.items():
        words = fold(" ".join(title_of(grid, line, sheet))).split("_")
        for table in tables:
            layout = _lay_out(grid, table, line, headers, mapping)
            hinted = any(word.startswith(table.hints) for word in words) if table.hints else False
            exact = sum(name == found.column for name, found in layout.understood.items())
            filled = len(layout.columns) + len(layout.across) + len(layout.made)
            merit = (not layout.missing and filled > 0, filled, exact + 2 * hinted, -len(layout.missing))
            if closest is None or merit > closest[0]:
                closest = (merit, layout)
        if closest and closest[0][0]:
            return closest[1]
    raise InputError(_not_recognised(grid, closest[1] if closest else None, mapping))


def _lay_out(grid: Grid, table: OwnTable, line: int, headers: dict[str, str], mapping: FileMapping) -> Layout:
    layout = Layout(table, line, headers, constants={name: str(value) for name, value in mapping.constants.items()})
    layout.made = {
        name
        for patterns in mapping.split.values()
        for pattern in patterns
        for name in re.findall(r"\{(\w+)\}", pattern)
    }
    mapped = {letters_of(headers, name): column for name, column in mapping.columns.items()}
    taken = {letters_of(headers, name) for name in (*mapping.ignore, *mapping.split)}
    for column, names in mapping.across.items():
        layout.across_column = column
        for name in names:
            if letter := letters_of(headers, name):
                layout.across[letter] = (headers.get(letter, name).strip(), mapping.units.get(name))
    supplied = {*mapped.values(), *layout.constants, *layout.made}
    candidates = [
        (letter, Header(column, unit_in(headers.get(letter, "")))) for letter, column in mapped.items() if letter
    ]
    for letter, text in headers.items():
        if letter not in mapped and letter not in taken and letter not in layout.across:
            found = understand(text)
            layout.unread[letter] = text
            if found and found.column not in supplied:
                candidates.append((letter, found))
    # A header of the table's own name goes before one that only can mean it.
    for letter, found in sorted(candidates, key=lambda pair: pair[1].column not in table.columns):
        target = table.column_for(found.column)
        if target and target not in layout.columns:
            layout.columns[target], layout.understood[target] = letter, found
            layout.unread.pop(letter, None)
        elif target == "year" and table.is_dated and "month" not in layout.columns:
            _date_beside_year(layout, letter)
    if not mapping.across and layout.missing:
        _months_across(layout)
        _years_across(layout, mapping.table is not None)
        _year_from_month(layout)
        _words_across(layout)
        if table.name == "land changes" and not layout.across:
            find_square(grid, layout, mapping)
    if layout.across and layout.under_headers in table.numbers and "*" not in mapping.ignore:
        _totals_across(layout)
    for name in (*mapping.only, *mapping.leave_out):
        layout.unread.pop(letters_of(headers, name) or "", None)
    return layout


def _date_beside_year(layout: Layout, letter: str) -> None:
    """A ledger may have both. The date then says which part of the year a row is for."""
    both = [layout.columns["year"], letter]
    dates = [found for found in both if fold(layout.headers.get(found, "")) in DATE_HEADERS]
    if len(dates) == 1:
        both.remove(dates[0])
        layout.columns |= {"year": both[0], "month": dates[0]}
        layout.unread.pop(letter, None)


def _months_across(layout: Layout) -> None:
    """`Jan` to `Dec` or `Q1` to `Q4` beside a column of years, or `2010-01` and so on without one."""
    if not layout.table.is_dated or layout.under_headers in layout.given or "month" in layout.given:
        return
    parts = parse_parts(list(layout.unread.values()))
    has_years = "year" in layout.given
    found = {letter: parts[text] for letter, text in layout.unread.items() if text in parts}
    found = {letter: part for letter, part in found.items() if (part.year is None) == has_years}
    # One date in each year is a year's figure, which `_years_across` reads.
    if len(found) > len({part.year for part in found.values()}):
        layout.across = {letter: (layout.unread.pop(letter), None) for letter in found}
        layout.across_column, layout.by_month = "month" if has_years else "year", True


def _year_from_month(layout: Layout) -> None:
    """With no column of years, one headed `month` holds `2010-03` or the like."""
    name = next((name for name in ("month", "quarter") if name in layout.columns), None)
    if name and "year" not in layout.given:
        layout.columns["year"] = layout.columns.pop(name)


def _totals_across(layout: Layout) -> None:
    """A column of totals beside those that are values is read with them, to be compared with their sum."""
    column = layout.table.columns.get(layout.across_column or "")
    for letter, text in list(layout.unread.items()):
        word, unit = _word_and_unit(text)
        if column and (label := read_label(word, column)):
            is_of_time = column.kind == "year" or layout.by_month
            layout.across[letter] = (("Subtotal" if label.is_partial else "Total") if is_of_time else word, unit)
            del layout.unread[letter]
    layout.across = dict(sorted(layout.across.items(), key=lambda entry: position(entry[0])))


def _word_and_unit(header: str) -> tuple[str, str | None]:
    bracketed = re.fullmatch(r"(.+?)\s*[(\[](.+)[)\]]", header)
    return (bracketed[1], bracketed[2]) if bracketed and units.parse(bracketed[2]) else (header, None)


def _years_across(layout: Layout, is_named: bool) -> None:
    if (
        layout.across
        or "year" in layout.given
        or layout.under_headers in layout.given
        or "year" not in layout.table.columns
    ):
        return
    # Bare years would fit any table that needs nothing but a figure.
    is_telling = bool(set(layout.table.required) - {"country", "year", "unit", layout.under_headers})
    for letter, text in list(layout.unread.items()):
        found = year_header(text)
        if not (found and (found.column or is_telling or is_named)):
            continue
        if (
            found
            and layout.under_headers
            and (not found.column or layout.table.column_for(found.column) == layout.under_headers)
        ):
            layout.across[letter], layout.across_column = (found.year, found.unit), "year"
            if found.column:
                layout.understood[layout.under_headers] = Header(found.column)
            del layout.unread[letter]


def _words_across(layout: Layout) -> None:
    """Classes, products or variables as headers. Once one is known, the other unknown headers are such too."""
    name = layout.table.spread
    if not name or layout.across or {name, layout.under_headers} & layout.given:
        return
    column, found = layout.table.columns[name], {}
    for letter, text in layout.unread.items():
        word, unit = _word_and_unit(text)
        if unit or not understand(text) or column.recognises(text):
            found[letter] = (word, unit)
    if any(column.recognises(word) for word, _ in found.values()):
        layout.across, layout.across_column = found, name
        layout.unread = {letter: text for letter, text in layout.unread.items() if letter not in found}


def _not_recognised(grid: Grid, closest: Layout | None, mapping: FileMapping) -> str:
    file = grid.file
    remedy = f"Map its columns with {setting('columns')}, or set `skip = true` there."
    if closest is None or (len(closest.columns) < 2 and not mapping.table):
        headers = max(list(grid.top.values())[:10], key=len, default={}).values()
        return (
            f"{file}: this is none of the files or tables that landledger reads. Its headers seem to be "
            f"{', '.join(map(quoted, list(headers)[:8]))}. If it holds one of the input tables under other headers, "
            f"set {setting('table` and `columns')}. If not, move it out of inputs/, or set `skip = true` there."
        )
    near = [
        f" Is {quoted(text)} meant to be {column}?"
        for text in closest.unread.values()
        if (column := nearest(text, known_headers())) in closest.missing
    ]
    return (
        f"{file} line {closest.line}: it looks like a table of {closest.table.name}, but has no column for "
        f"{listing(closest.missing or closest.table.required, 'and')}.{''.join(near[:2])} Rename or add it. {remedy}"
    )
