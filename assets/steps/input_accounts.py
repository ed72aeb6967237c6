"""The account of the inputs: what became of every figure in every file."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import input_accounts as account_checks
from landledger.methods.activity import series
from landledger.methods.factors.by_year import given_rows
from landledger.methods.land.accounts import Accounts
from landledger.methods.rules import Rules, Scope
from landledger.methods.surveys.sampling import Surveys
from landledger.pipeline.fates import cited_rows, fates, idle_feedstock
from landledger.pipeline.sample_fates import of_measures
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
    given_surveys: Surveys,
    land_accounts: Accounts,
    wood_flows: Frame,
    scope: Scope,
    rules: Rules,
) -> Frame:
    """For each file, how many figures are used, and what became of the rest."""
    lineage = pl.concat([series_inputs, earlier_inputs], how="diagonal_relaxed")
    cited = cited_rows(lineage, terms, emissions, idle_feedstock(wood_flows, rules.edition))
    with_land = land_accounts.books.units["country"].cast(pl.String).unique()
    of_rows = fates(input_files.tables, cited, given_rows(factor_rows, factors), given_surveys, with_land, scope)
    return account(input_files, of_rows, of_measures(given_surveys))


@check("input_accounts", blocking=True)
def figures_are_accounted_for(input_accounts: Frame, input_files: Inputs) -> Frame:
    """Each file's figures, counted in its cells, are as many as the account gives a state."""
    return account_checks.figures_are_accounted_for(input_accounts, figures_held(input_files.readings))


@check("input_accounts", blocking=False)
def figures_left_out(input_accounts: Frame) -> Frame:
    """No figure is left out that belongs to the project's countries, years and items."""
    return account_checks.figures_left_out(input_accounts)
