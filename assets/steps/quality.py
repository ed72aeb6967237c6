"""The checks that warn, and the table of all checks' results."""

import polars as pl

from landledger.assets.graph import CHECKS, Evaluation, check, step
from landledger.checks import quality
from landledger.checks.validation import FINDINGS, findings
from landledger.methods.land.fao import FaoLand
from landledger.methods.land.lots import Ledger
from landledger.methods.land.national import NationalLand
from landledger.methods.rules import Scope
from landledger.methods.surveys.sampling import Surveys
from landledger.sources.inputs import Inputs

Frame = pl.DataFrame


def _as_findings(messages: list[str]) -> Frame:
    return findings(pl.DataFrame({"message": messages}, {"message": pl.String}), pl.col("message"))


@check("input_files", blocking=False)
def sources_are_fresh(download_warnings: list[str]) -> Frame:
    """Every download was fetched, or confirmed current, lately."""
    return _as_findings(download_warnings)


@check("input_files", blocking=False)
def files_are_read_in_full(input_files: Inputs) -> Frame:
    """Nothing in a file was left out or had to be assumed."""
    return _as_findings([warning for reading in input_files.readings for warning in reading.warnings])


@step()
def fao_areas_in_use(fao_land: FaoLand, national_land: NationalLand, scope: Scope) -> Frame:
    return scope.published(fao_land.areas.join(national_land.units, on="country", how="anti"))


@check("land_adjustments", blocking=False)
def large_reconciliations(fao_areas_in_use: Frame) -> Frame:
    """FAO's areas needed no large adjustment."""
    return quality.large_reconciliations(fao_areas_in_use)


@check("land_adjustments", blocking=False)
def land_jumps(fao_areas_in_use: Frame) -> Frame:
    """No FAO area jumps from one year to the next."""
    return quality.land_jumps(fao_areas_in_use)


@check("emissions", blocking=False)
def emission_jumps(emissions: Frame, scope: Scope) -> Frame:
    """No country's total jumps from one year to the next."""
    return quality.emission_jumps(emissions, scope.grid())


@check("fire_gases", blocking=False)
def large_fires(disturbed_land: Frame, checked_ledger: Ledger) -> Frame:
    """FRA's burned area is a small share of the forest."""
    return quality.large_fires(disturbed_land, checked_ledger)


@check("series_inputs", blocking=False)
def long_extrapolations(series_inputs: Frame, terms: Frame, emissions: Frame) -> Frame:
    """No series runs far beyond its data."""
    return quality.long_extrapolations(series_inputs, terms, emissions)


@check("series_inputs", blocking=False)
def unused_stocks(forest_surveys: Surveys, series_inputs: Frame, scope: Scope) -> Frame:
    """Every measured stock fits some forest."""
    return quality.unused_stocks(
        forest_surveys.inventory.filter(pl.col("country").is_in(scope.countries)), series_inputs
    )


@check("notation_keys", blocking=False)
def growth_without_harvest(notation_keys: Frame) -> Frame:
    """Forest that is credited with growth is charged its harvest."""
    return quality.growth_without_harvest(notation_keys)


@check("factors", blocking=False)
def unusual_factors(factor_rows: Frame, factors: Frame) -> Frame:
    """The project's factors are used, and near the IPCC's ranges."""
    return quality.unusual_factors(factor_rows, factors)


@check("fertiliser_use", blocking=False)
def incomplete_sales(source_fertiliser_sales: Frame) -> Frame:
    """Every product has figures to the end of its table."""
    return quality.incomplete_sales(source_fertiliser_sales)


@step()
def check_results(evaluation: Evaluation) -> Frame:
    passed = FINDINGS.to_frame().clear(1)
    parts = []
    for name, known in CHECKS.items():
        found = evaluation.unchecked(name)
        parts.append(
            (passed if found.is_empty() else found).with_columns(
                check_name=pl.lit(name),
                severity=pl.lit("error" if known.blocking else "warning"),
                passed=found.is_empty(),
            )
        )
    return pl.concat(parts)
