"""Makes small maps."""

import json

import numpy as np
import rasterio
from rasterio import Affine

EQUAL_AREA = "EPSG:6933"
LEGEND = '{ 1 = "forest", 2 = "cropland", 3 = "grassland" }'
ONE_CLIMATE = '[[maps]]\ngives = "climate"\ndefault = "tropical_moist"\n'


def geotiff(
    codes,
    *,
    left=0.0,
    top=0.0,
    cell=100.0,
    crs=EQUAL_AREA,
    nodata=0,
    dtype="uint8",
    transform=None,
    mask=None,
    **options,
):
    """`codes` are an array, or rows of digits such as "112 133". A cell is a hectare unless told otherwise."""
    values = np.array([list(map(int, row)) for row in codes.split()] if isinstance(codes, str) else codes, dtype)
    bands = values.reshape(-1, *values.shape[-2:])
    count, height, width = bands.shape
    place = {"crs": crs, "transform": transform or Affine(cell, 0, left, 0, -cell, top)}
    with rasterio.MemoryFile() as file:
        with file.open(
            driver="GTiff", count=count, height=height, width=width, dtype=dtype, nodata=nodata, **place, **options
        ) as made:
            made.write(bands)
            if mask is not None:
                made.write_mask(np.array(mask, bool))
        return file.read()


def entry(path, year=None, legend=LEGEND, **keys):
    given = {"path": path, "year": year, **keys}
    lines = [f"{key} = {json.dumps(value)}" for key, value in given.items() if value is not None]
    return "\n".join(["[[maps]]", *lines, *([f"legend = {legend}"] if legend else []), ""])


def geojson(boxes, **members):
    """`boxes` give each name's west, south, east and north."""
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": "Polygon", "coordinates": [[[w, s], [e, s], [e, n], [w, n], [w, s]]]},
        }
        for name, (w, s, e, n) in boxes.items()
    ]
    return json.dumps({"type": "FeatureCollection", **members, "features": features}, ensure_ascii=False).encode()
