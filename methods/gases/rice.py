"""CH4 from rice (2006 eq. 5.1 to 5.3)."""

import polars as pl

from landledger.methods.estimates import estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.sums import total

_CATEGORIES = {
    "continuously_flooded": "3.C.1.a",
    "single_aeration": "3.C.1.b.i",
    "multiple_aeration": "3.C.1.b.ii",
    "irrigated": "3.C.1",
    "regular_rainfed": "3.C.2.a",
    "drought_prone": "3.C.2.b",
    "rainfed": "3.C.2",
    "deep_water": "3.C.3",
    "upland": "3.C.4",
}
_AMENDMENT_POWER = 0.59
_APPLIED = pl.col("amendment_t_ha").fill_null(0)


def rice_ch4(activities: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """A field's `kind` lists its water regime, then its pre-season, and its amendment if it has only one."""
    fields = factors.times(activities.filter(activity="rice"), "rice_ch4", "rice_water", "rice_preseason")
    days = pl.col("days")
    fields = pl.concat([fields.drop_nulls("days"), factors.times(fields.filter(days.is_null()), "rice_days")])
    category = pl.col("kind").str.extract("^([^|]+)").replace_strict(_CATEGORIES, return_dtype=pl.String)
    return estimate(
        _with_amendments(fields, factors),
        pl.col("value"),
        days.fill_null(1) * (1 + pl.col("as_straw")) ** _AMENDMENT_POWER / 1000,
        term="rice_harvested",
        category=category,
        process="rice",
        gas="CH4",
        equation="2006 5.1",
    )


def _with_amendments(fields: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """Adds `as_straw`, the sum of eq. 5.3: the tonnes of fresh straw per hectare that would have the same effect."""
    fields = fields.with_row_index("field")
    if not fields.select((_APPLIED > 0).any()).item():
        return fields.with_columns(as_straw=0.0)
    doses = factors.with_value(_doses(fields.filter(_APPLIED > 0)), "rice_amendment")
    sums = (
        doses.with_columns(as_straw=_APPLIED * pl.col("rice_amendment"))
        .sort("field", "kind")
        .group_by("field")
        .agg(total("as_straw"), pl.col("formula").str.join(), pl.col("tier").max())
    )
    return fields.join(sums, on="field", how="left", suffix="_of_doses").with_columns(
        pl.col("as_straw").fill_null(0),
        formula=pl.concat_str("formula", "formula_of_doses", ignore_nulls=True),
        tier=pl.max_horizontal("tier", "tier_of_doses"),
    )


def _doses(fields: pl.DataFrame) -> pl.DataFrame:
    """One row for each amendment of each field. `amendments` lists several, as in `compost 5; fresh_straw 2`."""
    dose = pl.col("amendments").str.split(" ")
    several = fields.drop_nulls("amendments").with_columns(pl.col("amendments").str.split("; ")).explode("amendments")
    several = several.with_columns(
        kind=pl.concat_str("kind", dose.list.first(), separator="|"),
        amendment_t_ha=dose.list.last().cast(pl.Float64),
    )
    return pl.concat([fields.filter(pl.col("amendments").is_null()), several]).drop("rate", "formula", "tier")
