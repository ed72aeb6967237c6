"""The account of the inputs closes, and nothing in it is left out unsaid."""

from collections.abc import Mapping

import polars as pl

from landledger.checks.validation import compare, findings, offending
from landledger.methods.wording import amount


def figures_are_accounted_for(accounts: pl.DataFrame, held: Mapping[str, int]) -> pl.DataFrame:
    """`held` is the readers' count of each file's cells, made before any row."""
    counted = pl.DataFrame(list(held.items()), {"part": pl.String, "figures": pl.Int64}, orient="row")
    balance = compare(counted, accounts, ["part"], "figures")
    detail = pl.format(
        "{} holds {} figures, but {} are accounted for, so some were lost or counted twice. This is a fault of "
        "landledger, not of the file: please report it. The same table in a plainer layout may get through.",
        "part",
        amount(pl.col("expected")),
        amount(pl.col("found")),
    )
    return findings(offending(balance, {"closes": pl.col("excess") == 0}), detail, pl.col("excess").abs())


def figures_left_out(accounts: pl.DataFrame) -> pl.DataFrame:
    """Those that no other warning names."""
    rows = accounts.filter(~pl.col("warned"), state="left_out")
    word = pl.when(pl.col("lines").str.contains("[-,]")).then(pl.lit(" lines ")).otherwise(pl.lit(" line "))
    place = pl.col("part") + (word + pl.col("lines")).fill_null("")
    one = pl.format("{}: 1 figure is left out: {}.", place, "reason")
    many = pl.format("{}: {} figures are left out: {}.", place, amount(pl.col("figures")), "reason")
    detail = pl.when(figures=1).then(one).otherwise(many)
    return findings(rows, detail, pl.col("figures"))
