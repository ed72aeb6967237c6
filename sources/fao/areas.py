"""Turns FAO's area codes into countries. The names beside them only check the codes."""

from collections.abc import Sequence

import polars as pl

from landledger.methods.countries import countries
from landledger.sources.cells.country_names import listed_country
from landledger.sources.cells.problems import Problems
from landledger.sources.fao import codes

_CODE = pl.col("area_code")
_ALL_CHINA = {"fao": ["351"], "m49": ["159"], "iso3": ["CHN", "F351"]}
_SYSTEMS = {"fao": "FAO's own codes", "m49": "the M49 codes of the United Nations"}


def identify(rows: pl.DataFrame, system: str, chosen: Sequence[str], problems: Problems) -> pl.DataFrame:
    """For each `area_code` its `country` or, if it has none, whether it `is_group` and whether it `is_all_china`."""
    areas = rows.unique(["area_code", "area"], keep="first", maintain_order=True).select("line", "area_code", "area")
    if system == "fao":
        system = _system_in_use(areas, problems)
    areas = areas.with_columns(
        country=_country(system),
        is_group=codes.is_left_out(_CODE, system).fill_null(False),
        is_all_china=_CODE.str.strip_chars_start("0").is_in(_ALL_CHINA[system]).fill_null(False),
    )
    warn_of_other_names(areas.drop_nulls("country"), "area_code", chosen, problems)
    areas = areas.unique("area_code", keep="first", maintain_order=True)
    unknown = areas.filter(pl.col("country").is_null(), ~pl.col("is_group"))
    problems.caution(unknown, "area_code", lambda row: f"({row['area']}) is no known country, and is left out.")
    return areas.drop("line", "area")


def warn_of_other_names(areas: pl.DataFrame, code: str, chosen: Sequence[str], problems: Problems) -> None:
    """Where the `area` is the name of another country than the `country` that its code stands for."""
    areas = areas.with_columns(named=_named(areas)).filter(pl.col("named") != pl.col("country"))
    if chosen:
        areas = areas.filter(pl.any_horizontal(pl.col("named", "country").is_in(chosen)))
    problems.caution(
        areas,
        code,
        lambda row: (
            f"is the code of {row['country']}, but the row's name is that of {row['named']}. "
            "The code is followed. Correct the one that is wrong."
        ),
    )


def _named(areas: pl.DataFrame) -> pl.Series:
    return pl.Series([listed_country(name) if name else None for name in areas["area"]], dtype=pl.String)


def _system_in_use(areas: pl.DataFrame, problems: Problems) -> str:
    """Older exports give any of the three systems under one header, and a spreadsheet drops M49's leading zeros."""
    if areas["area_code"].str.contains("^[A-Z]{3}$").any():
        return "iso3"
    if areas["area_code"].str.contains("^0").any():
        return "m49"
    areas = areas.with_columns(named=_named(areas))
    is_group = {system: pl.col("named").is_null() & codes.is_left_out(_CODE, system) for system in _SYSTEMS}
    fitting = {system: areas.filter((_country(system) == pl.col("named")) | is_group[system]) for system in _SYSTEMS}
    if fitting["m49"].height <= fitting["fao"].height:
        return "fao"
    problems.caution(
        fitting["m49"].head(1),
        "area_code",
        f"fits the name beside it in {_SYSTEMS['m49']}, not in {_SYSTEMS['fao']}. All the file's codes are read so.",
    )
    return "m49"


def _country(system: str) -> pl.Expr:
    if system == "iso3":
        all_china = (_CODE == "CHN") & (
            (_CODE == "F41").any() | pl.col("area").is_in(["China", "Chine"]).fill_null(False)
        )
        iso = pl.when(~all_china).then(_CODE.replace({"F41": "CHN", "41": "CHN"}))
        return pl.when(iso.is_in(countries()["country"].implode())).then(iso)
    known = countries().select("country", number="m49" if system == "m49" else "fao_code").drop_nulls()
    return _CODE.cast(pl.Int32, strict=False).replace_strict(known["number"], known["country"], default=None)
