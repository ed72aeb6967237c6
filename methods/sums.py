"""The one way to add floating-point figures."""

import polars as pl

_STEPS = float(2**40)


def total(values: str | pl.Expr) -> pl.Expr:
    """A sum that is the same in any row order and on any number of threads; null if all are null.

    Each value is rounded to 2^-40 (a microgram, for tonnes) and added as an integer.
    """
    column = pl.col(values) if isinstance(values, str) else values
    exact = (column * _STEPS).round().cast(pl.Int128).sum().cast(pl.Float64) / _STEPS
    return pl.when(column.count() > 0).then(exact).name.keep()
