"""The amounts that reporting tables give as activity data."""

import polars as pl

from landledger.reports.published import Published


def with_urea_in_solutions(terms: pl.DataFrame, version: Published) -> pl.DataFrame:
    """A term of UAN counts tonnes of solution. The tables ask for the tonnes of urea in it."""
    fractions = version["factors"].filter(factor="uan_urea_fraction")
    shares = version["formulas"].join(fractions, on="factor_id").select("formula_id", urea_share="value")
    rows = terms.join(shares, on="formula_id", how="left", maintain_order="left")
    return rows.with_columns(pl.col("activity") * pl.col("urea_share").fill_null(1)).drop("urea_share")
