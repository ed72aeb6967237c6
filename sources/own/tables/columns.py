"""Columns that several of the project's tables share."""

from dataclasses import replace

import polars as pl

from landledger.methods import vocabulary
from landledger.sources.own.declaration import Field, Step


def optional(column: Field) -> Field:
    return replace(column, required=False)


def measure(name: str, unit: str | None, most: float, plausible: tuple[float, float] | None = None) -> Field:
    return Field(name, "number", False, unit=unit, most=most, plausible=plausible, may_be_zero=unit in (None, "m3"))


COUNTRY = Field("country", "country")
DATED = (COUNTRY, Field("year", "year"))
CLASS = Field("class", "class", words=tuple(vocabulary.READY_CLASSES), also=("land_use",))
REGION = Field("region", "name", False)
ZONE = Field("zone", "word", False, vocabulary.ZONES)
CLIMATE = Field("climate", "word", False, vocabulary.CLIMATES)
WHERE = (REGION, ZONE, CLIMATE, Field("soil", "word", False, vocabulary.SOILS))
LARGEST_COUNTRY_HA = 1.75e9
AREA = Field("area_ha", "number", plausible=(0, LARGEST_COUNTRY_HA))
UNIT = Field("unit", "name")
KIND = Field("kind", "kind", False, also=("species",))


def as_activity(activity: str, column: str, unit: str) -> Step:
    return lambda rows, _: rows.with_columns(activity=pl.lit(activity), value=column, unit=pl.lit(unit))
