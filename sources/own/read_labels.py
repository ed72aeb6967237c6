"""Reads the countries, years and words of a table, each distinct spelling once."""

import re
from collections.abc import Callable
from typing import Any, Literal

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.vocabulary import FIRST_YEAR, LAST_YEAR
from landledger.sources import limits
from landledger.sources.cells.country_names import country_advice, country_code
from landledger.sources.cells.problems import Problems, Row, quoted
from landledger.sources.cells.spelling import EXACT, fold, listing, nearest, spellings
from landledger.sources.cells.years import parse_period
from landledger.sources.own.declaration import Field, OwnTable
from landledger.sources.own.read_dates import read_dates

_OF_ONE_THING = ("point", "plot", "tree")
"""Each row may have a name of its own in these columns."""


def _each(cells: pl.Series, read: Callable[[str], Any], kind: type[pl.DataType]) -> pl.Series:
    """Past the limit, spellings stay unread and so are refused: such a column is not what its header says."""
    names = cells.drop_nulls().unique(maintain_order=True).head(limits.SPELLINGS)
    if names.is_empty():
        return cells.cast(kind)
    return cells.replace_strict(names, pl.Series([read(name) for name in names], dtype=kind), default=None)


def _checked(rows: pl.DataFrame, read: pl.Series, problems: Problems, advice: Callable[[Row], str]) -> pl.DataFrame:
    problems.refuse(rows.filter(rows[read.name].is_not_null() & read.is_null()), read.name, advice)
    return rows.with_columns(read)


def read_labels(
    rows: pl.DataFrame, table: OwnTable, crop_year: Literal["first", "second"] | None, problems: Problems
) -> pl.DataFrame:
    for name, column in table.columns.items():
        if column.kind in ("number", "percent"):
            continue
        if column.kind not in ("year", "text") and name not in _OF_ONE_THING:
            _refuse_too_many(rows, name, problems)
        if column.kind == "country":
            rows = _checked(
                rows,
                _each(rows[name], country_code, pl.String),
                problems,
                lambda row: country_advice(row["country"]),
            )
        elif column.kind == "word":
            rows = read_words(rows, column, problems)
        elif column.kind == "kind":
            rows = rows.with_columns(_each(rows[name], _kinds, pl.String))
        elif column.kind != "year" and rows[name].str.contains("[^ -~]|  ").any():
            tidy = pl.col(name).str.replace_all(EXACT, "").str.normalize("NFC").str.replace_all(r"\s+", " ")
            rows = rows.with_columns(tidy)
    rows = read_dates(rows, problems) if table.is_dated else rows
    return _years(rows, table, crop_year, problems) if "year" in table.columns else rows


def _refuse_too_many(rows: pl.DataFrame, name: str, problems: Problems) -> None:
    """Such a column is not what its header says. The file's earlier blocks count too."""
    words = problems.words[name] = pl.concat(
        [problems.words.get(name, rows[name].clear()), rows[name].unique()]
    ).unique()
    if words.count() > limits.SPELLINGS:
        raise InputError(
            f"{problems.file}: the column {quoted(problems.headers.get(name, name))} holds {words.count():,} different "
            f"words, and the limit is {limits.SPELLINGS:,}. Check that it is the column of the {name}."
        )


def _kinds(text: str) -> str:
    """`Pinus sylvestris; conifer` as the factor tables write it."""
    return "|".join(fold(word) for word in re.split(r"[|;,]", text) if word.strip())


def read_words(rows: pl.DataFrame, column: Field, problems: Problems) -> pl.DataFrame:
    known = spellings(column.name, column.words)

    def advice(row: Row) -> str:
        near = nearest(row[column.name], known)
        return "is not known here. " + (f"Did you mean {near}?" if near else f"Write {listing(column.words)}.")

    return _checked(rows, _each(rows[column.name], lambda text: known.get(fold(text)), pl.String), problems, advice)


def _years(rows: pl.DataFrame, table: OwnTable, crop_year: str | None, problems: Problems) -> pl.DataFrame:
    def year(text: str, *, may_span: bool = True) -> int | None:
        period = parse_period(text)
        if period is None or not FIRST_YEAR <= (period.first or period.last) <= period.last <= LAST_YEAR:
            return None
        if period.first is None:
            return None if period.within_year and table.years != "crop" else period.last
        if table.years == "crop" and period.last == period.first + 1:
            return period.last if crop_year == "second" else period.first
        return period.last if table.years == "period" and may_span else None

    def first(text: str) -> int | None:
        return period.first if (period := parse_period(text)) else None

    def advice(_: Row) -> str:
        return f"is not a year from {FIRST_YEAR} to {LAST_YEAR}."

    starts = _each(rows["year"], first, pl.Int32)
    if table.years == "crop" and crop_year is None:
        problems.caution(
            rows.filter(starts.is_not_null()),
            "year",
            "is counted in its first year. `crop_year` under [reading] changes that.",
        )
    if table.years == "period":
        rows = _checked(
            rows,
            _each(rows["start_year"], lambda text: year(text, may_span=False), pl.Int32),
            problems,
            advice,
        )
        problems.refuse(rows.filter(starts != rows["start_year"]), "year", "does not begin in the row's start_year.")
        rows = rows.with_columns(pl.col("start_year").fill_null(starts))
    return _checked(rows, _each(rows["year"], year, pl.Int32), problems, advice)
