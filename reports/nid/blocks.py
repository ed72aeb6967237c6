"""What the document is made of, before it is put into Word's form."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from landledger.reports.office_charts import Chart


@dataclass(frozen=True)
class Heading:
    level: int
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Grid:
    """A table. The frame's column names are its header."""

    caption: str
    rows: pl.DataFrame
    ends_with_total: bool = False


@dataclass(frozen=True)
class Place:
    """Room for what only the compiler can write."""

    name: str
    """Ties her text to this place, and so must never change."""
    prompt: str


Block = str | Heading | Bullets | Grid | Chart | Place
"""Plain text is a paragraph."""


def figure(value: float) -> str:
    """One decimal, or two significant digits for what would round to nothing."""
    return f"{value:,.1f}" if abs(value) >= 0.95 else f"{value + 0.0:.2g}" if abs(value) >= 1e-4 else "0"


def listed(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def in_words(column: str) -> pl.Expr:
    """One of the inventory's own words, such as `mineral_soil`, as a reader writes it."""
    return pl.col(column).str.replace_all("_", " ")


def year_spans(years: Sequence[int]) -> str:
    """`1990-1994, 2001`."""
    known = set(years)
    firsts, lasts = sorted(y for y in known if y - 1 not in known), sorted(y for y in known if y + 1 not in known)
    return ", ".join(
        f"{first}-{last}" if last > first else str(first) for first, last in zip(firsts, lasts, strict=True)
    )
