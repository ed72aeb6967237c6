"""Finds a country's ISO 3166 alpha-3 code from a code, or from its name in English, French or Spanish."""

import re
from functools import cache, lru_cache

from landledger.methods.countries import OWN_TERRITORY, by_two_letters, countries, country_names
from landledger.sources.cells.spelling import fold, listing

__all__ = ["by_two_letters", "country_advice", "country_code", "listed_country"]

_FORMER_STATES = re.compile(
    r"u_?s_?s_?r|urss|soviet_union|y[ou]+goslavi[ae](?:_sfr)?|czechoslovakia|tchecoslovaquie|checoslovaquia"
    r"|serbia_and_montenegro|netherlands_antilles|belgium_luxembourg|sudan_former|ethiopia_pdr|(?:east|west)_germany"
)
_SHARED_NAMES = {
    "korea": ("KOR", "PRK"),
    "coree": ("KOR", "PRK"),
    "corea": ("KOR", "PRK"),
    "virgin_islands": ("VGB", "VIR"),
}
_SHORTEST_TO_CORRECT = 6


@lru_cache(maxsize=2000)
def _plain(name: str) -> str:
    return re.sub(r"(?<![^_])(?:the|and)_|_the$", "", fold(name).replace("saint_", "st_"))


@cache
def _listed() -> dict[str, str]:
    names = {_plain(name): country for country, name in country_names().iter_rows()}
    return names | {country.lower(): country for country in countries()["country"]}


@cache
def _translated() -> dict[str, str]:
    # Loaded only for a name that the plain list lacks, which is rare.
    from babel import Locale

    return {
        _plain(name): by_two_letters()[short]
        for language in ("en", "fr", "es")
        for short, name in Locale(language).territories.items()
        if short in by_two_letters()
    }


def listed_country(name: str) -> str | None:
    """By a name or a code of three letters. It suits a cell that may hold anything, such as `NO` or `TO`."""
    return _listed().get(_plain(name)) or _translated().get(_plain(name))


def country_code(text: str) -> str | None:
    """For a cell that is known to name a country, where `NA` is Namibia."""
    if re.match(OWN_TERRITORY, code := fold(text).upper()):
        return code
    return listed_country(text) or (by_two_letters().get(text.strip().upper()) if len(code) == 2 else None)


def country_advice(text: str) -> str:
    """A name is corrected only for one slip of the keys, which leads to one country: Austria is no Australia."""
    name = _plain(text)
    if _FORMER_STATES.fullmatch(name):
        return "is a former state. Give the figures under the countries of today."
    if name in _SHARED_NAMES:
        return f"is not a country's whole name. Write its ISO 3166 alpha-3 code: {listing(_SHARED_NAMES[name])}."
    near = {country for known, country in (_listed() | _translated()).items() if _is_one_slip_from(name, known)}
    example = f"; the nearest is {near.pop()}" if len(near) == 1 and len(name) >= _SHORTEST_TO_CORRECT else ""
    return f"is not a country. Write its ISO 3166 alpha-3 code{example}. XAA to XZZ are free for own territories."


def _is_one_slip_from(typed: str, name: str) -> bool:
    """A letter is left out, added, changed or swapped with the next."""
    if abs(len(typed) - len(name)) > 1 or typed[:1] != name[:1]:
        return False
    return bool(_shortened(typed) & _shortened(name))


def _shortened(word: str) -> set[str]:
    return {word[:place] + word[place + 1 :] for place in range(len(word) + 1)}
