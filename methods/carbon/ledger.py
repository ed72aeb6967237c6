"""Keeps the carbon of vegetation and dead matter: every stand, through every year."""

from dataclasses import dataclass
from itertools import pairwise

import polars as pl

from landledger.methods.carbon.bookkeeping.entry_terms import terms_of, terms_of_losses
from landledger.methods.carbon.bookkeeping.holdings import Formulas
from landledger.methods.carbon.bookkeeping.journal import Event, all_comparisons, all_lines
from landledger.methods.carbon.bookkeeping.plans import plans
from landledger.methods.carbon.bookkeeping.stands import Stands
from landledger.methods.carbon.bookkeeping.stocktaking import Stocktaking
from landledger.methods.carbon.class_stocks import ClassStocks, Growth
from landledger.methods.carbon.clearings import has_fates
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.carbon.losses import Losses
from landledger.methods.carbon.new_forest import share_measured_change
from landledger.methods.carbon.year import Account
from landledger.methods.estimates import Terms, collect
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Gaps, Stocks
from landledger.methods.land.lots import Ledger
from landledger.methods.land.matching import Integers
from landledger.methods.rules import DECAY_YEARS

_IS_FLUX = pl.col("rule").is_null()
# A loss at a change of class is of the vegetation that stood before. Crops and grass are never the forest's.
_OF_FOREST = (pl.col("old_land_use").fill_null(pl.col("land_use")) == "forest") & (pl.col("layer") != "herbs")


@dataclass(frozen=True)
class CarbonLedger:
    of_forest: Terms
    """What forest gains and loses, its clearing included."""
    of_other_land: Terms
    stocks: Stocks
    gaps: Gaps
    """Each also says whether it is `of_forest`."""
    conversions: pl.DataFrame
    """The journal's lines of what was cleared and sown above ground, from which burning and decay follow."""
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
    land = Stands(ledger, losses.hits, openings)
    formulas = Formulas.of(classes.stocks, classes.gains, losses.amounts, losses.hits)
    planned = plans(classes, losses, land, formulas, ledger, forest.factors.edition)
    accounts = [Account(plan, land, formulas, _kept_since(ledger, forest.factors)) for plan in planned]
    # Under stock difference, new forest is credited with what gain-loss would give it.
    as_if_by_gain_loss = [
        Account(plan.as_if_by_gain_loss(), land, formulas, {Event.GROWN: ledger.first_year})
        for plan in planned
        if Growth.AS_MEASURED in plan.growth
    ]

    stocktaking = Stocktaking(land, formulas)
    for year in range(ledger.opening_year, ledger.last_year + 1):
        if year > ledger.opening_year:
            _live_through(year, land, [*accounts, *as_if_by_gain_loss])
        for account in accounts:
            account.hold_class_stock(year)
        if year >= ledger.first_year - 1:
            stocktaking.count(((account.plan, account.holdings) for account in accounts), year)

    journals = [account.journal for account in accounts]
    lines = all_lines(journals, land, formulas)
    grown = all_lines([account.journal for account in as_if_by_gain_loss], land, formulas)
    is_published = pl.col("year") >= ledger.first_year
    of_forest, of_other_land = _terms(lines.filter(is_published, _IS_FLUX), grown, losses, ledger, forest)
    return CarbonLedger(
        of_forest,
        of_other_land,
        stocktaking.stocks(),
        _gaps(lines.filter(is_published, ~_IS_FLUX)),
        _conversions(lines),
        stocktaking.by_gain_loss().filter(pl.col("year") >= ledger.first_year),
        all_comparisons(journals, land).filter(pl.col("year") >= ledger.first_year),
    )


def _live_through(year: int, land: Stands, accounts: list[Account]) -> None:
    """The events of a year, in their order."""
    for arrival in land.arrivals(year):
        land.admit(arrival.stands)
        if arrival.by_hit:
            for account in accounts:
                account.hit(arrival.stands, year)
        else:
            _change_class(arrival.stands, year, accounts)
    for account in accounts:
        account.take(year)
        account.grow(year)


def _change_class(stands: Integers, year: int, accounts: list[Account]) -> None:
    brought = [account.bring(stands) for account in accounts]
    for herbs, trees in pairwise(accounts):  # Their plans are in the order of pool and layer.
        if herbs.plan.pool == trees.plan.pool and (herbs.plan.layer, trees.plan.layer) == ("herbs", "trees"):
            herbs.share_with(trees, stands, year)
    for account, concerned in zip(accounts, brought, strict=True):
        account.change_class(concerned, year)


def _kept_since(ledger: Ledger, factors: Factors) -> dict[Event, int]:
    """The first year for which each event is written down. Earlier clearings may still be decaying."""
    decaying = [Event.CLEARED, Event.SOWN] if has_fates(factors) else []
    return dict.fromkeys(Event, ledger.first_year) | dict.fromkeys(decaying, ledger.first_year - DECAY_YEARS)


def _terms(fluxes: pl.DataFrame, grown: pl.DataFrame, losses: Losses, ledger: Ledger, forest: Forest) -> list[Terms]:
    """The terms of forest, and those of other land."""
    is_measured = pl.col("event") == Event.MEASURED.value
    measured = share_measured_change(fluxes.filter(_OF_FOREST, is_measured), grown, ledger.land, forest.modelled)
    taken = collect(losses.terms.filter(pl.col("year") >= ledger.first_year), terms_of_losses(fluxes, losses))
    is_forest = pl.col("land_use") == "forest"
    return [
        collect(measured, terms_of(fluxes.filter(_OF_FOREST, ~is_measured)), taken.filter(is_forest)),
        collect(terms_of(fluxes.filter(~_OF_FOREST)), taken.filter(~is_forest)),
    ]


def _gaps(lines: pl.DataFrame) -> Gaps:
    tonnes = pl.col("ha") * pl.col("weight") * pl.col("rate")
    return lines.select(
        "country", "year", "land_use", "pool", "rule", "stratum", of_forest=_OF_FOREST, unreconciled_t=tonnes
    )


def _conversions(lines: pl.DataFrame) -> pl.DataFrame:
    cleared_or_sown = pl.col("event").is_in([Event.CLEARED.value, Event.SOWN.value])
    return lines.filter(_IS_FLUX, cleared_or_sown, pool="above_ground").cast({pl.Categorical: pl.String})
