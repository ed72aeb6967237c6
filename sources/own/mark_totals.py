"""Marks the rows whose label says that they are a total. Whether they are one is for arithmetic to say."""

import re
from typing import Literal, NamedTuple

import polars as pl

from landledger.sources.cells.country_names import country_code
from landledger.sources.cells.spelling import data_rows, fold
from landledger.sources.cells.years import parse_period
from landledger.sources.own.declaration import Field, OwnTable
from landledger.sources.own.draft import NAMED, SUBTOTAL, SURE, bit

_WORDS = {row["use"]: row["words"] for row in data_rows("totals.csv")}
_SUM = _WORDS["sum"]
_SUM_FIRST = re.compile(rf"(?:(?:grand|gran|overall|national)\W+|(sub|sous)\W*)?(?:{_SUM})\b\W*(.*)", re.I | re.S)
_SUM_LAST = re.compile(r"(.+?)[\s_(,:-]+(?:sub-?)?total\)?", re.I | re.S)
_FRENCH_SUM = re.compile(r"(?:somme|ensemble)\s+(?:des|du|de la|de l'|de)\s*(.+)", re.I | re.S)
_ALL = re.compile(r"(?:all|tous|toutes|todos|todas)(?: (?:the|les|los|las))? (.+)", re.I | re.S)
_WITH_OR_WITHOUT = re.compile(r"(?:with|without|incl\w*|excl\w*|avec|sans|hors|y compris|con|sin)\b", re.I)
_OF = re.compile(r"^(?:of|for|des|du|de la|del|de)\s+", re.I)
OF_WHICH = rf"(?i)^\W*(?:{_WORDS['part']})\b"
"""How the label of a row begins that another row holds."""
STATISTIC = rf"(?i)^\W*(?:{_WORDS['statistic']})[\W\d]*$"
"""The label of a row that was worked out from the others, and is no sum."""
_WHOLE, _WHOLE_YEAR, _MATRIX_MARGINS, _RUNNING = (
    frozenset(map(fold, _WORDS[use].split("|"))) for use in ("whole", "whole year", "margin", "running")
)
_EVERYTHING = frozenset(map(fold, _WORDS["everything"].split("|")))
"""Words that, after `total` or `all`, name no part."""
_PLACES = frozenset(_WORDS["place"].split("|"))
"""Words for a total that are also the names of places."""
_WITH_A_NAMESAKE = ["BLZ", "DJI", "GTM", "KWT", "LUX", "MEX", "PAN", "SMR"]
"""Countries with a province or district of their own name."""
_MOST_NAMES = 5_000
_HINT = rf"(?i)\b(?:{'|'.join(_WORDS[use] for use in _WORDS if use != 'everything')})\b|total|[^\x00-\x7f]"


class Label(NamedTuple):
    says: Literal["sum", "whole", "either"]
    """`Total` is a sum, `National` the whole, and `Somme` either a sum or a place."""
    of: str | None = None
    """The `North` of `Total North`."""
    is_partial: bool = False


def read_label(text: str, column: Field) -> Label | None:
    """What a label says of being a total; None for an ordinary one."""
    plain, text = fold(text), text[:200].replace("_", " ").strip(" *:")
    if column.recognises(text):
        return None
    if plain in _PLACES:
        return Label("either" if column.kind == "name" and column.knows is None else "sum")
    if plain in _WHOLE or (plain in _WHOLE_YEAR and column.name in ("season", "month", "quarter")):
        return Label("whole")
    if plain in _MATRIX_MARGINS:
        return Label("sum")
    if plain in _RUNNING:
        return Label("sum", is_partial=True)
    if found := _SUM_FIRST.fullmatch(text):
        return _sum_of(found[2], column, is_partial=bool(found[1]))
    if found := _SUM_LAST.fullmatch(text) or _FRENCH_SUM.fullmatch(text):
        return _sum_of(found[1], column)
    if (found := _ALL.fullmatch(text)) and (fold(found[1]) in _EVERYTHING or column.recognises(found[1])):
        return _sum_of(found[1], column)._replace(says="whole")
    return None


def may_be_labels(texts: pl.Series) -> pl.Series:
    """Leaves out, at once, most of many texts that `read_label` would say nothing of."""
    return texts.filter(texts.str.replace_all("_", " ").str.contains(_HINT)) if len(texts) > 1_000 else texts


def begins_with_all(text: str) -> bool:
    return _ALL.fullmatch(text) is not None


def _sum_of(words: str, column: Field, *, is_partial: bool = False) -> Label:
    name = _OF.sub("", words.strip(" ()[]"))
    if not name or _WITH_OR_WITHOUT.match(name) or (fold(name) in _EVERYTHING and not column.recognises(name)):
        return Label("sum", None, is_partial)
    readers = {"year": _is_one_year, "country": country_code, "word": column.recognises}
    return Label("sum", name if readers.get(column.kind, bool)(name) else None, is_partial=True)


def _is_one_year(text: str) -> bool:
    period = parse_period(text)
    return period is not None and period.first in (None, period.last - 1)


def mark_totals(rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """Adds `SURE`, `NAMED` and `SUBTOTAL`. A total's label is replaced by what it is the total of, or by a blank."""
    rows = rows.with_columns(pl.lit(0, pl.UInt32).alias(SURE), pl.lit(0, pl.UInt32).alias(NAMED))
    rows = rows.with_columns(pl.lit(False).alias(SUBTOTAL))
    for name in table.labels:
        rows = _by_words(rows, table.columns[name], table)
    for name in ("month", "quarter") if table.is_dated else ():
        column = table.columns[name]
        totals = [text for text in rows[name].drop_nulls().unique() if read_label(text, column)]
        is_total = pl.col(name).is_in(totals).fill_null(False)
        rows = _marked(rows, is_total, SURE, bit(table, "_month"))
        rows = rows.with_columns(pl.when(~is_total).then(name).alias(name))
    for name in ("region", "class") if table.has_totals else ("region",):
        rows = _by_country_name(rows, name, table) if {name, "country"} <= set(table.labels) else rows
    return rows


def _marked(rows: pl.DataFrame, which: pl.Expr, marks: str, mark: int) -> pl.DataFrame:
    return rows.with_columns(pl.when(which).then(pl.col(marks) | mark).otherwise(marks).alias(marks))


def _by_words(rows: pl.DataFrame, column: Field, table: OwnTable) -> pl.DataFrame:
    cell, texts = pl.col(column.name), may_be_labels(rows[column.name].drop_nulls().unique())
    labels = {text: label for text in texts if (label := read_label(text, column))}
    if not table.has_totals:
        rows, labels = _without_wholes(rows, column, labels, table)
    if not labels:
        return rows
    doubtful = [text for text, label in labels.items() if label.says == "either"]
    sure = {text: label.of for text, label in labels.items() if label.says != "either"}
    partial = [text for text, label in labels.items() if label.is_partial]
    rows = _marked(rows, cell.is_in(doubtful), NAMED, bit(table, column.name))
    rows = _marked(rows, cell.is_in(list(sure)), SURE, bit(table, column.name))
    return rows.with_columns(cell.replace(sure), pl.col(SUBTOTAL) | cell.is_in(partial).fill_null(False))


def _without_wholes(
    rows: pl.DataFrame, column: Field, labels: dict[str, Label], table: OwnTable
) -> tuple[pl.DataFrame, dict[str, Label]]:
    """In a list of trees, points or factors, `National` and `All` say no more than a blank. Only sums are left."""
    is_key = not column.required and not table.is_list
    blank = {
        text: label.of for text, label in labels.items() if label.says == "whole" or (is_key and label.says == "sum")
    }
    sums = {text: label for text, label in labels.items() if label.says == "sum" and text not in blank}
    return rows if column.required else rows.with_columns(pl.col(column.name).replace(blank)), sums


def _by_country_name(rows: pl.DataFrame, name: str, table: OwnTable) -> pl.DataFrame:
    """A region or class that bears its country's name. Two letters are no such name: CA is California too."""
    countries = {text: country_code(text) for text in rows["country"].drop_nulls().unique().head(_MOST_NAMES)}
    labels = rows[name].drop_nulls().unique().head(_MOST_NAMES)
    codes = {text: code for text in labels if len(text) > 2 and (code := country_code(text)) in countries.values()}
    if not any(codes.values()):
        return rows
    label, country = (
        pl.col(column).replace_strict(known, default=None, return_dtype=pl.String)
        for column, known in ((name, codes), ("country", countries))
    )
    is_named_so, may_be_a_part = label == country, label.is_in(_WITH_A_NAMESAKE)
    if table.has_totals:
        rows = _marked(rows, is_named_so & may_be_a_part, NAMED, bit(table, name))
        rows = _marked(rows, is_named_so & ~may_be_a_part, SURE, bit(table, name))
    return rows.with_columns(pl.when(is_named_so & ~may_be_a_part).then(None).otherwise(name).alias(name))
