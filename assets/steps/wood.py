"""One harvest, for the forest and for the wood products."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import harvest
from landledger.methods.activity import wood_flows as flows
from landledger.methods.activity import wood_removals as removals
from landledger.methods.carbon.harvest import charged_removals, with_cleared_wood
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.classes import spell_classes
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import Scope

Frame = pl.DataFrame


@step()
def harvest_statistics(source_wood_products: Frame, source_forestry: Frame) -> Frame:
    return removals.harvest_statistics(source_wood_products, source_forestry)


@step("activity")
def wood_removals(
    source_wood_removals: Frame, harvest_statistics: Frame, checked_ledger: Ledger, factor_book: Factors, scope: Scope
) -> Frame:
    """Yearly cubic metres of wood removed."""
    return removals.wood_removals(
        charged_removals(source_wood_removals), harvest_statistics, checked_ledger, factor_book, scope
    )


@step()
def industrial_harvest(
    source_wood_removals: Frame,
    source_wood_products: Frame,
    harvest_statistics: Frame,
    wood_removals: Frame,
    factor_book: Factors,
    scope: Scope,
) -> Frame:
    national = spell_classes(source_wood_removals.filter(pl.col("country").is_in(scope.countries)), factor_book.classes)
    national = with_cleared_wood(national.filter(removals.of_forest(national, factor_book.classes)))
    return flows.industrial_harvest(national, source_wood_products, harvest_statistics, wood_removals, factor_book)


@step("activity")
def wood_flows(
    source_wood_products: Frame,
    source_forestry: Frame,
    industrial_harvest: Frame,
    submitted_activities: Frame,
    scope: Scope,
) -> Frame:
    """Yearly production and trade of wood products."""
    return flows.wood_flows(source_wood_products, source_forestry, industrial_harvest, submitted_activities, scope)


@check("wood_flows", blocking=False)
def harvests_agree(industrial_harvest: Frame, source_wood_products: Frame) -> Frame:
    """The tables of wood removals and of wood products give the same industrial roundwood."""
    return harvest.two_harvests(industrial_harvest, source_wood_products)
