"""Warnings about organic soil."""

import polars as pl

from landledger.checks.validation import findings
from landledger.methods.drainage import has_kind
from landledger.methods.land.lots import Ledger
from landledger.methods.land.peat import NEEDS_DRAINS, peat_land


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


def fields_on_undrained_peat(ledger: Ledger) -> pl.DataFrame:
    """A conversion drains peat. Land that has had its use from the start keeps the soil that its table gives."""
    silent = ledger.classes.filter(NEEDS_DRAINS, ~has_kind("undrained", "rewetted"))
    fields = peat_land(ledger).filter("managed", soil="organic_undrained").join(silent, on="class", how="semi")
    detail = pl.format(
        "In {}, '{}' lies on undrained peat from the start, so no drainage is counted there. If it is drained, give "
        "that land the soil organic. If not, give the class the kind undrained.",
        *("country", "class"),
    )
    return findings(fields.select("country", "class").unique(), detail)
