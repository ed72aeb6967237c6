"""The pages on maps and samples, run as they are written."""

import re
import shlex
from pathlib import Path

import numpy as np

from landledger import open_project
from tests.building import succeed
from tests.maps.drawing import geojson, geotiff
from tests.writing import write_project

DOCS = Path(__file__).parents[2] / "docs"


def follow(page):
    """Writes a page's files and runs its commands in the current folder. Returns what its last query gives."""
    text = (DOCS / page).read_text(encoding="utf-8")
    for language, file, body in re.findall(r'```(\w+)(?: title="(.*?)")?\n(.*?)```', text, re.DOTALL):
        if file:
            Path(file).write_text(body, encoding="utf-8")
        elif language == "sql":
            rows = open_project().sql(body).rows()
        else:
            for _, *arguments in map(shlex.split, body.splitlines()):
                succeed(None, *arguments)
    return rows


def test_from_two_maps_to_an_inventory(tmp_path, monkeypatch):
    before = np.ones((100, 100))
    before[80:] = 31
    after = before.copy()
    after[:20, 35:65], after[50, 50] = 2, 99
    files = {
        "cover_2010.tif": geotiff(before),
        "cover_2020_west.tif": geotiff(after[:, :50]),
        "cover_2020_east.tif": geotiff(after[:, 50:], left=5000),
        "provinces.geojson": geojson({"West": (-1, -1, 0.0518, 1), "East": (0.0518, -1, 1, 1)}),
    }
    monkeypatch.chdir(write_project(tmp_path, **files))
    assert follow("maps.md") == [("forest", "cocoa", 600), ("forest", "forest", 7400), ("grassland", "grassland", 2000)]
    cleared = "SELECT region, sum(area_ha) FROM land_areas WHERE year = 2020 AND class = 'cocoa' GROUP BY 1"
    assert dict(open_project().sql(cleared).rows()) == {"West": 300, "East": 300}
    assert "Where land changed, 2010–2020" in Path("report.html").read_text(encoding="utf-8")


def test_from_a_sample_to_areas(tmp_path, monkeypatch):
    monkeypatch.chdir(write_project(tmp_path))
    assert follow("samples.md") == [("forest", "cropland", 750, 250), ("forest", "forest", 9250, 250)]
    succeed(None, "report", "--out", "report.html")
    overall = re.search(r"Overall accuracy.*?>(\d+)<", Path("report.html").read_text(encoding="utf-8"))
    assert overall[1] in ("97", "98")  # 0.1 x 3/4 + 0.9 = 97.5 %


def test_from_a_mangrove_to_a_pond(tmp_path, monkeypatch):
    monkeypatch.chdir(write_project(tmp_path))
    cleared = round(100 * (192 * 1.49 * 0.451 + 10.7 + 0.7))
    assert follow("wetlands.md") == [("clearing", cleared), ("extraction", 100 * 286 * 0.96)]
    succeed(None, "report", "--out", "report.html")
    stocks = Path("report.html").read_text(encoding="utf-8").partition("Carbon stocks, 2020")[2]
    of_forest = re.findall(r'"n">(.*?)<', re.search(r"<td>Forest</td>(.*?)</tr>", stocks)[1])
    assert of_forest[-2] == f"{9000 * 286 / 1000:,.0f}"  # kt C of mineral soil
