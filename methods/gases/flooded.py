"""Gases from reservoirs and ponds (2003 appendix 3a.3; 2006 appendices 2 and 3; 2019 chapter 7)."""

import polars as pl

from landledger.methods.activity.placing import place
from landledger.methods.estimates import AREA, collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.lots import Ledger

CO2_YEARS = 10
_ICE_FREE = (("CO2", "flooded_co2"), ("CH4", "flooded_ch4"), ("CH4", "flooded_bubbles_ch4"), ("N2O", "flooded_n2o"))
_UNDER_ICE = (("CO2", "ice_co2"), ("CH4", "ice_ch4"))


def flooded_land(ledger: Ledger, factors: Factors, activities: pl.DataFrame) -> pl.DataFrame:
    if not factors.edition.includes("wetlands"):
        return collect()
    water = ledger.land.filter("managed", system="flooded")
    lots = ledger.describe(ledger.lots).filter(system="flooded")
    # A marsh that is dammed stays wetland, so the year of its conversion is not that of its flooding.
    flooded_in = pl.when(pl.col("parent").is_in(pl.col("lot").implode())).then("converted").otherwise("year")
    lots = lots.with_columns(ends=flooded_in + CO2_YEARS).filter("managed").drop_nulls("parent")
    spells = ledger.spells.join(lots.select("lot", "ends"), on="lot")
    new = ledger.describe(ledger.standing(spells.with_columns(until=pl.min_horizontal("until", "ends"))))
    labels = {"process": "flooding", "equation": "2006 appendices 2 and 3"}
    terms = []
    for gas, name in _ICE_FREE:
        rows = factors.times(factors.times_if_given(new if gas == "CO2" else water, name), "ice_free_days")
        terms.append(estimate(rows, AREA, 1e-3, term=name, gas=gas, **labels))
    for gas, name in _UNDER_ICE:
        rows = factors.with_value(factors.times_if_given(new if gas == "CO2" else water, name), "ice_free_days")
        frozen = 365 - pl.col("ice_free_days")
        terms.append(estimate(rows.filter(frozen > 0), AREA, frozen * 1e-3, term=name, gas=gas, **labels))
    outflow = place(activities.filter(activity="dam outflow"), water, ledger, "flooded land", is_area=False)
    for gas in ("CO2", "CH4"):
        rows = factors.times_if_given(outflow, f"degassing_{gas.lower()}")
        terms.append(estimate(rows, pl.col("amount"), 1e-3, term="degassing", activity_unit="m3", gas=gas, **labels))
    ponds = factors.times_if_given(ledger.land.filter("managed", system="pond"), "pond_ch4")
    return collect(
        *terms, estimate(ponds, AREA, 1e-3, term="pond_ch4", gas="CH4", process="flooding", equation="2019 table 7.12")
    )
