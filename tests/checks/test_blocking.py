"""Every blocking check, failing."""

from decimal import Decimal

import polars as pl
import pytest

from landledger import CheckError
from landledger.assets.graph import CHECKS
from tests.building import LAND, NO_HISTORY, Inventory, years

AREAS = "country,year,class,area_ha,climate\nXAA,2000,forest,600,tropical_dry\nXAA,2000,cropland,400,tropical_dry\n"
CHANGES = "country,year,from_class,to_class,area_ha,climate\n"
STOCKS = (
    "country,year,variable,value,unit\nXAA,2000,above_ground_carbon,50,t C/ha\nXAA,2005,above_ground_carbon,60,t C/ha"
)
FAO = """
    Area Code,Area,Item Code,Item,Element Code,Element,Year Code,Year,Unit,Value,Flag
    32,Cameroon,6601,Land area,5110,Area,2000,2000,1000 ha,100,A
    32,Cameroon,6646,Forest land,5110,Area,2000,2000,1000 ha,70,A
    32,Cameroon,6620,Cropland,5110,Area,2000,2000,1000 ha,40,A
"""
POINTS = (
    "country,point,year,class,area_ha,climate\nXAA,a,2000,forest,5,tropical_dry\nXAA,a,2005,forest,5,tropical_dry\n"
)

BAD_INPUTS = [
    (
        "national_strata_keep_their_size",
        {"land": LAND.replace("4500", "4450")},
        r"XAA, 2005 \(tropical_moist, sandy\): 50 ha vanish.\n  inputs/land.csv lines 4-5 add up to 9,950 ha; 2000 has 10,000 ha",
    ),
    (
        "national_strata_keep_their_size",
        {"land": LAND.replace("4500,tropical_moist,sandy", "4500,tropical_moist,volcanic")},
        r"\(tropical_moist, volcanic\): 4,500 ha appear",
    ),
    (
        "national_changes_lead_to_areas",
        {
            "land": AREAS + "XAA,2001,forest,500,tropical_dry\nXAA,2001,cropland,500,tropical_dry",
            "changes": CHANGES + "XAA,2001,forest,cropland,70,tropical_dry",
        },
        r"'forest' in XAA, 2001 .*30 ha vanish.\n  inputs/land.csv line 4.*inputs/changes.csv line 2",
    ),
    (
        "national_rows_are_possible",
        {"land": AREAS, "changes": CHANGES + "XAA,2001,forest,cropland,700,tropical_dry"},
        r"negative in XAA, 2001.*100 ha more of 'forest'.*\n.*changes.csv line 2",
    ),
    (
        "national_rows_are_possible",
        {"land": AREAS + "XAA,2000,Forest,600,tropical_dry"},
        r"given 2 times: inputs/land.csv lines 2, 4",
    ),
    (
        "points_keep_their_land",
        {"points": POINTS + "XAA,b,2000,forest,5,tropical_dry\nXAA,c,2005,forest,5,tropical_dry"},
        r"point 'b' \(inputs/points.csv line 4\)",
    ),
    ("points_keep_their_land", {"points": POINTS.replace("2005,forest,5", "2005,forest,5.5")}, "changes its area"),
    (
        "models_cover_their_land",
        {"land": AREAS, "model": "country,year,class,pool,carbon_change_t,area_ha\nXAA,2000,forest,litter,5,650"},
        r"covers 650 ha \(inputs/model.csv line 2\), but the ledger holds 600 ha",
    ),
    (
        "models_cover_their_land",
        {"land": LAND, "model": "country,year,class,pool,carbon_change_t,area_ha\nXAA,2000,forest,litter,5,6000"},
        r"2001.*no row is given",
    ),
    ("fao_areas_add_up", {"fao": FAO}, r"CMR, 2000: its uses exceed its land by 10,000 ha.\n.*fao.csv lines 2-4"),
]


@pytest.mark.parametrize(("check", "tables", "message"), BAD_INPUTS)
def test_bad_land_is_blocked(check, tables, message):
    with pytest.raises(CheckError, match=message):
        Inventory("[inventory]\nfirst_year = 2000\n[land]\nreconcile = false", **tables)


def test_rounding_is_absorbed_and_logged():
    inventory = Inventory(years(2000, 2005), land=LAND.replace("4500", "4500.6"))
    assert inventory.area(2005) == 10_000
    assert inventory["land_adjustments"].select("year", "source_area_ha", "area_ha").rows() == [
        (2005, 5500, Decimal("5499.4"))
    ]


def first(column, change):
    return lambda rows: rows.with_columns(
        pl.when(pl.int_range(pl.len()) == 0).then(change).otherwise(column).alias(column)
    )


def doubled(rows):
    return pl.concat([rows, rows.head(1)])


AREA, SQUARE_METRE = pl.col("area_ha"), Decimal("0.0001")
FAULTS = [
    ("land_keeps_its_size", "land_areas", first("area_ha", AREA + SQUARE_METRE)),
    ("land_keeps_its_size", "land_areas", lambda rows: rows.filter(pl.col("year") != 2003)),
    ("cohorts_add_up", "land_areas", first("land_use", pl.lit("wetlands"))),
    ("matrix_joins_the_years", "land_matrix", first("to_land_use", pl.lit("wetlands"))),
    ("matrix_joins_the_years", "land_matrix", lambda rows: rows.with_columns(from_land_use="to_land_use")),
    ("areas_are_valid", "land_matrix", first("area_ha", -AREA)),
    ("areas_are_valid", "land_matrix", first("area_ha", None)),
    ("areas_are_valid", "land_matrix", lambda rows: rows.with_columns(area_ha=float("inf"))),
    ("areas_are_valid", "land_matrix", doubled),
    ("areas_are_valid", "land_matrix", lambda rows: rows.filter(pl.col("year") != 2003)),
    ("pools_cover_the_land", "mineral_soil", doubled),
    ("carbon_closes", "litter", lambda rows: rows.slice(1)),
    ("forest_carbon_closes", "forest_biomass", doubled),
    ("pools_cover_the_land", "crop_and_grass_biomass", first("tonnes", None)),
    ("forest_carbon_closes", "forest_biomass", first("tonnes", pl.col("tonnes") + 1)),
]


@pytest.fixture(scope="module")
def sound():
    return Inventory(years(2000, 2005) + NO_HISTORY, land=LAND, stocks=STOCKS).steps


@pytest.mark.parametrize(("check", "step", "spoil"), FAULTS)
def test_a_fault_in_a_step_is_caught(sound, check, step, spoil):
    assert sound.unchecked(check).is_empty()
    spoiled = sound.changing({step: spoil(sound[step])})
    assert set(spoiled.unchecked(check)["country"]) == {"XAA"}
    with pytest.raises((CheckError, pl.exceptions.InvalidOperationError)):
        spoiled["emissions"]


def test_every_blocking_check_has_a_failing_case():
    tested = {case[0] for case in (*BAD_INPUTS, *FAULTS)}
    tested.add("tables_fit_their_schemas")  # In test_schemas.py.
    tested.add("figures_are_accounted_for")  # In tests/sources/test_accounts.py.
    assert tested == {name for name, check in CHECKS.items() if check.blocking}
