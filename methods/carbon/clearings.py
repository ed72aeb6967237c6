"""What becomes of cleared biomass: the disturbance matrix of 2006 table 5.7, and worksheet 5B of 1996.

The biomass pool loses it all in the year of clearing. The shares that are burned or left to decay pass
to dead wood, and are emitted from there, so that no tonne is counted twice.
"""

from dataclasses import replace

import polars as pl

from landledger.methods.carbon import forest, open_land, vegetation
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.errors import InputError
from landledger.methods.estimates import CO2_PER_CARBON, collect, estimate, for_more_factors
from landledger.methods.factors.lookup import Factors
from landledger.methods.gases.fire import GASES
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import DECAY_YEARS
from landledger.methods.sums import total

PROCESSES = ("transfer", "burning", "decay")
_SHARES = {
    "burned_on_site_fraction": "burned_on_site",
    "burned_off_site_fraction": "burned_off_site",
    "decay_fraction": "left_to_decay",
}
_BY_RATIO = {
    "CH4": (("ratio_ch4",), 16 / 12),
    "CO": (("ratio_co",), 28 / 12),
    "N2O": (("fuel_nitrogen", "ratio_n2o"), 44 / 28),
    "NOx": (("fuel_nitrogen", "ratio_nox"), 46 / 14),
}
_ACTIVITY, _CONSTANT = pl.col("activity"), pl.col("constant")


def _cleared(ledger: Ledger, stocks: Forest, open_stocks: pl.DataFrame) -> pl.DataFrame:
    """Terms of above-ground biomass lost on conversion. In 1996 it is net of what grows back."""
    factors, is_1996 = stocks.factors, stocks.factors.edition.name == "1996"
    terms = collect(
        forest.clearing(ledger, stocks),
        vegetation.annual_vegetation(ledger, factors),
        vegetation.cleared_perennials(ledger, factors, open_stocks),
        open_land.cleared_woody(ledger, factors),
    )
    origin, conversion = pl.col("from_land_use"), ["stratum", "class", "from_land_use", "year"]
    terms = terms.filter(
        origin.is_in(["forest", "grassland"]) if is_1996 else origin.is_not_null(),
        pl.col("land_use") != "forest",
        pool="above_ground",
    )
    terms = terms.filter(total("tonnes").over(conversion) > 1e-9) if is_1996 else terms.filter(process="clearing")
    return for_more_factors(terms)


def fate_of_clearings(ledger: Ledger, stocks: Forest, open_stocks: pl.DataFrame) -> pl.DataFrame:
    factors = stocks.factors
    if not set(_SHARES) & set(factors.choices):
        return collect()
    cleared = _cleared(replace(ledger, first_year=ledger.first_year - DECAY_YEARS + 1), stocks, open_stocks)
    _refuse_excess(cleared, factors)
    terms = []
    for name, term in _SHARES.items():
        part = factors.times_if_given(cleared, name)
        labels = {"term": term, "pool": "dead_wood", "equation": "2006 2.16"}
        terms.append(estimate(part, _ACTIVITY, -_CONSTANT, process="transfer", **labels))
        if name == "decay_fraction":
            later = part.with_columns(year=pl.int_ranges("year", pl.col("year") + DECAY_YEARS)).explode("year")
            terms.append(estimate(later, _ACTIVITY, _CONSTANT / DECAY_YEARS, process="decay", **labels))
            continue
        charred, whole = factors.split(part, "oxidised_fraction")
        burned = pl.concat([factors.times(charred, "oxidised_fraction"), whole])
        terms.append(estimate(burned, _ACTIVITY, _CONSTANT, process="burning", **labels))
        if name == "burned_on_site_fraction":  # The other gases of fuel belong to the energy sector.
            terms += [_other_gas(burned, factors, gas) for gas in GASES]
    return collect(*terms).filter(pl.col("year").is_between(ledger.first_year, ledger.last_year))


def _other_gas(burned: pl.DataFrame, factors: Factors, gas: str) -> pl.DataFrame:
    """From the carbon released before 2006 (2003 eq. 3.2.19), and from the dry matter since."""
    names, weight = (
        _BY_RATIO[gas] if factors.edition.is_before_2006 else (("/carbon_fraction", f"fire_{gas.lower()}"), 1e-3)
    )
    rows = factors.times(burned.with_columns(fuel=pl.col("from_land_use").cast(pl.String)), *names, of="fuel")
    constant = _CONSTANT * weight / CO2_PER_CARBON
    return estimate(
        rows, _ACTIVITY, constant, term="burned_on_site", pool=None, process="burning", gas=gas, equation="2006 2.27"
    )


def _refuse_excess(cleared: pl.DataFrame, factors: Factors) -> None:
    cells = ["country", "stratum", "class"]
    shares = pl.concat(factors.times_if_given(cleared.select(cells).unique(), name) for name in _SHARES)
    for country, name, whole in (
        shares.group_by(cells)
        .agg(pl.col("rate").sum())
        .filter(pl.col("rate") > 1 + 1e-9)
        .drop("stratum")
        .sort("country", "class")
        .head(1)
        .rows()
    ):
        raise InputError(
            f"For land cleared to '{name}' in {country}, the factors {', '.join(_SHARES)} add up to {whole:g}, more "
            "than the whole. Give all three in a table of factors; `landledger factors` shows the defaults."
        )
