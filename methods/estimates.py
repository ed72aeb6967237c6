"""The record behind every figure: terms, each an activity times a constant times named factors."""

from typing import Annotated, Final

import polars as pl

from landledger.methods.land import M2_PER_HA

CO2_PER_CARBON: Final = 44 / 12
N2O_PER_NITROGEN: Final = 44 / 28
# Emissions are positive, so carbon gained by a pool is negative CO2.
GAIN: Final = -CO2_PER_CARBON
LOSS: Final = CO2_PER_CARBON

AREA: Final = pl.col("m2") / M2_PER_HA

_WORD = pl.Categorical()
TERMS: Final = pl.Schema(
    {
        "country": _WORD,
        "year": pl.Int32(),
        "stratum": pl.Int32(),
        "class": _WORD,
        "land_use": _WORD,
        "from_land_use": _WORD,
        "category": _WORD,
        "pool": _WORD,
        "process": _WORD,
        "pathway": _WORD,
        "gas": _WORD,
        "equation": _WORD,
        "term": _WORD,
        "activity": pl.Float64(),
        "activity_unit": _WORD,
        "series": _WORD,
        "constant": pl.Float64(),
        "formula": _WORD,
        "rate": pl.Float64(),
        "tier": pl.Int8(),
        "tonnes": pl.Float64(),
    }
)
Terms = Annotated[pl.DataFrame, TERMS]
"""`tonnes` of a gas = `activity` x `constant` x `rate`, and `rate` is the product of the factors in `formula`."""

CARBON_GAINED: Final = pl.col("tonnes") / GAIN
"""The tonnes of carbon that a term of CO2 adds to its pool."""

_NO_TERMS: Final = TERMS.to_frame()
_USUAL: Final = {"gas": "CO2", "activity_unit": "ha", "series": "land"}


def estimate(
    frame: pl.DataFrame, activity: pl.Expr, constant: float | pl.Expr, **labels: str | pl.Expr | None
) -> Terms:
    """One term for each row of a frame that has been multiplied by its factors.

    A column of `TERMS` comes from `labels`, else from the frame. The usual term is CO2 from hectares
    of the ledger, and takes its `category` from its class and former use.
    """
    if frame.is_empty():
        return _NO_TERMS
    times = constant if isinstance(constant, pl.Expr) else pl.lit(constant)
    values: dict[str, str | pl.Expr | None] = {
        **_USUAL,
        **{name: pl.col(name) for name in frame.columns},
        **labels,
        "activity": activity,
        "constant": times,
        "tonnes": activity * times * pl.col("rate"),
    }

    def column(name: str) -> pl.Expr:
        value = values.get(name)
        return (value if isinstance(value, pl.Expr) else pl.lit(value)).cast(TERMS[name]).alias(name)

    return frame.select(column(name) for name in TERMS)


def without_factors(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(rate=pl.lit(1.0), formula=pl.lit(""), tier=pl.lit(1, pl.Int8))


def for_more_factors(terms: pl.DataFrame) -> pl.DataFrame:
    """Terms from which others follow, as N2O does from lost soil carbon."""
    return terms.with_columns(pl.col("country", "class", "formula").cast(pl.String))


def collect(*terms: Terms) -> Terms:
    return pl.concat([_NO_TERMS, *(part for part in terms if not part.is_empty())])
