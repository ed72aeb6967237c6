"""Tier 2 outside forest: trees, shrubs and dead matter on cropland, grassland, wetlands and settlements.

Each applies only where the project gives its factor or its stocks.
"""

import polars as pl

from landledger.methods.activity.placing import covering
from landledger.methods.estimates import AREA, GAIN, LOSS, collect, estimate, without_factors
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.lots import Ledger

_DEAD = {"dead_wood": "open_dead_wood", "litter": "open_litter"}
_ROW = ["stratum", "class", "pool"]


def _open(land: pl.DataFrame) -> pl.DataFrame:
    return land.filter("managed", pl.col("land_use") != "forest")


def _left(ledger: Ledger) -> pl.DataFrame:
    use = pl.col("old_land_use")
    return ledger.changes.filter(pl.col("managed") | pl.col("old_managed"), use != "forest", use != pl.col("land_use"))


def _with_roots(shoots: pl.DataFrame, factors: Factors, of: str = "class") -> pl.DataFrame:
    roots = factors.times_if_given(shoots, "open_root_shoot", of=of).with_columns(pool=pl.lit("below_ground"))
    both = pl.concat([shoots.with_columns(pool=pl.lit("above_ground")), roots])
    return both.filter(pl.col("pool").is_in(factors.edition.pools))


def cleared_woody(ledger: Ledger, factors: Factors) -> pl.DataFrame:
    stock = factors.times_if_given(
        _left(ledger).filter(pl.col("old_system").ne_missing("perennial")), "woody_stock", of="old_class"
    )
    return estimate(
        _with_roots(stock, factors, "old_class"),
        AREA,
        LOSS,
        term="cleared_woody",
        process="clearing",
        equation="2006 2.16",
    )


def by_rates(ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """Gains and losses of woody biomass (2006 eq. 2.7) and of dead matter (eq. 2.18 and 2.23)."""
    land, years = _open(ledger.land), ledger.transition_years
    terms = [cleared_woody(ledger, factors)]
    for name, sign, process in (("woody_growth", GAIN, "growth"), ("woody_loss", LOSS, "harvest")):
        rows = _with_roots(factors.times_if_given(land.filter(pl.col("system").ne_missing("perennial")), name), factors)
        terms.append(estimate(rows, AREA, sign, term=name, process=process, equation="2006 2.7"))
    for name, sign, process in (("open_litter_in", GAIN, "growth"), ("open_litter_out", LOSS, "decomposition")):
        rows = factors.times_if_given(land.filter(pl.col("from_land_use").is_null()), name)
        terms.append(estimate(rows, AREA, sign, term=name, pool="litter", process=process, equation="2006 2.18"))
    built_up = pl.col("age").fill_null(years).clip(upper_bound=years) / years
    for pool, name in _DEAD.items():
        labels = {"pool": pool, "equation": "2006 2.23"}
        new, old = (
            factors.times_if_given(land.drop_nulls("from_land_use"), name),
            factors.times_if_given(_left(ledger), name, of="old_class"),
        )
        terms.append(estimate(new, AREA, GAIN / years, term="new_open_dead_matter", process="growth", **labels))
        terms.append(
            estimate(old, AREA, LOSS * built_up, term="cleared_open_dead_matter", process="clearing", **labels)
        )
    return collect(*terms)


def measured_on(land: pl.DataFrame, stocks: pl.DataFrame, ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """Rows of `land`, each beside the most specific series of each pool, with the factor that makes it carbon.

    Roots that were not measured follow the shoots, where they have a ratio (2003 eq. 3.4.6).
    """
    vagueness = 2 * pl.col("region").is_null() + pl.col("zone").is_null()
    rows = covering(stocks.with_columns(vagueness=vagueness), land, ledger).drop_nulls("change")
    rows = rows.filter(pl.col("vagueness") == pl.col("vagueness").min().over(_ROW))
    is_carbon = pl.col("series").str.contains("_carbon")
    parts = [without_factors(rows.filter(is_carbon)), factors.times(rows.filter(~is_carbon), "grass_carbon_fraction")]
    rows = pl.concat(parts).with_columns(tier=pl.lit(2, pl.Int8))
    shoots = rows.filter(pool="above_ground").join(rows.filter(pool="below_ground"), on=_ROW[:2], how="anti")
    roots = factors.times_if_given(shoots, "open_root_shoot").with_columns(pool=pl.lit("below_ground"))
    return pl.concat([rows, roots]).filter(pl.col("pool").is_in(factors.edition.pools))


def by_stocks(ledger: Ledger, factors: Factors, stocks: pl.DataFrame) -> pl.DataFrame:
    """The change in a measured stock per hectare, on land that stays in its use (2006 eq. 2.5)."""
    land = _open(ledger.land).filter(pl.col("from_land_use").is_null())
    rows = measured_on(land, stocks, ledger, factors)
    labels = {"term": "open_stock_change", "process": "stock_difference", "equation": "2006 2.5"}
    return estimate(rows, AREA, GAIN * pl.col("change"), **labels)


def unless_measured(terms: pl.DataFrame, measured: pl.DataFrame) -> pl.DataFrame:
    """A measured stock already holds the growth and the harvest of its pool."""
    inside = measured.select(*_ROW, "from_land_use").unique()
    yearly = pl.col("process") != "clearing"
    return collect(
        terms.filter(~yearly), terms.filter(yearly).join(inside, on=inside.columns, how="anti", nulls_equal=True)
    )
