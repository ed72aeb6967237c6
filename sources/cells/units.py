"""Reads units such as `1000 ha`, `kg N2O-N/kg N` and `Mg C ha-1`, and converts between them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from landledger.sources.cells.spelling import unaccented

_POUND = 0.45359237e-3
_ACRE = 0.40468564224

_BASES = {
    name: (dimension, size)
    for dimension, size, names in (
        ("area", 1.0, "ha has hectare hectares hectarea hectareas"),
        ("area", 1e3, "kha"),
        ("area", 1e6, "mha"),
        ("area", 100.0, "km2 sqkm"),
        ("area", 1e-4, "m2"),
        ("area", _ACRE, "acre acres ac"),
        ("volume", 1.0, "m3 cbm"),
        ("volume", 0.3048**3, "ft3 cuft"),
        ("volume", 1e-6, "cm3"),
        ("length", 1.0, "m metre metres meter meters metro metros"),
        ("length", 0.01, "cm"),
        ("length", 0.001, "mm"),
        ("length", 0.0254, "inch inches"),
        ("length", 0.3048, "ft feet"),
        ("mass", 1.0, "t tonne tonnes tonelada toneladas tm mg"),
        ("mass", 1e3, "kt gg kilotonne kilotonnes"),
        ("mass", 1e6, "tg megatonne megatonnes"),
        ("mass", 1e-3, "kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes kilogramo kilogramos"),
        ("mass", 1e-6, "g gram grams gramme grammes gramo gramos"),
        ("mass", _POUND, "lb lbs pound pounds"),
        ("mass", 2000 * _POUND, "shortton"),
        ("mass", 2240 * _POUND, "longton"),
        ("time", 1.0, "yr y year years a an ans annee ano anos annum"),
        ("time", 1 / 365, "day days jour jours dia dias"),
    )
    for name in names.split()
}
_MULTIPLES = {
    **dict.fromkeys(["thousand", "thousands", "mille", "millier", "milliers", "mil", "miles", "000"], 1e3),
    **dict.fromkeys(["million", "millions", "millon", "millones"], 1e6),
    **dict.fromkeys(["hundred", "hundreds", "centaine", "centaines", "cientos", "centenas", "centenares"], 100.0),
    **dict.fromkeys(["thou", "thous", "ths", "thsd", "thsnd", "tsd", "tausend", "millar", "millares"], 1e3),
    **dict.fromkeys(["lakh", "lakhs"], 1e5),
    **dict.fromkeys(["mln", "mio"], 1e6),
    **dict.fromkeys(["crore", "crores"], 1e7),
    **dict.fromkeys(["milliard", "milliards"], 1e9),
    **{f"power{power}": 10.0**power for power in range(2, 10)},
    **dict.fromkeys(["percent", "pct", "pourcent", "pourcentage", "porcentaje", "percentage"], 0.01),
    **dict.fromkeys(["ratio", "fraction", "fraccion", "proportion", "dimensionless", "unitless"], 1.0),
}
_SUBSTANCES = {
    name: substance
    for substance, names in {
        "C": "c carbon carbone carbono co2c",
        "dm": "dm ms biomass biomasse biomasa",
        "N": "n nitrogen azote nitrogeno",
        "N2O-N": "n2on nn2o",
        "N2O": "n2o",
        "CO2": "co2 co2e co2eq",
        "CH4": "ch4",
        "CO": "co",
        "NOx": "nox",
        "P2O5": "p2o5 p",
        "K2O": "k2o k",
        "nutrient": "nutrient nutrients nutriente nutrientes nutriment nutriments",
        "product": "product produit producto material urea limestone dolomite",
    }.items()
    for name in names.split()
}
_FILLERS = frozenset(["of", "de", "d", "in", "en", "x", "bag", "bags", "sac", "sacs", "saco", "sacos"])
_PHRASES = [
    (re.compile(pattern), words)
    for pattern, words in (
        (r"\bshort tons?\b|\bus tons?\b|\btoneladas? cortas?\b|\btonnes? courtes?\b", "shortton"),
        (r"\blong tons?\b", "longton"),
        (r"\bmetric ton(ne)?s?\b|\btonnes? metriques?\b|\btoneladas? metricas?\b", "t"),
        (r"\bcubic met(re|er)s?\b|\bmetres? cubes?\b|\bmetros? cubicos?\b", "m3"),
        (r"\bcubic f(oo|ee)t\b|\bcu ft\b", "ft3"),
        (r"\bsq(uare)?(\. ?| )(kms?|kilomet(re|er)s?)\b|\bkilometres? carres?\b|\bkilometros? cuadrados?\b", "km2"),
        (r"\bsq(uare)?\.? (m|met(re|er)s?)\b|\bmetres? carres?\b|\bmetros? cuadrados?\b", "m2"),
        (r"\bmill\.", "million "),
        (r"\bx(?=1)", ""),
        (r"(?<=000)'?s\b", ""),
        (r"\bdry matter\b|\bmatiere seche\b|\bmateria seca\b|\bd\. ?m\b\.?|\bm\. ?s\b\.?", "dm"),
        (r"\bsans (dimension|unite)\b|\badimensional\b|\bsin unidad\b|^-$", "ratio"),
        (r"(?<=[a-z])\^(?=[23])", ""),
        *((rf"\b(10\^|10\*\*|1e\+?0?){power}(?!\d)", f"power{power} ") for power in range(2, 10)),
        (r"(?<=\d)[ ,.'](?=000)", ""),
        (r"\b(t|kt|kg|g|mg|gg)(?=(c|n|dm|ms|co2|n2o|ch4)\b)", r"\1 "),
        (r"n2o[ -]n\b|\bn[ -]n2o", "n2on"),
        (r"co2[ -]c\b|\bc-co2", "co2c"),
        (r"\(([^()]*)\)\^?-1", r"/\1"),
        (r"\b((?:kg|t) (?:n|dm)|[a-z]+3?)\^?-1\b", r"/\1"),
        (r"\bm\^?-3\b", "/m3"),
        (r"\bm\^?-2\b", "/m2"),
        (r"%|\bper cent\b|\bpor ciento\b|\bpour cent\b", " percent "),
        (r"\b(per|par|por)\b", "/"),
        (r"\b(\d+)(?=[a-z])", r"\1 "),
    )
]
# Mass of the second in a unit mass of the first.
_CONTENT = {("N2O", "N2O-N"): 28 / 44, ("CO2", "C"): 12 / 44}


@dataclass(frozen=True)
class Unit:
    size: float
    """In hectares, cubic metres, metres, tonnes and years."""
    dimensions: tuple[str, ...]
    """The numerator's, then each denominator's. Empty for a pure number."""
    substances: tuple[str | None, ...]
    """What each of those is an amount of, where the unit says."""


@lru_cache(maxsize=4096)
def parse(text: str) -> Unit | None:
    """A unit, or None if any word of it is unknown or ambiguous, as `tons`, `MT` and `quintal` are."""
    plain = _spelled_out(text).replace("_", " ")
    if re.search(r"\bmil\.", plain):  # A million in English, where the Spanish `mil` is a thousand.
        return None
    plain = " ".join(re.sub("[−–‑‐]", "-", plain).split())
    if cell := _cell(plain):
        return cell
    plain = re.sub(r"^mt(?= ?(c|co2e?|dm)\b)", "tg", plain) if text.startswith("Mt") else plain
    plain = re.sub(r"^[mh]m3\b", "million m3", plain) if text.startswith(("Mm", "hm")) else plain
    for pattern, words in _PHRASES:
        plain = pattern.sub(words, plain)
    parts = [_part(part) for part in plain.split("/")]
    if (first := parts[0]) is None or None in parts:
        return None
    below = sorted((part for part in parts[1:] if part), key=lambda part: part.dimensions)
    if below and not all(part.dimensions for part in (first, *below)):
        return None
    # Letter case is not trusted, so `mg` is a megagram; beside another mass it may well be a milligram.
    if re.search(r"\bmg\b", plain) and any("mass" in part.dimensions for part in below) and "Mg" not in text:
        return None
    for part in below:
        first = Unit(first.size / part.size, first.dimensions + part.dimensions, first.substances + part.substances)
    return first


def _spelled_out(text: str) -> str:
    """Without case and accents, and with `10³` as `10^3`, which would else become 103."""
    return unaccented(re.sub("(?<=10)(?=[²³⁴⁵⁶⁷⁸⁹])", "^", text[:120]))


def _cell(plain: str) -> Unit | None:
    """The size of a pixel, as `9 ha`, `0.09 ha`, `900 m2` or `30 m x 30 m`. A year, or `2,500`, is not one.

    Nor is `103 ha`, which is what a copy makes of `10³ ha`.
    """
    if sides := re.fullmatch(r"(\d{1,4})(?: ?m)? ?[x×] ?(\d{1,4}) ?m", plain):
        size = int(sides[1]) * int(sides[2]) / 10_000
    elif found := re.fullmatch(
        r"(?!(?:19|20|21)\d\d\D|10[346][^\d.,]|[1-9]\d*[.,]\d{3}\D)(\d+(?:[.,]\d+)?) ?(ha|hectares?|m2|km2)", plain
    ):
        size = float(found[1].replace(",", ".")) * _BASES[found[2]][1]
    else:
        return None
    return Unit(size, ("area",), (None,)) if size else None


def is_sized(text: str) -> bool:
    """Whether a unit is the size of a pixel, and not a plain unit or a thousand or a million of one."""
    return _cell(_spelled_out(text)) is not None and not re.match(r"1(000){1,2}\D", text)


def _part(text: str) -> Unit | None:
    words = [word for word in re.findall(r"\d+[.,]\d+|[^\W_]+", text) if word not in _FILLERS]
    size, dimensions, substances = 1.0, [], []
    for word in words:
        if word in _BASES:
            dimensions.append(_BASES[word][0])
            size *= _BASES[word][1]
        elif word in _MULTIPLES:
            size *= _MULTIPLES[word]
        elif word in _SUBSTANCES:
            substances.append(_SUBSTANCES[word])
        elif re.fullmatch(r"1(000){0,2}|100", word) or (re.fullmatch(r"[1-9]\d", word) and "kg" in words):
            size *= int(word)
        else:
            return None
    if not words or len(dimensions) > 1 or len(substances) > len(dimensions):
        return None
    if "k" in words and dimensions != ["mass"]:  # In `k ha` it is no potash.
        return None
    return Unit(size, tuple(dimensions), tuple(substances) or (None,) * len(dimensions))


def scale(given: str, wanted: str, substance_is_plain: bool = False) -> float | None:
    """What to multiply by to turn one unit into another, or None if they measure different things.

    `substance_is_plain` is for a quantity whose name says what is weighed, so that `t/ha` will do.
    """
    have, want = parse(given), parse(wanted)
    if have is None or want is None:
        return None
    if not want.dimensions:
        like_over_like = len(have.dimensions) == 2 and len(set(have.dimensions)) == 1
        plain = set(have.substances) <= {None, "C", "dm", "N"}
        return have.size / want.size if not have.dimensions or (like_over_like and plain) else None
    if have.dimensions != want.dimensions:
        return None
    if any(a and a != (b or "product") for a, b in zip(have.substances[1:], want.substances[1:], strict=True)):
        return None
    of, into = have.substances[0], want.substances[0]
    if of == into or (of is None and (substance_is_plain or into == "dm")):
        return have.size / want.size
    content = _CONTENT.get((of or "", into or ""))
    return content * have.size / want.size if content else None
