"""Warnings about stocks that close, but that no land could hold, and about changes that may not be what they seem."""

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.estimates import CARBON_GAINED, CO2_PER_CARBON, Terms
from landledger.methods.land.classes import with_class, with_vegetation
from landledger.methods.land.lots import Ledger
from landledger.methods.sums import total
from landledger.methods.wording import amount, hectares

MOST_TIMES_THE_STOCK = 2
"""A class's stock is a mean of young and old stands. Old ones hold more, but the class as a whole not twice as much."""
_LARGE_T, _COMPARABLE = 1000, 0.1
_CLASS = ["country", "class"]


def stocks_out_of_bounds(by_gain_loss: pl.DataFrame) -> pl.DataFrame:
    """The first year in which a class has been credited with more than it could hold, or charged more than it held."""
    amounts = (total(name) for name in ("ha", "stock_t", "class_stock_t", "overdrawn_t"))
    classes = by_gain_loss.group_by(*_CLASS, "year").agg(amounts).sort("year")
    stock, of_class, ha = pl.col("stock_t"), pl.col("class_stock_t"), pl.col("ha")
    excess = stock - MOST_TIMES_THE_STOCK * of_class
    overfull = classes.filter(of_class > 0, excess > 1).with_columns(
        at_stake_co2e_tonnes=excess.max().over(_CLASS) * CO2_PER_CARBON
    )
    overdrawn = classes.filter(pl.col("overdrawn_t") > 1)
    too_much = pl.format(
        "In {}, from {}, gains and losses leave '{}' with {} t C/ha above ground, over twice its stock of {}. "
        "Its growth is too high for its age, or some of its harvest and fires are missing.",
        *("country", "year", "class", amount(stock / ha), amount(of_class / ha)),
    )
    too_little = pl.format(
        "In {}, {}, harvest, fire and storms have taken {} t C more from '{}' than the land held. "
        "Check their class, their unit and the growth.",
        *("country", "year", amount(pl.col("overdrawn_t")), "class"),
    )
    return merge(
        findings(overfull.unique(_CLASS, keep="first"), too_much, excess),
        findings(overdrawn.unique(_CLASS, keep="first"), too_little, pl.col("overdrawn_t")),
    )


def wood_charged_twice(forest_terms: Terms, removals: pl.DataFrame) -> pl.DataFrame:
    """Clearing and harvest are both large, and none of the removals are marked as wood from cleared land."""
    process, lost = pl.col("process"), -CARBON_GAINED
    told = removals.filter("from_clearing")["country"].implode()
    yearly = (
        forest_terms.filter(process.is_in(["clearing", "degradation", "harvest"]), pool="above_ground")
        .group_by(pl.col("country").cast(pl.String), "year")
        .agg(harvested=total(lost * (process == "harvest")), cleared=total(lost * (process != "harvest")))
        .with_columns(
            smaller=pl.min_horizontal("harvested", "cleared"), larger=pl.max_horizontal("harvested", "cleared")
        )
    )
    smaller = pl.col("smaller")
    both_large = yearly.filter(
        smaller > _LARGE_T, smaller > _COMPARABLE * pl.col("larger"), ~pl.col("country").is_in(told)
    )
    worst = both_large.sort("smaller", "year").unique("country", keep="last")
    detail = pl.format(
        "In {}, {}, forest loses {} t C to clearing and degradation, and {} t C to harvest. Wood from cleared land "
        "would count twice. In a table of wood removals, mark it with `from_clearing`.",
        *("country", "year", amount(pl.col("cleared")), amount(pl.col("harvested"))),
    )
    return findings(worst.with_columns(at_stake_co2e_tonnes=smaller * CO2_PER_CARBON), detail, smaller)


def stocks_not_compared(comparisons: pl.DataFrame) -> pl.DataFrame:
    """Land goes between a class with a measured stock and one with a default, so it is only relabelled."""
    pair = ["country", "old_class", "class"]
    pools = comparisons.group_by(pair).agg(pools=pl.col("pool").unique().sort().str.join(", "))
    moved = comparisons.unique("stand").group_by(pair).agg(pl.col("year").min(), pl.col("m2").sum())
    detail = pl.format(
        "In {}, from {}, {} go from '{}' to '{}'. One has a measured stock ({}) and the other a default, so the "
        "difference counts as no emission or removal. Give a stock for both.",
        *("country", "year", hectares(pl.col("m2")), "old_class", "class", "pools"),
    )
    return findings(moved.join(pools, on=pair), detail, pl.col("m2") / 1e4)


def crops_without_a_kind(ledger: Ledger) -> pl.DataFrame:
    """Two perennial classes may be two crops, but nothing says so, and nothing else tells them apart."""
    changes = ledger.changes.filter(system="perennial", old_system="perennial")
    pair = ["country", "old_class", "class"]
    moved = changes.group_by(pair).agg(pl.col("year").min(), pl.col("m2").sum())
    described = ledger.classes.with_columns(practice=pl.struct("management", "input", "managed", "kind").rank("dense"))
    moved = with_class(with_class(moved, described, "practice"), described, "practice", prefix="old_")
    alike = with_vegetation(moved, ledger.classes).filter(pl.col("practice") == pl.col("old_practice"), crop="")
    detail = pl.format(
        "In {}, from {}, {} go from '{}' to '{}', and their trees are taken to stay. "
        "If these are two crops, give each class a `kind`, so that the old one is cleared.",
        *("country", "year", hectares(pl.col("m2")), "old_class", "class"),
    )
    return findings(alike, detail, pl.col("m2") / 1e4)
