"""Warnings about the harvest, which the forest and the wood products share."""

import polars as pl

from landledger.checks.validation import findings
from landledger.methods.activity.placing import covering
from landledger.methods.activity.wood_removals import INDUSTRIAL, managed_forest
from landledger.methods.land.lots import Ledger
from landledger.methods.wording import amount, cite, hectares

ROUNDING = 0.02
"""Two figures for one harvest may differ by this share, which allows for bark and for rounding."""
_DATE = ["country", "year"]


def unharvested_forest(removals: pl.DataFrame, ledger: Ledger, by_stock_difference: pl.Series) -> pl.DataFrame:
    """Managed forest that goes by gains and losses, and that no row of its country's removals covers."""
    removals = removals.filter(pl.col("own").any().over(_DATE), ~pl.col("country").is_in(by_stock_difference.implode()))
    if removals.is_empty():
        return findings(removals, pl.lit(""))
    forest = managed_forest(ledger).join(removals, on=_DATE, how="semi")
    unnamed = forest.join(covering(removals, forest, ledger), on=["stratum", "class", "year"], how="anti")
    yearly = unnamed.group_by(_DATE).agg(pl.col("m2").sum(), classes=pl.col("class").unique().sort().str.join(", "))
    worst = yearly.sort("m2", "year").unique("country", keep="last")
    lines = cite(removals.select("country", "rows").explode("rows").unnest("rows"), ["country"])
    detail = pl.format(
        "{}: in {}, {}, these wood removals leave out {} of managed forest ({}). Its growth is counted and no "
        "harvest, so the sink is overstated. Add its removals, with 0 if there were none.",
        *("lines", "country", "year", hectares(pl.col("m2")), "classes"),
    )
    return findings(worst.join(lines, on="country").with_columns(subject="classes"), detail, pl.col("m2") / 10_000)


def two_harvests(harvest: pl.DataFrame, products: pl.DataFrame) -> pl.DataFrame:
    """The table of removals and that of wood products both give a year's industrial roundwood, and differ."""
    made = products.filter(product=INDUSTRIAL, flow="production", unit="m3").select(
        *_DATE, "file", "line", made="value"
    )
    gap = (pl.col("value") - pl.col("made")).abs()
    differing = harvest.join(made, on=_DATE).filter(gap > ROUNDING * pl.col("made"))
    worst = differing.sort(gap, "year").unique("country", keep="last")
    removed = cite(worst.select("country", "rows").explode("rows").unnest("rows"), ["country"])
    detail = pl.format(
        "{} line {} gives {} m3 of industrial roundwood for {}, {}, and {} give {} m3 under bark. "
        "The removals serve for both the forest and the wood products. Correct one of the tables.",
        *("file", "line", amount(pl.col("made")), "country", "year", "lines", amount(pl.col("value"))),
    )
    return findings(worst.join(removed, on="country"), detail, gap)
