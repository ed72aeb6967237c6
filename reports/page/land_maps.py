"""Pictures of a country's maps: its land uses, and where they changed."""

import base64
import struct
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from landledger.methods.sums import total
from landledger.reports.page.words import Words

_CHANGES = {"Forest lost": "#b3261e", "Forest gained": "#14763c", "Other changes": "#5b3fa0"}
_UNCHANGED = "#e4e2d8"
_SQUARE = ["square_row", "square_column"]
_AREA = pl.col("area_ha")
_KM_IN_DEGREE = 111.2
_FAINTEST = 0.12


@dataclass(frozen=True)
class Picture:
    title: str
    note: str
    address: str
    """The PNG itself, as a `data:` address."""
    aspect: float
    """Width over height, on the ground."""
    legend: dict[str, str]


def pictures(squares: pl.DataFrame, classes: pl.DataFrame, colours: dict[str, str], words: Words) -> list[Picture]:
    """`squares` are one country's rows of `source_map_squares`, and `colours` those of the land uses."""
    if squares.is_empty():
        return []
    uses = dict(classes.select("class", "land_use").iter_rows())
    squares = squares.with_columns(
        _AREA.cast(pl.Float64),
        before=pl.col("from_class").replace_strict(uses, default=None),
        after=pl.col("to_class").replace_strict(uses, default=None),
    )
    first, last = squares.select("start_year", "year").row(0)
    wide_km, high_km = (_spacing_km(squares, axis) for axis in reversed(_SQUARE))
    rows, columns = squares.select(pl.col(_SQUARE).max() + 1).row(0)
    aspect = columns * (wide_km or 1) / (rows * (high_km or wide_km or 1)) if wide_km else columns / rows

    main_use = _largest(squares, "after")
    shown = {colour: words.name(use) for use, colour in colours.items() if use in main_use["after"]}
    painted = main_use.with_columns(colour=pl.col("after").replace_strict(colours, default=_UNCHANGED), strength=1.0)
    place = _where(squares, (wide_km * high_km) ** 0.5, words)
    found = [Picture(f"{words('Main land use')}, {last}", place, _png(painted), aspect, shown)]
    if first < last:
        painted, full = _changes(squares)
        note = f"{words('Share of the land that changed class, at full colour')}: ≥ {words.plain(full)} %"
        legend = {colour: words(name) for name, colour in _CHANGES.items()} | {_UNCHANGED: words("No change")}
        found.append(Picture(f"{words('Where land changed')}, {first}–{last}", note, _png(painted), aspect, legend))
    return found


def _largest(squares: pl.DataFrame, key: str) -> pl.DataFrame:
    """For each square, the value of a column that covers most of it."""
    return squares.group_by(*_SQUARE, key).agg(total(_AREA)).sort("area_ha", key).unique(_SQUARE, keep="last")


def _changes(squares: pl.DataFrame) -> tuple[pl.DataFrame, float]:
    """Each square in the colour of its main kind of change, stronger as more of it changed; and the percent that
    gets full colour, which one changed square in twenty reaches."""
    is_changed = pl.col("from_class") != pl.col("to_class")
    was_forest, is_forest = pl.col("before") == "forest", pl.col("after") == "forest"
    lost, gained, other = map(pl.lit, _CHANGES.values())
    colour = pl.when(was_forest & ~is_forest).then(lost).when(is_forest & ~was_forest).then(gained).otherwise(other)
    kinds = _largest(squares.filter(is_changed).with_columns(colour=colour), "colour").drop("area_ha")
    shares = squares.group_by(_SQUARE).agg(percent=(100 * total(_AREA * is_changed) / total(_AREA)).fill_nan(0))
    usual = shares.filter(pl.col("percent") > 0).select(pl.col("percent").quantile(0.95).round_sig_figs(1)).item()
    full = float(usual or 100)
    strength = _FAINTEST + (1 - _FAINTEST) * (pl.col("percent") / full).clip(0, 1)
    painted = shares.join(kinds, on=_SQUARE, how="left")
    return painted.with_columns(pl.col("colour").fill_null(_UNCHANGED), strength=strength), full


def _spacing_km(squares: pl.DataFrame, axis: str) -> float:
    """The usual distance on the ground from a square to the next along an axis; 0 if none has a neighbour."""
    places = squares.select(*_SQUARE, "longitude", "latitude").unique()
    pairs = places.join(places.with_columns(pl.col(axis) + 1), on=_SQUARE)
    east = ((pl.col("longitude") - pl.col("longitude_right") + 180) % 360 - 180) * pl.col("latitude").radians().cos()
    north = pl.col("latitude") - pl.col("latitude_right")
    return float(pairs.select((east**2 + north**2).sqrt().median()).item() or 0) * _KM_IN_DEGREE


def _where(squares: pl.DataFrame, side_km: float, words: Words) -> str:
    east = pl.col("longitude").radians()
    middle = squares.select(pl.col("latitude").median(), pl.arctan2(east.sin().mean(), east.cos().mean()).degrees())
    latitude, longitude = middle.row(0)
    parts = [f"{words('Squares of')} {words.plain(float(f'{side_km:.2g}'))} km"] if side_km else []
    if latitude is not None:
        north_south = f"{words.number(abs(latitude), 1)}° {'N' if latitude >= 0 else 'S'}"
        east_west = f"{words.number(abs(longitude), 1)}° {'E' if longitude >= 0 else words('W')}"
        parts.append(f"{words('around')} {north_south}, {east_west}")
    return ", ".join(parts)


def _png(painted: pl.DataFrame) -> str:
    """One pixel for each square: its `colour`, mixed by its `strength` into that of unchanged land."""
    rows, columns = (painted[name].to_numpy() for name in _SQUARE)
    plain, strength = _channels(pl.Series([_UNCHANGED])), painted["strength"].to_numpy()[:, None]
    pixels = np.zeros((rows.max() + 1, columns.max() + 1, 4), np.uint8)
    pixels[rows, columns, :3] = (plain + (_channels(painted["colour"]) - plain) * strength).round()
    pixels[rows, columns, 3] = 255
    header = struct.pack(">IIBBBBB", pixels.shape[1], pixels.shape[0], 8, 6, 0, 0, 0)  # 8 bits of R, G, B and alpha
    unfiltered = np.insert(pixels.reshape(len(pixels), -1), 0, 0, axis=1)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(unfiltered.tobytes(), 9), b"IEND")
    body = b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
    return "data:image/png;base64," + base64.b64encode(b"\x89PNG\r\n\x1a\n" + body).decode()


def _channels(colours: pl.Series) -> NDArray[Any]:
    return np.column_stack([colours.str.slice(start, 2).str.to_integer(base=16) for start in (1, 3, 5)])
