"""How one of the project's own tables is declared. Reading, merging and the template all follow from it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import polars as pl

from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import fold, spellings

Kind = Literal["country", "year", "class", "name", "kind", "text", "word", "number", "percent"]
Blank = Literal["error", "gap", "drop"]
Step = Callable[[pl.DataFrame, Problems], pl.DataFrame]


@dataclass(frozen=True)
class Field:
    """A column as the user writes it. Its other headers are in data/headers.csv."""

    name: str
    kind: Kind
    required: bool = True
    words: tuple[str, ...] = ()
    """The values of a `word`, with other spellings in data/words.csv; for other kinds, suggestions."""
    knows: Callable[[str], bool] | None = None
    """For a `name` that is not one of a list, whether it is known."""
    spelled: Callable[[str], str] | None = None
    """For such a name, the one spelling that it has in the inventory."""
    unit: str | None = None
    """For a `number`, the unit that it is converted to."""
    most: float = 1e15
    """More than this is impossible, and is refused."""
    plausible: tuple[float, float] | None = None
    """The range of any real case, for one row. A figure outside it, but for zero, is a warning."""
    may_be_zero: bool = False
    signed: bool = False
    also: tuple[str, ...] = ()
    """Columns of other tables whose headers mean this one here."""
    adds_up: bool = False
    """For a `number` beside the table's figure, whether a total holds its sum too."""
    one_percent: float | None = None
    """For a `number` that may be typed with a percent sign, what 1 % is in its unit."""
    blank_is_whole: bool = True
    """For a label, whether a blank may stand for all its values. A blank amendment stands for none."""
    apart: tuple[str, ...] = ()
    """The values that a blank does not cover: a blank land use of sales is farmland."""

    def recognises(self, text: str) -> bool:
        kind = "land_use" if self.kind == "class" else self.name
        return self.knows(text) if self.knows else fold(text) in spellings(kind, self.words)

    def known_as(self, text: str) -> str | None:
        """The inventory's own word for a label, if it has one."""
        if self.spelled:
            return self.spelled(text) if self.recognises(text) else None
        return spellings("land_use" if self.kind == "class" else self.name, self.words).get(fold(text))


@dataclass(frozen=True)
class Figure:
    """The column that holds a table's quantity. It is the one that may be laid out across the file."""

    name: str
    unit: str | None
    """The unit it is converted to; None if the table's `finish` does that from the `unit` column."""
    blank: Blank
    additive: bool = True
    signed: bool = False
    steady: bool = True
    """False if one year may well have ten times as much as the years around it, as with fires."""


@dataclass(frozen=True)
class OwnTable:
    name: str
    target: str
    """The `source_*` table that its rows go to."""
    fields: tuple[Field, ...]
    figure: Figure | None
    example: tuple[tuple[str | float | None, ...], ...]
    """Rows for the template, in the order of the fields."""
    finish: Step | None = None
    """Checks the typed rows and turns them into the target's columns."""
    spread: str | None = None
    """The column whose values may stand as headers, with the figures under them."""
    under_years: str | None = None
    """The column that stands under years laid out as headers, if it is not the figure."""
    years: Literal["end", "period", "crop"] = "end"
    """Whether a year is a state at its end, may be a period, or may be a crop year or a date."""
    hints: tuple[str, ...] = ()
    """Beginnings of words that, in a title, tell this table from others with the same columns."""
    listed: tuple[str, str] | None = None
    """A column of words and that of their amounts, whose cells may list several, parted by semicolons."""
    name_totals: Callable[[pl.DataFrame], pl.Expr] | None = None
    """For each row, the `product` that it would be as a total of products; null if the table has no word for it."""
    common_size: Callable[[pl.DataFrame], pl.Expr] | None = None
    """What to multiply each figure by to compare it with those in units of another kind; null if unknown."""
    unused: str | None = None
    """Why `finish` makes no row of some figures, if it may do so."""

    @property
    def columns(self) -> dict[str, Field]:
        """Its fields, and those that any table may carry."""
        shared = [
            Field("uncertainty_percent", "percent", False, plausible=(0, 900)),
            Field("note", "text", False, also=("source",)),
        ]
        if self.figure and self.figure.unit:
            shared.append(Field("unit", "name", False))
        if self.is_dated:
            shared += [Field("month", "text", False), Field("quarter", "text", False)]
        return {column.name: column for column in (*self.fields, *shared)}

    @property
    def labels(self) -> list[str]:
        """The columns that say what a row is of."""
        others = ("number", "percent", "text")
        return [c.name for c in self.fields if (c.kind not in others and c.name != "unit") or c.name == "category"]

    @property
    def numbers(self) -> list[str]:
        return [name for name, column in self.columns.items() if column.kind in ("number", "percent")]

    @property
    def adds_up(self) -> bool:
        """Whether the figures of its rows can be added."""
        return self.figure is not None and self.figure.additive

    @property
    def is_signed(self) -> bool:
        return self.figure is not None and self.figure.signed

    @property
    def is_list(self) -> bool:
        """Whether each row is one thing, such as a tree, a plot or a point."""
        return self.figure is None or "point" in self.columns

    @property
    def has_totals(self) -> bool:
        """Whether a row can be for the whole that others are parts of."""
        return self.adds_up or "variable" in self.columns

    @property
    def is_dated(self) -> bool:
        """Whether its rows may be for days, months or quarters, which are added up to years."""
        return self.adds_up and self.years == "crop"

    @property
    def required(self) -> list[str]:
        return [column.name for column in self.fields if column.required]

    def column_for(self, name: str) -> str | None:
        """This table's column for a header that was understood as `name`."""
        columns = self.columns
        return name if name in columns else next((c.name for c in columns.values() if name in c.also), None)
