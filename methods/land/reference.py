"""Prepares a country's points and maps to be followed, and lets its maps weight its reference sample."""

from dataclasses import dataclass

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.land import STRATUM
from landledger.methods.land.claims import claims
from landledger.methods.land.classes import spell_classes
from landledger.methods.land.mapped import spell_legends
from landledger.methods.rules import Scope
from landledger.methods.wording import fold

_PAIR = ["country", "from_class", "to_class"]


@dataclass(frozen=True)
class Observed:
    """The land that was seen piece by piece, in the countries to publish and with classes as they are defined."""

    points: pl.DataFrame
    mapped_areas: pl.DataFrame
    maps: pl.DataFrame
    """Of the countries without a sample. Where there is one, it corrects the maps and gives the land."""
    sampled_maps: pl.DataFrame
    """The others."""


def observed(
    points: pl.DataFrame, mapped_areas: pl.DataFrame, maps: pl.DataFrame, classes: pl.DataFrame, scope: Scope
) -> Observed:
    points, mapped_areas, maps = (
        table.filter(pl.col("country").is_in(scope.countries)) for table in (points, mapped_areas, maps)
    )
    points = _by_subdivision(spell_classes(points, classes), classes)
    if maps.is_empty():
        return Observed(points, mapped_areas, maps, maps)
    maps = spell_legends(maps, classes)
    is_sampled = pl.col("country").is_in(points["country"].unique().implode())
    sampled = maps.filter(is_sampled)
    if not sampled.is_empty():
        _refuse_unstratified(points, sampled)
        unweighted = sampled.join(mapped_areas, on="country", how="anti")
        mapped_areas = pl.concat([mapped_areas, _areas_of_strata(unweighted, points, classes)], how="diagonal_relaxed")
        points = _placed_like(points, sampled)
    return Observed(points, mapped_areas, maps.filter(~is_sampled), sampled)


def _by_subdivision(points: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """A point takes the class that the project has defined under its subdivision's name, within the same land use."""
    named = points.select("class", "subdivision").drop_nulls().unique()
    if named.is_empty():
        return points
    defined = classes.select(folded=fold(pl.col("class")), land_use="land_use", own="class")
    found = named.with_columns(folded=fold(pl.col("subdivision")), land_use="class").join(
        defined, on=["folded", "land_use"]
    )
    points = points.join(found.select(*named.columns, "own"), on=named.columns, how="left", maintain_order="left")
    return points.with_columns(pl.coalesce("own", "class").alias("class")).drop("own")


def _refuse_unstratified(points: pl.DataFrame, maps: pl.DataFrame) -> None:
    rivals = points.filter(pl.col("stratum").is_null()).join(maps.unique("country", keep="first"), on="country")
    for country, file, other in rivals.select("country", "file", "file_right").head(1).rows():
        raise InputError(
            f"{file} and {other} both give the land of {country}. Keep the points or the maps; or, if the points are "
            "a reference sample of the maps, give each its sampling stratum."
        )


def _areas_of_strata(maps: pl.DataFrame, points: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """Each history of the maps goes to the narrowest stratum whose name claims its first and last class."""
    in_order = pl.col("class").sort_by("year")
    histories = maps.group_by("country", "history").agg(
        pl.col("area_ha", "file", "line").first(), from_class=in_order.first(), to_class=in_order.last()
    )
    pairs = histories.group_by(_PAIR).agg(pl.col("area_ha").sum(), pl.col("file", "line").min()).sort(_PAIR)
    strata = points.select("country", "stratum").unique().sort("country", "stratum")
    strata = strata.filter(pl.struct("country", fold(pl.col("stratum"))).is_first_distinct())
    claimed = claims(
        strata.with_columns(mapped_as=pl.lit(None, pl.String)), maps.select("country", "class").unique(), classes
    )
    narrowest = claimed.sort(pl.len().over("country", "stratum"), "stratum").unique(_PAIR, keep="first")
    placed = pairs.join(narrowest, on=_PAIR, how="left", maintain_order="left")
    lost = placed.filter(pl.col("stratum").is_null())
    if not lost.is_empty():
        raise InputError(
            f"The maps of {country} show {area:,.0f} ha of '{before} to {after}', and no stratum of the points is "
            "named for that. Name a stratum so, or give every stratum's area in a table of mapped areas."
            for country, before, after, area in lost.select(*_PAIR, "area_ha").head(10).iter_rows()
        )
    return placed.group_by("country", "stratum").agg(pl.col("area_ha").sum(), pl.col("file", "line").min())


def _placed_like(points: pl.DataFrame, maps: pl.DataFrame) -> pl.DataFrame:
    """Points have no coordinates. They take a zone, climate or soil from the maps only if all the land has it."""
    where = STRATUM[2:]
    alike = (pl.when(pl.col(name).n_unique() == 1).then(pl.col(name).first()).alias(name) for name in where)
    points = points.join(maps.group_by("country").agg(alike), on="country", how="left", maintain_order="left")
    return points.with_columns(pl.coalesce(name, f"{name}_right") for name in where).drop("^.*_right$")
