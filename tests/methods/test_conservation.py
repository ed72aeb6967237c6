"""Random valid histories create neither land nor carbon."""

from decimal import Decimal

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.building import NO_HISTORY, Inventory, years

CLASSES = [
    "forest",
    "planted_forest",
    "cropland",
    "perennial_cropland",
    "grassland",
    "wetlands",
    "settlements",
    "other_land",
]
classes = st.sampled_from(CLASSES)
square_metres = st.integers(1, 10**11)
climates = st.sampled_from(["tropical_wet", "cool_temperate_moist", "warm_temperate_dry"])
quick = settings(max_examples=12)


def hectares(m2):
    return Decimal(m2) / 10_000


@st.composite
def histories(draw):
    held = draw(st.dictionaries(classes, square_metres, min_size=2))
    opening, changes = dict(held), []
    for year in range(2001, draw(st.integers(2002, 2030))):
        free = dict(held)
        for origin, target in draw(st.sets(st.tuples(classes, classes), max_size=3).map(sorted)):
            if origin != target and free.get(origin):
                moved = draw(st.integers(1, free[origin]))
                free[origin] -= moved
                held[origin] -= moved
                held[target] = held.get(target, 0) + moved
                changes.append((year, origin, target, moved))
    return opening, changes, held


@quick
@given(histories(), st.sampled_from(["backcast", "none"]), st.sampled_from(["tropical_moist", ""]))
def test_reported_changes_conserve_area_exactly(history, before, climate):
    opening, changes, closing = history
    inventory = Inventory(
        years(1995, 2035) + f'[land]\nhistory = "{before}"',
        areas="country,year,class,area_ha,climate\n"
        + "\n".join(f"CMR,2000,{c},{hectares(a)},{climate}" for c, a in opening.items()),
        changes="country,year,from_class,to_class,area_ha,climate\n"
        + "\n".join(f"CMR,{year},{a},{b},{hectares(m2)},{climate}" for year, a, b, m2 in changes),
    )
    land = inventory["land_areas"]
    assert set(land.group_by("year").agg(pl.col("area_ha").sum())["area_ha"]) == {hectares(sum(opening.values()))}
    last = dict(land.filter(year=2035).group_by("class").agg(pl.col("area_ha").sum()).rows())
    assert last == {name: hectares(m2) for name, m2 in closing.items() if m2}


@quick
@given(st.lists(st.lists(st.integers(0, 10**10), min_size=7, max_size=7), min_size=2, max_size=4))
def test_inferred_changes_meet_every_survey_exactly(surveys):
    rows = []
    for at, cuts in enumerate(surveys):
        edges = [0, *sorted(cuts), 10**10]
        rows += [(2000 + 7 * at, name, hectares(edges[i + 1] - edges[i])) for i, name in enumerate(CLASSES)]
    inventory = Inventory(
        years(1990, 2025), areas="country,year,class,area_ha\n" + "\n".join(f"KEN,{y},{c},{a}" for y, c, a in rows)
    )
    land = inventory["land_areas"]
    assert set(land.group_by("year").agg(pl.col("area_ha").sum())["area_ha"]) == {10**6}
    found = {
        (year, name): area for year, name, area in land.group_by("year", "class").agg(pl.col("area_ha").sum()).rows()
    }
    assert [found.get((year, name), 0) for year, name, _ in rows] == [area for _, _, area in rows]


@settings(max_examples=20)
@given(classes, st.lists(st.tuples(classes, st.integers(1, 25)), min_size=1, max_size=3), climates, st.booleans())
def test_land_that_goes_and_comes_back_has_the_soil_that_it_began_with(home, journey, climate, as_points):
    visits, year = [(1990, home)], 1991
    for name, stay in [*journey, (home, 1)]:
        visits += sorted({(year, name), (year + stay - 1, name)})
        year += stay
    header, point = ("country,point", "XAA,1") if as_points else ("country", "XAA")
    rows = [f"{point},{date},{name},1000,{climate},high_activity_clay" for date, name in visits]
    inventory = Inventory(
        years(1990, year + 20) + NO_HISTORY, land="\n".join([f"{header},year,class,area_ha,climate,soil", *rows])
    )
    soil = inventory["emissions"].filter(pool="mineral_soil", gas="CO2")
    assert soil["tonnes"].sum() == approx(0, abs=1e-4)
    if {home, journey[0][0]} == {"forest", "cropland"}:
        assert abs(soil.filter(year=1991)["tonnes"].sum()) > 1000


@quick
@given(st.integers(1, 19), climates)
def test_young_forest_that_is_cleared_loses_what_it_gained(age, climate):
    rows = [
        f"XAA,{year},{name},500,{climate}"
        for year, name in sorted(
            {(2000, "other_land"), (2001, "forest"), (2000 + age, "forest"), (2001 + age, "other_land")}
        )
    ]
    inventory = Inventory(years(2000, 2045) + NO_HISTORY, land="\n".join(["country,year,class,area_ha,climate", *rows]))
    for pool in ("above_ground", "below_ground", "litter"):
        assert inventory.carbon_gain(2001, pool=pool) > 0
        assert inventory.carbon_gain(pool=pool) == approx(0, abs=1e-6)


def test_forest_rows_add_up_to_the_change_in_measured_stock():
    inventory = Inventory(
        years(2001, 2010),
        areas="country,year,class,area_ha,climate\nXAA,2000,forest,1000,tropical_wet\nXAA,2000,other_land,500,tropical_wet",
        changes="""
            country,start_year,year,from_class,to_class,area_ha,climate
            XAA,2000,2010,forest,other_land,300,tropical_wet
            XAA,2000,2010,other_land,forest,100,tropical_wet
        """,
        stocks="country,year,variable,value,unit\nXAA,2000,above_ground_carbon,100,t C/ha\nXAA,2010,above_ground_carbon,110,t C/ha",
        wood="country,year,product,volume_m3,bark\nXAA,2000,roundwood,900,over",
    )
    assert inventory.carbon_gain(pool="above_ground") == approx(800 * 110 - 1000 * 100)
    assert inventory["emissions"].filter(process="harvest").is_empty()
    assert set(inventory["notation_keys"].filter(process="harvest")["key"]) == {"IE"}
