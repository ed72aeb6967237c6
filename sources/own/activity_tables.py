"""The tables of yearly activity beyond land, forest and fertiliser, and that of model results."""

from landledger.methods import vocabulary as words
from landledger.sources.own import activities, finishing
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.fields import CLASS, COUNTRY, DATED, KIND, REGION, UNIT, WHERE, measure, optional


def _area_table(name: str, column: str, target: str, hints: tuple[str, ...], example: tuple[str, int]) -> OwnTable:
    kind = (KIND,) if "burned" in column else ()
    return OwnTable(
        name,
        target,
        (*DATED, CLASS, Field(column, "number", also=("area_ha",)), *WHERE, *kind),
        Figure(column, "ha", "gap"),
        (("XAA", 2010, *example),),
        finishing.disturbed_area,
        hints=hints,
    )


def _percent(name: str) -> Field:
    return Field(name, "percent", False, most=100)


_QUANTITY = Field("quantity", "number", also=("value",))
_AGE = measure("mean_age", None, 2000)

TABLES = (
    OwnTable(
        "wood removals",
        "source_wood_removals",
        (
            *DATED,
            Field("product", "word", words=words.WOOD_PRODUCTS),
            Field("volume_m3", "number", also=("quantity", "value")),
            Field("bark", "word", False, ("over", "under")),
            optional(CLASS),
            *WHERE,
        ),
        Figure("volume_m3", "m3", "gap"),
        (("XAA", 2010, "roundwood", 45000, "under"),),
        finishing.wood_removals,
        spread="product",
        years="crop",
    ),
    OwnTable(
        "wood products",
        "source_wood_products",
        (
            *DATED,
            Field("product", "word", words=("sawnwood", "panels", "paper", "industrial_roundwood", "pulp")),
            Field("flow", "word", words=("production", "imports", "exports", "inflow", "stock")),
            _QUANTITY,
            UNIT,
        ),
        Figure("quantity", None, "gap"),
        (("XAA", 2010, "sawnwood", "production", 8000, "m3"),),
        activities.wood_products,
    ),
    _area_table(
        "fires",
        "burned_ha",
        "source_disturbances",
        ("fire", "burn", "incendi", "feux", "brul", "quema"),
        ("forest", 150),
    ),
    _area_table("peat fires", "peat_burned_ha", "source_disturbances", (), ("cropland", 10)),
    _area_table("disturbances", "disturbed_ha", "source_disturbances", ("disturb", "perturb"), ("forest", 40)),
    _area_table(
        "perennial harvest", "harvested_ha", "source_perennial_harvest", ("harvest", "recolt", "cosech"), ("cocoa", 400)
    ),
    OwnTable(
        "rice",
        "source_rice",
        (
            *DATED,
            Field("water_regime", "word", words=words.WATER_REGIMES),
            Field("area_ha", "number", also=("harvested_ha",)),
            measure("days", "days", 366),
            Field("preseason", "word", False, ("short_dry", "long_dry", "flooded")),
            Field(
                "amendment", "word", False, ("fresh_straw", "old_straw", "compost", "farmyard_manure", "green_manure")
            ),
            measure("amendment_t_ha", None, 200),
            Field("season", "name", False),
            REGION,
        ),
        Figure("area_ha", "ha", "gap"),
        (("XAA", 2010, "continuously_flooded", 3000, 120, "short_dry", "fresh_straw", 2),),
        activities.rice,
        years="crop",
    ),
    OwnTable(
        "crops",
        "source_crop_harvests",
        (
            *DATED,
            Field("crop", "kind"),
            Field("area_ha", "number", also=("harvested_ha",)),
            Field("production_t", "number", unit="t", may_be_zero=True),
            _percent("removed_percent"),
            _percent("burned_percent"),
            measure("renewal_years", "yr", 100),
            REGION,
        ),
        Figure("area_ha", "ha", "gap"),
        (("XAA", 2010, "maize", 9000, 18000, 20),),
        activities.crops,
        years="crop",
    ),
    OwnTable(
        "horticultural peat",
        "source_peat",
        (*DATED, Field("peat", "number"), UNIT, KIND),
        Figure("peat", None, "gap"),
        (("XAC", 2010, 5000, "t"),),
        lambda rows, problems: activities.peat(rows.rename({"peat": "quantity"}), problems),
    ),
    OwnTable(
        "reservoirs",
        "source_reservoirs",
        (*DATED, Field("outflow_m3", "number"), optional(CLASS), REGION, KIND),
        Figure("outflow_m3", "m3", "gap"),
        (("XAC", 2010, 2_000_000_000),),
        activities.simply("dam outflow", "outflow_m3", "m3"),
    ),
    OwnTable(
        "urban cover",
        "source_urban_trees",
        (*DATED, Field("crown_ha", "number"), _AGE, Field("cover", "word", False, ("trees", "shrubs")), KIND, REGION),
        Figure("crown_ha", "ha", "gap"),
        (("XAA", 2010, 300, 15),),
        activities.urban_cover,
    ),
    OwnTable(
        "urban trees",
        "source_urban_trees",
        (*DATED, Field("tree_count", "number"), _AGE, KIND, REGION),
        Figure("tree_count", "ratio", "gap"),
        (("XAB", 2010, 40000, 12),),
        activities.simply("urban trees", "tree_count", "trees"),
    ),
    OwnTable(
        "soil profiles",
        "source_factors",
        (
            Field("plot", "name"),
            Field("carbon_g_kg", "number", most=600),
            Field("bulk_density", "number", unit="t/m3", most=2.7),
            Field("thickness_cm", "number", unit="cm", most=activities.SOIL_DEPTH_CM),
            _percent("stones_percent"),
            optional(COUNTRY),
            *WHERE[1:],
        ),
        None,
        (("S1", 14, 1.25, 30, 5, "XAB"),),
        activities.soil_profiles,
    ),
    OwnTable(
        "model results",
        "source_model_results",
        (
            *DATED,
            CLASS,
            Field("pool", "word", words=words.POOLS[:-1]),
            Field("carbon_change_t", "number"),
            Field("area_ha", "number", unit="ha", may_be_zero=True),
            Field("from_land_use", "word", False, (*words.LAND_USES, "remaining"), also=("from_class",)),
            *WHERE,
        ),
        Figure("carbon_change_t", "t C", "error", signed=True),
        (("XAC", 2010, "cropland", "mineral_soil", -1500, 30000),),
        activities.simply("model", "carbon_change_t", "t C"),
    ),
)
