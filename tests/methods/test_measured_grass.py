"""Grass that stays while its land goes to or from a class whose measured stock includes it.

A meadow holds 8 t of dry matter, so 8 x 0.47 = 3.76 t C/ha. In each country, 100 ha change class in 2001.
"""

from functools import cache

import pytest
from pytest import approx

from tests.building import NO_HISTORY, Inventory, years
from tests.methods.land_tables import CLASSES, areas, changes, factors, stocks

MEADOW = 8 * 0.47
MEASURED = {"XAA": 10, "XAB": 3, "XAC": 10, "XAD": 3, "XAE": 10}


@cache
def ledger():
    moves = {**dict.fromkeys(("XAA", "XAB"), "meadow,scrub"), **dict.fromkeys(("XAC", "XAD", "XAE"), "scrub,meadow")}
    return Inventory(
        years(2000, 2022) + NO_HISTORY,
        classes=CLASSES,
        areas=areas(*(f"{country},{move.split(',')[0]},100" for country, move in moves.items())),
        changes=changes(*(f"{country},2001,{move},100" for country, move in moves.items())),
        stocks=stocks(*(f"{country},2000,scrub,above_ground_carbon,{held}" for country, held in MEASURED.items())),
        factors=factors("grass_above_ground,8,meadow,", "woody_stock,8,meadow,XAE"),
    )


@pytest.mark.parametrize(
    ("country", "degradation", "growth"),
    [
        ("XAA", 0, (10 - MEADOW) / 20),
        ("XAB", 3 - MEADOW, 0),
        ("XAC", MEADOW - 10, 0),
        ("XAD", 0, MEADOW - 3),
        ("XAE", 0, (MEADOW + 8 - 10) / 20),
    ],
)
def test_only_the_difference_is_lost_or_grows(country, degradation, growth):
    rows = ledger()["emissions"].filter(country=country, year=2001, pool="above_ground")
    found = [rows.filter(process=process)["tonnes"].sum() * -12 / 44 for process in ("degradation", "growth")]
    assert found == approx([100 * degradation, 100 * growth], abs=1e-6)


def test_the_land_ends_with_its_new_class_s_stock():
    held = ledger()["carbon_stocks"].filter(year=2022, pool="above_ground").sort("country")["stock_t"]
    assert (held / 100).to_list() == approx([10, 3, MEADOW, MEADOW, MEADOW + 8])
    assert ledger().carbon_gain(None, country="XAA", pool="above_ground") == approx(100 * (10 - MEADOW))
