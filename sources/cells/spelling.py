"""Compares words however they were typed, and knows their French and Spanish forms."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cache, lru_cache
from pathlib import Path

import polars as pl

from landledger.methods import wording

DATA = Path(__file__).parent / "data"

EXACT = "\u2063"
"""Invisible. Ends a figure that was stored as a number, whose point is therefore a decimal point."""


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace(EXACT, ""))
    return "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf")).casefold()


@lru_cache(maxsize=10_000)
def fold(text: str) -> str:
    """`Année de début` as `annee_de_debut`."""
    return "_".join(re.findall(r"[^\W_]+", unaccented(text[:300]).replace("%", " percent ")))


def loose(text: pl.Expr) -> pl.Expr:
    """The user's own names without case, accents and spacing. Unlike `fold`, it keeps punctuation.

    A hyphen between letters counts as a space.
    """
    return wording.fold(text.str.replace_all(r"\p{Cf}", ""))


def loosened(cells: pl.Series) -> pl.Series:
    """`loose` for a long column with few names."""
    names = cells.drop_nulls().unique()
    if names.is_empty():
        return cells
    return cells.replace_strict(names, pl.select(loose(pl.lit(names))).to_series(), default=None)


def data_rows(name: str) -> list[dict[str, str]]:
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def _other_spellings() -> dict[tuple[str, str], list[str]]:
    return {(row["kind"], row["word"]): row["also"].split("|") for row in data_rows("words.csv")}


@cache
def spellings(kind: str, words: tuple[str, ...]) -> dict[str, str]:
    """Each folded spelling of some words of one kind, with the word that it stands for."""
    others = {fold(also): word for word in words for also in _other_spellings().get((kind, word), [])}
    return others | {fold(word): word for word in words}


def nearest(text: str, known: Mapping[str, str], likeness: float = 0.65) -> str | None:
    """The word whose spelling comes closest."""
    return next((known[near] for near in get_close_matches(fold(text), list(known), 1, likeness)), None)


def listing(words: Iterable[str], last: str = "or") -> str:
    *others, final = words
    return f"{', '.join(others)} {last} {final}" if others else final
