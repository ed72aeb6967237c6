"""Finds a country's ISO 3166 alpha-3 code from its code or its English, French or Spanish name."""

import re
from functools import cache

from landledger.methods.countries import OWN_TERRITORY, countries
from landledger.sources.cells.spelling import fold, nearest


@cache
def _listed() -> dict[str, str]:
    codes = countries()["country"].to_list()
    names = [fold(name) for name in countries()["name"]]
    return dict(zip([*names, *map(str.lower, codes)], codes * 2, strict=True))


@cache
def by_two_letters() -> dict[str, str]:
    from babel.core import get_global

    aliases = get_global("territory_aliases")
    return {aliases[code][0]: code for code in countries()["country"] if len(aliases.get(code, ())) == 1}


@cache
def _translated() -> dict[str, str]:
    # Loaded only for a name that the plain list lacks, which is rare.
    from babel import Locale

    return {
        fold(name): by_two_letters()[short]
        for language in ("en", "fr", "es")
        for short, name in Locale(language).territories.items()
        if short in by_two_letters()
    }


def country_code(text: str) -> str | None:
    name = fold(text)
    if re.match(OWN_TERRITORY, name.upper()):
        return name.upper()
    return _listed().get(name) or _translated().get(name)


def country_advice(text: str) -> str:
    """Two-letter codes are only suggested, since NA, NE and NO are also notation keys."""
    near = by_two_letters().get(text.upper()) or nearest(text, _listed() | _translated())
    example = f"; the nearest is {near}" if near else ", such as CMR"
    return f"is not a country. Write its ISO 3166 alpha-3 code{example}. XAA to XZZ are free for own territories."
