"""Columns that several of the project's tables share."""

from dataclasses import replace

from landledger.methods import vocabulary as words
from landledger.sources.own.declaration import Field


def optional(column: Field) -> Field:
    return replace(column, required=False)


def measure(name: str, unit: str | None, most: float) -> Field:
    return Field(name, "number", False, unit=unit, most=most, may_be_zero=unit in (None, "m3"))


COUNTRY = Field("country", "country")
DATED = (COUNTRY, Field("year", "year"))
CLASS = Field("class", "class", words=tuple(words.READY_CLASSES), also=("land_use",))
REGION = Field("region", "name", False)
ZONE = Field("zone", "word", False, words.ZONES)
CLIMATE = Field("climate", "word", False, words.CLIMATES)
WHERE = (REGION, ZONE, CLIMATE, Field("soil", "word", False, words.SOILS))
AREA = Field("area_ha", "number")
UNIT = Field("unit", "name")
KIND = Field("kind", "kind", False, also=("species",))
