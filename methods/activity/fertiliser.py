"""Yearly tonnes of nitrogen, urea and lime."""

import polars as pl

from landledger.methods.activity import series, submitted
from landledger.methods.activity.breakdowns import as_zeros, with_zeros
from landledger.methods.activity.completing import complete, nowhere
from landledger.methods.rules import Scope
from landledger.methods.sums import total
from landledger.methods.vocabulary import FIRST_YEAR, LAST_YEAR, NITROGEN_IN_UREA, OFF_FARM_USES, PART_OF_TOTAL

IMPOSSIBLE_UREA = 10
"""FAO's urea is left out where it holds this many times all the nitrogen used, as kilograms taken for tonnes do."""
_GENERAL_PRODUCTS = ["nitrogen", "organic fertiliser"]
_ON_FARM = ~pl.col("land_use").is_in(OFF_FARM_USES).fill_null(False)


def urea_against_nitrogen(products: pl.DataFrame, nutrients: pl.DataFrame) -> pl.DataFrame:
    """FAO's urea, with its nitrogen as a multiple of all the nitrogen that FAO gives for that year."""
    whole = nutrients.filter(pl.col("value") > 0, element="agricultural_use").select("country", "year", whole="value")
    rows = products.filter(item="urea", element="agricultural_use").join(whole, on=["country", "year"])
    times = pl.col("value") * NITROGEN_IN_UREA / pl.col("whole")
    return rows.with_columns(times=times, impossible=times > IMPOSSIBLE_UREA)


def fertiliser_use(
    sales: pl.DataFrame,
    nutrients: pl.DataFrame,
    products: pl.DataFrame,
    reported: pl.DataFrame,
    scope: Scope,
    *,
    by_region: bool,
) -> pl.DataFrame:
    """Tonnes of each substance, on farms (a null `land_use`) and on each other use.

    Regions are added up, unless they have to stay apart `by_region` for factors of their own.
    """
    keys = ["country", "substance", "land_use", "climate", "region"]
    national = submitted.below_sales(_sales_totals(sales, keys, by_region=by_region), reported)
    impossible = urea_against_nitrogen(products, nutrients).filter("impossible")
    products = products.join(impossible, on=["country", "year", "item"], how="anti")
    fao = series.observe(pl.concat([nutrients, products]).filter(element="agricultural_use"))
    fao = nowhere(fao.rename({"item": "substance"}), "land_use", "climate", "region")
    # National urea already holds the urea in UAN.
    has_urea = national.filter(substance="urea")["country"].implode()
    fao = fao.filter((pl.col("substance") != "uan") | ~pl.col("country").is_in(has_urea))
    joined = _with_fao(national, fao, keys)

    is_urea = pl.col("substance").is_in(["urea", "uan"])
    nitrogen = series.add_up(joined.filter(_ON_FARM, substance="nitrogen"), ["country"])
    urea = series.follow(joined.filter(is_urea), nitrogen, keys, ["country"], fill_as="share")
    is_share = pl.col("fill").eq_missing("share")
    urea = urea.filter(~is_share | (pl.col("year") < pl.col("year").filter(~is_share).min().over(keys)))
    use = complete(pl.concat([joined.filter(~is_urea), urea]), keys, "substance", scope)
    return _within_the_nitrogen(use, has_urea)


def _within_the_nitrogen(use: pl.DataFrame, has_own_urea: pl.Series) -> pl.DataFrame:
    """FAO's urea cannot hold more nitrogen than the country uses that year, and is `capped` to it."""
    value, date = pl.col("value"), ["country", "year"]
    nitrogen = use.filter(substance="nitrogen").group_by(date).agg(most=total(value) / NITROGEN_IN_UREA)
    is_excess = (pl.col("substance") == "urea") & ~pl.col("country").is_in(has_own_urea) & (value > pl.col("most"))
    return (
        use.join(nitrogen, on=date, how="left", maintain_order="left")
        .with_columns(
            value=pl.when(is_excess).then("most").otherwise(value),
            fill=pl.when(is_excess)
            .then(pl.concat_str("fill", pl.lit("capped"), separator=", ", ignore_nulls=True))
            .otherwise("fill"),
        )
        .drop("most")
    )


def _with_fao(national: pl.DataFrame, fao: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """FAO's agricultural use includes forestry, so what the project puts on forest is taken out of it."""
    subject = ["country", "substance"]
    on_forest = series.add_up(national.filter(land_use="forest"), subject)
    on_forest = series.fill(on_forest, subject, FIRST_YEAR, LAST_YEAR, before="none", after="held")
    fao = fao.join(on_forest, on=[*subject, "year"], how="left", suffix="_forest").with_columns(
        (pl.col("value") - pl.col("value_forest").fill_null(0)).clip(lower_bound=0),
        rows=pl.coalesce(pl.concat_list("rows", "rows_forest"), "rows"),
    )
    on_farms = national.filter(_ON_FARM)
    whole = pl.struct("land_use", "climate", "region").n_unique().over(subject) == 1
    # The overlap compares like with like only where the farms are one series.
    parts = [
        series.follow(on_farms.filter(is_whole), fao, keys, subject, overlap=overlap)
        for is_whole, overlap in ((whole, True), (~whole, False))
    ]
    others = (national.filter(~_ON_FARM), fao.join(on_farms, on=subject, how="anti"))
    return pl.concat([*parts, *(rows.select(parts[0].columns) for rows in others)])


def _sales_totals(sales: pl.DataFrame, keys: list[str], *, by_region: bool) -> pl.DataFrame:
    """The sum over products, in the years that have any figure.

    A product that is blank or missing between its first and last row is filled. Outside them it was
    not sold: holding it would count it twice when a product is renamed.
    """
    table, details = ["country", "substance", "off_farm"], ["region", "particular", "applied_to", "climate"]
    line, year = [*table, *details, "product"], pl.col("year")
    listed = series.observe(sales.filter(pl.col("substance") != PART_OF_TOTAL), "tonnes", "t").with_columns(
        applied_to="land_use",
        off_farm=pl.when(~_ON_FARM).then("land_use"),
        particular=pl.when(~pl.col("product").is_in(_GENERAL_PRODUCTS)).then("product"),
    )
    if not listed["value"].count():
        return listed.clear().select(*keys, "year", "value", "fill", "rows")
    listed = with_zeros(listed, table, details, ["product"], span=["product", "region"])
    listed = pl.concat([listed, _urea_not_sold(listed, line)])
    first, last = listed.select(year.min().alias("first"), year.max()).row(0)
    matters = pl.col("applied_to").is_in([*OFF_FARM_USES, "paddy_rice"]) | (pl.col("substance") == "biochar")
    use = pl.when(matters).then("applied_to")
    parts = (
        series.fill(series.add_up(listed.drop_nulls("value"), line), line, first, last, before="held", after="held")
        .join(listed.group_by(line).agg(first=year.min()), on=line, nulls_equal=True)
        .filter(year >= pl.col("first"))
        .with_columns(land_use=use, region=pl.when(by_region).then("region"))
    )
    return series.add_up(parts.filter(pl.col("fill").is_null().any().over(*table, "year")), keys)


def _urea_not_sold(listed: pl.DataFrame, line: list[str]) -> pl.DataFrame:
    """Zero before its first year and after its last, where other products of nitrogen are listed and no sum of them."""
    place, year = ["country", "off_farm"], pl.col("year")
    nitrogen = listed.filter(pl.col("rows").list.len() > 0, substance="nitrogen").drop_nulls("value")
    itemised = nitrogen.filter(~pl.col("product").str.ends_with("nitrogen").any().over(*place, "year"))
    urea = (
        listed.filter(substance="urea")
        .select(*line, first=year.min().over(place), last=year.max().over(place))
        .unique()
    )
    beside = urea.join(itemised.select(*place, "year").unique(), on=place, nulls_equal=True)
    return as_zeros(beside.filter(~year.is_between("first", "last")).drop("first", "last"), listed)
