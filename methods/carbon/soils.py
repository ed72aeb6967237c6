"""Carbon in mineral soil."""

from itertools import pairwise

import numpy as np
import polars as pl

from landledger.methods import vocabulary
from landledger.methods.carbon.tracked_soil import soil_rates
from landledger.methods.estimates import AREA, GAIN, LOSS, collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.gases.nitrogen import OFF_FARM
from landledger.methods.land.lots import LONG_AGO, Ledger
from landledger.methods.land.matching import Integers

_MINERAL = {"pool": "mineral_soil", "process": "soil_change", "equation": "2006 2.25"}
# A seal is 0 for none, 1 for the usual f_sealed, or `_OWN_SEAL` plus the position of a paved class that has its own.
_SEALS, _OWN_SEAL = 2**20, 2


def mineral_soil(ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """Each change moves the soil from one equilibrium to the next over the transition period (2006 eq. 2.25).

    When land changes again sooner, the rest of the earlier flux goes with it to its new category.
    Totals therefore equal formulation A of box 2.1.
    """
    years = ledger.transition_years
    lots = ledger.describe(ledger.lots).sort("lot")
    lots = lots.with_columns(state=pl.Series(_soil_states(lots, factors)))
    mineral = pl.col("soil").is_in(vocabulary.MINERAL_SOILS)
    tracked = lots.filter(mineral).join(ledger.tracked, on="stratum", how="semi", maintain_order="left")
    lots = lots.join(ledger.tracked, on="stratum", how="anti")
    parents = lots.select(parent="lot", old_state="state", old_managed="managed", parent_year="year")
    events = lots.filter(mineral).join(parents, on="parent")
    events = events.select(
        "parent",
        "parent_year",
        "state",
        "old_state",
        event="lot",
        ends=pl.col("year") + years,
        counts=pl.col("managed") | pl.col("old_managed"),
    )

    # Walk up each lot's ancestors for as long as their changes are still running.
    found, step = [], events.with_columns(lot="event", born=pl.col("ends") - years)
    while True:
        found.append(step.filter("counts").select("lot", "state", "old_state", "ends"))
        running = pl.col("parent_year") + years > pl.col("born").clip(lower_bound=ledger.first_year)
        step = step.filter(running, pl.col("parent_year") > LONG_AGO).select("lot", "born", event="parent")
        if step.is_empty():
            break
        step = step.join(events, on="event")
    spells = ledger.spells.join(pl.concat(found), on="lot").with_columns(until=pl.min_horizontal("until", "ends"))

    terms = [_tracked(tracked, ledger, factors)] if not tracked.is_empty() else []
    for term, state, sign in (("new_soil", "state", GAIN), ("old_soil", "old_state", LOSS)):
        land = _with_stocks(ledger.describe(ledger.standing(spells, state)), state, ledger, factors)
        terms.append(estimate(land, AREA, sign / years, term=term, **_MINERAL))
    return collect(*terms)


def _with_stocks(land: pl.DataFrame, state: str, ledger: Ledger, factors: Factors) -> pl.DataFrame:
    names, seal = pl.lit(ledger.classes["class"]), pl.col(state) % _SEALS
    land = land.with_columns(soil_class=names.gather(pl.col(state) // _SEALS))
    stock = factors.times(land, "soc_ref", "f_lu", "f_mg", "f_i", of="soil_class")
    sealed = stock.filter(seal > 0).with_columns(
        paving=pl.coalesce(names.gather(pl.when(seal >= _OWN_SEAL).then(seal - _OWN_SEAL)), "soil_class")
    )
    return pl.concat([stock.filter(seal == 0), factors.times(sealed, "f_sealed", of="paving").drop("paving")])


def _tracked(lots: pl.DataFrame, ledger: Ledger, factors: Factors) -> pl.DataFrame:
    lots = lots.filter(pl.col("parent").is_not_null() | pl.col("lot").is_in(pl.col("parent").implode()))
    lots = _with_stocks(lots, "state", ledger, factors).rename({"rate": "equilibrium"}).sort("lot")
    spells = soil_rates(lots, ledger, from_stock_reached=factors.edition.name == "2019")
    land = _with_stocks(ledger.describe(ledger.standing(spells, "state", "is_own", "weight")), "state", ledger, factors)
    term = pl.when("is_own").then(pl.lit("tracked_new_soil")).otherwise(pl.lit("tracked_old_soil"))
    return estimate(land, AREA, GAIN * pl.col("weight"), term=term, **_MINERAL)


def _soil_states(lots: pl.DataFrame, factors: Factors) -> Integers:
    """Each lot's equilibrium: `_SEALS` times the position of the class that sets it, plus its seal.

    A paved settlement keeps a share of the soil that it was built on (2006 8.3.3.2). Flooded soil has no
    method, so it stays as it was. Land that returns to either use returns to the soil it first had
    there, so that going and coming back neither creates nor loses carbon. A class for which the project gives
    soil factors has its own equilibrium instead, like any other.
    """
    classes, cells = factors.classes, lots.select("stratum", "class")
    positions = lots["class"].replace_strict(classes["class"], range(classes.height), return_dtype=pl.Int64).to_numpy()
    state: Integers = _SEALS * positions
    seal = np.where(factors.is_own_for_class(cells, "f_sealed").to_numpy(), _OWN_SEAL + positions, 1)
    inherits = ~factors.is_own_for_class(cells, "f_lu", "f_mg", "f_i").to_numpy()
    is_wet = inherits & (lots["land_use"] == "wetlands").to_numpy()
    is_paved = inherits & lots["system"].eq_missing("paved").to_numpy()
    first_wet, first_paved = np.where(is_wet, state, -1), np.where(is_paved, state, -1)

    parent = lots["parent"].fill_null(0).to_numpy()
    _, starts = np.unique(lots["year"].to_numpy(), return_index=True)
    for start, end in pairwise([*starts[1:], len(state)]):
        born, old = slice(start, end), parent[start:end]
        first_wet[born] = np.where(is_wet[born] & (first_wet[old] < 0), state[old], first_wet[old])
        first_paved[born] = np.where(is_paved[born] & (first_paved[old] < 0), state[old] | 1, first_paved[old])
        # What was paved from the start is in balance, and has no seal to take off its soil.
        base, first_seal = np.divmod(first_paved[born], _SEALS)
        paved = base * _SEALS + np.where(first_seal > 0, seal[born], 0)
        state[born] = np.select([is_wet[born], is_paved[born]], [first_wet[born], paved], state[born])
    return state


def biochar(use: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """The carbon of biochar that outlasts a century (2019 eq. 2.25A)."""
    added = use.filter(pl.lit(factors.edition.name == "2019"), substance="biochar")
    added = factors.times(added, "biochar_carbon_fraction", "biochar_permanent_fraction")
    added = added.with_columns(pl.col("land_use").replace("paddy_rice", None).fill_null("cropland"))
    category = pl.col("land_use").replace_strict({**OFF_FARM, "grassland": "4.C.1"}, default="4.B.1")
    labels = {"term": "biochar_applied", "pool": "mineral_soil", "process": "biochar", "equation": "2019 2.25A"}
    return estimate(added, pl.col("value"), GAIN, activity_unit="t", category=category, **labels)
