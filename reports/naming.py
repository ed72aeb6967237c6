"""The names that a reader sees for the inventory's codes."""

import re

from landledger._language import Language
from landledger.methods.factors.names import FACTORS
from landledger.reports.published import category_names

_CAUSE = r"(?:(?:data|factor|method):[^,]+|gwp|software|coverage)"
_CAUSES = re.compile(rf"Changed: ({_CAUSE}(?:, {_CAUSE})*)")


def category(language: Language, code: str) -> str:
    return f"{code} {language(category_names().get(code, ''))}"


def factor(language: Language, name: str) -> str:
    """A factor by its meaning. A measured stock has only its name."""
    return language(FACTORS[name][1]) if name in FACTORS else language.title(name)


def source_of_uncertainty(language: Language, code: str) -> str:
    """`factor:<name>` or `input:<series>`."""
    kind, _, name = code.partition(":")
    return factor(language, name) if kind == "factor" else language.names(name)


def cause(language: Language, code: str) -> str:
    """The cause of a recalculation, such as `data:land`."""
    kind, _, name = code.partition(":")
    match kind:
        case "data":
            return language("New data: {0}", language.name(name))
        case "factor":
            return language("New factor: {0}", factor(language, name))
        case "method":
            return language("New method: {0}", language.name(name))
        case "gwp":
            return language("Warming potentials")
        case "software":
            return language("Corrections to the software")
        case "coverage":
            return language("Countries or years added or dropped")
    return language.title(code)


def reason(language: Language, text: str) -> str:
    """Why a version was published: the user's own words, or ours, which list the causes."""
    if found := _CAUSES.fullmatch(text):
        return "; ".join(cause(language, code) for code in found[1].split(", "))
    return language.reword_if_ours(text)
