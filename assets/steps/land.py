"""The land ledger, and the checks that no land is created or lost."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import input_land
from landledger.checks import ledger as ledger_checks
from landledger.methods.land import accounts, classes, fao, national, tables
from landledger.methods.land.accounts import Accounts
from landledger.methods.land.fao import FaoLand
from landledger.methods.land.lots import Ledger
from landledger.methods.land.national import NationalLand
from landledger.methods.land.points import Points
from landledger.methods.rules import Rules, Scope

Frame = pl.DataFrame


@step("land")
def land_classes(source_land_classes: Frame) -> Frame:
    """The ready land classes and the project's own."""
    return classes.land_classes(source_land_classes)


@step("land")
def national_land(
    source_land_areas: Frame,
    source_land_changes: Frame,
    tracked_land: Points,
    land_classes: Frame,
    scope: Scope,
    rules: Rules,
) -> NationalLand:
    """The project's own land tables, as they were given."""
    return national.national_land(source_land_areas, source_land_changes, tracked_land, land_classes, scope, rules)


@check("national_land", blocking=True)
def points_keep_their_land(national_land: NationalLand) -> Frame:
    """Every sample point is there from the first date to the last, with one area and one stratum."""
    return input_land.points_keep_their_land(national_land)


@step("land")
def land_samples(national_land: NationalLand) -> Frame:
    """Areas and changes as sample points give them, with their standard errors."""
    return national_land.points.estimates


@check("national_land", blocking=True)
def national_strata_keep_their_size(national_land: NationalLand) -> Frame:
    """Every stratum of a national table adds up to the same area at every date."""
    return input_land.strata_keep_their_size(national_land)


@check("national_land", blocking=True)
def national_changes_lead_to_areas(national_land: NationalLand) -> Frame:
    """The listed changes lead from each date's areas to the next."""
    return input_land.changes_lead_to_areas(national_land)


@check("national_land", blocking=True)
def national_rows_are_possible(national_land: NationalLand) -> Frame:
    """No row is repeated, and no class gives up more land than it has."""
    return input_land.rows_are_possible(national_land)


@step("land")
def fao_land(
    source_land_use: Frame,
    source_land_cover: Frame,
    source_fra_areas: Frame,
    source_fra_changes: Frame,
    resurveyed_countries: pl.Series,
    land_classes: Frame,
    scope: Scope,
    rules: Rules,
) -> FaoLand:
    """FAO's areas reconciled, and the transitions inferred from them."""
    sources = (source_land_use, source_land_cover, source_fra_areas, source_fra_changes)
    return fao.fao_land(*sources, resurveyed_countries, land_classes, scope, rules)


@check("fao_land", blocking=True)
def fao_areas_add_up(fao_land: FaoLand, national_land: NationalLand, scope: Scope, rules: Rules) -> Frame:
    """With `reconcile = false`, FAO's areas have to add up as published."""
    return input_land.fao_areas_add_up(fao_land.areas, fao_land.series, national_land, scope, rules)


@step()
def land_accounts(
    national_land: NationalLand,
    submitted_for_land: Frame,
    fao_land: FaoLand,
    land_classes: Frame,
    scope: Scope,
    rules: Rules,
) -> Accounts:
    return accounts.land_accounts(national_land, submitted_for_land, fao_land, land_classes, scope, rules)


@step("land")
def land_ledger(land_accounts: Accounts, land_classes: Frame, scope: Scope, rules: Rules) -> Ledger:
    """Every piece of land, followed through its changes."""
    return accounts.open_ledger(land_accounts.books, land_classes, scope, rules)


@step("land")
def land_areas(land_ledger: Ledger) -> Frame:
    """All land at the end of each year, remaining and converted."""
    return tables.land_areas(land_ledger)


@step("land")
def land_matrix(land_accounts: Accounts, national_land: NationalLand, land_ledger: Ledger) -> Frame:
    """Each year's transitions between land uses."""
    return tables.land_matrix(land_accounts, national_land, land_ledger)


@step("land")
def land_changes(land_accounts: Accounts, land_ledger: Ledger) -> Frame:
    """Each year's changes between classes."""
    return tables.land_changes(land_accounts, land_ledger)


@step("land")
def land_adjustments(land_accounts: Accounts) -> Frame:
    """Every difference between the sources' areas and the ledger's."""
    return tables.land_adjustments(land_accounts)


@check("land_areas", blocking=True)
def land_keeps_its_size(land_areas: Frame, land_accounts: Accounts, scope: Scope) -> Frame:
    """Every country and stratum has the same area in every year."""
    books = land_accounts.books
    return ledger_checks.land_keeps_its_size(land_areas, books.opening.join(books.units, on="stratum"), scope)


@check("land_areas", blocking=True)
def cohorts_add_up(land_areas: Frame, land_accounts: Accounts, scope: Scope) -> Frame:
    """Remaining and converted land add up to each use's area."""
    return ledger_checks.cohorts_add_up(land_areas, land_accounts.use_areas, scope)


@check("land_matrix", blocking=True)
def matrix_joins_the_years(land_matrix: Frame, land_areas: Frame, scope: Scope) -> Frame:
    """One year's closing areas open the next, and the matrix's rows and columns add up to them."""
    return ledger_checks.matrix_joins_the_years(land_matrix, land_areas, scope)


@check("land_matrix", blocking=True)
def areas_are_valid(land_areas: Frame, land_matrix: Frame, scope: Scope) -> Frame:
    """No area is negative, infinite, duplicated or missing."""
    return ledger_checks.areas_are_valid(land_areas, land_matrix, scope)


@step()
def checked_ledger(land_ledger: Ledger, land_areas: Frame, land_matrix: Frame) -> Ledger:
    """The ledger, once its tables have passed their checks."""
    return land_ledger
