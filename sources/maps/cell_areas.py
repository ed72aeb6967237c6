"""The true area of a grid's cells, on the WGS 84 ellipsoid."""

import numpy as np

from landledger.sources.maps.grids import Floats, Grid

_EQUATORIAL_RADIUS_M = 6_378_137.0
_ECCENTRICITY_SQUARED = 0.00669437999014
_EQUAL_AREA = {"aea", "bonne", "cea", "eck4", "eck6", "eqearth", "goode", "hammer", "igh", "laea", "moll", "sinu"}
_AS_GOOD_AS_TRUE = 2e-4
"""Where width x height is this near the truth all over a map, we keep it, and so agree with a count in a GIS."""
_MEASURED_ROWS, _MEASURED_COLUMNS = 257, 33
_STEP = 0.01
"""Of a cell: the distance over which the projection's stretch is measured."""


class CellAreas:
    """Square metres of the cells in some `columns`, measured on a lattice and interpolated between its points."""

    def __init__(self, grid: Grid, columns: Floats) -> None:
        self._columns = columns
        self._rows = np.linspace(0.5, grid.height - 0.5, min(grid.height, _MEASURED_ROWS))
        self._lattice = np.zeros((len(self._rows), len(columns)))
        nominal = None if grid.crs.is_geographic else abs(grid.transform.determinant) * grid.crs.units_factor[1] ** 2
        self.constant: float | None = nominal
        """The area of every cell, if all are alike."""
        if grid.crs.to_dict().get("proj") in _EQUAL_AREA:
            return
        measured_columns = np.linspace(0.5, grid.width - 0.5, min(grid.width, _MEASURED_COLUMNS))
        measured = _measure(grid, *np.meshgrid(measured_columns, self._rows))
        if nominal and np.all(np.abs(measured / nominal - 1) < _AS_GOOD_AS_TRUE):
            return
        self.constant = None
        for row, areas in zip(self._lattice, measured, strict=True):
            on_earth = np.isfinite(areas)
            row[:] = np.interp(columns, measured_columns[on_earth], areas[on_earth]) if on_earth.any() else np.nan

    def in_rows(self, first: int, count: int) -> Floats:
        """An array of rows by `columns`. It is NaN where the grid is off the Earth."""
        if self.constant is not None:
            return np.full((count, len(self._columns)), self.constant)
        place = np.interp(np.arange(first, first + count) + 0.5, self._rows, np.arange(len(self._rows)))
        above, below = self._lattice[np.floor(place).astype(int)], self._lattice[np.ceil(place).astype(int)]
        areas: Floats = above + (below - above) * (place % 1)[:, None]
        return areas


def _measure(grid: Grid, columns: Floats, rows: Floats) -> Floats:
    """The area of the parallelogram that a step along the row and a step down the column span in space."""
    here, along, down = (
        _in_space(*grid.in_degrees(columns.ravel() + right, rows.ravel() + lower))
        for right, lower in ((0, 0), (_STEP, 0), (0, _STEP))
    )
    areas: Floats = np.linalg.norm(np.cross(along - here, down - here), axis=1) / _STEP**2
    return areas.reshape(columns.shape)


def _in_space(longitudes: Floats, latitudes: Floats) -> Floats:
    """Metres from the Earth's centre along three axes."""
    east, north = np.radians(longitudes), np.radians(np.where(np.abs(latitudes) < 91, latitudes, np.nan))
    radius = _EQUATORIAL_RADIUS_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(north) ** 2)
    from_axis = radius * np.cos(north)
    height = radius * (1 - _ECCENTRICITY_SQUARED) * np.sin(north)
    return np.column_stack([from_axis * np.cos(east), from_axis * np.sin(east), height])
