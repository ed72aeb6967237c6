"""Gases from fire (2006 eq. 2.27). The CO2 of vegetation is in the stock changes, or regrows."""

import polars as pl

from landledger.methods.estimates import LOSS, collect, estimate
from landledger.methods.factors import Factors

GASES = ("CH4", "N2O", "CO", "NOx")
ON_FIELDS = (pl.col("land_use") == "cropland") & (pl.col("system") != "perennial")
_AMOUNT = pl.col("amount")
_OF_PEAT = (("CO2", "peat_fire_carbon", LOSS), ("CH4", "peat_fire_ch4", 1.0), ("CO", "peat_fire_co", 1.0))


def fuel_burned(fires: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """The default is what a fire consumes, so only a project's own fuel mass takes a combustion factor."""
    weighed, typical = factors.split(fires, "fuel_mass")
    return pl.concat(
        [factors.times(weighed, "fuel_mass", "combustion_fraction"), factors.times(typical, "fuel_burned")]
    )


def fire_gases(disturbed: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    burned = fuel_burned(disturbed.filter("managed", cause="fire"), factors)
    category = pl.when(ON_FIELDS).then(pl.lit("3.F"))
    peat = factors.times_if_given(disturbed.filter("managed", cause="peat_fire"), "peat_burned")
    return collect(
        *(
            estimate(
                factors.times(burned, f"fire_{gas.lower()}"),
                _AMOUNT,
                1e-3,
                term="burned_area",
                category=category,
                process="fire",
                gas=gas,
                equation="2006 2.27",
            )
            for gas in GASES
        ),
        *(
            estimate(
                factors.times(peat, name),
                _AMOUNT,
                weight * 1e-3,
                term="burned_area",
                pool="organic_soil",
                process="fire",
                gas=gas,
                equation="2013 2.8",
            )
            for gas, name, weight in _OF_PEAT
        ),
    )
