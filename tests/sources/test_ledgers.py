"""Sales as ledgers keep them, and the other forms that a quantity comes in."""

import re

import polars as pl
import pytest
from pytest import approx

from landledger import InputError
from landledger.sources import limits
from landledger.sources.cells import text_files
from landledger.sources.cells.months import MONTHS
from landledger.sources.own import ledgers
from tests.building import Inventory, read, years
from tests.sources.test_totals import UREA_CO2, states, urea, warnings

SALES = "year,product,quantity,unit\n"
XAA = '[inventory]\ncountries = ["XAA"]\n'
LEDGER = XAA + "[[reading.files]]\nadd_up = true\n"
FRENCH = ["janv.", "févr.", "mars", "avril", "mai", "juin", "juil.", "août", "sept.", "oct.", "nov.", "déc."]


def monthly(label, year=2010, months=range(1, 13), tonnes=10):
    return "".join(f"{label(year, month)},urea,{tonnes},t\n" for month in months)


def iso(year, month):
    return f"{year}-{month:02}-15"


@pytest.mark.parametrize(
    "content",
    [
        SALES + monthly(iso),
        SALES + monthly("{}-{:02}".format),
        SALES + monthly("{}M{:02}".format),
        SALES + monthly("{1}/{0}".format),
        SALES + monthly("{1}/28/{0} 10:30".format),
        SALES + monthly(lambda year, month: f"{FRENCH[month - 1]} {year}"),
        SALES + monthly("{}-Q{}".format, months=range(1, 5), tonnes=30),
        SALES + monthly("T{1} {0}".format, months=range(1, 5), tonnes=30),
        SALES + monthly("{}-H{}".format, months=(1, 2), tonnes=60),
        SALES + monthly("S{1} {0}".format, months=(1, 2), tonnes=60) + "2010,urea,120,t",
        "year,product,unit,H1,H2\n2010,urea,t,50,70",
        SALES + monthly(iso) + "2010,urea,120,t",
        "month,product,quantity,unit\n" + monthly("{}-{:02}".format),
        "year,month,product,quantity,unit\n" + monthly("{},{}".format) + "2010,Total,urea,120,t",
        "year,month,product,quantity,unit\n" + monthly("{},{}".format) + "2010,Q1,urea,30,t\n2010,Q2,urea,30,t",
        "year,quarter,product,quantity,unit\n" + monthly("{},{}".format, months=range(1, 5), tonnes=30),
        f"year,product,unit,{','.join(name[:3] for name in MONTHS)},Total\n2010,urea,t,{'10,' * 12}120",
        "product,unit,2010-Q1,2010-Q2,2010-Q3,2010-Q4\nurea,t,10,20,40,50",
        "date,year,product,quantity,unit\n" + monthly(lambda year, month: f"{iso(year, month)},{year}"),
        "month,product,unit,2010\n" + "".join(f"{name},urea,t,10\n" for name in MONTHS),
        "year,month,urea (t)\n" + "".join(f"2010,{name},10\n" for name in MONTHS),
    ],
)
def test_months_and_quarters_add_up_to_their_year(content):
    inputs = read(XAA, sales=content)
    assert (urea(inputs, year=2010), urea(inputs), warnings(inputs)) == (120, 120, "")


def test_a_last_year_with_only_its_first_half_is_a_gap():
    halves = "".join(f"{half},urea,60,t\n" for half in ("2009-H1", "2009-H2", "2010-H1"))
    inputs = read(XAA, sales=SALES + halves)
    assert inputs.tables["source_fertiliser_sales"].filter(substance="urea")["tonnes"].to_list() == [120, None]
    assert "2010 stop in June" in warnings(inputs)


def test_a_half_year_beside_its_months_is_refused():
    with pytest.raises(InputError, match=r"halves.csv line 2.*by half-years, and by months or quarters too"):
        read(XAA, months=SALES + monthly(iso), halves=SALES + "2010-H1,urea,60,t")


def test_a_date_that_lost_its_format_is_read_with_a_warning():
    # Excel counts 1 January 2000 as day 36526. Ten years and three leap days later it is 1 January 2010, day 40179.
    days = "40178,urea,5,t\n40179,urea,10,t\n40543.75,urea,20,t\n"
    inputs = read(XAA, sales=SALES.replace("year", "date") + "2009-01-01,urea,1,t\n" + days)
    assert (urea(inputs, year=2009), urea(inputs, year=2010)) == (6, 30)
    assert "line 3, column 'date': '40178' is read as 2009-12-31" in warnings(inputs)
    with pytest.raises(InputError, match="'40178' is not a year"):
        read(XAA, sales=SALES + days)


def test_a_year_may_lie_in_several_files_and_a_copy_counts_once():
    first, second = (SALES + monthly(iso, months=months) for months in (range(1, 7), range(7, 13)))
    in_kilograms = SALES + monthly(iso, months=range(1, 7), tonnes=10_000).replace(",t\n", ",kg\n")
    inputs = read(XAA, a=first, b=second, c=in_kilograms)
    assert (urea(inputs), warnings(inputs), states(inputs)) == (120, "", {"used": 6, "repeated": 6})


def test_a_month_given_twice_is_a_conflict():
    with pytest.raises(InputError, match=r"line 2 \(10\) and .* line 14 \(11\).*add_up"):
        read(XAA, sales=SALES + monthly(iso) + "2010-01-15,urea,11,t")


def test_returns_are_taken_off_and_only_a_negative_sum_is_wrong():
    rows = "2010-01-10,urea,80,t\n2010-01-10,urea,-5000,kg\n2010-06-01,urea,-15,t\n2010-12-20,urea,40,t\n"
    assert urea(read(LEDGER, sales=SALES + rows)) == 100
    with pytest.raises(InputError, match=r"line 2: .*negative sum for XAA, 2010"):
        read(LEDGER, sales=SALES + rows + "2010-12-21,urea,-101,t")


def test_returns_in_brackets_and_without_a_region():
    rows = "2010-01-05,A,60\n2010-06-05,A,(20)\n2010-12-05,B,60\n2010-12-09,,10-"
    inputs = read(LEDGER, sales="date,region,urea (t)\n" + rows)
    assert (urea(inputs, region="A"), urea(inputs, region="B"), urea(inputs)) == approx((36, 54, 90))
    assert "line 5, column 'region': a blank has more returns than sales" in warnings(inputs)


def test_a_ledger_with_subtotals_and_sales_without_a_region():
    rows = ["2010-01-05,A,10", "2010-01-05,B,10", "2010-01-05,,20", "2010-01-05,Total,40", "2010-12-01,A,7"]
    rows += ["2010-12-02,B,8", "2010-12-09,,1", "2010-06-09,A,2", "2010-06-09,B,3", "2010-06-09,,9", "Total,,70"]
    inputs = read(LEDGER, sales="date,region,urea (t)\n" + "\n".join(rows))
    assert (urea(inputs), warnings(inputs)) == (70, "")


def test_an_unfinished_last_year_is_a_gap():
    ledger = SALES + monthly(iso, 2010) + monthly(iso, 2011, tonnes=20) + monthly(iso, 2012, range(1, 10), tonnes=20)
    inventory = Inventory(years(2010, 2012, ["XAA"]), sales=ledger)
    assert inventory.tonnes(2012, "3.H") == approx(240 * UREA_CO2)
    assert "line 34: the figures of XAA for 2012 stop in September" in " ".join(
        inventory.findings("files_are_read_in_full")
    )


@pytest.mark.parametrize(
    ("first", "last", "tonnes", "warning"),
    [
        (range(3, 10), range(3, 10), 140, "^$"),
        ([1, 6, 12], [2, 10], 50, "stop in October. They are taken for the whole year"),
        (range(7, 13), range(1, 13), 120, "start in July. That is only part of a year"),
        (range(1, 13), [1], 120, "stop in January. That is only part"),
        (range(1, 13), [*range(1, 5), *range(7, 13)], 220, "cover only 10 of its months"),
    ],
)
def test_a_season_is_not_an_unfinished_year(first, last, tonnes, warning):
    inputs = read(XAA, sales=SALES + monthly(iso, 2010, first) + monthly(iso, 2011, last))
    assert urea(inputs) == tonnes
    assert re.search(warning, warnings(inputs)), warnings(inputs)


def test_one_date_a_year_is_a_yearly_figure_and_a_crop_year_is_no_month():
    for rows in ("2009-06-30,urea,5,t\n2010-06-30,urea,6,t", "2009-10,urea,5,t\n2010-11,urea,6,t"):
        assert urea(read(XAA, sales=SALES + rows), year=2010) == 6


def test_a_long_table_of_days_is_added_up_unless_one_is_given_twice(monkeypatch):
    monkeypatch.setattr(ledgers, "_SHORT", 5)
    days = SALES + monthly(iso) + monthly("{}-{:02}-20".format, tonnes=1000).replace(",t\n", ",kg\n")
    assert urea(read(XAA, sales=days)) == 132
    with pytest.raises(InputError, match=r"line 2 and line 26 both give the figure for one day.*add_up"):
        read(XAA, sales=days + "2010-01-15,urea,3,t")


def test_a_list_of_fires_adds_up_and_has_no_unfinished_year():
    inputs = read(XAA, fires="date,class,burned_ha\n2000-01-05,forest,10\n2000-11-05,forest,5\n2001-02-05,forest,7")
    assert (inputs.tables["source_disturbances"]["area_ha"].to_list(), warnings(inputs)) == ([15, 7], "")


def test_a_long_ledger_is_added_up_block_by_block(monkeypatch):
    ledger = SALES + monthly(iso) * 40 + "Total,,4800,t"
    monkeypatch.setattr(text_files, "BLOCK_BYTES", 3_000)
    inputs = read(LEDGER, sales=ledger)
    tally = inputs.readings[0].tally
    assert (urea(inputs), warnings(inputs), tally.held, tally.carried["figures"].sum()) == (4800, "", 481, 480)


@pytest.mark.parametrize(
    ("content", "hectares"),
    [
        ("year,class,area,unit\n2000,forest,100,9 ha", 900),
        ("year,class,pixels (0.09 ha)\n2000,forest,100", 9),
        ("year,class,pixels,unit\n2000,forest,100,900 m2", 9),
        ("year,class,area,unit\n2000,forest,100,30 m x 30 m", 9),
        ("year,class,area,unit\n2000,forest,100,0.0009 km2", 9),
        ("Pixels of 6.25 ha\nyear,class,pixels\n2000,forest,100", 625),
        ("Land areas km² by class\nyear,class,area\n2000,forest,100", 10_000),
        ("Areas in thousands of hectares for 2000\nyear,class,area\n2000,forest,100", 100_000),
        ("Area in hectares (thousands)\nyear,class,area\n2000,forest,100", 100_000),
        ("Superficie 2000 '000 ha\nyear,class,area\n2000,forest,100", 100_000),
        ("year,class,area\n2000,forest,100\nNote: all figures are in km2", 10_000),
        ("Forest of over 0.5 ha, on a 1 km2 grid\nyear,class,area_ha\n2000,forest,100", 100),
        ("Kenya has 3 million farms\nyear,class,area_ha\n2000,forest,100", 100),
    ],
)
def test_pixels_and_the_units_of_titles(content, hectares):
    inputs = read(XAA, land=content)
    assert (inputs.tables["source_land_areas"]["area_ha"].item(), warnings(inputs)) == (hectares, "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Land areas in thousands\nyear,class,area\n2000,forest,100", "title says 'thousands'"),
        ("Figures are thousands\nyear,class,area_ha\n2000,forest,100", "title says 'thousands'"),
        ("Land areas km² by class\nyear,class,area_ha\n2000,forest,100", "title says 'km²'"),
        ("Areas (ha) and (km2)\nyear,class,area\n2000,forest,100", "unit of its figures unclear"),
        ("year,class,area_ha\n2000,forest,100\nNote: in thousands", "title says 'thousands'"),
        ("Diameters in mm\nyear,plot,diameter\n2000,A,400", "title says 'mm', but diameter_cm has no unit"),
        ("year,class,pixels\n2000,forest,100", "count of pixels"),
        ("Thousand tonnes\nyear,crop,area_ha,production_t\n2000,maize,100,2", "title says 'Thousand tonnes'"),
    ],
)
def test_a_unit_that_cannot_be_applied_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(XAA, table=content)


def test_a_titles_multiple_applies_to_counts_and_to_production():
    tables = read(
        XAA,
        trees="Street trees (thousands)\nyear,number of trees\n2000,40",
        crops="Area in ha and production in 1000 t\nyear,crop,area,production\n2000,maize,1000,2",
    ).tables
    assert tables["source_urban_trees"]["value"].item() == 40_000
    assert tables["source_crop_harvests"]["value"].to_list() == [1000, 2000]


@pytest.mark.parametrize("column", ["region", "kind", "class"])
def test_the_limit_on_different_words(column, monkeypatch):
    monkeypatch.setattr(limits, "SPELLINGS", 20)

    def fires(count):
        rows = ({"class": "forest", column: f"w{number}"} for number in range(count))
        return f"year,burned_ha,{','.join(dict.fromkeys(['class', column]))}\n" + "".join(
            f"2000,1,{','.join(row.values())}\n" for row in rows
        )

    assert read(XAA, fires=fires(20)).tables["source_disturbances"].height == 20
    with pytest.raises(InputError, match=f"column '{column}' holds 21 different words, and the limit is 20"):
        read(XAA, fires=fires(21))


FOREST = "year,class,area_ha,climate\n2000,forest,1000,tropical_wet\n2000,teak,250,tropical_wet"
TEAK = "class,land_use,system\nteak,forest,planted"


def stocks(*rows):
    content = "year,class,variable,value,unit\n" + "\n".join(rows)
    return Inventory(years(2001, 2001, ["XAA"]), land=FOREST, classes=TEAK, stocks=content)


def test_forest_stocks_as_national_totals():
    inventory = stocks(
        "2000,,above_ground_carbon,0.1,Mt C",
        "2010,,above_ground_carbon,110,1000 t C",
        "2000,teak,growing_stock,50000,m3",
        "2005,teak,area,200,ha",
        "2005,teak,dead_wood_volume,1,1000 m3",
        "2000,,litter_carbon,250,kt C",
    )
    estimates = inventory["forest_estimates"].filter(pl.col("variable") != "area").sort("variable", "year")
    # Over 1,250 ha of all forest, the 200 ha that the table gives, and the 250 ha of teak.
    assert estimates["value"].to_list() == approx([80, 88, 5, 200, 200])
    assert any("100,000 t C of above_ground_carbon on 1,250 ha are 80" in d for d in inventory["assumptions"]["detail"])
    (finding,) = inventory.findings("implausible_total_stocks")
    assert "line 7: 250,000 t C of litter_carbon on 1,250 ha are 200 t C/ha" in finding


def test_a_total_stock_that_cannot_be_divided():
    with pytest.raises(InputError, match=r"line 2: .*are 0.04 t dm/ha, which is not possible.*`/ha`"):
        stocks("2000,,above_ground_biomass,50,t")
    with pytest.raises(InputError, match=r"line 2: .*no area of that forest is known for 2000"):
        stocks("2000,cropland,above_ground_biomass,5000,t")


def test_a_second_amount_is_added_up_too():
    rows = "2000-01,cocoa,10,4\n2000-02,cocoa,20,4\n2000-03,cocoa,30,"
    harvest = read(XAA, felled="year,class,harvested_ha,immature_ha\n" + rows).tables["source_perennial_harvest"]
    assert harvest.select("area_ha", "immature_ha").rows() == [(60, 8)]
