"""The rows below a category in Tables 4(I), 4(II), 4(IV), 4.G, 3.D and 3.F."""

import pytest
from pytest import approx

from tests.building import succeed, years
from tests.methods.test_other_editions import fao
from tests.reports.reading_back import by_code, check_workbook
from tests.writing import write_project

TABLES = {
    "classes": "class,land_use,system,kind\nlake,wetlands,flooded,\nfen,wetlands,,rewetted",
    "land": """
        country,year,class,area_ha,climate,soil
        XAA,2000,forest,5000,cool_temperate_moist,sandy
        XAA,2000,cropland,4000,cool_temperate_moist,sandy
        XAA,2000,grassland,3000,cool_temperate_moist,sandy
        XAA,2000,lake,500,cool_temperate_moist,sandy
        XAA,2000,forest,200,cool_temperate_moist,organic
        XAA,2000,wetlands,100,cool_temperate_moist,organic_rewetted
        XAA,2000,fen,50,cool_temperate_moist,organic
    """,
    "sales": """
        country,year,product,quantity,unit,land_use
        XAA,2000,nitrogen,30,t N,forest
        XAA,2000,compost,20,t N,forest
        XAA,2000,manure,70,t N,cropland
    """,
    "fires": """
        country,year,class,burned_ha,kind
        XAA,2000,forest,10,
        XAA,2000,forest,4,controlled
    """,
    "crops": "country,year,crop,area_ha,production_t,burned_percent\nXAA,2000,maize,1000,5000,20",
    "products": "country,year,product,flow,quantity,unit\nXAA,2000,paper,inflow,100,t C",
    "factors": """
        factor,value,unit,source
        ef1,0.01,kg N2O-N/kg N,test
        ef2,3,kg N2O-N/ha/yr,test
        fuel_burned,50,t dm/ha,test
        ice_free_days,365,days,test
    """,
}


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    folder = write_project(tmp_path_factory.mktemp("rows"), years(2000, 2000) + '[method]\nedition = "2019"', **TABLES)
    succeed(folder, "refresh")
    succeed(folder, "export", "crt", "--out", folder / "out")
    return check_workbook(folder, next((folder / "out").iterdir()), "XAA", 2000)


def after(rows, start, name):
    labels = [str(row[1]) for row in rows]
    first = next(at for at, label in enumerate(labels) if label.startswith(start))
    return rows[next(at for at in range(first, len(rows)) if labels[at].startswith(name))]


def test_inorganic_and_organic_nitrogen_stand_apart(sheets):
    rows = by_code(sheets["Table4(I)"])
    assert [rows[code][2] for code in ("4.A.1.a", "4.A.1.b", "4.A")] == approx([30, 20, 50])
    assert (rows["4.A.2.a"][2], "4.F" in rows) == ("NO", False)
    farms = by_code(sheets["Table3.D"])
    assert (farms["3.D.1.b.i"][5], farms["3.D.1.b.iii"][3]) == ("IE", approx(70))


def test_drained_rewetted_and_flooded_land_stand_apart(sheets):
    rows = sheets["Table4(II)"]
    drained = after(rows, "4(II).A.1.", "Drained organic")
    assert (drained[3], drained[5], drained[7]) == (approx(0.2), approx(3), "IE")
    assert after(rows, "4(II).D.1.", "Rewetted organic")[3] == approx(0.1 + 0.05)
    assert after(rows, "4(II).D.1.", "Other: flooded or drained")[3] == approx(0.5)
    assert by_code(rows)["4.D"][3] == approx(0.65)


def test_controlled_burning_and_wildfires_stand_apart(sheets):
    rows = by_code(sheets["Table4(IV)"])
    assert [rows[code][5] for code in ("4.A.1.a", "4.A.1.b")] == approx([4, 10])
    assert rows["4.A.1.b"][10] == approx(10 * 50 * 4.7 / 1e6)  # 2006 table 2.5
    assert [rows[code][10] for code in ("4.B.1.b", "4.C.1.b", "4.E.1.b")] == ["IE", "NE", "NO"]


def test_burned_fields_show_their_crop_area_and_fuel(sheets):
    rows, residue = by_code(sheets["Table3.F"]), 1.0 * 5 * 0.87  # 2019 table 11.1a
    assert rows["3.F.1.c"][2:7] == approx((0.2, residue, 0.8, 0.2 * residue * 0.8, 2.7))
    assert rows["3.F.1.a"][8] == "NE"


def test_exported_wood_products_are_included_with_those_at_home(sheets):
    rows = sheets["Table4.Gs1"]
    paper = after(rows, "4.G(I).", "4.G(I).2.")
    assert (paper[2], paper[4], after(rows, "4.G(II).", "4.G(II).2.")[2]) == (approx(0.1), 2, "IE")


def test_only_the_urea_in_a_solution_counts_as_urea_applied(tmp_path):
    used = fao((3102, 5157, 2000, "t", 1000), (4001, 5157, 2000, "t", 400), (4006, 5157, 2000, "t", 1000))
    folder = write_project(
        tmp_path, years(2000, 2000), fao=used, factors="factor,value,unit,source\nuan_urea_fraction,0.3,ratio,test"
    )
    succeed(folder, "refresh")
    succeed(folder, "export", "crt", "--out", folder / "out")
    sheets = check_workbook(folder, next((folder / "out").iterdir()), "CMR", 2000)
    urea = 400 + 0.3 * 1000
    assert by_code(sheets["Table3.G-J"])["3.H"][2:5] == approx([urea, 0.2, urea * 0.2 * 44 / 12 / 1000])
