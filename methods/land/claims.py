"""What a sampling stratum says of its land, such as `forest to cropland` or `stable non-forest`."""

import re
from dataclasses import dataclass
from itertools import product

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.wording import fold

CLAIMS = pl.Schema(dict.fromkeys(("country", "stratum", "mapped_as", "from_class", "to_class"), pl.String()))
_LOSS, _GAIN = "forest_to_non_forest", "non_forest_to_forest"
_USUAL_NAMES = {
    "deforestation": _LOSS,
    "forest_loss": _LOSS,
    "afforestation": _GAIN,
    "reforestation": _GAIN,
    "forest_gain": _GAIN,
}


@dataclass(frozen=True)
class _Side:
    name: str
    classes: frozenset[str]


def claims(strata: pl.DataFrame, seen: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """Every pair of a first and a last class for which a stratum is right. One that we cannot read has no rows.

    `strata` have a `mapped_as`, which is their name where it is null. `seen` lists the classes of each country.
    """
    rows = []
    strata = strata.with_columns(words=_plain(pl.coalesce("mapped_as", "stratum")))
    for (country,), own in strata.sort("country", "stratum").group_by("country", maintain_order=True):
        # Beside non-forest, `forest` means all forest.
        by_use = own["words"].str.contains("|".join(["non_?forest", "not_forest", *_USUAL_NAMES])).any()
        sides = _sides(set(seen.filter(country=country)["class"]) - ({"forest"} if by_use else set()), classes)
        read = {stratum: _read(words, sides) for stratum, words in own.select("stratum", "words").iter_rows()}
        for stratum, text in own.drop_nulls("mapped_as").select("stratum", "mapped_as").iter_rows():
            if not read[stratum]:
                raise InputError(
                    f"The mapped areas of {country} say that the stratum '{stratum}' is mapped as '{text}'. "
                    "Write a class or a land use, or a change such as 'forest to non-forest'."
                )
        maps_changes = any(len(set(found)) == 2 for found in read.values())
        anything = _Side("any", frozenset(classes["class"]))
        for stratum, found in ((stratum, found) for stratum, found in read.items() if found):
            # Beside strata of change, a bare class is stable land. Otherwise it is the class at the last date.
            before, after = found if len(found) == 2 else (found[0] if maps_changes else anything, found[0])
            name = after.name if before is anything else f"{before.name} to {after.name}"
            rows += [(country, stratum, name, *pair) for pair in product(sorted(before.classes), sorted(after.classes))]
    return pl.DataFrame(rows, CLAIMS, orient="row")


def _plain(text: pl.Expr) -> pl.Expr:
    return fold(text.str.replace(r"-?>|→", " to ").str.replace_all("-", " "))


def _sides(seen: set[str], classes: pl.DataFrame) -> dict[str, _Side]:
    """The words for sets of classes. `cropland` is that class if it is `seen`, and else the land use."""
    every, sides = frozenset(classes["class"]), {}
    for use, members in classes.group_by("land_use").agg("class").iter_rows():
        sides[use] = _Side(use, frozenset(members))
        sides[f"non_{use}"] = sides[f"non{use}"] = sides[f"not_{use}"] = _Side(f"non_{use}", every - set(members))
    for words, name in classes.select(_plain(pl.col("class")).alias("words"), "class").iter_rows():
        if name in seen or words not in sides:
            sides[words] = _Side(name, frozenset([name]))
    return sides


def _read(words: str, sides: dict[str, _Side]) -> tuple[_Side, ...]:
    """One side for a bare class, two for land before and after, and none for other words."""
    words = words if words in sides else re.sub("^(mapped|map)_(as_)?", "", words)
    if words in sides:
        return (sides[words],)
    words = re.sub("^stable_(.+)", r"\1_to_\1", _USUAL_NAMES.get(words, words))
    for joint in re.finditer("_(converted_to|to|remaining)_", words):
        before, after = words[: joint.start()], words[joint.end() :]
        if before in sides and after in sides:
            return sides[before], sides[after]
    return ()
