"""FAOSTAT's codes for the items, elements and areas that the inventory reads."""

from functools import cache

import polars as pl

_WOOD = {"production": "5516", "imports": "5616", "exports": "5916"}
_PULP = {"production": "5510", "imports": "5610", "exports": "5910"}
_LAND = {
    "country_area": "6600",
    "land_area": "6601",
    "inland_waters": "6680",
    "cropland": "6620",
    "arable_land": "6621",
    "permanent_crops": "6650",
    "pasture": "6655",
    "forest": "6646",
    "primary_forest": "6714",
    "planted_forest": "6716",
    "other_land": "6670",
}
_CROPS = {"rice": "27", "maize": "56", "wheat": "15", "sugar_cane": "156"}
_ROUNDWOOD = {"roundwood": "1861", "fuelwood": "1864", "industrial_roundwood": "1865"}
_MAPS = {"cgls": "5006", "modis": "5007", "cci": "5008", "worldcover": "5013"}
# domain, items, elements, the unit that the figures are held in
_READ = (
    ("RL", _LAND, {"area": "5110"}, "ha"),
    ("RL", {"forest": "6646"}, {"carbon": "72151"}, "t C"),
    ("LC", {"artificial_surfaces": "6970"}, _MAPS, "ha"),
    ("RFN", {"nitrogen": "3102"}, {"agricultural_use": "5157"}, "t N"),
    ("RFB", {"urea": "4001", "uan": "4006"}, {"agricultural_use": "5157"}, "t"),
    ("FO", {**_ROUNDWOOD, "sawnwood": "1872", "panels": "1873"}, _WOOD, "m3"),
    ("FO", {"pulp": "1875", "paper": "1876"}, _PULP, "t"),
    ("QCL", _CROPS, {"area_harvested": "5312"}, "ha"),
    ("QCL", _CROPS, {"production": "5510"}, "t"),
    ("GV", {"cropland": "6727", "grassland": "6728"}, {"area": "5026"}, "ha"),
    ("GI", {"forest": "6992", "savanna": "6795", "organic_soil": "6993"}, {"burned_area": "7246"}, "ha"),
)
OWN_ESTIMATES = "3050"
"""The source code of FAO's own figures, which some domains list beside those reported to the UNFCCC."""
CPC_ITEMS = {"0113": "27", "0112": "56", "0111": "15", "01802": "156"}
FORMER_DOMAINS = {"QC": "QCL"}

# Former states, China with its regions, and groups. Their land is counted in today's countries.
_FORMER_FAO = (15, 51, 62, 151, 164, 186, 206, 228, 248, 259, 261, 265, 266, 268, 269, 351, 420, 429)
_FORMER_M49 = (58, 159, 200, 230, 530, 582, 736, 810, 830, 890, 891)
_GROUPS_M49 = (1, 2, 5, 9, 11, 13, 14, 15, 17, 18, 19, 21, 29, 30, 34, 35, 39, 53, 54, 57, 61, 97)
_MORE_GROUPS_M49 = (142, 143, 145, 150, 151, 154, 155, 199, 202, 419, 432, 722, 747, 901, 902)


@cache
def wanted() -> pl.DataFrame:
    rows = [
        (domain, item, item_code, element, element_code, unit)
        for domain, items, elements, unit in _READ
        for item, item_code in items.items()
        for element, element_code in elements.items()
    ]
    return pl.DataFrame(rows, ["of_domain", "item", "item_code", "element", "element_code", "held_in"], orient="row")


def is_left_out(code: pl.Expr, system: str) -> pl.Expr:
    """Whether an area that is no country is known to be a group or a former state."""
    number = code.cast(pl.Int32, strict=False)
    if system == "m49":
        return number.is_in([*_FORMER_M49, *_GROUPS_M49, *_MORE_GROUPS_M49]).fill_null(code.str.contains(r"\."))
    if system == "iso3":
        return code.str.contains(r"^(?:[FX]\d*|CHN|SCG|ANT|CPR)$")
    return number.is_in(_FORMER_FAO) | (number >= 5000)
