"""Figures of an earlier submission as a plain table, and the notation keys that the compiler states for the next."""

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.submissions import KEYS, PLAIN_TABLE, REPORTED_GASES
from landledger.sources.cells.numbers import key_of
from landledger.sources.cells.problems import Problems
from landledger.sources.own.declaration import Field, OwnTable
from landledger.sources.own.tables.columns import COUNTRY, DATED

_CATEGORY = Field("category", "text", also=("class",))
_PROCESSES = (
    *("growth", "harvest", "disturbance", "stock_difference", "clearing", "degradation", "soil_change", "drainage"),
    *("rewetting", "flooding", "mineralisation", "fire", "fertiliser", "organic_amendment", "residues", "urea"),
    *("liming", "rice"),
)
# Each level of a code, as it may be typed: 4.A.2.a, 4A2a, or 4.A.2.1 in the older tables.
_CODE = r"^([34])(?:\.? ?([A-J])(?:\.?(\d)(?:\.?([a-g]|\.[1-5])(?:\.?(i{1,3}))?)?)?)?\.?(?:\s+\p{L}{3}.*)?$"


def _with_codes(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """A code may be followed by its name."""
    sector, main, *below = (pl.col("category").str.extract(f"(?i){_CODE}", at) for at in range(1, 6))
    is_land = (sector == "4") & main.str.to_uppercase().is_in(list("ABCDEF"))
    lettered = below[1].str.to_lowercase().replace({f".{at}": letter for at, letter in enumerate("abcde", 1)})
    code = pl.concat_str(
        sector,
        main.str.to_uppercase(),
        below[0],
        lettered,
        below[2].str.to_lowercase(),
        separator=".",
        ignore_nulls=True,
    )
    is_impossible = ((sector == "4") & main.str.to_uppercase().is_in(["I", "J"])) | (
        is_land & ~below[0].is_in(["1", "2"])
    )
    problems.refuse(
        rows.filter(pl.col("category").is_not_null(), sector.is_null() | is_impossible),
        "category",
        "is not a code of sector 3 or 4 of the reporting tables, such as 4.A.2 or 3.H.",
    )
    return rows.with_columns(category=code)


def _reported(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    key = pl.coalesce(pl.col("key").str.to_uppercase().str.replace_all(r"\s", ""), key_of("tonnes"))
    rows = _with_codes(rows, problems).with_columns(
        pl.col("submission").fill_null(PLAIN_TABLE), key=key.replace("not available", "NE")
    )
    has_figure, has_key = pl.col("tonnes").is_not_null(), pl.col("key").is_not_null()
    problems.refuse(rows.filter(~has_figure, ~has_key), "tonnes", "stands where a figure or a notation key is needed.")
    problems.refuse(rows.filter(has_figure, has_key), "key", "stands beside a figure. Keep one of them.")
    listed = pl.col("key").str.split(",").list.set_difference(list(KEYS)).list.len() == 0
    problems.refuse(rows.filter(has_key, ~listed), "key", f"is not a notation key. Write {', '.join(KEYS)}.")
    line = pl.struct("submission", "country", "year", "category", "gas")
    rivals = pl.struct("tonnes", "key").n_unique().over(line) > 1
    problems.refuse(rows.filter(rivals, ~line.is_first_distinct()), "category", "is given twice for this gas and year.")
    return rows


def _stated(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    rows = _with_codes(rows, problems)
    line = pl.struct("country", "year", "category", "pool", "process", "gas")
    problems.refuse(rows.filter(~line.is_first_distinct()), "category", "is stated twice. Keep one row.")
    return rows


REPORTED_EMISSIONS = OwnTable(
    "reported emissions",
    "source_reported_emissions",
    (
        *DATED,
        _CATEGORY,
        Field("gas", "word", words=REPORTED_GASES),
        Field("tonnes", "number", False, unit="t", most=1e11, plausible=(-5e9, 5e9), may_be_zero=True, signed=True),
        Field("key", "text", False),
        Field("submission", "text", False),
    ),
    None,
    (("XAA", 2010, "4.A", "CO2", -450_000, None, "BTR 2024"), ("XAA", 2010, "3.H", "CO2", 9000, None, "BTR 2024")),
    _reported,
)

NOTATION_KEYS = OwnTable(
    "notation keys",
    "source_notation_keys",
    (
        COUNTRY,
        _CATEGORY,
        Field("explanation", "text"),
        Field("key", "word", False, KEYS),
        Field("year", "year", False),
        Field("gas", "word", False, vocabulary.GASES),
        Field("pool", "word", False, vocabulary.POOLS),
        Field("process", "word", False, _PROCESSES),
        Field("allocation", "text", False),
        Field(
            "likely_co2e_tonnes",
            "number",
            False,
            unit="t CO2e",
            plausible=(-1e9, 1e9),
            may_be_zero=True,
            signed=True,
            also=("co2e_tonnes",),
        ),
    ),
    None,
    (("XAA", "3.I", "No such fertiliser is sold in the country.", "NO"),),
    _stated,
)
