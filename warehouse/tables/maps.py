"""Land from maps, and from a map with a reference sample."""

from landledger.warehouse.registry import BOOLEAN, COUNT, HECTARES, INTEGER, NUMBER, TEXT, Column, Table
from landledger.warehouse.tables import columns as c

_WHERE = (
    Column("region", TEXT, "Subdivision of the country; null if no map gives one"),
    Column("zone", TEXT, "FAO ecological zone; null if no map gives one"),
    Column("climate", TEXT, "IPCC climate region; null if no map gives one"),
    Column("soil", TEXT, "IPCC soil type; null if no map gives one"),
)
_STRATUM = Column("stratum", TEXT, "Sampling stratum: the part of the map from which points were drawn")
_PERIOD = (Column("start_year", INTEGER, "The first date"), Column("year", INTEGER, "The last date"))
_FROM_CLASS = Column("from_class", TEXT, "Class at the first date")
_TO_CLASS = Column("to_class", TEXT, "Class at the last date")
_POINTS = Column("points", INTEGER, "Number of points")

LAND_MAPS = Table(
    "source_land_maps",
    "The maps as counted: each distinct history of cells, at each date",
    (
        c.COUNTRY,
        Column("history", INTEGER, "Number of the history: the cells that are alike at every date and in every layer"),
        c.YEAR,
        c.CLASS,
        Column("cells", COUNT, "Cells of the earliest map's grid"),
        Column("area_ha", HECTARES, "Their true area in hectares"),
        *_WHERE,
        Column("filled_cells", COUNT, "Of the cells, those with no data at this date, which took another date's class"),
        Column("resampled", BOOLEAN, "Whether this date's map lay on another grid, and was aligned"),
        c.UNCERTAINTY,
        Column("file", TEXT, "The map inside the project; for tiles, their pattern"),
        Column("line", INTEGER, "A map has no lines, so other tables cite it by the number of the history"),
    ),
    "land",
)
MAP_SQUARES = Table(
    "source_map_squares",
    "Where land changed: the maps' first and last classes, in up to 200 x 200 squares. No estimate rests on it",
    (
        c.COUNTRY,
        *_PERIOD,
        Column("square_row", INTEGER, "Row of the square, from 0 at the top"),
        Column("square_column", INTEGER, "Column of the square, from 0 at the left"),
        Column("longitude", NUMBER, "Of the square's middle, in degrees east"),
        Column("latitude", NUMBER, "Of the square's middle, in degrees north"),
        _FROM_CLASS,
        _TO_CLASS,
        c.AREA,
        Column("file", TEXT, "The earliest map"),
        Column("line", INTEGER, "Always null: a map has no lines"),
    ),
    "land",
)
MAPPED_AREAS = Table(
    "source_mapped_areas",
    "The mapped area of each sampling stratum, which weights its points",
    (
        c.COUNTRY,
        _STRATUM,
        Column("area_ha", HECTARES, "Hectares of the stratum on the map"),
        Column("mapped_as", TEXT, "What the map says the stratum is; null where its name tells, or nothing does"),
        c.UNCERTAINTY,
        c.NOTE,
        c.FILE,
        c.LINE,
    ),
    "land",
)
SOURCES = (LAND_MAPS, MAP_SQUARES, MAPPED_AREAS)

RESULTS = (
    Table(
        "adjusted_areas",
        "The land of a sample by its first and last class, stable land included, as the points estimate it",
        (
            c.COUNTRY,
            *_PERIOD,
            _FROM_CLASS,
            _TO_CLASS,
            _POINTS,
            Column("area_ha", NUMBER, "Estimated hectares"),
            Column("standard_error_ha", NUMBER, "One standard error, in hectares; null if a stratum has one point"),
            Column("margin_ha", NUMBER, "Half the 95 % interval: 1.96 standard errors"),
        ),
    ),
    Table(
        "error_matrix",
        "Each sampling stratum of the map against what its points truly are",
        (
            c.COUNTRY,
            *_PERIOD,
            _STRATUM,
            _FROM_CLASS,
            _TO_CLASS,
            _POINTS,
            Column("area_ha", NUMBER, "Hectares that these points stand for"),
            Column("share", NUMBER, "The same as a share of all the sampled land"),
            Column("agrees", BOOLEAN, "Whether the map is right here; null if we cannot tell what the stratum claims"),
        ),
    ),
    Table(
        "map_accuracy",
        "How often the map is right, by the reference sample",
        (
            c.COUNTRY,
            Column("stratum", TEXT, "Sampling stratum; null for the overall accuracy"),
            Column("mapped_as", TEXT, "What the stratum was taken to claim, such as forest to non_forest"),
            Column(
                "measure",
                TEXT,
                "users (share of the stratum that is right), producers (share of such land in it) or overall",
            ),
            Column("accuracy", NUMBER, "From 0 to 1"),
            Column("standard_error", NUMBER, "One standard error; null if a stratum has one point"),
        ),
    ),
)
