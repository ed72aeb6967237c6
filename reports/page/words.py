"""The report's words, names and figures in one language."""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from landledger._language import Language
from landledger.methods.countries import countries
from landledger.methods.vocabulary import READY_CLASSES
from landledger.reports import naming

DATA = Path(__file__).parents[1] / "data"


@cache
def _english_names() -> dict[str, str]:
    return dict(countries().select("country", "name").rows())


@dataclass(frozen=True)
class Words:
    language: str

    @cached_property
    def _wording(self) -> Language:
        return Language(self.language)

    def __call__(self, english: str | None) -> str:
        """A phrase of the report, or a message that the version holds."""
        return self._wording.reword(english or "")

    def name(self, word: str | None) -> str:
        """One of the inventory's own words, such as `mineral_soil`."""
        return self._wording.title(word or "no pool")

    def land_class(self, name: str) -> str:
        """A ready class is one of our words. The project's own stay as it wrote them."""
        return self.name(name) if name in READY_CLASSES else name

    def category(self, code: str) -> str:
        return naming.category(self._wording, code)

    def cause(self, code: str) -> str:
        return naming.cause(self._wording, code)

    def source(self, code: str | None) -> str:
        return naming.source_of_uncertainty(self._wording, code or "")

    def factor(self, name: str) -> str:
        return naming.factor(self._wording, name)

    def names(self, listed: str) -> str:
        return self._wording.names(listed)

    def reason(self, text: str) -> str:
        return naming.reason(self._wording, text)

    def country(self, code: str) -> str:
        return self._wording.country(code, _english_names().get(code))

    def number(self, value: float | None, decimals: int | None = None) -> str:
        return self._wording.number(value, decimals)

    def plain(self, value: float) -> str:
        return self._wording.plain(value)
