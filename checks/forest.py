"""Warnings about what the forest method has to go without."""

import polars as pl

from landledger.checks.quality import YEARS, worst_year
from landledger.checks.validation import findings
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.land.lots import Ledger
from landledger.methods.wording import hectares


def unmeasured_forest(forest: Forest, ledger: Ledger) -> pl.DataFrame:
    land = ledger.land.join(forest.unmoving, on=["stratum", "class"], how="semi")
    land = land.filter("managed", pl.col("from_land_use").is_null())
    areas = land.group_by("country", "class", "year").agg(pl.col("m2").sum())
    detail = pl.format(
        "In {}, {} of '{}' have no stock at two dates, so their growth and harvest count as none. "
        'Give their stocks, or set forest = "gain_loss".',
        *("country", hectares(pl.col("m2")), "class"),
    )
    return findings(areas.sort("m2", "year").unique(["country", "class"], keep="last"), detail, pl.col("m2"))


def growth_without_harvest(notation_keys: pl.DataFrame) -> pl.DataFrame:
    """Forest goes by gains and losses, and no wood removals are given."""
    unharvested = notation_keys.filter(key="NE", process="harvest").cast({pl.Categorical: pl.String})
    missing = worst_year(unharvested, ["country"], pl.lit(1))
    detail = pl.format(
        "In {}, {}, forest growth is counted but no wood removals are given, so the sink is overstated.",
        "country",
        YEARS,
    )
    return findings(missing, detail, pl.col("last") - pl.col("first"))
