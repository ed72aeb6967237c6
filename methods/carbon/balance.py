"""Sets out the stocks, and the gaps that the guidance itself leaves between stocks and fluxes.

No gap is a remainder. Each is worked out by its own rule, so that any other difference shows in the check.
"""

from typing import Final

import polars as pl

from landledger.methods.carbon import dead_flows, modelled
from landledger.methods.estimates import CARBON_GAINED, Terms
from landledger.methods.frames import Gaps, Stocks, stack
from landledger.methods.ordering import in_order
from landledger.methods.rules import Scope, years
from landledger.methods.sums import total

POOLS: Final = ("above_ground", "below_ground", "dead_wood", "litter", "mineral_soil")
"""Organic soil and wood products are outside the account."""

_HOLDER = ["country", "land_use", "pool"]
_OPENING = pl.col("rule") == "opening"
_LEADING_TO_NO_STOCK = {
    **dict.fromkeys(dead_flows.TERMS, "given_flows"),
    **dict.fromkeys(["urban_growth", "urban_losses", "tree_cover"], "settlement_trees"),
    "biochar_applied": "biochar",
}


def gaps_of_terms(estimates: Terms, model_results: Terms) -> Gaps:
    """Fluxes that lead to no stock that we know. Under a model, the stock goes on by the method that it replaces."""
    outside = estimates.filter(pl.col("term").is_in(list(_LEADING_TO_NO_STOCK)))
    rule = pl.col("term").cast(pl.String).replace_strict(_LEADING_TO_NO_STOCK, default=None)
    parts = (
        outside.with_columns(rule=rule, unreconciled_t=-CARBON_GAINED),
        model_results.with_columns(rule=pl.lit("model"), unreconciled_t=-CARBON_GAINED),
        modelled.set_aside(estimates, model_results).with_columns(rule=pl.lit("model"), unreconciled_t=CARBON_GAINED),
    )
    return stack(Gaps, *(part.filter(pl.col("pool").is_in(POOLS), gas="CO2") for part in parts))


def carbon_gaps(gaps: Gaps) -> Gaps:
    """The table of that name. What sets the opening stocks is no gap."""
    keys = ["country", "year", "land_use", "pool", "rule"]
    summed = gaps.filter(~_OPENING).group_by(keys).agg(total("unreconciled_t"))
    return summed.filter(pl.col("unreconciled_t").abs() > 1e-6).sort(keys)


def carbon_stocks(stocks: Stocks, gaps: Gaps, scope: Scope) -> pl.DataFrame:
    """The table of that name. A use that ever holds some of a pool, or has a gap in it, has a row in every year."""
    keys = ["country", "year", "land_use", "pool"]
    held = stocks.lazy().group_by(keys).agg(total("stock_t")).collect()
    unreconciled = gaps.group_by(keys).agg(total("unreconciled_t"))
    holders = pl.concat([held.filter(pl.col("stock_t") != 0).select(_HOLDER), gaps.select(_HOLDER)]).unique()
    rows = (
        holders.join(years(scope.first_year, scope.last_year), how="cross")
        .join(held, on=keys, how="left")
        .join(unreconciled, on=keys, how="left")
        .select(*keys, pl.col("stock_t", "unreconciled_t").fill_null(0))
    )
    return in_order(rows, keys)


def opening_stocks(stocks: Stocks, gaps: Gaps, scope: Scope) -> Stocks:
    """The stocks that the first year begins with.

    Where the account opens at the end of that year, they are those that lead to the stocks of the classes.
    """
    before = scope.first_year - 1
    set_at_opening = gaps.filter(_OPENING).with_columns(year=before, stock_t="unreconciled_t")
    return stack(Stocks, stocks.filter(year=before), set_at_opening)
