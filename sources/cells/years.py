"""Reads years, periods such as 2010-2015, crop years such as 2019/20, and dates."""

import re
from typing import NamedTuple

from landledger.sources.cells.spelling import unaccented

_YEAR = re.compile(r"(?:y|fy ?)?([12])[ ,.']?(\d{3})(?:[.,]0+)?(?: ?(?:\*+|\([a-z]\)))?")
_PERIOD = re.compile(r"(?:fy ?)?(\d{4}) ?(?:[-–—/_]|to|a) ?(\d{4}|\d\d)")
_ISO_DATE = re.compile(r"(\d{4})[-/](\d\d)[-/](\d\d)(?:[ t][\d:.]+z?)?")
_LOCAL_DATE = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")


class Period(NamedTuple):
    first: int | None
    """The first year of a period or crop year; None for a single year."""
    last: int
    within_year: bool = False
    """A date other than 31 December."""


def parse_period(text: str) -> Period | None:
    plain = unaccented(text[:40]).strip().removeprefix("'")
    if found := _YEAR.fullmatch(plain):
        return Period(None, int(found[1] + found[2]))
    if found := _PERIOD.fullmatch(plain):
        first, last = int(found[1]), int(found[2])
        if len(found[2]) == 2:
            last = first + (last - first) % 100
            # 2020-03 is a month, not a period that ends in 2103.
            return Period(first, last) if 0 < last - first <= 30 else None
        return Period(first, last) if last > first else None
    if found := _ISO_DATE.fullmatch(plain):
        return Period(None, int(found[1]), (found[2], found[3]) != ("12", "31"))
    if found := _LOCAL_DATE.fullmatch(plain):
        return Period(None, int(found[3]), {found[1], found[2]} != {"12", "31"})
    return None
