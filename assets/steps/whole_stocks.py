"""Forest stocks that are given as totals."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import whole_stocks as checks
from landledger.methods.land.accounts import Accounts
from landledger.methods.surveys import whole_stocks
from landledger.methods.surveys.sampling import Surveys

Frame = pl.DataFrame


@step()
def divided_stocks(given_surveys: Surveys, land_accounts: Accounts, land_classes: Frame) -> Frame:
    return whole_stocks.divided_stocks(given_surveys.inventory, land_accounts.books, land_classes)


@check("forest_surveys", blocking=False)
def implausible_total_stocks(divided_stocks: Frame) -> Frame:
    """A stock that is given for a whole forest comes to a plausible one per hectare."""
    return checks.implausible_totals(divided_stocks)
