"""The terms of each carbon pool."""

import polars as pl

from landledger.assets.graph import step
from landledger.methods.carbon import (
    clearings,
    dead_matter,
    forest,
    modelled,
    open_land,
    organic_soils,
    soils,
    urban_trees,
    vegetation,
)
from landledger.methods.carbon import wood_products as products
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.estimates import collect
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import Rules, Scope
from landledger.methods.surveys.measurements import BIOMASS_POOLS

Frame = pl.DataFrame


@step("pools")
def forest_biomass(checked_ledger: Ledger, forest_stocks: Forest, wood_removals: Frame, disturbed_land: Frame) -> Frame:
    """Above- and below-ground biomass of forest, by stock difference or gain-loss, and its clearing."""
    return collect(
        forest.stock_difference(checked_ledger, forest_stocks, BIOMASS_POOLS),
        forest.growth(checked_ledger, forest_stocks),
        forest.harvest(checked_ledger, forest_stocks, wood_removals),
        forest.disturbance(forest_stocks, disturbed_land),
        forest.clearing(checked_ledger, forest_stocks),
    )


@step("pools")
def crop_and_grass_biomass(
    checked_ledger: Ledger, factor_book: Factors, perennial_harvest: Frame, open_stocks: Frame, other_activities: Frame
) -> Frame:
    """Perennial crops, annual crops and grass on conversion, and at Tier 2 shrubs and dead matter outside forest."""
    measured = open_land.by_stocks(checked_ledger, factor_book, open_stocks)
    by_rates = collect(
        vegetation.perennial_crops(checked_ledger, factor_book, perennial_harvest, open_stocks),
        open_land.by_rates(checked_ledger, factor_book),
        urban_trees.by_share_of_land(checked_ledger, factor_book, other_activities),
    )
    return collect(
        vegetation.annual_vegetation(checked_ledger, factor_book),
        measured,
        open_land.unless_measured(by_rates, measured),
    )


@step("pools")
def urban_biomass(
    other_activities: Frame, modelled_terms: Frame, checked_ledger: Ledger, factor_book: Factors
) -> Frame:
    """Trees and shrubs in settlements."""
    trees = modelled.without_modelled_towns(other_activities, modelled_terms, checked_ledger)
    return urban_trees.urban_biomass(trees, factor_book)


@step("pools")
def dead_wood(checked_ledger: Ledger, forest_stocks: Forest) -> Frame:
    """Carbon in the dead wood of forest."""
    return dead_matter.dead_matter(checked_ledger, forest_stocks, "dead_wood")


@step("pools")
def litter(checked_ledger: Ledger, forest_stocks: Forest) -> Frame:
    """Carbon in the litter of forest."""
    return dead_matter.dead_matter(checked_ledger, forest_stocks, "litter")


@step("pools")
def cleared_biomass(checked_ledger: Ledger, forest_stocks: Forest, open_stocks: Frame) -> Frame:
    """Cleared biomass that is burned or left to decay, and the gases of its burning."""
    return clearings.fate_of_clearings(checked_ledger, forest_stocks, open_stocks)


@step("pools")
def mineral_soil(checked_ledger: Ledger, factor_book: Factors) -> Frame:
    """Carbon in mineral soil, after changes of use or management."""
    return soils.mineral_soil(checked_ledger, factor_book)


@step("pools")
def biochar(fertiliser_use: Frame, factor_book: Factors) -> Frame:
    """Carbon added to soil as biochar."""
    return soils.biochar(fertiliser_use, factor_book)


@step("pools")
def organic_soil(drained_land: Frame, checked_ledger: Ledger, factor_book: Factors, other_activities: Frame) -> Frame:
    """Carbon lost from drained and rewetted organic soil, and in horticultural peat."""
    return collect(
        organic_soils.organic_soil(drained_land, checked_ledger, factor_book),
        organic_soils.peat_use(other_activities, checked_ledger, factor_book),
    )


@step()
def wood_product_terms(
    wood_flows: Frame, checked_ledger: Ledger, factor_book: Factors, scope: Scope
) -> dict[str, Frame]:
    return products.by_every_approach(products.in_forest_climate(wood_flows, checked_ledger), factor_book, scope)


@step("pools")
def wood_products(wood_product_terms: dict[str, Frame], rules: Rules) -> Frame:
    """Carbon in harvested wood products, by the chosen approach."""
    return wood_product_terms.get(rules.wood_products, collect())
