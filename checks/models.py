"""A model's results have to cover the land that the ledger holds, once."""

import polars as pl

from landledger.checks.validation import compare, findings, merge, offending
from landledger.methods.carbon.modelled import LAND
from landledger.methods.land import M2_PER_HA, to_m2
from landledger.methods.rules import Rules
from landledger.methods.wording import cite, hectares

_YEARLY = ["country", "series", "year"]


def models_cover_their_land(results: pl.DataFrame, land: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    """Also in every year, since one series may not mix two methods."""
    balance = compare(land, results.with_columns(m2=to_m2(pl.col("area_ha"))), _YEARLY)
    balance = balance.join(results.select(*_YEARLY, "value"), on=_YEARLY, how="left")
    tolerance = pl.max_horizontal(rules.tolerance_ha * M2_PER_HA, pl.col("expected") * rules.tolerance_percent / 100)
    fits = {
        "same_area": pl.col("excess").abs() <= tolerance,
        "has_land": (pl.col("expected") > 0) | (pl.col("value") == 0),
        "given": pl.col("value").is_not_null(),
    }
    broken = offending(balance, fits).join(cite(results, _YEARLY), on=_YEARLY, how="left")
    detail = pl.format(
        "In {}, {}, '{}' covers {} ({}), but the ledger holds {} of that land.",
        "country",
        "year",
        "series",
        hectares(pl.col("found")),
        pl.col("lines").fill_null("no row is given"),
        hectares(pl.col("expected")),
    )
    twice = offending(land.with_columns(times=pl.len().over(LAND)), {"covered_once": pl.col("times") == 1})
    twice = twice.group_by("country", "pool").agg(
        pl.col("year").min(), names=pl.col("series").unique().sort().str.join("' and '")
    )
    overlap = pl.format("In {}, {}, '{}' cover the same land. Keep one.", "country", "year", "names")
    return merge(findings(broken, detail, pl.col("excess").abs() / M2_PER_HA), findings(twice, overlap))
