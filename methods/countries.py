"""Today's countries and territories, with FAO's codes for them."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import polars as pl

from landledger.methods.errors import InputError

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


def check_codes(given: list[str]) -> list[str]:
    """Codes as typed, in capitals. One that is no country's is an error that offers those of that name."""
    codes = pl.DataFrame({"code": given}).select(pl.col("code").str.strip_chars().str.to_uppercase())
    for code in codes.filter(~is_country(pl.col("code")))["code"].head(1):
        named = countries().filter(pl.col("name").str.to_uppercase().str.contains(code, literal=True)).head(3)
        hints = "".join(f" {name} is {country}." for country, name in named.select("country", "name").iter_rows())
        raise InputError(f"{code} is not the ISO 3166 alpha-3 code of a country.{hints}")
    return codes["code"].to_list()


def is_needed_for(chosen: Sequence[str]) -> pl.Expr:
    """Rows of the chosen countries, and of those whose land area may hold theirs. None chosen is all."""
    holders = countries().filter(pl.col("country").is_in(chosen))["counted_in"].drop_nulls()
    return pl.col("country").is_in([*chosen, *holders]) if chosen else pl.col("country").is_not_null()
