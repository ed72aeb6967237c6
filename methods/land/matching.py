"""Pairs areas that are on offer with areas that are wanted."""

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]


def match(
    offer_group: Integers, offer: Integers, want_group: Integers, want: Integers
) -> tuple[Integers, Integers, Integers]:
    """Serve each group's wants from its offers, both in the order given.

    Both sides are sorted by group and positive, and no group wants more than it offers. Returns the
    offer's position, the want's position and the amount of each piece.
    """
    if not len(want):
        return want, want, want
    # Lay all offers end to end on a line, and each group's wants from where its offers begin.
    offer_end = np.cumsum(offer)
    want_start = np.cumsum(want) - want
    group_start = (offer_end - offer)[np.searchsorted(offer_group, want_group)]
    want_start += group_start - want_start[np.searchsorted(want_group, want_group)]
    want_end = want_start + want

    first = np.searchsorted(offer_end, want_start, side="right")
    pieces = np.searchsorted(offer_end, want_end, side="left") - first + 1
    wanted = np.repeat(np.arange(len(want)), pieces)
    offered = np.arange(len(wanted)) - np.repeat(np.cumsum(pieces) - pieces - first, pieces)
    if (offer_group[offered] != want_group[wanted]).any():
        raise ValueError("A group wants more than it offers")
    start = np.maximum(want_start[wanted], (offer_end - offer)[offered])
    return offered, wanted, np.minimum(want_end[wanted], offer_end[offered]) - start
