"""Shares land whose source names no zone over its country's zones on the world map.

One year's lots are placed, and all others follow from them. Placing every year's areas afresh would move
crops between zones whenever the forest changed, and each such move would count as two conversions.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from landledger.methods.frames import Classes
from landledger.methods.land.classes import with_class
from landledger.methods.land.matching import Integers, pair_in_proportion

Weights = NDArray[np.float64]

_PLACING_ORDER = ("forest", "other_land", "cropland", "settlements", "wetlands", "grassland")


@dataclass(frozen=True)
class _Map:
    """Shares, with a row for each unit and a column for each of its zones."""

    land: Weights
    forest: Weights
    fertile: Weights
    """0 for desert and polar zones, else 1."""


def place_in_zones(lots: pl.DataFrame, slots: pl.DataFrame, classes: Classes, anchor_year: int) -> pl.DataFrame:
    """The `m2` of each `lot` in each `slot`, for the units that `slots` lists with their zones' shares."""
    slots = slots.with_columns(row=pl.col("unit").rle_id().cast(pl.Int64))
    lots = lots.join(slots.select("unit", "row").unique(), on="unit", maintain_order="left")
    lots = _with_parents(with_class(lots, classes, "land_use"), anchor_year)
    zones = _map(slots)
    placed, open_land = _place_at_anchor(lots.filter(pl.col("left") > 0), zones, lots.height)
    left = placed.copy()

    # An earlier lot held what is left of it, and what its children took.
    children = lots.drop_nulls("parent")
    for born in reversed(children.filter(pl.col("year") <= anchor_year).partition_by("year")):
        np.add.at(placed, born["parent"].to_numpy(), placed[born["at"].to_numpy()])
    # A later lot takes from what is left of its parent: where the forest is, if forest takes part.
    for born in children.filter(pl.col("year") > anchor_year).partition_by("year"):
        for moves, weights in ((born.filter("wooded"), zones.forest), (born.filter(~pl.col("wooded")), open_land)):
            at = moves["at"].to_numpy()
            placed[at] = left[at] = _take(moves, "parent", left, weights, zones.fertile)
    at, slot = np.nonzero(placed)
    return pl.DataFrame({"lot": lots["lot"].gather(at), "slot": slot, "m2": placed[at, slot]})


def _with_parents(lots: pl.DataFrame, anchor_year: int) -> pl.DataFrame:
    """Lots by their position `at`, with what is `left` of them in the anchor year, and whether forest took part."""
    parent = pl.lit(lots["lot"]).search_sorted(pl.col("parent").fill_null(0)).cast(pl.Int64)
    lots = lots.with_columns(at=pl.int_range(pl.len()), parent=pl.when(pl.col("parent").is_not_null()).then(parent))
    is_early, is_forest = pl.col("year") <= anchor_year, pl.col("land_use") == "forest"
    gone = lots.filter(is_early).group_by(at="parent").agg(gone=pl.col("m2").sum())
    return lots.join(gone, on="at", how="left", maintain_order="left").with_columns(
        left=(pl.col("m2") - pl.col("gone").fill_null(0)) * is_early,
        wooded=is_forest | is_forest.gather("parent").fill_null(False),
    )


def _map(slots: pl.DataFrame) -> _Map:
    rows, columns = slots["row"].to_numpy(), slots["slot"].to_numpy()

    def grid(column: str) -> Weights:
        values = np.zeros((rows.max() + 1, columns.max() + 1))
        values[rows, columns] = slots[column].to_numpy()
        return values

    return _Map(grid("land_share"), grid("forest_share"), 1 - grid("barren"))


def _place_at_anchor(lots: pl.DataFrame, zones: _Map, count: int) -> tuple[Integers, Weights]:
    """What each lot has left in each zone, and the fertile land that forest leaves free.

    Forest goes by the map's forest, and the other uses over the room left.
    """
    lots = lots.with_columns(m2="left")

    def by_unit(rows: pl.DataFrame) -> Integers:
        amounts = np.zeros(len(zones.land), np.int64)
        np.add.at(amounts, rows["row"].to_numpy(), rows["m2"].to_numpy())
        return amounts

    room = _apportion(by_unit(lots), zones.land)
    placed, open_land = np.zeros((count, room.shape[1]), np.int64), room * zones.fertile
    is_old, wooded = pl.col("parent").is_null(), pl.col("wooded")
    for use in _PLACING_ORDER:
        of_use = lots.filter(land_use=use)
        first_choice = {"forest": zones.forest, "other_land": room * (1 - zones.fertile)}.get(use, room * zones.fertile)
        held = _allot(by_unit(of_use), first_choice, room, zones.fertile)
        room = room - held
        if use == "forest":
            open_land = room * zones.fertile
        for chosen, weights in ((wooded, zones.forest), (~wooded & ~is_old, open_land), (~wooded & is_old, held)):
            rows = of_use.filter(chosen)
            placed[rows["at"].to_numpy()] = _take(rows, "row", held, weights.astype(np.float64), zones.fertile)
    return placed, open_land


def _take(lots: pl.DataFrame, source: str, room: Integers, weights: Weights, fertile: Weights) -> Integers:
    """Take each lot's `m2` out of the row of `room` that its column `source` names. Lots of one source get one mix."""
    taken = np.zeros((lots.height, room.shape[1]), np.int64)
    if lots.is_empty():
        return taken
    m2 = lots["m2"].to_numpy()
    sources, first, group = np.unique(lots[source].to_numpy(), return_index=True, return_inverse=True)
    wanted, units = np.zeros(len(sources), np.int64), lots["row"].to_numpy()[first]
    np.add.at(wanted, group, m2)
    given = _allot(wanted, weights[units], room[sources], fertile[units])
    room[sources] -= given
    (giving, zone), order = np.nonzero(given), np.lexsort((m2, group))
    offer, want, amount = pair_in_proportion(giving, given[giving, zone], group[order], m2[order])
    taken[order[want], zone[offer]] = amount
    return taken


def _apportion(amount: Integers, weights: Weights) -> Integers:
    """Whole parts of each amount in proportion to its row of weights; none if these are all zero."""
    running = np.cumsum(weights, axis=1)
    shares = np.divide(running, running[:, -1:], out=np.zeros_like(running), where=running[:, -1:] > 0)
    parts = np.rint(shares * amount[:, None]).astype(np.int64)
    parts[:, 1:] -= parts[:, :-1].copy()
    return parts


def _allot(amount: Integers, weights: Weights, room: Integers, fertile: Weights) -> Integers:
    """Share out by weight. What overfills a zone spills into the others, desert and polar ones last."""
    given = np.minimum(_apportion(amount, weights), room)
    for allowed in (fertile, np.ones_like(fertile)):
        left = amount - given.sum(axis=1)
        if not left.any():
            return given
        given += np.minimum(_apportion(left, (room - given) * allowed), room - given)
    left, free = amount - given.sum(axis=1), room - given
    crumbs: Integers = np.clip(left[:, None] - (np.cumsum(free, axis=1) - free), 0, free)
    return given + crumbs
