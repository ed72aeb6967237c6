"""Gives land the ecological zone, climate and soil that its source leaves out."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.methods.land import STRATUM
from landledger.methods.land.matching import Integers

Weights = NDArray[np.float64]

_PLACING_ORDER = ("forest", "other_land", "cropland", "settlements", "wetlands", "grassland")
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


def stratify(books: Books, classes: pl.DataFrame, anchor: pl.DataFrame, anchor_year: int) -> Books:
    """Books whose units are whole strata. `anchor` holds the units' areas in `anchor_year`."""
    unplaced = pl.col("zone").is_null() & pl.col("climate").is_null()
    given = books.units.filter(~unplaced).with_columns(slot=pl.lit(0, pl.Int64))
    slots = _slots(books.units.filter(unplaced))
    opening, changes = (frame.join(given.select("unit", "slot"), on="unit") for frame in (books.opening, books.changes))
    if not slots.is_empty():
        placed_opening, placed_changes = _place(slots, anchor, books.changes, classes, anchor_year)
        opening = pl.concat([opening, placed_opening], how="diagonal_relaxed")
        changes = pl.concat([changes, placed_changes], how="diagonal_relaxed")
    places = pl.concat([given, slots.select(given.columns)]).with_columns(
        pl.col("zone").fill_null(pl.col("climate").replace_strict(_CLIMATE_ZONES, default=None)),
        pl.col("climate").fill_null(pl.col("zone").replace_strict(vocabulary.ZONE_CLIMATES, default=None)),
    )
    default_soil = (
        pl.when(pl.col("climate").is_in(_LOW_ACTIVITY_CLIMATES))
        .then(pl.lit("low_activity_clay"))
        .otherwise(pl.lit("high_activity_clay"))
    )
    places = places.with_columns(pl.col("soil").fill_null(default_soil)).sort(STRATUM)
    places = places.with_columns(stratum=pl.struct(STRATUM).rle_id().cast(pl.Int32))

    def by_stratum(frame: pl.DataFrame, *keys: str) -> pl.DataFrame:
        located = frame.join(places.select("unit", "slot", "stratum"), on=["unit", "slot"])
        return located.group_by("stratum", *keys).agg(pl.col("m2").sum()).filter(pl.col("m2") > 0)

    return Books(
        places.select("stratum", *STRATUM).unique(maintain_order=True),
        by_stratum(opening, "class"),
        by_stratum(changes, "year", "from_class", "to_class", "basis", "node", "new_node"),
    )


def _slots(units: pl.DataFrame) -> pl.DataFrame:
    unmapped = units.join(zone_shares(), on="country", how="anti")["country"].unique().sort()
    if not unmapped.is_empty():
        raise InputError(
            f"The land tables of {', '.join(unmapped)} give no climate and no zone, and there is no map of "
            "zones for this territory. Add a climate or zone column, with a value in every row."
        )
    slots = units.drop("zone").join(zone_shares(), on="country").sort("unit", "zone")
    return slots.with_columns(slot=pl.int_range(pl.len()).over("unit"), row=pl.col("unit").rle_id())


def _place(
    slots: pl.DataFrame, anchor: pl.DataFrame, changes: pl.DataFrame, classes: pl.DataFrame, anchor_year: int
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Place one year's areas, then each change from there, forwards and backwards in time.

    Placing every year's areas afresh would move crops between zones whenever the forest changed,
    and each such move would count as two conversions.
    """
    units = slots.select("unit", "row").unique(maintain_order=True)
    shape = (units.height, int(slots["slot"].to_numpy().max()) + 1)

    def grid(column: str) -> Weights:
        values = np.zeros(shape)
        values[slots["row"].to_numpy(), slots["slot"].to_numpy()] = slots[column].to_numpy()
        return values

    use = dict(classes.select("class", "land_use").iter_rows())
    forest, fertile = grid("forest_share"), 1 - grid("barren")
    anchor = anchor.join(units, on="unit").pivot("class", index="row", values="m2").sort("row").fill_null(0)
    amounts = {name: anchor[name].to_numpy() for name in anchor.columns[1:]}
    room = _apportion(np.sum(list(amounts.values()), axis=0), grid("land_share"))
    held, open_land = {}, room * fertile
    for name in sorted(amounts, key=lambda name: (_PLACING_ORDER.index(use[name]), name)):
        first_choice = {"forest": forest, "other_land": room * (1 - fertile)}.get(use[name], room * fertile)
        held[name] = _allot(amounts[name], first_choice, room, fertile)
        room = room - held[name]
        if use[name] == "forest":
            open_land = room * fertile

    flows = changes.join(units, on="unit").sort("year", "from_class", "to_class", "basis", "row")
    flows = flows.with_row_index("flow")
    placed = np.zeros((flows.height, shape[1]), np.int64)
    rows, m2 = flows["row"].to_numpy(), flows["m2"].to_numpy()
    runs = flows.group_by("year", "from_class", "to_class", "basis", maintain_order=True).agg(
        start=pl.col("flow").min(), end=pl.col("flow").max() + 1
    )

    def move(areas: dict[str, Integers], one_year: pl.DataFrame, giver: str, taker: str) -> None:
        arrivals = []
        for source, target, start, end in one_year.select(giver, taker, "start", "end").iter_rows():
            at = rows[start:end]
            weights = forest if "forest" in (use[source], use[target]) else open_land
            placed[start:end] = _allot(m2[start:end], weights[at], areas[source][at], fertile[at])
            areas[source][at] -= placed[start:end]
            arrivals.append((target, at, placed[start:end]))
        for target, at, amount in arrivals:  # Land that arrives in a year cannot also leave in it.
            areas[target][at] += amount

    later = {name: areas.copy() for name, areas in held.items()}
    for one_year in runs.filter(pl.col("year") > anchor_year).partition_by("year"):
        move(later, one_year, "from_class", "to_class")
    for one_year in reversed(runs.filter(pl.col("year") <= anchor_year).partition_by("year")):
        move(held, one_year, "to_class", "from_class")
    opening = [_unfold(units.with_columns(pl.lit(name).alias("class")), held[name]) for name in held]
    return pl.concat(opening).drop("row"), _unfold(flows, placed).drop("row", "flow")


def _unfold(frame: pl.DataFrame, amounts: Integers) -> pl.DataFrame:
    row, slot = np.nonzero(amounts)
    return frame[row].with_columns(slot=pl.Series(slot), m2=pl.Series(amounts[row, slot]))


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
