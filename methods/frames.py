"""The columns of the frames that pass between the rooms of `methods/`.

Each name is a `pl.DataFrame` with at least these columns. A signature that names one says what it
needs, and a test holds the frames of a whole run against their declarations.
"""

from typing import Annotated, Final

import polars as pl

_CELL: Final = {"stratum": pl.Int32(), "class": pl.String()}
_YEAR: Final = {"year": pl.Int32()}
_PLACE: Final = dict.fromkeys(["country", "region", "zone", "climate", "soil"], pl.String())
_DESCRIBED: Final = {**dict.fromkeys(["country", "soil", "land_use", "system"], pl.String()), "managed": pl.Boolean()}
_LAND: Final = {**_CELL, **_YEAR, **_DESCRIBED, "from_land_use": pl.String(), "m2": pl.Int64()}
_SERIES: Final = {"country": pl.String(), "series": pl.String(), **_YEAR, "value": pl.Float64(), "fill": pl.String()}
_PRODUCT: Final = {"rate": pl.Float64(), "formula": pl.String(), "tier": pl.Int8()}
_POOL: Final = {"pool": pl.String()}
_HOLDER: Final = {"country": pl.String(), **_YEAR, "land_use": pl.String(), **_POOL}

# From land/

Strata = Annotated[pl.DataFrame, pl.Schema({"stratum": pl.Int32(), **_PLACE})]
"""One row for each stratum."""

Classes = Annotated[
    pl.DataFrame,
    pl.Schema(
        {
            **dict.fromkeys(["class", "land_use", "system", "management", "input", "kind"], pl.String()),
            "managed": pl.Boolean(),
        }
    ),
]
"""One row for each land class. The words of `kind` are parted by `|`."""

Lots = Annotated[
    pl.DataFrame,
    pl.Schema(
        {
            "lot": pl.Int64(),
            "parent": pl.Int64(),
            **_CELL,
            **_YEAR,
            "m2": pl.Int64(),
            "converted": pl.Int32(),
            "from_land_use": pl.String(),
            "basis": pl.String(),
        }
    ),
]
"""Land that left its `parent` for a class in one `year`, in the order of the years. `lot` is the row's position.

`converted` is the year in which the land took its use, from `from_land_use`. The opening areas have no parent.
"""

Land = Annotated[pl.DataFrame, pl.Schema(_LAND)]
"""Square metres at the end of a year. `from_land_use` is null on land that remains in its use."""

# From activity/

Activity = Annotated[pl.DataFrame, pl.Schema(_SERIES)]
"""A yearly series. `fill` says how a gap was filled, and is null for a given year."""

PlacedActivity = Annotated[pl.DataFrame, pl.Schema({**_LAND, **_SERIES, "amount": pl.Float64()})]
"""Land, each row with its `amount` of a series."""

# From factors/

Rates = Annotated[pl.DataFrame, pl.Schema({**_CELL, **_YEAR, **_POOL, **_PRODUCT})]
"""Tonnes of carbon on a hectare, or a year's gain. `rate` is the product of the factors that `formula` lists."""

# From carbon/ and gases/

Stocks = Annotated[pl.DataFrame, pl.Schema({**_HOLDER, "stock_t": pl.Float64()})]
"""Tonnes of carbon at the end of each year, from the year before the first."""

Gaps = Annotated[pl.DataFrame, pl.Schema({**_HOLDER, "rule": pl.String(), "unreconciled_t": pl.Float64()})]
"""Tonnes of carbon that a stock gains with no removal, by the named `rule`. A loss with no emission is negative."""


def columns_of(declared: object) -> pl.Schema:
    """The schema of one of the names above."""
    schema: pl.Schema = declared.__metadata__[0]  # type: ignore[attr-defined]
    return schema


def stack(declared: object, *parts: pl.DataFrame) -> pl.DataFrame:
    """Frames one below the other, with the declared columns and no others."""
    schema = columns_of(declared)
    return pl.concat([schema.to_frame(), *(part.select(*schema).cast(schema) for part in parts if not part.is_empty())])
