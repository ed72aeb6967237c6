"""One figure that is given twice, under other words, counts once or is warned of."""

import pytest

from tests.building import read
from tests.sources.test_totals import warnings

XAA = '[inventory]\ncountries = ["XAA"]\n'
RICE = "year,water_regime,area_ha,days"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (f"{RICE}\n2000,irrigated,3000,120", f"{RICE}\n2000,irrigated,3100,115"),
        (f"{RICE}\n2000,irrigated,3000,120", f"{RICE},preseason\n2000,irrigated,3000,120,flooded"),
        ("year,class,burned_ha\n2000,forest,300", "year,class,burned_ha,kind\n2000,forest,300,wildfire"),
        ("year,crown_ha,mean_age\n2000,300,15", "year,crown_ha,mean_age\n2000,300,16"),
    ],
)
def test_two_files_that_differ_in_a_side_column(old, new):
    found = warnings(read(XAA, old=old, new=new))
    assert ("old.csv line 2" in found, "new.csv line 2" in found, found.count("side column")) == (True, True, 2)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (f"{RICE},season\n2000,irrigated,3000,120,wet", f"{RICE},season\n2000,irrigated,3000,100,dry"),
        (f"{RICE}\n2000,irrigated,3000,120", f"{RICE}\n2001,irrigated,3000,115"),
        (f"{RICE}\n2000,irrigated,3000,120", f"{RICE}\n2000,irrigated,3000,120"),
        ("year,urea (t)\n2000,300", "year,urea (t),land_use\n2000,20,forest"),
        ("year,class,burned_ha\n2000,cropland,300", "year,class,burned_ha,from_class\n2000,cropland,20,forest"),
    ],
)
def test_two_files_of_different_things(one, other):
    assert warnings(read(XAA, one=one, other=other)) == ""


@pytest.mark.parametrize(
    ("header", "labels", "rest"),
    [
        ("class,area_ha", ["Forest land", "primary_forest", "planted_forest", "cropland"], ""),
        ("water_regime,area_ha,days", ["irrigated", "continuously_flooded", "single_aeration", "rainfed"], ",120"),
        ("crop,area_ha,production_t", ["wheat", "winter wheat", "spring wheat", "barley"], ",2000"),
        ("crop,area_ha,production_t", ["Grains", "maize", "wheat", "potato"], ",2000"),
    ],
)
def test_a_word_that_equals_the_kinds_of_it(header, labels, rest):
    def warned(first):
        rows = (f"2000,{label},{area}{rest}" for label, area in zip(labels, (first, 1000, 500, 777), strict=True))
        return warnings(read(XAA, table="\n".join([f"year,{header}", *rows])))

    assert "line 2, column 'area_ha': '1500' equals the sum of other rows" in warned(1500)
    assert "equals the sum" not in warned(1700)


@pytest.mark.parametrize(("one", "other", "hectares"), [("Extrême-Nord", "Extreme Nord", 300), ("1-1", "1 1", 600)])
def test_a_hyphen_between_letters_makes_no_second_region(one, other, hectares):
    files = {name: f"{RICE},region\n2000,irrigated,300,120,{region}" for name, region in (("a", one), ("b", other))}
    assert read(XAA, **files).tables["source_rice"]["value"].sum() == hectares
