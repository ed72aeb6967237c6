"""The words of the inventory, and the values each may take."""

from typing import Final

LAND_USES: Final = ("forest", "cropland", "grassland", "wetlands", "settlements", "other_land")
OFF_FARM_USES: Final = ("forest", "wetlands", "settlements", "other_land")

# In each list below, the first value is the one a class gets when it leaves the column blank.
SYSTEMS: Final[dict[str, tuple[str, ...]]] = {
    "forest": ("natural", "planted"),
    "cropland": ("annual", "perennial", "paddy_rice", "set_aside"),
    "wetlands": ("other_wetlands", "peat_extraction", "flooded", "pond"),
    "settlements": ("paved", "turf", "cultivated", "wooded"),
}
MANAGEMENTS: Final[dict[str, tuple[str, ...]]] = {
    "cropland": ("full_tillage", "reduced_tillage", "no_tillage"),
    "grassland": ("nominal", "moderately_degraded", "severely_degraded", "improved"),
}
INPUTS: Final[dict[str, tuple[str, ...]]] = {
    "cropland": ("medium", "low", "high", "high_with_manure"),
    "grassland": ("medium", "high"),
}

# Classes that need no definition: name -> (land use, system, managed).
READY_CLASSES: Final[dict[str, tuple[str, str | None, bool]]] = {
    **{use: (use, None, True) for use in LAND_USES},
    "planted_forest": ("forest", "planted", True),
    "primary_forest": ("forest", "natural", False),
    "perennial_cropland": ("cropland", "perennial", True),
}

WIDER_REGIMES: Final = {
    **dict.fromkeys(["continuously_flooded", "single_aeration", "multiple_aeration"], "irrigated"),
    **dict.fromkeys(["regular_rainfed", "drought_prone"], "rainfed"),
}
"""The water regime of rice that holds each of the particular ones."""

# The lines of the UNFCCC's Table 4.1: label -> (class, land use, managed).
MATRIX_LINES: Final = {
    "Forest land (managed)": ("forest", "forest", True),
    "Forest land (unmanaged)": ("unmanaged forest", "forest", False),
    "Cropland": ("cropland", "cropland", True),
    "Grassland (managed)": ("grassland", "grassland", True),
    "Grassland (unmanaged)": ("unmanaged grassland", "grassland", False),
    "Wetlands (managed)": ("wetlands", "wetlands", True),
    "Wetlands (unmanaged)": ("unmanaged wetlands", "wetlands", False),
    "Settlements": ("settlements", "settlements", True),
    "Other land": ("other_land", "other_land", True),
    "Total unmanaged land": ("unmanaged land", "other_land", False),
}

CLIMATES: Final = (
    "tropical_wet",
    "tropical_moist",
    "tropical_dry",
    "tropical_montane",
    "warm_temperate_moist",
    "warm_temperate_dry",
    "cool_temperate_moist",
    "cool_temperate_dry",
    "boreal_moist",
    "boreal_dry",
    "polar_moist",
    "polar_dry",
)
MINERAL_SOILS: Final = ("high_activity_clay", "low_activity_clay", "sandy", "spodic", "volcanic", "wetland")
ORGANIC_SOILS: Final = ("organic", "organic_rewetted", "organic_undrained")
SOILS: Final = (*MINERAL_SOILS, *ORGANIC_SOILS)

# FAO's ecological zones, each with the climate that 2006 table 4.1 links it to. Where the table
# allows two, mountains take the moist one and the polar zone the dry one.
ZONE_CLIMATES: Final = {
    "tropical_rain_forest": "tropical_wet",
    "tropical_moist_deciduous_forest": "tropical_moist",
    "tropical_dry_forest": "tropical_dry",
    "tropical_shrubland": "tropical_dry",
    "tropical_desert": "tropical_dry",
    "tropical_mountain_systems": "tropical_montane",
    "subtropical_humid_forest": "warm_temperate_moist",
    "subtropical_dry_forest": "warm_temperate_dry",
    "subtropical_steppe": "warm_temperate_dry",
    "subtropical_desert": "warm_temperate_dry",
    "subtropical_mountain_systems": "warm_temperate_moist",
    "temperate_oceanic_forest": "cool_temperate_moist",
    "temperate_continental_forest": "cool_temperate_moist",
    "temperate_steppe": "cool_temperate_dry",
    "temperate_desert": "cool_temperate_dry",
    "temperate_mountain_systems": "cool_temperate_moist",
    "boreal_coniferous_forest": "boreal_moist",
    "boreal_tundra_woodland": "boreal_dry",
    "boreal_mountain_systems": "boreal_moist",
    "polar": "polar_dry",
}
ZONES: Final = tuple(ZONE_CLIMATES)
BARREN_ZONES: Final = ("tropical_desert", "subtropical_desert", "temperate_desert", "polar")

POOLS: Final = (
    "above_ground",
    "below_ground",
    "dead_wood",
    "litter",
    "mineral_soil",
    "organic_soil",
    "wood_products",
)
GASES: Final = ("CO2", "CH4", "N2O", "CO", "NOx")

# What a forest inventory may give, with the unit it is held in.
FOREST_VARIABLES: Final = {
    "area": "ha",
    "growing_stock": "m3/ha",
    "increment": "m3/ha/yr",
    "above_ground_biomass": "t dm/ha",
    "below_ground_biomass": "t dm/ha",
    "dead_wood_biomass": "t dm/ha",
    "above_ground_carbon": "t C/ha",
    "below_ground_carbon": "t C/ha",
    "dead_wood_carbon": "t C/ha",
    "litter_carbon": "t C/ha",
    "soil_carbon": "t C/ha",
    "dead_wood_volume": "m3/ha",
    "basal_area": "m2/ha",
    "trees": "1/ha",
}

# `roundwood` is the total, and already holds `industrial_roundwood` and `fuelwood`.
WOOD_PRODUCTS: Final = ("roundwood", "industrial_roundwood", "fuelwood", "fuelwood_parts")
WATER_REGIMES: Final = (
    "continuously_flooded",
    "single_aeration",
    "multiple_aeration",
    "irrigated",
    "regular_rainfed",
    "drought_prone",
    "rainfed",
    "deep_water",
    "upland",
)

NITROGEN_IN_UREA: Final = 0.46
PART_OF_TOTAL: Final = "part_of_nitrogen"
"""The substance of sales that a filled total of nitrogen already holds."""

FIRST_YEAR: Final = 1900
LAST_YEAR: Final = 2100
