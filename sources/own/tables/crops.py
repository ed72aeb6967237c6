"""Rice and the harvests of other crops."""

import re
from functools import cache

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.crops import GROUPS, crop_group, crop_kind
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import fold, spellings
from landledger.sources.own.check_figures import caution_outside
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.listed_cells import PARTS, written_out
from landledger.sources.own.tables.columns import DATED, REGION, as_activity, measure

# Tonnes per hectare. Tomatoes under glass reach 500, and saffron gives a few kilograms but is no crop of residues.
_LOWEST_YIELD, _HIGHEST_YIELD, _LOWEST_GRAIN_YIELD = 0.02, 600.0, 0.05
_HIGHEST_YIELDS = {
    **dict.fromkeys(["wheat", "rice", "barley", "oats", "rye", "sorghum", "millet", "grains"], 18.0),
    **dict.fromkeys(["soybean", "dry_bean", "peanut"], 10.0),
    **dict.fromkeys(["potato", "sweet_potato", "yam", "cassava", "tubers", "root_crops"], 100.0),
    "maize": 35.0,
    "sugar_cane": 200.0,
}
_CROPS = (
    *GROUPS,
    *(crop for crops in GROUPS.values() for crop in crops),
    *("winter_wheat", "spring_wheat", "soybean", "peanut", "alfalfa", "root_crops", "sugar_cane"),
)


def _singular(name: str) -> str:
    """Alike for `pomme de terre` and `Pommes de terre`."""
    return re.sub(r"(?:es|s|e)(?=_|$)", "", fold(name))


@cache
def _crops_by_name() -> dict[str, str]:
    return {_singular(name): crop for name, crop in spellings("crop", _CROPS).items()}


def known_crop(name: str) -> str | None:
    """The inventory's word for a crop, from its everyday name in English, French or Spanish."""
    return _crops_by_name().get(_singular(name))


def _percent(name: str) -> Field:
    return Field(name, "percent", False, most=100, plausible=(1, 100))


def rice(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    amendment, amount = pl.col("amendment"), pl.col("amendment_t_ha")
    problems.refuse(rows.filter(amendment.is_not_null(), amount.is_null()), "amendment", "needs its amendment_t_ha.")
    problems.refuse(rows.filter(amendment.is_null(), amount > 0), "amendment_t_ha", "needs the amendment to be named.")
    problems.caution(rows.filter(pl.col("days").is_null()), "days", "is read as the default length of a season.")
    if PARTS in rows:
        rows = rows.with_columns(amendments=written_out(rows, "amendment_t_ha"))
        amendment = pl.when(pl.col("amendments").is_null()).then(amendment)
    kind = pl.concat_str("water_regime", "preseason", amendment, separator="|", ignore_nulls=True)
    return as_activity("rice", "area_ha", "ha")(rows.with_columns(kind=kind), problems)


def _check_yields(rows: pl.DataFrame, problems: Problems) -> None:
    area, production = pl.col("area_ha"), pl.col("production_t")
    problems.caution(rows.filter(area == 0, production > 0), "production_t", "was harvested from no area. Check both.")
    harvest = ["country", "year", "kind", "region"]  # A month of sowing has no harvest, but its year has.
    problems.caution(
        rows.filter(area > 0, production == 0, production.sum().over(harvest) == 0),
        "production_t",
        "is the harvest of an area above zero, and is read as a failed crop. If the figure is missing, remove the row.",
    )
    highest = pl.col("kind").replace_strict(_HIGHEST_YIELDS, default=_HIGHEST_YIELD, return_dtype=pl.Float64)
    span = (pl.when(highest < _HIGHEST_YIELD).then(_LOWEST_GRAIN_YIELD).otherwise(_LOWEST_YIELD), highest)
    caution_outside(
        rows.filter(area > 0), "production_t", production / area, span, "t/ha", problems, what="gives a yield of"
    )


def _check_groups(rows: pl.DataFrame, problems: Problems) -> None:
    """`Cereals` beside maize and wheat may be the other cereals, or all of them."""
    area, is_group = pl.col("area_ha"), pl.col("kind").is_in(list(GROUPS))
    group = pl.coalesce(crop_group(pl.col("kind")), "kind")
    of_its_crops = area.filter(~is_group).sum().over("country", "year", "region", group)
    problems.caution(
        rows.filter(is_group, of_its_crops > 0, area >= 0.99 * of_its_crops),
        "crop",
        "is a group of crops, and counts beside those that have rows of their own. If it includes them, take them off.",
    )


def crops(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    used_up = pl.col("removed_percent").fill_null(0) + pl.col("burned_percent").fill_null(0) > 100
    problems.refuse(rows.filter(used_up), "burned_percent", "and removed_percent add up to more than 100.")
    known = {name: known_crop(name) or name for name in rows["crop"].drop_nulls().unique()}
    rows = rows.with_columns(kind=pl.col("crop").replace(known))
    _check_yields(rows, problems)
    _check_groups(rows, problems)
    rows = rows.with_columns(kind=crop_kind(pl.col("kind")))
    return pl.concat(
        [
            as_activity("crop area", "area_ha", "ha")(rows, problems),
            as_activity("crop production", "production_t", "t")(rows, problems),
        ]
    )


RICE = OwnTable(
    "rice",
    "source_rice",
    (
        *DATED,
        Field("water_regime", "word", words=vocabulary.WATER_REGIMES),
        Field("area_ha", "number", plausible=(0, 1e8), also=("harvested_ha",)),
        measure("days", "days", 366, (50, 300)),
        Field("preseason", "word", False, ("short_dry", "long_dry", "flooded"), blank_is_whole=False),
        Field(
            "amendment",
            "word",
            False,
            ("fresh_straw", "old_straw", "compost", "farmyard_manure", "green_manure"),
            blank_is_whole=False,
        ),
        measure("amendment_t_ha", None, 200, (0, 60)),
        Field("season", "name", False),
        REGION,
    ),
    Figure("area_ha", "ha", "gap"),
    (("XAA", 2010, "continuously_flooded", 3000, 120, "short_dry", "fresh_straw", 2),),
    rice,
    listed=("amendment", "amendment_t_ha"),
    years="crop",
)

CROPS = OwnTable(
    "crops",
    "source_crop_harvests",
    (
        *DATED,
        Field("crop", "kind", knows=lambda text: known_crop(text) not in (None, *GROUPS) or text in _HIGHEST_YIELDS),
        Field("area_ha", "number", plausible=(0, 1e8), also=("harvested_ha",)),
        Field("production_t", "number", unit="t", plausible=(0, 1.5e9), may_be_zero=True, adds_up=True),
        _percent("removed_percent"),
        _percent("burned_percent"),
        measure("renewal_years", "yr", 100, (0.2, 60)),
        REGION,
    ),
    Figure("area_ha", "ha", "gap"),
    (("XAA", 2010, "maize", 9000, 18000, 20),),
    crops,
    years="crop",
)
