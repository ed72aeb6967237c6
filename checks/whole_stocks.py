"""Warns where a forest's whole stock does not fit its area."""

import polars as pl

from landledger.checks.validation import findings
from landledger.methods.surveys.ranges import limit
from landledger.methods.surveys.whole_stocks import described


def implausible_totals(divided: pl.DataFrame) -> pl.DataFrame:
    value = pl.col("value")
    outside = divided.filter(value > 0, ~value.is_between(limit("low"), limit("high")))
    return findings(outside, described() + ", which is not plausible. Check the units of the stock and of the area.")
