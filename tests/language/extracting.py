"""Finds the identifier of every message in the source. It reads the code, so no message can be forgotten."""

import ast
import re
from itertools import count
from pathlib import Path

ROOT = Path(__file__).parents[2]
ROOMS = ("assets", "checks", "methods", "pipeline", "reports", "sources", "warehouse")
_OF_THE_PACKAGE = ("*.py", "_app/**/*.py", "_cli/*.py")
# What these write stays English: the data dictionary, Dagster's UI, and tables whose wording the UNFCCC fixes.
_ONLY_ERRORS = (
    "warehouse/tables/",
    "warehouse/views.py",
    "warehouse/constraints.py",
    "warehouse/warning_groups.py",
    "warehouse/analysis.py",
    "reports/crt/",
    "reports/etf/",
    "reports/older_tables.py",
    "checks/first_wordings.py",
    "sources/cells/units.py",
)
_NOT_FOR_READERS = {"compile", "match", "fullmatch", "search", "sub", "findall", "finditer", "split", "startswith"}
_NOT_FOR_READERS |= {"endswith", "removeprefix", "removesuffix", "contains", "starts_with", "ends_with", "extract"}
_NOT_FOR_READERS |= {"Option", "Argument", "Typer", "Column", "execute", "sql", "is_in", "partition", "rpartition"}
_WORDERS = {"t", "language", "words"}
_PROSE = re.compile(r"[A-Za-z]{2}[,.:;')]* [('`]?(\{\d+\}|[A-Za-z]+)|\{\d+\}[,.:;')]* [(]?[A-Za-z]{2}")
_CODE = re.compile(r"\\[a-zA-Z]|\(\?|<\w+[ >]|^\s*(SELECT|CREATE|SET|FROM|COMMENT|ATTACH|INSERT|PIVOT)\b|\n")
_IN_A_TEMPLATE = re.compile(r"""\bt\(\s*(?:"((?:[^"\\]|\\.)*)"|'([^']*)')""")
_GAP = "\0"


def _called(node):
    return getattr(node.func, "attr", getattr(node.func, "id", "")) if isinstance(node, ast.Call) else ""


def _wording(node):
    """The text that an expression makes, with a mark for each value; None if it has no words of its own."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return node.value.replace("{}", _GAP)
    if isinstance(node, ast.JoinedStr):
        return "".join(_wording(part) if isinstance(part, ast.Constant) else _GAP for part in node.values)
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        sides = [_wording(side) for side in (node.left, node.right)]
        return None if sides == [None, None] else "".join(_GAP if side is None else side for side in sides)
    if _called(node) == "lit" and node.args:
        return _wording(node.args[0])
    return None


def _values(node):
    """The expressions that fill the gaps of a wording. They may hold messages of their own."""
    if isinstance(node, ast.JoinedStr):
        return [part.value for part in node.values if isinstance(part, ast.FormattedValue)]
    if isinstance(node, ast.BinOp):
        return [
            value for side in (node.left, node.right) for value in ([side] if _wording(side) is None else _values(side))
        ]
    return _values(node.args[0]) if isinstance(node, ast.Call) else []


def _identifiers(wording):
    """One for each line, with its gaps numbered."""
    for line in wording.split("\n"):
        numbers = count()
        yield re.sub(_GAP, lambda _, numbers=numbers: f"{{{next(numbers)}}}", line.strip())


def _is_prose(text):
    """Words with spaces between them, but no list of a publisher's column names and no pattern."""
    return _PROSE.search(text) and not text.isupper() and not text.startswith("^")


def _in_code(node, *, counts):
    is_remark = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_remark or _called(node) in _NOT_FOR_READERS or (isinstance(node, ast.keyword) and node.arg == "description"):
        return
    counts = counts or isinstance(node, ast.Raise)
    if _called(node) in _WORDERS and node.args and isinstance(node.args[0], ast.Constant):
        yield node.args[0].value
        children = node.args[1:]
    elif (wording := _wording(node)) is not None:
        if counts and not _CODE.search(wording.replace("\n", " ")):
            yield from (identifier for identifier in _identifiers(wording) if _is_prose(identifier))
        children = _values(node)
    else:
        children = ast.iter_child_nodes(node)
    for child in children:
        yield from _in_code(child, counts=counts)


def sources():
    in_rooms = (path for room in ROOMS for path in (ROOT / room).rglob("*.py"))
    of_package = (path for pattern in _OF_THE_PACKAGE for path in (ROOT / "landledger").glob(pattern))
    templates = (*(ROOT / "reports").rglob("*.html"), *(ROOT / "landledger" / "_app").rglob("*.html"))
    return sorted({*in_rooms, *of_package, *templates})


def in_file(path):
    text, name = path.read_text(encoding="utf-8"), path.relative_to(ROOT).as_posix()
    if path.suffix == ".html":
        return [double or single for double, single in _IN_A_TEMPLATE.findall(text)]
    return list(_in_code(ast.parse(text), counts=not name.startswith(_ONLY_ERRORS)))
