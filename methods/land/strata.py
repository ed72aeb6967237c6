"""Gives land the ecological zone, climate and soil that its source leaves out."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.methods.frames import Classes, Lots
from landledger.methods.land import STRATUM
from landledger.methods.land.lots import build_lots
from landledger.methods.land.matching import MOST_PIECES
from landledger.methods.land.zones import place_in_zones

_FEWEST_PIECES = 40
_PIECES_OF_HISTORIES = 50_000
_CHANGE = ("year", "from_class", "to_class", "basis", "node", "new_node")
_LOW_ACTIVITY_CLIMATES = ["tropical_wet", "tropical_moist"]
_CLIMATE_ZONES = {
    **{climate: zone for zone, climate in reversed(vocabulary.ZONE_CLIMATES.items())},
    "cool_temperate_moist": "temperate_continental_forest",
    "polar_moist": "polar",
}


@dataclass(frozen=True)
class Books:
    """Land at the ledger's opening and its yearly changes, by `unit`: a stratum as its source gives it."""

    units: pl.DataFrame
    opening: pl.DataFrame
    changes: pl.DataFrame


@dataclass(frozen=True)
class StratifiedBooks(Books):
    """Books whose units are whole strata, with the lots that they come to."""

    lots: Lots


@cache
def zone_shares() -> pl.DataFrame:
    """The share of each country's land and forest in each zone."""
    zones = pl.read_csv(Path(__file__).parents[1] / "data" / "zones.csv")
    barren, forest = pl.col("zone").is_in(vocabulary.BARREN_ZONES), pl.col("forest_share")
    # Where the map shows no forest at all, it is put with the other vegetation.
    forest = (
        pl.when(forest.sum().over("country") > 0)
        .then(forest)
        .otherwise(pl.col("land_share") * (~barren | barren.all().over("country")))
    )
    return zones.with_columns(forest_share=forest, barren=barren).with_columns(
        pl.col("land_share", "forest_share") / pl.col("land_share", "forest_share").sum().over("country")
    )


def stratify(books: Books, classes: Classes, anchor_year: int) -> StratifiedBooks:
    """Follow the land of each unit as its source gives it, and only then put each lot into strata.

    So a stratum that we assumed never decides which land leaves a class, and changes no national area.
    """
    unplaced = pl.col("zone").is_null() & pl.col("climate").is_null()
    given = books.units.filter(~unplaced).with_columns(slot=pl.lit(0, pl.Int64))
    slots = _slots(books.units.filter(unplaced))
    places = _as_strata(pl.concat([given, slots.select(given.columns)]))

    lots = _lots_of_units(books, classes)
    pieces = [lots.join(given, on="unit").select("lot", "slot", "m2")]
    if not slots.is_empty():
        pieces.append(place_in_zones(lots, slots, classes, anchor_year))
    lots = _lots_by_stratum(lots, pl.concat(pieces), places)
    moved = lots.join(lots.select(parent="lot", from_class="class"), on="parent").rename({"class": "to_class"})
    return StratifiedBooks(
        places.select("stratum", *STRATUM).unique(maintain_order=True),
        _summed(lots.filter(pl.col("parent").is_null()), "stratum", "class"),
        _summed(moved, "stratum", *_CHANGE),
        lots.drop("node", "new_node"),
    )


def _summed(frame: pl.DataFrame, *keys: str) -> pl.DataFrame:
    return frame.group_by(*keys).agg(pl.col("m2").sum()).filter(pl.col("m2") > 0)


def _lots_of_units(books: Books, classes: Classes) -> pl.DataFrame:
    """The units of a country share one allowance of pieces, so that many strata stay within memory."""
    most_pieces = (MOST_PIECES // pl.len().over("country").cast(pl.Int64)).clip(lower_bound=_FEWEST_PIECES)
    changes = _summed(books.changes, "unit", *_CHANGE).join(
        books.units.select("unit", most_pieces=most_pieces), on="unit"
    )
    # So do the later changes of known histories, of which a series of maps can have a hundred thousand.
    changes = changes.join(books.units.select("unit", "country"), on="unit")
    is_later = pl.col("node") > 0
    share = _PIECES_OF_HISTORIES // is_later.sum().over("country").cast(pl.Int64)
    changes = changes.with_columns(most_pieces=pl.min_horizontal("most_pieces", pl.when(is_later).then(share)))
    opening = _summed(books.opening, "unit", "class")
    lots = build_lots(opening.rename({"unit": "stratum"}), changes.rename({"unit": "stratum"}), classes)
    return lots.rename({"stratum": "unit"}).cast({"unit": pl.Int64})


def _as_strata(places: pl.DataFrame) -> pl.DataFrame:
    """Fill each blank zone, climate and soil, and number the strata."""
    places = places.with_columns(
        pl.col("zone").fill_null(pl.col("climate").replace_strict(_CLIMATE_ZONES, default=None)),
        pl.col("climate").fill_null(pl.col("zone").replace_strict(vocabulary.ZONE_CLIMATES, default=None)),
    )
    default_soil = (
        pl.when(pl.col("climate").is_in(_LOW_ACTIVITY_CLIMATES))
        .then(pl.lit("low_activity_clay"))
        .otherwise(pl.lit("high_activity_clay"))
    )
    places = places.with_columns(pl.col("soil").fill_null(default_soil)).sort(STRATUM)
    return places.with_columns(stratum=pl.struct(STRATUM).rle_id().cast(pl.Int32))


def _lots_by_stratum(lots: pl.DataFrame, pieces: pl.DataFrame, places: pl.DataFrame) -> pl.DataFrame:
    """Each piece of a unit's lot becomes a lot. Its parent is the piece of the old parent in the same slot."""
    pieces = pieces.sort("lot", "slot").with_columns(piece=pl.int_range(pl.len()))
    parents = pieces.select("slot", parent="lot", parent_piece="piece")
    return (
        pieces.join(lots.drop("m2"), on="lot")
        .join(parents, on=["parent", "slot"], how="left")
        .join(places.select("unit", "slot", "stratum"), on=["unit", "slot"])
        .with_columns(lot="piece", parent="parent_piece")
        .drop("unit", "slot", "piece", "parent_piece")
        .sort("lot")
    )


def _slots(units: pl.DataFrame) -> pl.DataFrame:
    unmapped = units.join(zone_shares(), on="country", how="anti")["country"].unique().sort()
    if not unmapped.is_empty():
        raise InputError(
            f"The land tables of {', '.join(unmapped)} give no climate and no zone, and there is no map of "
            "zones for this territory. Add a climate or zone column, with a value in every row."
        )
    slots = units.drop("zone").join(zone_shares(), on="country").sort("unit", "zone")
    return slots.with_columns(slot=pl.int_range(pl.len()).over("unit"))
