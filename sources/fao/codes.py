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
# Each crop's code, and its code in the UN's Central Product Classification.
_CROP_CODES = {
    "rice": ("27", "0113"),
    "maize": ("56", "0112"),
    "wheat": ("15", "0111"),
    "sugar_cane": ("156", "01802"),
    "barley": ("44", "0115"),
    "oats": ("75", "0117"),
    "millet": ("79", "0118"),
    "sorghum": ("83", "0114"),
    "rye": ("71", "0116"),
    "triticale": ("97", "01191"),
    "buckwheat": ("89", "01192"),
    "fonio": ("94", "01193"),
    "quinoa": ("92", "01194"),
    "canary_seed": ("101", "01195"),
    "mixed_grain": ("103", "01199.02"),
    "other_cereals": ("108", "01199.90"),
    "soybean": ("236", "0141"),
    "peanut": ("242", "0142"),
    "dry_bean": ("176", "01701"),
    "broad_bean": ("181", "01702"),
    "chickpea": ("191", "01703"),
    "lentil": ("201", "01704"),
    "dry_pea": ("187", "01705"),
    "cowpea": ("195", "01706"),
    "pigeon_pea": ("197", "01707"),
    "bambara_bean": ("203", "01708"),
    "vetch": ("205", "01709.01"),
    "lupin": ("210", "01709.02"),
    "other_pulses": ("211", "01709.90"),
    "potato": ("116", "01510"),
    "cassava": ("125", "01520.01"),
    "sweet_potato": ("122", "01530"),
    "yam": ("137", "01540"),
    "taro": ("136", "01550"),
    "yautia": ("135", "01591"),
    "other_tubers": ("149", "01599.10"),
}
_CROPS = {crop: code for crop, (code, _) in _CROP_CODES.items()}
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
CPC_ITEMS = {
    spelling: code
    for code, cpc in _CROP_CODES.values()
    for spelling in (cpc, cpc.rstrip("0") if "." in cpc else cpc)  # A spreadsheet drops a last decimal zero.
}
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
