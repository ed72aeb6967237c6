"""Gases from fire (2006 eq. 2.27). The CO2 of vegetation is in the stock changes, or regrows."""

import polars as pl

from landledger.methods.estimates import LOSS, collect, estimate
from landledger.methods.factors.lookup import Factors

GASES = ("CH4", "N2O", "CO", "NOx")
ON_FIELDS = (pl.col("land_use") == "cropland") & (pl.col("system") != "perennial")
IS_SEEN_IN_ORCHARD = (
    pl.col("origin").is_in(["satellite", "submission"]) & (pl.col("land_use") == "cropland") & ~ON_FIELDS
)
"""The cropland fires of a satellite or a submission are those of residues, so none lies in an orchard."""
CAN_LIE_THERE = ((pl.col("cause") != "peat_fire") | pl.col("soil").str.starts_with("organic")) & ~IS_SEEN_IN_ORCHARD
REGROWTH_YEARS = 50
"""What closed forest needs to regrow: in 2006 table 4.12, tropical lowland forests hold 36 to 54 years' growth."""
_AMOUNT = pl.col("amount")
_CROPS = {
    "3.F.1.a": "wheat|winter_wheat|spring_wheat",
    "3.F.1.b": "barley",
    "3.F.1.c": "maize",
    "3.F.1.d": "grains|millet|oats|rice|rye|sorghum",
    "3.F.2": "beans_and_pulses|dry_bean|peanut|soybean",
    "3.F.3": "potato|root_crops|tubers",
    "3.F.4": "sugar_cane",
}
BY_CROP = pl.coalesce(
    *(pl.when(pl.col("kind").str.contains(rf"\b({crops})\b")).then(pl.lit(code)) for code, crops in _CROPS.items()),
    pl.lit("3.F.5"),
)
_IS_CONTROLLED = pl.col("kind").str.contains(r"(\bcontrolled|_prescribed_fire|_slash_burn|_clearing_fire)\b")
_TERM = pl.when(_IS_CONTROLLED).then(pl.lit("controlled_burn")).otherwise(pl.lit("burned_area"))
_OF_PEAT = (("CO2", "peat_fire_carbon", LOSS), ("CH4", "peat_fire_ch4", 1.0), ("CO", "peat_fire_co", 1.0))


def with_savanna_woodland(disturbed: pl.DataFrame, strata: pl.DataFrame) -> pl.DataFrame:
    """Divides the assessment's forest fires, which include those of open woodland, by what can burn so often.

    Closed forest can burn once in `REGROWTH_YEARS`. In the tropics and subtropics, the share of a country's usual
    burned area that goes beyond that gets the kind of savanna woodland, and so its fuel (2006 table 2.4).
    """
    is_warm = pl.col("stratum").is_in(strata.filter(pl.col("zone").str.contains("tropical"))["stratum"].implode())
    closed = pl.col("available") / REGROWTH_YEARS / pl.min_horizontal("usual_ha", "available")
    is_divided = (is_warm & (pl.col("origin") == "assessment") & (closed < 1)).fill_null(False)
    woodland = disturbed.filter(is_divided).with_columns(_AMOUNT * (1 - closed), kind=pl.lit("late_savanna_woodland"))
    return pl.concat([disturbed.with_columns(_AMOUNT * pl.when(is_divided).then(closed).otherwise(1)), woodland])


def fuel_burned(fires: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """The default is what a fire consumes, so only a project's own fuel mass takes a combustion factor."""
    weighed, typical = factors.split(fires, "fuel_mass")
    return pl.concat(
        [factors.times(weighed, "fuel_mass", "combustion_fraction"), factors.times(typical, "fuel_burned")]
    )


def fire_gases(disturbed: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    burned = fuel_burned(disturbed.filter("managed", cause="fire"), factors)
    category = pl.when(ON_FIELDS).then(BY_CROP)
    peat = factors.times_if_given(disturbed.filter("managed", cause="peat_fire"), "peat_burned")
    return collect(
        *(
            estimate(
                factors.times(burned, f"fire_{gas.lower()}"),
                _AMOUNT,
                1e-3,
                term=_TERM,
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
                term=_TERM,
                pool="organic_soil",
                process="fire",
                gas=gas,
                equation="2013 2.8",
            )
            for gas, name, weight in _OF_PEAT
        ),
    )
