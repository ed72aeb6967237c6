"""From files to counted histories."""

import math
from collections import Counter
from importlib import util

import numpy as np
import polars as pl
import pytest
import rasterio
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from rasterio import Affine, warp

from landledger import InputError
from landledger.sources.maps import limits, stacking
from tests.building import read, years
from tests.maps.drawing import EQUAL_AREA, entry, geojson, geotiff

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")  # From inside rasterio
COUNTRY = years(2000, 2010, ["XAA"])
F, C, G = "forest", "cropland", "grassland"


def counted(entries, **files):
    """`a=...` is the file a.tif, unless the name has an ending."""
    return read(COUNTRY + entries, **{name if "." in name else f"{name}.tif": data for name, data in files.items()})


def histories(inputs, *more, of="cells"):
    rows = inputs.tables["source_land_maps"].sort("year").group_by("history", of, *more).agg("class")
    return {(*classes, *rest): amount for _, amount, *rest, classes in rows.rows()}


def warnings(inputs):
    return " ".join(warning for reading in inputs.readings for warning in reading.warnings)


def hectares(data):
    return float(counted(entry("a.tif", 2000), a=data).tables["source_land_maps"]["area_ha"].sum())


PAIR = entry("a.tif", 2000) + entry("b.tif", 2010)


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.integers(-3, 3), st.integers(-3, 3), st.integers(7, 200))
def test_every_cell_of_either_map_is_counted_once_whatever_the_windows(seed, right, down, window):
    first, second = np.random.default_rng(seed).integers(0, 4, (2, 9, 11))
    before, after = np.zeros((2, 15, 17), int)
    before[3:12, 3:14], after[3 + down : 12 + down, 3 + right : 14 + right] = first, second
    names = [None, F, C, G]
    expected = Counter((names[a or b], names[b or a]) for a, b in zip(before.flat, after.flat, strict=True) if a or b)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stacking, "_WINDOW_CELLS", window)
        inputs = counted(PAIR, a=geotiff(first), b=geotiff(second, left=100 * right, top=-100 * down))
    assert histories(inputs) == histories(inputs, of="area_ha") == expected
    assert inputs.tables["source_map_squares"]["area_ha"].sum() == expected.total()


def test_a_cell_without_data_keeps_its_last_class_and_is_counted():
    inputs = counted(PAIR + entry("c.tif", 2005, nodata=[9]), a=geotiff("1100"), c=geotiff("1930"), b=geotiff("1220"))
    assert histories(inputs) == {(F, F, F): 1, (F, F, C): 1, (G, G, C): 1}
    assert "2 cell(s) of land (2.0 ha) have no data at some dates: inputs/a.tif (1), inputs/c.tif (1)" in warnings(
        inputs
    )


@pytest.mark.parametrize(
    "second",
    [
        geotiff("112200 112200 333311 333311", cell=50),
        geotiff("331 120", transform=Affine(100, 0, 0, 0, 100, -200)),
        geotiff("120 331", left=30, top=-20),
        geotiff([[1, 2, np.nan], [3, 3, 1]], dtype="float32", nodata=None),
        geotiff([[1, 2, np.nan], [3, 3, 1]], dtype="float32", nodata=None, left=10),
        geotiff([[1, 2, -3.4e38], [3, 3, 1]], dtype="float64", nodata=-3.4e38, left=10),
        geotiff([[1, 2, -9999], [3, 3, 1]], dtype="int64", nodata=-9999),
        geotiff("122 331", nodata=None, mask=[[1, 1, 0], [1, 1, 1]]),
        geotiff("122 331", nodata=None, mask=[[1, 1, 0], [1, 1, 1]], left=10),
        geotiff("120 331", cell=0.00097, crs="EPSG:4326", top=0.0002, left=0.0001),
    ],
    ids=[
        "finer",
        "south up",
        "shifted",
        "NaN",
        "NaN shifted",
        "huge nodata",
        "int64",
        "mask",
        "mask shifted",
        "degrees",
    ],
)
def test_other_grids_and_types_are_aligned(second):
    assert histories(counted(PAIR, a=geotiff("110 111"), b=second)) == {(F, F): 2, (F, C): 1, (F, G): 2}


def test_tiles_and_bands_make_one_map():
    tiles = {"a_w": geotiff("11 10"), "a_e": geotiff("19 23", left=100, nodata=9), "a_w.tfw": b"100"}
    entries = entry("a_*", 2000) + entry("b.tif", 2005, band=1) + entry("b.tif", 2010, band=2)
    inputs = counted(entries, **tiles, b=geotiff([[[1, 1, 0], [1, 2, 3]], [[2, 1, 0], [1, 2, 3]]]))
    assert histories(inputs) == {(F, F, C): 1, (F, F, F): 2, (C, C, C): 1, (G, G, G): 1}
    assert not warnings(inputs)


def test_tiles_on_both_sides_of_the_180th_meridian_meet():
    place = {"crs": "EPSG:4326", "cell": 0.0001, "top": -16.5}
    world = geotiff([[1, 3, 3, 2]], crs="EPSG:4326", transform=Affine(90, 0, -180, 0, -180, 90))
    inputs = counted(
        entry("a_*", 2000) + entry("world.tif", gives="region", legend='{1="east of it", 2="west of it"}'),
        a_1=geotiff("111", left=179.9997, **place),
        a_2=geotiff("22", left=-180, **place),
        world=world,
    )
    assert histories(inputs, "region") == {(F, "west of it"): 3, (C, "east of it"): 2}


@pytest.mark.parametrize("west", [-180, 0])
def test_a_world_map_serves_a_projected_map_wherever_its_longitudes_begin(west):
    halves = [[1, 1, 2, 2]] if west else [[2, 2, 1, 1]]
    world = geotiff(halves, crs="EPSG:4326", transform=Affine(90, 0, west, 0, -180, 90))
    land = geotiff("1122", crs="+proj=laea +lon_0=180 +lat_0=-17 +datum=WGS84", left=-200)
    inputs = counted(entry("a.tif", 2000) + entry("world.tif", gives="region", legend=None), a=land, world=world)
    assert histories(inputs, "region") == {(F, "2"): 2, (C, "1"): 2}


def on_the_ellipsoid(west, south, east, north):
    """Hectares between two meridians and two parallels, by the closed formula for WGS 84."""
    e = 0.0818191908426

    def q(latitude):
        sine = math.sin(math.radians(latitude))
        return (1 - e**2) * (sine / (1 - (e * sine) ** 2) + math.atanh(e * sine) / e)

    return 6_378_137**2 / 2 * math.radians(east - west) * (q(north) - q(south)) / 1e4


@pytest.mark.parametrize("south", [-2, 40, 68])
def test_cell_areas_are_true_in_degrees_and_in_any_projection(south):
    box = (10, south, 14, south + 4)
    land = np.ones((400, 400), "uint8")
    degrees = Affine(0.01, 0, 10, 0, -0.01, south + 4)
    assert hectares(geotiff(land, crs="EPSG:4326", transform=degrees)) == approx(on_the_ellipsoid(*box), rel=1e-5)
    in_feet = "+proj=tmerc +lon_0=-5 +datum=WGS84 +units=ft"
    for crs in (EQUAL_AREA, "EPSG:3857", "EPSG:3413", in_feet):
        transform, width, height = warp.calculate_default_transform("EPSG:4326", crs, 400, 400, *box)
        transform = transform @ Affine.translation(-5, -5)
        moved = np.zeros((height + 10, width + 10), "uint8")
        warp.reproject(land, moved, src_transform=degrees, src_crs="EPSG:4326", dst_transform=transform, dst_crs=crs)
        assert hectares(geotiff(moved, crs=crs, transform=transform)) == approx(on_the_ellipsoid(*box), rel=0.003), crs


def test_a_map_with_corners_off_the_earth_is_read():
    land = np.zeros((140, 140))
    land[69:71, 69:71] = 1
    globe = geotiff(land, crs="+proj=ortho +lat_0=10 +lon_0=20 +ellps=WGS84", cell=1e5, left=-7e6, top=7e6)
    assert hectares(globe) == approx(4e6, rel=0.001)


def test_regions_come_from_polygons_and_can_clip():
    land = geotiff("1122 1122", left=0, top=200)
    east_of = 100 / 96_486.28  # Degrees of longitude in a cell of this projection
    regions = geojson({"Côte": (0, 0, east_of, 1), "Hills": (east_of, 0, 3 * east_of, 1)})
    kept, clipped = (
        counted(
            entry("a.tif", 2000) + entry("r.geojson", gives="region", legend=None, clip=clip),
            a=land,
            **{"r.geojson": regions},
        )
        for clip in (False, True)
    )
    inside = {(F, "Côte"): 2, (F, "Hills"): 2, (C, "Hills"): 2}
    assert histories(kept, "region") == inside | {(C, None): 2}
    assert "2 cell(s) of land (2.0 ha) have no region" in warnings(kept)
    assert (histories(clipped, "region"), warnings(clipped)) == (inside, "")


def test_land_outside_a_map_of_peat_is_not_peat_but_takes_the_commonest_climate():
    entries = entry("a.tif", 2000) + entry("s.tif", gives="soil", legend='{1="organic"}')
    entries += entry("c.tif", gives="climate", legend='{"1-2"="Tropical wet", 3="tropical_dry"}')
    inputs = counted(entries, a=geotiff("1111"), s=geotiff("1000"), c=geotiff("12307"))
    assert histories(inputs, "climate", "soil") == {
        (F, "tropical_wet", "organic"): 1,
        (F, "tropical_wet", None): 2,
        (F, "tropical_dry", None): 1,
    }
    assert (
        "1 cell(s) of land (1.0 ha) have no climate in it. They take the commonest climate, tropical_wet"
        in warnings(inputs)
    )


@pytest.mark.parametrize(
    ("latitude", "climate", "is_doubted"),
    [
        (5, "boreal_dry", True),
        (5, "tropical_wet", False),
        (50, "tropical_wet", True),
        (30, "warm_temperate_dry", False),
    ],
)
def test_a_legend_of_climates_that_does_not_fit_the_latitude_is_doubted(latitude, climate, is_doubted):
    entries = entry("a.tif", 2000) + entry("a.tif", gives="climate", legend=f'{{1="{climate}"}}')
    inputs = counted(entries, a=geotiff("11", crs="EPSG:4326", cell=0.01, top=latitude))
    assert ("Check the legend" in warnings(inputs)) == is_doubted


NAMES = b"""<PAMDataset><PAMRasterBand band="1"><CategoryNames><Category/><Category>Forest</Category>
<Category>Cropland</Category></CategoryNames></PAMRasterBand></PAMDataset>"""


def test_names_beside_a_map_serve_as_its_legend():
    inputs = counted(entry("a.tif", 2000, legend=None), a=geotiff("112"), **{"a.tif.aux.xml": NAMES})
    assert histories(inputs) == {(F,): 2, (C,): 1}


def sparse(side):
    with rasterio.MemoryFile() as file:
        place = {"crs": EQUAL_AREA, "transform": Affine(1, 0, 0, 0, -1, 5), "blockxsize": 4096, "blockysize": 4096}
        file.open(
            driver="GTiff", count=1, width=side, height=side, dtype="uint8", tiled=True, sparse_ok=True, **place
        ).close()
        return file.read()


ONE = entry("a.tif", 2000)
POINTER = b'<VRTDataset rasterXSize="1" rasterYSize="1"><SourceFilename>b.tif</SourceFilename></VRTDataset>'
NOISE = np.random.default_rng(1).integers(1, 4, (300, 300))
REGIONS = ONE + entry("r.json", gives="region", legend=None)


@pytest.mark.parametrize(
    ("entries", "files", "message"),
    [
        (
            ONE,
            {"a": geotiff("1778")},
            r"a.tif: 2 code\(s\) are not in its legend.*\n  code 7: 2.00 ha.*\n  code 8: 1.00 ha",
        ),
        (entry("a.tif", 2000, '{1="forest"}'), {"a": geotiff("12"), "a.tif.aux.xml": NAMES}, r"code 2 \('Cropland'\)"),
        ("", {"a": geotiff("1")}, r'a.tif: this is a map.*\n.*\n  path = "a.tif"'),
        (ONE, {"b.csv": "class,land_use\nx,forest\n"}, "fits no file"),
        (ONE, {"a": geotiff("1"), "r.json": geojson({"x": (0, 0, 1, 1)})}, "r.json: this is a map"),
        (ONE, {"a": POINTER}, "not a GeoTIFF"),
        (ONE, {"a": geotiff(NOISE)[:20_000]}, "cut off or damaged"),
        (ONE, {"a": b"II*\0junk"}, "cut off or damaged"),
        (ONE, {"a": sparse(200_000)}, r"200,000 x 200,000 cells, and the limits are 25,000,000,000"),
        (
            PAIR,
            {"a": geotiff("1", cell=2), "b": geotiff("1", cell=2, left=5e6)},
            "b.tif: the grid spans 2,500,001 x 1 cells",
        ),
        (PAIR, {"a": geotiff("1"), "b": geotiff("1", left=900)}, "none of its land is on the maps of the other years"),
        (ONE, {"a": geotiff("1", crs=None)}, "names no projection"),
        (ONE, {"a": geotiff([[1.5]], dtype="float32")}, "values such as 1.5"),
        (ONE, {"a": geotiff([[[1]], [[2]]])}, r"2 band\(s\)"),
        (ONE, {"a": geotiff("00")}, "no cell of the maps holds land"),
        (ONE, {"a": geotiff("12", nodata=2)}, "declares 2 as no data"),
        (ONE, {"a": geotiff("1", crs="EPSG:4326", left=500_000, top=4e6)}, "off the Earth"),
        (
            ONE + entry("b.tif", 2000),
            {"a": geotiff("1"), "b": geotiff("1")},
            "two entries of .* both give 'class 2000'",
        ),
        (entry("*.tif", 2000), {"a": geotiff("11"), "b": geotiff("12")}, "a.tif and inputs/b.tif give different codes"),
        (entry("a.tif", 2000, '{forest="1"}'), {"a": geotiff("1")}, "'forest' in the legend is not a code"),
        (
            ONE + entry("a.tif", gives="climate", legend='{1="tropical_wett"}'),
            {"a": geotiff("1")},
            "Did you mean tropical_wet",
        ),
        (REGIONS, {"a": geotiff("1"), "r.json": geojson({"x": (50, 50, 51, 51)})}, "covers none of the land"),
        (REGIONS, {"a": geotiff("1"), "r.json": geojson({"x": (0, 0, 5e5, 5e5)})}, "not longitudes and latitudes"),
        (REGIONS, {"a": geotiff("1"), "r.json": geojson({"x": (0, 0, 1, 1)})[:-9]}, "not a whole GeoJSON"),
        (
            REGIONS,
            {"a": geotiff("1"), "r.json": geojson({"x": (0, 0, 1, 1)}, crs={"properties": {"href": "a.prj"}})},
            "not an EPSG",
        ),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) and not value.startswith("[") else "",
)
def test_a_faulty_map_is_refused(entries, files, message):
    with pytest.raises(InputError, match=message):
        counted(entries, **files)


def test_too_many_histories_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "HISTORIES", 2)
    with pytest.raises(InputError, match="over 2 distinct histories"):
        counted(ONE, a=geotiff("123"))


def test_without_the_library_the_error_says_how_to_get_it(monkeypatch):
    data = geotiff("1")
    monkeypatch.setattr(util, "find_spec", lambda _: None)
    with pytest.raises(InputError, match=r"pip install 'landledger\[maps\]'"):
        counted(ONE, a=data)


def real(reference_data, *names):
    return {name: (reference_data / "maps" / name).read_bytes() for name in names}


def test_plum_islands_published_matrix(reference_data):
    """Pontius and Parmentier 2014, in cells from 1985 to 1991."""
    dates = {year: f"plum_island_{year}.tif" for year in (1985, 1991, 1999)}
    found = histories(
        counted("".join(entry(name, year) for year, name in dates.items()), **real(reference_data, *dates.values()))
    )
    matrix = [[sum(n for h, n in found.items() if h[:2] == (a, b)) for b in (F, C, G)] for a in (F, C, G)]
    assert matrix == [[46672, 1926, 415], [0, 37085, 37], [359, 1339, 25730]]
    assert sum(cells for (a, b, c), cells in found.items() if a != b != c) == 217


def test_the_corine_maps_are_aligned_and_lose_no_land(reference_data):
    files = real(reference_data, "corine_ls100_06.tif", "corine_ls100_12.tif")
    legend = "{" + ", ".join(f'{code} = "c{code}"' for code in range(1, 45)) + "}"
    inputs = counted(
        "".join(entry(name, year, legend) for name, year in zip(files, (2006, 2012), strict=True)), **files
    )
    assert sum(cells for (before, after), cells in histories(inputs).items() if before != after) == 6116
    assert "1,512 cell(s)" in warnings(inputs)
    seen = inputs.tables["source_land_maps"].group_by("year").agg((pl.col("cells") - pl.col("filled_cells")).sum())
    with_data = [np.count_nonzero(rasterio.MemoryFile(data).open().read(1) != 255) for data in files.values()]
    assert seen.sort("year")["cells"].to_list() == approx(with_data, rel=1e-4)
