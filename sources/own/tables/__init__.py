"""The tables that a project may bring. Each file declares those of one subject, with the rules particular to them."""

from landledger.sources.own.tables import (
    crops,
    disturbances,
    factors,
    fertiliser,
    forest,
    land,
    results,
    settlements,
    soils,
    wetlands,
    wood,
)

TABLES = (
    land.LAND_CLASSES,
    land.LAND_AREAS,
    land.LAND_CHANGES,
    land.LAND_POINTS,
    forest.FOREST_INVENTORY,
    forest.PLOTS,
    forest.TREES,
    forest.ALLOMETRY,
    fertiliser.FERTILISER_SALES,
    wood.WOOD_REMOVALS,
    wood.WOOD_PRODUCTS,
    disturbances.FIRES,
    disturbances.PEAT_FIRES,
    disturbances.DISTURBANCES,
    disturbances.PERENNIAL_HARVEST,
    crops.RICE,
    crops.CROPS,
    wetlands.HORTICULTURAL_PEAT,
    wetlands.RESERVOIRS,
    settlements.URBAN_COVER,
    settlements.URBAN_TREES,
    soils.SOIL_PROFILES,
    results.MODEL_RESULTS,
    results.OTHER_SECTORS,
    factors.OWN_FACTORS,
)
"""In the order of the template. Where two fit a header equally well, the earlier one is taken."""
