"""The report's language: its words, names and figures."""

import csv
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from landledger.methods.countries import countries
from landledger.methods.vocabulary import READY_CLASSES
from landledger.reports.published import category_names

DATA = Path(__file__).parents[1] / "data"
_GAP = re.compile(r"\{(?:words)?\}")
_FIGURE = re.compile(r"-?\d[\d,]*(\.\d+)?( ha)?")
_FRENCH_MARKS = str.maketrans(",.-", "\u202f,−")


@cache
def french() -> dict[str, str]:
    with (DATA / "french.csv").open(encoding="utf-8", newline="") as file:
        return {row["english"]: row["french"] for row in csv.DictReader(file)}


@cache
def _french_forms() -> list[tuple[re.Pattern[str], list[str], str]]:
    """Sentences with gaps: `{}` for a figure or a user's text, and `{words}` for a list of our own words."""
    return [
        (re.compile("(.+?)".join(map(re.escape, _GAP.split(english)))), _GAP.findall(english), translated)
        for english, translated in french().items()
        if _GAP.search(english)
    ]


@cache
def _country_names(language: str) -> dict[str, str]:
    from babel import Locale
    from babel.core import get_global

    names, aliases = Locale(language).territories, get_global("territory_aliases")
    return {
        code: names.get(aliases.get(code, [""])[0], name) for code, name in countries().select("country", "name").rows()
    }


@dataclass(frozen=True)
class Words:
    language: str

    def __call__(self, english: str | None) -> str:
        """A phrase without a translation stays in English."""
        text = english or ""
        return french().get(text, text) if self.language == "fr" else text

    def finding(self, detail: str) -> str:
        """What a check found."""
        for pattern, gaps, translated in _french_forms() if self.language == "fr" else ():
            if found := pattern.fullmatch(detail):
                return translated.format(*map(self._gap, gaps, found.groups()))
        return detail

    def _gap(self, gap: str, text: str) -> str:
        if gap == "{}":
            return text.translate(_FRENCH_MARKS) if _FIGURE.fullmatch(text) else text
        return re.sub(r"(?<![\w.])[a-z][a-z_ -]*[a-z]\b", self._word, text)

    def _word(self, found: re.Match[str]) -> str:
        word = french().get(found[0].replace("_", " ").capitalize(), found[0])
        return word[0].lower() + word[1:]

    def name(self, word: str | None) -> str:
        """One of the inventory's own words, such as `mineral_soil`."""
        return self((word or "no pool").replace("_", " ").capitalize())

    def land_class(self, name: str) -> str:
        """A ready class is one of our words. The project's own stay as it wrote them."""
        return self.name(name) if name in READY_CLASSES else name

    def category(self, code: str) -> str:
        return f"{code} {category_names(self.language).get(code, '')}"

    def country(self, code: str) -> str:
        return _country_names(self.language).get(code, code)

    def cause(self, cause: str) -> str:
        kind, _, name = cause.partition(":")
        return (
            f"{self.name(kind)} ({self(name) if kind == 'data' else name})"
            if name
            else self("Warming potentials")
            if kind == "gwp"
            else self.name(kind)
        )

    def number(self, value: float | None, digits: int | None = None) -> str:
        """Three significant figures at least, unless the digits are given."""
        if value is None:
            return "–"
        size = abs(float(value))
        shown = (
            digits
            if digits is not None
            else 0
            if size >= 100 or not size
            else 1
            if size >= 10
            else 2
            if size >= 0.1
            else 4
        )
        text = f"{float(value):z,.{shown}f}".replace("-", "−")
        return text.translate(_FRENCH_MARKS) if self.language == "fr" else text

    def plain(self, value: float) -> str:
        """Without trailing zeros."""
        return self.number(value, len(f"{value:.6f}".rstrip("0").partition(".")[2]))
