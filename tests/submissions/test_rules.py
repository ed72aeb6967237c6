"""The reviewers' rules, and the keys that the compiler states. Limits are those of 18/CMA.1, annex."""

import pytest

from landledger.checks import reviewers
from landledger.methods.rules import Scope
from landledger.warehouse.tables import TABLES
from tests.building import LAND, SALES, Inventory

KEYS = """
    country,category,key,explanation,likely_co2e_tonnes,year
    XAA,3.G,NE,Insignificant.,900,
    XAA,3.I,NE,Insignificant.,400,
    XAA,3.F,NE,Negligible.,,
    XAA,3.C,FX,No capacity yet.,,
    XAA,3.C,NO,No rice was grown yet.,,2000
    XAA,3.H,NO,No urea is sold.,,
"""
EARLIER = """
    country,year,category,gas,tonnes
    XAA,2005,3.G.1,CO2,50
    XAA,2005,3.H,CO2,50
    XAA,2005,3.A,CH4,50
    XAA,2005,4.E.2,CO2,50
    XAA,2000,3.C,CH4,50
"""
# 1,000,000 t in all, so that 0.05 % is 500 t and 0.1 % is 1,000 t, with a little for our own agriculture.
OTHERS = "country,year,co2e_tonnes\nXAA,2000,1000000\nXAA,2005,1000000"
TABLES_GIVEN = {"land": LAND, "sales": SALES, "keys": KEYS, "earlier": EARLIER, "others": OTHERS}


@pytest.fixture(scope="module")
def strict():
    return Inventory('[inventory]\nfirst_year = 2000\ngwp = "AR4"\n[reporting]\nsubmission_year = 2008', **TABLES_GIVEN)


@pytest.fixture(scope="module")
def flexible():
    return Inventory(
        "[inventory]\nfirst_year = 2000\n[reporting]\nsubmission_year = 2008\nflexibility = true", **TABLES_GIVEN
    )


def test_years_potentials_and_fx(strict, flexible):
    begins, ends = strict.findings("required_years")
    assert "ask for 1990" in begins
    assert "has to reach 2006" in ends
    assert "'AR4'" in strict.findings("potentials_are_ar5")[0]
    assert "keys.csv line 5: the key FX" in strict.findings("flexibility_is_claimed")[0]
    assert [flexible.findings(rule) for rule in ("required_years", "potentials_are_ar5", "flexibility_is_claimed")] == [
        []
    ] * 3


def test_flexibility_still_needs_the_base_year_of_the_ndc():
    found = reviewers.missing_years(
        Scope(("XAA",), 2020, 2022), TABLES["reported_emissions"].empty(), None, 2010, flexibility=True
    )
    assert "ask for 2010" in found["detail"].item()


def test_insignificance_has_limits_alone_and_together(strict, flexible):
    alone, together, unmeasured = strict.findings("insignificant_sources")
    assert "3.G is not insignificant. Its likely level is 900 t CO2e, and the limit is 500 t" in alone
    assert "add up to 1,300 t CO2e, and the limit is 1,001 t" in together
    assert "3.F is called insignificant without a likely level" in unmeasured
    assert flexible.findings("insignificant_sources") == [unmeasured]


def test_what_was_reported_has_to_stay(strict):
    # Urea has a figure, livestock is not ours, there are no settlements, and she says that there was no rice.
    (found,) = strict.findings("once_reported")
    assert "have no figure now: 3.G CO2 (2005). " in found


def test_her_keys_replace_ours_but_never_a_figure(strict):
    rice = strict["notation_keys"].filter(category="3.C").sort("year").select("key", "explanation").rows()
    assert rice[:2] == [("NO", "No rice was grown yet."), ("FX", "No capacity yet.")]
    assert strict["notation_keys"].filter(category="3.H").is_empty()
    assert "keys.csv line 7: what it states of 3.H stands nowhere" in strict.findings("stated_keys_apply")[0]


def test_our_explanations_hold_no_advice(strict):
    ours = strict["notation_keys"].filter(key="NE", category="3.D.1.b").row(0, named=True)
    assert "add it" in ours["reason"]
    assert ours["explanation"] == "No data on manure, compost or sludge were available."


@pytest.mark.parametrize(("flexibility", "key"), [("false", ["3.G.1", "3.G.2"]), ("true", ["3.G.1"])])
def test_key_categories_without_the_land_sector(flexibility, key):
    # Without the land, limestone is 4,400 t, dolomite 477 t and the other sectors 100 t: 88 %, 10 % and 2 %.
    inventory = Inventory(
        f"[inventory]\nfirst_year = 2005\n[reporting]\nflexibility = {flexibility}",
        land=LAND.replace("00,t", "00000,t"),
        sales="country,year,product,quantity,unit\nXAA,2005,limestone,10000,t\nXAA,2005,dolomite,1000,t",
        others="country,year,co2e_tonnes\nXAA,2005,100",
    )
    without = inventory["key_categories_without_lulucf"].filter("is_key", approach=1)
    assert without["category"].to_list() == key
    (found,) = inventory.findings("key_without_lulucf")
    assert found.endswith(", ".join(f"{code} CO2" for code in key) + ".")
