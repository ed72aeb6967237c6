"""The account of the inputs: what became of every figure in every file."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import input_accounts as account_checks
from landledger.methods.activity import series
from landledger.methods.factors.by_year import given_rows
from landledger.methods.rules import Scope
from landledger.pipeline.fates import cited_rows, fates
from landledger.sources.accounts import account, figures_held
from landledger.sources.inputs import Inputs

Frame = pl.DataFrame


@step()
def earlier_inputs(wood_flows: Frame, scope: Scope) -> Frame:
    """As `series_inputs`, for wood products that were made before the first year and are still in use after it."""
    return series.trace(wood_flows.filter(pl.col("year") < scope.first_year))


@step("quality")
def input_accounts(
    input_files: Inputs,
    series_inputs: Frame,
    terms: Frame,
    emissions: Frame,
    earlier_inputs: Frame,
    factor_rows: Frame,
    factors: Frame,
    scope: Scope,
) -> Frame:
    """For each file, how many figures are used, and what became of the rest."""
    cited = cited_rows(pl.concat([series_inputs, earlier_inputs], how="diagonal_relaxed"), terms, emissions)
    return account(input_files, fates(input_files.tables, cited, given_rows(factor_rows, factors), scope))


@check("input_accounts", blocking=True)
def figures_are_accounted_for(input_accounts: Frame, input_files: Inputs) -> Frame:
    """Each file's figures, counted in its cells, are as many as the account gives a state."""
    return account_checks.figures_are_accounted_for(input_accounts, figures_held(input_files.readings))


@check("input_accounts", blocking=False)
def figures_left_out(input_accounts: Frame) -> Frame:
    """No figure is left out that belongs to the project's countries, years and items."""
    return account_checks.figures_left_out(input_accounts)
