"""Gases other than CO2 from fire (2006 eq. 2.27). The CO2 is in the stock changes, or regrows."""

import polars as pl

from landledger.methods.estimates import collect, estimate
from landledger.methods.factors import Factors

GASES = ("CH4", "N2O", "CO", "NOx")


def fire_gases(disturbed: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    burned = factors.times(disturbed.filter("managed", cause="fire"), "fuel_burned")
    residues = (pl.col("land_use") == "cropland") & (pl.col("system") != "perennial")
    return collect(
        *(
            estimate(
                factors.times(burned, f"fire_{gas.lower()}"),
                pl.col("amount"),
                1e-3,
                term="burned_area",
                category=pl.when(residues).then(pl.lit("3.F")),
                process="fire",
                gas=gas,
                equation="2006 2.27",
            )
            for gas in GASES
        )
    )
