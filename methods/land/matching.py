"""Pairs areas that are on offer with areas that are wanted, to the square metre.

Offers and wants each belong to a group, and no group wants more than it offers. A pairing is the offer's
position, the want's position and the amount of each piece.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from landledger.methods.ordering import stable_order

Integers = NDArray[np.int64]
Pieces = tuple[Integers, Integers, Integers]

MOST_PIECES = 4000
"""Sharing in proportion multiplies the pieces of land that changes again and again. Past this many, it stops."""


class Taken(NamedTuple):
    offer: Integers
    want: Integers
    m2: Integers
    in_order: NDArray[np.bool_]
    """Whether a piece's group was past its most pieces, and gave its oldest and smallest offers first."""


def take_oldest_first(
    offer_group: Integers, age: Integers, offer: Integers, want_group: Integers, want: Integers, most: Integers
) -> Taken:
    """Take each group's wants from its offers of the lowest `age`. The pieces come in the order of the wants.

    Offers of one age give in proportion, and every want gets the same mix, so the order of the rows decides nothing.
    `most` stands beside each want, and is the most pieces that its group may come to in that way.
    """
    offers = np.flatnonzero((offer > 0) & np.isin(offer_group, want_group))
    for key in (offer, age, offer_group):  # The last one decides first.
        offers = offers[stable_order(key[offers])]
    wants = np.lexsort((want, want_group))
    group, left, want_group, want = offer_group[offers], offer[offers], want_group[wants], want[wants]
    first_want, end_of_wants = (np.searchsorted(want_group, group, side) for side in ("left", "right"))
    taken = _oldest(group, age[offers], left, _sums(want_group, want)[first_want])

    is_crowded = _sums(group, (taken > 0).astype(np.int64)) * (end_of_wants - first_want) > most[wants[first_want]]
    is_crowded_want = np.isin(want_group, group[is_crowded])
    pieces = []
    for pair, amounts, giving, taking in (
        (pair_in_proportion, taken, np.flatnonzero(~is_crowded & (taken > 0)), np.flatnonzero(~is_crowded_want)),
        (match, left, np.flatnonzero(is_crowded), np.flatnonzero(is_crowded_want)),
    ):
        giver, taker, m2 = pair(group[giving], amounts[giving], want_group[taking], want[taking])
        pieces.append((giving[giver], wants[taking[taker]], m2))
    giver, taker, m2 = (np.concatenate(side) for side in zip(*pieces, strict=True))
    order = stable_order(taker)
    return Taken(offers[giver[order]], taker[order], m2[order], is_crowded[giver[order]])


def _oldest(group: Integers, age: Integers, offer: Integers, wanted: Integers) -> Integers:
    """What each offer gives of what is `wanted` of its group. The offers are sorted by group and age."""
    peers = np.cumsum((np.diff(group, prepend=-1) != 0) | (np.diff(age, prepend=-1) != 0))
    from_older = _before(group, offer) - _before(peers, offer)
    return share_out(peers, offer, np.clip(wanted - from_older, 0, _sums(peers, offer)))


def pair_in_proportion(offer_group: Integers, offer: Integers, want_group: Integers, want: Integers) -> Pieces:
    """Every offer gives to every want of its group, in proportion. Both sides are sorted by group."""
    left, pieces = offer.copy(), [(want[:0], want[:0], want[:0])]
    place = np.arange(len(want)) - np.searchsorted(want_group, want_group)
    giving = np.arange(len(offer))
    for turn in range(place.max(initial=-1) + 1):
        served = np.flatnonzero(place == turn)
        at = np.searchsorted(want_group[served], offer_group[giving]).clip(max=len(served) - 1)
        has_want = want_group[served[at]] == offer_group[giving]
        giving, taking = giving[has_want], served[at[has_want]]
        given = share_out(offer_group[giving], left[giving], want[taking])
        left[giving] -= given
        pieces.append((giving[given > 0], taking[given > 0], given[given > 0]))
    giver, taker, amount = (np.concatenate(side) for side in zip(*pieces, strict=True))
    if amount.sum() != want.sum() or (left < 0).any():
        raise ValueError("A group wants more than it offers")
    return giver, taker, amount


def share_out(group: Integers, weights: Integers, amount: Integers) -> Integers:
    """Whole parts of each group's `amount`, which stands in all its rows, in proportion to their weights."""
    before, whole = _before(group, weights), _sums(group, weights).clip(min=1)

    def share_up_to(part: Integers) -> Integers:
        # The product is too large for 64 bits, but what a close guess leaves over is not.
        guess = (part * (amount / whole)).astype(np.int64)
        exact: Integers = guess + (part * amount - guess * whole) // whole
        return exact

    return share_up_to(before + weights) - share_up_to(before)


def _runs(group: Integers) -> tuple[Integers, Integers]:
    """The first row of each group, and how many it has. The rows are sorted by group."""
    bounds = np.flatnonzero(np.concatenate([[True], group[1:] != group[:-1], [True]]))
    return (bounds[:-1], np.diff(bounds)) if len(group) else (group, group)


def _before(group: Integers, values: Integers) -> Integers:
    """The sum of the earlier values of each row's group."""
    firsts, lengths = _runs(group)
    start = np.cumsum(values) - values
    earlier: Integers = start - np.repeat(start[firsts], lengths)
    return earlier


def _sums(group: Integers, values: Integers) -> Integers:
    firsts, lengths = _runs(group)
    return np.repeat(np.add.reduceat(values, firsts), lengths)


def match(offer_group: Integers, offer: Integers, want_group: Integers, want: Integers) -> Pieces:
    """Serve each group's wants from its offers, both in the order given. Both are sorted by group, and positive."""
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
