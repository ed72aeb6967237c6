"""Private. The land ledger, held in whole square metres (`m2`), so that conservation is exact."""

import polars as pl

STRATUM = ["country", "region", "zone", "climate", "soil"]
M2_PER_HA = 10_000


def to_m2(hectares: pl.Expr) -> pl.Expr:
    return (hectares * M2_PER_HA).round().cast(pl.Int64)


def to_hectares(m2: pl.Expr) -> pl.Expr:
    """Exact decimal hectares."""
    return (m2.cast(pl.Decimal(38, 4)) / M2_PER_HA).cast(pl.Decimal(18, 4))
