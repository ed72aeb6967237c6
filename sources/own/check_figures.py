"""Refuses the figures that are impossible, and warns of those that are implausible."""

import polars as pl

from landledger.sources import limits
from landledger.sources.cells import units
from landledger.sources.cells.numbers import key_of
from landledger.sources.cells.problems import Problems, Row, setting
from landledger.sources.own.declaration import Field, Figure
from landledger.sources.own.draft import FIGURES, IN_LEDGER, QUARTER, TYPED, Draft

_CODES = [sign * (10.0**digits - 1 + end) for sign in (1, -1) for digits in range(2, 10) for end in (0, 0.9, 0.99)]
CODE_ADVICE = "It may be a code for a missing figure: if so, leave the cell blank or remove the row."


def is_code(value: pl.Expr) -> pl.Expr:
    """Whether a figure is all nines, as 999 and -99.9 are."""
    return value.round(6).is_in([round(code, 6) for code in _CODES]).fill_null(False)


def _shown(figure: float) -> str:
    return f"{figure:,.0f}" if figure >= 1000 else f"{figure:g}"


def caution_outside(
    rows: pl.DataFrame,
    column: str,
    size: pl.Expr,
    span: tuple[float | pl.Expr, float | pl.Expr],
    unit: str | pl.Expr,
    problems: Problems,
    *,
    what: str = "comes to",
) -> None:
    """A warning for the rows whose `size`, unless it is zero, lies outside a span. It quotes their `column`."""
    low, high = span
    outside = rows.filter(size != 0, (size < low) | (size > high))
    outside = outside.with_columns(
        _size=size, _low=low, _high=high, _of=pl.lit(unit) if isinstance(unit, str) else unit
    )
    if outside.is_empty():
        return
    outside = outside.with_columns(_is_code=is_code(pl.col(column).cast(pl.Float64, strict=False)))

    def message(row: Row) -> str:
        is_large = row["_size"] > row["_high"]
        limit = row["_high"] if is_large else row["_low"]
        excess = row["_size"] / limit if is_large else limit / abs(row["_size"])
        way = "large" if is_large else "small"
        times = next((times for times in (10, 100, 1000) if excess <= times), 1000)
        slip = f"It may be {times:,} or more times too {way}: check its unit and decimal mark."
        size, bound = (f"{_shown(figure)} {row['_of']}".strip() for figure in (row["_size"], limit))
        fault = f"{'over' if is_large else 'under'} {bound}, which is not plausible."
        said = f"is {fault}" if row["_size"] == row[column] else f"{what} {size}. That is {fault}"
        return f"{said} {CODE_ADVICE if row['_is_code'] else slip}"

    problems.caution(outside, column, message)


def check_measure(rows: pl.DataFrame, column: Field, converted: pl.Expr, problems: Problems) -> None:
    """For a column of numbers that is not the table's main figure."""
    name, value = column.name, pl.col(column.name)
    if not rows[name].count():
        return
    impossible = (
        ((value < 0) & (not column.signed))
        | (converted > column.most)
        | ((value == 0) & (column.unit is not None) & (not column.may_be_zero))
    )
    limit = f" and at most {column.most:g} {column.unit or ''}".rstrip() if column.most < limits.FIGURE else ""
    fault = f"is not possible: it has to be positive{limit}. "
    problems.refuse(rows.filter(impossible, ~is_code(value)), name, fault + "Check its unit.")
    problems.refuse(rows.filter(impossible, is_code(value)), name, fault + CODE_ADVICE)
    if column.plausible:
        unit = "%" if column.kind == "percent" else column.unit or ""
        rows = rows.filter(~impossible)
        caution_outside(rows, name, converted, column.plausible, unit, problems)
        others = value.filter(~is_code(value))
        stands_out = is_code(value) & (value > 1.5 * others.max()) & (others.count() > 1)
        problems.caution(
            rows.filter(stands_out, converted <= column.plausible[1]),
            name,
            f"is far above the rest of its column. {CODE_ADVICE}",
        )


def checked_figure(rows: pl.DataFrame, figure: Figure, draft: Draft) -> pl.DataFrame:
    """The table's main figure, converted where all its rows have one unit."""
    name, value, problems = figure.name, pl.col(figure.name), draft.problems
    may_be_a_return = pl.col(IN_LEDGER) | (pl.col(QUARTER).is_not_null() if draft.table.is_dated else False)
    negative = rows.filter(value < 0, not figure.signed, ~may_be_a_return)
    problems.refuse(negative.filter(~is_code(value)), name, "is negative.")
    problems.refuse(negative.filter(is_code(value)), name, f"is negative. {CODE_ADVICE}")
    given = pl.col("unit")
    if figure.unit is None:
        # A gap or a NO needs no unit, but its series does.
        filler = pl.when(value.is_null() | pl.col(key_of(name)).is_not_null()).then(pl.lit("t"))
        rows = rows.with_columns(given.fill_null(filler))
        advice = f"stands where a unit is needed. Add it, or set {setting(f'units.{name}')}."
        problems.refuse(rows.filter(given.is_null()), "unit", advice)
    texts = rows["unit"].drop_nulls().unique()
    if figure.unit:
        scales = {text: units.scale(text, figure.unit, True) for text in texts}
    else:
        scales = {text: unit.size for text in texts if (unit := units.parse(text))}
    size = value * given.replace_strict(scales, default=None, return_dtype=pl.Float64).fill_null(1)
    impossible = (size > limits.HECTARES) & (figure.unit == "ha")
    problems.refuse(rows.filter(impossible).with_columns(size), name, "ha is more than all the land on Earth.")
    if span := draft.table.columns[name].plausible:
        shown = "" if figure.unit == "ratio" else figure.unit or "t or m3"
        caution_outside(rows.filter(~impossible), name, size.abs(), span, shown, problems)
    return rows.with_columns(size) if figure.unit else rows


def without_unknown(rows: pl.DataFrame, figure: Figure, draft: Draft) -> pl.DataFrame:
    """A blank figure is an error, a gap or no row at all, as the table declares."""
    name, value, problems = figure.name, pl.col(figure.name), draft.problems
    unknown = problems.sound(rows).filter(value.is_null()).with_columns(pl.col(key_of(name)).alias(name))
    if figure.blank == "error":
        advice = "is not a figure, and is never read as zero. Give the figure; write 0 or NO if there is none."
        problems.refuse(unknown, name, advice)
    else:
        problems.caution(unknown, name, "is a gap, not zero: it is filled from the years around it, if there are any.")
    if figure.blank != "drop":
        return rows
    draft.tally.set_aside(unknown, "out_of_scope", "beside a blank figure", figures=pl.col(FIGURES))
    return rows.drop_nulls(name)


def as_typed(rows: pl.DataFrame, figure: str) -> pl.DataFrame:
    """For a message: the figure as the file has it."""
    return rows.with_columns(pl.coalesce(TYPED, pl.col(figure).cast(pl.String).str.strip_suffix(".0")).alias(figure))
