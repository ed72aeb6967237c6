"""Yearly series of rice, crops, peat, dams, urban trees and drained soil."""

import polars as pl

from landledger.methods.activity import series, submitted
from landledger.methods.activity.breakdowns import as_zeros, with_zeros
from landledger.methods.activity.placing import WHERE
from landledger.methods.crops import crop_group, crop_kind
from landledger.methods.land.classes import spell_classes
from landledger.methods.rules import Scope
from landledger.methods.vocabulary import WIDER_REGIMES

_NAME = ["activity", "kind", "season", "land_use", *WHERE]
_MEASURES = ["days", "amendment_t_ha", "mean_age", "removed_percent", "burned_percent", "renewal_years"]
_TRAITS = [*_MEASURES, "amendments"]
_KEYS = ["country", *_NAME, "own", *_TRAITS]
_TABLE = ["country", "table", "own"]
_LINE = ["general", "particular", *_NAME[2:]]
_BLANK = pl.Schema(
    {**dict.fromkeys([*_NAME, "amendments"], pl.String), **dict.fromkeys(_MEASURES, pl.Float64)}
).to_frame()


def _observed(scope: Scope, *tables: pl.DataFrame, own: bool) -> pl.DataFrame:
    rows = pl.concat([_BLANK, *tables], how="diagonal", rechunk=True)
    rows = rows.filter(pl.col("country").is_in(scope.countries))
    return series.observe(rows).with_columns(own=own).select(*_KEYS, "year", "value", "fill", "rows")


def _with_endings(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds a zero wherever a line has no row and filling the gap would count its land twice.

    A field counts once though its season or amendment changes, and trees though they are measured otherwise.
    """
    is_rice, kind = pl.col("activity") == "rice", pl.col("kind")
    regime = kind.str.extract("^([^|]+)")
    rows = rows.with_columns(
        table=pl.col("activity").replace({"tree crowns": "urban trees", "peat volume": "peat"}),
        general=pl.when(is_rice).then(regime.replace(WIDER_REGIMES)).otherwise(kind),
        particular=pl.when(is_rice, regime.is_in(list(WIDER_REGIMES))).then(regime),
    )
    ended = as_zeros(_years_without(rows), rows)
    described_otherwise = with_zeros(rows, _TABLE, _LINE, [*_NAME[:2], *_TRAITS])
    ended = ended.join(described_otherwise, on=[*_KEYS, "year"], how="anti", nulls_equal=True)
    return pl.concat(part.select(*_KEYS, "year", "value", "fill", "rows") for part in (described_otherwise, ended))


def _years_without(rows: pl.DataFrame) -> pl.DataFrame:
    """The years of a table before a line begins, and those after it ends if a new line then takes its place.

    A line that just stops keeps its last value, like any other series.
    """
    year, line = pl.col("year"), [*_TABLE, *_LINE]
    spans = rows.with_columns(begins=year.min().over(line), ends=year.max().over(line))
    table_years = spans.drop_nulls("value").group_by(*_TABLE, "year").agg(has_new_line=(year == pl.col("begins")).any())
    lines = spans.select(*dict.fromkeys([*_KEYS, *line]), "begins", "ends").unique()
    is_after = year > pl.col("ends")
    is_next_year = year == year.filter(is_after).min().over(line)
    is_replaced = (is_next_year & pl.col("has_new_line")).any().over(line)
    return lines.join(table_years, on=_TABLE).filter((year < pl.col("begins")) | (is_after & is_replaced))


def other_activities(
    own_tables: list[pl.DataFrame],
    crops: pl.DataFrame,
    soils: pl.DataFrame,
    reported: pl.DataFrame,
    classes: pl.DataFrame,
    scope: Scope,
) -> pl.DataFrame:
    """FAO says nothing of how rice is watered, so it is taken as irrigated."""
    is_area = pl.col("element") == "area_harvested"
    fao = _observed(
        scope,
        crops.filter(is_area, item="rice").with_columns(activity=pl.lit("rice"), kind=pl.lit("irrigated")),
        crops.filter((~is_area).any().over("country", "item")).with_columns(
            activity=pl.when(is_area).then(pl.lit("crop area")).otherwise(pl.lit("crop production")),
            kind=crop_kind(pl.col("item")),
        ),
        soils.with_columns(activity=pl.lit("drained soil"), land_use="item"),
        own=False,
    )
    own = _with_endings(_observed(scope, *(spell_classes(table, classes) for table in own_tables), own=True))
    own, fao = submitted.below_rice(own, reported), submitted.above_drained_soil(fao, reported)
    # A table of rice stands for all the country's rice; one of crops, for the crops or groups that it names.
    crop = pl.col("kind").str.extract("^(?:winter_|spring_)?([^|]*)")
    subject = (
        pl.when(pl.col("activity") == "rice")
        .then("activity")
        .otherwise(pl.concat_str("activity", crop, ignore_nulls=True))
    )
    own_groups = own.select("country", "activity", group=crop.replace("root_crops", "tubers"))
    fao = fao.with_columns(group=crop_group(crop)).join(own_groups, on=own_groups.columns, how="anti")
    own, fao = own.with_columns(subject=subject), fao.with_columns(subject=subject)
    own = series.follow(own, fao, [*_KEYS, "subject"], ["country", "subject"])
    both = series.stacked(own, fao.join(own, on=["country", "subject"], how="anti").select(own.columns))
    filled = series.fill(both, _KEYS, scope.first_year, scope.last_year, before="none", after="held")
    traits = (pl.format(f"{name} {{}}", name).str.strip_suffix(".0") for name in _TRAITS)
    named = filled.with_columns(series=pl.concat_str(*_NAME, *traits, separator=", ", ignore_nulls=True))
    return named.filter((pl.col("value") > 0) | (pl.col("fill").is_null() & (pl.col("rows").list.len() > 0)))
