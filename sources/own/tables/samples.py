"""A reference sample of a map, and the mapped areas that weight its points."""

from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.tables.columns import AREA, CLASS, COUNTRY, DATED, WHERE

_STRATUM = Field("stratum", "name")

REFERENCE_SAMPLE = OwnTable(
    "reference sample",
    "source_land_points",
    (COUNTRY, Field("point", "name"), DATED[1], CLASS, _STRATUM, *WHERE),
    None,
    tuple(
        ("XAC", point, year, name, "deforestation", None, None, "tropical_moist")
        for point, history in (("P1", ("forest", "cropland")), ("P2", ("forest", "forest")))
        for year, name in zip((2000, 2010), history, strict=True)
    ),
    lambda rows, _: rows.with_columns(last_year="year"),
    under_years="class",
)

MAPPED_AREAS = OwnTable(
    "mapped areas",
    "source_mapped_areas",
    (
        COUNTRY,
        _STRATUM,
        Field("area_ha", "number", plausible=AREA.plausible, also=("stratum_area_ha",)),
        Field("mapped_as", "name", False),
    ),
    Figure("area_ha", "ha", "error"),
    (("XAC", "deforestation", 18000, "forest to non-forest"),),
)
