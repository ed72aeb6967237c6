"""Notices a table without a country whose sheet, title or file is named for another than the project's."""

import re
from collections.abc import Sequence

from landledger.methods.countries import OWN_TERRITORY
from landledger.methods.errors import InputError
from landledger.sources.cells.country_names import country_code, listed_country
from landledger.sources.cells.problems import quoted, setting
from landledger.sources.cells.spelling import fold
from landledger.sources.own.draft import Draft
from landledger.sources.own.layout import Layout

_CREDIT = re.compile(r"(?i)\W*(?:sources?|fuentes?|notes?|notas?|authors?|auteurs?|autor|contact|prepared|funded)\b")
_BEFORE_NO_COUNTRY = re.compile(
    r"(?:^|_)(?:(?:lake|lac|lago|rivers?|fleuve|rio|gulf|golfe|golfo|basin|bassin|cuenca|delta|valley|vallee|valle"
    r"|state|etat|estado|province|provincia|region|office)(?:_(?:of|du|de|del|la|the))*|new|nuevo|from|by|par|por)$"
)
_AFTER_NO_COUNTRY = re.compile(
    r"(?:state|province|region|district|county|river|basin|delta|valley|savanna|zone|nut|corn|grass|seed)[hs]?(?:_|$)"
)
"""Lake Chad, Niger State and the Guinea savanna are no countries."""
_LONGEST_NAME = 6


def doubt_country(own: str, layout: Layout, title: list[str], sheet: str, sheets: Sequence[str], draft: Draft) -> None:
    """A table without a country is of the project's. A region may bear a country's name, so nothing is set aside."""
    problems = draft.problems
    region = fold(layout.constants.get("region", ""))
    advice = (
        f"If its figures are of another country, set {setting('skip = true')}. "
        f'If they are of {own}, add a column for the country, or set `constants.country = "{own}"` there.'
    )
    if region != fold(sheet) and _is_one_of_several_countries(sheet, sheets, own):
        raise InputError(
            f"{problems.file}: this sheet is named for another country than {own}, and has no column for the "
            f"country. {advice}"
        )
    file_name = problems.file.removesuffix(f"[{sheet}]").replace("[", "/").rpartition("/")[2].rpartition(".")[0]
    names = [sheet, *([] if own in _countries_in(" ".join(title).title()) else [file_name])]
    # An own territory may be part of the country that its titles name.
    for text in [sheet] if re.match(OWN_TERRITORY, own) else dict.fromkeys([*title, *names]):
        named = _countries_in(text.title() if text in names else text) - _countries_in(region.title())
        if named and own not in named and not _CREDIT.match(text):
            problems.warnings.append(
                f"{problems.file}: {quoted(text)} seems to name another country, but the table has no column for "
                f"the country, and counts for {own}. {advice}"
            )
            draft.hints.append(problems.warnings[-1])
            return


def _is_one_of_several_countries(sheet: str, sheets: Sequence[str], own: str) -> bool:
    """`Chad` beside `Cameroon`, or `TCD` beside `CMR`. Beside other names, `CAN` may well be a fertiliser."""
    if re.fullmatch("[A-Z]{2,3}", sheet):
        is_of_own = (name.isupper() and len(name) == len(sheet) and country_code(name) == own for name in sheets)
        return any(is_of_own) and country_code(sheet) not in (None, own)
    return _by_name(sheet) not in (None, own) and any(listed_country(name) == own for name in sheets)


def _by_name(text: str) -> str | None:
    """Not by its code, since many codes are words too."""
    country = listed_country(text)
    return country if country and not re.fullmatch(rf"(?:the_|and_)*{country.lower()}(?:_the)?", fold(text)) else None


def _countries_in(text: str) -> set[str]:
    """By the longest names that fit, so that Equatorial Guinea is not Guinea too."""
    words, start, found = re.findall(r"[^\W_]+", text[:300]), 0, set()
    while start < len(words):
        ends = range(min(start + _LONGEST_NAME, len(words)), start, -1) if words[start][0].isupper() else ()
        end = next((end for end in ends if _by_name(" ".join(words[start:end]))), start + 1)
        before, name, after = (fold(" ".join(part)) for part in (words[:start], words[start:end], words[end:]))
        is_other_place = _BEFORE_NO_COUNTRY.search(before) or _AFTER_NO_COUNTRY.match(after)
        if ends and not is_other_place and (country := _by_name(name)):
            found.add(country)
        start = end
    return found
