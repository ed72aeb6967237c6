"""One language's wording of messages, names and figures."""

import re
from dataclasses import dataclass
from functools import cache

from landledger._language.catalogues import catalogue
from landledger._language.recognising import GAP, Message, Parts, Recogniser

_FIGURE = re.compile(r"-?\d{1,3}(,\d{3})*(\.\d+)?( (ha|kha|t|kt|%))?")
_MARKS = str.maketrans(",.", "\u202f,")
"""French and Spanish part thousands by a narrow space, and write a decimal comma."""


@cache
def _recogniser(code: str) -> Recogniser:
    return Recogniser(catalogue(code))


@dataclass(frozen=True)
class Language:
    code: str = "en"

    def __call__(self, identifier: str, *values: object, **named: object) -> str:
        """A message from its identifier and values."""
        given = {str(position): value for position, value in enumerate(values)} | named
        return GAP.sub(lambda gap: str(given.get(gap[1], gap[0])), catalogue(self.code).get(identifier, identifier))

    def reword(self, english: str) -> str:
        """Messages that are at hand in English. What is no message, such as the user's own text, stays as it is."""
        if self.code == "en":
            return english
        return "\n".join(self._worded(_recogniser(self.code).parts(line)) for line in english.split("\n"))

    def reword_if_ours(self, english: str) -> str:
        """The same for text that may as well be the user's, such as the reason of a version."""
        parts = () if self.code == "en" else _recogniser(self.code).parts(english)
        return self._worded(parts) if len(parts) == 1 and english[:1].isupper() else english

    def _worded(self, parts: Parts) -> str:
        return "".join(part if isinstance(part, str) else self._message(part) for part in parts)

    def _message(self, message: Message) -> str:
        """A catalogue writes `{0:code}` for a value that the user has to type, and `{0:names}` for a series."""

        def value(gap: re.Match[str]) -> str:
            text = self._worded(message.values[gap[1]])
            if gap[0].endswith(":names}"):
                return self.names(text)
            is_figure = _FIGURE.fullmatch(text) and not gap[0].endswith(":code}")
            return self.marks(text.replace("-", "−")) if is_figure else text

        worded = GAP.sub(value, catalogue(self.code)[message.identifier])
        has_a_capital = message.english[:1].isupper() and message.identifier[:1].islower()
        lacks_its_capital = message.english[:1].islower() and message.identifier[:1].isupper() and worded[1:2].islower()
        first = worded[:1].upper() if has_a_capital else worded[:1].lower() if lacks_its_capital else worded[:1]
        return first + worded[1:]

    def name(self, word: str) -> str:
        """One of the inventory's own words, such as `mineral_soil`, as a reader writes it."""
        return self(word.replace("_", " "))

    def names(self, listed: str) -> str:
        """Several such words, parted by commas, as in the name of a series."""
        return ", ".join(map(self.name, listed.split(", ")))

    def title(self, word: str) -> str:
        """The same with a capital."""
        name = self.name(word)
        return name[:1].upper() + name[1:]

    def number(self, value: float | None, decimals: int | None = None) -> str:
        """Three significant digits at least, unless the decimals are given."""
        if value is None:
            return "–"
        size = abs(float(value))
        if decimals is None:
            decimals = 0 if size >= 100 or not size else 1 if size >= 10 else 2 if size >= 0.1 else 4
        return self.marks(f"{float(value):z,.{decimals}f}".replace("-", "−"))

    def marks(self, figure: str) -> str:
        """A figure in English form, such as `1,250.5`, with this language's marks."""
        return figure if self.code == "en" else figure.translate(_MARKS)

    def plain(self, value: float) -> str:
        """A figure without trailing zeros."""
        return self.number(value, len(f"{value:.6f}".rstrip("0").partition(".")[2]))

    def country(self, code: str, default: str | None = None) -> str:
        from babel import Locale
        from babel.core import get_global

        two_letters = get_global("territory_aliases").get(code, [""])[0]
        return str(Locale(self.code).territories.get(two_letters, default or code))
