"""Slips in lists of trees that change a survey's stock."""

import random

import pytest

from tests.building import LAND, Inventory, years


def found(check, trees, **tables):
    text = "year,plot,diameter_cm,plot_area_ha,tree\n" + "".join(f"{','.join(map(str, row))}\n" for row in trees)
    inventory = Inventory(years(2000, 2005, ["XAA"]), land=LAND, trees=text, equations="equation\n0.1*D^2.4", **tables)
    return inventory.findings(check)


def plot(diameters, name="A", year=2000, area=0.1):
    return [(year, name, diameter, area, "") for diameter in diameters]


@pytest.mark.parametrize(
    ("diameters", "is_pasted"),
    [
        ([14, 22, 14, 22], True),
        ([14, 14, 22, 14, 14, 22], True),
        ([14, 14, 22, 22, 31, 31], True),  # Sorted afterwards
        ([14, 22, 31] * 3, True),
        ([14, 14], False),
        ([14, 14, 22, 31], False),
        ([15, 15, 20, 20, 20, 20], False),  # Diameter classes
    ],
)
def test_a_plot_that_is_pasted_twice(diameters, is_pasted):
    warnings = found("doubtful_plots", plot(diameters) + plot([14, 22], "B"))
    words = f"trees.csv lines 2-{len(diameters) + 1}: in XAA, 2000, every tree of 1 plot(s) is listed more than once"
    assert [words in text for text in warnings] == [True] * is_pasted


def measured(seed, count, *, spread, digits):
    draw = random.Random(seed)
    return [round(draw.uniform(20, 20 + spread), digits) for _ in range(count)]


@pytest.mark.parametrize(("spread", "digits", "copied"), [(40, 1, 5), (40, 0, 8), (5, 0, 25)])
def test_a_part_of_a_plot_that_is_pasted_twice(spread, digits, copied):
    """The coarser the measures, the longer a run has to be. The copy comes after the other plots."""
    trees = [row for n in range(10) for row in plot(measured(n, 30, spread=spread, digits=digits), f"P{n}")]
    (warning,) = found("doubtful_plots", trees + trees[2 : 2 + copied])
    assert f"trees.csv lines 302-{301 + copied}: in XAA, 2000, these trees repeat earlier rows" in warning


@pytest.mark.parametrize("arranged", [list, sorted])
@pytest.mark.parametrize(("spread", "digits"), [(40, 1), (40, 0), (5, 0), (2, 0)])
def test_trees_that_are_alike_by_chance_are_no_copy(spread, digits, arranged):
    plots = (plot(arranged(measured(n, 61, spread=spread, digits=digits)), f"P{n}") for n in range(300))
    assert found("doubtful_plots", [row for rows in plots for row in rows]) == []


@pytest.mark.parametrize(("teak_from", "is_warned"), [(5, False), (15, True)])
def test_a_smallest_diameter_that_changes_in_one_class(teak_from, is_warned):
    smallest = {(2000, "forest"): 5, (2005, "forest"): 5, (2000, "teak"): 5, (2005, "teak"): teak_from}
    rows = [f"{year},{name},{name},{size},0.1\n" for (year, name), low in smallest.items() for size in range(low, 40)]
    inventory = Inventory(
        years(2000, 2005, ["XAA"]),
        land=LAND,
        classes="class,land_use,system\nteak,forest,planted",
        trees="year,plot,class,diameter_cm,plot_area_ha\n" + "".join(rows),
        equations="equation\n0.1*D^2.4",
    )
    words = "in XAA (teak), the survey of 2000 has trees from 5 cm, and that of 2005 only from 15 cm"
    assert [words in text for text in inventory.findings("uneven_surveys")] == [True] * is_warned


def test_numbered_trees_are_different_trees():
    assert found("doubtful_plots", [(2000, "A", size, 0.1, n) for n, size in enumerate([14, 22, 31] * 2)]) == []


@pytest.mark.parametrize(
    ("trees", "words"),
    [
        (plot([30], area=0.05) + plot([40], "B", area=0.05), "plots.csv lines 2-3, such as 0.05 ha against 0.1 ha"),
        (plot([30]) + plot([40], "B", area=0.05), "plots.csv line 3, such as 0.05 ha against 0.1 ha"),
        (plot([30]) + plot([8], area=1), "plots.csv line 2, such as 1.0 ha against 0.1 ha"),
        (plot([30]) + plot([40], "B", area=""), None),
        # Small trees have a smaller circle, and B has no others.
        (plot([30]) + plot([8], area=0.01) + plot([9], "B", area=0.01), None),
    ],
)
def test_trees_and_plots_that_disagree_on_the_area(trees, words):
    warnings = found("doubtful_plots", trees, plots="year,plot,plot_area_ha\n2000,A,0.1\n2000,B,0.1")
    assert [words in text for text in warnings] == ([True] if words else [])


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        # (10^2 + 20^2) / (10^2 + 20^2 + 40^2 + 50^2) = 500 / 4,600
        (
            [10, 20, 40, 50],
            [41, 51],
            "2000 has trees from 10 cm, and that of 2005 only from 41 cm. The smaller trees are 10.9 %",
        ),
        ([40, 50], [10, 20, 41, 51], "2005 has trees from 10 cm, and that of 2000 only from 40 cm"),
        ([10, 12, 25, 40, 50], [21, 26, 41, 51], "2000 has trees from 10 cm, and that of 2005 only from 21 cm"),
        ([10, 20, 40, 50], [11, 21, 41, 51], None),
        ([10, 12, 14, 16], [18, 21, 24, 27], None),  # A plantation grows.
    ],
)
def test_surveys_that_begin_at_different_diameters(first, second, words):
    trees = [tree for name in "ABCD" for tree in plot(first, name) + plot(second, name, 2005)]
    assert [words in text for text in found("uneven_surveys", trees)] == ([True] if words else [])
