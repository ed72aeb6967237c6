"""Private. The land ledger, held in whole square metres (`m2`), so that conservation is exact.

Read it in this order:

1. `classes`, then each source's areas and changes: `national`, `points`, `fao`. `transitions` infers changes.
2. `accounts` joins them, and `extension` carries them beyond their years.
3. `lots` follows each piece of land through its changes, oldest first. `matching` shares it out to the square metre.
4. `strata` and `zones` put the lots where their source names no place.
5. `tables` sets out what is published.
"""

import polars as pl

STRATUM = ["country", "region", "zone", "climate", "soil"]
M2_PER_HA = 10_000


def to_m2(hectares: pl.Expr) -> pl.Expr:
    return (hectares * M2_PER_HA).round().cast(pl.Int64)


def to_hectares(m2: pl.Expr) -> pl.Expr:
    """Exact decimal hectares."""
    return (m2.cast(pl.Decimal(38, 4)) / M2_PER_HA).cast(pl.Decimal(18, 4))
