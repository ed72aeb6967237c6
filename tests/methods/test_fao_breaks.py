"""Breaks in FAO's areas, and what cleared forest becomes."""

import tomllib

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from landledger.assets.run import evaluate
from landledger.methods.land.breaks import mend_breaks
from landledger.pipeline.settings import Settings
from tests.building import NO_HISTORY, years
from tests.methods.test_other_editions import fao
from tests.writing import as_files

FLAT = [1000] * 12


def mended(**items):
    """Thousands of hectares from 2000, by item."""
    rows = [("XAA", item, 2000 + at, 1000.0 * area) for item, areas in items.items() for at, area in enumerate(areas)]
    found = mend_breaks(pl.DataFrame(rows, ["country", "item", "year", "value"], orient="row")).sort("year")
    return {item: (part["value"] / 1000).to_list() for (item,), part in found.group_by("item")}


@pytest.mark.parametrize(
    ("areas", "expected"),
    [
        ([500, 510, 520, 530, 400, 550, 560, 570], [500, 510, 520, 530, 540, 550, 560, 570]),
        ([500, 500, 500, 600, 600, 600, 500, 500, 500, 500], [500] * 10),
        # Of the rise of 210, the trend explains 10.
        ([500, 510, 520, 530, 740, 750, 760], [700, 710, 720, 730, 740, 750, 760]),
        ([800, 800, 800, 400, 400, 400, 400], [400] * 7),
        ([500] * 5 + [700] * 6 + [300] * 5, [300] * 16),
    ],
    ids=["dip", "three years' peak", "jump on a trend", "drop", "two definitions"],
)
def test_a_break_is_mended(areas, expected):
    assert mended(cropland=areas)["cropland"] == approx(expected)


@pytest.mark.parametrize(
    "areas",
    [
        [500 * 1.1**year for year in range(12)],
        [900, 900, 900, 900, 900, 800, 700, 600, 600, 600, 600, 600],
        [900, 800, 700, 600, 500, 600, 700, 800, 900],
        [500, 500, 500, 500, 600, 600, 600, 600, 700, 700, 700, 700],
        [500, 550, 600, 650, 650, 700, 750, 800],
        [500, 500, 500, 500, 500, 500, 700],
        [500, 500, 700],
    ],
    ids=["boom", "collapse", "turn", "stairs", "pause", "last year", "short"],
)
def test_a_true_trend_is_left_alone(areas):
    assert mended(cropland=areas)["cropland"] == approx(areas)


def test_a_jump_that_the_forest_confirms_is_a_conversion():
    cropland = [500] * 6 + [700] * 6
    assert mended(cropland=cropland, forest=[900] * 6 + [700] * 6)["cropland"] == cropland


def test_a_break_in_orchards_moves_the_total_only_if_it_is_in_the_total():
    orchards = [100] * 6 + [70] * 6
    assert mended(permanent_crops=orchards, cropland=FLAT) == {"permanent_crops": [70] * 12, "cropland": FLAT}
    assert mended(permanent_crops=orchards, cropland=[1000] * 6 + [970] * 6)["cropland"] == approx([970] * 12)


def land(options="", **items):
    codes = {"forest": 6646, "planted": 6716, "cropland": 6620, "orchards": 6650}
    rows = [
        (codes[item], 5110, 2000 + at, "1000 ha", area)
        for item, areas in items.items()
        for at, area in enumerate(areas)
    ]
    files = as_files({"land": fao((6601, 5110, 2010, "1000 ha", 5000), *rows)})
    return evaluate(files, Settings.model_validate(tomllib.loads(years(2001, 2010) + NO_HISTORY + options)))


def test_each_change_is_on_record_and_can_be_declined():
    items = {"forest": FLAT, "planted": [1200] * 12, "cropland": FLAT, "orchards": [100] * 5 + [60] + [100] * 6}
    steps = land(**items)
    assert steps["land_changes"].is_empty()
    parts = steps["land_adjustments"].drop_nulls("class").filter(year=2005)
    assert parts.select("class", "source_area_ha", "area_ha", pl.col("reason").str.head(14)).rows() == [
        ("perennial_cropland", 60_000, 100_000, "A dip or peak "),
        ("planted_forest", 1_200_000, 1_000_000, "Planted forest"),
    ]
    assert land("mend_breaks = false", **items)["land_changes"]["area_ha"].to_list() == [40_000, 40_000]


def test_cleared_forest_goes_to_crops_evenly_over_the_period():
    # 20 kha are cleared each year. Cropland gains 30 in every other year, or 150 of the period's 200.
    steps = land(forest=[1000 - 20 * at for at in range(11)], cropland=[500 + 30 * (at // 2) for at in range(11)])
    cleared = steps["land_changes"].filter(from_class="forest")
    assert cleared.filter(to_class="cropland")["area_ha"].to_list() == [15_000] * 10
    assert cleared.filter(to_class="grassland")["area_ha"].to_list() == [5000] * 10


@settings(max_examples=12)
@given(*(st.lists(st.integers(0, most), min_size=11, max_size=11) for most in (3000, 2500, 600)))
def test_changes_lead_from_each_year_to_the_next(forest, cropland, orchards):
    found = land(forest=forest, cropland=cropland, orchards=orchards)["fao_land"]
    lost, gained = (
        {(year, name): m2 for year, name, m2 in found.changes.group_by("year", side).agg(pl.sum("m2")).rows()}
        for side in ("from_class", "to_class")
    )
    areas = {(year, name): m2 for year, name, m2 in found.class_areas.select("year", "class", "m2").rows()}
    for (year, name), m2 in areas.items():
        if (opening := areas.get((year - 1, name))) is not None:
            assert lost.get((year, name), 0) <= opening
            assert opening - lost.get((year, name), 0) + gained.get((year, name), 0) == m2
