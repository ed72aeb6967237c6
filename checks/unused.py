"""Warnings about a project's own inputs that do not reach the figures in the way that it may expect."""

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.rules import Scope
from landledger.methods.surveys.measurements import DEAD_POOLS, VARIABLES
from landledger.methods.vocabulary import PART_OF_TOTAL
from landledger.methods.wording import cite

_POOL = pl.col("variable").replace_strict(
    {name: pool for name, (pool, _) in VARIABLES.items()}, default=None, return_dtype=pl.String
)
_FOREST = ["country", "class", "region", "zone"]


def unused_stocks(inventory: pl.DataFrame, series_inputs: pl.DataFrame) -> pl.DataFrame:
    """A series of stocks is not used, and no other one gives its pool for the same forest and date."""
    keys = [*_FOREST, "variable"]
    of_inventory = series_inputs.filter(pl.col("file").is_in(inventory["file"].unique().implode()))
    lines = of_inventory.select("file", "line", used=True, name=pl.col("series").str.extract("^([^,]+)")).unique()
    stocks = inventory.with_columns(pool=_POOL, name="variable").drop_nulls("pool")
    stocks = stocks.join(lines, on=["file", "line", "name"], how="left").with_columns(pl.col("used").any().over(keys))
    of_all_forest = pl.all_horizontal(pl.col(_FOREST[1:]).is_null())
    given = pl.when(of_all_forest).then(pl.col("used").any().over("country", "pool", "year"))
    idle = stocks.filter(~given.otherwise(pl.col("used").any().over(*_FOREST, "pool", "year")))
    detail = pl.format(
        "{} line {}: the stocks of {} are not used. They fit no forest in the ledger, or another series serves for "
        "their pool. Check the class, region and zone, and give all dates in one variable for the same classes.",
        "file",
        "line",
        pl.concat_str(keys, separator=", ", ignore_nulls=True),
    )
    return findings(idle.sort("file", "line").unique(keys, keep="first").drop("year"), detail)


def undifferenced_stocks(inventory: pl.DataFrame, forest: Forest) -> pl.DataFrame:
    """Dead matter or soil was measured twice, but its change is in no figure."""
    repeated = inventory.filter(pl.len().over(*_FOREST, "variable") > 1).with_columns(pool=_POOL)
    levels = forest.densities.filter(pl.col("pool").is_in(DEAD_POOLS), ~pl.col("by_difference"))
    levels = levels.select("stratum", "pool").unique().join(forest.factors.strata, on="stratum")
    dead = repeated.join(levels, on=["country", "pool"], how="semi")
    advice = (
        (dead, "That needs forest biomass by stock difference, and this pool for every forest class"),
        (repeated.filter(variable="soil_carbon"), "Give it as the factor soc_ref, or its change as model results"),
    )
    return merge(
        *(
            findings(
                rows.sort("file", "line").unique(["country", "variable"], keep="first").drop("year"),
                pl.format(
                    "{} line {}: the measured change of {} is not counted. " + text + ".", "file", "line", "variable"
                ),
            )
            for rows, text in advice
        )
    )


def incomplete_sales(sales: pl.DataFrame) -> pl.DataFrame:
    """A product has no figure at all, or its rows end before the others' do, or it may be their total."""
    # A product given for the whole country goes on in its regions.
    sales = sales.with_columns(region=pl.when(~pl.col("region").has_nulls().over("country", "product")).then("region"))
    named = sales.with_columns(
        product=pl.concat_str("product", "(" + pl.col("region") + ")", separator=" ", ignore_nulls=True)
    )
    spans = named.group_by("country", "product").agg(
        pl.col("year").max(), pl.col("file").min(), figures=pl.col("tonnes").count()
    )
    ended = spans.filter(pl.col("year") < pl.col("year").max().over("country"), pl.col("figures") > 0)
    blank = pl.format("{}: '{}' has no figure in any year for {}, and is left out.", "file", "product", "country")
    stops = pl.format(
        "{}: '{}' has no rows for {} after {}, though other products do. Add rows, with 0 if none was sold.",
        "file",
        "product",
        "country",
        "year",
    )
    nitrogen = sales.filter(substance="nitrogen")
    beside = (
        nitrogen.filter(pl.col("product").n_unique().over("country", "year", "land_use") > 1, product="nitrogen")
        .sort("year")
        .unique("country", keep="first")
    )
    added = pl.format(
        "{} line {}: 'nitrogen' is added to the other products. If it already holds them, write 'total nitrogen'.",
        "file",
        "line",
    )
    parts = sales.filter(substance=PART_OF_TOTAL).sort("year", "line").unique("country", keep="first")
    filled = pl.format(
        "{} line {}: {} has no total nitrogen. Its products may be only some, so the total is filled instead. Give it.",
        *("file", "line", "year"),
    )
    return merge(
        findings(parts, filled, 3.0),
        findings(beside, added, 3.0),
        findings(spans.filter(figures=0), blank, 2.0),
        findings(ended, stops),
    )


def ended_regions(activities: pl.DataFrame) -> pl.DataFrame:
    """A region drops out of a table that goes on for other regions."""
    table, year = ["country", "activity"], pl.col("year")
    rows = activities.filter("own").with_columns(is_last=year == year.max().over(table))
    by_region = rows.filter(~(pl.col("is_last") & pl.col("region").is_null()).any().over(table)).drop_nulls("region")
    ended = by_region.filter(~pl.col("is_last").any().over(*table, "region"), pl.col("fill").is_null())
    detail = pl.format(
        "In {}, '{}' has no rows for {} after {}, though it has for other regions, and falls to zero. Add rows.",
        *("country", "activity", "region", "year"),
    )
    return findings(ended.group_by(*table, "region").agg(year.max()), detail)


def unused_activities(activities: list[pl.DataFrame], used: pl.DataFrame) -> pl.DataFrame:
    """A series of the project's own gives no figure: the edition has no method for it, or a factor is lacking."""
    given = pl.concat(rows.filter(pl.col("value") > 0).select("country", "series", "rows") for rows in activities)
    idle = given.join(used, on=["country", "series"], how="anti").explode("rows").unnest("rows").drop_nulls("line")
    detail = pl.format(
        "{}: '{}' gives no figure. The edition, its `appendices` or the factors have no method for it, "
        "or a model replaces it.",
        "lines",
        "series",
    )
    return findings(cite(idle, ["country", "series"]), detail)


def other_sectors_without_an_end(others: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    ends = scope.grid().filter(pl.col("year").is_in([scope.first_year, scope.last_year]))
    lacking = ends.join(others, on="country", how="semi").join(others.drop_nulls("value"), on=ends.columns, how="anti")
    detail = pl.format(
        "In {}, other sectors are not given for {}, so key categories by that year's level "
        "and by trend leave them out.",
        *("country", "year"),
    )
    return findings(lacking, detail)
