"""Activity data, factors, and the terms of each carbon pool and gas."""

import polars as pl

from landledger.assets.graph import step
from landledger.methods import activities, factors, placing
from landledger.methods import forest_stocks as stocks
from landledger.methods.estimates import collect
from landledger.methods.factors import Factors
from landledger.methods.forest_stocks import BIOMASS_POOLS, Forest, Measurements
from landledger.methods.land.classes import spell_classes
from landledger.methods.land.lots import Ledger
from landledger.methods.pools import carbonates, fire, forest, nitrogen, soils, vegetation
from landledger.methods.rules import Rules, Scope

Frame = pl.DataFrame


@step()
def factor_rows(source_factors: Frame, land_classes: Frame, rules: Rules) -> Frame:
    return factors.factor_rows(rules.edition, spell_classes(source_factors, land_classes))


@step("activity")
def factor_book(factor_rows: Frame, checked_ledger: Ledger) -> Factors:
    """The edition's default factors, under the project's own."""
    return Factors.of(factor_rows, checked_ledger.strata, checked_ledger.classes)


@step("activity")
def forest_stocks(
    measurements: Measurements, checked_ledger: Ledger, factor_book: Factors, factor_rows: Frame
) -> Forest:
    """What a hectare of each forest holds and gains, measured or by default."""
    return stocks.forest_stocks(measurements, checked_ledger, factor_book, factor_rows.height + 1)


@step("activity")
def fertiliser_use(
    source_fertiliser_sales: Frame,
    source_fertiliser_nutrients: Frame,
    source_fertiliser_products: Frame,
    scope: Scope,
) -> Frame:
    """Yearly tonnes of nitrogen, urea and lime."""
    return activities.fertiliser_use(
        source_fertiliser_sales, source_fertiliser_nutrients, source_fertiliser_products, scope
    )


@step("activity")
def wood_removals(source_wood_removals: Frame, source_forestry: Frame, land_classes: Frame, scope: Scope) -> Frame:
    """Yearly cubic metres of wood removed."""
    return activities.wood_removals(source_wood_removals, source_forestry, land_classes, scope)


@step("activity")
def disturbances(
    source_disturbances: Frame, source_fra_disturbances: Frame, land_classes: Frame, scope: Scope
) -> Frame:
    """Yearly hectares burned or otherwise disturbed."""
    return activities.disturbances(source_disturbances, source_fra_disturbances, land_classes, scope)


@step()
def disturbed_land(disturbances: Frame, checked_ledger: Ledger) -> Frame:
    return placing.place(disturbances, checked_ledger.land, checked_ledger, "land", is_area=True)


@step("activity")
def perennial_harvest(source_perennial_harvest: Frame, land_classes: Frame, scope: Scope) -> Frame:
    """Yearly hectares of perennial crops felled."""
    return activities.perennial_harvest(source_perennial_harvest, land_classes, scope)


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
def crop_and_grass_biomass(checked_ledger: Ledger, factor_book: Factors, perennial_harvest: Frame) -> Frame:
    """Biomass of perennial crops, and of annual crops and grass on conversion."""
    return collect(
        vegetation.annual_vegetation(checked_ledger, factor_book),
        vegetation.perennial_crops(checked_ledger, factor_book, perennial_harvest),
    )


@step("pools")
def dead_wood(checked_ledger: Ledger, forest_stocks: Forest) -> Frame:
    """Carbon in dead wood."""
    return forest.dead_matter(checked_ledger, forest_stocks, "dead_wood")


@step("pools")
def litter(checked_ledger: Ledger, forest_stocks: Forest) -> Frame:
    """Carbon in litter."""
    return forest.dead_matter(checked_ledger, forest_stocks, "litter")


@step("pools")
def mineral_soil(checked_ledger: Ledger, factor_book: Factors, rules: Rules) -> Frame:
    """Carbon in mineral soil, after changes of use or management."""
    return soils.mineral_soil(checked_ledger, factor_book, rules.edition)


@step("pools")
def organic_soil(checked_ledger: Ledger, factor_book: Factors) -> Frame:
    """Carbon lost from drained organic soil."""
    return soils.organic_soil(checked_ledger, factor_book)


@step("gases")
def fertiliser_n2o(fertiliser_use: Frame, factor_book: Factors) -> Frame:
    """Direct and indirect N2O from synthetic fertiliser."""
    return nitrogen.fertiliser_n2o(fertiliser_use, factor_book)


@step("gases")
def mineralisation_n2o(mineral_soil: Frame, factor_book: Factors) -> Frame:
    """Direct and indirect N2O from mineral soil that loses carbon."""
    return nitrogen.mineralisation_n2o(mineral_soil, factor_book)


@step("gases")
def drainage_n2o(checked_ledger: Ledger, factor_book: Factors) -> Frame:
    """N2O from drained organic soil."""
    return nitrogen.drainage_n2o(checked_ledger, factor_book)


@step("gases")
def urea_co2(fertiliser_use: Frame, factor_book: Factors) -> Frame:
    """CO2 from urea."""
    return carbonates.urea_co2(fertiliser_use, factor_book)


@step("gases")
def liming_co2(fertiliser_use: Frame, factor_book: Factors) -> Frame:
    """CO2 from limestone and dolomite."""
    return carbonates.liming_co2(fertiliser_use, factor_book)


@step("gases")
def fire_gases(disturbed_land: Frame, factor_book: Factors) -> Frame:
    """CH4, N2O, CO and NOx from fire."""
    return fire.fire_gases(disturbed_land, factor_book)
