"""Carbon in mineral soil."""

import numpy as np
import polars as pl

from landledger.methods import vocabulary
from landledger.methods.carbon.tracked_soil import Paths, generations, soil_paths, soil_rates
from landledger.methods.estimates import AREA, GAIN, LOSS, Terms, collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.gases.nitrogen import OFF_FARM
from landledger.methods.land.lots import LONG_AGO, Ledger
from landledger.methods.land.matching import Integers

_MINERAL = {"pool": "mineral_soil", "process": "soil_change", "equation": "2006 2.25"}
_OF_EQUILIBRIUM = ("soc_ref", "f_lu", "f_mg", "f_i")
# A seal is 0 for none, 1 for the usual f_sealed, or `_OWN_SEAL` plus the position of a paved class that has its own.
_SEALS, _OWN_SEAL = 2**20, 2


def mineral_lots(ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """The lots on mineral soil in their order, described, each with the `state` that sets its equilibrium.

    Coastal soil has its own method. Land that becomes coastal keeps its state here, and that method adds to it.
    """
    coastal = ledger.coastal_lots
    lots = (
        ledger.describe(ledger.lots).sort("lot").with_columns(is_coastal=pl.col("lot").is_in(coastal["lot"].implode()))
    )
    return lots.with_columns(
        state=pl.Series(_soil_states(lots, factors)),
        is_tracked=pl.col("stratum").is_in(ledger.tracked["stratum"].implode()),
    ).filter(
        pl.col("soil").is_in(vocabulary.MINERAL_SOILS),
        ~pl.col("lot").is_in(coastal.filter("from_the_start")["lot"].implode()),
    )


def mineral_soil(lots: pl.DataFrame, ledger: Ledger, factors: Factors) -> Terms:
    """Each change moves the soil from one equilibrium to the next over the transition period (2006 eq. 2.25)."""
    is_tracked = pl.col("is_tracked")
    return collect(
        _by_formulation_a(lots.filter(~is_tracked), ledger, factors),
        _by_formulation_b(lots.filter(is_tracked), ledger, factors),
    )


def _by_formulation_a(lots: pl.DataFrame, ledger: Ledger, factors: Factors) -> Terms:
    """When land changes again within the period, the rest of the earlier flux goes with it to its new category."""
    running = _running_changes(lots, ledger)
    spells = ledger.spells.join(running, on="lot").with_columns(until=pl.min_horizontal("until", "ends"))
    terms = []
    for term, state, sign in (("new_soil", "state", GAIN), ("old_soil", "old_state", LOSS)):
        land = with_equilibrium(ledger.standing(spells, state), state, factors)
        terms.append(estimate(land, AREA, sign / ledger.transition_years, term=term, **_MINERAL))
    return collect(*terms)


def _running_changes(lots: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """Each lot's own change and the earlier ones that still run: `old_state` to `state`, until it `ends`."""
    period = ledger.transition_years
    parents = lots.select(parent="lot", old_state="state", old_managed="managed", parent_year="year")
    changes = lots.join(parents, on="parent").select(
        *("parent", "parent_year", "state", "old_state"),
        change="lot",
        ends=pl.col("year") + period,
        counts=pl.col("managed") | pl.col("old_managed"),
    )
    generation = changes.with_columns(lot="change", born=pl.col("ends") - period)
    found = [generation]
    while not generation.is_empty():
        parent_still_runs = pl.col("parent_year") + period > pl.col("born").clip(lower_bound=ledger.first_year)
        earlier = generation.filter(parent_still_runs, pl.col("parent_year") > LONG_AGO)
        generation = earlier.select("lot", "born", change="parent").join(changes, on="change")
        found.append(generation)
    return pl.concat(rows.filter("counts").select("lot", "state", "old_state", "ends") for rows in found)


def _by_formulation_b(lots: pl.DataFrame, ledger: Ledger, factors: Factors) -> Terms:
    changing = lots.filter(pl.col("parent").is_not_null() | pl.col("lot").is_in(pl.col("parent").implode()))
    if changing.is_empty():
        return collect()
    changing = with_equilibrium(changing, "state", factors).rename({"rate": "equilibrium"}).sort("lot")
    spells = soil_rates(changing, follow_points(changing, ledger, factors), ledger)
    land = with_equilibrium(ledger.standing(spells, "state", "is_own", "weight"), "state", factors)
    term = pl.when("is_own").then(pl.lit("tracked_new_soil")).otherwise(pl.lit("tracked_old_soil"))
    return estimate(land, AREA, GAIN * pl.col("weight"), term=term, **_MINERAL)


def follow_points(lots: pl.DataFrame, ledger: Ledger, factors: Factors) -> Paths:
    return soil_paths(lots, ledger.transition_years, from_stock_reached=factors.edition.name == "2019")


def with_equilibrium(land: pl.DataFrame, state: str, factors: Factors, *, if_given: bool = False) -> pl.DataFrame:
    """Land times SOC_ref x F_LU x F_MG x F_I of its state, and the share that sealing leaves.

    A missing factor is an error, unless `if_given` asks to leave such land out.
    """
    names, seal = pl.lit(factors.classes["class"]), pl.col(state) % _SEALS
    land = land.with_columns(soil_class=names.gather(pl.col(state) // _SEALS))
    for name in _OF_EQUILIBRIUM if if_given else ():
        land, _ = factors.split(land, name, of="soil_class")
    stock = factors.times(land, *_OF_EQUILIBRIUM, of="soil_class")
    sealed = stock.filter(seal > 0).with_columns(
        paving=pl.coalesce(names.gather(pl.when(seal >= _OWN_SEAL).then(seal - _OWN_SEAL)), "soil_class")
    )
    return pl.concat([stock.filter(seal == 0), factors.times(sealed, "f_sealed", of="paving").drop("paving")])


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

    parent, is_coastal = lots["parent"].fill_null(0).to_numpy(), lots["is_coastal"].to_numpy()
    for born in generations(lots["year"].to_numpy()):
        old = parent[born]
        first_wet[born] = np.where(is_wet[born] & (first_wet[old] < 0), state[old], first_wet[old])
        first_paved[born] = np.where(is_paved[born] & (first_paved[old] < 0), state[old] | 1, first_paved[old])
        # What was paved from the start is in balance, and has no seal to take off its soil.
        base, first_seal = np.divmod(first_paved[born], _SEALS)
        paved = base * _SEALS + np.where(first_seal > 0, seal[born], 0)
        cases = [is_coastal[born], is_wet[born], is_paved[born]]
        state[born] = np.select(cases, [state[old], first_wet[born], paved], state[born])
    return state


def biochar(use: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """The carbon of biochar that outlasts a century (2019 eq. 2.25A)."""
    added = use.filter(pl.lit(factors.edition.name == "2019"), substance="biochar")
    added = factors.times(added, "biochar_carbon_fraction", "biochar_permanent_fraction")
    added = added.with_columns(pl.col("land_use").replace("paddy_rice", None).fill_null("cropland"))
    category = pl.col("land_use").replace_strict({**OFF_FARM, "grassland": "4.C.1"}, default="4.B.1")
    labels = {"term": "biochar_applied", "pool": "mineral_soil", "process": "biochar", "equation": "2019 2.25A"}
    return estimate(added, pl.col("value"), GAIN, activity_unit="t", category=category, **labels)
