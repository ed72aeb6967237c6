"""Gases from fires on land that is being cleared (2006 eq. 2.27, section 5.3.4).

Such a fire names the `from_class` that burns, which picks its fuel and its factors. It is reported under the
conversion. Its carbon is already in the clearing.
"""

import polars as pl

from landledger.methods.activity.placing import place
from landledger.methods.errors import InputError
from landledger.methods.estimates import collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.gases.fire import GASES
from landledger.methods.land.lots import Ledger


def clearing_fire_gases(disturbances: pl.DataFrame, ledger: Ledger, factors: Factors) -> pl.DataFrame:
    fires = disturbances.drop_nulls("from_class")
    if fires.is_empty():
        return collect()
    placed = _on_cleared_land(fires, ledger)
    _refuse_two_accounts(placed, factors)
    weighed, typical = factors.split(placed, "fuel_mass", of="from_class")
    fuel = pl.concat(
        [
            factors.times(weighed, "fuel_mass", "combustion_fraction", of="from_class"),
            factors.times(typical, "fuel_burned", of="from_class"),
        ]
    )
    labels = {"term": "controlled_burn", "process": "fire", "equation": "2006 2.27"}
    return collect(
        *(
            estimate(
                factors.times(fuel, f"fire_{gas.lower()}", of="from_class"), pl.col("amount"), 1e-3, gas=gas, **labels
            )
            for gas in GASES
        )
    )


def _on_cleared_land(fires: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """A fire may lie on any land that left its `from_class` within the transition period.

    Slash is often burned a year later, and surveys spread clearing evenly over their years. A year that is only
    filled, though, burns no more than is cleared in it.
    """
    is_given, placed = pl.col("fill").is_null(), []
    for burning in fires["from_class"].unique().sort():
        of_class = fires.filter(from_class=burning)
        for rows, years in ((of_class.filter(is_given), ledger.transition_years), (of_class.filter(~is_given), 1)):
            land = _land_from(burning, years, ledger)
            placed.append(place(rows, land, ledger, "land that came from its from_class", is_area=True))
    return pl.concat(placed)


def _land_from(former_class: str, years: int, ledger: Ledger) -> pl.DataFrame:
    """In each year, the land that left a class in the last so many `years`, and has not changed since."""
    parents = ledger.lots.filter(pl.col("class") == former_class)
    lots = ledger.lots.join(parents, left_on="parent", right_on="lot", how="semi")
    spells = ledger.spells.join(lots.select("lot", ends=pl.col("year") + years), on="lot")
    return ledger.standing(spells.with_columns(until=pl.min_horizontal("until", "ends")))


def _refuse_two_accounts(placed: pl.DataFrame, factors: Factors) -> None:
    """A share of all cleared biomass that is burned on site gives the same gases."""
    shares = factors.times_if_given(placed.filter(pl.col("amount") > 0), "burned_on_site_fraction")
    for country, year in shares.filter(pl.col("rate") > 0).select("country", "year").sort(pl.all()).head(1).rows():
        raise InputError(
            f"In {country}, {year}, both the table of fires (from_class) and the factor burned_on_site_fraction burn "
            "cleared land. Remove those fires, or set the factor to 0 in a table of factors."
        )
