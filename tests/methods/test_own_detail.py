"""Detail that a project can add: drainage by class, clearing fires, amendments, factors by region and year, leaching."""

import polars as pl
import pytest
from pytest import approx

from landledger.methods.errors import InputError
from landledger.methods.factors.names import FACTORS, YEARLY_FACTORS
from tests.building import NO_HISTORY, Inventory, read, years

EDITION_2019 = '[method]\nedition = "2019"\n'
N2O = 44 / 28


def table(header, *rows):
    return "\n".join([header, *rows])


def by_year(inventory, **where):
    rows = inventory["emissions"].filter(**where).group_by("year").agg(pl.col("tonnes").sum())
    return dict(rows.rows())


@pytest.fixture(scope="module")
def peat():
    """Each country starts with 1,000 ha on undrained tropical peat."""
    moves = {
        "XAA": ["2001,forest,cropland,400", "2003,cropland,grassland,100"],
        "XAB": ["2001,forest,sago,400"],
        "XAC": ["2001,forest,acacia,400"],
        "XAD": ["2001,forest,cropland,400", "2003,cropland,marsh,100"],
        "XAE": ["2001,cropland,untilled,400"],
        "XAF": ["2001,forest,settlements,400"],
    }
    place = "tropical_wet,organic_undrained"
    return Inventory(
        years(2001, 2025) + NO_HISTORY,
        classes=table(
            "class,land_use,system,management,kind",
            "sago,cropland,perennial,,undrained",
            "acacia,forest,planted,,drained",
            "marsh,wetlands,,,rewetted",
            "untilled,cropland,,no_tillage,",
        ),
        areas=table(
            "country,year,class,area_ha,climate,soil",
            *(f"{country},2000,{rows[0].split(',')[1]},1000,{place}" for country, rows in moves.items()),
        ),
        changes=table(
            "country,year,from_class,to_class,area_ha,climate,soil",
            *(f"{country},{row},{place}" for country, rows in moves.items() for row in rows),
        ),
        factors=table("factor,value,unit,source,country,soil", "drained_soil_carbon,7,t C/ha/yr,Cores,XAF,organic"),
    )


@pytest.mark.parametrize(
    ("country", "year", "lost"),
    [
        # 2006 tables 5.6, 6.3 and 4.6: cropland loses 20 t C/ha, grassland 5 and forest 1.36.
        ("XAA", 2001, 400 * 20),
        ("XAA", 2025, 300 * 20 + 100 * 5),
        ("XAB", 2001, 0),
        ("XAC", 2001, 400 * 1.36),
        ("XAD", 2003, 300 * 20),
        ("XAE", 2001, 0),
        ("XAF", 2001, 400 * 7),
    ],
)
def test_drainage_follows_the_class(peat, country, year, lost):
    tonnes = by_year(peat, country=country, pool="organic_soil", gas="CO2").get(year, 0)
    assert tonnes * 12 / 44 == approx(lost)


def test_newly_drained_peat_gives_n2o_and_old_fields_are_warned_of(peat):
    assert peat.tonnes(2001, "3.D.1.f", country="XAA") == approx(400 * 16 * N2O / 1000)  # table 11.1
    assert {text.split(",")[0] for text in peat.findings("fields_on_undrained_peat")} == {"In XAE"}


def clearing(*fires, settings=""):
    return Inventory(
        years(2001, 2004) + NO_HISTORY + settings,
        areas=table(
            "country,year,class,area_ha,climate",
            "XAA,2000,forest,5000,tropical_wet",
            "XAA,2000,cropland,9000,tropical_wet",
        ),
        changes=table(
            "country,year,from_class,to_class,area_ha,climate",
            "XAA,2001,forest,cropland,300,tropical_wet",
            "XAA,2001,forest,planted_forest,200,tropical_wet",
        ),
        fires=table("country,year,class,from_class,burned_ha", *fires),
    )


def test_a_clearing_fire_burns_the_former_class_and_takes_no_more_carbon():
    inventory = clearing(
        "XAA,2001,cropland,forest,100", "XAA,2002,cropland,forest,200", "XAA,2001,planted_forest,forest,50",
        "XAA,2001,cropland,,10",
    )  # fmt: skip
    per_hectare = 42.2 * 6.8 / 1000  # tables 2.4 and 2.5, tropical forest
    # Nothing is cleared after 2001, so the last figure is not carried on.
    assert by_year(inventory, gas="CH4", category="4.B.2.a") == approx(
        {2001: 100 * per_hectare, 2002: 200 * per_hectare}
    )
    assert inventory.tonnes(2001, "4.A.1", gas="CH4") == approx(50 * per_hectare)
    assert inventory.tonnes(2001, "3.F", gas="CH4") == approx(10 * 4 * 2.7 / 1000)
    assert by_year(inventory, process="disturbance") == {}


def test_a_clearing_fire_needs_cleared_land_and_counts_once():
    with pytest.raises(InputError, match=r"fires.csv line 2.* is 400, but the ledger holds 300 ha"):
        clearing("XAA,2001,cropland,forest,400")
    with pytest.raises(InputError, match="burned_on_site_fraction"):
        clearing("XAA,2001,cropland,forest,100", settings='[method]\nedition = "1996"\n')


RICE = "country,year,water_regime,area_ha,days,preseason,amendment,amendment_t_ha"
FIELD = "continuously_flooded,200,100,short_dry"


def test_the_amendments_of_one_field_add_up_inside_equation_5_3():
    rice = table(
        RICE,
        f"XAA,2010,{FIELD},compost; Fresh straw;green_manure,8; 2.5;4",
        f"XAA,2011,{FIELD},fresh_straw,2.5",
        f"XAA,2012,{FIELD},,",
    )
    plain = 200 * 100 * 1.30 / 1000
    # Table 5.14: compost 0.05, fresh straw 1, green manure 0.5.
    expected = {2010: plain * (1 + 8 * 0.05 + 2.5 + 4 * 0.5) ** 0.59, 2011: plain * 3.5**0.59, 2012: plain}
    inventory = Inventory(years(2010, 2012), rice=rice)
    assert by_year(inventory, process="rice") == approx(expected)
    assert sorted(inventory["factors"].filter(factor="rice_amendment")["value"]) == [0.05, 0.5, 1]


def test_amendments_with_decimal_commas():
    rice = table(RICE.replace(",", "\t"), "XAA\t2010\tupland\t200,5\t100\t\tfresh_straw;compost\t2,5;1")
    assert read(rice=rice).tables["source_rice"]["amendments"].to_list() == ["compost 1; fresh_straw 2.5"]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("compost;fresh_straw,5", "one figure for each amendment"),
        ("compost,5;3", "one figure for each amendment"),
        ("compost;fresh_straw,", "one figure for each amendment"),
        ("compost;straw bales,5;3", "not known here"),
        ("compost;fresh_straw,5;NE", "figure of zero or more"),
        ("compost;fresh_straw,5;-3", "figure of zero or more"),
    ],
)
def test_a_list_of_amendments_that_cannot_be_read(cells, words):
    with pytest.raises(InputError, match=f"line 2.*{words}"):
        read(rice=table(RICE, f"XAA,2010,{FIELD},{cells}"))


def test_a_line_that_stops_keeps_its_value_unless_a_new_one_takes_its_place():
    lines = {
        "XAA": [(2010, "upland"), (2011, "upland"), (2010, "continuously_flooded")],
        "XAB": [(2010, "upland"), (2011, "upland"), (2010, "continuously_flooded"), (2011, "single_aeration")],
    }
    rows = (f"{country},{year},{regime},100,100,short_dry,," for country in lines for year, regime in lines[country])
    inventory = Inventory(years(2010, 2011), rice=table(RICE, *rows))
    assert by_year(inventory, country="XAA") == approx({2010: 13, 2011: 13})
    assert by_year(inventory, country="XAB") == approx({2010: 13, 2011: 13 * 0.6})  # table 5.12


FACTOR = "factor,value,unit,source,country,region,year"


@pytest.fixture(scope="module")
def regions():
    return Inventory(
        years(2000, 2005) + NO_HISTORY,
        areas=table(
            "country,year,class,area_ha,region,climate",
            *(f"XAA,2000,forest,100,{name},tropical_wet" for name in ("Nord-Été", "South")),
        ),
        rice=table(
            "country,year,water_regime,area_ha,days,preseason,region",
            *(f"XAA,2000,continuously_flooded,10,100,short_dry,{name}" for name in ("Delta", "Hills")),
        ),
        sales=table(
            "country,year,product,quantity,unit,region",
            "XAA,2000,total nitrogen,100,t N,South",
            "XAA,2000,total nitrogen,10,t N,Delta",
        ),
        factors=table(
            FACTOR,
            "forest_growth,3,t dm/ha/yr,Plots,XAA,,",
            "forest_growth,2,t dm/ha/yr,Plots,,nord-ete,2001",
            "forest_growth,8,t dm/ha/yr,Plots,,nord-ete,2004",
            "rice_ch4,2,kg CH4/ha/day,Chambers,,Delta,",
            "rice_ch4,4,kg CH4/ha/day,Chambers,,Delta,2002",
            "ef1,0.02,kg N2O-N/kg N,Chambers,,South,",
        ),
    )


def test_a_rate_by_year_is_interpolated_and_held_and_a_region_goes_before_its_country(regions):
    def growth(region):
        found = by_year(regions, region=region, pool="above_ground")
        return [-found[year] * 12 / 44 / (100 * 0.47) for year in range(2000, 2006)]

    assert growth("Nord-Été") == approx([2, 2, 4, 6, 8, 8])
    assert growth("South") == approx([3] * 6)
    assert (
        regions["factors"].filter(factor="forest_growth", year=2002)["assumption"].item()
        == "Interpolated between 2001 and 2004"
    )


def test_a_year_beside_a_row_for_all_years_serves_that_year_only(regions):
    methane = by_year(regions, process="rice")
    assert [methane[year] for year in (2001, 2002, 2003)] == approx([2 + 1.3, 4 + 1.3, 2 + 1.3])


def test_sales_take_the_factor_of_their_region(regions):
    assert regions.tonnes(2000, "3.D.1.a") == approx((100 * 0.02 + 10 * 0.01) * N2O)


def test_the_years_around_an_interpolated_rate_count_as_used():
    rates = (f"rice_ch4,{value},kg CH4/ha/day,Chambers,,,{year}" for year, value in ((2000, 1), (2004, 2), (2008, 3)))
    inventory = Inventory(years(2001, 2001), rice=table(RICE, f"XAA,2001,{FIELD},,"), factors=table(FACTOR, *rates))
    assert inventory.tonnes(2001) == approx(200 * 100 * 1.25 / 1000)
    assert inventory.findings("unusual_factors") == []
    states = inventory["input_accounts"].filter(file="inputs/factors.csv").select("state", "figures")
    assert dict(states.rows()) == {"used": 2, "out_of_scope": 1}


def test_a_stock_cannot_differ_by_year():
    with pytest.raises(InputError, match=r"line 2.*'soc_ref' cannot differ by year"):
        read(factors=table(FACTOR, "soc_ref,50,t C/ha,Survey,,,2000", "soc_ref,55,t C/ha,Survey,,,2010"))


def test_every_rate_can_be_given_by_year(demo):
    """The same value in two years is the same as that value in all years."""
    tables = {file.name: file.read_bytes() for file in (demo / "inputs").glob("*.csv") if file.stem != "factors"}

    def emissions(*dates):
        rows = (f"{name},0.5,{FACTORS[name][0]},Trial,,,{year}" for name in sorted(YEARLY_FACTORS) for year in dates)
        return by_year(Inventory(years(2000, 2010) + EDITION_2019, **tables, factors=table(FACTOR, *rows)))

    assert emissions(2003, 2006) == approx(emissions(""))


def test_own_soil_factors_for_each_cover_of_settlements_and_for_wetlands():
    """10 ha of grassland, which holds 47 t C/ha, go to each class."""
    kept = {"roads": 0.5, "yards": 0.6, "settlements": 0.8, "lawns": 1.3, "marsh": 1.4, "wetlands": 1}
    inventory = Inventory(
        years(2001, 2001) + NO_HISTORY,
        classes=table(
            "class,land_use,system",
            "roads,settlements,paved",
            "yards,settlements,paved",
            "lawns,settlements,turf",
            "marsh,wetlands,",
        ),
        areas="country,year,class,area_ha,climate\nXAA,2000,grassland,100,tropical_moist",
        changes=table(
            "country,year,from_class,to_class,area_ha,climate",
            *(f"XAA,2001,grassland,{name},10,tropical_moist" for name in kept),
        ),
        factors=table(
            "factor,value,unit,source,class",
            "f_sealed,0.5,ratio,Cores,roads",
            "f_lu,0.6,ratio,Cores,yards",
            "f_mg,1.3,ratio,Cores,lawns",
            "f_lu,1.4,ratio,Cores,marsh",
        ),
    )
    for name, share in kept.items():
        tonnes = by_year(inventory, pool="mineral_soil", gas="CO2", **{"class": name}).get(2001, 0)
        assert -tonnes * 12 / 44 == approx(10 * 47 * (share - 1) / 20, abs=1e-9), name
    assert inventory.findings("unusual_factors") == []


@pytest.fixture(scope="module")
def dry():
    """In each country 100 ha of grassland are ploughed, 1,000 t N are sold, and maize is grown."""
    lands = {
        "XAA": (",tropical_dry", "cropland"),
        "XAB": ("tropical_dry_forest,", "cropland"),
        "XAC": (",tropical_dry", "watered"),
        "XAD": (",tropical_dry", "cropland"),
        "XAE": (",tropical_moist", "cropland"),
    }
    return Inventory(
        years(2001, 2001) + NO_HISTORY + EDITION_2019,
        classes="class,land_use,kind\nwatered,cropland,irrigated",
        areas=table(
            "country,year,class,area_ha,zone,climate",
            *(f"{name},2000,grassland,100,{place}" for name, (place, _) in lands.items()),
        ),
        changes=table(
            "country,year,from_class,to_class,area_ha,zone,climate",
            *(f"{name},2001,grassland,{field},100,{place}" for name, (place, field) in lands.items()),
        ),
        sales=table(
            "country,year,product,quantity,unit,climate,land_use",
            *(f"{name},2001,total nitrogen,1000,t N,," for name in lands),
            "XAF,2001,ammonium nitrate,1000,t N,tropical_dry,cropland",
            "XAF,2001,ammonium nitrate,100,t N,tropical_dry,paddy_rice",
        ),
        crops=table("country,year,crop,area_ha,production_t", *(f"{name},2001,maize,100,500" for name in lands)),
        factors=table(FACTOR, "leaching_share,0.25,ratio,Survey,XAD,,"),
    )


@pytest.mark.parametrize(
    ("country", "share"), [("XAA", 0), ("XAB", 1), ("XAC", 1), ("XAD", 0.25), ("XAE", 1), ("XAF", 0.1)]
)
def test_under_2019_nothing_leaches_on_dry_land_that_is_not_watered(dry, country, share):
    """XAB's climate is only assumed, XAC irrigates, XAD gives its share, and XAF floods a tenth as much."""
    leached = dry["emissions"].filter(country=country, pathway="leaching")
    assert leached.filter(process="fertiliser")["tonnes"].sum() == approx(1000 * share * 0.24 * 0.011 * N2O)
    if country != "XAF":
        for process in ("residues", "mineralisation"):
            assert (leached.filter(process=process)["tonnes"].sum() > 0) == (share > 0)
