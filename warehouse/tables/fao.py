"""FAO's statistics as ingested: today's countries and the items that the inventory reads, without blanks."""

from landledger.warehouse.registry import INTEGER, TEXT, Column, Table
from landledger.warehouse.tables.columns import COUNTRY, FILE, LINE, UNIT, VALUE, YEAR


def _faostat(name: str, kind: str, description: str, items: str, elements: str) -> Table:
    item, element = Column("item", TEXT, items), Column("element", TEXT, elements)
    flag = Column("flag", TEXT, "FAO's flag as published; its meaning differs between releases")
    return Table(name, description, (COUNTRY, YEAR, item, element, VALUE, UNIT, flag, FILE, LINE), kind)


def _fra(name: str, kind: str, description: str, variables: str, *more: Column) -> Table:
    variable = Column("variable", TEXT, variables)
    return Table(name, description, (COUNTRY, YEAR, *more, variable, VALUE, UNIT, FILE, LINE), kind)


TABLES = (
    _faostat(
        "source_land_use",
        "land",
        "FAOSTAT Land Use",
        "country_area, land_area, inland_waters, cropland, arable_land, permanent_crops, pasture, "
        "forest, primary_forest, planted_forest or other_land",
        "area (ha), or carbon (t C in the living biomass of all forest)",
    ),
    _faostat(
        "source_land_cover",
        "land",
        "FAOSTAT Land Cover",
        "artificial_surfaces",
        "The map that the area (ha) comes from: cci, modis, cgls or worldcover",
    ),
    _faostat(
        "source_fertiliser_nutrients",
        "fertiliser",
        "FAOSTAT Fertilizers by Nutrient",
        "nitrogen",
        "agricultural_use (t N)",
    ),
    _faostat(
        "source_fertiliser_products",
        "fertiliser",
        "FAOSTAT Fertilizers by Product",
        "urea or uan",
        "agricultural_use (t of product)",
    ),
    _faostat(
        "source_forestry",
        "wood",
        "FAOSTAT Forestry Production and Trade",
        "roundwood, fuelwood, industrial_roundwood, sawnwood, panels, pulp or paper",
        "production, imports or exports (m3, roundwood under bark; t for pulp and paper)",
    ),
    _faostat(
        "source_crops",
        "crops",
        "FAOSTAT Crops and Livestock Products",
        "The crop: sugar_cane, soybean, peanut, or a cereal, pulse or tuber",
        "area_harvested (ha) or production (t)",
    ),
    _faostat(
        "source_drained_soils", "organic_soil", "FAOSTAT Drained Organic Soils", "cropland or grassland", "area (ha)"
    ),
    _faostat(
        "source_burned_areas", "disturbance", "FAOSTAT Fires", "forest, savanna or organic_soil", "burned_area (ha)"
    ),
    Table(
        "source_satellite_fires",
        "A satellite's burned area by land cover (GWIS)",
        (
            COUNTRY,
            YEAR,
            Column("item", TEXT, "forests, savannas, shrublands_and_grasslands or croplands"),
            VALUE,
            UNIT,
            FILE,
            LINE,
        ),
        "disturbance",
    ),
    _fra(
        "source_fra_areas",
        "land",
        "Areas from FAO's Forest Resources Assessment",
        "land_area, forest, planted_forest or primary_forest (ha)",
    ),
    _fra(
        "source_fra_changes",
        "land",
        "Gross changes of forest area from FAO's Forest Resources Assessment",
        "deforestation or expansion (ha/yr)",
        Column("start_year", INTEGER, "The rate holds from the year after this one up to year"),
    ),
    _fra(
        "source_fra_stocks",
        "forest",
        "Stocks per hectare of all forest from FAO's Forest Resources Assessment",
        "growing_stock (m3/ha); above_ground_biomass, below_ground_biomass (t dm/ha); above_ground_carbon, "
        "below_ground_carbon, dead_wood_carbon, litter_carbon, soil_carbon (t C/ha)",
    ),
    _fra(
        "source_fra_disturbances",
        "disturbance",
        "Areas disturbed each year from FAO's Forest Resources Assessment",
        "forest_fire, land_fire (forest included), insects, diseases, weather or other (ha)",
    ),
)
