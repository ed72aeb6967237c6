"""How much of each forest there is at some dates, whether or not those years are published."""

import polars as pl

from landledger.methods.land import STRATUM
from landledger.methods.land.classes import with_class
from landledger.methods.land.strata import Books

_CELL = ["stratum", "class"]


def forest_areas(books: Books, classes: pl.DataFrame, dates: pl.DataFrame) -> pl.DataFrame:
    """The `m2` of each forest class and stratum at the end of each `country` and `year` in `dates`.

    Before the books open and after they close, the land is as it was then. A forest that exists only at other
    dates has a row of zero.
    """
    strata = books.units.select("stratum", *STRATUM).join(dates, on="country", how="semi")
    changes = books.changes.join(strata, on="stratum", how="semi")
    opening = books.opening.select(*_CELL, "m2", since=pl.lit(0, changes.schema["year"]))
    gains = changes.select("stratum", pl.col("to_class").alias("class"), "m2", since="year")
    losses = changes.select("stratum", pl.col("from_class").alias("class"), -pl.col("m2"), since="year")
    moves = pl.concat([opening, gains, losses]).filter(pl.col("m2") != 0)
    moves = moves.group_by(*_CELL, "since").agg(pl.col("m2").sum()).join(strata, on="stratum")
    forest_moves = with_class(moves, classes, "land_use", "managed").filter(land_use="forest")
    return (
        forest_moves.join(dates.select("country", "year").unique(), on="country")
        .group_by(*STRATUM, "class", "managed", "year")
        .agg(pl.col("m2").filter(pl.col("since") <= pl.col("year")).sum())
    )
