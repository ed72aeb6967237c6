"""Finds the period that a dated total is for. One of 31 December may be for that day, that month or that year.

It works on the slim rows of `judge_totals`, and only says which parts of the date a total keeps.
"""

from dataclasses import dataclass
from itertools import product
from math import inf

import polars as pl

from landledger.sources.own.compare_totals import AS_TYPED, BY_UNIT, equal_to_a_run, shapes_of, with_sums
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import DAY, MONTH, QUARTER, SUBTOTAL, SURE, WITHIN_YEAR

_ITS_DATE, _ITS_MONTH, _ITS_QUARTER, _ITS_YEAR = (WITHIN_YEAR[:kept] for kept in (3, 2, 1, 0))
_DATE, _VALUE, _SUM = pl.col("date"), pl.col("value"), pl.col("sum")


@dataclass(frozen=True)
class _Trial:
    period: tuple[str, ...]
    """The parts of the date that the total shares with its parts."""
    at_most: float | None = None
    """How many times their sum it may be. None if it has to equal them."""
    is_a_run: bool = False
    """Whether its parts are only some rows of the period, which stand together."""


_EQUAL = tuple(map(_Trial, (_ITS_DATE, _ITS_MONTH, _ITS_QUARTER, _ITS_YEAR)))
_TRIALS = (
    *_EQUAL,
    _Trial(_ITS_YEAR, is_a_run=True),
    *(_Trial(period, 2) for period in (_ITS_DATE, _ITS_MONTH)),
    *(_Trial(period, inf) for period in (_ITS_YEAR, _ITS_MONTH)),
)
"""A total is for the first period that fits. One that does not equal its parts is then warned of, as any is."""


def periods_of_totals(slim: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """The `row` of each total that is for more than its date, and how many of `WITHIN_YEAR` it `keeps`."""
    found = [pl.Schema({"row": pl.Int64(), "keeps": pl.Int32()}).to_frame()]
    if not table.is_dated or not slim[QUARTER].count():
        return found[0]
    month = pl.col(MONTH).fill_null(3 * pl.col(QUARTER))
    dated = slim.drop_nulls([QUARTER, "value"]).with_columns(
        date=100 * month + pl.col(DAY).fill_null(0), in_month=month
    )
    size = BY_UNIT if dated[BY_UNIT].count() else AS_TYPED
    for shape in shapes_of(dated, table):
        totals, parts = dated.filter(shape.holds), dated.filter(pl.col(SURE) == 0, ~shape.holds)
        # `Total North` may also be for the rows of the North alone.
        readings = [*shape.readings(), *([0] if shape.is_subtotal else [])]
        for trial, across in product(_TRIALS if shape.sure else _EQUAL, readings):
            if totals.is_empty():
                break
            keys = [*(key for key in shape.keys(across) if key not in WITHIN_YEAR), *trial.period]
            if trial.is_a_run:
                fitting = _of_runs(totals, parts, keys, size) if across in (shape.sure, shape.whole) else totals.clear()
            else:
                fitting = _fitting(totals, parts, keys, trial, size)
            totals = totals.join(fitting, on="row", how="anti")
            found.append(fitting.select("row", keeps=len(trial.period)))
    return pl.concat(found).filter(pl.col("keeps") < len(WITHIN_YEAR))


def _of_runs(totals: pl.DataFrame, parts: pl.DataFrame, keys: list[str], size: str) -> pl.DataFrame:
    """Those that equal the rows next to them, as the total of a week or of a page does."""
    is_equal = pl.col("row").is_in(equal_to_a_run(totals, parts, keys, size).implode())
    follows_a_part = (pl.col("row") - 1).is_in(parts["row"].implode())
    return totals.filter(is_equal, pl.col(SUBTOTAL) | ((is_equal & follows_a_part).mean() > 0.5))


def _fitting(totals: pl.DataFrame, parts: pl.DataFrame, keys: list[str], trial: _Trial, size: str) -> pl.DataFrame:
    spans = parts.group_by(keys).agg(
        first=_DATE.min(), last=_DATE.max(), dates=_DATE.n_unique(), months=pl.col("in_month").n_unique()
    )
    compared = with_sums(totals.drop("sum", "sum_beside"), parts, keys, size)
    # Beside totals of other dates that have no parts, it is one figure of a series.
    compared = compared.filter(_DATE.n_unique().over(keys) == 1).join(spans, on=keys, nulls_equal=True)
    if trial.at_most is None:
        fits = pl.col("is_equal") & ((pl.col("parts") > 1) | ((pl.col(SURE) > 0) & (MONTH in trial.period)))
        fits &= (pl.col("last") <= _DATE) | (pl.col("first") >= _DATE)
    else:
        # By ratio, it is nearer to the sum of the period than to that of one of its dates.
        least = _SUM / pl.max_horizontal("dates", 2).sqrt()
        fits = _VALUE.is_between(least, trial.at_most * _SUM) & (pl.col("last") <= _DATE)
        fits &= pl.lit(MONTH in trial.period) | (pl.col("months") > 1)
    return compared.filter(fits).select("row")


def with_periods(rows: pl.DataFrame, periods: pl.DataFrame) -> pl.DataFrame:
    """The numbered rows, with a blank in each part of a total's date that it does not keep."""
    rows = rows.join(periods, on="row", how="left", maintain_order="left")
    kept = (pl.when((pl.col("keeps") > place).fill_null(True)).then(name) for place, name in enumerate(WITHIN_YEAR))
    return rows.with_columns(kept).drop("keeps")
