"""What earlier submissions reported, and the rules by which the next is reviewed."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import models, reviewers, submitted_land
from landledger.methods.activity import submitted
from landledger.methods.carbon import modelled
from landledger.methods.land import accounts
from landledger.methods.land.fao import FaoLand
from landledger.methods.land.national import NationalLand
from landledger.methods.land.reported_areas import reported_areas
from landledger.methods.results import stated_keys
from landledger.methods.results import submitted_assumptions as assumed
from landledger.methods.rules import Rules, Scope
from landledger.methods.submissions import LAND_IN_USE, latest
from landledger.methods.uncertainty import key_categories as ranking
from landledger.pipeline.baseline import Baseline
from landledger.pipeline.settings import Settings

Frame = pl.DataFrame


@step()
def submitted_activities(source_reported_activities: Frame, scope: Scope) -> Frame:
    return source_reported_activities.filter(pl.col("country").is_in(scope.countries))


@step()
def submitted_for_land(
    submitted_activities: Frame,
    source_model_results: Frame,
    national_land: NationalLand,
    fao_land: FaoLand,
    land_classes: Frame,
    scope: Scope,
    rules: Rules,
) -> Frame:
    """Without the countries whose model results fit their matrices alone, and not the submission's other areas."""
    in_use = submitted_activities.filter(activity=LAND_IN_USE)
    given = source_model_results.join(in_use, on="country", how="semi")
    if given.is_empty():
        return submitted_activities
    results = modelled.model_results(given, land_classes, scope)

    def misfits(activities: Frame) -> Frame:
        books = accounts.land_accounts(national_land, activities, fao_land, land_classes, scope, rules).books
        land = modelled.modelled_land(results, accounts.open_ledger(books, land_classes, scope, rules), scope)
        return models.models_cover_their_land(results, land, rules)

    held_back = misfits(submitted_activities).join(misfits(submitted_activities.clear()), on="country", how="anti")
    return submitted_activities.join(held_back, on="country", how="anti")


@step()
def submitted_fires(submitted_activities: Frame, source_disturbances: Frame, source_crop_harvests: Frame) -> Frame:
    return submitted.usable_fires(submitted_activities, source_disturbances, source_crop_harvests)


@step()
def submitted_assumptions(submitted_activities: Frame, series_inputs: Frame) -> Frame:
    return assumed.submitted_assumptions(submitted_activities, series_inputs)


@step("inventory")
def reported_emissions(source_reported_emissions: Frame, scope: Scope) -> Frame:
    """Every figure and notation key of earlier submissions, with parents and children as they were reported."""
    return source_reported_emissions.filter(pl.col("country").is_in(scope.countries))


@check("land_areas", blocking=False)
def submitted_areas_are_met(
    land_areas: Frame, submitted_activities: Frame, national_land: NationalLand, rules: Rules
) -> Frame:
    """Where the land comes from a submission, the ledger has its converted and organic areas."""
    reported = reported_areas(submitted_activities, national_land.units)
    return submitted_land.areas_are_met(land_areas, reported, with_history=rules.history != "none")


@check("reported_emissions", blocking=False)
def submitted_fires_have_areas(submitted_activities: Frame, source_disturbances: Frame) -> Frame:
    """A submission gives its wildfires in hectares, unless the project has fires of its own."""
    return submitted_land.weighed_fires(submitted_activities.join(source_disturbances, on="country", how="anti"))


@step("analysis")
def key_categories_without_lulucf(
    uncertainty: Frame, source_other_sectors: Frame, scope: Scope, rules: Rules, settings: Settings
) -> Frame:
    """Key categories by level and trend, with the land sector left out."""
    farming = uncertainty.filter(pl.col("category").str.starts_with("3"))
    return ranking.key_categories(farming, source_other_sectors, scope, rules.edition, settings.reporting.threshold)


@check("key_categories_without_lulucf", blocking=False)
def key_without_lulucf(
    key_categories_without_lulucf: Frame, key_categories: Frame, emissions: Frame, source_other_sectors: Frame
) -> Frame:
    """No category that is key only without the land sector rests on default factors."""
    assessed = key_categories_without_lulucf.join(source_other_sectors, on=["country", "year"], how="semi")
    return reviewers.key_only_without_lulucf(assessed, key_categories, emissions)


@check("emissions", blocking=False)
def potentials_are_ar5(settings: Settings) -> Frame:
    """CO2 equivalents are by the warming potentials of AR5."""
    return reviewers.other_potentials(settings.inventory.gwp)


@check("emissions", blocking=False)
def required_years(reported_emissions: Frame, scope: Scope, settings: Settings) -> Frame:
    """The series has the years that a submission needs."""
    wanted = settings.reporting
    return reviewers.missing_years(
        scope, reported_emissions, wanted.submission_year, wanted.ndc_base_year, flexibility=wanted.flexibility
    )


@check("notation_keys", blocking=False)
def stated_keys_apply(source_notation_keys: Frame, notation_keys: Frame, scope: Scope) -> Frame:
    """Every key or explanation that the compiler states stands somewhere."""
    return reviewers.idle_statements(stated_keys.in_every_year(source_notation_keys, scope), notation_keys)


@check("notation_keys", blocking=False)
def flexibility_is_claimed(notation_keys: Frame, settings: Settings) -> Frame:
    """The key FX is used only by a country that has the flexibility."""
    return reviewers.unclaimed_flexibility(notation_keys.filter(not settings.reporting.flexibility))


@check("notation_keys", blocking=False)
def insignificant_sources(
    notation_keys: Frame, emissions: Frame, source_other_sectors: Frame, submitted_activities: Frame, settings: Settings
) -> Frame:
    """What is left out as insignificant is under the limits, alone and together."""
    totals = reviewers.national_totals(emissions, source_other_sectors, submitted_activities)
    return reviewers.significant_sources(notation_keys, totals, flexibility=settings.reporting.flexibility)


@check("notation_keys", blocking=False)
def once_reported(
    notation_keys: Frame,
    emission_history: Frame,
    land_areas: Frame,
    reported_emissions: Frame,
    baseline: Baseline | None,
    scope: Scope,
) -> Frame:
    """Whatever the last submission or the last release estimated still has a figure."""
    earlier = [
        latest(reported_emissions, "country", "year").select(
            "submission", "country", "year", "category", "gas", "tonnes"
        )
    ]
    if baseline and (releases := baseline.store.releases()):
        name = max(releases, key=releases.__getitem__)
        released = baseline.store.read(releases[name], "emission_history").with_columns(submission=pl.lit(name))
        earlier.append(released.select(earlier[0].columns))
    in_scope = [rows.join(scope.grid(), on=["country", "year"]) for rows in earlier]
    return reviewers.no_longer_estimated(in_scope, emission_history, notation_keys, land_areas)
