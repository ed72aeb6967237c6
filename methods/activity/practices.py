"""Yearly series of rice, crops, peat, dams, urban trees and drained soil."""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.activity.breakdowns import with_zeros
from landledger.methods.activity.placing import WHERE
from landledger.methods.land.classes import spell_classes
from landledger.methods.rules import Scope

_NAME = ["activity", "kind", "season", "land_use", *WHERE]
_TRAITS = ["days", "amendment_t_ha", "mean_age", "removed_percent", "burned_percent", "renewal_years"]
_KEYS = ["country", *_NAME, "own", *_TRAITS]
_GENERAL_REGIMES = {
    **dict.fromkeys(["continuously_flooded", "single_aeration", "multiple_aeration"], "irrigated"),
    **dict.fromkeys(["regular_rainfed", "drought_prone"], "rainfed"),
}
_BLANK = pl.Schema({**dict.fromkeys(_NAME, pl.String), **dict.fromkeys(_TRAITS, pl.Float64)}).to_frame()


def _observed(scope: Scope, *tables: pl.DataFrame, own: bool) -> pl.DataFrame:
    rows = pl.concat([_BLANK, *tables], how="diagonal").filter(pl.col("country").is_in(scope.countries))
    return series.observe(rows).with_columns(own=own).select(*_KEYS, "year", "value", "fill", "rows")


def _with_endings(rows: pl.DataFrame) -> pl.DataFrame:
    """A field counts once though its season or amendment changes, and trees though they are measured otherwise."""
    is_rice, kind = pl.col("activity") == "rice", pl.col("kind")
    regime = kind.str.extract("^([^|]+)")
    rows = rows.with_columns(
        table=pl.col("activity").replace({"tree crowns": "urban trees", "peat volume": "peat"}),
        general=pl.when(is_rice).then(regime.replace(_GENERAL_REGIMES)).otherwise(kind),
        particular=pl.when(is_rice, regime.is_in(list(_GENERAL_REGIMES))).then(regime),
    )
    details = ["general", "particular", *_NAME[2:]]
    rows = with_zeros(rows, ["country", "table", "own"], details, [*_NAME[:2], *_TRAITS], span=details)
    return rows.select(*_KEYS, "year", "value", "fill", "rows")


def other_activities(
    own_tables: list[pl.DataFrame], crops: pl.DataFrame, soils: pl.DataFrame, classes: pl.DataFrame, scope: Scope
) -> pl.DataFrame:
    """FAO says nothing of how rice is watered, so it is taken as irrigated."""
    is_area = pl.col("element") == "area_harvested"
    fao = _observed(
        scope,
        crops.filter(is_area, item="rice").with_columns(activity=pl.lit("rice"), kind=pl.lit("irrigated")),
        crops.filter((~is_area).any().over("country", "item")).with_columns(
            activity=pl.when(is_area).then(pl.lit("crop area")).otherwise(pl.lit("crop production")), kind="item"
        ),
        soils.with_columns(activity=pl.lit("drained soil"), land_use="item"),
        own=False,
    )
    own = _with_endings(_observed(scope, *(spell_classes(table, classes) for table in own_tables), own=True))
    # A table of rice stands for all the country's rice; one of crops, for the crops that it names.
    subject = (
        pl.when(pl.col("activity") == "rice")
        .then("activity")
        .otherwise(pl.concat_str("activity", pl.col("kind").str.replace("^(winter|spring)_", ""), ignore_nulls=True))
    )
    own, fao = own.with_columns(subject=subject), fao.with_columns(subject=subject)
    own = series.follow(own, fao, [*_KEYS, "subject"], ["country", "subject"])
    both = pl.concat([own, fao.join(own, on=["country", "subject"], how="anti").select(own.columns)])
    filled = series.fill(both, _KEYS, scope.first_year, scope.last_year, before="none", after="held")
    traits = (pl.format(f"{name} {{}}", name).str.strip_suffix(".0") for name in _TRAITS)
    named = filled.with_columns(series=pl.concat_str(*_NAME, *traits, separator=", ", ignore_nulls=True))
    return named.filter((pl.col("value") > 0) | (pl.col("fill").is_null() & (pl.col("rows").list.len() > 0)))
