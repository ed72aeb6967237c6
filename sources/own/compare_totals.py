"""Compares a row that may be a total with the rows that would be its parts."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Final

import polars as pl

from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import ROUNDING, SUBTOTAL, SURE, WITHIN_YEAR, dimensions

AS_TYPED, BY_UNIT, IN_COMMON = "_one", "_size", "_common_size"
"""The columns that figures are multiplied by before they are added: not at all, by their unit, or by the table."""
BASIS: Final = "_basis"
"""What a row's unit measures. `BY_UNIT` compares rows of one basis only."""
_DOUBT = 0.1
"""However coarse the figures, a row that is not labelled as a total is taken for none if it differs by more."""


@dataclass(frozen=True)
class Shape:
    """The dimensions in which some rows are, or may be, totals; each is a set of bits."""

    table: OwnTable
    sure: int
    named: int
    blank: int
    is_subtotal: bool

    @property
    def whole(self) -> int:
        return self.sure | self.named | self.blank

    @property
    def order(self) -> tuple[int, ...]:
        """Lesser totals come before those that hold them."""
        return self.whole.bit_count(), self.sure.bit_count(), not self.is_subtotal, self.named, self.sure, self.blank

    @property
    def holds(self) -> pl.Expr:
        """Whether a row is of this shape."""
        marks = {SURE: self.sure, "_named": self.named, "_blank": self.blank, SUBTOTAL: self.is_subtotal}
        return pl.all_horizontal(pl.col(name) == mark for name, mark in marks.items())

    def names(self, bits: int) -> list[str]:
        return [name for index, name in enumerate(dimensions(self.table)) if bits >> index & 1]

    def is_of_time(self, across: int) -> bool:
        """Whether a total across these is only one of days, months or quarters. A month holds even one of its days."""
        return bool(across) and set(self.names(across)) <= set(WITHIN_YEAR) and not self.sure

    def keys(self, across: int) -> list[str]:
        """What a total across some dimensions shares with its parts."""
        return ["_all", *self.names(~across)]

    def readings(self) -> Iterator[int]:
        """What the rows may be totals across. A blank can stand for all soils, or be what their parts have too."""
        labelled = self.sure | self.named
        with_one_more = (labelled | 1 << index for index in range(32) if self.blank >> index & 1)
        # `North Total`, beside a blank product, is the total of the products in the North.
        of_blanks = [self.blank] if self.is_subtotal else []
        yield from filter(None, dict.fromkeys([self.sure, labelled, *with_one_more, self.whole, *of_blanks]))


def shapes_of(rows: pl.DataFrame, table: OwnTable) -> list[Shape]:
    marks = rows.select(SURE, "_named", "_blank", SUBTOTAL).unique().rows()
    return sorted((shape for found in marks if (shape := Shape(table, *found)).whole), key=lambda shape: shape.order)


def with_sums(totals: pl.DataFrame, parts: pl.DataFrame, keys: Iterable[str], size: str) -> pl.DataFrame:
    """Adds the number of `parts` that have a figure, their `sum` in the total's unit, and whether it `is_equal`."""
    keys = [*keys, BASIS] if size == BY_UNIT else list(keys)
    amount = pl.col("value") * pl.col(size)
    sums = (
        parts.filter(amount.is_not_null())
        .group_by(keys)
        .agg(
            parts=pl.len(),
            sum=amount.sort().sum().round_sig_figs(14),
            slack=(pl.col(ROUNDING) * pl.col(size)).sum(),
            sum_beside=pl.col("beside").sort().sum(),
        )
    )
    totals = totals.join(sums, on=keys, how="left", nulls_equal=True, maintain_order="left")
    totals = totals.with_columns(pl.col("sum", "slack") / pl.col(size), pl.col("parts").fill_null(0))
    return totals.with_columns(is_equal=agree(pl.col("value"), pl.col("sum"), pl.col("slack")))


def agree(total: pl.Expr, parts: pl.Expr, slack: pl.Expr) -> pl.Expr:
    """Whether they are equal within the rounding of the typed figures. `slack` is that of the parts."""
    allowed = slack + pl.col(ROUNDING)
    allowed = pl.when(pl.col(SURE) > 0).then(allowed).otherwise(pl.min_horizontal(allowed, _DOUBT * total.abs()))
    return ((total - parts).abs() <= allowed + 1e-9 * total.abs()).fill_null(False)


def equal_to_a_run(totals: pl.DataFrame, parts: pl.DataFrame, keys: list[str], size: str) -> pl.Series:
    """The `row` of each subtotal that equals the parts just above it or just below it, however many they are.

    A bare `Total` counts as a subtotal where its group has another, or has parts on both sides of it.
    """
    group, amount = pl.struct(keys).hash().alias("group"), pl.col("value") * pl.col(size)
    parts = parts.filter(amount >= 0).with_columns(group).sort("row")
    running = parts.select(
        "group",
        "row",
        reached=amount.cum_sum().over("group"),
        slack=(pl.col(ROUNDING) * pl.col(size)).cum_sum().over("group"),
        last_part=pl.col("row").max().over("group"),
    )
    starts = running.unique("group").with_columns(row=pl.lit(-1, pl.Int64), reached=0.0, slack=0.0)
    running = pl.concat([starts, running])
    totals = totals.filter(amount > 0).with_columns(group).sort("row")
    placed = totals.join_asof(running, on="row", by="group", check_sortedness=False).drop_nulls("reached")
    is_between = (pl.col("reached") > 0) & (pl.col("row") < pl.col("last_part"))
    placed = placed.filter(pl.col(SUBTOTAL) | is_between | (pl.len().over("group") > 1))
    ends = running.select("group", end="reached", end_slack="slack").sort("end")
    sought = pl.concat(placed.with_columns(sought=pl.col("reached") + side * amount) for side in (-1, 1))
    found = sought.sort("sought").join_asof(
        ends, left_on="sought", right_on="end", by="group", strategy="nearest", check_sortedness=False
    )
    run = (pl.col("end") - pl.col("reached")).abs() / pl.col(size)
    slack = (pl.col("end_slack") - pl.col("slack")).abs() / pl.col(size)
    return found.filter(run > 0, agree(pl.col("value"), run, slack))["row"]
