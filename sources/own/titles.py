"""Reads what the lines around a table say of its units. That is applied or refused, and never passed over."""

import re
from dataclasses import dataclass

from landledger.sources.cells import units
from landledger.sources.cells.problems import Problems, setting

_MULTIPLE = re.compile(
    r"(?i)(?<![\w.,'’])(?:thousands?|millions?|milliers|miles|millones|['’]?000s?|x ?1[ ,.]?000s?|1[ ,.]?000s)"
    r"(?![\w.,]\w)(?!\w)"
)
_BARE_MULTIPLE = re.compile(r"(?i)(?:in |en )?1[ .,]?000")
_NUMBER = re.compile(r"(?!1[ ,.]?000$|1000000$|000$)[\d.,]*\d")
_ALSO_WORDS = frozenset(["has", "t", "g", "ac", "tm", "mg"])
"""Units that are taken for one only where they stand apart, as in `(t)`."""
_LONGEST = 5


@dataclass(frozen=True)
class Title:
    above: list[str]
    """The cells above the header, and the name of the sheet."""
    remarks: list[str]
    """The lines of text among the rows and under them."""


def _pieces(cells: list[str]) -> list[str]:
    parted = (re.split(r"[():;\[\]]|,(?!\d)| in | en | - ", cell[:300]) for cell in cells)
    return [piece.strip(" .") for pieces in parted for piece in pieces if piece.strip(" .")]


def _stated(cells: list[str], wanted: str) -> tuple[list[str], list[str]]:
    """The units of the wanted kind that some cells name, and the multiples that belong to no unit."""
    target, found, multiples = units.parse(wanted), [], []
    of_pixels = bool(re.search(r"(?i)p[ií]xel", " ".join(cells)))
    for piece in _pieces(cells):
        words, start = piece.replace("_", " ").split(), 0
        while start < len(words):
            text, length = _unit_at(words, start, of_pixels=of_pixels)
            # `over 0.5 ha` and `3 million people` are figures, not units.
            is_figure = (
                start > 0
                and bool(_NUMBER.fullmatch(words[start - 1]))
                and not re.fullmatch(r"(19|20)\d\d|\d{4}.\d+", words[start - 1])
            )
            unit = units.parse(text) if text and not is_figure else None
            if unit and unit.dimensions:
                found += [text] if target and unit.dimensions == target.dimensions else []
            elif not is_figure and (word := _MULTIPLE.match(" ".join(words[start : start + 2]))):
                multiples.append(word[0])
            start += length
        multiples += [piece] if _BARE_MULTIPLE.fullmatch(piece) else []
    return found, multiples


def _unit_at(words: list[str], start: int, *, of_pixels: bool) -> tuple[str, int]:
    """The longest unit that begins at a word, and how many words it has. Empty if none does."""
    if (
        _NUMBER.fullmatch(words[start])
        and not of_pixels
        and words[start : start + 2] != ["1", "000"]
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


def unit_of_title(title: Title, wanted: str | None, problems: Problems) -> str | None:
    """The unit for figures that have none, such as `(1000 ha)` or `en hectares`."""
    wanted = wanted or ("m3" if _stated(title.above, "m3")[0] and not _stated(title.above, "t")[0] else "t")
    found, multiples = _stated(title.above, wanted)
    if not found and not multiples:
        found, multiples = _stated(title.remarks, wanted)
    elif not multiples:
        multiples = _stated(title.remarks, wanted)[1]
    sizes = {units.parse(text) for text in found}
    if not multiples and len(sizes) < 2:
        return found[0] if found and units.scale(found[0], wanted, True) else None
    if len(multiples) == 1 and len(sizes) < 2 and (found or wanted == "ratio"):
        joined = " ".join([multiples[0].removesuffix("s") if "0" in multiples[0] else multiples[0], *found[:1]])
        if (
            units.scale(joined, wanted, True)
            and not any(map(_MULTIPLE.search, found))
            and not re.search("000|^k", "".join(found[:1]))
        ):
            return joined
    said = " and ".join(f"'{text}'" for text in dict.fromkeys([*multiples, *found]))
    problems.errors.append(
        f"{problems.file}: its title says {said}, which leaves the unit of its figures unclear. "
        f"Name the unit in the header, as in `area (1000 ha)`, or set {setting('units')}."
    )
    return None


def refuse_other_scale(title: Title, given: list[str], wanted: str | None, problems: Problems) -> None:
    """The title says `thousands` or `1000 ha`, and the columns' own units do not."""
    for unit in given:
        found, multiples = _stated(title.above, unit if units.parse(unit) else wanted or "t")
        multiples += _stated(title.remarks, unit)[1]
        is_plain = (parsed := units.parse(unit)) is not None and parsed.size == 1
        scales = [units.scale(text, unit, True) for text in found]
        other = found[0] if len(given) == 1 and found and not {None, 1} & set(scales) else None
        if stated := other or (multiples[0] if multiples and is_plain else None):
            problems.errors.append(
                f"{problems.file}: its title says '{stated}', but its figures are marked '{unit}'. "
                f"Make them agree, or set {setting('units')}."
            )


def refuse_for_measure(title: Title, name: str, usual: list[str], problems: Problems) -> None:
    """A column without a unit is read in the first of the table's `usual` units, and the title names another."""
    for text in _stated([*title.above, *title.remarks], usual[0])[0]:
        if all(units.scale(text, unit, True) != 1 for unit in usual):
            problems.errors.append(
                f"{problems.file}: its title says '{text}', but {name} has no unit, and would be read as {usual[0]}. "
                f"Name the unit in the header, or set {setting('units')}."
            )


def refuse_other_quantity(title: Title, given: list[str], *, over_periods: bool, problems: Problems) -> None:
    """The title says `t N` of figures in `t`, or `ha/yr` of changes over whole periods."""
    plain = [unit for text in given if (unit := units.parse(text))]
    is_product = bool(plain) and all(unit.dimensions == ("mass",) and not unit.substances[0] for unit in plain)
    for piece in _pieces(title.above[:-1]):
        if (unit := units.parse(piece)) and (
            (is_product and unit.substances[:1] in (("N",), ("nutrient",)))
            or (over_periods and unit.dimensions == ("area", "time"))
        ):
            problems.errors.append(
                f"{problems.file}: its title says '{piece}', but its figures are not marked so. "
                f"Make them agree, or set {setting('units')}."
            )
