"""Reads which day, month or quarter a row is for, in the tables that add them up to years."""

import polars as pl

from landledger.sources import limits
from landledger.sources.cells.months import Part, parse_parts
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import EXACT, fold
from landledger.sources.own.draft import CROP_YEAR, DAY, MONTH, QUARTER, WITHIN_YEAR

DATE_HEADERS = ("date", "fecha")
_DAYS_TO_1970, _DAYS_TO_2100 = 25_569, 73_051
_SERIAL = "It is taken for Excel's count of days since 1900. If the workbook counts from 1904, write the dates out."
_TIME = r"[ Tt]\d\d?:[\d:.]+(?:[Zz]|[+-]\d\d:?\d\d| ?[AaPp][Mm])?$"
_PARTS = pl.Schema({"text": pl.String(), "year": pl.Int32(), **dict.fromkeys(WITHIN_YEAR, pl.Int8())})


def _parts_of(cells: pl.Series, *, as_quarters: bool = False) -> pl.DataFrame:
    """For each cell, the year, quarter, month and day that it names."""
    texts = cells.drop_nulls().unique().head(2 * limits.SPELLINGS).to_list()
    parts = parse_parts(texts)
    if as_quarters:
        parts = {text: part for text, part in parts.items() if part.month is None}
        parts |= {text: Part(None, int(text[0])) for text in texts if text.removesuffix(EXACT) in tuple("1234")}
    known = pl.DataFrame([(text, *part) for text, part in parts.items()], _PARTS, orient="row")
    return cells.alias("text").to_frame().join(known, on="text", how="left", maintain_order="left")


def _with_serial_dates(rows: pl.DataFrame, name: str, problems: Problems) -> pl.DataFrame:
    """A date that lost its format is a count of days. No year, month or quarter is written as one of these numbers."""
    days = pl.col(name).str.extract(rf"^([0-9]{{5}})(?:[.,][0-9]+)?{EXACT}?$").cast(pl.Int32)
    since_1970 = pl.when(days.is_between(_DAYS_TO_1970, _DAYS_TO_2100)).then(days - _DAYS_TO_1970)
    rows = rows.with_columns(_date=since_1970.cast(pl.Date).cast(pl.String))
    if not any(_SERIAL in warning for warning in problems.warnings):
        problems.caution(rows.drop_nulls("_date"), name, lambda row: f"is read as {row['_date']}. {_SERIAL}")
    return rows.with_columns(pl.coalesce("_date", name).alias(name)).drop("_date")


def read_dates(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """Adds `QUARTER`, `MONTH` and `DAY`, and leaves in `year` the year alone."""
    rows = rows.with_columns(pl.col("year", "month").str.replace(_TIME, ""))
    for name in ("year", "month"):
        if fold(problems.headers.get(name, "")) in DATE_HEADERS:
            rows = _with_serial_dates(rows, name, problems)
    of_year = _parts_of(rows["year"])
    of_year = of_year.select(pl.when(pl.col("year").is_not_null()).then(pl.all()).name.keep())
    rows = rows.with_columns(
        *of_year.select(WITHIN_YEAR),
        pl.coalesce(of_year["year"].cast(pl.String), "year").alias("year"),
        (of_year["year"].is_null() & rows["year"].str.contains(r"\d{4} ?[-–—/_]")).alias(CROP_YEAR),
    )
    for name, examples in (("month", "3, March or 2010-03"), ("quarter", "1 or Q1")):
        if rows[name].count():
            found = _parts_of(rows[name], as_quarters=name == "quarter")
            unread = rows[name].is_not_null() & found[QUARTER].is_null()
            problems.refuse(rows.filter(unread), name, f"is not a {name}. Write it as {examples}.")
            rows = rows.with_columns(pl.col(part).fill_null(found[part]) for part in WITHIN_YEAR)
    return rows.with_columns(month=pl.lit(None, pl.String), quarter=pl.lit(None, pl.String))


def with_yearly_dates_dropped(rows: pl.DataFrame) -> pl.DataFrame:
    """A table with one date in each year, such as 30 June, has yearly figures and is no ledger."""
    dates = rows.select("country", "year", *WITHIN_YEAR).drop_nulls(QUARTER).unique()
    if dates[DAY].has_nulls() or dates.select("country", "year").is_duplicated().any():
        return rows
    return rows.with_columns(pl.lit(None, pl.Int8).alias(name) for name in (QUARTER, MONTH, DAY))
