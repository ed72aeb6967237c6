"""A project's own tables as ingested, in the inventory's words and units."""

from landledger.warehouse.registry import BOOLEAN, HECTARES, INTEGER, NUMBER, TEXT, Column, Table
from landledger.warehouse.tables.columns import (
    AREA,
    CLASS,
    COUNTRY,
    FILE,
    LAND_USE,
    LINE,
    NOTE,
    UNCERTAINTY,
    UNIT,
    VALUE,
    YEAR,
)

_REGION = Column("region", TEXT, "Subdivision of the country; null if not given")
_ZONE = Column("zone", TEXT, "FAO ecological zone; null if not given")
_CLIMATE = Column("climate", TEXT, "IPCC climate region; null if not given")
_SOIL = Column("soil", TEXT, "IPCC soil type; null if not given")
_WHERE = (_REGION, _ZONE, _CLIMATE, _SOIL)
_GAP = "; null where the cell is blank or not estimated, which makes it a gap to fill"


def _own(name: str, kind: str, description: str, *columns: Column) -> Table:
    return Table(name, description, (*columns, UNCERTAINTY, NOTE, FILE, LINE), kind)


TABLES = (
    _own(
        "source_land_classes",
        "land",
        "The project's land classes",
        CLASS,
        LAND_USE,
        Column("system", TEXT, "Kind of forest, crop or wetland; null if not given"),
        Column("management", TEXT, "Tillage of cropland or state of grassland; null if not given"),
        Column("input", TEXT, "Level of carbon input to the soil; null if not given"),
        Column("managed", BOOLEAN, "False for land that has no flux until it is converted; null is true"),
    ),
    _own("source_land_areas", "land", "National land areas", COUNTRY, YEAR, CLASS, AREA, *_WHERE),
    _own(
        "source_land_changes",
        "land",
        "National land changes; a row from a class to itself is land that did not change",
        COUNTRY,
        YEAR,
        Column("start_year", INTEGER, "The change is spread from the year after this one up to year"),
        Column("from_class", TEXT, "Class before the change"),
        Column("to_class", TEXT, "Class after the change"),
        Column("area_ha", HECTARES, "Hectares changed over the whole period"),
        *_WHERE,
    ),
    _own(
        "source_forest_inventory",
        "forest",
        "National forest inventory summaries",
        COUNTRY,
        YEAR,
        Column("class", TEXT, "Forest class; null is all forest"),
        Column("variable", TEXT, "What was measured, such as growing_stock or above_ground_carbon"),
        VALUE,
        UNIT,
        _REGION,
        _ZONE,
    ),
    _own(
        "source_fertiliser_sales",
        "fertiliser",
        "National sales of fertiliser and lime, one row for each substance in a product",
        COUNTRY,
        YEAR,
        Column("product", TEXT, "The product, under one spelling"),
        Column("substance", TEXT, "nitrogen, urea, limestone or dolomite"),
        Column("tonnes", NUMBER, "Tonnes of the substance" + _GAP),
        Column("land_use", TEXT, "Where it was applied; null is farmland"),
    ),
    _own(
        "source_wood_removals",
        "wood",
        "National wood removals",
        COUNTRY,
        YEAR,
        Column("product", TEXT, "roundwood (the total), industrial_roundwood, fuelwood or fuelwood_parts"),
        Column("volume_m3", NUMBER, "Cubic metres removed" + _GAP),
        Column("bark", TEXT, "Whether the volume is over or under bark"),
        Column("class", TEXT, "Forest class; null is all managed forest"),
        *_WHERE,
    ),
    _own(
        "source_disturbances",
        "disturbance",
        "National areas burned or otherwise disturbed",
        COUNTRY,
        YEAR,
        CLASS,
        Column("cause", TEXT, "fire, or other (insects, disease, storm)"),
        Column("area_ha", NUMBER, "Hectares affected in the year" + _GAP),
        *_WHERE,
    ),
    _own(
        "source_perennial_harvest",
        "crops",
        "National areas of perennial crops felled and replanted",
        COUNTRY,
        YEAR,
        CLASS,
        Column("area_ha", NUMBER, "Hectares felled in the year" + _GAP),
        *_WHERE,
    ),
    _own(
        "source_factors",
        "factors",
        "The project's own factors; a null key matches everything",
        Column("factor", TEXT, "Name of the factor"),
        VALUE,
        UNIT,
        Column("source", TEXT, "Where the value comes from"),
        COUNTRY,
        CLASS,
        _ZONE,
        _CLIMATE,
        _SOIL,
        Column("low", NUMBER, "Lower end of the 95 % interval, in the same unit"),
        Column("high", NUMBER, "Upper end of the 95 % interval, in the same unit"),
    ),
)
