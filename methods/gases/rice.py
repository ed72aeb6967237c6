"""CH4 from rice (2006 eq. 5.1 to 5.3)."""

import polars as pl

from landledger.methods.estimates import collect, estimate
from landledger.methods.factors.lookup import Factors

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


def rice_ch4(activities: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """A field's `kind` lists its water regime, then its pre-season and its amendment."""
    fields = factors.times(activities.filter(activity="rice"), "rice_ch4", "rice_water", "rice_preseason")
    days, applied = pl.col("days"), pl.col("amendment_t_ha").fill_null(0)
    fields = pl.concat([fields.drop_nulls("days"), factors.times(fields.filter(days.is_null()), "rice_days")])
    scaling = (1 + applied * pl.col("rice_amendment")) ** _AMENDMENT_POWER
    category = pl.col("kind").str.extract("^([^|]+)").replace_strict(_CATEGORIES, return_dtype=pl.String)
    return collect(
        *(
            estimate(
                rows,
                pl.col("value"),
                days.fill_null(1) * scale / 1000,
                term="rice_harvested",
                category=category,
                process="rice",
                gas="CH4",
                equation="2006 5.1",
            )
            for rows, scale in (
                (fields.filter(applied == 0), 1),
                (factors.with_value(fields.filter(applied > 0), "rice_amendment"), scaling),
            )
        )
    )
