"""What a hectare of each stand holds, both in tonnes and as the factors that it came from.

A holding such as "7 x growth - 40 x felled wood" lets its loss be booked as activity x named factors.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from landledger.methods.estimates import without_factors
from landledger.methods.land.matching import Integers

Numbers = NDArray[np.float64]
NOTHING = 0
"""The number of the formula that stands for no carbon."""
_MORE_SLOTS = ((0, 2), (0, 0))


def add_up(groups: Integers, values: Numbers, count: int) -> Numbers:
    """The sum of each of `count` groups. Values are added in their order, so every run agrees."""
    return np.bincount(groups, values, count).astype(np.float64, copy=False)


@dataclass(frozen=True)
class Formulas:
    """Products of factors, each under a `number`."""

    table: pl.DataFrame
    carbon: Numbers
    """The value of each."""

    @classmethod
    def of(cls, *products: pl.DataFrame) -> "Formulas":
        rows = pl.concat(product.lazy().select("formula", "rate", "tier") for product in products)
        distinct = rows.group_by("formula").agg(pl.col("rate", "tier").max()).collect().sort("formula")
        nothing = without_factors(pl.DataFrame({"rate": [0.0]})).with_columns(rate=0.0).select(distinct.columns)
        table = pl.concat([nothing, distinct.filter(pl.col("formula") != "")])
        return cls(table.with_columns(number=pl.int_range(pl.len())), table["rate"].to_numpy())

    @cached_property
    def products(self) -> pl.DataFrame:
        """By their numbers, as a term has them."""
        return self.table.select(pl.col("formula").cast(pl.Categorical), "rate", "tier")

    def numbered(self, products: pl.DataFrame) -> pl.DataFrame:
        return products.join(self.table.select("formula", "number"), on="formula", maintain_order="left")


@dataclass(frozen=True)
class Entries:
    """Changes of holdings: a hectare of each stand gains `weight` times a formula."""

    stands: Integers
    formulas: Integers
    weights: Numbers

    def at(self, positions: Integers) -> "Entries":
        return Entries(self.stands[positions], self.formulas[positions], self.weights[positions])


def _entries(stands: Integers, formulas: NDArray[np.integer], weights: Numbers) -> Entries:
    """From arrays with a row for each slot and a column for each stand."""
    kept = np.flatnonzero((weights != 0) & (formulas != NOTHING))
    return Entries(np.tile(stands, len(weights))[kept], formulas.take(kept).astype(np.int64), weights.take(kept))


class Holdings:
    """Each stand has a few slots, and each slot a formula with its weight. No stand appears twice in one call."""

    def __init__(self, count: int, formulas: Formulas) -> None:
        self.carbon: Numbers = np.zeros(count)
        """t C/ha of each stand."""
        self._value = formulas.carbon
        self._formulas = np.zeros((1, count), np.int32)
        self._weights = np.zeros((1, count))
        self._slots_used = np.zeros(count, np.int64)

    def inherit(self, stands: Integers, parents: Integers) -> None:
        """The stands are new, so their slots are empty."""
        used = self._slots_used[parents]
        self.carbon[stands], self._slots_used[stands] = self.carbon[parents], used
        for slot in range(used.max(initial=0)):
            formulas, weights = self._formulas[slot], self._weights[slot]
            formulas[stands], weights[stands] = formulas[parents], weights[parents]

    def held(self, stands: Integers) -> Entries:
        return _entries(stands, *self._slots(stands))

    def add(self, stands: Integers, formulas: Integers, weights: Numbers) -> Entries:
        slots = self._slots_of(stands, formulas)
        self._weights[slots, stands] += weights
        self.carbon[stands] += weights * self._value[formulas]
        return Entries(stands, formulas, weights)

    def hand_to(self, other: "Holdings", stands: Integers) -> None:
        """All that some stands hold goes to another account."""
        for formulas, weights in zip(*self._slots(stands), strict=True):
            is_used = formulas != NOTHING
            other.add(stands[is_used], formulas[is_used], weights[is_used])
        self.set(stands, np.full(len(stands), NOTHING))

    def move(self, stands: Integers, targets: Integers, shares: Numbers) -> Entries:
        """Go a share of the way from what is held to a target."""
        slots = self._slots_of(stands, targets)
        width = self._slots_used[stands].max(initial=0)
        held = self._weights[:width].take(stands, axis=1)
        change = ((np.arange(width)[:, None] == slots) - held) * shares
        self._weights[:width, stands] = held + change
        self.carbon[stands] += shares * (self._value[targets] - self.carbon[stands])
        entries = _entries(stands, self._formulas[:width].take(stands, axis=1), change)
        self.set(stands[shares == 1], targets[shares == 1])
        return entries

    def way_to(self, stands: Integers, targets: Integers) -> Entries:
        """What `set` would change: all that is held goes, and the target comes."""
        formulas, weights = self._slots(stands)
        is_target = formulas == targets
        comes = ~is_target.any(axis=0)
        return _entries(stands, np.vstack([formulas, targets]), np.vstack([is_target - weights, comes]))

    def set(self, stands: Integers, formulas: Integers) -> None:
        for slot in range(1, self._slots_used[stands].max(initial=0)):
            self._formulas[slot][stands], self._weights[slot][stands] = NOTHING, 0
        is_something = formulas != NOTHING
        self._formulas[0][stands], self._weights[0][stands] = formulas, is_something
        self._slots_used[stands], self.carbon[stands] = is_something, self._value[formulas]

    def _slots(self, stands: Integers) -> tuple[NDArray[np.int32], Numbers]:
        width = self._slots_used[stands].max(initial=0)
        return self._formulas[:width].take(stands, axis=1), self._weights[:width].take(stands, axis=1)

    def _slots_of(self, stands: Integers, formulas: Integers) -> Integers:
        """The slot in which each stand keeps a formula. A stand that has none for it takes its next free one."""
        slots = self._slots_used[stands]
        used = slots.copy()
        for slot in range(used.max(initial=0)):
            slots[(self._formulas[slot][stands] == formulas) & (slot < used)] = slot
        if slots.max(initial=0) == len(self._weights):
            self._formulas, self._weights = np.pad(self._formulas, _MORE_SLOTS), np.pad(self._weights, _MORE_SLOTS)
        self._formulas[slots, stands] = formulas
        self._slots_used[stands] = np.maximum(used, slots + 1)
        return slots
