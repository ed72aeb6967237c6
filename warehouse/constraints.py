"""What the rows of each table have to satisfy: keys, nulls, vocabularies and ranges. checks/schemas.py enforces it.

Only the impossible is ruled out, since a broken constraint blocks the run. A shared column brings its rule to every
table that uses it, so a table that is not listed here still has its types and those rules.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from landledger.methods import vocabulary
from landledger.warehouse.registry import NUMBER, Column, Table
from landledger.warehouse.tables import SOURCES
from landledger.warehouse.tables import columns as c


@dataclass(frozen=True)
class Rule:
    """Of the values that are not null."""

    one_of: tuple[str | int, ...] = ()
    pattern: str | None = None
    at_least: float | None = None
    at_most: float | None = None
    finite: bool = False


@dataclass(frozen=True)
class Constraints:
    key: str = ""
    """The columns, parted by spaces, whose values no two rows share. Nulls count as equal."""
    required: str = ""
    """The columns that are never null."""
    rules: Mapping[str, Rule] = field(default_factory=dict)


_FINITE = Rule(finite=True)
_AMOUNT = Rule(at_least=0)
_SHARE = Rule(at_least=0, at_most=1 + 1e-9)
_LAND_USE = Rule(vocabulary.LAND_USES)
_FERTILISED = Rule((*vocabulary.LAND_USES, "paddy_rice"))
"""Fertiliser on flooded rice has its own factor, and keeps that name."""
_APPROACH = Rule((1, 2))
_GAS = Rule(vocabulary.GASES)
_PLACE = {"zone": Rule(vocabulary.ZONES), "climate": Rule(vocabulary.CLIMATES), "soil": Rule(vocabulary.SOILS)}

_OF_SHARED_COLUMNS = {
    c.COUNTRY: Rule(pattern="^[A-Z]{3}$"),
    # The land's history starts up to a century before the first year.
    c.YEAR: Rule(at_least=vocabulary.FIRST_YEAR - 101, at_most=vocabulary.LAST_YEAR + 1),
    c.ZONE: _PLACE["zone"],
    c.CLIMATE: _PLACE["climate"],
    c.SOIL: _PLACE["soil"],
    c.LAND_USE: _LAND_USE,
    c.FROM_LAND_USE: _LAND_USE,
    c.AREA: _AMOUNT,
    c.SECTOR: Rule(("lulucf", "agriculture")),
    c.POOL: Rule(vocabulary.POOLS),
    c.PATHWAY: Rule(("direct", "volatilisation", "leaching")),
    c.GAS: _GAS,
    c.TONNES: _FINITE,
    c.CO2E: _FINITE,
    c.VALUE: _FINITE,
    c.TIER: Rule((1, 2, 3)),
    c.UNCERTAINTY: _AMOUNT,
}

_FAOSTAT = Constraints("country year item element", "country year item element value unit file line")
_FRA = Constraints("country year variable", "country year variable value unit file line")
_ACTIVITY = Constraints(required="country year activity file")
_REPORTED = Constraints(required="country year category file")
_KEY_CATEGORIES = Constraints(
    required="country year category assessment approach",
    rules={"assessment": Rule(("level", "trend")), "approach": _APPROACH, "share": _SHARE},
)
_STRATUM = "region zone climate soil"

_OF_TABLES = {
    "source_land_use": _FAOSTAT,
    "source_land_cover": _FAOSTAT,
    "source_fertiliser_nutrients": _FAOSTAT,
    "source_fertiliser_products": _FAOSTAT,
    "source_forestry": _FAOSTAT,
    "source_crops": _FAOSTAT,
    "source_drained_soils": _FAOSTAT,
    "source_burned_areas": _FAOSTAT,
    "source_satellite_fires": Constraints("country year item", "country year item value file"),
    "source_fra_areas": _FRA,
    "source_fra_changes": Constraints("country year start_year variable", f"{_FRA.required} start_year"),
    "source_fra_stocks": _FRA,
    "source_fra_disturbances": _FRA,
    "source_land_classes": Constraints(required="class land_use file"),
    "source_land_areas": Constraints(required="country year class file", rules=_PLACE),
    "source_land_changes": Constraints(
        required="country year from_class to_class file", rules={**_PLACE, "area_ha": _AMOUNT}
    ),
    "source_land_points": Constraints(required="country point year file", rules={**_PLACE, "area_ha": _AMOUNT}),
    "source_land_maps": Constraints(
        required="country history year class area_ha file", rules={**_PLACE, "cells": _AMOUNT, "area_ha": _AMOUNT}
    ),
    "source_map_squares": Constraints(required="country from_class to_class area_ha"),
    "source_mapped_areas": Constraints(required="country stratum file", rules={"area_ha": _AMOUNT}),
    "source_plots": Constraints(
        required="country year plot file", rules={"plot_area_ha": _AMOUNT, "stratum_area_ha": _AMOUNT}
    ),
    "source_trees": Constraints(
        required="country year plot file",
        rules={"status": Rule(("live", "dead")), "diameter_cm": _AMOUNT, "height_m": _AMOUNT, "wood_density": _AMOUNT},
    ),
    "source_allometry": Constraints(required="equation file", rules={"gives": Rule(("biomass", "height"))}),
    "source_fia_plots": Constraints(required="country year variable plot file", rules={"stratum_area_ha": _AMOUNT}),
    "source_forest_inventory": Constraints(
        required="country year variable file", rules={"variable": Rule(tuple(vocabulary.FOREST_VARIABLES))}
    ),
    "source_fertiliser_sales": Constraints(required="country year substance file", rules={"land_use": _FERTILISED}),
    "source_wood_removals": Constraints(
        required="country year product file", rules={**_PLACE, "product": Rule(vocabulary.WOOD_PRODUCTS)}
    ),
    "source_disturbances": Constraints(required="country year cause file", rules={**_PLACE, "area_ha": _AMOUNT}),
    "source_perennial_harvest": Constraints(required="country year file", rules={**_PLACE, "area_ha": _AMOUNT}),
    "source_wood_products": Constraints(required="country year product flow file"),
    "source_rice": _ACTIVITY,
    "source_crop_harvests": _ACTIVITY,
    "source_peat": _ACTIVITY,
    "source_reservoirs": _ACTIVITY,
    "source_urban_trees": _ACTIVITY,
    "source_model_results": Constraints(
        required="country year pool file", rules={**_PLACE, "pool": Rule(vocabulary.POOLS)}
    ),
    "source_other_sectors": Constraints(required="country year file"),
    "source_factors": Constraints(required="factor value file"),
    "source_reported_emissions": _REPORTED,
    "source_reported_activities": Constraints(required="country year activity file"),
    "source_notation_keys": Constraints(required="category file"),
    "reported_emissions": _REPORTED,
    "input_accounts": Constraints(
        required="file state figures",
        rules={"state": Rule(("used", "repeated", "outranked", "out_of_scope", "left_out")), "figures": _AMOUNT},
    ),
    "carbon_stocks": Constraints(
        "country year land_use pool",
        "country year land_use pool stock_t",
        {"pool": Rule(vocabulary.POOLS), "stock_t": _FINITE, "unreconciled_t": _FINITE},
    ),
    "carbon_gaps": Constraints(
        required="country year pool rule unreconciled_t",
        rules={"pool": Rule(vocabulary.POOLS), "unreconciled_t": _FINITE},
    ),
    "national_periods": Constraints(required="country subject first_year last_year"),
    "emissions": Constraints(
        "emission_id", "country year sector category process gas tonnes tier emission_id", {"land_use": _FERTILISED}
    ),
    "terms": Constraints(
        required="emission_id term activity constant formula_id tonnes",
        rules={"activity": _FINITE, "constant": _FINITE},
    ),
    "formulas": Constraints(required="formula_id factor_id power", rules={"power": Rule((-1, 0, 1))}),
    "factors": Constraints("factor_id", "factor_id factor value origin"),
    "series_inputs": Constraints(required="country series year"),
    "land_areas": Constraints(
        f"country year class from_land_use {_STRATUM}", "country year category land_use class area_ha"
    ),
    "land_classes": Constraints("class", "class land_use managed"),
    "land_matrix": Constraints(
        "country year from_land_use to_land_use basis",
        "country year from_land_use to_land_use area_ha basis",
        {"from_land_use": _LAND_USE, "to_land_use": _LAND_USE, "basis": Rule(("reported", "inferred"))},
    ),
    "land_changes": Constraints("country year from_class to_class", "country year from_class to_class area_ha"),
    "land_adjustments": Constraints(required="country year land_use reason", rules={"area_ha": _AMOUNT}),
    "land_samples": Constraints(required="country year class", rules={"points": _AMOUNT, "area_ha": _AMOUNT}),
    "adjusted_areas": Constraints(required="country from_class to_class", rules={"area_ha": _AMOUNT}),
    "error_matrix": Constraints(required="country from_class to_class", rules={"share": _SHARE}),
    "map_accuracy": Constraints(required="country measure", rules={"accuracy": _SHARE}),
    "forest_estimates": Constraints(required="country year variable", rules={"sampling_error_percent": _AMOUNT}),
    "wood_product_approaches": Constraints(
        "country year category approach process",
        "country year category approach process tonnes",
        {"approach": Rule(("production", "stock_change", "atmospheric_flow")), "tonnes": _FINITE},
    ),
    "notation_keys": Constraints(
        required="country year category key reason",
        rules={"gas": _GAS, "key": Rule(("NE", "NA", "NO", "IE", "C", "FX"))},
    ),
    "assumptions": Constraints(required="country topic detail"),
    "check_results": Constraints(required="check_name severity passed", rules={"severity": Rule(("error", "warning"))}),
    "uncertainty": Constraints(
        "country year category gas approach", "country year category approach", {"gas": _GAS, "approach": _APPROACH}
    ),
    "trend_uncertainty": Constraints(
        "country year category gas approach", "country year category approach", {"gas": _GAS, "approach": _APPROACH}
    ),
    "uncertainty_sources": Constraints(required="country year category source", rules={"gas": _GAS}),
    "key_categories": _KEY_CATEGORIES,
    "key_categories_without_lulucf": _KEY_CATEGORIES,
    "key_pools": Constraints(required="country year category", rules={"share": _SHARE}),
    "improvements": Constraints("country rank", "country year category rank", {"rank": Rule(at_least=1)}),
    "emission_history": Constraints(
        "country year category pool process gas", "country year sector category process gas tonnes"
    ),
    "recalculations": Constraints(
        "country year category gas cause",
        "country year category gas cause change_tonnes",
        {"change_tonnes": _FINITE, "change_co2e_tonnes": _FINITE},
    ),
}


def constraints_of(table: Table) -> Constraints:
    return _OF_TABLES.get(table.name, Constraints())


def rule_of(table: Table, column: Column) -> Rule | None:
    """No figure that was read from a file is infinite."""
    rule = constraints_of(table).rules.get(column.name) or _OF_SHARED_COLUMNS.get(column)
    if table.name in SOURCES and column.type == NUMBER:
        return replace(rule or Rule(), finite=True)
    return rule
