"""The grid of cells on which all layers are compared."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rasterio import Affine, warp
from rasterio._err import CPLE_BaseError
from rasterio.crs import CRS
from rasterio.windows import Window

Floats = NDArray[np.float64]
DEGREES = CRS.from_epsg(4326)
_SAME_PLACE = 1e-3
"""Of a cell: files round their origins differently."""
_EDGE_POINTS = 65


def reproject(source: CRS, target: CRS, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Points in another projection. One that has no place there is NaN."""
    if source == target:
        return x, y
    try:
        moved = np.array(warp.transform(source, target, x, y))
    except CPLE_BaseError:  # One such point fails the whole call.
        if len(x) == 1:
            return np.array([np.nan]), np.array([np.nan])
        half = len(x) // 2
        moved = np.hstack([reproject(source, target, x[part], y[part]) for part in (slice(half), slice(half, None))])
    moved[~np.isfinite(moved)] = np.nan
    return moved[0], moved[1]


def apply(transform: Affine, x: Any, y: Any) -> tuple[Any, Any]:
    """An affine transform of numbers or of arrays."""
    return transform.a * x + transform.b * y + transform.c, transform.d * x + transform.e * y + transform.f


@dataclass(frozen=True)
class Grid:
    crs: CRS
    transform: Affine
    """From a column and row to the projection's x and y."""
    width: int
    height: int

    @property
    def cells(self) -> int:
        return self.width * self.height

    @property
    def whole(self) -> Window:
        return Window(0, 0, self.width, self.height)

    def part(self, window: Window) -> "Grid":
        """The same cells over another rectangle, which may reach beyond this one."""
        a, b, _, d, e, _ = self.transform[:6]
        x, y = apply(self.transform, window.col_off, window.row_off)
        return Grid(self.crs, Affine(a, b, x, d, e, y), window.width, window.height)

    def in_degrees(self, columns: Floats, rows: Floats) -> tuple[Floats, Floats]:
        """The longitudes and latitudes of places on the grid."""
        x, y = apply(self.transform, columns, rows)
        if self.crs.is_geographic:
            degrees_in_unit = math.degrees(self.crs.units_factor[1])
            return x * degrees_in_unit, y * degrees_in_unit
        return reproject(self.crs, DEGREES, x, y)

    def turned(self, degrees: int) -> "Grid":
        """A grid in degrees with its longitudes numbered otherwise, as 181 for -179."""
        a, b, west, *north = self.transform[:6]
        return Grid(self.crs, Affine(a, b, west + degrees, *north), self.width, self.height)

    def places(self, crs: CRS, x: Floats, y: Floats, *, nearest: bool = True) -> tuple[Floats, Floats]:
        """The columns and rows of points in any projection.

        Longitudes are taken the `nearest` way round, which keeps a country on the 180th meridian in one piece.
        """
        x, y = reproject(crs, self.crs, x, y)
        if nearest and self.crs.is_geographic and self.width * abs(self.transform.a) < 180:
            middle, _ = apply(self.transform, self.width / 2, self.height / 2)
            x = x - 360 * np.round((x - middle) / 360) if np.ptp(x) < 359 else x
        return apply(~self.transform, x, y)

    def window_of(self, other: "Grid", *, nearest: bool = True) -> Window | None:
        """The rectangle of these cells that holds another grid; None if it has no place in this projection."""
        steps = np.linspace(0, 1, _EDGE_POINTS)
        columns, rows = (axis.ravel() for axis in np.meshgrid(steps * other.width, steps * other.height))
        return window_around(*self.places(other.crs, *apply(other.transform, columns, rows), nearest=nearest))

    def offset_of(self, other: "Grid") -> tuple[int, int] | None:
        """The column and row at which another grid begins, if its cells are these very cells."""
        if other.crs != self.crs:
            return None
        columns, rows = np.array([0.0, other.width, 0.0]), np.array([0.0, 0.0, other.height])
        shifts = np.array(apply(~self.transform, *apply(other.transform, columns, rows))) - [columns, rows]
        whole = shifts[:, :1].round()
        return (int(whole[0, 0]), int(whole[1, 0])) if np.abs(shifts - whole).max() < _SAME_PLACE else None

    def windows(self, height: int, width: int) -> Iterator[Window]:
        for row in range(0, self.height, height):
            for column in range(0, self.width, width):
                yield Window(column, row, min(width, self.width - column), min(height, self.height - row))


def window_around(columns: Floats, rows: Floats) -> Window | None:
    """The smallest rectangle of whole cells that holds some places."""
    known = np.isfinite(columns) & np.isfinite(rows)
    if not known.any():
        return None
    left, top = (math.floor(axis[known].min() + _SAME_PLACE) for axis in (columns, rows))
    right, bottom = (math.ceil(axis[known].max() - _SAME_PLACE) for axis in (columns, rows))
    return Window(left, top, right - left, bottom - top)


def _edges(windows: Sequence[Window]) -> Iterator[tuple[int, ...]]:
    """The left, top, right and bottom edges of some windows."""
    corners = [(w.col_off, w.row_off, w.col_off + w.width, w.row_off + w.height) for w in windows]
    return zip(*corners, strict=True)


def around_all(windows: Sequence[Window]) -> Window:
    lefts, tops, rights, bottoms = _edges(windows)
    return Window(min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops))


def overlap(one: Window, other: Window) -> Window | None:
    lefts, tops, rights, bottoms = _edges([one, other])
    width, height = min(rights) - max(lefts), min(bottoms) - max(tops)
    return Window(max(lefts), max(tops), width, height) if width > 0 and height > 0 else None


def moved(window: Window, column: int, row: int) -> Window:
    """The same window, counted from another column and row."""
    return Window(window.col_off - column, window.row_off - row, window.width, window.height)
