"""The tables that a project may bring."""

from landledger.methods import vocabulary as words
from landledger.methods.factor_names import FACTORS
from landledger.sources.own import finishing, sales
from landledger.sources.own.declaration import Field, Figure, OwnTable


def _all(choices: dict[str, tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(word for listed in choices.values() for word in listed))


def _optional(column: Field) -> Field:
    return Field(column.name, column.kind, False, column.words, also=column.also)


def _measure(name: str, unit: str | None, most: float) -> Field:
    return Field(name, "number", False, unit=unit, most=most)


def _area_table(name: str, column: str, target: str, hints: tuple[str, ...], example: tuple[str, int]) -> OwnTable:
    return OwnTable(
        name,
        target,
        (*_DATED, _CLASS, Field(column, "number", also=("area_ha",)), *_WHERE),
        Figure(column, "ha", "gap"),
        (("XAA", 2010, *example),),
        finishing.disturbed_area,
        hints=hints,
    )


_COUNTRY = Field("country", "country")
_DATED = (_COUNTRY, Field("year", "year"))
_CLASS = Field("class", "class", words=tuple(words.READY_CLASSES), also=("land_use",))
_REGION, _ZONE = Field("region", "name", False), Field("zone", "word", False, words.ZONES)
_WHERE = (
    _REGION,
    _ZONE,
    Field("climate", "word", False, words.CLIMATES),
    Field("soil", "word", False, words.SOILS),
)
_FOREST = (_optional(_CLASS), _REGION, _ZONE)
_AREA, _UNIT = Field("area_ha", "number"), Field("unit", "name")
_PLOT, _PLOT_AREA = Field("plot", "name"), _measure("plot_area_ha", "ha", 100)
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
        ),
        None,
        (("cocoa", "cropland", "perennial"),),
        finishing.land_classes,
    ),
    OwnTable(
        "land areas",
        "source_land_areas",
        (*_DATED, _CLASS, _AREA, *_WHERE),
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
            *_DATED,
            Field("from_class", "class", words=_CLASS.words),
            Field("to_class", "class", words=_CLASS.words),
            _AREA,
            Field("start_year", "year", False),
            *_WHERE,
        ),
        Figure("area_ha", "ha", "error"),
        (("XAA", 2010, "forest", "cocoa", 2500, 2000, None, None, "tropical_moist", "low_activity_clay"),),
        finishing.land_changes,
        years="period",
    ),
    OwnTable(
        "land points",
        "source_land_points",
        (_COUNTRY, Field("point", "name", also=("plot",)), _DATED[1], _CLASS, _AREA, *_WHERE),
        Figure("area_ha", "ha", "error", additive=False),
        (
            ("XAB", "P1", 2000, "forest", 400, None, None, "tropical_moist"),
            ("XAB", "P1", 2010, "cropland", 400, None, None, "tropical_moist"),
        ),
        under_years="class",
    ),
    OwnTable(
        "forest inventory",
        "source_forest_inventory",
        (
            *_DATED,
            _optional(_CLASS),
            Field("variable", "word", words=tuple(words.FOREST_VARIABLES)),
            Field("value", "number"),
            Field("unit", "name", words=tuple(dict.fromkeys(words.FOREST_VARIABLES.values()))),
            _REGION,
            _ZONE,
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
            *_DATED,
            _PLOT,
            _PLOT_AREA,
            Field("stratum", "name", False),
            _measure("stratum_area_ha", "ha", 2e9),
            *_FOREST,
        ),
        None,
        (("XAB", 2010, "A1", 0.1),),
    ),
    OwnTable(
        "trees",
        "source_trees",
        (
            *_DATED,
            _PLOT,
            Field("diameter_cm", "number", unit="cm", most=1500, also=("girth_cm",)),
            _measure("height_m", "m", 130),
            _measure("wood_density", "t/m3", 1.5),
            _SPECIES,
            Field("status", "word", False, ("live", "dead")),
            Field("tree", "name", False),
            _measure("volume_m3", "m3", 2000),
            _measure("trees_per_ha", None, 1e6),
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
            _optional(_COUNTRY),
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
            *_DATED,
            Field("product", "name", words=sales.product_names(), knows=sales.is_product),
            Field("quantity", "number", also=("value",)),
            Field("unit", "name", words=("t", "kg", "kt", "t N", "kg N")),
            Field("n_percent", "percent", False, most=100),
            Field("urea_percent", "percent", False, most=100),
            Field("land_use", "word", False, words.LAND_USES),
            _REGION,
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
    OwnTable(
        "wood removals",
        "source_wood_removals",
        (
            *_DATED,
            Field("product", "word", words=words.WOOD_PRODUCTS),
            Field("volume_m3", "number", also=("quantity", "value")),
            Field("bark", "word", False, ("over", "under")),
            _optional(_CLASS),
            *_WHERE,
        ),
        Figure("volume_m3", "m3", "gap"),
        (("XAA", 2010, "roundwood", 45000, "under"),),
        finishing.wood_removals,
        spread="product",
        years="crop",
    ),
    _area_table(
        "fires",
        "burned_ha",
        "source_disturbances",
        ("fire", "burn", "incendi", "feux", "brul", "quema"),
        ("forest", 150),
    ),
    _area_table("disturbances", "disturbed_ha", "source_disturbances", ("disturb", "perturb"), ("forest", 40)),
    _area_table(
        "perennial harvest",
        "harvested_ha",
        "source_perennial_harvest",
        ("harvest", "recolt", "cosech"),
        ("cocoa", 400),
    ),
    OwnTable(
        "factors",
        "source_factors",
        (
            Field("factor", "name", words=tuple(FACTORS)),
            Field("value", "number"),
            Field("unit", "name", words=tuple(dict.fromkeys(unit for unit, _ in FACTORS.values()))),
            Field("source", "text"),
            _optional(_COUNTRY),
            _optional(_CLASS),
            *_WHERE[1:],
            Field("low", "number", False),
            Field("high", "number", False),
        ),
        Figure("value", None, "error", additive=False),
        (("soc_ref", 52, "t C/ha", "National soil survey"),),
        finishing.factors,
    ),
)
