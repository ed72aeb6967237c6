"""Warns where the fires of some regions take the place of those of the whole country."""

import polars as pl

from landledger.checks.validation import findings
from landledger.methods.sums import total
from landledger.methods.wording import amount

_SUBJECT = ["country", "cause", "land_use"]
_FAR_LESS = 0.5
"""Sources of burned area differ widely, so only a large shortfall says that regions are missing."""


def by_region_only(given: pl.DataFrame) -> pl.DataFrame:
    """The project's own fires of standing vegetation, of the land uses for which each row names a region."""
    own = given.filter("own", pl.col("from_class").is_null(), pl.col("fill").is_null())
    return own.filter(~pl.col("region").has_nulls().over(_SUBJECT))


def regional_fires(regional: pl.DataFrame, published: pl.DataFrame) -> pl.DataFrame:
    """Over the years that both have, the regions add up to far less than the national figures that they replace."""
    own, national = (
        rows.drop_nulls("value").group_by(*_SUBJECT, "year").agg(total("value")) for rows in (regional, published)
    )
    both = own.join(national, on=[*_SUBJECT, "year"], suffix="_national")
    sums = both.group_by(_SUBJECT).agg(total("value"), total("value_national"))
    detail = pl.format(
        "In {}, the project's fires on {} are given by region, and add up to {} ha. They replace {} ha of another "
        "source for the whole country in the same years. If other regions burn too, add their rows.",
        *("country", "land_use", amount(pl.col("value")), amount(pl.col("value_national"))),
    )
    return findings(sums.filter(pl.col("value") < _FAR_LESS * pl.col("value_national")), detail)
