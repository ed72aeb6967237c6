"""Counts each quantity once where a table has both totals and their parts, in one file or in several."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from landledger.sources.cells import units
from landledger.sources.cells.spelling import loosened
from landledger.sources.own.compare_totals import AS_TYPED, BASIS, BY_UNIT, IN_COMMON
from landledger.sources.own.dated_totals import periods_of_totals, with_periods
from landledger.sources.own.declaration import Field, OwnTable
from landledger.sources.own.draft import IN_LEDGER, NAMED, ROUNDING, SUBTOTAL, SURE, bit, dimensions
from landledger.sources.own.judge_totals import find_equal, judge
from landledger.sources.own.overlapping_files import given_twice
from landledger.sources.own.place_totals import placed
from landledger.sources.own.unlabelled_sums import unlabelled_sums


@dataclass(frozen=True)
class Settled:
    rows: pl.DataFrame
    """Those that count."""
    judged: pl.DataFrame
    """The rows as typed that have a `verdict`, with the `sum` of their parts and whether they `stay`."""


def settle_totals(rows: pl.DataFrame, table: OwnTable) -> Settled:
    if not table.adds_up and not (rows[SURE] > 0).any():
        return Settled(rows, rows.clear())
    rows, slim = _prepared(rows, table, _slim)
    if not slim["is_judged"].all():
        slim = judge(slim, table)
    if table.adds_up:
        slim = unlabelled_sums(slim, rows, table)
        slim = slim.update(given_twice(slim, rows, table).with_columns(verdict=pl.lit("overlap")), on="row")
    if not slim["verdict"].count():
        return Settled(rows.drop("row"), rows.clear())
    kept, slim = placed(rows, slim, table)
    return Settled(kept.drop("row"), _judged(rows, slim))


def without_equal_totals(rows: pl.DataFrame, table: OwnTable) -> Settled:
    """For a ledger, whose subtotals can be told only before its rows are added up."""
    if not (rows[SURE] > 0).any():
        return Settled(rows, rows.clear())
    rows, slim = _prepared(rows, table, _slim_of_sure_totals)
    slim = find_equal(slim, table)
    return Settled(rows.filter(slim["stays"]).drop("row"), _judged(rows, slim))


def equal_totals(rows: pl.DataFrame, table: OwnTable) -> pl.Series:
    """For each row, whether `without_equal_totals` would leave it out."""
    return ~find_equal(_prepared(rows, table, _slim_of_sure_totals)[1], table)["stays"]


def without_copies(rows: pl.DataFrame, table: OwnTable) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows less those that an earlier file has too, which would count twice among a total's parts; and those."""
    labels = [codes(rows[name], table.columns.get(name)) for name in dimensions(table)]
    numbers = [name for name in table.numbers if name != "uncertainty_percent"]
    alike = rows.select(*labels, *numbers, "unit", SURE, "file")
    is_copy = alike.select(pl.col("file") != pl.col("file").first().over(alike.columns[:-1])).to_series()
    return rows.filter(~is_copy), rows.filter(is_copy)


def _prepared(
    rows: pl.DataFrame, table: OwnTable, slimmed: Callable[[pl.DataFrame, OwnTable], pl.DataFrame]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows, numbered and with each total dated by the period that it is for; and their slim copy."""
    rows = rows.with_columns(row=pl.int_range(pl.len()))
    slim = slimmed(rows, table)
    if (periods := periods_of_totals(slim, table)).is_empty():
        return rows, slim
    rows = with_periods(rows, periods)
    return rows, slimmed(rows, table)


def _slim_of_sure_totals(rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    return _slim(rows, table).with_columns(_blank=pl.col("_blank") * (pl.col(SURE) > 0), _named=0)


def _judged(rows: pl.DataFrame, slim: pl.DataFrame) -> pl.DataFrame:
    verdicts = slim.drop_nulls("verdict").select("row", "verdict", "stays", "sum", "sum_beside")
    return rows.join(verdicts, on="row", maintain_order="left")


def codes(cells: pl.Series, column: Field | None) -> pl.Series:
    """A number for each label, the same however it is spelled; null for a blank."""
    if column is not None and column.kind in ("class", "name", "text"):
        known = {text: name for text in cells.drop_nulls().unique() if (name := column.known_as(text))}
        cells = loosened(cells.replace(known) if known else cells)
    return cells.cast(pl.Int64) if cells.dtype.is_integer() else cells.rank("dense")


def with_sizes(rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """Adds what each figure is multiplied by before it is compared with another, and what its unit measures."""
    given = pl.col("unit") if table.figure else pl.lit(None, pl.String)
    usual = (table.figure.unit if table.figure else "ratio") or None
    texts = rows.select(given.drop_nulls().unique()).to_series()
    if usual:
        sizes = {text: units.scale(text, usual, True) for text in texts}
        size, basis = given.replace_strict(sizes, default=1.0, return_dtype=pl.Float64), pl.lit(0)
    else:
        parsed = {text: unit for text in texts if (unit := units.parse(text))}
        kinds = {text: str((unit.dimensions[:1], unit.substances[:1])) for text, unit in parsed.items()}
        size = given.replace_strict({t: unit.size for t, unit in parsed.items()}, default=None, return_dtype=pl.Float64)
        basis = given.replace_strict(kinds, default=None, return_dtype=pl.String)
    common = table.common_size(rows) if table.common_size else pl.lit(None, pl.Float64)
    return rows.with_columns(
        pl.lit(1.0).alias(AS_TYPED), size.alias(BY_UNIT), basis.alias(BASIS), common.alias(IN_COMMON)
    )


def with_amounts(rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """Adds each figure as an `amount` that can be added to those of its `BASIS`, and its rounding as `slack`."""
    figure, size = pl.col(table.figure.name if table.figure else ""), pl.col(BY_UNIT).fill_null(1.0)
    return with_sizes(rows, table).with_columns(amount=figure * size, slack=pl.col(ROUNDING) * size)


def _slim(rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """What `judge_totals` works on."""
    names, columns = dimensions(table), table.columns
    beside = next((pl.col(name) for name in table.numbers if columns[name].adds_up), pl.lit(None, pl.Float64))
    # A total row of a list has a figure in whichever columns were added.
    summed = [name for name in table.numbers if rows.filter(pl.col(SURE) > 0)[name].count()] or table.numbers[:1]
    apart = (pl.col(c.name).is_in(c.apart).fill_null(False) * bit(table, c.name) for c in table.fields if c.apart)
    slim = with_sizes(rows, table).select(
        *("row", SURE, NAMED, SUBTOTAL, ROUNDING, IN_LEDGER, AS_TYPED, BY_UNIT, BASIS, IN_COMMON),
        *(codes(rows[name], columns.get(name)) for name in names),
        value=table.figure.name if table.figure else summed[0],
        beside=beside,
        _all=0,
        _apart=pl.sum_horizontal(0, *apart),
        _known=_known_names(rows, table),
        _has_word=table.name_totals(rows).is_not_null() if table.name_totals else False,
        _is_word=(pl.col("product") == table.name_totals(rows)).fill_null(False) if table.name_totals else False,
        verdict=pl.lit(None, pl.String),
        stays=True,
        sum=pl.lit(None, pl.Float64),
        sum_beside=pl.lit(None, pl.Float64),
    )
    slim = _with_blanks(slim if "country" in names else slim.with_columns(country=0), table)
    return slim.with_columns(is_judged=(pl.col(SURE) | pl.col(NAMED) | pl.col("_blank")) == 0)


def _known_names(rows: pl.DataFrame, table: OwnTable) -> pl.Expr:
    """The ready class or the known product of each row, where some row is the subtotal of classes or products."""
    for name in ("class", "product"):
        if name in table.labels and (((rows[SURE] & bit(table, name)) > 0) & rows[SUBTOTAL]).any():
            known = {text: table.columns[name].known_as(text) for text in rows[name].drop_nulls().unique()}
            return pl.col(name).replace_strict(known, default=None, return_dtype=pl.String)
    return pl.lit(None, pl.String)


def _with_blanks(slim: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """Marks as `_blank` the dimensions that a row leaves open and that other rows of its country fill.

    Where none does, `National` says no more than a blank either.
    """
    sure, blank = pl.col(SURE), pl.lit(0, pl.UInt32)
    for name in dimensions(table):
        mark, is_null = bit(table, name), pl.col(name).is_null()
        if not slim[name].has_nulls():
            continue
        is_used = (~is_null).any().over("country") | ((~is_null).any() & pl.col("country").is_null())
        if name in table.required:
            is_used = pl.lit(True)
        sure = sure ^ pl.when(is_used).then(0).otherwise(pl.col(SURE) & mark)
        blank = blank | pl.when(is_null, is_used, (pl.col(SURE) & mark) == 0).then(mark).otherwise(0)
    slim = slim.with_columns(sure.cast(pl.UInt32), _blank=blank.cast(pl.UInt32))
    return slim.with_columns(pl.col(SUBTOTAL) & (pl.col(SURE) > 0))
