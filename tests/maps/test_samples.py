"""Areas from a map and a reference sample."""

import csv

import pytest
from pytest import approx

from landledger import InputError
from tests.building import NO_HISTORY, Inventory, years

SETTINGS = years(2000, 2010) + NO_HISTORY
F, C = "forest", "cropland"


def sample(counts, country="XAA", extra=""):
    """`counts` are the points of each stratum, first class and last class."""
    kinds = [kind for kind, count in counts.items() for _ in range(count)]
    return f"country,point,year,class,stratum,climate{extra and ',area_ha'}\n" + "".join(
        f"{country},P{number},{year},{name},{stratum},tropical_moist{extra}\n"
        for number, (stratum, *history) in enumerate(kinds)
        for year, name in zip((2000, 2010), history, strict=True)
    )


def mapped(areas, country="XAA"):
    return "country,stratum,area_ha\n" + "".join(f"{country},{name},{area}\n" for name, area in areas.items())


def steps(**tables):
    return Inventory(SETTINGS, **tables)


@pytest.fixture(scope="module")
def olofsson():
    """Table 8 of Olofsson et al. 2014, Remote Sensing of Environment 148."""
    truths = [(F, C), (C, F), (F, F), (C, C)]
    rows = {
        "Deforestation": (18_000, [66, 0, 5, 4]),
        "Forest gain": (13_500, [0, 55, 8, 12]),
        "Stable forest": (288_000, [1, 0, 153, 11]),
        "Stable non-forest": (580_500, [2, 1, 9, 313]),
    }
    counts = {(name, *truth): n for name, (_, row) in rows.items() for truth, n in zip(truths, row, strict=True)}
    return steps(points=sample(counts), strata=mapped({name.lower(): area for name, (area, _) in rows.items()}))


def test_olofssons_areas_and_intervals(olofsson):
    found = olofsson["adjusted_areas"].select("from_class", "to_class", "area_ha", "margin_ha").rows()
    published = [(C, C, 581_386, 16_282), (C, F, 11_686, 3_756), (F, C, 21_158, 6_158), (F, F, 285_770, 15_510)]
    assert [(*pair, round(area), round(margin)) for *pair, area, margin in found] == published


def test_olofssons_accuracies(olofsson):
    found = {
        (stratum, measure): (round(accuracy, 2), round(1.96 * error, 2))
        for stratum, measure, accuracy, error in olofsson["map_accuracy"].drop("country", "mapped_as").rows()
    }
    assert found == {
        ("deforestation", "users"): (0.88, 0.07),
        ("forest gain", "users"): (0.73, 0.10),
        ("stable forest", "users"): (0.93, 0.04),
        ("stable non-forest", "users"): (0.96, 0.02),
        ("deforestation", "producers"): (0.75, 0.21),
        ("forest gain", "producers"): (0.85, 0.25),  # The paper misprints 0.23,
        ("stable forest", "producers"): (0.93, 0.03),
        ("stable non-forest", "producers"): (0.96, 0.02),  # and 0.01.
        (None, "overall"): (0.95, 0.02),
    }
    cell = olofsson["error_matrix"].filter(stratum="deforestation", from_class=F, to_class=C)
    assert cell.select("points", "share", "agrees").row(0) == (66, approx(0.02 * 66 / 75), True)


def test_the_ledger_holds_the_adjusted_areas_and_exactly_the_mapped_land(olofsson):
    assert olofsson.area(2010, "4.B.2") == approx(21_158, abs=0.5)
    assert olofsson["land_areas"].filter(year=2010)["area_ha"].sum() == 900_000


def test_the_sampling_error_enters_the_uncertainty():
    """The same shares from 16 times the points: the error of the clearing falls from 62 % to 15 %."""

    def half_interval(times):
        inventory = steps(
            points=sample({("woods", F, C): 8 * times, ("woods", F, F): 32 * times}), strata=mapped({"woods": 9000})
        )
        row = inventory["uncertainty"].filter(year=2005, category="4.B.2.a", gas="CO2", approach=1).row(0, named=True)
        return (row["high"] - row["low"]) / 2 / row["co2e_tonnes"]

    few, many = (1.96 * (0.2 * 0.8 / (points - 1)) ** 0.5 / 0.2 for points in (40, 640))
    assert half_interval(1) ** 2 - half_interval(16) ** 2 == approx(few**2 - many**2, rel=0.01)


def test_a_region_or_a_climate_is_no_sampling_stratum():
    text = "country,point,year,class,area_ha,region,climate\n" + "".join(
        f"XAA,P{n},2000,{F if n < 6 else C},50,{'hills,tropical_wet' if n < 6 else 'plain,tropical_dry'}\n"
        for n in range(20)
    )
    errors = steps(points=text)["land_samples"]["standard_error_ha"]
    assert errors.to_list() == approx([1000 * (0.3 * 0.7 / 19) ** 0.5] * 2)


def test_points_with_their_own_areas_are_stratified_too_and_doubts_are_told():
    counts = {("a", F, F): 9, ("a", C, C): 1, ("b", F, F): 1, ("b", C, C): 9}
    own = steps(points=sample(counts, extra=",100"))
    assert own["adjusted_areas"]["standard_error_ha"].to_list() == approx([(2 * 1000**2 * 0.9 * 0.1 / 9) ** 0.5] * 2)
    assert own["map_accuracy"].is_empty()
    both = steps(
        points=sample(counts | {("c", F, C): 1}, extra=",100"), strata=mapped({"a": 1000, "b": 3000, "c": 100})
    )
    lone, other = sorted(both.findings("doubtful_samples"), key=len, reverse=True)
    assert "stratum 'c' has one point" in lone
    assert "stratum 'b' stand for 1,000 ha by inputs/points.csv, and for 3,000 ha" in other


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({}, r"points.csv lines 2, 3.*no area|points.csv lines 2-.*no area"),
        (
            {"strata": mapped({"woods": 10, "fields": 5})},
            r"strata.csv line 3: no point of XAA lies in the stratum 'fields'",
        ),
        ({"strata": mapped({"wood": 10})}, r"the stratum 'woods' has no mapped area in XAA.*Did you mean 'wood'"),
        ({"strata": "country,stratum,area_ha,mapped_as\nXAA,woods,10,trees\n"}, r"'woods' is mapped as 'trees'"),
    ],
)
def test_points_and_strata_that_do_not_meet_are_refused(tables, message):
    with pytest.raises(InputError, match=message):
        steps(points=sample({("woods", F, F): 2}), **tables)["map_accuracy"]


def test_fijis_published_areas(reference_data):
    histories = {
        "111": ("lowland", "lowland"),
        "112": ("upland", "upland"),
        "171": ("lowland", "grassland"),
        "172": ("upland", "grassland"),
        "711": ("grassland", "lowland"),
        "712": ("grassland", "upland"),
        "777": ("grassland", "grassland"),
    }

    def rows(name):
        return list(csv.reader((reference_data / "samples" / f"fiji_2006_2016_{name}.csv").read_text().splitlines()))[
            1:
        ]

    drawn = [(stratum, *histories[truth]) for stratum, truth in rows("sample")]
    inventory = steps(
        points=sample({kind: drawn.count(kind) for kind in dict.fromkeys(drawn)}),
        strata=mapped(dict(rows("mapped_areas"))),
        classes="class,land_use\nlowland,forest\nupland,forest\n",
    )
    found = {
        (before, after): area
        for before, after, area in inventory["adjusted_areas"]["from_class", "to_class", "area_ha"].rows()
    }
    published = [853_480.476, 109_636.692, 14_588.967, 785.355, 28_800.122, 26.564, 460_694.414]
    assert [found[history] for history in histories.values()] == approx(published, abs=0.001)
