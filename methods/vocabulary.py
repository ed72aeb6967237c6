"""The words of the inventory, and the values each may take."""

from typing import Final

LAND_USES: Final = ("forest", "cropland", "grassland", "wetlands", "settlements", "other_land")

# In each list below, the first value is the one a class gets when it leaves the column blank.
SYSTEMS: Final[dict[str, tuple[str, ...]]] = {
    "forest": ("natural", "planted"),
    "cropland": ("annual", "perennial", "paddy_rice", "set_aside"),
    "wetlands": ("other_wetlands", "peat_extraction", "flooded"),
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
SOILS: Final = (*MINERAL_SOILS, "organic", "organic_rewetted", "organic_undrained")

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
GWP_SETS: Final = ("SAR", "AR4", "AR5", "AR6")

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
SUBSTANCES: Final = ("nitrogen", "urea", "limestone", "dolomite")

# Every factor that a project may override: name -> (unit, meaning).
FACTORS: Final = {
    "forest_agb": ("t dm/ha", "Above-ground biomass of established forest"),
    "forest_growth": ("t dm/ha/yr", "Net above-ground growth of forest"),
    "root_shoot": ("ratio", "Below-ground biomass of forest per unit above ground"),
    "carbon_fraction": ("ratio", "Carbon in forest dry matter"),
    "bcef_s": ("t dm/m3", "Above-ground biomass per unit of growing stock"),
    "bcef_i": ("t dm/m3", "Above-ground growth per unit of increment"),
    "bcef_r": ("t dm/m3", "Above-ground biomass felled per unit of wood removed"),
    "over_bark": ("ratio", "Volume over bark per unit of volume under bark"),
    "bark_fraction": ("ratio", "Bark added to felled biomass, as in the examples of 2006 chapter 4"),
    "wood_density": ("t dm/m3", "Density of fuelwood gathered as parts of trees"),
    "disturbed_biomass": ("t dm/ha", "Above-ground biomass of disturbed forest, if not that of all forest"),
    "disturbance_fraction": ("ratio", "Share of biomass lost to a disturbance other than fire"),
    "fire_fraction": ("ratio", "Share of biomass lost to a forest fire"),
    "litter": ("t C/ha", "Litter of established forest"),
    "dead_wood": ("t C/ha", "Dead wood of established forest"),
    "perennial_growth": ("t C/ha/yr", "Above-ground growth of perennial crops"),
    "perennial_stock": ("t C/ha", "Above-ground carbon of perennial crops at harvest"),
    "crop_growth": ("t C/ha", "Annual crops one year after conversion"),
    "crop_stock": ("t C/ha", "Annual crops lost on conversion"),
    "grass_above_ground": ("t dm/ha", "Peak above-ground biomass of grassland"),
    "grass_below_ground": ("t dm/ha", "Below-ground biomass of grassland"),
    "grass_carbon_fraction": ("ratio", "Carbon in grass dry matter"),
    "soc_ref": ("t C/ha", "Reference carbon of mineral soil, to 30 cm"),
    "f_lu": ("ratio", "Soil stock change factor for land use"),
    "f_mg": ("ratio", "Soil stock change factor for management"),
    "f_i": ("ratio", "Soil stock change factor for input"),
    "f_sealed": ("ratio", "Share of the former use's soil carbon that a settlement keeps"),
    "drained_soil_carbon": ("t C/ha/yr", "Carbon lost from drained organic soil"),
    "ef1": ("kg N2O-N/kg N", "Direct N2O from added or mineralised nitrogen"),
    "ef2": ("kg N2O-N/ha/yr", "Direct N2O from drained organic soil"),
    "ef4": ("kg N2O-N/kg N", "N2O from volatilised nitrogen"),
    "ef5": ("kg N2O-N/kg N", "N2O from leached nitrogen"),
    "frac_gasf": ("ratio", "Share of fertiliser nitrogen that volatilises"),
    "frac_leach": ("ratio", "Share of nitrogen that leaches, where leaching occurs"),
    "leaching_share": ("ratio", "Share of nitrogen applied where leaching occurs"),
    "cn_ratio": ("ratio", "Carbon to nitrogen in soil that changed use"),
    "cn_ratio_cropland": ("ratio", "Carbon to nitrogen in cropland remaining cropland"),
    "urea_carbon": ("t C/t", "Carbon released by urea"),
    "uan_urea_fraction": ("ratio", "Urea in FAOSTAT's tonnes of UAN solution"),
    "limestone_carbon": ("t C/t", "Carbon released by limestone"),
    "dolomite_carbon": ("t C/t", "Carbon released by dolomite"),
    "fuel_burned": ("t dm/ha", "Dry matter that a fire consumes"),
    "fire_ch4": ("g/kg dm", "CH4 from dry matter burned"),
    "fire_n2o": ("g/kg dm", "N2O from dry matter burned"),
    "fire_co": ("g/kg dm", "CO from dry matter burned"),
    "fire_nox": ("g/kg dm", "NOx from dry matter burned"),
}

# Factors that are shares of a whole, so cannot pass 1.
SHARE_FACTORS: Final = frozenset(name for name in FACTORS if "frac" in name or name.endswith("_share"))

FIRST_YEAR: Final = 1900
LAST_YEAR: Final = 2100
