"""The number that an equation has in each edition. The code itself uses those of 2006."""

from functools import cache
from pathlib import Path

import polars as pl

_KEYS = ("land_use", "converted", "process", "gas")


@cache
def _numbers() -> pl.DataFrame:
    """The first row that fits applies. A key may list values (`a|b`), and a blank fits all."""
    return pl.read_csv(Path(__file__).parents[1] / "data" / "equation_numbers.csv", infer_schema=False).with_row_index(
        "rule"
    )


def numbered_in(edition: str, rows: pl.DataFrame) -> pl.Series:
    """An equation that the edition lacks keeps the number of the one that it is borrowed from."""
    rows = rows.select(
        pl.col("equation", "land_use", "process", "gas").cast(pl.String),
        converted=pl.col("from_land_use").is_not_null().cast(pl.String),
    )
    rows = rows.with_row_index("row")
    fits = (
        pl.col(f"{key}_rule").is_null() | pl.col(f"{key}_rule").str.split("|").list.contains(pl.col(key))
        for key in _KEYS
    )
    found = (
        rows.join(_numbers().filter(edition=edition), on="equation", suffix="_rule")
        .filter(fits)
        .sort("rule")
        .unique("row", keep="first")
    )
    kept = pl.col("equation").str.replace("^2006 (\\d)", "2019 $1") if edition == "2019" else pl.col("equation")
    numbers = rows.join(found.select("row", "number"), on="row", how="left", maintain_order="left")
    return numbers.select(pl.coalesce(f"{edition} " + pl.col("number"), kept)).to_series()
