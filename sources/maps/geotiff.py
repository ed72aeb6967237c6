"""Reads the GeoTIFF files of one layer onto the common grid, a window at a time."""

import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.crs import CRS
from rasterio.enums import ColorInterp, MaskFlags, Resampling
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
from rasterio.vrt import WarpedVRT
from rasterio.windows import Window

from landledger.methods.errors import InputError
from landledger.sources.files import InputFile
from landledger.sources.maps import limits
from landledger.sources.maps.grids import Grid, moved, overlap
from landledger.sources.maps.legends import Legend, about
from landledger.sources.maps.options import MapEntry

Codes = NDArray[np.integer[Any]]
GDAL_OPTIONS = {
    # GDAL reads the one file that we hand it, and fetches nothing.
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
    "PROJ_NETWORK": "OFF",
    "GDAL_CACHEMAX": 256_000_000,
}
_WARP_ERROR = 0.001
"""Of a cell of the file. GDAL's usual eighth would be kilometres on a world map."""
_LARGEST_CODE = 2**31 - 1


@dataclass(frozen=True)
class Tile:
    """One open file."""

    name: str
    dataset: Any
    band: int
    grid: Grid

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(str(self.dataset.dtypes[self.band - 1]))

    @property
    def nodata(self) -> float | None:
        declared: float | None = self.dataset.nodatavals[self.band - 1]
        return declared

    @property
    def has_mask(self) -> bool:
        return MaskFlags.per_dataset in self.dataset.mask_flag_enums[self.band - 1]

    @property
    def block(self) -> tuple[int, int]:
        """The rows and columns that the file packs together."""
        rows, columns = self.dataset.block_shapes[self.band - 1]
        return rows, columns


def open_tile(file: InputFile, entry: MapEntry, stack: ExitStack) -> Tile:
    """Reads a file's header alone, and refuses a file that is no map of codes or is too large."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            dataset = stack.enter_context(_opened(file, stack))
    except (RasterioError, CRSError, UnicodeError) as error:
        if "Too many open files" in str(error):
            raise InputError(
                f"{file.name}: the system lets us open no more files. Join the tiles into fewer."
            ) from None
        raise _damaged(file.name) from None
    grid = Grid(_projection(file.name, dataset, entry), dataset.transform, dataset.width, dataset.height)
    tile = Tile(file.name, dataset, _band(file.name, dataset, entry), grid)
    refuse_too_large(file.name, grid)
    if dataset.dtypes[tile.band - 1].startswith("complex"):
        raise _not_codes(file.name, "1+1i")
    if tile.block[0] * tile.block[1] * tile.dtype.itemsize * dataset.count > limits.BLOCK_BYTES:
        raise InputError(
            f"{file.name}: it is packed in blocks of over {limits.BLOCK_BYTES // 10**6} MB. "
            "Save it in tiles, as `gdal_translate -co TILED=YES -co INTERLEAVE=BAND` does."
        )
    return tile


def _opened(file: InputFile, stack: ExitStack) -> Any:
    """By the driver for GeoTIFF alone, whatever else the file may pass for."""
    if isinstance(file.content, bytes):
        return stack.enter_context(rasterio.MemoryFile(file.content)).open(driver="GTiff")
    stack.callback(file.content.refuse_if_changed, file.name)
    return rasterio.open(file.content.path, driver="GTiff")


def refuse_too_large(files: str, grid: Grid) -> None:
    if grid.cells > limits.CELLS or max(grid.width, grid.height) > limits.SIDE:
        raise InputError(
            f"{files}: the grid spans {grid.width:,} x {grid.height:,} cells, and the limits are {limits.CELLS:,} "
            f"cells in all and {limits.SIDE:,} on a side. Cut the maps to the country, or make their cells larger."
        )


def _damaged(name: str) -> InputError:
    return InputError(f"{name}: this GeoTIFF file is cut off or damaged. Copy or export it again.")


def _not_codes(name: str, found: str) -> InputError:
    return InputError(
        f"{name}: it holds values such as {found}, and a map has to hold whole codes. If it was resampled, do that "
        "again by nearest neighbour; if the value means no data, declare it as the file's nodata."
    )


def _projection(name: str, dataset: Any, entry: MapEntry) -> CRS:
    transform = dataset.transform
    if transform.is_identity or transform.is_degenerate or not np.isfinite(transform[:6]).all():
        raise InputError(f"{name}: it does not say where its cells lie. Export it from a GIS as GeoTIFF.")
    own = dataset.crs if dataset.crs and (dataset.crs.is_geographic or dataset.crs.is_projected) else None
    given = given_projection(entry)
    if own and given and own != given:
        raise InputError(f"{name}: it names another projection than {entry.crs}. Remove `crs` from its entry.")
    if not (own or given):
        raise InputError(
            f'{name}: it names no projection, so its areas are unknown. Add one, such as `crs = "EPSG:32633"`, '
            "to its entry of [[maps]]."
        )
    return own or given


def given_projection(entry: MapEntry) -> CRS | None:
    if entry.crs is None:
        return None
    try:
        crs = CRS.from_epsg(int(entry.crs.removeprefix("EPSG:")))
    except CRSError:
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise InputError(f"{about(entry)}: {entry.crs} is not a known projection.")
    return crs


def _band(name: str, dataset: Any, entry: MapEntry) -> int:
    bands = sum(kind != ColorInterp.alpha for kind in dataset.colorinterp)
    if (entry.band is None and bands > 1) or (entry.band or 1) > dataset.count:
        raise InputError(
            f"{name}: it has {dataset.count} band(s). Say which holds the codes, as in `band = 1`. "
            "A picture in red, green and blue holds none."
        )
    return entry.band or 1


class RasterLayer:
    """Tiles as one map on the common grid. Each cell takes the code that lies at its centre."""

    def __init__(self, entry: MapEntry, legend: Legend, tiles: Sequence[Tile], grid: Grid, stack: ExitStack) -> None:
        self.entry, self.legend = entry, legend
        self.contested = 0
        """Cells for which two tiles on different grids give different codes."""
        self._dtype, self.blank = _type_and_blank(tiles)
        placed = (
            _PlacedTile(copy, grid, self._dtype, self.blank, stack)
            for tile in tiles
            for copy in _round_the_world(tile, grid)
        )
        self._tiles = [tile for tile in placed if tile.part_of(grid.whole)]
        self.resampled = any(tile.offset is None for tile in self._tiles)
        for tile in tiles:
            if tile.nodata is not None and tile.nodata in (legend.labels or {}) and entry.legend:
                # A legend that names the file's nodata would silently get no land.
                raise InputError(
                    f"{tile.name}: it declares {tile.nodata:g} as no data, and the legend gives that code a meaning. "
                    "Take it out of the legend, or change the file's nodata."
                )

    def touches(self, window: Window) -> bool:
        return any(tile.part_of(window) for tile in self._tiles)

    def read(self, window: Window) -> Codes:
        """The codes in a window, `blank` where there is no data."""
        parts = [(tile, part) for tile in self._tiles if (part := tile.part_of(window))]
        if len(parts) == 1 and parts[0][1] == window:
            return parts[0][0].read(window)
        codes = np.full((window.height, window.width), self.blank, self._dtype)
        for at, (tile, part) in enumerate(parts):
            held, found = codes[moved(part, window.col_off, window.row_off).toslices()], tile.read(part)
            vacant = self._is_nodata(held)
            if differing := np.count_nonzero((held != found) & ~vacant & ~self._is_nodata(found)):
                self._contest(tile, [other for other, extent in parts[:at] if overlap(extent, part)], int(differing))
            np.copyto(held, found, where=vacant)
        return codes

    def _is_nodata(self, codes: Codes) -> NDArray[np.bool_]:
        found: NDArray[np.bool_] = codes == self.blank
        for code in self.entry.nodata:
            found |= codes == code
        return found

    def _contest(self, tile: "_PlacedTile", earlier: list["_PlacedTile"], cells: int) -> None:
        """Tiles of different projections differ a little where they meet. Tiles of one grid have no such excuse."""
        if all(other.tile.grid.offset_of(tile.tile.grid) for other in earlier):
            raise InputError(
                f"{earlier[-1].tile.name} and {tile.tile.name} give different codes for the same cells. "
                f"If they are not tiles of one map, make the path '{self.entry.path}' fit only one of them."
            )
        self.contested += cells


def _round_the_world(tile: Tile, grid: Grid) -> list[Tile]:
    """A map in degrees may number its longitudes from -180 or from 0, and so may the common grid."""
    if not tile.grid.crs.is_geographic:
        return [tile]
    east = tile.grid.transform.c + tile.grid.width * tile.grid.transform.a
    turns = (0, -360, 360) if grid.crs.is_geographic else (0, -360) if east > 181 else (0,)
    return [replace(tile, grid=tile.grid.turned(degrees)) for degrees in turns]


def _type_and_blank(tiles: Sequence[Tile]) -> tuple[np.dtype[Any], int]:
    """The files' own type and nodata where they agree, which is quickest; else a wider type, and its least value."""
    dtype, nodata = np.result_type(*(tile.dtype for tile in tiles)), tiles[0].nodata
    if dtype.kind in "iu" and dtype.itemsize <= 4:
        fits = (
            nodata is not None and float(nodata).is_integer() and np.iinfo(dtype).min <= nodata <= np.iinfo(dtype).max
        )
        if nodata is not None and fits and all(tile.nodata == nodata for tile in tiles):
            return dtype, int(nodata)
        wider = np.dtype(f"i{2 * dtype.itemsize}")
        return wider, int(np.iinfo(wider).min)
    return np.dtype(np.int32), -_LARGEST_CODE - 1


class _PlacedTile:
    """A tile seen on the common grid."""

    def __init__(self, tile: Tile, grid: Grid, dtype: np.dtype[Any], blank: int, stack: ExitStack) -> None:
        self.tile, self._dtype, self._blank = tile, dtype, blank
        self._holds_codes = tile.dtype.kind in "iu" and tile.dtype.itemsize <= 4
        self.offset = grid.offset_of(tile.grid)
        in_degrees = tile.grid.crs.is_geographic and grid.crs.is_geographic
        has_outline = in_degrees or tile.grid.crs == grid.crs or not _is_vast(tile.grid)
        self._extent = grid.window_of(tile.grid, nearest=not in_degrees) if has_outline else grid.whole
        self._warped = None
        if self.offset is None and self.part_of(grid.whole):
            warped = WarpedVRT(
                tile.dataset,
                src_crs=tile.grid.crs,
                src_transform=tile.grid.transform,
                crs=grid.crs,
                transform=grid.transform,
                width=grid.width,
                height=grid.height,
                resampling=Resampling.nearest,
                tolerance=_WARP_ERROR,
                nodata=blank,
                dtype=dtype.name if self._holds_codes else "float64",
            )
            self._warped = stack.enter_context(warped)

    def part_of(self, window: Window) -> Window | None:
        return overlap(self._extent, window) if self._extent else None

    def read(self, window: Window) -> Codes:
        tile = self.tile
        try:
            if self.offset is None and self._warped is not None:
                return self._as_codes(self._warped.read(tile.band, window=window), None)
            own = moved(window, *self.offset or (0, 0))
            codes = self._as_codes(tile.dataset.read(tile.band, window=own), tile.nodata)
            if tile.has_mask:
                codes[tile.dataset.read_masks(tile.band, window=own) == 0] = self._blank
        except RasterioError:
            raise _damaged(tile.name) from None
        return codes

    def _as_codes(self, values: NDArray[Any], nodata: float | None) -> Codes:
        if self._holds_codes:
            codes = values.astype(self._dtype, copy=False)
            if nodata is not None and nodata != self._blank:
                codes[values == nodata] = self._blank
            return codes
        missing = np.isnan(values) | (values == self._blank) | (values == nodata)
        values = np.where(missing, 0, values)
        if (odd := (values != np.rint(values)) | (np.abs(values) >= _LARGEST_CODE)).any():
            raise _not_codes(self.tile.name, f"{values[odd][0]:g}")
        return np.where(missing, self._blank, values.astype(self._dtype))


def _is_vast(grid: Grid) -> bool:
    """Whether a map spans so much of the world that its outline may mean nothing in a country's projection."""
    span = grid.width * abs(grid.transform.a)
    return bool(span > (40 if grid.crs.is_geographic else 4_000_000 / grid.crs.units_factor[1]))
