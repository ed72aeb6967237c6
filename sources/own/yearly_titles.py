"""Refuses changes over a period whose title or header says that they are for one year."""

import re

from landledger.sources.cells.problems import Problems, quoted, setting
from landledger.sources.cells.spelling import fold
from landledger.sources.own.title_words import EACH_YEAR

_ANNUAL = re.compile(r"annual(?:i[sz]ed)?|yearly|annuel(?:le)?s?|anual(?:es)?")
_OF_CHANGE = re.compile(
    r"(?:de|re|af)?forest(?:ation|acion)|(?:de|re)boisements?|(?:chang|conver|transi|clear|loss|gain|perte|perdida"
    r"|cambio|defrich|averag|moyen|promedio|superfici|surface|hectar|expansi|matri)\w*|rates?|mean|media|taux|tasas?"
    r"|areas?|k?ha|figures|values"
)
_NO_RATE = re.compile(
    r"(?:crop|cultur|cultiv|agric|grass|perenn|report|rapport|informe|bulletin|boletin|statisti|estadisti|survey"
    r"|enquete|encuesta|review|invent|map|carte|imag|mosaic|composit|submission)\w*"
)
"""Words beside which `annual` is said of a crop or a publication."""


def refuse_yearly_figures(cells: list[str], problems: Problems) -> None:
    """For changes over several years, which the cells call `annual` or `per year`."""
    if said := next((cell for cell in cells if _says_yearly(fold(cell))), None):
        problems.errors.append(
            f"{problems.file}: {quoted(said)} speaks of one year, but a change counts for its whole period. "
            "Multiply each figure by the years of its period, and reword this. "
            f"If they are for the whole period already, set {setting('units')}."
        )


def _says_yearly(text: str) -> bool:
    words = text.split("_")
    is_annual = any(
        _ANNUAL.fullmatch(word) and not _is_of_something_else(words, place) for place, word in enumerate(words)
    )
    return bool(EACH_YEAR.search(text)) or (is_annual and any(map(_OF_CHANGE.fullmatch, words)))


def _is_of_something_else(words: list[str], place: int) -> bool:
    """English puts the noun after `annual`, and French and Spanish before it."""
    is_english = words[place].startswith(("annual", "yearly"))
    nearest_first = words[place + 1 : place + 4] if is_english else words[max(place - 3, 0) : place][::-1]
    nouns = [word for word in nearest_first if _NO_RATE.fullmatch(word) or _OF_CHANGE.fullmatch(word)]
    is_expansion = is_english and any(word in ("expansion", "gain", "loss") for word in nearest_first)
    return bool(nouns and _NO_RATE.fullmatch(nouns[0])) and not is_expansion
