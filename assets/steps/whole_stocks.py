"""Forest stocks that are given as totals."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import whole_stocks as checks
from landledger.methods.land.accounts import Accounts
from landledger.methods.rules import Scope
from landledger.methods.surveys import whole_stocks

Frame = pl.DataFrame


@step()
def divided_stocks(source_forest_inventory: Frame, land_accounts: Accounts, land_classes: Frame, scope: Scope) -> Frame:
    summaries = source_forest_inventory.filter(pl.col("country").is_in(scope.countries))
    return whole_stocks.divided_stocks(summaries, land_accounts.books, land_classes)


@check("forest_surveys", blocking=False)
def implausible_total_stocks(divided_stocks: Frame) -> Frame:
    """A stock that is given for a whole forest comes to a plausible one per hectare."""
    return checks.implausible_totals(divided_stocks)
