"""The terms of each carbon pool."""

import polars as pl

from landledger.assets.graph import step
from landledger.methods.carbon import clearings, dead_flows, modelled, organic_soils, soils, urban_trees
from landledger.methods.carbon import wood_products as products
from landledger.methods.carbon.class_stocks import ClassStocks
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.carbon.ledger import CarbonLedger
from landledger.methods.estimates import collect
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import Rules, Scope
from landledger.methods.surveys.measurements import BIOMASS_POOLS

Frame = pl.DataFrame


@step("pools")
def forest_biomass(carbon_ledger: CarbonLedger) -> Frame:
    """Above- and below-ground biomass of forest, by stock difference or gain-loss, and its clearing."""
    return carbon_ledger.of_forest.filter(pl.col("pool").is_in(BIOMASS_POOLS))


@step("pools")
def crop_and_grass_biomass(
    carbon_ledger: CarbonLedger,
    class_stocks: ClassStocks,
    checked_ledger: Ledger,
    factor_book: Factors,
    other_activities: Frame,
) -> Frame:
    """Perennial crops, annual crops and grass on conversion, and at Tier 2 shrubs and dead matter outside forest."""
    unmeasured = checked_ledger.land.join(class_stocks.following("above_ground"), on=["stratum", "class"], how="anti")
    return collect(
        carbon_ledger.of_other_land,
        dead_flows.open_litter_flows(checked_ledger.land, class_stocks, factor_book),
        urban_trees.by_share_of_land(unmeasured, factor_book, other_activities),
    )


@step("pools")
def urban_biomass(
    other_activities: Frame, modelled_terms: Frame, checked_ledger: Ledger, factor_book: Factors
) -> Frame:
    """Trees and shrubs in settlements."""
    trees = modelled.without_modelled_towns(other_activities, modelled_terms, checked_ledger)
    return urban_trees.urban_biomass(trees, factor_book)


@step("pools")
def dead_wood(
    carbon_ledger: CarbonLedger, class_stocks: ClassStocks, checked_ledger: Ledger, forest_stocks: Forest
) -> Frame:
    """Carbon in the dead wood of forest."""
    flows = dead_flows.dead_wood_flows(checked_ledger.land, class_stocks, forest_stocks)
    return collect(carbon_ledger.of_forest.filter(pool="dead_wood"), flows)


@step("pools")
def litter(carbon_ledger: CarbonLedger) -> Frame:
    """Carbon in the litter of forest."""
    return carbon_ledger.of_forest.filter(pool="litter")


@step("pools")
def cleared_biomass(carbon_ledger: CarbonLedger, checked_ledger: Ledger, factor_book: Factors) -> Frame:
    """Cleared biomass that is burned or left to decay, and the gases of its burning."""
    return clearings.fate_of_clearings(carbon_ledger.conversions, checked_ledger, factor_book)


@step()
def mineral_lots(checked_ledger: Ledger, factor_book: Factors) -> Frame:
    return soils.mineral_lots(checked_ledger, factor_book)


@step("pools")
def mineral_soil(mineral_lots: Frame, checked_ledger: Ledger, factor_book: Factors) -> Frame:
    """Carbon in mineral soil, after changes of use or management."""
    return soils.mineral_soil(mineral_lots, checked_ledger, factor_book)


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
