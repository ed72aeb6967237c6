"""Reads the parts of a year: dates, months, quarters and halves."""

import re
from collections.abc import Collection
from typing import NamedTuple

from landledger.sources.cells.spelling import data_rows, unaccented

_NAMES = data_rows("months.csv")
MONTHS = [names["english"] for names in _NAMES]
_BY_NAME = {
    unaccented(name)[:length]: number
    for number, names in enumerate(_NAMES, 1)
    for name in names.values()
    for length in (3, 4, 10)
    if name[:length] != "jui"
}
_YEAR = r"((?:19|20|21)\d\d)"
_ISO_DATE = re.compile(rf"{_YEAR}(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d))")
_LOCAL_DATE = re.compile(rf"(\d\d?)[-/. ](\d\d?|[a-z]+)\.?[-/. ]{_YEAR}")
_YEAR_FIRST, _YEAR_LAST = re.compile(rf"{_YEAR}[-/._ ]*(.+)"), re.compile(rf"(.+?)(?: de)?[-/._, ]*{_YEAR}")
_QUARTER = re.compile(
    r"(?:q|t|qtr|quarter|trim|trimestre)\.? ?([1-4])|([1-4])(?:st|nd|rd|th|er|e|o)? ?(?:q|t|quarter|trimestre)"
)
_HALF = re.compile(r"(?:h|s|sem|semester|semestre)\.? ?([12])|([12])(?:st|nd|er|e|o)? ?(?:h|s|half|semester|semestre)")
FIRST_HALF = 5
"""The two halves of a year are numbered after its four quarters."""
_CROP_YEAR = re.compile(r"\d\d(\d\d)[-/](\d\d)")


class Part(NamedTuple):
    year: int | None
    quarter: int
    month: int | None = None
    day: int | None = None


def _month(year: int | None, month: int | None, day: int | None = None) -> Part | None:
    if month is None or not 1 <= month <= 12 or not (day is None or 1 <= day <= 31):
        return None
    return Part(year, (month + 2) // 3, month, day)


def _number_of(month: str) -> int | None:
    found = re.fullmatch(r"m?([0-9]{1,2})(?:\.0)?", month)
    return int(found[1]) if found else _BY_NAME.get(month.rstrip("."))


def parse_part(text: str, *, month_first: bool = False) -> Part | None:
    """`March`, `3`, `Q1`, `2010-03`, `mars 2010`, `2010-Q1`, `2010-H1` or a date."""
    plain = unaccented(text[:40]).strip().removeprefix("'")
    if found := _ISO_DATE.fullmatch(plain):
        return _month(int(found[1]), int(found[2] or found[4]), int(found[3] or found[5]))
    if found := _LOCAL_DATE.fullmatch(plain):
        day, month = (found[2], found[1]) if month_first and found[2].isdigit() else (found[1], found[2])
        return _month(int(found[3]), _number_of(month), int(day))
    year = None
    if found := _YEAR_FIRST.fullmatch(plain):
        year, plain = int(found[1]), found[2]
    elif found := _YEAR_LAST.fullmatch(plain):
        year, plain = int(found[2]), found[1]
    if found := _QUARTER.fullmatch(plain):
        return Part(year, int(found[1] or found[2]))
    if found := _HALF.fullmatch(plain):
        return Part(year, FIRST_HALF + int(found[1] or found[2]) - 1)
    return _month(year, _number_of(plain))


def parse_parts(texts: Collection[str]) -> dict[str, Part]:
    """Those of a column's cells that are parts of a year. The others show what `2010-11` and `01/02/2010` mean."""
    local = [
        (int(found[1]), int(found[2]))
        for text in texts
        if (found := _LOCAL_DATE.fullmatch(text)) and found[2].isdigit()
    ]
    firsts, seconds = ({pair[place] for pair in local} for place in (0, 1))
    month_first = max(firsts, default=13) <= 12 and (max(seconds) > 12 or len(seconds) == 1 < len(firsts))
    parts = {text: part for text in texts if (part := parse_part(text, month_first=month_first))}
    spans = {text: (int(found[2]) - int(found[1])) % 100 for text in texts if (found := _CROP_YEAR.fullmatch(text))}
    are_months = any(span != 1 for text, span in spans.items() if text in parts)
    return parts if are_months else {text: part for text, part in parts.items() if text not in spans}
