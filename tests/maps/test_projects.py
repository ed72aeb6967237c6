"""Maps through the whole pipeline: the ledger, versions, explanations and the report."""

import base64
import json
import re

import numpy as np
import pytest
import rasterio
from pytest import approx

from landledger import InputError, open_project
from landledger.sources.files import InputFile
from landledger.sources.maps import counting, on_disk
from landledger.sources.maps.options import MapEntry
from landledger.sources.maps.reader import Maps, read_maps
from landledger.sources.options import ReadingOptions
from tests.building import LAND, NO_HISTORY, Inventory, succeed, years
from tests.maps.drawing import ONE_CLIMATE, entry, geotiff
from tests.maps.test_samples import sample
from tests.writing import write_project

SETTINGS = years(2000, 2010, ["XAA"]) + NO_HISTORY + ONE_CLIMATE
PAIR = entry("a.tif", 2000) + entry("b.tif", 2010)


def test_cells_that_change_twice_are_followed():
    """Two matrices would clear the old forest in 2006-2010. It is the young forest that goes."""
    inventory = Inventory(
        SETTINGS + PAIR + entry("c.tif", 2005),
        **{"a.tif": geotiff("1133"), "c.tif": geotiff("1111"), "b.tif": geotiff("1122")},
    )
    assert [inventory.area(2005, code) for code in ("4.A.1", "4.A.2")] == [2, 2]
    assert [inventory.area(2010, code) for code in ("4.A.1", "4.A.2", "4.B.2.a")] == [2, 0, 2]
    assert inventory["land_samples"].is_empty()
    assert set(inventory["land_matrix"].filter(year=2003)["basis"]) == {"reported"}


def test_maps_give_a_reference_sample_its_weights():
    counts = {("forest", "forest", "forest"): 4, ("deforestation", "forest", "cropland"): 1}
    counts[("deforestation", "forest", "forest")] = 3
    inventory = Inventory(
        SETTINGS + PAIR, points=sample(counts), **{"a.tif": geotiff("1111"), "b.tif": geotiff("1123")}
    )
    assert (inventory.area(2010, "4.B"), inventory.area(2010)) == (2 * 1 / 4, 4)
    assert inventory["map_accuracy"].filter(stratum="deforestation", measure="users")["accuracy"].item() == 0.25


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        (SETTINGS + PAIR, {"land": LAND}, "a.tif and inputs/land.csv both give the land of XAA. Keep the maps or"),
        (
            SETTINGS + PAIR.replace('"cropland"', '"cropp land"'),
            {},
            "b.tif: the class 'cropp land'.*Did you mean 'cropland'",
        ),
        (years(2000, 2010, ["XAA"]) + PAIR, {}, r'no climate and no zone.*\n.*\n  gives = "climate"'),
        (PAIR, {}, "does not say whose land it is"),
        (
            SETTINGS + PAIR,
            {"points": sample({("forest", "forest", "forest"): 2, ("3 to 2", "forest", "forest"): 2})},
            "1 ha of 'forest to cropland', and no stratum",
        ),
    ],
    ids=["tables too", "unknown class", "no climate", "no country", "unknown stratum"],
)
def test_maps_that_cannot_be_booked_are_refused(settings, tables, message):
    with pytest.raises(InputError, match=message):
        Inventory(settings, **tables, **{"a.tif": geotiff("11"), "b.tif": geotiff("12")})


@pytest.fixture(scope="module")
def mapped(tmp_path_factory):
    """Three versions: 1 ha is cleared; the sales change; a mended map clears 2 ha. The maps are read from the disk."""
    regions = entry("r.tif", gives="region", legend='{1="West <b>", 2="East"}')
    legend = PAIR.replace('"cropland"', '"maize"')
    files = {"a.tif": geotiff("1113 1113"), "b.tif": geotiff("1113 1123"), "r.tif": geotiff("1122 1122")}
    folder = write_project(tmp_path_factory.mktemp("maps") / "a #1? folder!", SETTINGS + legend + regions, **files)
    write_project(folder, classes="class,land_use\nmaize,cropland\n")
    counts = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(on_disk, "HELD_BYTES", 0)
        count = counting.count
        patch.setattr(
            counting, "count", lambda *given: counts.append(len(list(folder.glob("store/versions/*")))) or count(*given)
        )
        for change in (
            {},
            {"sales": "country,year,product,quantity,unit\nXAA,2000,urea,1,t\n"},
            {"b.tif": geotiff("1123 1123")},
        ):
            succeed(write_project(folder, **change), "refresh")
        assert "is reproduced" in succeed(folder, "reproduce", 1).out
    return folder, counts


def test_an_unchanged_map_is_not_counted_again_and_a_changed_one_is_a_cause(mapped):
    folder, counts = mapped
    assert counts == [0, 2, 3]  # For versions 1 and 3, and to reproduce
    assert set(open_project(folder).diff(2, 3)["cause"]) == {"data:land"}
    stored = {path.read_bytes() for path in folder.glob("store/raw/*")}
    assert {geotiff("1113 1123"), geotiff("1123 1123")} <= stored


def test_explain_cites_the_map(mapped):
    asked = ("explain", "--country", "XAA", "--year", 2005, "--category", "4.B.2.a")
    inputs = json.loads(succeed(mapped[0], *asked, "--format", "json").out)["inputs"]
    assert [(row["file"], row["cell"], row["value"]) for row in inputs] == [
        ("inputs/b.tif", "forest to maize (East, tropical_moist)", 2)
    ]
    assert "inputs/b.tif" in succeed(mapped[0], *asked).out


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_the_report_shows_where_land_changed_and_gives_regions_and_classes(mapped, tmp_path):
    succeed(mapped[0], "report", "--out", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    _, changes = re.findall(r'src="data:image/png;base64,(.*?)"', page)
    with rasterio.MemoryFile(base64.b64decode(changes)) as file, file.open() as picture:
        red, green = picture.read((1, 2)).astype(int)
    assert np.argwhere(red - green > 50).tolist() == [[0, 2], [1, 2]]

    def last_figure(name):
        cells = re.search(rf"<td>{name}</td>(.*?)</tr>", page.partition("By region")[2])[1]
        return float(re.findall(r">([^<]+)<", cells)[-1].replace("−", "-"))

    for column, value, shown in (("region", "West <b>", "West &lt;b&gt;"), ("class", "maize", "maize")):
        query = f"SELECT sum(co2e_tonnes) / 1000 FROM emissions WHERE year = 2010 AND {column} = '{value}'"
        assert last_figure(shown) == approx(open_project(mapped[0]).sql(query).item(), rel=0.04)


def test_a_map_that_is_replaced_while_it_is_read_is_refused_and_a_damaged_count_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setattr(on_disk, "HELD_BYTES", 0)
    path, maps = tmp_path / "a.tif", Maps([MapEntry(path="a.tif", year=2000, legend={"1": "forest"})], tmp_path)
    path.write_bytes(geotiff("11"))
    hashed = InputFile.at("inputs/a.tif", path)
    path.write_bytes(geotiff("111"))
    assert "changed while it was being read" in read_maps([hashed], maps, ReadingOptions(), ["XAA"]).problems[0]
    for _ in range(2):
        found = read_maps([InputFile.at("inputs/a.tif", path)], maps, ReadingOptions(), ["XAA"])
        assert found.readings[0].tables["source_land_maps"]["cells"].to_list() == [3]
        (kept,) = tmp_path.glob("maps/*.zip")
        kept.write_bytes(kept.read_bytes().replace(b"PAR1", b"PAR2"))
