"""Yearly production and trade of wood products, and the harvest that they are made of."""

import polars as pl

from landledger.methods.activity import series, submitted
from landledger.methods.activity.placing import WHERE
from landledger.methods.activity.wood_removals import FUEL, INDUSTRIAL, PLACE, TOTAL, under_bark, under_one_breakdown
from landledger.methods.errors import InputError
from landledger.methods.factors.lookup import Factors
from landledger.methods.rules import Scope
from landledger.methods.vocabulary import FIRST_YEAR, LAST_YEAR
from landledger.methods.wording import cite

_FLOW = ["country", "kind", "flow", "unit"]
_COLUMNS = ["year", "value", "fill", "rows"]


def wood_flows(
    own: pl.DataFrame, forestry: pl.DataFrame, harvest: pl.DataFrame, reported: pl.DataFrame, scope: Scope
) -> pl.DataFrame:
    """Production, trade, and any inflows and stocks in carbon, from each series' first year.

    `harvest` is the industrial roundwood of the project's wood removals, which goes before any other.
    """
    _refuse_inflow_beside_production(own)
    chosen = pl.col("country").is_in(scope.countries)
    fao = forestry.filter(chosen, ~pl.col("item").is_in([TOTAL, FUEL])).rename({"item": "kind", "element": "flow"})
    own, fao = (
        series.observe(rows).with_columns(pl.col("kind").replace(INDUSTRIAL, "roundwood"))
        for rows in (own.filter(chosen).rename({"product": "kind"}), fao)
    )
    own = submitted.below_wood_products(own, reported)
    # A product that the project gives in carbon takes nothing from FAO, nor from the removals.
    in_carbon = own.filter(unit="t C")
    flows = series.splice(own, fao.join(in_carbon, on=["country", "kind"], how="anti"), _FLOW, overlap=True)
    felled = harvest.join(flows, on="country", how="semi").with_columns(
        kind=pl.lit("roundwood"), flow=pl.lit("production"), unit=pl.lit("m3")
    )
    flows = series.splice(felled.join(in_carbon, on=["country", "kind"], how="anti"), flows, _FLOW, overlap=True)

    is_stock = pl.col("flow") == "stock"
    first = flows.select(pl.col("year").min().fill_null(FIRST_YEAR)).item()
    filled = [
        series.fill(flows.filter(~is_stock), _FLOW, first, scope.last_year, before="none", after="held"),
        series.fill(flows.filter(is_stock), _FLOW, first, scope.last_year + 1, before="none", after="none"),
    ]
    return pl.concat(filled).with_columns(series=pl.format("wood products, {}, {}", "kind", "flow"))


def _refuse_inflow_beside_production(own: pl.DataFrame) -> None:
    product = ["country", "product"]
    entering = own.filter(pl.col("flow").is_in(["inflow", "production"]))
    rivals = entering.filter(pl.col("flow").n_unique().over(product) > 1)
    if not rivals.is_empty():
        raise InputError(
            f"{lines}: {name} of {country} has both an inflow and a production. Keep one of them."
            for country, name, lines in cite(rivals, product).rows()
        )


def industrial_harvest(
    national: pl.DataFrame, products: pl.DataFrame, statistics: pl.DataFrame, removals: pl.DataFrame, factors: Factors
) -> pl.DataFrame:
    """Each country's industrial roundwood under bark, in the years of the project's table of removals.

    A country is left out where that table covers only some of its forest, for the statistics then stand.
    """
    partly_covered = removals.filter(~pl.col("own"), pl.col("product") != FUEL)
    national = national.join(partly_covered, on="country", how="anti").drop_nulls("volume_m3")
    given = under_bark(series.observe(national, "volume_m3", "m3"), factors)
    stated = given.filter(product=INDUSTRIAL)
    # The table of products says more about industrial wood than a total of removals does.
    has_production = products.filter(product=INDUSTRIAL, flow="production").drop_nulls("value")
    totals = given.filter(product=TOTAL).join(has_production, on="country", how="anti")
    totals = totals.join(stated, on=PLACE, how="anti", nulls_equal=True)
    places = pl.concat([stated, _without_fuelwood(totals, given.filter(product=FUEL), statistics)], how="diagonal")
    if places.is_empty():
        return places.select("country", *_COLUMNS)
    lines = under_one_breakdown(places.with_columns(product=pl.lit(INDUSTRIAL)))
    yearly = series.fill(lines, PLACE, FIRST_YEAR, LAST_YEAR, before="none", after="held")
    return series.add_up(yearly.join(places, on=["country", "year"], how="semi"), ["country"])


def _without_fuelwood(totals: pl.DataFrame, fuelwood: pl.DataFrame, statistics: pl.DataFrame) -> pl.DataFrame:
    """Total roundwood less the project's fuelwood, else less fuelwood's share in the statistics, else all of it."""
    date = ["country", "year"]
    parts = statistics.filter(pl.col("product") != TOTAL).filter(pl.col("value").sum().over(date) > 0)
    shares = parts.with_columns(pl.col("value") / pl.col("value").sum().over(date)).filter(product=INDUSTRIAL)
    shares = series.fill(shares, ["country"], FIRST_YEAR, LAST_YEAR, before="held", after="held")
    rows = totals.join(shares.select(*date, share="value"), on=date, how="left").join(
        fuelwood.select(*date, *WHERE, fuel="value"), on=[*date, *WHERE], how="left", nulls_equal=True
    )
    value = pl.col("value")
    industrial = pl.coalesce(value - pl.col("fuel"), value * pl.col("share"), value).clip(lower_bound=0)
    return rows.with_columns(industrial, fill=pl.lit("share")).select(totals.columns)
