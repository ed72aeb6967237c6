"""Matches a file's own headers and words to the inventory's, from lists, and writes the mapping."""

import csv
import io
import re
from dataclasses import dataclass

from starlette.responses import Response

from landledger._app import input_folder
from landledger._app.examination import Examination
from landledger._app.excerpts import Sheet, cited_lines
from landledger._app.pages.start import country_choices
from landledger._app.settings_file import mapping_of, put
from landledger._app.visit import Visit
from landledger.methods.errors import InputError
from landledger.methods.vocabulary import READY_CLASSES
from landledger.sources.cells.grid import position
from landledger.sources.cells.headers import understand
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.tables import TABLES

_TABLES = {table.name: table for table in TABLES}
TABLE_NAMES = tuple(_TABLES)
CLASSES_FILE = "own classes.csv"
_LEAVE_OUT, _NEW_CLASS = "-", "new:"
_EXAMPLES = 3


def is_about_columns(problem: str, part: str) -> bool:
    """Whether a mapping could mend it: such a message tells of the setting, and is not about one cell."""
    return bool(re.match(rf"{re.escape(part)}( line \d+)?:", problem)) and "[[reading.files]]" in problem


def _opened(visit: Visit) -> Sheet:
    sheet = visit.sheet(visit.text("part"))
    if sheet is None:
        raise InputError(f"'{visit.text('part')}' is no table that can be matched here.")
    return sheet


def _column_of(header: str, sheet: Sheet, table: OwnTable) -> str | None:
    """The table's column that a header is read as today."""
    understood = understand(header)
    return sheet.mapping.columns.get(header) or (table.column_for(understood.column) if understood else None)


def show(visit: Visit) -> Response:
    sheet, found = _opened(visit), visit.session.examination
    line = visit.whole_number("header_line") or sheet.header_line
    headers = sheet.grid.top.get(line, {})
    below = list(sheet.cells([number for number in sheet.grid.top if number > line][:_EXAMPLES]).values())
    known = visit.text("table") or sheet.mapping.table or (found and found.taken_for(sheet.part))
    table = _TABLES.get(known or "")
    columns = [
        {
            "header": header,
            "examples": [row[position(letter)] for row in below if position(letter) < len(row)],
            "chosen": _LEAVE_OUT if header in sheet.mapping.ignore else table and _column_of(header, sheet, table),
        }
        for letter, header in headers.items()
    ]
    return visit.page(
        "match",
        part=sheet.part,
        header_line=line,
        tables=sorted(_TABLES, key=visit.session.language.name),
        table=table,
        columns=columns,
        may_be_constant=_may_be_constant(table) if table else [],
        constants=sheet.mapping.constants,
    )


def _may_be_constant(table: OwnTable) -> list[str]:
    """Columns that a file may lack because they are the same in all its rows."""
    labels = (column for column in table.columns.values() if column.kind not in ("number", "percent"))
    return [column.name for column in labels if column.required or column.name == "unit"]


def match_columns(visit: Visit) -> Response:
    with visit.session.changing():
        sheet, table = _opened(visit), _TABLES.get(visit.text("table"))
        if table is None:
            raise InputError("Choose which table the file holds.")
        line = visit.whole_number("header_line") or sheet.header_line
        headers = sheet.grid.top.get(line, {}).values()
        picked = {header: visit.text(f"column-{number}") for number, header in enumerate(headers)}
        columns = {header: column for header, column in picked.items() if column in table.columns}
        if len(set(columns.values())) < len(columns):
            raise InputError("Two headers were matched to the same column. Nothing was saved.")
        typed = {name: visit.text(f"constant-{name}").strip() for name in _may_be_constant(table)}
        constants = {**sheet.mapping.constants, **typed}
        with mapping_of(visit.project, sheet.file, sheet.sheet) as entry:
            put(entry, "table", table.name)
            put(entry, "header_line", line if line != min(sheet.grid.top) else None)
            put(entry, "columns", columns)
            put(entry, "ignore", [header for header, column in picked.items() if column == _LEAVE_OUT])
            put(entry, "constants", {k: v for k, v in constants.items() if v != "" and k not in columns.values()})
    return visit.check(then="files")


@dataclass(frozen=True)
class UnknownWord:
    word: str
    part: str
    columns: tuple[str, ...]
    """The table's columns in which it may stand."""
    choices: list[tuple[str, str]]
    """What it may mean: the word to read, and its name for the reader."""
    new_classes: list[tuple[str, str]]


def unknown_words(visit: Visit, found: Examination) -> list[UnknownWord]:
    """The class names and other words that the problems say are not known."""
    language, words = visit.session.language, {}
    for problem in found.problems:
        for part in cited_lines(problem, [part.name for part in found.parts]):
            sheet, table = visit.sheet(part), _TABLES.get(found.taken_for(part) or "")
            if sheet is None or table is None:
                continue
            if named := re.search(r": class '(.*?)' is not defined", problem):
                columns = tuple(name for name in table.columns if name in ("class", "from_class", "to_class"))
                same_as = [(name, language.title(name)) for name in found.classes]
                new = [(_NEW_CLASS + name, language.title(name)) for name in READY_CLASSES]
                words[part, named[1]] = UnknownWord(named[1], part, columns, same_as, new)
            elif cell := re.search(r", column '(.*?)': '(.*?)' is ", problem):
                column = table.columns.get(_column_of(cell[1], sheet, table) or "")
                if column and (column.words or column.kind == "country"):
                    known = [(word, language.title(word)) for word in column.words] or country_choices(language)
                    words[part, cell[2]] = UnknownWord(cell[2], part, (column.name,), known, [])
    return list(words.values())


def match_words(visit: Visit) -> Response:
    found = visit.session.examination
    if found is None:
        raise InputError("The project has changed since this page was shown. Nothing was saved.")
    with visit.session.changing():
        new_classes = {}
        for number, unknown in enumerate(unknown_words(visit, found)):
            picked = visit.text(f"word-{number}")
            if picked in dict(unknown.new_classes):
                new_classes[unknown.word] = picked.removeprefix(_NEW_CLASS)
            elif picked in dict(unknown.choices):
                _read_as(visit, unknown, picked)
        if new_classes:
            _define_classes(visit, new_classes)
    return visit.check(then="files")


def _read_as(visit: Visit, unknown: UnknownWord, meaning: str) -> None:
    sheet = visit.sheet(unknown.part)
    assert sheet is not None
    with mapping_of(visit.project, sheet.file, sheet.sheet) as entry:
        values = entry.unwrap().get("values", {})
        put(
            entry,
            "values",
            values | {name: {**values.get(name, {}), unknown.word: meaning} for name in unknown.columns},
        )


def _define_classes(visit: Visit, models: dict[str, str]) -> None:
    """Each like a ready class, in a new table that the user can go on with in a spreadsheet."""
    rows = io.StringIO()
    table = csv.writer(rows)
    table.writerow(("class", "land_use", "system", "managed"))
    for name, model in models.items():
        use, system, is_managed = READY_CLASSES[model]
        table.writerow((name, use, system, "yes" if is_managed else "no"))
    path, number = input_folder.place_for(visit.project, CLASSES_FILE), 1
    while input_folder.is_taken(path):
        number += 1
        path = path.with_name(CLASSES_FILE.replace(".", f" {number}."))
    input_folder.put(visit.project, path, io.BytesIO(rows.getvalue().encode("utf-8-sig")))
