"""Gases from reservoirs and ponds (2003 appendix 3a.3; 2006 appendices 2 and 3; 2019 chapter 7)."""

import polars as pl

from landledger.methods.activity.placing import place
from landledger.methods.estimates import AREA, LOSS, collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.lots import Ledger

CO2_YEARS = 10
YOUNG_YEARS = 20
_ICE_FREE = {"CO2": ("flooded_co2",), "CH4": ("flooded_ch4", "flooded_bubbles_ch4"), "N2O": ("flooded_n2o",)}
_UNDER_ICE = {"CO2": ("ice_co2",), "CH4": ("ice_ch4",), "N2O": ()}
_BY_DAY = {"process": "flooding", "equation": "2006 appendices 2 and 3"}
_ROW = ["stratum", "class", "from_land_use", "year"]
_TONNES_IN_KG = 1e-3


def flooded_land(ledger: Ledger, factors: Factors, activities: pl.DataFrame) -> pl.DataFrame:
    if not factors.edition.includes("wetlands"):
        return collect()
    water = ledger.land.filter("managed", system="flooded")
    outflow = place(activities.filter(activity="dam outflow"), water, ledger, "flooded land", is_area=False)
    ponds = factors.times_if_given(ledger.land.filter("managed", system="pond"), "pond_ch4")
    return collect(
        *(() if water.is_empty() else _reservoirs(water, outflow, ledger, factors)),
        *(_degassing(outflow, factors, gas) for gas in ("CO2", "CH4")),
        estimate(
            ponds, AREA, _TONNES_IN_KG, term="pond_ch4", gas="CH4", process="flooding", equation="2019 table 7.12"
        ),
    )


def _reservoirs(water: pl.DataFrame, outflow: pl.DataFrame, ledger: Ledger, factors: Factors) -> list[pl.DataFrame]:
    """2019 has yearly rates. The earlier editions have daily ones, and so may a project that has measured its own."""
    floods = _floods(ledger)
    daily = {"CO2": _flooded_within(CO2_YEARS, floods, ledger), "CH4": water, "N2O": water}
    terms = []
    if factors.edition.name == "2019":
        young = _flooded_within(YOUNG_YEARS, floods, ledger)
        daily["CO2"], _ = _with_own_daily_rates(daily["CO2"], factors, "CO2")
        daily["CH4"], unmeasured = _with_own_daily_rates(water, factors, "CH4")
        terms = [
            _yearly_co2(_with_own_daily_rates(young, factors, "CO2")[1], factors),
            *_yearly_ch4(unmeasured, young, factors.split(outflow, "degassing_ch4")[0], factors),
        ]
    return [*terms, *(term for gas, land in daily.items() for term in _by_day(land, factors, gas))]


def _floods(ledger: Ledger) -> pl.DataFrame:
    """The year in which each managed lot went under water. One that was a reservoir at the opening has none.

    That is not the year of its conversion: a marsh that is dammed stays wetland.
    """
    lots = ledger.describe(ledger.lots).filter(system="flooded").drop_nulls("parent")
    water = ledger.describe(ledger.lots).filter(system="flooded")["lot"].implode()
    dated = [lots.filter(~pl.col("parent").is_in(water)).select("lot", flooded="year")]
    while not dated[-1].is_empty():  # A change from one class of reservoir to another floods nothing.
        dated.append(lots.join(dated[-1].rename({"lot": "parent"}), on="parent").select("lot", "flooded"))
    return pl.concat(dated).join(lots.filter("managed"), on="lot", how="semi")


def _flooded_within(years: int, floods: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    spells = ledger.spells.join(floods, on="lot")
    return ledger.standing(spells.with_columns(until=pl.min_horizontal("until", pl.col("flooded") + years)))


def _with_own_daily_rates(land: pl.DataFrame, factors: Factors, gas: str) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The land for which the project gives some daily rate of a gas, and the rest."""
    measured = []
    for name in (*_ICE_FREE[gas], *_UNDER_ICE[gas]):
        own, land = factors.split(land, name, tier=2)
        measured.append(own)
    return pl.concat(measured), land


def _yearly_co2(young: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """The carbon of the flooded soil, for the first 20 years only."""
    rows = factors.times(young, "reservoir_carbon")
    return estimate(rows, AREA, LOSS, term="reservoir_carbon", process="flooding", equation="2019 table 7.13")


def _yearly_ch4(
    water: pl.DataFrame, young: pl.DataFrame, degassed: pl.DataFrame, factors: Factors
) -> list[pl.DataFrame]:
    """CH4 = area x factor x alpha x (1 + R_d). Where the gas below the dam is measured, R_d is left out."""
    ages = water.join(young.select(*_ROW, young_m2="m2"), on=_ROW, how="left", nulls_equal=True)
    young_m2 = pl.col("young_m2").fill_null(0)
    terms = []
    for name, m2, table in (
        ("reservoir_ch4", pl.col("m2") - young_m2, "7.9"),
        ("reservoir_ch4_young", young_m2, "7.15"),
    ):
        surface = factors.times(ages.with_columns(m2=m2).filter(pl.col("m2") > 0), name, "reservoir_trophic")
        unmeasured = surface if degassed.is_empty() else surface.join(degassed, on=_ROW, how="anti", nulls_equal=True)
        below_dam = factors.times(unmeasured, "reservoir_downstream")
        labels = {"gas": "CH4", "process": "flooding", "equation": f"2019 table {table}"}
        terms += [
            estimate(surface, AREA, _TONNES_IN_KG, term=name, **labels),
            estimate(below_dam, AREA, _TONNES_IN_KG, term=f"{name}_below_dam", **labels),
        ]
    return terms


def _by_day(land: pl.DataFrame, factors: Factors, gas: str) -> list[pl.DataFrame]:
    """Daily rates, times the days without ice and the days with it."""
    terms = []
    for name in _ICE_FREE[gas]:
        rows = factors.times(factors.times_if_given(land, name), "ice_free_days")
        terms.append(estimate(rows, AREA, _TONNES_IN_KG, term=name, gas=gas, **_BY_DAY))
    for name in _UNDER_ICE[gas]:
        rows = factors.with_value(factors.times_if_given(land, name), "ice_free_days")
        frozen = 365 - pl.col("ice_free_days")
        terms.append(estimate(rows.filter(frozen > 0), AREA, frozen * _TONNES_IN_KG, term=name, gas=gas, **_BY_DAY))
    return terms


def _degassing(outflow: pl.DataFrame, factors: Factors, gas: str) -> pl.DataFrame:
    rows = factors.times_if_given(outflow, f"degassing_{gas.lower()}")
    return estimate(rows, pl.col("amount"), _TONNES_IN_KG, term="degassing", activity_unit="m3", gas=gas, **_BY_DAY)
