"""Finds the labels that may make a row a total, in the columns that are not read. `aside_totals` judges them."""

from typing import Literal, NamedTuple

import polars as pl

from landledger.sources.cells.country_names import country_code
from landledger.sources.cells.months import parse_parts
from landledger.sources.cells.spelling import fold
from landledger.sources.cells.years import parse_period
from landledger.sources.own.declaration import Field, OwnTable
from landledger.sources.own.draft import ASIDE
from landledger.sources.own.mark_totals import OF_WHICH, STATISTIC, begins_with_all, may_be_labels, read_label

_ANY_NAME = Field("note", "name", False)
_MOST_NAMES = 5_000
"""A column with more texts holds numbers of invoices or free text."""
_BY_WEIGHT = ("sum", "name", "whole", "country", "part")


class _Label(NamedTuple):
    """What `ASIDE` holds."""

    header: str
    text: str | None
    says: Literal["sum", "name", "whole", "country", "part"]
    """`Total` is a sum, `Total Energies` may be a name, `National` the whole, and `North` a part of `Total North`."""
    of: str | None = None
    """The name that a subtotal shares with its parts, or the code of a country."""
    is_partial: bool = False


_TYPE = pl.Struct({name: pl.Boolean if name == "is_partial" else pl.String for name in _Label._fields})


def label_aside(body: pl.DataFrame, headers: dict[str, str], table: OwnTable) -> pl.Expr:
    """For each line, the weightiest of its labels. `headers` are those of the columns to look in, by their letters."""
    found = {letter: _labels(body[letter], header, table) for letter, header in headers.items()}
    choices = []
    for says, letter in ((says, letter) for says in _BY_WEIGHT for letter in headers):
        if labels := [label._asdict() for label in found[letter] if label.says == says]:
            known = pl.Series(labels, dtype=_TYPE)
            choices.append(pl.col(letter).replace_strict(known.struct["text"], known, default=None, return_dtype=_TYPE))
    return pl.coalesce(*choices, pl.lit(None, _TYPE)).alias(ASIDE)


def _labels(cells: pl.Series, header: str, table: OwnTable) -> list[_Label]:
    texts, is_mostly_filled = cells.drop_nulls().unique(maintain_order=True), cells.null_count() < cells.count()
    blanks = [_Label(header, None, "whole")] if is_mostly_filled and cells.has_nulls() else []
    if len(texts) == 1 and is_mostly_filled:  # It tells no rows apart.
        return blanks
    names = {text: fold(text) for text in texts} if len(texts) <= _MOST_NAMES else {}
    worded = [label for text in may_be_labels(texts) if (label := _worded(text, header, table, names))]
    if len(worded) > _MOST_NAMES:
        worded = [label for label in worded if not label.is_partial]
    subtotalled, taken = {label.of for label in worded}, {label.text for label in worded}
    plain = {text: name for text, name in names.items() if text not in taken}
    parts = [_Label(header, text, "part", name) for text, name in plain.items() if name in subtotalled]
    if is_mostly_filled:  # A rare `of which 20 t imported` is a remark on its own row.
        memos = texts.filter(
            (texts.str.contains(OF_WHICH) & ~texts.str.contains(r"\d")) | texts.str.contains(STATISTIC)
        )
        parts += [_Label(header, text, "part") for text in memos if text not in taken and fold(text) not in subtotalled]
    codes = {text: country_code(text) for text, name in plain.items() if name not in subtotalled and name[2:].isalpha()}
    return [*worded, *parts, *(_Label(header, text, "country", code) for text, code in codes.items() if code), *blanks]


def _worded(text: str, header: str, table: OwnTable, names: dict[str, str]) -> _Label | None:
    label = read_label(text, _ANY_NAME)
    if label is None:
        return _Label(header, text, "whole") if begins_with_all(text) else None
    if label.says != "sum":
        return _Label(header, text, "whole")
    if label.of is None or _is_known(label.of, table):
        return _Label(header, text, "sum", None, label.is_partial)
    return _Label(header, text, "sum" if fold(label.of) in names.values() else "name", fold(label.of), True)


def _is_known(name: str, table: OwnTable) -> bool:
    """Whether it is a date, a country or a word of the table."""
    is_a_word = any(table.columns[column].recognises(name) for column in table.labels)
    return is_a_word or bool(parse_period(name) or parse_parts([name]) or country_code(name))
