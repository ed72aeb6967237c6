"""Stocks that close but that no land could hold, and changes that may not be what they seem."""

from functools import cache

from pytest import approx

from tests.building import NO_HISTORY, Inventory, years
from tests.methods.land_tables import CLASSES, areas, changes, factors, stocks, table


@cache
def inventory():
    """XAA is never harvested, XAB is overcut, XAC and XAD clear and harvest, XAE and XAF change class."""
    return Inventory(
        years(2000, 2012) + NO_HISTORY,
        classes=CLASSES,
        areas=areas(
            *("XAA,planted_forest,100", "XAB,other_land,100", "XAC,forest,9000", "XAD,forest,9000"),
            *("XAE,dense,500", "XAF,cocoa,500"),
        ),
        changes=changes(
            *("XAB,2001,other_land,forest,100", "XAC,2001,forest,cropland,100", "XAD,2001,forest,cropland,100"),
            *("XAE,2003,dense,open,200", "XAF,2003,cocoa,coffee,200", "XAF,2004,cocoa,mulched,100"),
        ),
        wood=table(
            "country,year,product,volume_m3,bark,from_clearing",
            *("XAB,2001,roundwood,0,over,", "XAB,2002,roundwood,3000,over,", "XAB,2003,roundwood,0,over,"),
            *("XAC,2001,roundwood,8000,over,", "XAD,2001,roundwood,5000,over,no", "XAD,2001,roundwood,3000,over,yes"),
        ),
        stocks=stocks("XAE,2000,dense,above_ground_carbon,150"),
        factors=factors(
            *(f"forest_agb,100,,{code}" for code in ("XAA", "XAC", "XAD")),
            forest_growth=10,
            bcef_r=1,
            carbon_fraction=0.5,
        ),
    )


def test_forest_that_outgrows_its_class_or_is_overdrawn():
    # 50 + 5 t C a year passes 100 in the eleventh year. XAB has grown 2 x 500 t C when it loses 1,500.
    found = "\n".join(inventory().findings("stocks_out_of_bounds"))
    assert "In XAA, from 2011, gains and losses leave 'planted_forest' with 105 t C/ha" in found
    assert "In XAB, 2002, harvest, fire and storms have taken 500 t C more from 'forest'" in found
    assert "XAE" not in found


def test_marked_wood_is_not_charged_again():
    charged = [
        inventory().carbon_gain(2001, country=country, pool="above_ground", process="harvest")
        for country in ("XAC", "XAD")
    ]
    assert charged == approx([-8000 * 0.5, -5000 * 0.5])
    assert "already in the loss from clearing" in inventory()["input_accounts"]["reason"]
    [found] = inventory().findings("wood_charged_twice")
    assert found.startswith("In XAC, 2001, forest loses 5,000 t C to clearing and degradation, and 4,000 t C to")


def test_a_measured_stock_is_not_set_against_a_default():
    [found] = inventory().findings("stocks_not_compared")
    assert found.startswith("In XAE, from 2003, 200 ha go from 'dense' to 'open'.")
    assert inventory()["emissions"].filter(country="XAE", process="degradation").is_empty()
    gaps = inventory()["carbon_gaps"].filter(country="XAE", pool="above_ground", rule="relabelling")
    assert gaps["unreconciled_t"].to_list() == approx([200 * (180 * 0.5 - 150)])  # Table 4.12


def test_two_crops_that_nothing_tells_apart():
    [found] = inventory().findings("crops_without_a_kind")
    assert found.startswith("In XAF, from 2003, 200 ha go from 'cocoa' to 'coffee'")
