"""Finds the units and multiples among the words of a title. `titles` applies or refuses them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from landledger.sources.cells import units
from landledger.sources.cells.country_names import listed_country
from landledger.sources.cells.headers import known_headers
from landledger.sources.cells.spelling import data_rows, fold, nearest

_MULTIPLE = re.compile(
    r"(?i)(?<![\w.,'’])(?:thousands?|millions?|milliers|miles|millones|['’]?000s?|x ?1[ ,.]?000s?|1[ ,.]?000s"
    r"|(?:thous|thsd|thsnd|tsd|mln|mio|lakhs?|crores?|hundreds|centaines|cientos|millares|milliards?)(?! of | de | d')"
    r"|(?:[x×] ?)?10(?:[²³⁴⁵⁶⁹]|\^\d))"
    r"(?![\w.,]\w)(?!\w)"
)
_BARE_MULTIPLE = re.compile(r"(?i)(?:in |en )?1[ .,]?000")
_NUMBER = re.compile(r"(?!1[ ,.]?000$|1000000$|000$)[\d.,]*\d")
_POWER_OF_TEN = re.compile(r"(?i)(?:[x×*] ?)?(?:100s?|10[ ,.]?000s?|10[346]|10 [346]|10(?= \w{4,} \w))(?: (.+))?")
"""`10,000 ha` and `10 thousand ha`; and `103 ha`, which is what a copy makes of `10³ ha`."""
_ALSO_WORDS = frozenset(["has", "t", "g", "ac", "tm", "mg"])
"""Units that are taken for one only where they stand apart, as in `(t)`."""
_LONGEST = 5
_OF = ("of", "de", "d")
_PER = re.compile(r"(?i) ?/| (?:per|par|por) | (?:yr|y|year|a|an)\^?[-−⁻]")
_PARTICIPLE = re.compile(r"\w{3,}(?:ed|ing|ees?|[ai]d[oa]s?)")
_MISSPELLABLE = {word: word for word in ("thousand", "million", "milliers", "millones", "hundreds")}

EACH_YEAR = re.compile(
    r"(?<![^_])(?:(?:per|each|every)_(?:year|yr|annum)|(?:ha|hectares)_(?:a_year|yr|year|an|ano|p_a)|annually"
    r"|par_an(?:nee)?|chaque_annee|annuellement|(?:por|al|cada)_ano|anualmente)(?![^_])"
)


@dataclass
class Stated:
    """What some cells say of one kind of quantity."""

    found: list[str] = field(default_factory=list)
    """The units of that kind."""
    multiples: list[str] = field(default_factory=list)
    """The multiples that belong to no unit."""
    unknown: list[str] = field(default_factory=list)
    """The units and multiples whose size we cannot tell, such as `quintals` and `tys. ha`."""


@cache
def _words(kind: str) -> frozenset[str]:
    """One list of data/unit_words.csv. Those `apart` have other meanings too, unless they stand alone."""
    lists = (row["words"] for row in data_rows("unit_words.csv") if row["kind"] == kind)
    return frozenset(fold(word) for words in lists for word in words.split("|"))


@cache
def _ordinary_words() -> frozenset[str]:
    """Words that may stand before a unit, and leave its size as it is."""
    names = [*known_headers(), *(fold(f"{row['word']} {row['also']}") for row in data_rows("words.csv"))]
    return _words("ordinary") | {word for name in names for word in name.split("_")}


def pieces_of(cells: list[str]) -> Iterator[tuple[str, bool]]:
    """The parts of the cells, and whether each is set off as a unit is: by brackets, a comma or `in`."""
    for cell in cells:
        for place, piece in enumerate(re.split(r"(?i)[():;\[\]]|,(?!\d)| in | en | - ", cell[:300])):
            if piece.strip(" ."):
                yield piece.strip(" ."), place > 0


def stated_in(cells: list[str], wanted: str, *, is_marked: bool = False) -> Stated:
    """`is_marked` is for figures with a unit of their own, which settles what a `ton` is."""
    target, stated = units.parse(wanted), Stated()
    dimensions = target.dimensions if target else ()
    of_pixels = bool(re.search(r"(?i)p[ií]xel", " ".join(cells)))
    pieces = list(pieces_of(cells))
    for piece, is_set_off in pieces:
        _read_piece(piece, dimensions, stated, is_set_off=is_set_off, of_pixels=of_pixels)
    kinds = [*dimensions, *(["any_ton"] if dimensions == ("mass",) and not is_marked else [])]
    for piece, is_set_off in pieces:
        is_patch = is_marked and piece.startswith("100 ")  # The size of a map's cell, or of its smallest patch.
        if (
            (is_set_off and not is_marked and _is_unknown_multiple(piece, dimensions))
            or (not (stated.found or of_pixels or is_patch) and _is_power_of_ten(piece, dimensions))
            or (len(dimensions) == 1 and _names_unknown_unit(piece, kinds, anywhere=not stated.found))
        ):
            stated.unknown += [] if piece in (*stated.found, *stated.multiples) else [piece]
    return stated


def _read_piece(piece: str, dimensions: tuple[str, ...], stated: Stated, *, is_set_off: bool, of_pixels: bool) -> None:
    words, start = piece.replace("_", " ").split(), 0
    while start < len(words):
        text, length = _unit_at(words, start, of_pixels=of_pixels)
        before, is_last = words[:start], start + length == len(words)
        unit = units.parse(text or (words[start] if is_last else ""))
        is_wanted = bool(unit and dimensions and unit.dimensions in (dimensions, (*dimensions, "time")))
        if _is_figure(before):
            pass
        elif is_wanted and _ends_in_multiple(before, words[start], is_set_off=is_set_off and is_last):
            stated.unknown.append(" ".join(words[max(start - 3, 0) : start + length]))
        elif text and unit and is_wanted:
            amount = text if unit.dimensions == dimensions else _of_one_year(text)
            (stated.found if amount else stated.unknown).append(amount or text)
        elif not text and (word := _MULTIPLE.match(" ".join(words[start : start + 3]))):
            stated.multiples.append(word[0])
        start += length
    stated.multiples += [piece] if _BARE_MULTIPLE.fullmatch(piece) else []


def _is_figure(before: list[str]) -> bool:
    """`over 0.5 ha`, `over a thousand hectares` and `3 million people` are figures, not units."""
    if not before:
        return False
    if len(before) > 1 and fold(before[-2]) in ("table", "tableau", "tabla", "cuadro", "annex", "annexe", "anexo"):
        return False
    if _NUMBER.fullmatch(before[-1]) and fold(before[-1]) not in _words("multiple"):
        return not re.fullmatch(r"(19|20)\d\d|\d{4}.\d+", before[-1])
    others = [word for word in before if fold(word) not in (*_OF, *_words("number"))]
    return bool(others) and (fold(others[-1]) in _words("limit") or others[-1] in ("<", ">", "≤", "≥"))


def _of_one_year(rate: str) -> str | None:
    """The `1000 m3` of `1000 m3 per year`. None for a rate by the day."""
    amount = _PER.split(rate)[0]
    whole, part = units.parse(rate), units.parse(amount)
    return amount if whole and part and (part.size, len(part.dimensions)) == (whole.size, 1) else None


def _ends_in_multiple(before: list[str], unit: str, *, is_set_off: bool) -> bool:
    """Whether the word before a unit may change its size. Where only a unit is expected, any strange word may."""
    before = [word for word in before if fold(word) not in (*_OF, "")]
    if not before or _is_figure(before[:-1]):
        return False
    word, plain = before[-1], fold(before[-1])
    if plain in _words("multiple") or nearest(plain, _MISSPELLABLE, 0.8):
        return True
    if plain in _words("number"):
        return units.parse(unit) is not None and bool(_MULTIPLE.match(unit) or fold(unit) == "hundred")
    if not word.rstrip(".").isalpha() or plain in _ordinary_words() or _PARTICIPLE.fullmatch(plain):
        return False
    is_abbreviation = word.endswith(".") and len(plain) <= 6 and not unit.istitle()
    is_name = word.istitle() and len(word) > 4
    return (is_abbreviation or (is_set_off and len(before) == 1 and not is_name)) and not listed_country(word)


def _is_unknown_multiple(piece: str, dimensions: tuple[str, ...]) -> bool:
    """`tys.` or `in lacs` on its own, or `ha '00`. A capital letter or two are rather a name."""
    *before, last = piece.split()
    if fold(last) not in _words("multiple") or len(last) < 2 or last.isupper() or units.parse(last):
        return False
    unit = units.parse(" ".join(before))
    return fold(" ".join(before)) in ("", "in", "en") or bool(unit and unit.dimensions == dimensions)


def _is_power_of_ten(piece: str, dimensions: tuple[str, ...]) -> bool:
    found = _POWER_OF_TEN.fullmatch(piece)
    unit = units.parse(found[1]) if found and found[1] else None
    return bool(unit and dimensions and unit.dimensions == dimensions)


def _names_unknown_unit(piece: str, kinds: list[str], *, anywhere: bool) -> bool:
    """Whether a unit such as the quintal stands alone in a piece or, if that will do, anywhere in it."""
    amount = fold(piece if not (rate := _PER.search(piece)) else piece[: rate.start()])
    if (rate and not EACH_YEAR.search(fold(f"per {piece[rate.end() :]}"))) or units.scale(piece, "t") is not None:
        return False
    alone = "_".join(
        word for word in re.split(r"_(?:of|de|d)_(?=\d)", amount)[0].split("_") if not _is_size_or_filler(word)
    )
    alone = re.split(r"_(?:of|de|d)_", alone)[0]
    return any(
        alone in _words(kind) | _words(f"{kind}_apart")
        or (anywhere and any(re.search(rf"(?<!from)_{name}_", f"_{amount}_") for name in _words(kind)))
        for kind in kinds
    )


def _is_size_or_filler(word: str) -> bool:
    return word.isdigit() or word in ("in", "en", "x") or bool((unit := units.parse(word)) and not unit.dimensions)


def _unit_at(words: list[str], start: int, *, of_pixels: bool) -> tuple[str, int]:
    """The longest unit that begins at a word, and how many words it has. Empty if none does."""
    if (
        _NUMBER.fullmatch(words[start])
        and not of_pixels
        and words[start : start + 2] != ["1", "000"]
        and not re.match(r"(?i)\d+ kgs? (?:bags|sacs|sacos)\b", " ".join(words[start : start + 3]))
        and len(words) > 2
    ):
        return "", 1
    for length in range(min(_LONGEST, len(words) - start), 0, -1):
        text = " ".join(words[start : start + length])
        unit = units.parse(text)
        is_word = text.lower() in _ALSO_WORDS and len(words) > 1
        is_size = units.is_sized(text) and not of_pixels
        if unit and unit.dimensions and not is_word and not is_size:
            return text, length
    return "", 1


def has_multiple(unit: str) -> bool:
    parts = (units.parse(word) for word in unit.split())
    return bool(re.search("000|^k|^Mha", unit)) or any(part and not part.dimensions for part in parts)
