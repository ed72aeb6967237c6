"""Warnings about organic soil."""

import polars as pl

from landledger.checks.validation import findings
from landledger.methods.land.lots import Ledger


def undated_rewetting(ledger: Ledger) -> pl.DataFrame:
    """A stratum has one soil in all years, so only a class can say when land was rewetted."""
    to_wetland = ledger.changes.filter(pl.col("old_land_use") != "wetlands", system="other_wetlands")
    strata = to_wetland.join(ledger.strata, on="stratum", suffix="_of_stratum")
    undated = strata.filter(
        pl.col("soil_of_stratum").is_in(["organic", "organic_rewetted"]), pl.col("soil") == pl.col("soil_of_stratum")
    )
    detail = pl.format(
        "In {}, land becomes '{}' on soil that counts as {} both before and after. If it was rewetted then, give it "
        "the soil organic, and that class the kind rewetted.",
        *("country", "class", "soil"),
    )
    return findings(undated.select("country", "class", "soil").unique(), detail)


def peat_on_mineral_soil(land: pl.DataFrame) -> pl.DataFrame:
    works = land.filter(~pl.col("soil").str.starts_with("organic"), system="peat_extraction")
    detail = pl.format(
        "In {}, the peat works '{}' lie on mineral soil, so their drainage is not counted. Give them the soil organic.",
        *("country", "class"),
    )
    return findings(works.select("country", "class").unique(), detail)
