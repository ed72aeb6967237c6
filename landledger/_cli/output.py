"""What the commands share: options, tables on standard output, and progress on standard error."""

import csv
import json
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from landledger._language import Language, chosen_language
from landledger.reports.plain_text import for_csv, for_terminal


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


LANGUAGE: ContextVar[Language] = ContextVar("language", default=Language())  # noqa: B039  It cannot be changed.
"""That of the running command. All that it prints for people passes through this module, and is worded here."""


def speak_as(project: Path | None) -> Path | None:
    LANGUAGE.set(Language(chosen_language(project)))
    return project


HERE = Path()
ProjectOption = Annotated[Path, typer.Option("--project", metavar="DIR", help="The project folder.", callback=speak_as)]
FormatOption = Annotated[Format, typer.Option("--format", help="How to print the table.")]
VersionOption = Annotated[
    str | None,
    typer.Option("--version", metavar="N", help="A version number or release name; default: current."),
]


def say(text: str = "") -> None:
    print(for_terminal(LANGUAGE.get().reword(text)))


def tell(text: str) -> None:
    """A remark beside the result, on standard error."""
    sys.stdout.flush()
    print(for_terminal(LANGUAGE.get().reword(text)), file=sys.stderr)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner in a terminal; in a log, a line every few seconds."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        language = LANGUAGE.get()
        with Console(stderr=True).status(language("Starting")) as status:
            yield lambda message: status.update(Text(for_terminal(language.reword(message))))
        return
    from time import monotonic

    due = 0.0

    def log(message: str) -> None:
        nonlocal due
        if monotonic() >= due:
            due = monotonic() + 2
            tell(message)

    yield log


def print_table(
    columns: Sequence[str], rows: Sequence[Sequence[object]], style: Format = Format.table, *, as_stored: bool = False
) -> None:
    """CSV and JSON are for programs, and stay in English. So does a table that is shown `as_stored`."""
    if style is not Format.table and (reconfigure := getattr(sys.stdout, "reconfigure", None)):
        reconfigure(encoding="utf-8", errors="backslashreplace")  # These are for programs, whatever the console shows.
    if style is Format.csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerows([for_csv(cell) if isinstance(cell, str) else cell for cell in row] for row in (columns, *rows))
    elif style is Format.json:
        keys = [
            f"{name}_{earlier}" if (earlier := columns[:at].count(name)) else name for at, name in enumerate(columns)
        ]
        print(json.dumps([dict(zip(keys, map(_for_json, row), strict=True)) for row in rows], default=str, indent=1))
    else:
        _print_aligned(columns, rows, Language() if as_stored else LANGUAGE.get())


def _for_json(cell: object) -> object:
    if isinstance(cell, float | Decimal):
        return float(cell) if math.isfinite(cell) else str(cell)
    return cell


def _print_aligned(columns: Sequence[str], rows: Sequence[Sequence[object]], language: Language) -> None:
    """Never cuts a cell to fit the screen: a figure that lost a digit would be a wrong figure."""
    cells = [list(map(language.reword, columns)), *([_for_people(cell, language) for cell in row] for row in rows)]
    widths = [max(len(row[at]) for row in cells) for at in range(len(columns))]
    numeric = [any(isinstance(row[at], int | float | Decimal) for row in rows) for at in range(len(columns))]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        padded = (
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        )
        print(for_terminal("  ".join(padded).rstrip()))


def _for_people(cell: object, language: Language) -> str:
    if isinstance(cell, float | Decimal):
        if 0 < abs(float(cell)) < 1:
            return language.marks(f"{float(cell):.4g}")
        return language.marks(f"{cell:,.4f}".rstrip("0").rstrip("."))
    return "" if cell is None else for_terminal(language.reword(str(cell)).replace("\n", " "))
