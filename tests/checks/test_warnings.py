"""Every warning, firing; and a clean project, without one."""

import re

import polars as pl
import pytest

from landledger import open_project
from landledger.assets.graph import CHECKS
from landledger.checks.accepting import with_acceptance
from landledger.checks.validation import findings
from tests.building import LAND, SALES, Inventory, succeed, years
from tests.checks.first_ids import FIRST_IDS
from tests.language.leftovers import left_in_english
from tests.methods.test_other_editions import fao
from tests.writing import write_project

FOREST = "country,year,class,area_ha,climate\nXAA,2000,forest,100000,tropical_wet"
STOCKS = "country,year,variable,value,unit\n"
FACTOR = "factor,value,unit,source\n"


def fao_land(forest, cropland, years_of_cropland=range(2000, 2011)):
    rows = [
        (6601, 5110, 2010, "1000 ha", 1000),
        *((6646, 5110, year, "1000 ha", forest(year)) for year in range(2000, 2011)),
    ]
    return fao(*rows, *((6620, 5110, year, "1000 ha", cropland(year)) for year in years_of_cropland))


STEADY = fao_land(lambda _: 500, lambda _: 100)
SHRINKING_ORCHARDS = [(6650, 5110, year, "1000 ha", 200 - 20 * max(year - 2005, 0)) for year in range(2000, 2011)]
CASES = [
    ("files_are_read_in_full", {"sales": SALES + "    XAA,2003,urea,NE,t"}, "line 4.*is a gap, not zero"),
    ("large_reconciliations", {"land": fao_land(lambda _: 700, lambda _: 400)}, "exceed the land by up to 100,000 ha"),
    (
        "land_jumps",
        {"land": fao_land(lambda _: 500, lambda year: 100 + 50 * (year >= 2005))},
        "CMR, 2005, FAO's cropland moves by 50,000 ha",
    ),
    (
        "guessed_destinations",
        {"land": fao_land(lambda year: 4500 - 2 * year, lambda _: 100, [2000, 2008])},
        "2009-2010, FAO gives no cropland",
    ),
    (
        "emission_jumps",
        {"sales": "country,year,product,quantity,unit\nXAA,2000,urea,1e5,t\nXAA,2004,urea,1e5,t\nXAA,2005,urea,2e5,t"},
        "XAA, 2005, the total moves",
    ),
    ("large_fires", {"land": STEADY, "fires": fao((6992, 7246, 2000, "ha", 50_000))}, "10 % of it"),
    (
        "fires_cover_the_country",
        {
            "land": "country,year,region,class,area_ha\nCMR,2000,North,forest,1000\nCMR,2000,South,forest,9000",
            "fires": fao((6992, 7246, 2000, "ha", 500)),
            "own": "country,year,region,class,burned_ha\nCMR,2000,North,forest,40",
        },
        "add up to 40 ha. They replace 500 ha",
    ),
    ("long_extrapolations", {"sales": SALES.replace("2005", "2001")}, r"9 years of 'nitrogen' \(2002-2010\)"),
    (
        "unused_stocks",
        {"land": FOREST, "stocks": "country,year,region,variable,value,unit\nXAA,2000,north,growing_stock,90,m3/ha"},
        "fit no forest",
    ),
    (
        "unused_stocks",
        {
            "land": FOREST,
            "stocks": STOCKS + "XAA,2000,above_ground_biomass,200,t dm/ha\nXAA,2010,above_ground_carbon,110,t C/ha",
        },
        "line 2: the stocks of XAA, above_ground_biomass are not used",
    ),
    (
        "unused_stocks",
        {"land": FOREST, "stocks": STOCKS + "XAA,2000,litter_carbon,2,t C/ha\nXAA,2010,litter_carbon,3,t C/ha"},
        "change of litter_carbon is not counted",
    ),
    (
        "unused_stocks",
        {"land": FOREST, "stocks": STOCKS + "XAA,2000,soil_carbon,50,t C/ha\nXAA,2010,soil_carbon,55,t C/ha"},
        "change of soil_carbon is not counted",
    ),
    (
        "unusual_factors",
        {
            "land": LAND,
            "sales": SALES,
            "factors": "factor,value,unit,source,class\nef1,0.02,kg N2O-N/kg N,trial,cropland",
        },
        "ef1 is not used for fertiliser",
    ),
    ("unused_activities", {"sales": SALES.replace("urea", "biochar")}, "'biochar' gives no figure"),
    (
        "unknown_kinds",
        {"land": FOREST, "classes": "class,land_use,kind\npines,forest,Pinus sylvestrix"},
        "has the kind 'pinus_sylvestrix'",
    ),
    (
        "unused_activities",
        {"crowns": "country,year,crown_ha,region\nXAA,2000,100,N\nXAA,2003,50,S"},
        "no rows for N after 2000",
    ),
    (
        "incomplete_sales",
        {"sales": "country,year,product,quantity,unit\nXAA,2000,total nitrogen,900,t N\nXAA,2002,urea,100,t"},
        "line 3: 2002 has no total nitrogen",
    ),
    (
        "peat_on_mineral_soil",
        {"land": FOREST.replace("forest", "works"), "classes": "class,land_use,system\nworks,wetlands,peat_extraction"},
        "'works' lie on mineral soil",
    ),
    (
        "unmeasured_forest",
        {
            "land": FOREST + "\nXAA,2000,planted_forest,50,tropical_wet",
            "stocks": "country,year,class,growing_stock (m3/ha)\nXAA,2000,planted_forest,9\nXAA,2010,planted_forest,19",
        },
        "100,000 ha of 'forest' have no stock at two dates",
    ),
    ("unusual_factors", {"land": LAND, "factors": FACTOR + "f_lu,0.6,ratio,trial"}, "serves cropland, forest alike"),
    (
        "uneven_soil_factors",
        {
            "land": LAND.replace("forest", "untilled"),
            "classes": "class,land_use,management\nuntilled,cropland,no_tillage",
            "factors": "factor,value,unit,source,class\nf_lu,0.7,ratio,trial,cropland",
        },
        "f_lu is given for 'cropland' but not for 'untilled'",
    ),
    ("growth_without_harvest", {"land": FOREST}, "sink is overstated"),
    (
        "unusual_factors",
        {"sales": SALES, "factors": FACTOR + "ef1,0.5,kg N2O-N/kg N,typo"},
        "line 2: ef1 = 0.5.*far outside",
    ),
    ("unusual_factors", {"sales": SALES, "factors": FACTOR + "soc_ref,50,t C/ha,survey"}, "used by no estimate"),
    ("incomplete_sales", {"sales": SALES + "    XAA,2000,DAP,5,t"}, "no rows for XAA after 2000"),
    ("incomplete_sales", {"sales": SALES + "    XAA,2005,nitrogen,500,t N"}, "write 'total nitrogen'"),
    (
        "implied_factors",
        {"land": FOREST, "stocks": "country,year,above_ground_carbon (t C/ha)\nXAA,2000,100\nXAA,2002,170"},
        "implies up to 35 t C/ha",
    ),
    (
        "national_against_fao",
        {"land": STEADY, "own": "country,year,class,area_ha\nCMR,2005,forest,300000\nCMR,2005,grassland,700000"},
        "forest differs from FAO's: 300,000 against 500,000",
    ),
    (
        "excess_urea",
        {"fao": fao((3102, 5157, 2005, "t", 46), (4001, 5157, 2005, "t", 300))},
        r"2005, FAO's urea holds up to 3 times all the nitrogen used \(inputs/fao.csv line 3\), and is cut to that nitrogen",
    ),
    ("excess_urea", {"fao": fao((3102, 5157, 2005, "t", 46), (4001, 5157, 2005, "t", 1e5))}, "1,000 times.*as a gap"),
    (
        "other_sectors_compete",
        {"sales": SALES, "others": "country,year,co2e_tonnes\nXAA,2001,900\nXAA,2010,1000"},
        "not given for 2000",
    ),
    (
        "undated_rewetting",
        {"land": LAND.replace("sandy", "organic").replace("cropland", "wetlands")},
        "becomes 'wetlands' on soil that counts as organic both before and after",
    ),
    (
        "repeated_stocks",
        {"land": FOREST, "stocks": "country,year,above_ground_carbon (t C/ha)\nXAA,2000,100\nXAA,2010,100"},
        "10 years within 2001-2010 repeat one stock per hectare, so 100,000 ha",  # From the end of 2000.
    ),
    (
        "emission_jumps",
        {
            "land": fao_land(lambda year: 4500 - 2 * year, lambda _: 100),
            "own": "country,year,class,area_ha\nCMR,2005,forest,500000\nCMR,2005,grassland,500000\n"
            "CMR,2010,forest,450000\nCMR,2010,grassland,550000",
        },
        "CMR, 2006, .* clearing. The project's data on land are joined",
    ),
    (
        "emission_jumps",
        {"land": fao((6601, 5110, 2010, "1000 ha", 1000), (6620, 5110, 2000, "1000 ha", 500), *SHRINKING_ORCHARDS)},
        "CMR, 2006, .* clearing. FAO's permanent crops shrink",
    ),
    ("not_estimated", {"sales": SALES}, "3.G liming"),
    ("key_at_tier_1", {"sales": SALES}, "3.D.1.a N2O"),
]
TESTED_WITH_THEIR_SUBJECT = {
    "flexibility_is_claimed",
    "insignificant_sources",
    "key_without_lulucf",
    "once_reported",
    "potentials_are_ar5",
    "required_years",
    "stated_keys_apply",
    "submitted_areas_are_met",
    "submitted_fires_have_areas",
    "crops_without_a_kind",
    "stocks_not_compared",
    "stocks_out_of_bounds",
    "wood_charged_twice",
    "fields_on_undrained_peat",
    "coasts_without_method",
    "doubtful_samples",
    "sources_are_fresh",
    "unconverged",
    "figures_left_out",
    "settings_are_applied",
    "history_moves",
    "sources_shrink",
    "incomplete_land",
    "harvests_agree",
    "implausible_total_stocks",
    "implausible_trees",
    "lines_span_their_table",
    "uneven_surveys",
    "incomplete_surveys",
    "doubtful_plots",
    "stocks_add_up",
}


@pytest.mark.parametrize(("check", "tables", "message"), CASES)
def test_a_warning_fires(check, tables, message):
    inventory = Inventory(years(2000, 2010), **tables)
    found = inventory.findings(check)
    if message in FIRST_IDS:
        reviewed = with_acceptance(check, inventory.steps.unchecked(check), {FIRST_IDS[message]: "Known"})
        assert reviewed.filter(accepted_reason="Known")["warning_id"].to_list() == [FIRST_IDS[message]], found
    assert re.search(message, "\n".join(found))
    assert left_in_english(found) == []


@pytest.mark.parametrize(("edition", "count"), [(2006, 0), (2019, 1)])
def test_a_kind_that_only_another_edition_knows_is_named(edition, count):
    classes = "class,land_use,system,kind\npalms,cropland,perennial,coconut"
    inventory = Inventory(f'[method]\nedition = "{edition}"', land=LAND.replace("cropland", "palms"), classes=classes)
    assert len(inventory.findings("unknown_kinds")) == count


def test_every_warning_has_a_case():
    assert {case[0] for case in CASES} | TESTED_WITH_THEIR_SUBJECT == {
        name for name, check in CHECKS.items() if not check.blocking
    }


def test_the_demo_gets_no_false_alarm(demo):
    failed = open_project(demo).sql("SELECT check_name, detail FROM check_results WHERE NOT passed")
    # It does rest on default factors.
    assert failed["check_name"].to_list() == ["key_at_tier_1"], failed["detail"].to_list()


def test_an_accepted_warning_is_kept_and_lapses_with_its_figure(project):
    def warning():
        query = "SELECT warning_id, accepted_reason FROM check_results WHERE check_name = 'unusual_factors'"
        return open_project(project).sql(query).row(0)

    write_project(project, land=LAND, factors=FACTOR + "ef1,0.5,kg N2O-N/kg N,trial")
    assert "far outside" in succeed(project, "refresh").err
    succeed(project, "accept", warning()[0], "--reason", 'Measured, see "Étude 3"\\')
    assert "far outside" not in succeed(project, "refresh").err
    assert warning()[1] == 'Measured, see "Étude 3"\\'
    write_project(project, factors=FACTOR + "ef1,0.6,kg N2O-N/kg N,trial")
    assert "far outside" in succeed(project, "refresh").err
    assert warning()[1] is None


def ids_of(*details):
    found = findings(pl.DataFrame({"text": details}), pl.col("text"))
    return with_acceptance("some_check", found, {})["warning_id"].to_list()


def test_an_id_rests_on_figures_and_not_on_words():
    first = ids_of("inputs/a.csv line 3: FAO's 'pine' has 1,250.5 ha in 4.A.1.")
    assert ids_of("In 4.A.1, 'pine' covers 1,250.5 ha (line 3 of inputs/a.csv). Check the project's table.") == first
    for old, new in (
        ("a.csv", "b.csv"),
        ("3:", "4:"),
        ("pine", "teak"),
        ("0.5", "0.6"),
        ("4.A", "4.B"),
        (" 1,", " -1,"),
    ):
        assert ids_of("inputs/a.csv line 3: FAO's 'pine' has 1,250.5 ha in 4.A.1.".replace(old, new)) != first


def test_two_warnings_with_the_same_figures_have_two_ids():
    assert len(set(ids_of("Line 3 is blank.", "Line 3 is repeated."))) == 2


def test_warnings_are_grouped_ranked_and_accepted_by_group(tmp_path):
    swings = {"XAA": (1e5, 3e5, 1e5), "XAB": (1e5, 1e5, 9e5)}
    rows = [
        f"{country},{2000 + at},limestone,{size},t" for country in swings for at, size in enumerate(swings[country])
    ]
    folder = write_project(tmp_path, years(2000, 2002), sales="\n".join(["country,year,product,quantity,unit", *rows]))
    printed = " ".join(succeed(folder, "refresh").err.split())
    jumps = re.findall(r"Warning (\w+): In (\w+), \d+, the total moves.*?At stake: ([\d,]+)", printed)
    # A tonne of limestone gives 0.12 x 44 / 12 = 0.44 t of CO2.
    assert [jump[1:] for jump in jumps] == [("XAB", "352,000"), ("XAA", "88,000")]
    assert "XAA has 1 more of this kind" in printed
    assert succeed(folder, "accept", jumps[1][0], "--group", "--reason", "A subsidy").out.count("Accepted") == 2
    groups = "SELECT country, findings FROM warning_groups WHERE check_name = 'emission_jumps'"
    assert open_project(folder).sql(groups).rows() == [("XAB", 1), ("XAA", 2)]
