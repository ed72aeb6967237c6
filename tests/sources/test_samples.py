"""No tree, plot or point falls out of its estimate in silence, and a blank among them is never zero."""

import random
from functools import cache

import pytest
from pytest import approx

from landledger import InputError
from landledger.methods.errors import LandledgerError
from tests.building import NO_HISTORY, Inventory, read, years
from tests.language.leftovers import left_in_english
from tests.maps.test_collect_earth import NAME, export
from tests.sources.test_accounts import states_of_line
from tests.sources.test_folders import warnings
from tests.sources.test_publishers import fia, surveys
from tests.writing import as_bytes

SETTINGS = years(2000, 2010, ["XAA"]) + NO_HISTORY
LAND = "country,year,class,area_ha,climate\nXAA,2000,forest,1000,tropical_moist"
POUNDS_AN_ACRE = 0.45359237e-3 / 0.40468564224
"""In tonnes a hectare."""


def account(inventory, name):
    rows = inventory["input_accounts"].filter(file=f"inputs/{name}.csv")
    return sorted(rows.select("state", "lines", "figures").rows())


def changed(tables, name, old, new):
    assert old in tables[name]
    return tables | {name: tables[name].replace(old, new, 1)}


def on_first_plot(inputs, variable):
    return inputs.tables["source_fia_plots"].filter(plot="11", variable=variable)["value"].to_list()


@pytest.mark.parametrize(("per_acre", "adjustment"), [(6, 1), (74.965282, 1.5)], ids=["subplot", "microplot"])
def test_an_fia_tree_without_a_diameter_keeps_its_carbon(per_acre, adjustment):
    tables = changed(fia(), "XX_POP_STRATUM", "50,2,1,1", "50,2,1,1.5")
    inputs = read(**changed(tables, "XX_TREE", ",9,6,", f",,{per_acre},"))
    assert on_first_plot(inputs, "above_ground_carbon") == approx([70 * per_acre * adjustment * POUNDS_AN_ACRE])
    assert on_first_plot(inputs, "basal_area") == []
    assert [("TREE.csv line 2" in text, "2000 lack basal_area" in text) for text in warnings(inputs)] == [(True, True)]


def test_an_fia_tree_without_its_number_per_acre_is_not_zero():
    inventory = Inventory(**changed(fia(), "XX_TREE", ",9,6,", ",9,,"))
    assert surveys(inventory.steps["input_files"]) == [2010]
    assert account(inventory, "XX_TREE") == [("left_out", "2-3", 5), ("used", "4-5", 6)]
    assert all("TREE.csv line 2" in text for text in inventory.findings("files_are_read_in_full"))


def test_the_carbon_of_the_other_trees_goes_with_a_blank_one():
    inventory = Inventory(**changed(fia(), "XX_TREE", ",6,70", ",6,"))
    assert account(inventory, "XX_TREE") == [("left_out", "3", 1), ("used", "2-5", 10)]


@pytest.mark.parametrize(
    ("row", "state", "warning"),
    [
        ("5,11,2,1,9,6,70", "left_out", "TREE.csv line 6: 3 figures are left out: a live tree whose plot or condition"),
        ("5,99,1,1,9,6,70", "left_out", "TREE.csv line 6: 3 figures are left out"),
        ("5,11,1,1,9,,", "left_out", "TREE.csv line 6: 1 live tree(s) in forest have no TPA_UNADJ"),
        ("5,11,1,2,9,6,70", "out_of_scope", None),
        ("5,11,1,1,9,0,70", "out_of_scope", None),
        ("11,11,1,1,9,6,70", "repeated", None),
    ],
)
def test_an_fia_tree_that_is_in_no_estimate(row, state, warning):
    inventory = Inventory(**fia() | {"XX_TREE": fia()["XX_TREE"] + row + "\n"})
    assert states_of_line(inventory, "XX_TREE", 6) == {state}
    said = inventory.findings("figures_left_out") + inventory.findings("files_are_read_in_full")
    assert [warning in text for text in said] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("name", "old", "new", "column"),
    [
        ("XX_TREE", "11,11,1,1,", "11,11,1,,", "STATUSCD"),
        ("XX_TREE", "11,11,1,1,", "11,11,,1,", "CONDID"),
        ("XX_TREE", ",9,6,", ",9,-6,", "TPA_UNADJ"),
        ("XX_COND", "11,11,1,1,1", "11,11,1,,1", "COND_STATUS_CD"),
        ("XX_COND", "11,11,1,1,1", "11,11,1,1,", "CONDPROP_UNADJ"),
        ("XX_POP_STRATUM", "1,1,1,50", "1,1,1,", "EXPNS"),
        ("XX_POP_STRATUM", "1,1,1,50", "1,1,,50", "EVALID"),
        ("XX_POP_EVAL", "X,2000", "X,", "END_INVYR"),
        ("XX_POP_EVAL_TYP", "1,EXPVOL", "1,", "EVAL_TYP"),
    ],
)
def test_an_fia_row_that_could_not_be_placed_is_refused(name, old, new, column):
    with pytest.raises(InputError, match=f"{name}.csv line 2, column '{column}'"):
        read(**changed(fia(), name, old, new))


@pytest.mark.parametrize(
    ("name", "old", "new", "warning"),
    [
        ("XX_POP_PLOT_STRATUM_ASSGN", "22,2,22\n", "", "POP_STRATUM.csv line 3: 1 of the strata have fewer plots"),
        ("XX_POP_PLOT_STRATUM_ASSGN", "22\n", "22\n23,7,23\n", "ASSGN.csv line 6: 1 plot(s) lie in strata that"),
        ("XX_POP_STRATUM", "2,2,2,50", "2,2,3,50", "POP_EVAL.csv line 3: POP_STRATUM has no strata"),
        ("XX_COND", "11,11,1,1,1", "11,11,1,1,0.5", "COND.csv line 2: the shares CONDPROP_UNADJ of 1 plot(s)"),
    ],
)
def test_fia_tables_that_do_not_meet_are_warned_of(name, old, new, warning):
    found = warnings(read(**changed(fia(), name, old, new)))
    assert [warning in text for text in found] == [True]
    assert left_in_english(found) == []


SURVEY = {
    "land": LAND,
    "trees": """country,year,plot,status,species,diameter_cm,height_m,wood_density,volume_m3,plot_area_ha
XAA,2000,A,live,oak,20,15,0.5,0.2,
XAA,2000,A,live,pine,10,9,0.4,0.1,0.02
XAA,2000,B,live,pine,30,20,0.6,0.6,
XAA,2000,B,dead,pine,25,12,0.3,0.4,
XAA,2010,A,live,oak,24,17,0.5,0.3,
XAA,2010,B,live,pine,34,22,0.6,0.8,0.1
XAA,2010,B,dead,pine,25,10,0.3,0.3,0.1
""",
    "plots": """country,year,plot,plot_area_ha,stratum,stratum_area_ha
XAA,2000,A,0.1,north,600
XAA,2000,B,0.1,south,400
XAA,2000,C,0.1,north,600
XAA,2010,A,0.1,north,600
XAA,2010,B,0.1,south,400
XAA,2010,C,0.1,north,600
""",
    "equations": "equation,species\n0.1*D^2.4,oak\n",
}


def test_each_measure_of_a_tree_or_plot_has_its_own_state():
    inventory = Inventory(SETTINGS, **SURVEY)
    # The oaks' equation needs no height or density. Dead trees are weighed as volume times density.
    assert account(inventory, "trees") == [("out_of_scope", "2, 5-6, 8", 8), ("used", "2-8", 7 * 4 + 3 - 8)]
    # C has no trees, and those of B give their own area in 2010.
    assert account(inventory, "plots") == [("out_of_scope", "4, 7", 2), ("outranked", "6", 1), ("used", "2-7", 9)]
    assert inventory.findings("incomplete_surveys") == []


def test_a_measure_is_used_where_another_tree_borrows_it():
    inventory = Inventory(SETTINGS, **changed(SURVEY, "trees", "10,9,0.4", "10,9,"))
    assert account(inventory, "trees")[0] == ("out_of_scope", "2, 5-6, 8", 7)


def test_a_number_from_the_settings_is_no_figure():
    trees = "country,year,plot,diameter_cm,trees_per_ha,uncertainty_percent\nXAA,2000,A,20,10,5"
    constants = '[[reading.files]]\npath = "trees.csv"\nconstants = { plot_area_ha = 0.1 }'
    inventory = Inventory(SETTINGS + constants, land=LAND, trees=trees, equations="equation\n0.1*D^2.4")
    assert account(inventory, "trees") == [("out_of_scope", "2", 1), ("used", "2", 2)]


def test_trees_share_the_fate_of_their_estimates():
    rows = ["XAA,2000,A,,20", "XAA,2005,B,Moon,20", "XAB,2000,A,,20"]
    trees = "country,year,plot,region,diameter_cm,plot_area_ha\n" + "".join(f"{row},0.1\n" for row in rows)
    tables = {"land": LAND, "trees": trees, "equations": "equation\n0.1*D^2.4"}
    inventory = Inventory(SETTINGS, **tables)
    assert account(inventory, "trees") == [("left_out", "3", 2), ("out_of_scope", "4", 2), ("used", "2", 2)]
    assert "trees.csv line 3" in " ".join(inventory.findings("unused_stocks"))
    carbon = "country,year,variable,value,unit\nXAA,2000,above_ground_carbon,80,t C/ha"
    assert states_of_line(Inventory(SETTINGS, **tables, carbon=carbon), "trees", 2) == {"outranked"}


def test_volumes_are_left_out_with_a_warning_where_one_is_blank():
    inventory = Inventory(SETTINGS, **changed(SURVEY, "trees", "0.6,0.6,", "0.6,,"))
    assert ("left_out", "2-3", 2) in account(inventory, "trees")
    assert inventory["forest_estimates"].filter(variable="growing_stock")["year"].to_list() == [2010]
    (warning,) = inventory.findings("incomplete_surveys")
    assert "trees.csv line 4: in XAA, 2000, these trees have no volume_m3" in warning


@pytest.mark.parametrize(
    ("name", "old", "new", "warning"),
    [
        ("trees", "30,20,0.6", "30,,0.6", "trees.csv line 4: in XAA, 2000, these trees lack what their equation needs"),
        ("plots", "C,0.1,north", "C,0.1,", "plots.csv line 4: in XAA, 2000, these plots name no stratum"),
        ("equations", "oak", "oka", "equations.csv line 2: no tree has the species"),
    ],
)
def test_a_blank_or_a_slip_that_changes_a_survey_is_warned_of(name, old, new, warning):
    found = Inventory(SETTINGS, **changed(SURVEY, name, old, new)).findings("incomplete_surveys")
    assert [warning in text for text in found] == [True]
    assert left_in_english(found) == []


def test_blanks_in_a_list_of_trees_without_a_table_of_plots():
    rows = ["A,north,20,0.1,live", "A,north,8,0.01,live", "A,north,30,,live", "B,,20,0.1,"]
    trees = "plot,region,diameter_cm,plot_area_ha,status,year\n" + "".join(f"{row},2000\n" for row in rows)
    inventory = Inventory(SETTINGS, land=LAND, trees=trees, equations="equation\n0.1*D^2.4")
    area, region = inventory.findings("incomplete_surveys")
    assert "line 4: in XAA, 2000, these trees have no plot_area_ha" in area
    assert "line 5: in XAA, 2000, these plots lack a class, region or zone" in region
    assert "line 5, column 'status': a blank is read as a live tree" in inventory.findings("files_are_read_in_full")[0]


def test_a_tree_is_no_copy_where_another_file_has_fewer_like_it():
    header, tree = "year,plot,diameter_cm,plot_area_ha\n", "2000,A,20,0.1\n"
    inventory = Inventory(SETTINGS, a=header + 2 * tree, b=header + 3 * tree, equations="equation\n0.1*D^2.4")
    assert inventory["forest_estimates"].filter(variable="trees")["value"].item() == approx(3 / 0.1)
    assert account(inventory, "b") == [("repeated", "2-3", 4), ("used", "4", 2)]


@pytest.mark.parametrize(("later", "count"), [("2001,B", 1), ("2001,A", 0), ("2010,B", 0)])
def test_one_survey_under_two_years_is_warned_of(later, count):
    trees = f"year,plot,diameter_cm,plot_area_ha\n2000,A,20,0.1\n{later},40,0.1"
    found = Inventory(SETTINGS, trees=trees, equations="equation\n0.1*D^2.4").findings("uneven_surveys")
    assert ["line 3: in XAA, the surveys of 2000 and 2001 have no plot" in text for text in found] == [True] * count


def test_two_spellings_of_a_stratum_are_one():
    inventory = Inventory(SETTINGS, **changed(SURVEY, "plots", "C,0.1,north", "C,0.1,North"))
    assert inventory["forest_estimates"].filter(variable="area")["value"].to_list() == [600 + 400] * 2


POINTS = {
    "points": """country,point,year,class,area_ha,climate,stratum
XAA,a,2000,forest,50,tropical_moist,s
XAA,a,2010,cropland,50,tropical_moist,s
XAA,b,2000,forest,50,tropical_moist,s
XAA,b,2001,forest,50,tropical_moist,s
XAA,b,2010,forest,50,tropical_moist,s
"""
}
WEIGHTED = POINTS | {"mapped": "country,stratum,area_ha\nXAA,s,100\n"}


def test_mapped_areas_outrank_the_points_own():
    assert [state for state, *_ in account(Inventory(SETTINGS, **POINTS), "points")] == ["used"]
    weighted = Inventory(SETTINGS, **WEIGHTED)
    assert [(state, figures) for state, _, figures in account(weighted, "points")] == [("outranked", 5)]
    assert account(weighted, "mapped") == [("used", "2", 1)]


def test_a_point_that_is_given_twice_counts_once_and_says_so():
    again = POINTS["points"] + "XAA,b,2001,forest,50,tropical_moist,s\n"
    inventory = Inventory(SETTINGS, points=again, second=POINTS["points"])
    assert inventory.area(2000) == 100
    assert account(inventory, "points") == [("repeated", "7", 1), ("used", "2-4, 6", 5)]
    assert account(inventory, "second") == [("repeated", "2-4, 6", 5)]
    assert "line 7, column 'point': 'b' is given twice" in inventory.findings("files_are_read_in_full")[0]


PLOTS = {
    NAME.removesuffix(".csv"): export(("a", "TMM LAC TAwa", "F F C C", "25"), ("b", "TMM LAC TAwa", "F F F F", "30"))
}


def test_a_plot_of_collect_earth_whose_area_is_not_available():
    (name,) = PLOTS
    inventory = Inventory(SETTINGS, **changed(PLOTS, name, '"30"', '"N/A"'))
    assert account(inventory, name) == [("used", "2", 1)]
    assert "'b' has no area" in inventory.findings("files_are_read_in_full")[0]


PROJECTS = {
    "survey": (SETTINGS, SURVEY),
    "points": (SETTINGS, POINTS),
    "weighted points": (SETTINGS, WEIGHTED),
    "collect earth": (SETTINGS, PLOTS),
    "fia": (years(2000, 2010) + NO_HISTORY, fia() | {"land": LAND.replace("XAA", "USA")}),
}
RESULTS = ("emissions", "land_areas", "forest_estimates", "land_samples")
WARNINGS = ("files_are_read_in_full", "figures_left_out", "incomplete_surveys", "uneven_surveys", "doubtful_samples")
FIGURES = (
    *("diameter_cm", "height_m", "wood_density", "volume_m3", "plot_area_ha", "stratum_area_ha", "area_ha", "area"),
    *("DIA", "TPA_UNADJ", "CARBON_AG", "CONDPROP_UNADJ", "EXPNS", "ADJ_FACTOR_SUBP"),
)


def changed_cells(project):
    """Each figure made a tenth larger, and each cell made blank: its file, line and column, and the new text."""
    for name, content in PROJECTS[project][1].items():
        rows = [line.replace('"', "").split(",") for line in as_bytes(content).decode().split("\n") if line]
        for line, row in enumerate(rows[1:] if name not in ("land", "equations") else [], 2):
            for place, (column, cell) in enumerate(zip(rows[0], row, strict=True)):
                for new in ["", *([f"{float(cell) * 1.1:.4f}"] if column in FIGURES else [])] if cell else []:
                    edited = [*rows[: line - 1], [*row[:place], new, *row[place + 1 :]], *rows[line:]]
                    text = "".join(",".join(cells) + "\n" for cells in edited)
                    yield pytest.param(project, name, line, column, new, text, id=f"{name}-{line}-{column}-{new}")


@cache
def unchanged(project):
    settings, tables = PROJECTS[project]
    return Inventory(settings, **tables)


def said(inventory):
    return {text for check in WARNINGS for text in inventory.findings(check)}


def totals(inventory):
    """What the samples stand for: their hectares, and what each survey gives of every variable."""
    estimates = inventory["forest_estimates"].select("year", "variable", "value").rows()
    return {"hectares": inventory.area(2000)} | {(year, variable): value for year, variable, value in estimates}


@pytest.mark.parametrize(
    ("project", "name", "line", "column", "new", "text"),
    [cell for project in PROJECTS for cell in random.Random(project).sample(list(changed_cells(project)), 4)],
)
def test_a_changed_cell_moves_a_result_or_is_refused_or_is_explained(project, name, line, column, new, text):
    (settings, tables), before = PROJECTS[project], unchanged(project)
    try:
        after = Inventory(settings, **tables | {name: text})
    except LandledgerError:
        return
    is_told = bool(said(after) - said(before)) or not after["assumptions"].equals(before["assumptions"])
    if new:
        is_moved = any(not after[table].equals(before[table]) for table in RESULTS)
        assert is_moved or is_told or states_of_line(after, name, line) != {"used"}
    elif not is_told:
        # A blank that nobody remarks on takes nothing away, unless the tree has another plot area or equation.
        assert totals(after).keys() == totals(before).keys()
        assert totals(after) == approx(totals(before)) or column in ("plot_area_ha", "species")
