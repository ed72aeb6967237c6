"""The checks that warn, and the table of all checks' results."""

import polars as pl

from landledger.assets.graph import CHECKS, Evaluation, check, step
from landledger.checks import fao_land as of_fao
from landledger.checks import jumps, plausibility, quality, unused
from landledger.checks.accepting import with_acceptance
from landledger.checks.emptiness import refuse_emptiness
from landledger.checks.validation import merge
from landledger.methods.activity.fertiliser import urea_against_nitrogen
from landledger.methods.land.accounts import Accounts
from landledger.methods.land.fao import FaoLand
from landledger.methods.land.lots import Ledger
from landledger.methods.land.national import NationalLand, between_periods
from landledger.methods.results import origins
from landledger.methods.rules import Scope
from landledger.sources.inputs import Inputs
from landledger.warehouse.tables import fao as fao_tables

Frame = pl.DataFrame


@step()
def fao_areas_in_use(fao_land: FaoLand, national_land: NationalLand, scope: Scope) -> Frame:
    return scope.published(fao_land.areas.join(national_land.units, on="country", how="anti"))


@step()
def conversion_fluxes(emissions: Frame, fao_areas_in_use: Frame) -> Frame:
    return of_fao.conversion_fluxes(emissions.clear() if fao_areas_in_use.is_empty() else emissions)


@check("land_adjustments", blocking=False)
def large_reconciliations(fao_areas_in_use: Frame, conversion_fluxes: Frame) -> Frame:
    """FAO's areas needed no large adjustment."""
    return of_fao.large_reconciliations(fao_areas_in_use, conversion_fluxes)


@check("land_adjustments", blocking=False)
def land_jumps(fao_areas_in_use: Frame, conversion_fluxes: Frame) -> Frame:
    """No FAO area jumps from one year to the next."""
    return of_fao.land_jumps(fao_areas_in_use, conversion_fluxes)


@check("land_adjustments", blocking=False)
def guessed_destinations(fao_areas_in_use: Frame, fao_land: FaoLand, conversion_fluxes: Frame) -> Frame:
    """FAO gives cropland for the years in which forest is lost."""
    return of_fao.guessed_destinations(fao_areas_in_use, fao_land.series, conversion_fluxes)


@check("land_adjustments", blocking=False)
def incomplete_land(national_land: NationalLand, land_accounts: Accounts, scope: Scope) -> Frame:
    """National periods leave no year out, and beyond them the strata have land for FAO's rates."""
    skipped = scope.published(between_periods(national_land))
    return merge(quality.skipped_years(skipped), quality.stunted_extensions(land_accounts.at_fao_rates))


@step()
def data_origins(series_inputs: Frame, input_files: Inputs) -> Frame:
    files = {table.name: input_files.tables[table.name]["file"].unique() for table in fao_tables.TABLES}
    satellite = files.pop("source_satellite_fires")
    return origins.origins(series_inputs, pl.concat(files.values()), satellite)


@step("inventory")
def national_periods(data_origins: Frame) -> Frame:
    """The years that rest on the country's own data."""
    return origins.national_periods(data_origins)


@check("emissions", blocking=False)
def emission_jumps(
    emissions: Frame, data_origins: Frame, land_changes: Frame, land_classes: Frame, scope: Scope
) -> Frame:
    """No country's total jumps from one year to the next."""
    orchards = jumps.felled_orchards(land_changes, land_classes, scope.grid())
    return jumps.emission_jumps(emissions, data_origins, orchards, scope.grid())


@check("fire_gases", blocking=False)
def large_fires(disturbed_land: Frame, checked_ledger: Ledger, emissions: Frame) -> Frame:
    """FAO's burned area is a small share of the forest."""
    return quality.large_fires(disturbed_land, checked_ledger, emissions)


@step()
def used_series(terms: Frame, emissions: Frame) -> Frame:
    return quality.used_series(terms, emissions)


@check("series_inputs", blocking=False)
def long_extrapolations(series_inputs: Frame, used_series: Frame, emissions: Frame, scope: Scope) -> Frame:
    """No series runs far beyond its data."""
    return quality.long_extrapolations(series_inputs, used_series, emissions, scope)


@check("uncertainty", blocking=False)
def repeated_stocks(unmeasured_change: Frame) -> Frame:
    """No forest has the same stock per hectare at two dates."""
    return quality.repeated_stocks(unmeasured_change)


@check("fertiliser_use", blocking=False)
def excess_urea(
    source_fertiliser_products: Frame, source_fertiliser_nutrients: Frame, series_inputs: Frame, scope: Scope
) -> Frame:
    """FAO's urea fits inside its total of nitrogen."""
    urea = urea_against_nitrogen(source_fertiliser_products, source_fertiliser_nutrients)
    used = urea.join(series_inputs.filter(series="urea"), on=["file", "line"], how="semi").filter(~pl.col("impossible"))
    rows = pl.concat([used, urea.filter("impossible")])
    return plausibility.excess_urea(rows.filter(pl.col("country").is_in(scope.countries)))


@check("emissions", blocking=False)
def implied_factors(emissions: Frame, land_areas: Frame, fertiliser_use: Frame, factor_rows: Frame) -> Frame:
    """Fluxes per hectare and per tonne are inside the IPCC's ranges."""
    return plausibility.implied_factors(emissions, land_areas, fertiliser_use, factor_rows)


@check("fertiliser_use", blocking=False)
def national_against_fao(
    land_accounts: Accounts,
    national_land: NationalLand,
    fao_land: FaoLand,
    source_fertiliser_sales: Frame,
    source_fertiliser_nutrients: Frame,
    source_rice: Frame,
    source_crops: Frame,
) -> Frame:
    """The project's own land, nitrogen and rice are near FAO's."""
    farming = (source_fertiliser_sales, source_fertiliser_nutrients, source_rice, source_crops)
    return plausibility.national_against_fao(land_accounts.use_areas, national_land.units, fao_land.areas, *farming)


@check("notation_keys", blocking=False)
def not_estimated(notation_keys: Frame) -> Frame:
    """Every category is estimated."""
    return plausibility.not_estimated(notation_keys)


@check("key_categories", blocking=False)
def other_sectors_compete(source_other_sectors: Frame, scope: Scope) -> Frame:
    """Other sectors are given for the first and the last year, in which key categories are assessed."""
    return unused.other_sectors_without_an_end(source_other_sectors, scope)


@check("improvements", blocking=False)
def key_at_tier_1(improvements: Frame) -> Frame:
    """No key category rests on default factors."""
    return plausibility.key_at_tier_1(improvements)


@check("uncertainty", blocking=False)
def unconverged(uncertainty: Frame) -> Frame:
    """The Monte Carlo intervals of the totals have converged."""
    return plausibility.unconverged(uncertainty)


def reviewed(name: str, evaluation: Evaluation) -> Frame:
    """A check's findings, each with its id and the reason for which it is accepted, if it is."""
    accepted = () if CHECKS[name].blocking else evaluation["settings"].accepted
    return with_acceptance(name, evaluation.unchecked(name), {entry.id: entry.reason for entry in accepted})


def unaccepted(name: str, evaluation: Evaluation) -> Frame:
    """The findings of a warning that the user has not accepted."""
    if not evaluation["settings"].accepted:
        findings: Frame = evaluation.unchecked(name)
        return findings
    return reviewed(name, evaluation).filter(pl.col("accepted_reason").is_null())


@step()
def check_results(evaluation: Evaluation) -> Frame:
    sources = evaluation["input_files"].tables
    refuse_emptiness(evaluation["land_areas"], evaluation["emissions"], sources, evaluation["scope"])
    found = {name: reviewed(name, evaluation) for name in CHECKS}
    severities = ["error" if known.blocking else "warning" for known in CHECKS.values()]
    checks = pl.DataFrame({"check_name": list(CHECKS), "severity": severities})
    listed = [rows.with_columns(check_name=pl.lit(name), passed=False) for name, rows in found.items() if rows.height]
    none = with_acceptance("", merge(), {}).with_columns(check_name=pl.lit(""), passed=False)
    results = checks.join(pl.concat([none, *listed]), on="check_name", how="left", maintain_order="left_right")
    return results.with_columns(pl.col("passed").fill_null(True))
