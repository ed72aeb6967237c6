"""Gives each row of a reporting table its code in today's tables.

A CRT label begins with its whole code. A CRF label has only its last part, or none, so it is known by its words and
by the rows above it. Any other row is one of the country's own subdivisions, or a remark.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from landledger.methods.submissions import USE_CODES, origins
from landledger.sources.cells.spelling import fold

_WHOLE_CODE = re.compile(
    r"([34])(?:\([IV]+\))?((?:\.(?:[A-J]|\d|[ivx]+|[a-h])(?:\([IV]+\))?(?![^\W_]))*)\.?(?:\s|$|\b)"
)
_USE_WORDS = {use: use.removesuffix("s").replace("_land", "_?land") for use in USE_CODES}
_CATTLE = {"a": "^dairy_cattle", "b": "^non_dairy_cattle"}
_LIVESTOCK = {"1": "^1_cattle", "2": "^2_sheep", "3": "^3_swine", "4": "^4_other"}
_OF_AGRICULTURE = {
    "3": {
        **{"A": "^a_enteric", "B": "^b_manure", "C": "^c_rice", "D": "^d_agri", "E": "^e_prescribed"},
        **{"F": "^f_field", "G": "^g_liming", "H": "^h_urea", "I": "^i_other", "J": "^j_other"},
    },
    "3.A": _LIVESTOCK,
    "3.A.1": _CATTLE,
    "3.B": {**_LIVESTOCK, "5": "^5_indirect"},
    "3.B.1": _CATTLE,
    "3.C": {"1": "^1_irrigated", "2": "^2_rain", "3": "^3_deep", "4": "^4_other"},
    "3.C.1": {"a": "^continuously", "b.i": "single_aeration", "b.ii": "multiple_aeration"},
    "3.C.2": {"a": "^flood", "b": "^drought"},
    "3.C.3": {"a": "depth_50", "b": "depth_100"},
    "3.D": {"1": "^a_direct", "2": "^b_indirect"},
    "3.D.1": {
        **{"a": "^1_inorganic", "b": "^2_organic", "c": "^3_urine", "d": "^4_crop", "e": "^5_minerali"},
        **{"f": "^6_cultivation", "g": "^7_other"},
    },
    "3.D.1.b": {"i": "^a_animal", "ii": "^b_sewage", "iii": "^c_other"},
    "3.D.2": {"a": "^1_atmospheric", "b": "^2_nitrogen"},
    "3.E": {"1": "^(1_)?forest", "2": "^(2_)?grassland"},
    "3.F": {"1": "^1_cereals", "2": "^2_pulses", "3": "^3_tubers", "4": "^4_sugar", "5": "^5_other"},
    "3.F.1": {"a": "^wheat", "b": "^barley", "c": "^maize", "d": "^other"},
    "3.G": {"1": "^limestone", "2": "^dolomite"},
}
_BELOW_THE_LAND = {
    "4(I)": {"a": "^1_inorganic", "b": "^2_organic"},
    "4(IV)": {"a": "^controlled", "b": "^wildfire"},
}


def words(label: str) -> str:
    """Folded, and without footnote marks."""
    return fold(re.sub(r"\([\d,. ]+\)|_x000[dD]_", " ", label))


def former_use(label: str) -> str | None:
    """Of a row such as `2.1 Cropland converted to forest land`."""
    before = re.search(r"([a-z]+_?land|settlement)s?_converted_to", words(label))
    return next((use for use, word in _USE_WORDS.items() if before and re.match(word, before[1])), None)


def by_whole_codes(labels: Iterable[str]) -> Iterator[str | None]:
    """The code that each CRT label begins with, without the number of its table: `4(IV).A.1.` is 4.A.1."""
    for label in labels:
        found = _WHOLE_CODE.match(label)
        yield re.sub(r"\([IV]+\)", "", found[1] + found[2]) if found else None


def by_words(labels: Iterable[str], top: str, table: str = "") -> Iterator[str | None]:
    """The code of each CRF label. `top` is the code that holds the sheet's first row, or that row's own."""
    lines, above, seen = _lines(table), ["", *_with_parents(top)], set()
    for text in map(words, labels):
        fitting = (
            (depth, code)
            for depth in reversed(range(len(above)))
            for code, pattern in lines.get(above[depth], {}).items()
            if code not in seen and re.search(pattern, text)
        )
        depth, code = next(fitting, (0, None))
        if code:
            seen.add(code)
            above[depth + 1 :] = [code]
        yield code


def _with_parents(code: str) -> list[str]:
    parts = code.split(".") if code else []
    return [".".join(parts[: at + 1]) for at in range(len(parts))]


@cache
def _lines(table: str) -> dict[str, dict[str, str]]:
    """For each code, the codes below it with the words that tell them."""
    ends: dict[str, dict[str, str]] = {**_OF_AGRICULTURE, "4": {"G": "^g_harvested", "H": "^h_other"}}
    for use, code in USE_CODES.items():
        ends["4"][code[2]] = f"^{code[2].lower()}_(total_)?{_USE_WORDS[use]}"
        ends[code] = {"1": "^1_[a-z_]+_remaining", "2": "^2_lands?_converted"}
        if table in _BELOW_THE_LAND:
            ends[f"{code}.1"] = ends[f"{code}.2"] = _BELOW_THE_LAND[table]
        elif use == "wetlands":
            for part in "12":
                ends[f"{code}.{part}"] = {letter: f"^{part}_{at}_" for at, letter in enumerate("abc", 1)}
        else:
            ends[f"{code}.2"] = {
                letter: rf"^(4_[a-f]_)?2_\d_{_USE_WORDS[origin]}" for letter, origin in origins(use).items()
            }
    lines = {code: {f"{code}.{end}": pattern for end, pattern in below.items()} for code, below in ends.items()}
    whole = "^4_(total_lulucf|land_use)" + ("|^total_(for_)?(all_)?land" if table else "")
    return {"": {"3": "^3_(total_)?agriculture", "4": whole}, **lines}
