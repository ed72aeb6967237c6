"""`make bench ONLY=maps`: New Guinea from files to warehouse, and a made-up pair of a billion cells each.

Times are CPU seconds, so that other work on the machine matters less.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.writing import write_project

REPEATS = 3
DATA = Path(os.environ.get("LANDLEDGER_REFERENCE_DATA", "data")).resolve()
COUNT_PAIRS = """
import sys, numpy, rasterio
before, after = (rasterio.open(path).read(1) for path in sys.argv[1:])
numpy.bincount((before.astype("uint16") * 256 + after).ravel())
"""
YEARS = '[inventory]\ncountries = ["XAA"]\nfirst_year = 2001\nlast_year = 2015\n'
COVER = '{ 1 = "cropland", 2 = "forest", 3 = "grassland", 5 = "settlements", 6 = "grassland", 7 = "other_land", 9 = "wetlands" }'
CLIMATES = """
[[maps]]
path = "ipcc_climate_2019_half_degree.tif"
gives = "climate"
nodata = [0]
legend = { 1 = "tropical_montane", 2 = "tropical_wet", 3 = "tropical_moist", 5 = "warm_temperate_moist" }
"""
PLAIN = """
    country,year,class,area_ha,climate
    XAA,2001,forest,6000,tropical_wet
    XAA,2001,cropland,4000,tropical_wet
    XAA,2015,forest,5500,tropical_wet
    XAA,2015,cropland,4500,tropical_wet
"""
NOISY_YEARS = range(1995, 2016, 2)
SIDE = 31_744  # 62 blocks of 512, and 1.008 billion cells


def cost(*arguments):
    """CPU seconds and peak megabytes of a Python process."""
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        log.seek(0)
        assert status == 0, log.read().decode()
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def refresh(folder):
    return cost("-m", "landledger", "refresh", "--project", folder)


def afresh(folder):
    for made in ("store", ".landledger"):
        shutil.rmtree(folder / made, ignore_errors=True)
    return refresh(folder)


def show(what, measured, remark=""):
    print(f"{what:<44}{measured[0]:8.2f} CPU s{measured[1]:8.0f} MB   {remark}", flush=True)


def entries(names):
    return "".join(f'[[maps]]\npath = "{name}"\nyear = {year}\nlegend = {COVER}\n' for year, name in names.items())


def new_guinea(work):
    names = {year: f"new_guinea_landcover{year}.tif" for year in (2001, 2015)}
    files = {
        name: (DATA / "maps" / name).read_bytes() for name in (*names.values(), "ipcc_climate_2019_half_degree.tif")
    }
    mapped = write_project(work / "mapped", YEARS + entries(names) + CLIMATES, **files)
    plain = write_project(work / "plain", YEARS, land=PLAIN)
    paths = [DATA / "maps" / name for name in names.values()]
    turns = [(cost("-c", COUNT_PAIRS, *paths), afresh(plain), afresh(mapped)) for _ in range(REPEATS)]
    counting, one_country, whole = (
        [*map(statistics.median, zip(*found, strict=True))] for found in zip(*turns, strict=True)
    )
    show("Reading and counting New Guinea with numpy", counting)
    show("A plain country", one_country)
    show("New Guinea, from files to warehouse", whole, f"limit {4 * counting[0] + one_country[0]:.2f} s")


def draw_pair(folder):
    """Patches of 16 x 16 cells, with one cell in a hundred changed at random. Not compressed: 1 GB a file."""
    import numpy as np
    import rasterio
    from rasterio.windows import Window

    profile = {"driver": "GTiff", "count": 1, "dtype": "uint8", "width": SIDE, "height": SIDE, "nodata": 0}
    profile |= {"crs": "EPSG:4326", "transform": rasterio.Affine(0.00025, 0, 20, 0, -0.00025, 4)}
    profile |= {"tiled": True, "blockxsize": 512, "blockysize": 512}
    random = np.random.default_rng(1)
    with (
        rasterio.open(folder / "inputs" / "2001.tif", "w", **profile) as before,
        rasterio.open(folder / "inputs" / "2015.tif", "w", **profile) as after,
    ):
        for row in range(0, SIDE, 512):
            codes = random.integers(1, 4, (32, SIDE // 16), "uint8").repeat(16, 0).repeat(16, 1)
            before.write(codes, 1, window=Window(0, row, SIDE, 512))
            codes.flat[random.integers(0, codes.size, codes.size // 100)] = 5
            after.write(codes, 1, window=Window(0, row, SIDE, 512))


def billion_cells(work):
    settings = (
        YEARS
        + entries({2001: "2001.tif", 2015: "2015.tif"})
        + '[[maps]]\ngives = "climate"\ndefault = "tropical_wet"\n'
    )
    folder = write_project(work / "billion", settings)
    cost("-c", "import pathlib, sys; from tests.bench import maps; maps.draw_pair(pathlib.Path(sys.argv[1]))", folder)
    show("Two maps of a billion cells each", afresh(folder), "limit 2000 MB")
    write_project(folder, sales="country,year,product,quantity,unit\nXAA,2001,urea,1,t\n")
    show("The same, when only a table has changed", refresh(folder))


def draw_noise(folder):
    """Six land uses at random. At each later date, a quarter of the cells are drawn again."""
    import numpy as np

    from tests.maps.drawing import geotiff

    random, shape = np.random.default_rng(0), (160, 160)
    codes = random.choice([1, 2, 3, 5, 7, 9], shape)
    for year in NOISY_YEARS:
        write_project(folder, **{f"{year}.tif": geotiff(codes)})
        codes = np.where(random.random(shape) < 0.25, random.choice([1, 2, 3, 5, 7, 9], shape), codes)


def many_histories(work):
    settings = YEARS + entries({year: f"{year}.tif" for year in NOISY_YEARS})
    folder = write_project(work / "noise", settings + '[[maps]]\ngives = "climate"\ndefault = "tropical_wet"\n')
    cost("-c", "import pathlib, sys; from tests.bench import maps; maps.draw_noise(pathlib.Path(sys.argv[1]))", folder)
    show("Eleven noisy maps: 13,722 histories", afresh(folder))


def maps(work):
    many_histories(work)
    new_guinea(work)
    billion_cells(work)
