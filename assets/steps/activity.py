"""Yearly activity data."""

import polars as pl

from landledger.assets.graph import check, step
from landledger.checks import broken_lines, unused
from landledger.checks.validation import merge
from landledger.methods.activity import fertiliser, practices
from landledger.methods.rules import Scope
from landledger.methods.surveys.joining import as_all_forest
from landledger.sources.inputs import Inputs

Frame = pl.DataFrame


@step("activity")
def fertiliser_use(
    source_fertiliser_sales: Frame,
    source_fertiliser_nutrients: Frame,
    source_fertiliser_products: Frame,
    submitted_activities: Frame,
    source_factors: Frame,
    scope: Scope,
) -> Frame:
    """Yearly tonnes of nitrogen, urea and lime."""
    by_region = "region" in source_factors and source_factors["region"].count() > 0
    return fertiliser.fertiliser_use(
        source_fertiliser_sales,
        source_fertiliser_nutrients,
        source_fertiliser_products,
        submitted_activities,
        scope,
        by_region=by_region,
    )


@step("activity")
def other_activities(
    source_rice: Frame,
    source_crop_harvests: Frame,
    source_peat: Frame,
    source_reservoirs: Frame,
    source_urban_trees: Frame,
    source_crops: Frame,
    source_drained_soils: Frame,
    submitted_activities: Frame,
    land_classes: Frame,
    scope: Scope,
) -> Frame:
    """Yearly rice, crops, peat, dam outflows, urban trees, and FAOSTAT's drained soil."""
    own = [source_rice, source_crop_harvests, source_peat, source_reservoirs, source_urban_trees]
    return practices.other_activities(
        own, source_crops, source_drained_soils, submitted_activities, land_classes, scope
    )


@check("series_inputs", blocking=False)
def unused_activities(other_activities: Frame, fertiliser_use: Frame, disturbances: Frame, used_series: Frame) -> Frame:
    """Every series of the project's own gives a figure, to the end."""
    own = [
        other_activities.filter("own", pl.col("activity") != "crop area"),
        fertiliser_use,
        disturbances.filter("own", cause="peat_fire"),
    ]
    return merge(unused.unused_activities(own, used_series), unused.ended_regions(other_activities))


@check("fertiliser_use", blocking=False)
def incomplete_sales(source_fertiliser_sales: Frame) -> Frame:
    """Every product has figures to the end of its table."""
    return unused.incomplete_sales(source_fertiliser_sales)


@check("series_inputs", blocking=False)
def lines_span_their_table(input_files: Inputs, series_inputs: Frame, land_areas: Frame, scope: Scope) -> Frame:
    """No line of a table starts late or stops early, while the table goes on."""
    tables = {name: input_files.tables[name] for name in broken_lines.LINES}
    tables["source_forest_inventory"] = as_all_forest(tables["source_forest_inventory"], land_areas)
    return broken_lines.broken_lines(tables, series_inputs, scope)
