"""Reads GeoJSON polygons, and gives each cell the name of the one that holds its centre."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from rasterio import Affine, features
from rasterio.crs import CRS
from rasterio.windows import Window

from landledger.methods.errors import InputError
from landledger.sources.cells.problems import quoted
from landledger.sources.cells.spelling import listing
from landledger.sources.decoding import to_utf8
from landledger.sources.files import InputFile
from landledger.sources.maps import limits
from landledger.sources.maps.geotiff import Codes, given_projection
from landledger.sources.maps.grids import DEGREES, Floats, Grid, overlap, window_around
from landledger.sources.maps.legends import Legend, as_word
from landledger.sources.maps.options import MapEntry

_LONGEST_EDGE_DEGREES, _LONGEST_EDGE_METRES = 0.02, 2_000
"""A straight edge is a curve in another projection, so long ones are cut into pieces."""
_MOST_PIECES = 20_000


@dataclass(frozen=True)
class Polygon:
    name: str
    crs: CRS
    rings: list[Floats]
    """The outline and then its holes, each an array of points by x and y."""


def read_polygons(file: InputFile, entry: MapEntry) -> list[Polygon]:
    """Reads the file itself, so that nothing in it can point to another file or address."""
    if len(file.data) > limits.POLYGON_FILE_BYTES:
        raise InputError(f"{file.name}: the limit is {limits.POLYGON_FILE_BYTES // 10**6} MB. Simplify its polygons.")
    try:
        content = json.loads(to_utf8(file.name, file.data))
        found = content["features"] if content["type"] == "FeatureCollection" else [content]
        names, crs = _names(file.name, found, entry), _projection(file.name, content, entry)
        polygons = [
            Polygon(name, crs, [np.array([point[:2] for point in ring], float).reshape(-1, 2) for ring in rings])
            for name, feature in zip(names, found, strict=True)
            for rings in _parts(file.name, name, feature["geometry"])
        ]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError):
        raise InputError(f"{file.name}: this is not a whole GeoJSON file of features. Export it again.") from None
    rings = [ring for polygon in polygons for ring in polygon.rings]
    if not rings or not all(len(ring) >= 4 and np.isfinite(ring).all() for ring in rings):
        raise InputError(f"{file.name}: it has no polygons, or one with too few corners. Export it again.")
    if crs.is_geographic and any((np.abs(ring) > (360, 90)).any() for ring in rings):
        raise InputError(
            f"{file.name}: its points are not longitudes and latitudes. Add their projection, such as "
            '`crs = "EPSG:32633"`, to its entry of [[maps]].'
        )
    return polygons


def _parts(file: str, name: str, geometry: dict[str, Any] | None) -> list[Any]:
    kind = geometry["type"] if geometry else None
    if geometry is None or kind not in ("Polygon", "MultiPolygon"):
        raise InputError(f"{file}: the feature {quoted(name)} is not a polygon. Remove it.")
    parts = geometry["coordinates"] if kind == "MultiPolygon" else [geometry["coordinates"]]
    return [rings for rings in parts if rings]


def _projection(file: str, content: dict[str, Any], entry: MapEntry) -> CRS:
    """Degrees, unless the entry or the file's older `crs` member gives an EPSG code."""
    if entry.crs or not content.get("crs"):
        return given_projection(entry) or DEGREES
    named = str(content["crs"].get("properties", {}).get("name"))
    if code := re.search(r"EPSG:[\d.]*:?(?<=:)(\d{4,6})$", named):
        return given_projection(entry.model_copy(update={"crs": f"EPSG:{code[1]}"}))
    if named.endswith("CRS84"):
        return DEGREES
    raise InputError(f"{file}: its projection is not an EPSG code. Give one as `crs` in its entry of [[maps]].")


def _names(file: str, found: list[dict[str, Any]], entry: MapEntry) -> list[str]:
    properties = [feature.get("properties") or {} for feature in found]
    keys = list(dict.fromkeys(key for given in properties for key in given))
    likely = [key for word in (entry.gives, "name") for key in keys if key.lower() == word] or keys * (len(keys) == 1)
    if not keys and len(found) == 1 and entry.clip:
        return [""]  # The bare outline of a country
    key = entry.property or next(iter(likely), None)
    if found and key not in keys:
        choices = f"It has {listing(map(quoted, keys[:20]), 'and')}." if keys else "Its features have none."
        raise InputError(f'{file}: say which property gives the {entry.gives}, as in `property = "name"`. {choices}')
    names = [given.get(key) for given in properties]
    if blanks := [number for number, name in enumerate(names, 1) if name is None or not str(name).strip()]:
        raise InputError(f"{file}: feature {blanks[0]} has nothing under {quoted(key)}. Fill it in.")
    texts = [str(name).removesuffix(".0") if isinstance(name, float) else str(name) for name in names]
    if entry.legend and (unknown := sorted(set(texts) - set(entry.legend))):
        raise InputError(f"{file}: the legend lacks {listing(map(quoted, unknown[:20]), 'and')}. Add them to it.")
    return [as_word(entry, entry.legend.get(text, text)) for text in texts]


def outline(polygon: Polygon, grid: Grid) -> list[Floats]:
    """A polygon's rings as columns and rows of a grid; none if it has no place in that projection."""
    longest = _LONGEST_EDGE_DEGREES if polygon.crs.is_geographic else _LONGEST_EDGE_METRES
    rings = polygon.rings if polygon.crs == grid.crs else [_in_pieces(ring, longest) for ring in polygon.rings]
    placed = [np.column_stack(grid.places(polygon.crs, *ring.T)) for ring in rings]
    return placed if all(np.isfinite(ring).all() for ring in placed) else []


def _in_pieces(ring: Floats, longest: float) -> Floats:
    pieces = np.ceil(np.linalg.norm(np.diff(ring, axis=0), axis=1) / longest).clip(1, _MOST_PIECES)
    corners = np.concatenate([[0], pieces.cumsum()])
    return np.column_stack([np.interp(np.arange(corners[-1] + 1), corners, axis) for axis in ring.T])


class PolygonLayer:
    """Polygons as a map on the common grid. Where two overlap, the name that is first in the alphabet has the cell."""

    blank = 0
    resampled = False

    def __init__(self, entry: MapEntry, polygons: Sequence[Polygon], grid: Grid) -> None:
        names = sorted({polygon.name for polygon in polygons})
        codes = {name: code for code, name in enumerate(names, 1)}
        self.entry, self.legend = entry, Legend(dict(enumerate(names, 1)), {})
        self.contested = 0
        """Cells that lie in polygons of different names."""
        self._dtype = np.min_scalar_type(len(names))
        self._shapes = [
            (window_around(*rings[0].T), {"type": "Polygon", "coordinates": [ring.tolist() for ring in rings]}, code)
            for polygon in sorted(polygons, key=lambda polygon: polygon.name)
            for rings, code in [(outline(polygon, grid), codes[polygon.name])]
            if rings
        ]

    def touches(self, window: Window) -> bool:
        return bool(self._within(window))

    def _within(self, window: Window) -> list[tuple[dict[str, Any], int]]:
        return [(shape, code) for extent, shape, code in self._shapes if extent and overlap(extent, window)]

    def read(self, window: Window) -> Codes:
        shapes = self._within(window)
        first_on_top = self._painted(shapes[::-1], window)
        if len({code for _, code in shapes}) > 1:
            self.contested += int(np.count_nonzero(first_on_top != self._painted(shapes, window)))
        return first_on_top

    def _painted(self, shapes: list[tuple[dict[str, Any], int]], window: Window) -> Codes:
        codes = np.zeros((window.height, window.width), self._dtype)
        if shapes:
            features.rasterize(shapes, out=codes, transform=Affine.translation(window.col_off, window.row_off))
        return codes
