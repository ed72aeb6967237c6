"""Every country from FAO's files, against FAO's own results."""

import shutil

import polars as pl
import pytest
from pytest import approx

from landledger import open_project
from tests.bench import scorecard
from tests.building import succeed
from tests.reports.reading_back import check_explanations, check_workbook

pytestmark = pytest.mark.xdist_group("world")


@pytest.fixture(scope="module")
def folder(reference_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("world")
    shutil.copytree(reference_data / "world", folder / "inputs", copy_function=shutil.copyfile)
    (folder / "inputs").chmod(0o755)
    succeed(folder, "refresh")
    return folder


@pytest.fixture(scope="module")
def sql(folder):
    return open_project(folder).sql


def test_every_country_keeps_its_area_in_every_year(sql):
    sizes = sql(
        "SELECT country, count(*) AS years, count(DISTINCT area) AS sizes FROM (SELECT country, year, sum(area_ha) AS area FROM land_areas GROUP BY ALL) GROUP BY ALL"
    )
    assert sizes.height >= 225
    assert set(sizes.select("years", "sizes").rows()) == {(31, 1)}
    assert sql("SELECT min(year), max(year) FROM emissions").row(0) == (1990, 2020)


def test_no_land_counts_twice(sql):
    areas = dict(
        sql("SELECT country, sum(area_ha)::DOUBLE / 1e6 FROM land_areas WHERE year = 1990 GROUP BY ALL").rows()
    )
    # FAOSTAT's world has 13,486 Mha with its inland waters; China with its regions has 960.
    assert sum(areas.values()) == approx(13_486, rel=0.005)
    assert sum(areas[code] for code in ("CHN", "TWN", "HKG", "MAC")) == approx(960, rel=0.005)
    assert areas["SDN"] + areas["SSD"] == approx(250.6, rel=0.02)


def test_forest_biomass_matches_fao(sql, reference_data):
    published = (
        pl.read_csv(reference_data / "answers/Emissions_Totals_E_All_Data.csv", infer_schema_length=None)
        .filter(
            pl.col("Item Code").is_in([6750, 6751]),
            pl.col("Element Code") == 7273,
            pl.col("Source Code") == 3050,
            Year=2019,
        )
        .group_by(fao_code="Area Code (FAO)")
        .agg(fao=pl.col("Value").sum())
    )
    ours = sql(
        """SELECT fao_code, sum(tonnes) / 5000 AS ours FROM emissions JOIN countries USING (country)
        WHERE year >= 2016 AND gas = 'CO2' AND pool IN ('above_ground', 'below_ground')
          AND ((land_use = 'forest' AND process <> 'clearing') OR (from_land_use = 'forest' AND process = 'clearing'))
          AND country IN (SELECT country FROM source_fra_stocks WHERE variable = 'above_ground_carbon' AND year IN (2015, 2020)
                          GROUP BY country HAVING count(*) = 2)
        GROUP BY ALL"""
    )
    both = ours.join(published.cast({"fao_code": pl.Int32}), on="fao_code").filter(pl.col("fao").abs() > 10)
    assert both.height >= 142
    assert both["ours"].to_list() == approx(both["fao"].to_list(), rel=0.01)


@pytest.mark.parametrize(("country", "year", "kilotonnes"), [("FRA", 1999, 53.5402), ("IND", 1993, 182.7886)])
def test_fertiliser_n2o_matches_fao(sql, country, year, kilotonnes):
    query = f"SELECT sum(tonnes) / 1000 FROM emissions WHERE process = 'fertiliser' AND country = '{country}' AND year = {year}"
    assert sql(query).item() == approx(kilotonnes, abs=0.0001)


def test_quality_control_flags_iran_and_mozambique(sql):
    found = "\n".join(sql("SELECT detail FROM check_results WHERE NOT passed")["detail"])
    assert "In IRN, 2005, FAO's pasture moves by -17,076,000 ha" in found
    assert "In MOZ, 1990-2020, forest, cropland and pasture exceed the land" in found


def test_intervals_hold_most_countries_reports(sql, reference_data):
    tables = (sql(f"SELECT * FROM {name} WHERE year > 2015") for name in ("emissions", "uncertainty"))
    found = scorecard.scores(scorecard.compared(reference_data, *tables))
    assert found["countries"] == 142
    assert found["inside"] >= 70
    assert found["score"] <= 80_000
    assert found["error"] < found["fao_error"]


def test_forest_fire_is_within_twice_faos(sql, reference_data):
    ours = scorecard.forest_fire(sql("SELECT * FROM emissions WHERE year = 2019"))
    assert 1 / 2 < ours / scorecard.faos_estimates(reference_data)["fao_fire"].sum() < 2


def test_each_of_the_largest_jumps_is_put_down_to_faos_data(sql):
    told = sql(
        """SELECT detail FROM (SELECT country, year, co2e_tonnes - lag(co2e_tonnes) OVER (PARTITION BY country ORDER BY year) AS jump FROM totals)
        LEFT JOIN (SELECT * FROM check_results WHERE check_name = 'emission_jumps') USING (country, year)
        ORDER BY abs(jump) DESC NULLS LAST LIMIT 30"""
    )
    assert told["detail"].str.contains("FAO's").to_list() == [True] * 30


@pytest.mark.parametrize(("country", "year"), [("TUR", 1995), ("CHN", 2015), ("MEX", 2003)])
def test_a_statistical_break_moves_little(sql, country, year):
    where = f"country = '{country}' AND year IN ({year - 1}, {year})"
    before, after = sql(f"SELECT lulucf_co2e_tonnes / 1e6 FROM totals WHERE {where} ORDER BY year").to_series()
    assert after == approx(before, abs=25)  # Booked as conversions, they move 69 to 120 Mt.
    assert not sql(f"SELECT * FROM land_adjustments WHERE {where} AND reason LIKE '%FAO''s series%'").is_empty()


def test_explanations(folder):
    check_explanations(folder, 200)


@pytest.mark.parametrize("country", ["BRA", "COL", "SJM", "NRU"])
def test_workbooks(folder, tmp_path, country):
    succeed(folder, "export", "crt", "--out", tmp_path, "--country", country, "--year", 2015)
    check_workbook(folder, next(tmp_path.iterdir()), country, 2015)


def test_a_later_release_is_put_down_to_land_data(folder, reference_data, tmp_path):
    later = shutil.copytree(folder, tmp_path / "later")
    assert "Nothing changed" in succeed(later, "refresh").out
    project, first = open_project(later), open_project(later).versions().row(0)
    shutil.copytree(
        reference_data / "later_release", later / "inputs", copy_function=shutil.copyfile, dirs_exist_ok=True
    )
    assert project.refresh().version == 2
    changes = project.diff(1, 2)
    assert set(changes["cause"]) == {"data:land", "coverage"}
    moved = project.sql(
        "SELECT sum(change_co2e_tonnes) FROM version_comparison WHERE version = 2 AND other_version = 1"
    ).item()
    assert changes["change_co2e_tonnes"].sum() == approx(moved)
    assert project.versions().row(0) == first
    succeed(later, "verify")
