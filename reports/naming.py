"""The names that a reader sees for the inventory's codes."""

from landledger._language import Language
from landledger.methods.factors.names import FACTORS
from landledger.reports.published import category_names

_BY_US = "Changed: "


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
    return _known_cause(language, code) or language.title(code)


def _known_cause(language: Language, code: str) -> str | None:
    match code.split(":", 1):
        case ["data", name]:
            return language("New data: {0}", language.name(name))
        case ["factor", name]:
            return language("New factor: {0}", factor(language, name))
        case ["method", name]:
            return language("New method: {0}", language.name(name))
        case ["gwp"]:
            return language("Warming potentials")
        case ["software"]:
            return language("Corrections to the software")
        case ["coverage"]:
            return language("Countries or years added or dropped")
    return None


def reason(language: Language, text: str) -> str:
    """Why a version was published: the user's own words, or ours, which list the causes."""
    if text.startswith(_BY_US):
        causes = [_known_cause(language, code) for code in text.removeprefix(_BY_US).split(", ")]
        if all(causes):
            return "; ".join(filter(None, causes))
    return language.reword_if_ours(text)
