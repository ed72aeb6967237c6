"""Long files are read in blocks, and a point's unchanged years are held as one row."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from landledger import InputError
from landledger.sources.cells import text_files
from landledger.sources.own import spells
from tests.building import NO_HISTORY, Inventory, read

HEADER = "country,point,year,class,area_ha,climate\n"
SPELL = ["point", "year", "last_year", "class"]


@pytest.fixture(autouse=True, scope="module")
def small_blocks():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text_files, "BLOCK_BYTES", 200)
        patch.setattr(spells, "_WAITING_ROWS", 3)
        yield


def rows(point, first, classes, area="5"):
    return "".join(f"XAA,{point},{year},{name},{area},tropical_dry\n" for year, name in enumerate(classes, first))


def points(**files):
    return read(**files).tables["source_land_points"]


@settings(max_examples=15)
@given(st.data())
def test_spells_hold_every_year_once_whatever_the_order_and_the_files(data):
    cells = st.tuples(st.sampled_from("abc"), st.integers(2000, 2008))
    seen = data.draw(st.dictionaries(cells, st.sampled_from(["forest", "cropland"]), min_size=4))
    lines = data.draw(st.permutations([rows(point, year, [name]) for (point, year), name in seen.items()]))
    half = len(lines) // 2
    found = points(one=HEADER + "".join(lines[: half + 1]), two=HEADER + "".join(lines[half:])).select(SPELL).rows()
    held = [((point, year), name) for point, first, last, name in found for year in range(first, last + 1)]
    assert held == sorted(seen.items())
    assert len(found) == sum(seen.get((point, year - 1)) != name for (point, year), name in seen.items())


def test_a_change_keeps_its_year_and_its_line_and_every_year_is_counted():
    text = HEADER + rows("a", 2000, ["forest"] * 7 + ["cropland"] * 4) + rows("b", 2000, ["forest"] * 11)
    inventory = Inventory("[inventory]\nfirst_year = 2000\n" + NO_HISTORY, points=text)
    assert inventory["source_land_points"].select(*SPELL, "line").rows() == [
        ("a", 2000, 2006, "forest", 2),
        ("a", 2007, 2010, "cropland", 9),
        ("b", 2000, 2010, "forest", 13),
    ]
    assert [inventory.area(year, "4.A") for year in range(2000, 2011)] == [10] * 7 + [5] * 4
    forest = inventory["land_samples"].filter(**{"class": "forest"}).sort("year")
    assert forest["points"].to_list() == [2] * 7 + [1] * 4
    assert forest["standard_error_ha"][-1] == approx(10 * (0.5 * 0.5 / 1) ** 0.5)


def test_two_classes_in_one_year_are_refused():
    text = HEADER + rows("a", 2000, ["forest"] * 9) + rows("a", 2004, ["cropland"])
    with pytest.raises(InputError, match=r"line 11: point 'a' is given twice for 2004.*points.csv line 2"):
        points(points=text)


def test_the_title_and_the_row_of_units_hold_for_every_block():
    found = points(points="Sample\r\n" + HEADER.replace("_ha", "") + ",,,,kha,\r\n" + rows("a", 1990, ["forest"] * 30))
    assert found.select("year", "last_year", "area_ha", "line").rows() == [(1990, 2019, 5000, 4)]


def test_blocks_cannot_differ_in_their_decimal_mark():
    text = HEADER + rows("a", 2000, ["forest"] * 20, "1.500") + rows("b", 2000, ["forest"] * 20, '"2,5"')
    with pytest.raises(InputError, match=r"does not fit the decimal"):
        points(points=text)


def test_a_line_break_inside_a_cell_never_ends_a_block():
    note = '"' + "a long remark\n" * 40 + '"'
    text = f"country,year,class,area_ha,note\nXAA,2000,forest,1,{note}\nXAA,2000,cropland,2,\n"
    assert read(land=text).tables["source_land_areas"].select("class", "line").rows() == [
        ("cropland", 43),
        ("forest", 2),
    ]


def test_an_endless_line_is_refused():
    with pytest.raises(InputError, match="a line of over 1,000,000 bytes"):
        read(land="a" * 2_000_000)
