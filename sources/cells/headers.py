"""Works out what one header means: a column, a unit, a year."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from landledger.sources.cells import units
from landledger.sources.cells.spelling import data_rows, fold
from landledger.sources.cells.years import parse_period

_YEAR = re.compile(r"(?<![^\W_])(?:[YyXx]|FY ?)?((?:19|20|21)\d\d(?:\.0| ?[-–/_] ?\d\d(?:\d\d)?)?)(?![^\W_])")


@dataclass(frozen=True)
class Header:
    column: str
    unit: str | None = None


@dataclass(frozen=True)
class YearHeader:
    year: str
    column: str | None
    unit: str | None


@cache
def _columns() -> dict[str, dict[str, str]]:
    return {row["column"]: row for row in data_rows("headers.csv")}


@cache
def known_headers() -> dict[str, str]:
    """Each folded header, with its column. Those that take a unit are listed without it."""
    return {fold(also): column for column, row in _columns().items() for also in row["headers"].split("|")}


@lru_cache(maxsize=10_000)
def understand(text: str) -> Header | None:
    """`Superficie (1000 ha)` is the column `area_ha`, given in thousands of hectares."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:120]).strip(' "')
    if column := known_headers().get(fold(text)):
        return Header(column, "%" if "percent" in fold(text) else None)
    for name, unit in _cuts(text):
        column = known_headers().get(fold(name))
        if column and _columns()[column]["takes_unit"] and units.parse(unit):
            return Header(column, unit)
    return None


def unit_in(text: str) -> str | None:
    """The unit that ends any header, such as `km2` in `surf_km2`."""
    endings = [text[:120], *(unit for _, unit in _cuts(text[:120]))]
    return next((unit for unit in endings if (found := units.parse(unit)) and found.dimensions), None)


def _cuts(text: str) -> list[tuple[str, str]]:
    gaps = re.finditer(r"[\s_(\[,:.-]+", text)
    return [(text[: gap.start()], text[gap.end() :].strip(" )]")) for gap in gaps]


@lru_cache(maxsize=10_000)
def year_header(text: str) -> YearHeader | None:
    """`2020`, `Y2020`, `2019/20`, `2020 (kha)` or `burned_ha_2020`."""
    if (date := parse_period(text)) and date.first is None and not date.within_year:
        return YearHeader(str(date.last), None, None)
    found = _YEAR.search(text[:120])
    if not found or not parse_period(found[1]):
        return None
    rest = (text[: found.start()] + " " + text[found.end() :]).strip(" _-()[]*,")
    header = understand(rest)
    if not rest or (header and header.column == "year"):
        return YearHeader(found[1], None, None)
    if header and _columns()[header.column]["takes_unit"] == "figure":
        return YearHeader(found[1], header.column, header.unit)
    unit = units.parse(rest)
    return YearHeader(found[1], None, rest) if unit and unit.dimensions else None
