"""Rice and the harvests of other crops."""

import polars as pl

from landledger.methods import vocabulary
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import spellings
from landledger.sources.own.check_figures import caution_outside
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.listed_cells import PARTS, written_out
from landledger.sources.own.tables.columns import DATED, REGION, as_activity, measure

# Tonnes per hectare. Tomatoes under glass reach 500, and saffron gives a few kilograms but is no crop of residues.
_LOWEST_YIELD, _HIGHEST_YIELD, _LOWEST_GRAIN_YIELD = 0.02, 600.0, 0.05
_HIGHEST_YIELDS = {
    **dict.fromkeys(["wheat", "rice", "barley", "oats", "rye", "sorghum", "millet", "grains"], 18.0),
    **dict.fromkeys(["soybean", "soyabean", "soybeans", "dry_bean", "beans", "peanut", "groundnut"], 10.0),
    **dict.fromkeys(["potato", "potatoes", "cassava", "tubers", "root_crops"], 100.0),
    "maize": 35.0,
    "sugar_cane": 200.0,
}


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
    highest = pl.col("kind").replace_strict(_HIGHEST_YIELDS, default=_HIGHEST_YIELD, return_dtype=pl.Float64)
    span = (pl.when(highest < _HIGHEST_YIELD).then(_LOWEST_GRAIN_YIELD).otherwise(_LOWEST_YIELD), highest)
    caution_outside(
        rows.filter(area > 0), "production_t", production / area, span, "t/ha", problems, what="gives a yield of"
    )


def crops(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    used_up = pl.col("removed_percent").fill_null(0) + pl.col("burned_percent").fill_null(0) > 100
    problems.refuse(rows.filter(used_up), "burned_percent", "and removed_percent add up to more than 100.")
    rows = rows.with_columns(
        kind=pl.col("crop").replace(spellings("crop", ("maize", "wheat", "rice", "barley", "sugar_cane")))
    )
    _check_yields(rows, problems)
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
        Field("crop", "kind", knows=lambda text: text in _HIGHEST_YIELDS),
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
