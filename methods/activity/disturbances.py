"""Yearly hectares burned or otherwise disturbed.

The ranks are: own tables, an earlier submission, a satellite's record, FAO's forest assessment, and FAOSTAT.
"""

import polars as pl

from landledger.methods.activity import series, submitted
from landledger.methods.activity.breakdowns import with_zeros
from landledger.methods.activity.completing import complete, nowhere
from landledger.methods.activity.placing import WHERE
from landledger.methods.land.classes import spell_classes, with_class
from landledger.methods.rules import Scope

_SUBJECT = ["country", "cause", "land_use"]
_KEYS = [*_SUBJECT, "kind", "from_class", *WHERE, "own", "origin"]
_FIRE, _ITEM = pl.lit("fire"), pl.col("item")
# The satellite's forest is closed forest. Its savanna burns like grassland, whatever trees it has.
_USE_OF_COVER = {
    "forests": "forest",
    "savannas": "grassland",
    "shrublands_and_grasslands": "grassland",
    "croplands": "cropland",
}


def given_disturbances(
    national: pl.DataFrame,
    reported: pl.DataFrame,
    satellite: pl.DataFrame,
    fra: pl.DataFrame,
    faostat: pl.DataFrame,
    crops: pl.DataFrame,
    classes: pl.DataFrame,
) -> pl.DataFrame:
    """Each series from its best source, its `origin`, in the years that any source has."""
    own = series.observe(spell_classes(national, classes), "area_ha", "ha")
    own = with_class(with_zeros(own, _KEYS[:2], WHERE, ["kind", "from_class"]), classes, "land_use")
    own = own.with_columns(own=True, origin=pl.lit("project"))
    published = _ranked(_seen(satellite, crops), _ranked(_assessed(fra), _of_faostat(faostat)), within_record=True)
    published = nowhere(published, "kind", "from_class", *WHERE).with_columns(own=False)
    has_own_peat_fires = pl.col("country").is_in(own.filter(cause="peat_fire")["country"].implode())
    published = published.filter((pl.col("cause") != "peat_fire") | ~has_own_peat_fires)
    published = submitted.above_fires(published, reported, own.filter(pl.col("from_class").is_null()))
    published = published.with_columns(pl.col("origin").max().over(_SUBJECT).fill_null("submission"))
    # Published fires are those of standing vegetation, so a project's clearing fires neither follow nor replace them.
    subject = [*_SUBJECT, "from_class"]
    own = series.follow(own, published, _KEYS, subject, overlap=True)
    return pl.concat([own, published.join(own, on=subject, how="anti", nulls_equal=True).select(own.columns)])


def disturbances(given: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """Every published year. The assessment's fires also have `usual_ha`, the mean of all their years."""
    assessed = given.filter(origin="assessment").sort("country", "year")
    usual = assessed.group_by("country", "origin").agg(usual_ha=pl.col("value").cum_sum().last() / pl.len())
    return complete(given, _KEYS, "cause", scope).join(
        usual, on=["country", "origin"], how="left", maintain_order="left"
    )


def _assessed(fra: pl.DataFrame) -> pl.DataFrame:
    """Of the assessment's figures only forest fire says what was affected."""
    fires = series.observe(fra.filter(variable="forest_fire"))
    return fires.with_columns(cause=_FIRE, land_use=pl.lit("forest"), origin=pl.lit("assessment"))


def _of_faostat(burned: pl.DataFrame) -> pl.DataFrame:
    return series.observe(burned).with_columns(
        cause=pl.when(_ITEM == "organic_soil").then(pl.lit("peat_fire")).otherwise(_FIRE),
        land_use=pl.when(_ITEM == "savanna").then(pl.lit("grassland")).otherwise(pl.lit("forest")),
        origin=pl.lit("faostat"),
    )


def _seen(satellite: pl.DataFrame, crops: pl.DataFrame) -> pl.DataFrame:
    """By land use. A country whose table of crops says how much is burned takes no fields from the satellite."""
    burns_residues = pl.col("country").is_in(crops.drop_nulls("burned_percent")["country"].implode())
    seen = series.observe(satellite.filter((_ITEM != "croplands") | ~burns_residues))
    if not seen.is_empty():  # A cover that is blank in one year is a gap in it, and not a fall of the sum.
        first, last = seen.select(first=pl.col("year").min(), last=pl.col("year").max()).row(0)
        dates = seen.select("country", "year")
        seen = series.fill(seen, ["country", "item"], first, last, before="held", after="held")
        seen = seen.join(dates, on=["country", "year"], how="semi")
    seen = seen.with_columns(cause=_FIRE, land_use=_ITEM.replace(_USE_OF_COVER))
    return series.add_up(seen, _SUBJECT).with_columns(origin=pl.lit("satellite"))


def _ranked(better: pl.DataFrame, worse: pl.DataFrame, *, within_record: bool = False) -> pl.DataFrame:
    """The better source wherever it has a series, extended by the other's trend; else the other.

    One quiet year at the joint can multiply such an extension many times, so it may be kept `within_record`.
    """
    best = series.follow(better, worse, [*_SUBJECT, "origin"], _SUBJECT, overlap=True)
    if within_record:
        value, is_lent = pl.col("value"), pl.col("fill").is_in(["surrogate", "overlap"]).fill_null(False)
        best = best.with_columns(value.clip(upper_bound=value.filter(~is_lent).max().over(_SUBJECT)))
    return pl.concat([best, worse.select(best.columns).join(best, on=_SUBJECT, how="anti")])
