"""Notices a figure that is possible in itself, but out of line with the same figure in other years."""

import polars as pl

from landledger.sources.cells.problems import Problems, Row
from landledger.sources.own.check_figures import CODE_ADVICE, as_typed, is_code
from landledger.sources.own.compare_totals import BASIS, BY_UNIT
from landledger.sources.own.declaration import Figure, OwnTable
from landledger.sources.own.draft import QUARTER, SURE, TYPED, WITHIN_YEAR
from landledger.sources.own.settle_totals import with_sizes

_NEAR = 0.18
"""In powers of ten: figures that differ by less than half count as alike."""
_MOST_YEARS_APART = 10
_FEWEST_RISING = 8
"""Fewer figures may rise by chance."""


def _lines(table: OwnTable) -> list[str]:
    return [name for name in table.labels if name not in ("year", "start_year")]


def caution_codes(rows: pl.DataFrame, table: OwnTable, figure: Figure, problems: Problems) -> None:
    """A figure of nines that lies far from the other figures of its line or, with no line, of its column."""
    value = pl.col(figure.name)
    if table.name == "factors" or not rows.select(is_code(value).any()).item():
        return
    others, lines = value.filter(~is_code(value), value > 0), [*_lines(table), "unit"]
    highest, lowest = others.max().over(lines), others.min().over(lines)
    is_far = ((value > 2 * highest) | ((value >= 999) & (value < lowest / 2))).fill_null(
        (value >= 9999) & (value > 10 * others.max())
    )
    # In a ledger, other returns may be as large.
    is_negative = value < 2 * value.filter(~is_code(value)).min().clip(upper_bound=0).fill_null(0)
    codes = rows.filter(pl.col(SURE) == 0).filter(is_code(value), is_far | is_negative)
    problems.caution(codes, figure.name, f"is far from the other figures of its kind. {CODE_ADVICE}")


def slips(rows: pl.DataFrame, table: OwnTable, figure: Figure) -> pl.DataFrame:
    """The rows whose year has 10, 100 or 1,000 times as much as the years next to it, or as little: the `power`."""
    if "year" not in table.labels or table.is_list or figure.signed or rows.is_empty():
        return rows.clear()
    line = [*_lines(table), BASIS]
    amount = pl.col(figure.name) * pl.col(BY_UNIT)
    if "start_year" in rows:
        amount /= (pl.col("year") - pl.col("start_year")).fill_null(1)
    # What is left of a total has no typed figure, and may be anything.
    rows = with_sizes(rows, table).with_columns(amount=amount).filter(pl.col(SURE) == 0)
    if table.is_dated:
        yearly = _out_of_line(_by_year(rows, line), line, figure)
        months = rows.drop_nulls(QUARTER).filter(pl.col(TYPED).is_not_null(), pl.col("amount") > 0)
        times = (pl.col("amount") / pl.col("amount").sort().slice(-2, 1).first()).over(line).log10()
        lone = months.with_columns(power=times.round()).filter(times > 2 - _NEAR, pl.len().over(line) > 5)
        return pl.concat(
            [lone, yearly.join(lone, on=[*line, "year"], how="anti", nulls_equal=True).select(lone.columns)]
        )
    return _out_of_line(_by_year(rows, line), line, figure)


def _by_year(rows: pl.DataFrame, line: list[str]) -> pl.DataFrame:
    """The largest row of each year, with the `amount` of them all."""
    date = [*line, "year"]
    rows = rows.sort("amount", descending=True, nulls_last=True, maintain_order=True)
    yearly = rows.with_columns(pl.col("amount").sum().over(date)).unique(date, keep="first")
    return yearly.filter(pl.col("amount") > 0).sort("year")


def _out_of_line(years: pl.DataFrame, line: list[str], figure: Figure) -> pl.DataFrame:
    size, year = pl.col("amount").log10(), pl.col("year")

    def step(places: int) -> pl.Expr:
        is_close = (year - year.shift(places)).abs() <= _MOST_YEARS_APART * abs(places)
        return pl.when(is_close).then(size - size.shift(places)).over(line)

    years = years.with_columns(before=step(1), after=step(-1), earlier=step(2), later=step(-2))
    before, after = pl.col("before"), pl.col("after")
    # At either end of a line, the two years next to it stand in for those around it.
    one, other = pl.coalesce(before, "later", after), pl.coalesce(after, "earlier", before)
    power = ((one + other) / 2).round()
    has_two = pl.sum_horizontal(pl.col("before", "after", "earlier", "later").is_not_null()) > 1
    is_spike = has_two & ((one - power).abs() < _NEAR) & ((other - power).abs() < _NEAR)
    years = years.with_columns(power=pl.when(is_spike & (power.abs() >= (1 if figure.steady else 3))).then(power))
    # A change of unit from one year on, or a slip in one of two surveys.
    least = 3 if figure.additive else 1
    is_step = (before.round().abs() >= least) & ((before - before.round()).abs() < (_NEAR if figure.additive else 0.05))
    is_explained = pl.col("power").is_not_null().any().over(line)
    years = years.with_columns(
        pl.col("power").fill_null(pl.when(is_step & ~is_explained & figure.steady).then(before.round()))
    )
    return years.drop_nulls("power").filter(~is_code(pl.col(figure.name))).drop("before", "after", "earlier", "later")


def running_sums(rows: pl.DataFrame, table: OwnTable, figure: Figure) -> pl.DataFrame:
    """The last row of each year whose months or quarters only rise, as sums since January do."""
    line, amount = [*_lines(table), BASIS], pl.col(figure.name) * pl.col(BY_UNIT)
    parts = with_sizes(rows.drop_nulls([QUARTER, figure.name]), table).sort(WITHIN_YEAR)
    rises = (amount.diff() > 0).all() & (amount.last() >= amount.first() * pl.len() / 2)
    years = parts.with_columns(rises=rises.over(*line, "year"), count=pl.len().over(*line, "year"))
    years = years.filter(pl.col("count") >= 4).unique([*line, "year"], keep="last")
    is_usual = (pl.col("rises").all() & (pl.col("count").sum() >= _FEWEST_RISING)).over(line)
    return years.filter(is_usual).sort("line")


def caution_running_sums(found: pl.DataFrame, figure: Figure, problems: Problems) -> None:
    problems.caution(
        as_typed(found, figure.name),
        figure.name,
        "ends a year in which each figure is larger than the one before. They are added up. "
        "If each is the sum since the start of the year, keep only the last, as the figure for the year.",
    )


def caution_slips(found: pl.DataFrame, figure: Figure, problems: Problems) -> None:
    def message(row: Row) -> str:
        size = "as much as" if row["power"] > 0 else "less than"
        return (
            f"gives {row['year']} about {10 ** abs(row['power']):,.0f} times {size} the same line has at other dates. "
            "Check the unit and the decimal mark of each."
        )

    problems.caution(as_typed(found.sort("line"), figure.name), figure.name, message)
