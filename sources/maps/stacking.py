"""Opens a country's layers, and lays them on the grid of its earliest map of classes."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass

from rasterio.windows import Window

from landledger.methods.errors import InputError
from landledger.sources.maps.census import LayerFiles
from landledger.sources.maps.formats import is_geotiff
from landledger.sources.maps.geotiff import RasterLayer, Tile, open_tile, refuse_too_large
from landledger.sources.maps.grids import Grid, around_all, overlap, window_around
from landledger.sources.maps.legends import legend_of
from landledger.sources.maps.polygons import Polygon, PolygonLayer, outline, read_polygons

Layer = RasterLayer | PolygonLayer
_WINDOW_CELLS = 2**21
_CELLS_OF_ALL_LAYERS = 2**25


@dataclass(frozen=True)
class Stack:
    grid: Grid
    layers: dict[str, Layer]
    """By their columns, the dates first and in order."""
    cited: dict[str, str]
    windows: list[Window]


def open_stack(sources: Sequence[LayerFiles], held: ExitStack) -> Stack:
    """`sources` begin with the earliest map of classes. No cell is read yet."""
    tiles: dict[str, list[Tile]] = {}
    polygons: dict[str, list[Polygon]] = {}
    for source in sources:
        if is_geotiff(source.files[0]):
            tiles[source.entry.column()] = [open_tile(file, source.entry, held) for file in source.files]
        else:
            found = [polygon for file in source.files for polygon in read_polygons(file, source.entry)]
            polygons[source.entry.column()] = found
    land = [tile for source in sources if source.entry.gives == "class" for tile in tiles[source.entry.column()]]
    grid = _grid_around(land)
    for source in (source for source in sources if source.entry.clip):
        grid = _cut_to(grid, polygons.get("region", []), source.cited)
    refuse_too_large(", ".join(source.cited for source in sources if source.entry.gives == "class"), grid)

    layers: dict[str, Layer] = {}
    for source in sources:
        entry, column = source.entry, source.entry.column()
        if column in tiles:
            layers[column] = RasterLayer(entry, legend_of(entry, source.own_names), tiles[column], grid, held)
        else:
            layers[column] = PolygonLayer(entry, polygons[column], grid)
    cited = {source.entry.column(): source.cited for source in sources}
    return Stack(grid, layers, cited, _windows(grid, land[0], len(layers)))


def _grid_around(tiles: Sequence[Tile]) -> Grid:
    """The first tile's cells, as far as any tile reaches: land that only a later map shows is land too."""
    first, extents = tiles[0].grid, []
    for tile in tiles:
        if (extent := first.window_of(tile.grid)) is None:
            raise InputError(f"{tile.name} has no place in the projection of {tiles[0].name}. Check both in a GIS.")
        extents.append(extent)
    return first.part(around_all(extents))


def _cut_to(grid: Grid, polygons: Sequence[Polygon], cited: str) -> Grid:
    """Only the rectangle around a country's outline needs to be read."""
    if not polygons:
        return grid
    outlines = (outline(polygon, grid) for polygon in polygons)
    extents = [extent for rings in outlines if rings and (extent := window_around(*rings[0].T))]
    if not extents or (shared := overlap(grid.whole, around_all(extents))) is None:
        raise InputError(f"{cited}: its polygons lie outside the maps of classes. Check both in a GIS.")
    return grid.part(shared)


def _windows(grid: Grid, tile: Tile, layers: int) -> list[Window]:
    """Whole rows of a file in strips, and whole blocks of a file in tiles, so that each is unpacked once."""
    cells = min(_WINDOW_CELLS, _CELLS_OF_ALL_LAYERS // layers)
    block_rows, block_columns = tile.block
    width = grid.width
    if block_columns < tile.grid.width:
        width = min(width, max(1, cells // (block_rows * block_columns)) * block_columns)
    height = max(1, cells // width)
    return list(grid.windows(height - height % block_rows or height, width))
