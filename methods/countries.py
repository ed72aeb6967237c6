"""Today's countries and territories, with FAO's codes for them."""

from functools import cache
from pathlib import Path

import polars as pl

OWN_TERRITORY = r"^X[A-Z]{2}$"


@cache
def countries() -> pl.DataFrame:
    """One row per ISO 3166 alpha-3 code: `country, name, fao_code, m49, counted_in`.

    Regional aggregates and former states are absent, so no land counts twice. `counted_in` names the
    country whose FAOSTAT land area holds this territory while the territory has none of its own.
    """
    return pl.read_csv(
        Path(__file__).parent / "data" / "countries.csv",
        schema_overrides={"fao_code": pl.Int32, "m49": pl.Int32},
    )


def is_country(code: pl.Expr) -> pl.Expr:
    """Whether a code is a known country, or one of the codes that ISO leaves free."""
    return code.is_in(countries()["country"].implode()) | code.str.contains(OWN_TERRITORY)
