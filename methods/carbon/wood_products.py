"""Harvested wood products by first-order decay (2006 and 2019 chapter 12; 2003 appendix 3a.1)."""

import math

import numpy as np
import polars as pl
from numpy.typing import NDArray

from landledger.methods.estimates import GAIN, LOSS, Terms, collect, estimate, without_factors
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.lots import Ledger
from landledger.methods.ordering import in_order
from landledger.methods.rules import Scope, years
from landledger.methods.sums import total

START = 1900
_CATEGORIES = {"sawnwood": "4.G.1.a", "panels": "4.G.1.b", "paper": "4.G.2"}
_POOL, _DATE = ["country", "kind"], ["country", "year"]
_Yearly = NDArray[np.float64]


def in_forest_climate(flows: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """Tropical wood is denser. A country's wood is taken to be of the climate with most forest in the first year."""
    land = ledger.land.filter(year=ledger.first_year).join(ledger.strata.select("stratum", "climate"), on="stratum")
    m2 = pl.col("m2")
    areas = land.group_by("country", "climate").agg(m2.sum(), forest=m2.filter(pl.col("land_use") == "forest").sum())
    largest = areas.sort("forest", "m2", "climate").unique("country", keep="last").select("country", "climate")
    return flows.join(largest, on="country", how="left", maintain_order="left")


def _in_carbon(flows: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    parts = [without_factors(flows.filter(unit="t C")).with_columns(carbon="value", tier=pl.lit(2, pl.Int8))]
    for unit, name in (("m3", "wood_carbon"), ("t", "paper_carbon")):
        rows = factors.with_value(flows.filter(unit=unit), name)
        parts.append(rows.with_columns(carbon=pl.col("value") * pl.col(name)).select(parts[0].columns))
    return pl.concat(parts)


def _domestic_share(wide: pl.DataFrame, edition: str) -> pl.DataFrame:
    """The share of each product that is made of the country's own wood. Without the figures, it is all."""
    made, bought, sold = pl.col("production"), pl.col("imports").fill_null(0), pl.col("exports").fill_null(0)
    used = made + bought - sold
    kind, output = pl.col("kind"), made.filter(pl.col("kind").is_in(list(_CATEGORIES))).sum().over(_DATE)
    if edition == "2019":  # Eq. 12.8
        share = pl.when(used > 0).then((made - sold) / used).when(made.is_not_null()).then(0).clip(0, 1)
    else:  # Eq. 12.3 credits exported logs too. They cannot make more products than there was wood.
        share = pl.min_horizontal(pl.when(used > 0).then(made / used), pl.max_horizontal(made / output, 1).fill_nan(1))
        share = pl.when(made.is_not_null()).then(share)
    wide = wide.with_columns(share=share)

    def of(feedstock: str) -> pl.Expr:
        return pl.col("share").filter(kind == feedstock).first().over(_DATE).fill_null(1)

    pulp = pl.when((kind == "paper") & (edition == "2019")).then(of("pulp")).otherwise(1)
    return wide.with_columns(share=of("roundwood") * pulp)


def _decay(inflow: _Yearly, opening: _Yearly, rate: _Yearly, edition: str) -> _Yearly:
    """Each year's change of stock. Where `opening` has a figure, the year begins with that stock."""
    kept = 1 / (1 + rate) if edition == "2003" else np.exp(-rate)
    entering = kept if edition == "2003" else (1 - kept) / rate
    stock, changes = np.zeros(len(rate)), np.zeros_like(inflow)
    for year in range(inflow.shape[1]):
        stock = np.where(np.isnan(opening[:, year]), stock, opening[:, year])
        changes[:, year] = (kept - 1) * stock + entering * inflow[:, year]
        stock = stock + changes[:, year]
    return changes


def _run(inflows: pl.DataFrame, stocks: pl.DataFrame, factors: Factors, last_year: int) -> pl.DataFrame:
    """Every year since 1900, with the `change` in use and in landfill."""
    edition, year, inflow = factors.edition.name, pl.col("year"), pl.col("inflow")
    pools = (
        inflows.sort("year")
        .group_by(_POOL)
        .agg(
            pl.col("formula", "rate").first(),
            pl.col("tier").max(),
            since=year.first(),
            first=inflow.first(),
            early=inflow.head(5).mean(),
        )
    )
    pools = factors.with_value(pools, "half_life").with_columns(decay=math.log(2) / pl.col("half_life")).sort(_POOL)
    grid = pools if edition == "2019" else factors.with_value(pools, "wood_use_growth").sort(_POOL)
    grid = grid.join(years(START, last_year), how="cross", maintain_order="left_right")
    for table_of, column in ((inflows, "inflow"), (stocks, "stock")):
        grid = grid.join(
            table_of.select(*_POOL, "year", column), on=[*_POOL, "year"], how="left", maintain_order="left"
        )
    if edition == "2019":  # Eq. 12.4: the pool begins in balance.
        unopened = (year == pl.col("since")) & (pl.col("stock").cum_count().over(_POOL) == 0)
        grid = grid.with_columns(
            pl.col("stock").fill_null(pl.when(unopened).then(pl.col("early") / pl.col("decay"))),
            inflow.fill_null(pl.when(pl.col("stock").cum_count().over(_POOL) > 0).then("early").otherwise(0)),
        )
    else:  # Eq. 12.6
        grid = grid.with_columns(
            inflow.fill_null(pl.col("first") * (pl.col("wood_use_growth") * (year - pl.col("since"))).exp())
        )

    def table(column: pl.Expr) -> _Yearly:
        return grid.select(column).to_series().to_numpy().reshape(pools.height, last_year - START + 1)

    grid = grid.with_columns(
        change=_decay(table(inflow), table(pl.col("stock")), pools["decay"].to_numpy(), edition).ravel()
    )
    dumping, _ = factors.split(pools.select(_POOL), "landfill_fraction")
    for name in ("landfill_fraction", "landfill_permanent_fraction", "landfill_half_life"):
        dumping = factors.with_value(dumping, name)
    grid = grid.join(
        dumping.select(*_POOL, "^landfill_.*$", dumped="formula"), on=_POOL, how="left", maintain_order="left"
    )
    dumped, lasting = (inflow - pl.col("change")) * pl.col("landfill_fraction"), pl.col("landfill_permanent_fraction")
    rate = table(math.log(2) / pl.col("landfill_half_life"))[:, 0]
    rotting = _decay(table(dumped * (1 - lasting)), table(pl.lit(None, pl.Float64) + year), rate, edition)
    return grid.with_columns(landfill=dumped * lasting + pl.Series(rotting.ravel())).filter(year >= pl.col("since"))


def _of_pools(wide: pl.DataFrame, factors: Factors, scope: Scope, *, as_made: bool) -> tuple[Terms, Terms]:
    """The terms of the products that a country makes of its own wood, or else uses; and the terms of their trade.

    They are in tonnes of carbon. The factors that went into them are on record with the power zero.
    """
    kind = pl.col("kind")
    traded = pl.col("imports").fill_null(0) - pl.col("exports").fill_null(0)
    only_traded = (pl.col("production").count().over(_POOL) == 0) & pl.col("imports").is_not_null()
    used = (pl.when(only_traded).then(0).otherwise("production") + traded).clip(lower_bound=0)
    entering = pl.col("production") * pl.col("share") if as_made else used
    # One stock opens a pool. Stocks at two dates already hold all that came and went.
    inflow = pl.when(pl.col("stock").count().over(_POOL) < 2).then(pl.col("inflow").fill_null(entering))
    products = wide.filter(kind.is_in(list(_CATEGORIES))).with_columns(inflow=inflow)
    category = kind.replace_strict(_CATEGORIES, default="4.G.3")

    def term(
        rows: pl.DataFrame, tonnes: pl.Expr, sign: float, process: str, equation: str = "2006 12.1"
    ) -> pl.DataFrame:
        rows = scope.published(rows.with_columns(tonnes.alias("carbon")).drop_nulls("carbon"))
        labels = {"pool": "wood_products", "activity_unit": "t C", "process": process, "equation": equation}
        return estimate(
            rows,
            pl.col("carbon"),
            sign,
            term=process,
            category=category,
            series=pl.format("wood products, {}", kind),
            **labels,
        )

    # An inventory of stocks needs no decay (2003 eq. 3a.1.3).
    counted = products.filter(pl.col("inflow").is_null().all().over(_POOL)).sort("year")
    terms = [term(counted, pl.col("stock").diff().shift(-1).over(_POOL), GAIN, "stock_difference", "2003 3a.1.3")]
    if not (decaying := products.drop_nulls("inflow")).is_empty():
        run = _run(decaying, products.drop_nulls("stock"), factors, scope.last_year)
        terms += [
            term(run, pl.col("inflow"), GAIN, "inflow"),
            term(run, pl.col("inflow") - pl.col("change"), LOSS, "outflow"),
            term(
                run.drop_nulls("dumped").with_columns(formula=pl.col("formula") + pl.col("dumped")),
                pl.col("landfill"),
                GAIN,
                "landfill",
                "2003 3a.1.2",
            ),
        ]
    trading = wide.clear() if as_made else wide.join(decaying, on=_DATE, how="semi").filter(traded != 0)
    return collect(*terms), term(trading, traded, LOSS, "trade")


def by_every_approach(flows: pl.DataFrame, factors: Factors, scope: Scope) -> dict[str, pl.DataFrame]:
    if flows.is_empty() or not factors.edition.includes("wood_products"):
        return {}
    carbon, kind = _in_carbon(flows, factors), pl.col("kind")
    names = ["production", "imports", "exports", "inflow", "stock"]
    wide = (
        carbon.select(*_POOL, "year", "flow", "carbon", "formula", "rate", "tier")
        .sort("flow")
        .group_by(*_POOL, "year")
        .agg(
            *(pl.col("carbon").filter(pl.col("flow") == name).first().alias(name) for name in names),
            pl.col("formula", "rate", "tier").last(),
        )
    )
    wide = _domestic_share(wide.sort(*_DATE, kind), factors.edition.name)
    made, _ = _of_pools(wide, factors, scope, as_made=True)
    used, trade = _of_pools(wide, factors, scope, as_made=False)
    return {"production": made, "stock_change": used, "atmospheric_flow": collect(used, trade)}


def side_by_side(terms: dict[str, pl.DataFrame]) -> pl.DataFrame:
    keys = ["country", "year", "category", "approach", "process"]
    parts = [
        rows.with_columns(approach=pl.lit(approach, pl.Categorical))
        for approach, rows in (terms or {"": collect()}).items()
    ]
    return in_order(pl.concat(parts).group_by(keys).agg(total("tonnes")), keys)
