"""A submission's areas and activity data in the inventory."""

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from landledger.methods.land.carving import carve
from tests.building import NO_HISTORY, Inventory, years
from tests.submissions.workbooks import CLIMATE, carbonates, crt, fires, forest, matrix, soils

UREA_CO2 = 0.2 * 44 / 12  # 2006 eq. 11.13
FIRST = {"Table4.1": matrix(), "Table4.A": forest()}


def book(country, year=2020, submitted=2022, **sheets):
    named = {"urea": "Table3.G-J", "soils": "Table3.D", "fires": "Table4(IV)", "land": "Table4.1", "forest": "Table4.A"}
    return {
        f"{country}-{submitted}-{year}.xlsx": crt(
            {**FIRST, **{named[name]: rows for name, rows in sheets.items()}}, year, submitted, country
        )
    }


def burning(*rows):
    return fires(*([f"4(IV).{code}. Fires", unit, value, 1] for code, unit, value in rows))


@pytest.fixture(scope="module")
def inventory():
    return Inventory(
        years(2000, 2021) + CLIMATE,
        **book(
            "XAA",
            urea=carbonates(),
            soils=soils(["3.D.1.a. Inorganic", 700, 1]),
            fires=burning(("A.1.b", "ha", 30), ("A.2.b", "ha", 10), ("E.1.b", "ha", 5)),
        ),
        **book("XAB"),
        # 2021 adds 3 kha and holds 19, so the 2001 that it no longer holds had 21 + 3 - 19 = 5.
        **book("XAB", 2021, land=matrix(102, 50, 198, planted=3), forest=forest(105, 19)),
        **book("XAC", urea=carbonates(3000)),
        **book("XAC", submitted=2021, urea=carbonates(1000)),
        **book("XAD", 2019, land=matrix(99, 50, 201, 1), forest=forest(100), urea=carbonates(500)),
        **book("XAD", urea=carbonates(1000), fires=burning(("C.1.b", "ha", 9e6))),
        **book("XAE", forest=forest(converted=150), fires=burning(("A.1.b", "kg dm", 5e6))),
        sales="country,year,product,quantity,unit\nXAD,2020,urea,4000,t",
    )


def planted(inventory, country):
    rows = inventory["land_matrix"].filter(country=country, from_land_use="grassland", to_land_use="forest")
    return {year: float(area) for year, area in rows.select("year", "area_ha").rows()}


def test_converted_land_fixes_the_years_before_the_first_matrix(inventory):
    assert inventory.area(2020, "4.A.2.b", country="XAA") == approx(21_000, abs=0.01)
    # The matrix explains 2 of the 21 kha, and 19 years share the rest.
    assert [planted(inventory, "XAA")[year] for year in (2001, 2019, 2020)] == approx([1000, 1000, 2000], abs=0.01)
    cited = inventory["series_inputs"].filter(country="XAA", year=2005, series="land changes")
    assert cited["file"].unique().to_list() == ["inputs/XAA-2022-2020.xlsx[Table4.A]"]


def test_two_workbooks_date_the_oldest_year(inventory):
    assert [inventory.area(year, "4.A.2", country="XAB") for year in (2020, 2021)] == approx([21_000, 19_000], abs=0.01)
    assert planted(inventory, "XAB")[2001] == approx(5000, abs=0.01)


def test_organic_soil_is_a_stratum_with_its_converted_part(inventory):
    organic = [inventory.area(2020, code, country="XAA", soil="organic") for code in ("4.A", "4.A.2")]
    assert organic == approx([8000, 4200], abs=0.01)
    assert inventory.area(2000, country="XAA", soil="organic") == approx(8000, abs=0.01)


def test_models_and_orchards_do_not_block_a_project():
    # Cast back from the matrix alone, 20 x 2 kha are converted. The submission has 21.
    inventory = Inventory(
        years(2020, 2020) + CLIMATE,
        **book("XAA"),
        **book("XAB"),
        **book("XAC", fires=burning(("B.1.b", "ha", 30))),
        land="country,year,class,area_ha,climate\nXAC,2020,perennial_cropland,900,cool_temperate_dry",
        model="""
            country,year,class,from_land_use,pool,carbon_change_t,area_ha
            XAA,2020,forest,grassland,litter,5,40000
            XAB,2020,forest,grassland,litter,5,21000
        """,
    )
    assert [inventory.area(2020, "4.A.2", country=code) for code in ("XAA", "XAB")] == approx(
        [40_000, 21_000], abs=0.01
    )
    assert len(inventory.findings("submitted_areas_are_met")) == 1


def test_no_history_is_respected():
    inventory = Inventory(years(2019, 2020) + NO_HISTORY + CLIMATE, **book("XAA"))
    assert (inventory.area(2020, "4.A.2"), inventory.area(2020, soil="organic")) == approx((2000, 8000), abs=0.01)
    assert inventory.findings("submitted_areas_are_met") == []


def test_nitrogen_urea_and_fires_are_taken_over(inventory):
    assert inventory.tonnes(2020, "3.H", country="XAA") == approx(1000 * UREA_CO2)
    assert inventory.tonnes(2020, "3.D.1.a", country="XAA") == approx(700 * 0.01 * 44 / 28)
    # 2006 tables 2.4 and 2.5: 19.8 t of fuel per hectare, and 4.7 kg of CH4 per tonne.
    assert inventory.tonnes(2020, "4.A", country="XAA", gas="CH4") == approx(40 * 19.8 * 4.7 / 1000)


def test_a_later_submission_and_the_projects_table_go_first(inventory):
    assert inventory.tonnes(2020, "3.H", country="XAC") == approx(3000 * UREA_CO2)
    # The submission lends its trend, 500 / 1,000, to the project's 4,000 t.
    assert [inventory.tonnes(year, "3.H", country="XAD") for year in (2019, 2020)] == approx(
        [2000 * UREA_CO2, 4000 * UREA_CO2]
    )


def test_what_cannot_be_met_is_a_warning(inventory):
    assert inventory.area(2020, "4.A.2", country="XAE") == approx(102_000, abs=0.01)
    (areas,) = inventory.findings("submitted_areas_are_met")
    assert (
        "XAE-2022-2020.xlsx[Table4.A] line 11: the area of 4.A.2 is 150,000 ha, but the matrices lead to 102,000"
        in areas
    )
    (weighed,) = inventory.findings("submitted_fires_have_areas")
    assert "XAE" in weighed


@settings(max_examples=25)
@given(st.data())
def test_a_part_and_its_rest_never_run_out_of_land(data):
    classes, areas, rows = "abc", {2000: dict.fromkeys("abc", 100)}, []
    for year in range(2001, 2005):
        left, areas[year] = dict(areas[year - 1]), dict(areas[year - 1])
        for giver, taker in data.draw(
            st.sets(st.permutations(classes).map(lambda order: tuple(order[:2])), min_size=1)
        ):
            m2 = data.draw(st.integers(0, left[giver]))
            left[giver], areas[year][giver], areas[year][taker] = (
                left[giver] - m2,
                areas[year][giver] - m2,
                areas[year][taker] + m2,
            )
            rows.append((0, year, giver, taker, m2, "reported", data.draw(st.integers(0, m2))))
    known = data.draw(st.integers(2000, 2004))
    parts = {name: data.draw(st.integers(0, m2)) for name, m2 in areas[known].items()}
    opening, changes = carve(
        pl.DataFrame(
            [(0, name, known, areas[known][name], parts[name]) for name in classes],
            ["unit", "class", "year", "m2", "part"],
            orient="row",
        ),
        pl.DataFrame(rows, ["unit", "year", "from_class", "to_class", "m2", "basis", "wish"], orient="row"),
    )
    held = dict(opening.select("class", "part").rows())
    for year in range(2000, 2005):
        for giver, taker, m2, part in changes.filter(year=year).select("from_class", "to_class", "m2", "part").rows():
            assert 0 <= part <= m2
            held[giver], held[taker] = held[giver] - part, held[taker] + part
        assert all(0 <= held[name] <= areas[year][name] for name in classes)
        assert year != known or held == parts
