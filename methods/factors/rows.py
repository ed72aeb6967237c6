"""The rows of factors that a project can use: its edition's defaults, those that it borrows, and its own."""

from functools import cache
from pathlib import Path

import polars as pl

from landledger.methods.activity.series import NO_TEXT
from landledger.methods.factors.by_year import with_years
from landledger.methods.factors.editions import Edition
from landledger.methods.factors.names import FACTORS

_OF_CLASS = ("class", "land_use", "system", "management", "input")
OF_STRATUM = ("country", "zone", "climate", "soil")
KEYS = ("continent", *OF_STRATUM, "region", *_OF_CLASS, "kind")
_NUMBERS = ("value", "low", "high", "above", "up_to")
BEFS = {"bcef_s": "bef_2", "bcef_r": "bef_2", "bcef_i": "bef_1"}


@cache
def defaults(edition: str) -> pl.DataFrame:
    """An edition's defaults, then those that it borrows. `borrowed` counts the steps to the lender."""
    rules, parts = Edition(edition), []
    for steps, lender in enumerate((edition, *rules.lenders)):
        rows = _printed(lender).with_columns(borrowed=steps)
        if steps:
            note = pl.concat_str(pl.lit(f"Borrowed from {lender}"), "assumption", separator=". ", ignore_nulls=True)
            rows = rows.with_columns(assumption=note).filter(
                ~(pl.col("factor").is_in(list(BEFS)) & rules.is_before_2006)
            )
        parts.append(rows)
    return pl.concat(parts, how="diagonal")


def _under_the_supplement(rows: pl.DataFrame) -> pl.DataFrame:
    """The Wetlands Supplement's factors, which are kept with those of 2019, go before the edition's own."""
    supplement = _printed("2019").filter(pl.col("source").str.contains("Wetlands Supplement"))
    supplement = supplement.with_columns(pl.col("source").str.replace("2019", "2013"), borrowed=0)
    is_outranked = pl.col("factor").is_in(supplement["factor"].implode())
    return pl.concat([rows.with_columns(pl.col("borrowed") + is_outranked), supplement], how="diagonal")


def _printed(edition: str) -> pl.DataFrame:
    """An edition's own factors. A key may list values (`a|b`) and use `*`; blank matches all.

    A kind `a+b` needs both words.
    """
    files = sorted((Path(__file__).parents[1] / "data" / "factors" / edition).glob("*.csv"))
    blank = pl.Schema(dict.fromkeys([*KEYS, *_NUMBERS], pl.String)).to_frame()
    rows = pl.concat([blank, *(pl.read_csv(file, infer_schema=False) for file in files)], how="diagonal")
    units = {name: unit for name, (unit, _) in FACTORS.items()}
    return rows.with_columns(
        pl.col(_NUMBERS).cast(pl.Float64),
        unit=pl.col("factor").replace_strict(units),
        origin=pl.lit("default"),
        source=f"IPCC {edition} " + pl.col("table"),
    ).drop("table")


def factor_rows(edition: str, project: pl.DataFrame, *, wetlands_supplement: bool = False) -> pl.DataFrame:
    """The defaults and the project's own factors, numbered."""
    value, spread = pl.col("value"), pl.col("uncertainty_percent") / 100
    own = project.with_columns(
        low=pl.coalesce("low", (value * (1 - spread)).clip(lower_bound=0)),
        high=pl.coalesce("high", value * (1 + spread)),
        origin=pl.lit("project"),
    ).drop("uncertainty_percent", "note")
    usual = _under_the_supplement(defaults(edition)) if wetlands_supplement and edition == "2006" else defaults(edition)
    rows = pl.concat([usual, with_years(own).with_columns(borrowed=0)], how="diagonal")
    whole_tree = rows.filter(factor="root_shoot").with_columns(
        pl.col("value", "low", "high") + 1, factor=pl.lit("whole_tree")
    )
    limits = [*KEYS, "above", "up_to"]
    applies_to = pl.concat_str(
        [f"{key} " + pl.col(key).cast(pl.String) for key in limits], separator=", ", ignore_nulls=True
    )
    return pl.concat([rows, whole_tree]).with_columns(
        factor_id=pl.int_range(1, pl.len() + 1, dtype=pl.Int32),
        applies_to=applies_to.replace("", None),
        series=NO_TEXT,
    )
