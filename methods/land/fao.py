"""Reconciles FAO's areas, which never add up as published, into land that is conserved."""

from dataclasses import dataclass

import polars as pl

from landledger.methods.activity import series
from landledger.methods.countries import countries
from landledger.methods.land import to_m2
from landledger.methods.land.breaks import ITEMS as MENDED
from landledger.methods.land.breaks import mend_breaks
from landledger.methods.land.classes import as_defined, ready_classes
from landledger.methods.land.destinations import period_end, spread_destinations
from landledger.methods.land.strata import zone_shares
from landledger.methods.land.transitions import infer
from landledger.methods.rules import Rules, Scope, years

_KEYS = ["country", "item"]
_FORESTS = ["forest", "planted_forest", "primary_forest"]
_OTHERS = ["cropland", "permanent_crops", "pasture", "settlements", "land_area", "inland_waters"]


@dataclass(frozen=True)
class FaoLand:
    areas: pl.DataFrame
    """By country and year: `size`, each use as reconciled, and each source figure as `given_<item>`.

    An item whose breaks are mended also has `mended_<item>`, and `why_<item>` where that differs from the source.
    """
    changes: pl.DataFrame
    """Inferred yearly changes between classes."""
    class_areas: pl.DataFrame
    series: pl.DataFrame


def fao_land(
    land_use: pl.DataFrame,
    land_cover: pl.DataFrame,
    fra_areas: pl.DataFrame,
    fra_changes: pl.DataFrame,
    by_stock_difference: pl.Series,
    classes: pl.DataFrame,
    scope: Scope,
    rules: Rules,
) -> FaoLand:
    observed = _observations(land_use, land_cover, fra_areas, scope)
    sizes = _sizes(observed, land_use)
    observed = observed.join(sizes, on="country", how="semi")
    start, end = scope.ledger_start(rules), scope.last_year
    is_forest = pl.col("item").is_in(_FORESTS)
    # Growth without the clearing would turn a deforesting country into a sink, so forest keeps its trend.
    filled = pl.concat(
        [
            series.fill(observed.filter(is_forest), _KEYS, start, end, before="trend", after="trend"),
            series.fill(observed.filter(~is_forest), _KEYS, start, end, before="held", after="held"),
        ]
    )
    spans = observed.filter(item="forest").group_by("country").agg(data_start=pl.col("year").min())
    sizes = sizes.join(spans, on="country", how="left").with_columns(
        pl.col("data_start").fill_null(scope.first_year).clip(upper_bound=end)
    )
    read = pl.col("year") if rules.history == "backcast" else pl.max_horizontal("year", "data_start")
    given = filled.with_columns(to_m2(pl.col("value")), item="given_" + pl.col("item")).pivot(
        "item", [f"given_{item}" for item in (*_FORESTS, *_OTHERS)], index=["country", "year"], values="value"
    )
    mended = _mended(observed, start, end, rules)
    given = given.join(_side_by_side(mended), on=["country", "year"], how="left")
    grid = sizes.join(years(start, end), how="cross").with_columns(read=read)
    areas = _reconcile(grid.join(given.rename({"year": "read"}), on=["country", "read"], how="left"))
    class_areas = _class_areas(areas, by_stock_difference)
    gross = _gross_rates(fra_changes, fra_areas, start, end).join(
        grid.filter(
            pl.col("read") == pl.col("year"),
            (pl.col("year") > pl.col("data_start")) | (rules.history == "backcast"),
        ),
        on=["country", "year"],
        how="semi",
    )
    rates = gross.with_columns(to_m2(pl.col("value"))).pivot(
        "item", ["deforestation", "expansion"], index=["country", "year"], values="value"
    )
    by_unit = class_areas.rename({"country": "unit"})
    changes = infer(by_unit, ready_classes(classes), rates.rename({"country": "unit"}))
    changes = spread_destinations(changes, by_unit, _known_cropland(mended, start, end), ready_classes(classes))
    changes = changes.with_columns(as_defined(pl.col("from_class", "to_class"), classes))
    used = pl.concat([filled, gross.select(filled.columns)]).filter(pl.col("item") != "land_area")
    return FaoLand(
        areas,
        changes.select("year", "from_class", "to_class", "m2", country="unit", basis=pl.lit("inferred")),
        class_areas.with_columns(as_defined(pl.col("class"), classes)),
        series.stacked(used, _latest_size(observed, scope)).with_columns(series="land " + pl.col("item")),
    )


def _observations(
    land_use: pl.DataFrame, land_cover: pl.DataFrame, fra_areas: pl.DataFrame, scope: Scope
) -> pl.DataFrame:
    """One series for each country and item, from its best source."""
    chosen = pl.col("country").is_in(scope.countries)
    of_areas = land_use.filter(chosen, pl.col("item").is_in([*_FORESTS, *_OTHERS, "arable_land"]), element="area")
    faostat = series.observe(series.drop_carried_forward(of_areas))
    fra = series.observe(fra_areas.filter(chosen)).rename({"variable": "item"})
    forests = series.splice(
        fra.filter(pl.col("item").is_in(_FORESTS)), faostat.filter(pl.col("item").is_in(_FORESTS)), _KEYS
    )
    # The maps disagree by a wide margin, so the one with the longest series serves alone.
    maps = land_cover.filter(chosen).with_columns(length=pl.len().over("country", "element"))
    longest = pl.col("element").sort_by("length", "element", descending=[True, False]).first()
    settlements = series.observe(maps.filter(pl.col("element") == longest.over("country")))
    parts = faostat.filter(pl.col("item").is_in(["arable_land", "permanent_crops"])).filter(
        (pl.col("item") == "arable_land").any().over("country", "year")
    )
    stand_ins = series.stacked(
        fra.filter(item="land_area").select(forests.columns),
        series.add_up(parts, ["country"]).with_columns(item=pl.lit("cropland")).select(forests.columns),
    )
    others = faostat.filter(pl.col("item").is_in(_OTHERS)).select(forests.columns)
    return series.stacked(
        forests,
        others,
        stand_ins.join(others, on=_KEYS, how="anti"),
        settlements.with_columns(item=pl.lit("settlements")).select(forests.columns),
    )


def _mended(observed: pl.DataFrame, start: int, end: int, rules: Rules) -> pl.DataFrame:
    """The series that can have breaks, over whole periods of the assessment, with the `reason` for each change."""
    if rules.mend_breaks and rules.reconcile:
        known = mend_breaks(observed)
    else:
        known = observed.filter(pl.col("item").is_in(MENDED)).with_columns(reason=series.NO_TEXT)
    last = pl.select(period_end(pl.lit(end))).item()
    filled = series.fill(known, _KEYS, start - 10, last, before="held", after="held")
    reasons = known.select(*_KEYS, "year", reason=pl.col("reason").fill_null(""))
    # A year that was filled has the reason of the nearest one that was given.
    return filled.sort("year").join_asof(
        reasons.sort("year"), on="year", by=_KEYS, strategy="nearest", check_sortedness=False
    )


def _side_by_side(mended: pl.DataFrame) -> pl.DataFrame:
    def of(item: str, value: pl.Expr) -> pl.Expr:
        return value.filter(pl.col("item") == item).first()

    return mended.group_by("country", "year").agg(
        *(of(item, to_m2(pl.col("value"))).alias(f"mended_{item}") for item in MENDED),
        *(of(item, pl.col("reason").replace("", None)).alias(f"why_{item}") for item in MENDED),
    )


def _known_cropland(mended: pl.DataFrame, start: int, end: int) -> pl.DataFrame:
    """Its area is null in the years beyond FAO's series, which say nothing of its gain."""
    return mended.filter(item="cropland").select(
        "year",
        unit="country",
        m2=pl.when(pl.col("fill").ne_missing("held")).then(to_m2(pl.col("value"))),
        in_ledger=pl.col("year").is_between(start + 1, end),
    )


def _latest(observed: pl.DataFrame) -> pl.DataFrame:
    parts = observed.filter(pl.col("item").is_in(["land_area", "inland_waters"]))
    return parts.filter(pl.col("year") == pl.col("year").max().over(_KEYS))


def _latest_size(observed: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    latest = _latest(observed).filter(item="land_area")
    return series.fill(latest, _KEYS, scope.first_year, scope.last_year, before="held", after="held")


def _sizes(observed: pl.DataFrame, land_use: pl.DataFrame) -> pl.DataFrame:
    """Each country's latest land and inland waters, held for all years: a new survey creates no land."""
    latest = _latest(observed).with_columns(to_m2(pl.col("value")))
    sizes = latest.pivot("item", ["land_area", "inland_waters"], index="country", values="value")
    surveyed = land_use.filter(item="land_area")["country"].implode()
    inside_another = countries().filter(pl.col("counted_in").is_in(surveyed), ~pl.col("country").is_in(surveyed))
    return (
        sizes.filter(pl.col("land_area") > 0)
        .join(inside_another, on="country", how="anti")
        .select("country", land="land_area", wetlands=pl.col("inland_waters").fill_null(0))
        .with_columns(size=pl.col("land") + pl.col("wetlands"))
    )


def _wanted(item: str) -> pl.Expr:
    return pl.col(f"mended_{item}" if item in MENDED else f"given_{item}")


def _reconcile(areas: pl.DataFrame) -> pl.DataFrame:
    """Forest keeps its figure first, then cropland, settlements and pasture. The rest is grassland."""
    areas = areas.with_columns(pl.col("^given_.*$").cast(pl.Int64), room=pl.col("land"))
    for use in ("forest", "cropland", "settlements", "pasture"):
        kept = pl.min_horizontal(_wanted(use).fill_null(0), "room")
        areas = areas.with_columns(kept.alias(use), room=pl.col("room") - kept)
    barren = (
        zone_shares()
        .filter("barren")
        .group_by("country", maintain_order=True)
        .agg(pl.col("land_share", "forest_share").sum().round(9))
    )
    # Other land is the desert and ice that no use needs in any year. Were it to take up the remainder,
    # every wobble in the statistics would burn a whole soil stock.
    unwooded = pl.col("size") * pl.col("land_share") - pl.col("forest") * pl.col("forest_share")
    spare = pl.min_horizontal(unwooded.fill_null(0).cast(pl.Int64), "room").clip(lower_bound=0)
    return (
        areas.join(barren, on="country", how="left")
        .with_columns(other_land=spare.min().over("country"))
        .with_columns(grassland=pl.col("pasture") + pl.col("room") - pl.col("other_land"))
        .drop("room", "land_share", "forest_share", "read")
    )


def _parts() -> dict[str, pl.Expr]:
    """Each item that is a part of a use, capped to that use."""
    planted = pl.min_horizontal(_wanted("planted_forest").fill_null(0), "forest")
    return {
        "planted_forest": planted,
        "primary_forest": pl.min_horizontal(_wanted("primary_forest").fill_null(0), pl.col("forest") - planted),
        "permanent_crops": pl.min_horizontal(_wanted("permanent_crops").fill_null(0), "cropland"),
    }


def _class_areas(areas: pl.DataFrame, by_stock_difference: pl.Series) -> pl.DataFrame:
    planted, primary, perennial = _parts().values()
    # FAO's stocks cover all forest, so primary forest is set apart only under gain-loss.
    primary = primary * ~pl.col("country").is_in(by_stock_difference.implode())
    wide = areas.select(
        "country",
        "year",
        "grassland",
        "wetlands",
        "settlements",
        "other_land",
        forest=pl.col("forest") - planted - primary,
        planted_forest=planted,
        primary_forest=primary,
        cropland=pl.col("cropland") - perennial,
        perennial_cropland=perennial,
    )
    return wide.unpivot(index=["country", "year"], variable_name="class", value_name="m2")


def _gross_rates(fra_changes: pl.DataFrame, fra_areas: pl.DataFrame, start: int, end: int) -> pl.DataFrame:
    """Yearly deforestation and expansion. A rate at either end of the assessment goes on beyond it."""
    dates = fra_areas.filter(variable="forest").group_by("country")
    span = dates.agg(first=pl.col("year").min(), last=pl.col("year").max())
    rates = series.observe(fra_changes).join(span, on="country").with_columns(end_year="year")
    since = pl.when(pl.col("start_year") <= pl.col("first")).then(start).otherwise("start_year")
    until = pl.when(pl.col("year") >= pl.col("last")).then(end).otherwise("year")
    given = pl.col("year").is_between("start_year", "end_year", closed="right")
    return (
        rates.with_columns(year=pl.int_ranges(since + 1, until + 1, dtype=pl.Int32))
        .explode("year")
        .drop_nulls("year")
        .with_columns(item="variable", fill=pl.when(~given).then(pl.lit("held")))
        .sort("country", "item", "year", "fill", "start_year")
        .unique(["country", "item", "year"], keep="first", maintain_order=True)
    )


def fao_adjustments(areas: pl.DataFrame) -> pl.DataFrame:
    """Every use, and every `class` that is a part of one, whose area differs from its source, with the reason."""
    cut = pl.lit("Cut to the land left by the uses that come before it")
    remainder = (
        pl.when(pl.col("grassland") < pl.col("given_pasture"))
        .then(pl.lit("Pasture cut to the land that forest, cropland and settlements leave"))
        .otherwise(pl.lit("Land that no statistic accounts for is classed as grassland, with the pasture"))
    )
    of_uses = {
        "forest": ("forest", pl.lit("Cut to the country's land area")),
        "cropland": ("cropland", cut),
        "settlements": ("settlements", cut),
        "grassland": ("pasture", remainder),
        "wetlands": ("inland_waters", pl.lit("Inland waters are held at their latest area in all years")),
        "other_land": (None, pl.lit("The part of the desert and polar zones that no other use ever needs")),
    }
    of_parts = {
        "planted_forest": ("forest", "planted_forest", "Planted forest is cut to the area of all forest"),
        "primary_forest": ("forest", "primary_forest", "Primary forest is cut to the forest that is not planted"),
        "permanent_crops": ("cropland", "perennial_cropland", "Permanent crops are cut to the area of all cropland"),
    }

    def rows(use: str, part: str | None, item: str | None, m2: pl.Expr, reason: pl.Expr) -> pl.DataFrame:
        if item in MENDED:
            was_cut = pl.when(m2 != _wanted(item)).then(reason)
            reason = pl.concat_str(f"why_{item}", was_cut, separator=". ", ignore_nulls=True)
        source = pl.col(f"given_{item}") if item else pl.lit(None, pl.Int64)
        labels = {"land_use": pl.lit(use), "class": pl.lit(part, pl.String)}
        return areas.select("country", "year", **labels, source_m2=source, m2=m2, reason=reason)

    uses = [rows(use, None, item, pl.col(use), reason) for use, (item, reason) in of_uses.items()]
    parts = [rows(use, part, item, _parts()[item], pl.lit(reason)) for item, (use, part, reason) in of_parts.items()]
    return pl.concat([*uses, *parts]).filter(pl.col("m2") != pl.col("source_m2").fill_null(0))
