"""What harvest, fire and storms take from living biomass (2006 eq. 2.11 to 2.14, and section 5.2.1)."""

from dataclasses import dataclass

import polars as pl

from landledger.methods.activity.perennial_harvest import FELLED, IMMATURE
from landledger.methods.activity.placing import place
from landledger.methods.carbon.class_stocks import CELL, ClassStocks, Growth, with_roots, woody_losses
from landledger.methods.carbon.harvest import harvest
from landledger.methods.estimates import AREA, GAIN, LOSS, Terms, collect, estimate, without_factors
from landledger.methods.factors.lookup import Factors
from landledger.methods.frames import Activity, Land, PlacedActivity
from landledger.methods.gases.fire import fuel_burned
from landledger.methods.land import to_m2
from landledger.methods.land.lots import Ledger
from landledger.methods.sums import total
from landledger.methods.surveys.measurements import BIOMASS_POOLS

ROW = [*CELL, "from_land_use", "year"]
_AMOUNT = pl.col("amount")
_YEARLY = [*CELL, "year"]
DISTURBANCE = {"term": "disturbed_biomass", "process": "disturbance", "equation": "2006 2.14"}
_FELLING = {"term": "felled_perennials", "process": "harvest", "equation": "2006 2.7"}


@dataclass(frozen=True)
class Losses:
    """From the opening of the land ledger, since young vegetation lacks what it lost before the first year."""

    terms: Terms
    """What is taken whatever the land holds, such as a volume of wood."""
    amounts: pl.DataFrame
    """The same for the ledger: each row of land, of `ha` hectares, has `gained` so many times a formula."""
    shares: pl.DataFrame
    """On `amount` of its `ha` hectares, a row of forest loses the share `rate` of what it holds."""
    hits: pl.DataFrame
    """Perennial crops that lose the share `rate` on `m2` and then grow again. If it `is_fuel`, `rate` is t C/ha."""
    stated_growth: pl.DataFrame
    """The cells and years of perennial crops whose growth follows from a stated immature area."""


def losses(
    classes: ClassStocks,
    removals: Activity,
    disturbed: PlacedActivity,
    fellings: Activity,
    history: Ledger,
    factors: Factors,
) -> Losses:
    """`history` is the land ledger with all its years, of the countries that have any such loss."""
    # A stock that is measured at several dates already lacks what was taken from it.
    land = history.land.filter("managed")
    measured = classes.following("above_ground")
    charged = land.join(measured, on=CELL, how="anti")
    disturbed = disturbed.filter("managed", pl.col("cause").is_in(["fire", "other"]), _AMOUNT > 0)
    disturbed = disturbed.join(measured, on=CELL, how="anti")
    is_perennial = pl.col("system") == "perennial"

    orchards = place(fellings, land.filter(is_perennial), history, "perennial crops", is_area=True)
    orchards = orchards.join(measured, on=CELL, how="anti")
    immature = orchards.filter(name=IMMATURE)
    felled = orchards.filter(name=FELLED)
    stated = immature.select(_YEARLY).unique()

    by_amount, shares = _forest_disturbance(disturbed.filter(land_use="forest"), factors)
    terms = collect(
        harvest(removals, land, measured, history, factors),
        by_amount,
        _of_shrubs(charged, classes, factors),
        _by_stated_areas(immature, felled.join(stated, on=_YEARLY, how="semi"), classes, factors),
    )
    # A satellite's burned cropland is fields, so only the project's own fires reach its orchards.
    hits = _hits(felled.join(stated, on=_YEARLY, how="anti"), disturbed.filter(is_perennial, "own"), factors)
    return Losses(terms, _for_the_ledger(terms, charged), shares, hits, stated.with_columns(layer=pl.lit("trees")))


def countries_with_losses(classes: ClassStocks, ledger: Ledger, *own_tables: pl.DataFrame) -> pl.Series:
    """Those with land under gain-loss, or with rows in one of the project's tables of losses."""
    strata = ledger.strata.join(classes.parts.filter(growth=Growth.WITHOUT_END.value), on="stratum", how="semi")
    return pl.concat(rows["country"] for rows in (strata, *own_tables)).unique()


def as_background(earlier: Activity) -> Activity:
    """Years before the first are not published. Like filled years, they are cut to the land that there is."""
    return earlier.with_columns(pl.col("fill").fill_null("unpublished"))


def _for_the_ledger(terms: Terms, land: Land) -> pl.DataFrame:
    rows = terms.select(
        *ROW, "pool", "formula", "rate", "tier", gained=pl.col("activity") * (pl.col("constant") / GAIN)
    )
    rows = rows.cast({pl.Categorical: pl.String}).with_columns(layer=pl.lit("trees"))
    return rows.join(land.select(*ROW, ha=AREA), on=ROW, nulls_equal=True)


def _by_cause(disturbed: PlacedActivity, factors: Factors) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Land times the share that it loses; and fires times the carbon of their fuel.

    Without the factor `fire_fraction`, which has no default, a fire takes the fuel that it burns.
    """
    by_share, by_fuel = factors.split(disturbed.filter(cause="fire"), "fire_fraction")
    storms = factors.times(disturbed.filter(cause="other"), "disturbance_fraction")
    shares = pl.concat([factors.times(by_share, "fire_fraction"), storms])
    return shares, factors.times(fuel_burned(by_fuel, factors), "carbon_fraction")


def _forest_disturbance(disturbed: PlacedActivity, factors: Factors) -> tuple[Terms, pl.DataFrame]:
    """The terms whose biomass is known beforehand, and the shares of what the land holds (2006 eq. 2.14)."""
    shares, fuel = _by_cause(disturbed, factors)
    stated, of_holdings = factors.split(shares, "disturbed_biomass")
    shoots = factors.times(stated, "disturbed_biomass", "carbon_fraction")
    # The 2003 Guidance credits roots with growth, but charges them with no harvest or disturbance.
    takes_roots = not factors.edition.is_before_2006
    roots = factors.times(shoots.filter(takes_roots), "root_shoot")
    terms = collect(
        *(estimate(rows, _AMOUNT, LOSS, pool="above_ground", **DISTURBANCE) for rows in (fuel, shoots)),
        estimate(roots, _AMOUNT, LOSS, pool="below_ground", **DISTURBANCE),
    )
    pools = pl.DataFrame({"pool": BIOMASS_POOLS[: 1 + takes_roots], "layer": "trees"})
    kept = of_holdings.select(*ROW, "series", "amount", "rate", "formula", "tier", ha=AREA)
    return terms, kept.join(pools, how="cross")


def _of_shrubs(land: Land, classes: ClassStocks, factors: Factors) -> Terms:
    by_rates = classes.parts.filter(growth=Growth.WITHOUT_END.value)
    lost = woody_losses(land, factors).join(by_rates, on=[*CELL, "pool"], how="semi")
    return estimate(lost, AREA, LOSS, term="woody_loss", process="harvest", equation="2006 2.7")


def _by_stated_areas(immature: PlacedActivity, felled: PlacedActivity, classes: ClassStocks, factors: Factors) -> Terms:
    """The guidance's own arithmetic: the immature area grows, and the felled area loses the stock at harvest."""
    growing = with_roots(factors.times(immature, "perennial_growth"), factors)
    stocks = classes.stocks.filter(layer="trees").select(*CELL, "pool", "rate", "formula", "tier", dated="year")
    lost = felled.join(stocks, on=CELL).filter(pl.col("dated").is_null() | (pl.col("dated") == pl.col("year")))
    return collect(
        estimate(growing, _AMOUNT, GAIN, term="perennial_growth", process="growth", equation="2006 2.7"),
        estimate(lost, _AMOUNT, LOSS, **_FELLING),
    )


def _hits(felled: PlacedActivity, disturbed: PlacedActivity, factors: Factors) -> pl.DataFrame:
    """One hit for each cell, year and series, numbered. Fellings come first in a year."""
    shares, fuel = _by_cause(disturbed, factors)
    kinds = ((without_factors(felled), False, _FELLING), (shares, False, DISTURBANCE), (fuel, True, DISTURBANCE))
    keys = [*_YEARLY, "series", "rate", "formula", "tier"]
    hits = pl.concat(
        rows.group_by(keys)
        .agg(m2=pl.min_horizontal(to_m2(total("amount")), pl.col("m2").sum()))
        .with_columns(is_fuel=is_fuel, **{name: pl.lit(word) for name, word in labels.items()})
        for rows, is_fuel, labels in kinds
    )
    hits = hits.filter(pl.col("m2") > 0).sort(*_YEARLY, pl.col("process") != "harvest", "rate", "m2", "series")
    return hits.with_columns(hit=pl.int_range(pl.len()), turn=pl.int_range(1, pl.len() + 1).over(_YEARLY))
