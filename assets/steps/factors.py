"""The default factors and the project's own."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import own_factors
from landledger.checks.validation import merge
from landledger.methods.factors import rows
from landledger.methods.factors.editions import Edition
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.classes import spell_classes
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import Rules

Frame = pl.DataFrame


@step()
def factor_rows(source_factors: Frame, land_classes: Frame, rules: Rules) -> Frame:
    own = spell_classes(source_factors, land_classes)
    return rows.factor_rows(rules.edition, own, wetlands_supplement=rules.wetlands_supplement)


@step("activity")
def factor_book(factor_rows: Frame, checked_ledger: Ledger, rules: Rules) -> Factors:
    """The edition's default factors, under the project's own."""
    edition = Edition(rules.edition, rules.appendices, rules.wetlands_supplement)
    return Factors.of(factor_rows, checked_ledger.strata, checked_ledger.classes, edition)


@check("factors", blocking=False)
def unknown_kinds(
    source_land_classes: Frame,
    source_disturbances: Frame,
    source_crop_harvests: Frame,
    source_urban_trees: Frame,
    source_peat: Frame,
    factor_rows: Frame,
    factors: Frame,
) -> Frame:
    """Every kind that the project names picks a line of some factor table."""
    crops = own_factors.crops_with_factors(source_crop_harvests, factor_rows)
    tables = [source_land_classes, source_disturbances, crops, source_urban_trees, source_peat]
    return own_factors.unknown_kinds(tables, factor_rows, factors)


@check("factors", blocking=False)
def unusual_factors(factor_rows: Frame, factors: Frame, terms: Frame, formulas: Frame, emissions: Frame) -> Frame:
    """The project's factors are used, on like land only, and are near the IPCC's ranges."""
    return merge(
        own_factors.unusual_factors(factor_rows, factors),
        own_factors.factors_beside_sales(factors, terms, formulas),
        own_factors.factors_across_uses(factor_rows, factors, formulas, terms, emissions),
    )


@check("factors", blocking=False)
def uneven_soil_factors(factor_rows: Frame, checked_ledger: Ledger) -> Frame:
    """A soil factor of the project's is given for every class that shares its default."""
    return own_factors.classes_left_at_default(factor_rows, checked_ledger)
