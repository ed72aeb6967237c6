"""Warnings about what changed since the last version."""

from collections.abc import Mapping

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.land.points import in_every_year
from landledger.methods.sums import total
from landledger.methods.wording import amount

_NAMES = ("item", "element", "variable", "product", "cause")


def history_moves(recalculations: pl.DataFrame, before: pl.DataFrame, percent: float) -> pl.DataFrame:
    """A published year moves by more than a share of its categories' figures, taken without their signs."""
    date = ["country", "year"]
    moved = recalculations.filter(pl.col("cause") != "coverage").group_by(date).agg(total("change_co2e_tonnes"))
    size = before.group_by(date).agg(gross=total(pl.col("co2e_tonnes").abs()))
    share = 100 * pl.col("change_co2e_tonnes").abs() / pl.col("gross")
    large = moved.join(size, on=date).filter(pl.col("gross") > 0, share > percent)
    large = large.with_columns(count=pl.len().over("country"), share=share)
    detail = pl.format(
        "In {}, {} published year(s) moved by over {} %; {} moved most, by {} t CO2e ({} %). See `landledger diff`.",
        "country",
        "count",
        amount(pl.lit(percent)),
        "year",
        amount(pl.col("change_co2e_tonnes")),
        amount(pl.col("share")),
    )
    worst = large.sort("share", "year").unique("country", keep="last")
    return findings(worst, detail, pl.col("change_co2e_tonnes").abs())


def sources_shrink(before: Mapping[str, pl.DataFrame], after: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """A country, item or year that the last version's sources had is gone."""
    parts = []
    for name, old in before.items():
        if "year" not in old:
            continue
        old, new = old.drop_nulls(["country", "year"]), after[name]  # A factor may be for all countries or years.
        if "last_year" in old:
            old, new = (in_every_year(rows.select("country", "year", "last_year").unique()) for rows in (old, new))
        item = [column for column in _NAMES if column in old]
        gone = old.join(new, on=["country", "year", *item], how="anti", nulls_equal=True)
        what = pl.concat_str(item, separator=" ").unique().sort().str.join(", ") if item else pl.lit("rows")
        lost = gone.group_by("country").agg(
            what=what, count=pl.len(), year=pl.col("year").min(), last=pl.col("year").max()
        )
        detail = pl.format(
            name + " has lost {} figure(s) of {}: {}, within {}-{}.",
            "count",
            "country",
            "what",
            "year",
            "last",
        )
        parts.append(findings(lost, detail, pl.col("count")))
    return merge(*parts)
