"""The tables that a project may bring."""

from landledger.methods import vocabulary as words
from landledger.methods.factors.names import FACTORS
from landledger.sources.own import activity_tables, finishing, sales
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.fields import (
    AREA,
    CLASS,
    CLIMATE,
    COUNTRY,
    DATED,
    KIND,
    REGION,
    WHERE,
    ZONE,
    measure,
    optional,
)


def _all(choices: dict[str, tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(word for listed in choices.values() for word in listed))


_FOREST = (optional(CLASS), REGION, ZONE)
_PLOT, _PLOT_AREA = Field("plot", "name"), measure("plot_area_ha", "ha", 100)
_SPECIES = Field("species", "name", False)

TABLES = (
    OwnTable(
        "land classes",
        "source_land_classes",
        (
            Field("class", "class"),
            Field("land_use", "word", words=words.LAND_USES),
            Field("system", "word", False, _all(words.SYSTEMS)),
            Field("management", "word", False, _all(words.MANAGEMENTS)),
            Field("input", "word", False, _all(words.INPUTS)),
            Field("managed", "word", False, ("true", "false")),
            KIND,
        ),
        None,
        (("cocoa", "cropland", "perennial"),),
        finishing.land_classes,
    ),
    OwnTable(
        "land areas",
        "source_land_areas",
        (*DATED, CLASS, AREA, *WHERE),
        Figure("area_ha", "ha", "error"),
        tuple(
            ("XAA", 2000, name, area, None, None, "tropical_moist", "low_activity_clay")
            for name, area in (("forest", 60000), ("cropland", 30000), ("cocoa", 10000))
        ),
        spread="class",
    ),
    OwnTable(
        "land changes",
        "source_land_changes",
        (
            *DATED,
            Field("from_class", "class", words=CLASS.words),
            Field("to_class", "class", words=CLASS.words),
            AREA,
            Field("start_year", "year", False),
            *WHERE,
        ),
        Figure("area_ha", "ha", "error"),
        (("XAA", 2010, "forest", "cocoa", 2500, 2000, None, None, "tropical_moist", "low_activity_clay"),),
        finishing.land_changes,
        years="period",
    ),
    OwnTable(
        "land points",
        "source_land_points",
        (COUNTRY, Field("point", "name", also=("plot",)), DATED[1], CLASS, AREA, *WHERE),
        Figure("area_ha", "ha", "error", additive=False),
        (
            ("XAB", "P1", 2000, "forest", 400, None, None, "tropical_moist"),
            ("XAB", "P1", 2010, "cropland", 400, None, None, "tropical_moist"),
        ),
        lambda rows, _: rows.with_columns(last_year="year"),
        under_years="class",
    ),
    OwnTable(
        "forest inventory",
        "source_forest_inventory",
        (
            *DATED,
            optional(CLASS),
            Field("variable", "word", words=tuple(words.FOREST_VARIABLES)),
            Field("value", "number"),
            Field("unit", "name", words=tuple(dict.fromkeys(words.FOREST_VARIABLES.values()))),
            REGION,
            ZONE,
        ),
        Figure("value", None, "drop", additive=False),
        tuple(
            ("XAA", year, "forest", "above_ground_biomass", mass, "t dm/ha")
            for year, mass in ((2000, 172), (2010, 176))
        ),
        finishing.forest_inventory,
        spread="variable",
    ),
    OwnTable(
        "plots",
        "source_plots",
        (
            *DATED,
            _PLOT,
            _PLOT_AREA,
            Field("stratum", "name", False),
            measure("stratum_area_ha", "ha", 2e9),
            *_FOREST,
        ),
        None,
        (("XAB", 2010, "A1", 0.1),),
    ),
    OwnTable(
        "trees",
        "source_trees",
        (
            *DATED,
            _PLOT,
            Field("diameter_cm", "number", unit="cm", most=1500, also=("girth_cm",)),
            measure("height_m", "m", 130),
            measure("wood_density", "t/m3", 1.5),
            _SPECIES,
            Field("status", "word", False, ("live", "dead")),
            Field("tree", "name", False),
            measure("volume_m3", "m3", 2000),
            measure("trees_per_ha", None, 1e6),
            _PLOT_AREA,
            *_FOREST,
        ),
        None,
        (("XAB", 2010, "A1", 42.5, 27, 0.61),),
        finishing.trees,
        years="crop",
    ),
    OwnTable(
        "allometry",
        "source_allometry",
        (
            Field("equation", "text"),
            Field("gives", "word", False, ("biomass", "height")),
            optional(COUNTRY),
            _FOREST[0],
            _SPECIES,
        ),
        None,
        (("0.0673 * (WD * D^2 * H)^0.976", "biomass", "XAB"),),
        finishing.allometry,
    ),
    OwnTable(
        "fertiliser sales",
        "source_fertiliser_sales",
        (
            *DATED,
            Field("product", "name", words=sales.product_names(), knows=sales.is_product),
            Field("quantity", "number", also=("value",)),
            Field("unit", "name", words=("t", "kg", "kt", "t N", "kg N")),
            Field("n_percent", "percent", False, most=100),
            Field("urea_percent", "percent", False, most=100),
            Field("land_use", "word", False, (*words.LAND_USES, "paddy_rice")),
            CLIMATE,
            REGION,
        ),
        Figure("quantity", None, "gap"),
        (
            ("XAA", 2010, "urea", 900, "t"),
            ("XAA", 2010, "NPK 17-17-17", 1200, "t"),
            ("XAA", 2010, "limestone", 400, "t"),
        ),
        sales.substances,
        spread="product",
        years="crop",
    ),
    *activity_tables.TABLES,
    OwnTable(
        "other sectors",
        "source_other_sectors",
        (*DATED, Field("co2e_tonnes", "number"), Field("category", "text", False, also=("class",))),
        Figure("co2e_tonnes", "t CO2e", "error"),
        (("XAA", 2010, 2_500_000, "Energy"),),
        lambda rows, _: rows.with_columns(value="co2e_tonnes"),
    ),
    OwnTable(
        "factors",
        "source_factors",
        (
            Field("factor", "name", words=tuple(FACTORS)),
            Field("value", "number"),
            Field("unit", "name", words=tuple(dict.fromkeys(unit for unit, _ in FACTORS.values()))),
            Field("source", "text"),
            optional(COUNTRY),
            optional(CLASS),
            *WHERE[1:],
            Field("low", "number", False, signed=True),
            Field("high", "number", False, signed=True),
            KIND,
        ),
        Figure("value", None, "error", additive=False, signed=True),
        (("soc_ref", 52, "t C/ha", "National soil survey"),),
        finishing.factors,
    ),
)
