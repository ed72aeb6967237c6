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


@cache
def country_names() -> pl.DataFrame:
    """`country, name`: the name in FAO's list, then former and everyday ones. No two countries share one."""
    others = pl.read_csv(Path(__file__).parent / "data" / "country_names.csv")
    others = others.select("country", name=pl.col("names").str.split("|")).explode("name")
    return pl.concat([countries().select("country", "name"), others])


@cache
def by_two_letters() -> dict[str, str]:
    """The alpha-3 code of each ISO 3166 alpha-2 code."""
    from babel.core import get_global

    aliases = get_global("territory_aliases")
    return {aliases[code][0]: code for code in countries()["country"] if len(aliases.get(code, ())) == 1}


def is_country(code: pl.Expr) -> pl.Expr:
    """Whether a code is a known country, or one of the codes that ISO leaves free."""
    return code.is_in(countries()["country"].implode()) | code.str.contains(OWN_TERRITORY)


def check_codes(given: list[str]) -> list[str]:
    """Codes as typed, in capitals. One that is no country's is an error that offers those of that name."""
    codes = pl.DataFrame({"code": given}).select(pl.col("code").str.strip_chars().str.to_uppercase())
    for code in codes.filter(~is_country(pl.col("code")))["code"].head(1):
        name = pl.col("name").str.to_uppercase()
        exactly = country_names().filter(name == code)["country"].to_list() or [by_two_letters().get(code, "")]
        named = countries().filter(pl.col("country").is_in(exactly))
        if named.is_empty() and len(code) > len("ISO"):
            named = countries().filter(name.str.contains(rf"\b{pl.escape_regex(code)}\b")).head(3)
        hints = "".join(f" {name} is {country}." for country, name in named.select("country", "name").iter_rows())
        raise InputError(f"{code} is not the ISO 3166 alpha-3 code of a country.{hints}")
    return codes["code"].to_list()


def is_needed_for(chosen: Sequence[str]) -> pl.Expr:
    """Rows of the chosen countries, and of those whose land area may hold theirs. None chosen is all."""
    return pl.col("country").is_in(_with_holders(tuple(chosen))) if chosen else pl.col("country").is_not_null()


@cache
def _with_holders(chosen: tuple[str, ...]) -> list[str]:
    return [*chosen, *countries().filter(pl.col("country").is_in(chosen))["counted_in"].drop_nulls()]
