"""Lays out what the methods say of one pool as arrays by cell and year, which `year` reads."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from landledger.methods.carbon.bookkeeping.holdings import NOTHING, Formulas, Numbers
from landledger.methods.carbon.bookkeeping.stands import Flags, Stands, row_number
from landledger.methods.carbon.class_stocks import CELL, ClassStocks, Growth
from landledger.methods.carbon.losses import Losses
from landledger.methods.factors.editions import Edition
from landledger.methods.land.lots import Ledger
from landledger.methods.land.matching import Integers
from landledger.methods.sums import total


@dataclass(frozen=True)
class ByRow:
    """For some rows of land, in their order: a formula and its weight on each hectare."""

    rows: Integers
    formulas: Integers
    weights: Numbers

    @classmethod
    def of(cls, rows: pl.DataFrame) -> "ByRow":
        return cls(*(rows[name].to_numpy() for name in ("row", "number", "weight")))

    def find(self, rows: Integers) -> tuple[Flags, Integers]:
        """Which of some rows are listed, and where."""
        at = np.searchsorted(self.rows, rows).clip(max=len(self.rows) - 1)
        found = self.rows[at] == rows
        return found, at[found]


@dataclass(frozen=True)
class Plan:
    pool: str
    layer: str
    opening_year: int
    period: int
    """The years of a transition."""
    stock: Integers
    """The number of the formula of each class's stock, by year and cell."""
    gain: Integers
    """That of a year's growth, by year, remaining or converted land, and cell."""

    # By cell
    growth: Integers
    follows: Flags
    is_measured: Flags
    is_default: Flags
    builds_up_uncredited: Flags
    is_taken_from: Flags

    # By hit
    share_lost: Numbers
    fuel_burned: Integers

    # By year
    shares_taken: dict[int, ByRow] = field(default_factory=dict)
    amounts_taken: dict[int, list[ByRow]] = field(default_factory=dict)

    def as_if_by_gain_loss(self) -> "Plan":
        """Only the forest that goes by stock difference. New forest grows as under gain-loss, up to the mean stock."""
        by_difference, nowhere = self.growth == Growth.AS_MEASURED, np.zeros_like(self.follows)
        way = Growth.OVER_THE_PERIOD if self.layer == "dead" else Growth.UP_TO_THE_STOCK
        gain = self.gain * by_difference
        gain[:, 0] = NOTHING
        return replace(
            self,
            stock=self.stock * by_difference,
            gain=gain,
            growth=np.where(by_difference, way, Growth.NONE),
            follows=nowhere,
            is_measured=nowhere,
            shares_taken={},
            amounts_taken={},
        )


def plans(
    classes: ClassStocks, losses: Losses, land: Stands, formulas: Formulas, ledger: Ledger, edition: Edition
) -> list[Plan]:
    """A plan for each pool and layer in which some class holds anything."""
    numbers = land.cells.select(*CELL, "cell")
    unstated_gains = classes.gains.lazy().join(losses.stated_growth.lazy(), on=[*CELL, "year", "layer"], how="anti")
    stocks, gains = (_in_numbers(rates, numbers, formulas) for rates in (classes.stocks.lazy(), unstated_gains))
    amounts, shares = _by_row(formulas.numbered(losses.amounts), numbers), _by_row(losses.shares, numbers)
    hits = formulas.numbered(losses.hits)

    def plan(pool: str, layer: str) -> Plan:
        part = (pl.col("pool") == pool) & (pl.col("layer") == layer)
        taken_from = pl.concat(rows.filter(part)["cell"] for rows in (amounts, shares))
        is_default = pl.col("origin").eq_missing("default")
        cells = _cells_of_part(land, classes, pool, layer).with_columns(
            is_measured=pl.col("origin").eq_missing("measured"),
            is_default=is_default,
            uncredited=is_default & (pl.col("land_use") == "forest") & (pool in edition.not_gained_by_new_forest),
            is_taken_from=pl.col("cell").is_in(taken_from.implode()),
        )
        is_fuel, has_trees = hits["is_fuel"].to_numpy(), layer == "trees"
        of_remaining, of_converted = (gains.filter(part, pl.col("converted").ne_missing(new)) for new in (True, False))
        return Plan(
            pool,
            layer,
            ledger.opening_year,
            ledger.transition_years,
            stock=_by_year_and_cell(stocks.filter(part), cells.height, ledger),
            gain=np.stack([_by_year_and_cell(rows, cells.height, ledger) for rows in (of_remaining, of_converted)], 1),
            growth=cells["growth"].to_numpy(),
            follows=cells["follows"].to_numpy(),
            is_measured=cells["is_measured"].to_numpy(),
            is_default=cells["is_default"].to_numpy(),
            builds_up_uncredited=cells["uncredited"].to_numpy(),
            is_taken_from=cells["is_taken_from"].to_numpy(),
            share_lost=hits["rate"].to_numpy() * (~is_fuel & has_trees),
            fuel_burned=hits["number"].to_numpy() * (is_fuel & has_trees & (pool == "above_ground")),
            shares_taken=_shares_by_year(shares.filter(part)),
            amounts_taken=_amounts_by_year(amounts.filter(part)),
        )

    return [plan(*part) for part in classes.parts.select("pool", "layer").unique().sort("pool", "layer").rows()]


def _in_numbers(rates: pl.LazyFrame, cells: pl.DataFrame, formulas: Formulas) -> pl.DataFrame:
    """Each rate with the numbers of its `cell` and its formula."""
    numbered = rates.join(cells.lazy(), on=CELL).join(formulas.table.lazy().select("formula", "number"), on="formula")
    return numbered.select(
        pl.col("pool", "layer").cast(pl.Categorical), "year", "converted", "cell", "number"
    ).collect()


def _by_year_and_cell(rates: pl.DataFrame, cells: int, ledger: Ledger) -> Integers:
    table = np.zeros((ledger.last_year - ledger.opening_year + 1, cells), np.int64)
    always, dated = rates.filter(pl.col("year").is_null()), rates.drop_nulls("year")
    table[:, always["cell"].to_numpy()] = always["number"].to_numpy()
    table[dated["year"].to_numpy() - ledger.opening_year, dated["cell"].to_numpy()] = dated["number"].to_numpy()
    return table


def _cells_of_part(land: Stands, classes: ClassStocks, pool: str, layer: str) -> pl.DataFrame:
    """All cells in their order, with their `growth`, `follows`, and the `origin` of the pool's stock in any layer."""
    of_pool = classes.parts.filter(pool=pool)
    is_default = pl.col("origin") == "default"
    origins = of_pool.drop_nulls("origin").sort(is_default, "layer").unique(CELL, keep="first").select(*CELL, "origin")
    # Forest holds dead wood though the edition has no default for it, so a blank there is no zero.
    unknown = pl.when((pl.col("land_use") == "forest") & (layer == "dead")).then(pl.lit("default"))
    return (
        land.cells.join(of_pool.filter(layer=layer).select(*CELL, "growth", "follows"), on=CELL, how="left")
        .join(origins, on=CELL, how="left")
        .with_columns(
            pl.col("growth").fill_null(Growth.NONE.value),
            pl.col("follows").fill_null(False),
            pl.col("origin").fill_null(unknown),
        )
        .sort("cell")
    )


def _by_row(losses: pl.DataFrame, numbers: pl.DataFrame) -> pl.DataFrame:
    return losses.join(numbers, on=CELL).with_columns(row=row_number(pl.col("cell"), pl.col("from_land_use")))


def _shares_by_year(shares: pl.DataFrame) -> dict[int, ByRow]:
    """The share of its biomass that each row loses: the part of it that is hit, times the share lost there."""
    summed = shares.group_by("year", "row").agg(weight=total(pl.col("amount") * pl.col("rate")) / pl.col("ha").first())
    yearly = summed.with_columns(number=NOTHING).sort("year", "row").partition_by("year")
    return {rows["year"][0]: ByRow.of(rows) for rows in yearly}


def _amounts_by_year(amounts: pl.DataFrame) -> dict[int, list[ByRow]]:
    """A row that loses by several formulas is in several lists."""
    summed = amounts.group_by("year", "row", "number").agg(weight=total("gained") / pl.col("ha").first())
    summed = summed.sort("year", "row", "number").with_columns(turn=pl.int_range(pl.len()).over("year", "row"))
    yearly: dict[int, list[ByRow]] = {}
    for rows in summed.partition_by("year", "turn"):
        yearly.setdefault(rows["year"][0], []).append(ByRow.of(rows))
    return yearly
