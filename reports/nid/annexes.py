"""Annex I, the key categories, and annex II, the uncertainties (2006 volume 1, tables 4.2, 4.3 and 3.3)."""

from collections.abc import Iterator

import polars as pl

from landledger.methods.sums import total
from landledger.reports.nid.blocks import Block, Grid, Heading, Place
from landledger.reports.nid.subject import KILO, Subject, category_title

_LINE = ["category", "gas"]
_LABELS = (category_title(pl.col("category")).alias("Category"), pl.col("gas").fill_null("All").alias("Gas"))


def key_categories(subject: Subject) -> Iterator[Block]:
    yield Heading(1, "Annex I: Key categories")
    has_others = not subject["source_other_sectors"].is_empty()
    others = (
        "The country's other sectors are in the shares, though the tables do not list them."
        if has_others
        else "The country's other sectors are not in this analysis. With them, fewer of these categories would be key."
    )
    yield (
        "The categories are ranked by approach 1 of the 2006 IPCC Guidelines, volume 1, chapter 4. Each of the most "
        f"detailed categories of the reporting tables is ranked for each gas. {others}"
    )
    yield f"The key categories make up {85 if subject.uses_flexibility else 95} % of each assessment."
    for table, title in (
        ("key_categories", "With the land sector"),
        ("key_categories_without_lulucf", "Without the land sector"),
    ):
        if not (ranked := subject[table].filter(approach=1)).is_empty():
            yield Heading(2, title)
            yield from _assessments(subject, ranked)
    yield Place("key categories", "Name any category that is key for qualitative reasons, and any flexibility used.")


def _assessments(subject: Subject, ranked: pl.DataFrame) -> Iterator[Block]:
    years = [subject.first_year, subject.last_year]
    for year in sorted(set(years)):
        yield from _ranking(
            subject, f"Level assessment for {year}", ranked.filter(assessment="level", year=year), [year]
        )
    yield from _ranking(subject, "Trend assessment, {}-{}".format(*years), ranked.filter(assessment="trend"), years)


def _with_emissions(subject: Subject, rows: pl.DataFrame, years: list[int]) -> pl.DataFrame:
    """Adds a column of kilotonnes for each year."""
    for year in dict.fromkeys(years):
        emitted = subject["emissions"].filter(year=year).drop_nulls("co2e_tonnes")
        sums = emitted.group_by(_LINE).agg((total("co2e_tonnes") / KILO).alias(f"{year} (kt CO2 eq)"))
        rows = rows.join(sums, on=_LINE, how="left", maintain_order="left")
    return rows


def _ranking(subject: Subject, caption: str, ranked: pl.DataFrame, years: list[int]) -> Iterator[Block]:
    if ranked.is_empty():
        return
    rows = _with_emissions(subject, ranked.sort("cumulative_share", *_LINE), years).select(
        *_LABELS,
        pl.col(r"^.*\(kt CO2 eq\)$"),
        (100 * pl.col("share")).alias("Share (%)"),
        (100 * pl.col("cumulative_share")).alias("Cumulative (%)"),
        pl.when("is_key").then(pl.lit("yes")).otherwise(pl.lit("no")).alias("Key"),
    )
    yield Grid(caption, rows)


def uncertainties(subject: Subject) -> Iterator[Block]:
    yield Heading(1, "Annex II: Uncertainty assessment")
    yield (
        "Errors are propagated by approach 1 of the 2006 IPCC Guidelines, volume 1, chapter 3. Each percentage is half "
        "the 95 % interval. A factor or an input that serves several categories or years has the same error in all of "
        "them, so the lines do not add up to the totals as independent errors would. Measured stocks count as data."
    )
    levels = subject["uncertainty"].filter(year=subject.last_year)
    lines = levels.filter(approach=1).drop_nulls("gas").sort(_LINE)
    if not lines.is_empty():
        yield Grid(f"Uncertainty of each category in {subject.last_year}", _table_3_3(subject, lines))
        yield Grid("Uncertainty of the sectors. Agriculture is without livestock", _of_sectors(subject, levels))
    yield Place("uncertainty", "Say where the uncertainties of your own data come from, and name any flexibility used.")


def _table_3_3(subject: Subject, lines: pl.DataFrame) -> pl.DataFrame:
    share, is_factor = pl.col("variance_share"), pl.col("source").str.starts_with("factor:")
    shares = subject["uncertainty_sources"].group_by(_LINE).agg(factors=total(share.filter(is_factor)))
    trends = subject["trend_uncertainty"].filter(approach=1).select(*_LINE, trend=(pl.col("high") - pl.col("low")) / 2)
    rows = lines.join(shares, on=_LINE, how="left", maintain_order="left")
    rows = rows.join(trends, on=_LINE, how="left", maintain_order="left")
    percent, of_factors = pl.col("uncertainty_percent"), pl.col("factors").fill_null(0).clip(0, 1)
    return _with_emissions(subject, rows, [subject.first_year, subject.last_year]).select(
        pl.col("category").alias("Category"),
        pl.col("gas").alias("Gas"),
        pl.col(r"^.*\(kt CO2 eq\)$"),
        (percent * (1 - of_factors).sqrt()).alias("Data (± %)"),
        (percent * of_factors.sqrt()).alias("Factors (± %)"),
        percent.alias("Both (± %)"),
        ((pl.col("high") - pl.col("low")) / 2 / KILO).alias("Level (± kt)"),
        (pl.col("trend") / KILO).alias("Trend (± kt)"),
    )


def _of_sectors(subject: Subject, levels: pl.DataFrame) -> pl.DataFrame:
    trends = subject["trend_uncertainty"].filter(pl.col("gas").is_null())
    trends = trends.select("category", "approach", "trend_percent", "low_percent", "high_percent", "left_out")
    rows = levels.filter(pl.col("gas").is_null()).join(trends, on=["category", "approach"], how="left")
    return rows.sort("category", "approach").select(
        _LABELS[0],
        pl.col("approach").replace_strict({1: "propagation", 2: "Monte Carlo"}).alias("Approach"),
        (pl.col("co2e_tonnes") / KILO).alias(f"{subject.last_year} (kt CO2 eq)"),
        (pl.col("low") / KILO).alias("Lower limit"),
        (pl.col("high") / KILO).alias("Upper limit"),
        pl.col("trend_percent").alias("Trend (%)"),
        pl.col("low_percent").alias("Lower (%)"),
        pl.col("high_percent").alias("Upper (%)"),
        pl.col("left_out").alias("Left out of the trend"),
    )
