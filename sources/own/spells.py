"""Holds a sample point's run of unchanged years as one row, so that memory follows the changes and not the years."""

from collections.abc import Callable, Iterable

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.own.draft import FIGURES

TABLE = "source_land_points"
_POINT = ("country", "point")
_WAITING_ROWS = 2_000_000
_YEARS = 10_000
_SHOWN = 10


def as_spells(
    parts: Iterable[pl.DataFrame], on_copies: Callable[[pl.DataFrame], None] = lambda _: None
) -> pl.DataFrame:
    """In the order of country, point and year. A spell cites the line of its first year.

    `on_copies` is given the rows that say nothing new. If rows count their `FIGURES`, a spell has those of the others.
    """
    held: list[pl.DataFrame] = []
    for part in parts:
        held.append(part)
        if sum(map(len, held[1:])) >= max(_WAITING_ROWS, len(held[0])):
            held = [_joined(pl.concat(held), on_copies)]
    return _joined(pl.concat(held), on_copies)


def _as_before(names: Iterable[str]) -> pl.Expr:
    return pl.all_horizontal(pl.col(name).eq_missing(pl.col(name).shift()) for name in names)


def _joined(rows: pl.DataFrame, on_copies: Callable[[pl.DataFrame], None]) -> pl.DataFrame:
    rows = rows.sort(*_POINT, "year", "last_year", "file", "line")
    alike = _as_before(name for name in rows.columns if name not in ("year", "last_year", "file", "line", FIGURES))
    # The number of a run of like rows goes before the year, so that one running maximum serves them all.
    run = (~pl.col("alike")).cum_sum().cast(pl.Int64) * _YEARS
    rows = rows.with_columns(alike=alike).with_columns(reach=(run + pl.col("last_year")).cum_max() % _YEARS)
    rows = rows.with_columns(begins=~pl.col("alike") | (pl.col("year") > pl.col("reach").shift() + 1))
    is_copy = pl.col("alike") & (pl.col("last_year") <= pl.col("reach").shift()).fill_null(False)
    on_copies(rows.filter(is_copy))
    is_last = rows["begins"].shift(-1, fill_value=True)
    spells = rows.filter("begins").with_columns(last_year=rows["reach"].filter(is_last).cast(pl.Int32))
    if FIGURES in rows:
        so_far = rows.select((pl.col(FIGURES) * ~is_copy).cum_sum()).to_series().filter(is_last)
        spells = spells.with_columns(so_far - so_far.shift(fill_value=0))
    return spells.drop("alike", "reach", "begins")


def refuse_overlaps(spells: pl.DataFrame) -> pl.DataFrame:
    place = pl.when(pl.col("year") == pl.col("last_year")).then(pl.format("{} line {}", "file", "line"))
    cited = place.otherwise(pl.format("the years that follow {} line {}", "file", "line"))
    overlaps = spells.select(_as_before(_POINT) & (pl.col("year") <= pl.col("last_year").shift())).to_series()
    if not overlaps.any():
        return spells
    later = overlaps.arg_true()
    rivals = spells[later.head(_SHOWN)].with_columns(other=spells[later.head(_SHOWN) - 1].select(cited).to_series())
    message = pl.format(
        "{} line {}: point '{}' is given twice for {}, differently: see {}. Keep one of them.",
        *("file", "line", "point", "year", "other"),
    )
    more = [f"... and {len(later) - _SHOWN:,} more points are given twice."] if len(later) > _SHOWN else []
    raise InputError([*rivals.select(message).to_series(), *more])
