"""What becomes of cleared biomass: the disturbance matrix of 2006 table 5.7, and worksheet 5B of 1996.

The biomass pool loses it all in the year of clearing. The shares that are burned or left to decay pass
to dead wood, and are emitted from there, so that no tonne is counted twice.
"""

import polars as pl

from landledger.methods.carbon.bookkeeping.journal import Event
from landledger.methods.errors import InputError
from landledger.methods.estimates import GAIN, LOSS, Terms, collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Gaps, Stocks, stack
from landledger.methods.gases.fire import GASES
from landledger.methods.land.classes import as_defined
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import DECAY_YEARS, years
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
_HA, _LOST = pl.col("ha"), -pl.col("weight")
_TONNES = _HA * _LOST * pl.col("rate")


def has_fates(factors: Factors) -> bool:
    return bool(set(_SHARES) & set(factors.choices))


def _cleared(conversions: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """The lines of biomass that is cleared above ground.

    Worksheet 5B covers only forest and grassland that leave their use, and is net of what grows back.
    """
    if factors.edition.name != "1996":
        return conversions.filter(event=Event.CLEARED.value)
    old_use, new_use = pl.col("old_land_use"), pl.col("land_use")
    converted = conversions.filter(old_use.is_in(["forest", "grassland"]), new_use != "forest", new_use != old_use)
    return converted.filter(total(_TONNES).over("stratum", "class", "old_land_use", "year") > 1e-9)


def fate_of_clearings(conversions: pl.DataFrame, ledger: Ledger, factors: Factors) -> Terms:
    """`conversions` are the carbon ledger's."""
    if not has_fates(factors):
        return collect()
    cleared = _cleared(conversions, factors).filter(pl.col("year") > ledger.first_year - DECAY_YEARS)
    _refuse_excess(cleared, factors)
    terms = []
    for name, term in _SHARES.items():
        share = factors.times_if_given(cleared, name)
        labels = {"term": term, "pool": "dead_wood", "equation": "2006 2.16"}
        terms.append(estimate(share, _HA, GAIN * _LOST, process="transfer", **labels))
        if name == "decay_fraction":
            later = share.with_columns(year=pl.int_ranges("year", pl.col("year") + DECAY_YEARS)).explode("year")
            terms.append(estimate(later, _HA, LOSS * _LOST / DECAY_YEARS, process="decay", **labels))
            continue
        charred, whole = factors.split(share, "oxidised_fraction")
        burned = pl.concat([factors.times(charred, "oxidised_fraction"), whole])
        terms.append(estimate(burned, _HA, LOSS * _LOST, process="burning", **labels))
        if name == "burned_on_site_fraction":  # The other gases of fuel belong to the energy sector.
            terms += [_other_gas(burned, factors, gas) for gas in GASES]
    return collect(*terms).filter(pl.col("year").is_between(ledger.first_year, ledger.last_year))


def debris(conversions: pl.DataFrame, ledger: Ledger, factors: Factors) -> Stocks:
    """The cleared biomass that was left to decay, and has not yet done so."""
    left = factors.times_if_given(_cleared(conversions, factors), "decay_fraction")
    heaps = left.group_by("country", "land_use", cleared="year").agg(tonnes=total(_TONNES))
    later = heaps.join(years(ledger.first_year - 1, ledger.last_year), how="cross")
    age = pl.col("year") - pl.col("cleared") + 1
    stocks = later.filter(age.is_between(1, DECAY_YEARS)).group_by("country", "land_use", "year")
    undecayed = total(pl.col("tonnes") * (1 - age / DECAY_YEARS))
    return stack(Stocks, stocks.agg(stock_t=undecayed).with_columns(pool=pl.lit("dead_wood")))


def charcoal(conversions: pl.DataFrame, ledger: Ledger, factors: Factors) -> Gaps:
    """What burns but does not oxidise is never emitted, and is in no pool (2003 eq. 3.3.10)."""
    cleared = _cleared(conversions.filter(pl.col("year") >= ledger.first_year), factors)
    burned = pl.concat(factors.times_if_given(cleared, name) for name in _SHARES if name != "decay_fraction")
    charred, _ = factors.split(burned, "oxidised_fraction")
    if charred.is_empty():
        return stack(Gaps)
    unburned = _TONNES * (1 - pl.col("oxidised_fraction"))
    gaps = factors.with_value(charred, "oxidised_fraction").with_columns(unreconciled_t=-unburned)
    return stack(Gaps, gaps.with_columns(pool=pl.lit("dead_wood"), rule=pl.lit("charcoal")))


def _other_gas(burned: pl.DataFrame, factors: Factors, gas: str) -> Terms:
    """From the carbon released before 2006 (2003 eq. 3.2.19), and from the dry matter since."""
    names, weight = (
        _BY_RATIO[gas] if factors.edition.is_before_2006 else (("/carbon_fraction", f"fire_{gas.lower()}"), 1e-3)
    )
    fuel = as_defined(pl.col("old_land_use"), factors.classes)
    rows = factors.times(burned.with_columns(fuel=fuel), *names, of="fuel")
    labels = {"term": "burned_on_site", "process": "burning", "equation": "2006 2.27"}
    return estimate(rows, _HA, _LOST * weight, pool=None, gas=gas, **labels)


def _refuse_excess(cleared: pl.DataFrame, factors: Factors) -> None:
    cells = cleared.select("country", "stratum", "class").unique()
    shares = pl.concat(factors.times_if_given(cells, name) for name in _SHARES)
    excessive = shares.group_by(cells.columns).agg(pl.col("rate").sum()).filter(pl.col("rate") > 1 + 1e-9)
    if not excessive.is_empty():
        country, name, whole = excessive.drop("stratum").sort("country", "class").row(0)
        raise InputError(
            f"For land cleared to '{name}' in {country}, the factors {', '.join(_SHARES)} add up to {whole:g}, more "
            "than the whole. Give all three in a table of factors; `landledger factors` shows the defaults."
        )
