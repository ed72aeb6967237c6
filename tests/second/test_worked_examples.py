"""The second implementation by itself, on the guidance's worked examples."""

import ast
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
from pytest import approx

from tests.second.inventory import compute
from tests.second.parcels import inferred_changes
from tests.second.project import Change, Event, LandClass, Opening, OwnFactor, Project, Stratum

FOREST = LandClass("forest", "forest", "natural")
CROPS = LandClass("cropland", "cropland", "annual", "full_tillage", "medium")
GRASS = LandClass("grassland", "grassland", "", "nominal", "medium")
ORCHARD = LandClass("orchard", "cropland", "perennial", "full_tillage", "medium")
MOIST = Stratum("tropical_moist_deciduous_forest", "tropical_moist", "low_activity_clay")
TEMPERATE = Stratum("temperate_continental_forest", "warm_temperate_moist", "high_activity_clay")


def own(**values):
    return [OwnFactor(name, value) for name, value in values.items()]


def one_change(stratum, old, new, area, last_year=2001, **rest):
    change = Change(2001, stratum, old, new, area)
    return compute(Project(2000, last_year, [Opening(stratum, old, area)], [change], **rest))


def from_areas(stratum, before, after, **rest):
    """Areas of 1990 and 2000."""
    opening = [Opening(stratum, land_class, area) for land_class, area in before.items()]
    return compute(Project(1990, 2000, opening, inferred_changes(stratum, 1990, 2000, before, after), **rest))


def test_it_imports_nothing_of_the_product():
    for name in (
        "books",
        "changes",
        "classes",
        "factors",
        "growth",
        "inventory",
        "losses",
        "parcels",
        "project",
        "soil",
    ):
        for node in ast.walk(ast.parse(Path(__file__).with_name(f"{name}.py").read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert "landledger" not in ast.unparse(node)


def test_forest_remaining_of_2006_section_4_2_1():
    """The printed 240,003.22 adds a share for bark that equation 2.12 does not have."""
    events = [Event(2001, what, FOREST, n) for what, n in (("roundwood", 1000), ("fuelwood", 500), ("storm", 2000))]
    factors = own(forest_growth=4.0, root_shoot=0.29, bcef_r=1.11, forest_agb=4.0, disturbance_fraction=0.3)
    books = compute(Project(2000, 2001, [Opening(TEMPERATE, FOREST, 100_000)], events=events, factors=factors))
    assert books.gain(2001, "4.A.1") == approx(242_520 - 672.99 - 336.50 - 1455.12, abs=0.02)


def test_soil_of_new_forest_of_2006_section_4_3_3_4():
    books = one_change(MOIST, replace(CROPS, input="low"), FOREST, 100_000, last_year=2021)
    assert books.gain(2020, "4.A.2.a", "mineral_soil") == approx(131_224)
    assert books.gain(2021, pool="mineral_soil") == 0


def test_perennial_crops_of_2006_section_5_2_1():
    """90,000 ha grow, among them the 10,000 ha that are felled and replanted."""
    opening = [Opening(MOIST, ORCHARD, 10_000), Opening(MOIST, CROPS, 80_000)]
    planting = Change(2001, MOIST, CROPS, ORCHARD, 80_000)
    books = compute(Project(2000, 2002, opening, [planting], [Event(2002, "replanting", ORCHARD, 10_000)]))
    assert books.gain(2002, "4.B.1", "above_ground") == approx(24_000)


def test_tillage_of_2006_section_5_2_3_4():
    low = replace(CROPS, name="low", input="low")
    reduced = replace(CROPS, name="reduced", management="reduced_tillage")
    untilled = replace(CROPS, name="untilled", management="no_tillage")
    books = from_areas(TEMPERATE, {low: 400_000, CROPS: 600_000}, {low: 200_000, reduced: 700_000, untilled: 100_000})
    assert books.gain(2000, "4.B.1") == approx(264_132)


def test_drained_soil_of_2006_section_5_2_3_4():
    books = compute(Project(2000, 2001, [Opening(replace(TEMPERATE, soil="organic"), CROPS, 400_000)]))
    assert books.gain(2001, "4.B.1", "organic_soil") == approx(-4_000_000)


@pytest.mark.parametrize(("edition", "printed"), [("2006", -1.9544), ("2003", -1.6527)])
def test_forest_cleared_on_volcanic_soil(edition, printed):
    """2006 section 5.3.3.4 and 2003 section 3.3.2.2, unrounded."""
    books = one_change(replace(MOIST, soil="volcanic"), FOREST, replace(CROPS, input="low"), 1, edition=edition)
    assert books.gain(2001, "4.B.2.a", "mineral_soil") == approx(printed)


def test_grassland_of_2003_section_3_4_1_2():
    worn, bare, improved = (
        replace(GRASS, name=name, management=name) for name in ("moderately_degraded", "severely_degraded", "improved")
    )
    manured = replace(improved, name="manured", input="high")
    before = {GRASS: 500_000, worn: 400_000, bare: 100_000}
    after = {GRASS: 300_000, worn: 300_000, bare: 200_000, improved: 100_000, manured: 100_000}
    assert from_areas(MOIST, before, after, edition="2003").gain(2000, "4.C.1") == approx(46_694.5)


@pytest.mark.parametrize(
    ("edition", "tracked", "printed"),
    [
        ("2006", False, [-1.1, -0.8, -0.8, 0.2, 1.3, 1.0]),
        ("2019", True, [-1.1, -0.8, -0.8, 0.4, 0.9, 1.0]),
    ],
)
def test_six_units_of_box_2_2(edition, tracked, printed):
    """Each unit of 1 Mha changes just after the earlier date. The printed figures are Mt C a year."""
    classes = {"F": FOREST, "C": CROPS, "G": GRASS}
    opening, changes = [], []
    for unit, history in enumerate(("FCCCCCC", "FCCCGGG", "GCCCCGG", "GGFFFFF", "CCCCGGG", "CCGGGCC")):
        stratum, point = replace(MOIST, region=str(unit)), f"unit {unit}" if tracked else ""
        opening.append(Opening(stratum, classes[history[0]], 1, point))
        for step, (old, new) in enumerate(pairwise(history)):
            if old != new:
                changes.append(Change(1991 + 5 * step, stratum, classes[old], classes[new], 1, point))
    f_lu = [OwnFactor("f_lu", value, {"class": name}) for name, value in (("cropland", 0.92), ("grassland", 1.05))]
    books = compute(Project(1990, 2020, opening, changes, factors=own(soc_ref=77) + f_lu, edition=edition))
    assert [books.gain(year, pool="mineral_soil") for year in range(1995, 2021, 5)] == approx(printed, abs=0.051)


def test_worksheet_5b_of_1996():
    """100 t C less 5 t of crops: half is burned, and nine tenths of that oxidise; half decays in ten years."""
    books = one_change(MOIST, FOREST, CROPS, 1, last_year=2011, edition="1996", factors=own(forest_agb=200))
    vegetation = [books.gain(year, but_for=["soil_change"]) for year in (2001, 2010, 2011)]
    assert vegetation == approx([-47.5 * 0.9 - 4.75, -4.75, 0])


def test_stock_difference_adds_up_to_the_measured_change():
    """1,000 ha x 100 t C become 950 ha x 102 t C: 100 ha are cleared, and 50 ha of grass become forest."""
    opening = [Opening(MOIST, FOREST, 1000), Opening(MOIST, GRASS, 50)]
    changes = [Change(2001, MOIST, FOREST, CROPS, 100), Change(2001, MOIST, GRASS, FOREST, 50)]
    measured = {("forest", "above_ground_carbon"): {2000: 100, 2005: 110}}
    books = compute(Project(2000, 2001, opening, changes, measured=measured, stock_difference=True))
    new_forest = 50 * 5 * 0.47  # table 4.12
    assert books.gain(2001, "4.B.2.a", "above_ground") == approx(100 * (5 - 100))
    assert books.gain(2001, "4.A.2.b", "above_ground") == approx(new_forest - 50 * 6.2 * 0.47)
    assert books.gain(2001, "4.A.1", "above_ground") == approx(950 * 102 - 900 * 100 - new_forest)
