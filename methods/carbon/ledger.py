"""Keeps the carbon of vegetation and dead matter: every stand, through every year."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from landledger.methods.carbon.class_stocks import ClassStocks, Growth
from landledger.methods.carbon.clearings import has_fates
from landledger.methods.carbon.entry_terms import terms_of, terms_of_losses
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.carbon.holdings import Formulas
from landledger.methods.carbon.journal import Event, Journal
from landledger.methods.carbon.losses import Losses
from landledger.methods.carbon.new_forest import share_measured_change
from landledger.methods.carbon.plans import plans
from landledger.methods.carbon.stands import Stands
from landledger.methods.carbon.stocktaking import Stocktaking
from landledger.methods.carbon.year import Account
from landledger.methods.estimates import Terms, collect
from landledger.methods.frames import Gaps, Stocks
from landledger.methods.land.lots import Ledger


@dataclass(frozen=True)
class CarbonLedger:
    of_forest: Terms
    """What forest gains and loses, its clearing included."""
    of_other_land: Terms
    stocks: Stocks
    gaps: Gaps
    """Each also says whether it is `of_forest`."""
    conversions: pl.DataFrame
    """The journal's lines of what was cleared and sown above ground. In all years, if some of it burns or decays."""
    by_gain_loss: pl.DataFrame
    """For the cells that gain and lose whatever they hold: their `stock_t`, `class_stock_t` and `overdrawn_t`."""
    comparisons: pl.DataFrame
    """Land that was relabelled because it went between a measured stock and a default."""


def openings(ledger: Ledger, national: pl.DataFrame, fao: pl.DataFrame) -> pl.DataFrame:
    """The `year` at whose end each country's account opens, and whether its land is `from_fao` alone.

    It is the first year of the country's land data, or the first published year if that is earlier.
    """
    starts = pl.concat(rows.select("country", pl.col("data_start").cast(pl.Int32)) for rows in (national, fao))
    year = pl.col("data_start").min().clip(ledger.opening_year, ledger.first_year)
    from_fao = ~pl.col("country").is_in(national["country"].implode())
    return starts.group_by("country").agg(year=year).with_columns(from_fao=from_fao)


def keep_carbon(
    ledger: Ledger, classes: ClassStocks, losses: Losses, forest: Forest, openings: pl.DataFrame
) -> CarbonLedger:
    land = Stands(ledger, losses.hits, openings.filter("from_fao")["country"])
    formulas = Formulas.of(classes.stocks, classes.gains, losses.amounts, losses.hits.filter(pl.col("formula") != ""))
    since = dict.fromkeys(Event, ledger.first_year)
    if has_fates(forest.factors):  # What was cleared before the first year is still decaying in it.
        since |= dict.fromkeys([Event.CLEARED, Event.SOWN], ledger.opening_year)

    pools = plans(classes, losses, land, formulas, ledger, forest.factors.edition)
    accounts = [Account(plan, land, formulas, Journal(land, since)) for plan in pools]
    as_if_by_gain_loss = [
        Account(plan.as_if_by_gain_loss(), land, formulas, Journal(land, {Event.GROWN: ledger.first_year}))
        for plan in pools
        if (plan.growth == Growth.AS_MEASURED).any()
    ]
    stocktaking = Stocktaking(land, formulas)
    opens = land.cells.join(openings, on="country", how="left", maintain_order="left")["year"].to_numpy()[land.cell]

    for year in range(ledger.opening_year, ledger.last_year + 1):
        if year > ledger.opening_year:
            _live_through(year, land, [*accounts, *as_if_by_gain_loss])
        for account in accounts:
            if np.any(year <= opens):
                account.hold_class_stock(year <= opens, year)
            if year >= ledger.first_year - 1:
                stocktaking.count(account, year)

    lines = _lines(accounts, land, formulas)
    published = lines.filter(pl.col("year") >= ledger.first_year)
    of_forest = pl.col("old_land_use").fill_null(pl.col("land_use")) == "forest"
    of_forest = (
        pl.when(event=Event.SOWN.value)
        .then(False)
        .when(event=Event.ANNUAL_CROPS.value)
        .then(False)
        .otherwise(of_forest)
    )
    is_measured_forest = of_forest & (pl.col("event") == Event.MEASURED.value) & pl.col("rule").is_null()
    grown = _lines(as_if_by_gain_loss, land, formulas)
    taken = collect(losses.terms.filter(pl.col("year") >= ledger.first_year), terms_of_losses(published, losses))
    gaps = published.filter(pl.col("rule").is_not_null(), pl.col("event") != Event.EXPOSED.value)
    return CarbonLedger(
        of_forest=collect(
            share_measured_change(published.filter(is_measured_forest), grown, ledger.land, forest.modelled),
            terms_of(published.filter(of_forest, ~is_measured_forest)),
            taken.filter(land_use="forest"),
        ),
        of_other_land=collect(terms_of(published.filter(~of_forest)), taken.filter(pl.col("land_use") != "forest")),
        stocks=stocktaking.stocks(),
        gaps=gaps.select(
            *("country", "year", "land_use", "pool", "rule", "stratum"),
            of_forest=of_forest,
            unreconciled_t=pl.col("ha") * pl.col("weight") * pl.col("rate"),
        ),
        conversions=lines.filter(
            pl.col("event").is_in([Event.CLEARED.value, Event.SOWN.value]),
            pl.col("rule").is_null(),
            pool="above_ground",
        ).cast({pl.Categorical: pl.String}),
        by_gain_loss=stocktaking.by_gain_loss().filter(pl.col("year") >= ledger.first_year),
        comparisons=_comparisons(accounts, land).filter(pl.col("year") >= ledger.first_year),
    )


def _live_through(year: int, land: Stands, accounts: list[Account]) -> None:
    """The events of a year, in their order."""
    for arrival in land.arrivals(year):
        land.admit(arrival.stands)
        for account in accounts:
            if arrival.by_hit:
                account.hit(arrival.stands, year)
            else:
                account.change_class(arrival.stands, year)
    for account in accounts:
        account.take(year)
        account.grow(year)


def _lines(accounts: list[Account], land: Stands, formulas: Formulas) -> pl.DataFrame:
    """The summed journals, each line with its `pool` and `layer`."""
    journals = [(account.journal, account.plan.pool, account.plan.layer) for account in accounts]
    return pl.concat(
        journal.lines(formulas).with_columns(pool=pl.lit(pool, pl.Categorical), layer=pl.lit(layer, pl.Categorical))
        for journal, pool, layer in journals or [(Journal(land, {}), "", "")]
    )


def _comparisons(accounts: list[Account], land: Stands) -> pl.DataFrame:
    """By `country`, `year`, `old_class`, `class` and `pool`, with `m2`."""
    journals = [(account.journal, account.plan.pool) for account in accounts] or [(Journal(land, {}), "")]
    noted = pl.concat(journal.comparisons().with_columns(pool=pl.lit(pool)) for journal, pool in journals).unique()
    return noted.join(land.cells.select("cell", "country", "class"), on="cell").join(
        land.cells.select(old_cell="cell", old_class="class"), on="old_cell"
    )
