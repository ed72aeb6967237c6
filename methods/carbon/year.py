"""The rules of the carbon ledger, as the events of one year in one pool.

Land changes class. Perennial crops are felled. Harvest, fire and storms take their part. What stands then grows.
The rules are the same for all vegetation: a method only fills the tables of `Plan`.
"""

from dataclasses import dataclass

import numpy as np

from landledger.methods.carbon.bookkeeping.holdings import NOTHING, Entries, Formulas, Holdings, Numbers
from landledger.methods.carbon.bookkeeping.journal import Event, Journal
from landledger.methods.carbon.bookkeeping.plans import Plan
from landledger.methods.carbon.bookkeeping.stands import Flags, Stands
from landledger.methods.carbon.class_stocks import Growth
from landledger.methods.land.matching import Integers

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Change:
    """Stands that have just changed class, with the stocks of both classes at the end of the year before."""

    stands: Integers
    old_stock: Integers
    new_stock: Integers

    def where(self, chosen: Flags) -> "Change":
        at = np.flatnonzero(chosen)
        return Change(self.stands[at], self.old_stock[at], self.new_stock[at])


class Account:
    """One pool of one layer, on all land."""

    def __init__(self, plan: Plan, land: Stands, formulas: Formulas, kept_since: dict[Event, int]) -> None:
        self.plan, self.land = plan, land
        self.journal = Journal(plan.pool, plan.layer, land, kept_since)
        self.holdings = Holdings(land.count, formulas)
        self._value = formulas.carbon
        self._growth = plan.growth[land.cell]
        self._grows = {way: self._growth == way for way in Growth}
        self._follows = plan.follows[land.cell]
        self._follows_outside_forest = self._follows & ~land.is_forest
        self._last_opening = land.account_opens.max(initial=0)
        self._years_to_go = np.zeros(land.count, np.int16)
        """For stands that are on their way to their class's stock over the transition period."""
        self._stood_at_opening = np.zeros(land.count, np.bool_)
        self._moved_to_richer_class = np.zeros(land.count, np.bool_)

        # Land in the opening areas holds its class's stock.
        self.holdings.set(land.opening, self._stock(land.opening, plan.opening_year))
        self._stood_at_opening[land.opening] = True

    # 1. Land changes class

    def bring(self, stands: Integers) -> Integers:
        """The land brings what it holds. Returns the stands that have this pool before the change or after it."""
        parents = self.land.parent[stands]
        holds_none = self._grows[Growth.NONE][parents] & (self.holdings.carbon[parents] == 0)
        concerned: Integers = stands[~holds_none | ~self._grows[Growth.NONE][stands]]
        self._inherit(concerned)
        return concerned

    def share_with(self, trees: "Account", stands: Integers, year: int) -> None:
        """A measured stock includes the grass, and is kept with the trees. Grass that stays only changes account."""
        stands = stands[~self.land.has_new_vegetation[stands]]
        old, new = self.land.cell[self.land.parent[stands]], self.land.cell[stands]
        measured, by_own_factors = self.plan.is_measured, ~self.plan.is_measured & ~self.plan.is_default
        self.holdings.hand_to(trees.holdings, stands[by_own_factors[old] & measured[new]])

        stands = stands[measured[old] & by_own_factors[new] & self._grows[Growth.AT_ONCE][stands]]
        grass = self._stock(stands, year - 1)
        has_more = trees._holds_more(stands, grass)
        trees.holdings.hand_to(self.holdings, stands[~has_more])
        trees.holdings.add(stands[has_more], grass[has_more], np.full(has_more.sum(), -1.0))
        self.holdings.set(stands[has_more], grass[has_more])

    def change_class(self, stands: Integers, year: int) -> None:
        """What the land brought is relabelled, or cleared, or kept."""
        if not len(stands):
            return
        change = Change(stands, self._stock(self.land.parent[stands], year - 1), self._stock(stands, year - 1))
        old_forest = change.where(self._counts_as_its_class(self.land.parent[stands], change.old_stock))
        self._move(Event.OLD_FOREST, old_forest.stands, old_forest.old_stock, year)

        relabelled = self._is_relabelled(stands, year)
        cleared = self._is_cleared(stands) & ~relabelled
        self._relabel(change.where(relabelled), year)
        self._clear_and_replant(change.where(cleared), year)
        self._keep_vegetation(change.where(~relabelled & ~cleared), year)

    def _is_cleared(self, stands: Integers) -> Flags:
        """Dead matter goes with the vegetation (2006 eq. 2.23), unless forest stays forest (2003 eq. 3.2.13)."""
        spared = self.land.stays_forest[stands] & (self.plan.layer == "dead")
        return self.land.has_new_vegetation[stands] & ~spared

    def _is_relabelled(self, stands: Integers, year: int) -> Flags:
        """FAO's forest classes are not places. And a measurement less a default is no change of stock."""
        old, new = self.land.cell[self.land.parent[stands]], self.land.cell[stands]
        measured, default = self.plan.is_measured, self.plan.is_default
        unlike = (measured[old] & default[new]) | (default[old] & measured[new])
        both_by_difference = self.land.stays_forest[stands] & self._grows[Growth.AS_MEASURED][stands]
        by_fao = self.land.relabelled_by_fao[stands]
        compared = unlike & (~self._is_cleared(stands) | both_by_difference) & ~by_fao
        self.journal.note_comparison(stands[compared], year)
        relabelled: Flags = by_fao | compared
        return relabelled

    def _relabel(self, change: Change, year: int) -> None:
        """Grown vegetation takes its new class's stock, with no flux. Young vegetation goes on growing."""
        if not len(change.stands):
            return
        stands, parents = change.stands, self.land.parent[change.stands]
        is_full = ~self._holds_less(stands, change.old_stock) | self._holds_more(stands, change.new_stock)
        is_grown = np.where(
            self._grows[Growth.WITHOUT_END][parents] & self.land.is_forest[stands],
            self._counts_as_its_class(parents, change.old_stock),
            is_full & (self._years_to_go[stands] == 0),
        )
        self._move(Event.RELABELLED, stands[is_grown], change.new_stock[is_grown], year)
        self._set_out_for_stock(change.where(~is_grown & (self._years_to_go[stands] == 0)))

    def _clear_and_replant(self, change: Change, year: int) -> None:
        """All that the land holds is lost (2006 eq. 2.16), and the new vegetation grows from nothing."""
        stands = change.stands
        # Tier 1 charges nothing where the use before the forest is not known (2006 section 4.3.1).
        uncharged = self.land.inferred_to_be_forest[stands] & (self.plan.layer != "dead")
        self._empty(Event.INFERRED_FOREST, stands[uncharged], year)
        self._empty(Event.CLEARED, stands[~uncharged], year)
        self._stood_at_opening[stands] = False
        self._years_to_go[stands] = self.plan.period * self._grows[Growth.OVER_THE_PERIOD][stands]

        # Annual crops gain more than they are later charged with (2006 table 5.9 and section 6.3.1).
        herbs = change.where(self._grows[Growth.AT_ONCE][stands])
        if not len(herbs.stands):
            return
        first_year = self._gain(herbs.stands, year)
        self._move(Event.SOWN, herbs.stands, np.where(first_year == NOTHING, herbs.new_stock, first_year), year)
        self._move(Event.ANNUAL_CROPS, herbs.stands, herbs.new_stock, year)

    def _keep_vegetation(self, change: Change, year: int) -> None:
        """Land that holds more than its new class loses the difference. Land that holds less grows on."""
        if not len(change.stands):
            return
        if self.plan.layer != "dead":
            has_no_limit = self._grows[Growth.WITHOUT_END][change.stands] & (change.new_stock == NOTHING)
            degraded = change.where(self._holds_more(change.stands, change.new_stock) & ~has_no_limit)
            self._move(Event.DEGRADED, degraded.stands, degraded.new_stock, year)
            poorer = self._holds_less(change.stands, change.new_stock)
            self._moved_to_richer_class[change.stands] = poorer
            herbs = change.where(poorer & self._grows[Growth.AT_ONCE][change.stands])
            self._move(Event.SOWN, herbs.stands, herbs.new_stock, year)
        old_stock, new_stock = self._value[change.old_stock], self._value[change.new_stock]
        is_same_stock = abs(old_stock - new_stock) <= _ROUNDING * abs(new_stock)
        self._set_out_for_stock(change.where(~is_same_stock | (self._years_to_go[change.stands] == 0)))

    def _set_out_for_stock(self, change: Change) -> None:
        """A new transition period begins for dead matter, and for vegetation that has no rate of growth."""
        stands = change.stands
        is_dead = (self.plan.layer == "dead") & ~self._grows[Growth.AS_MEASURED][stands]
        differs = self._holds_less(stands, change.new_stock) | self._holds_more(stands, change.new_stock)
        gradual = is_dead | self._grows[Growth.OVER_THE_PERIOD][stands]
        self._years_to_go[stands] = self.plan.period * (gradual & differs)

    # 2. Perennial crops are felled, burned or blown down

    def hit(self, stands: Integers, year: int) -> None:
        """The stands that are hit lose a share of what they hold, or the fuel that burns, and then grow again."""
        self._inherit(stands)
        hits = self.land.hit[stands]
        share, fuel = self.plan.share_lost[hits], self.plan.fuel_burned[hits]
        burns_in_part = (fuel != NOTHING) & self._holds_more(stands, fuel)
        share = np.where((fuel != NOTHING) & ~burns_in_part, 1.0, share)
        self._add(Event.HIT, stands[burns_in_part], fuel[burns_in_part], -1.0, year)
        losing = stands[share > 0]
        self._step(Event.HIT, losing, np.full(len(losing), NOTHING), share[share > 0], year)
        self._years_to_go[losing] = self.plan.period * self._grows[Growth.OVER_THE_PERIOD][losing]

    # 3. Harvest, fire and storms

    def take(self, year: int) -> None:
        """What a row of land loses comes off each of its hectares alike (2006 eq. 2.11)."""
        if year not in self.plan.shares_taken and year not in self.plan.amounts_taken:
            return
        stands = self.land.standing(self.plan.is_taken_from[self.land.cell])
        rows = self.land.rows_in(year)[stands]
        if shares := self.plan.shares_taken.get(year):
            found, at = shares.find(rows)
            self._disturb(stands[found], shares.weights[at], year)
        for amounts in self.plan.amounts_taken.get(year, ()):
            found, at = amounts.find(rows)
            self.holdings.add(stands[found], amounts.formulas[at], amounts.weights[at])

    def _disturb(self, stands: Integers, shares: Numbers, year: int) -> None:
        """Old forest loses a share of its class's stock (2006 eq. 2.14), and young forest of what it holds."""
        stock = self._stock(stands, year)
        is_old = self._counts_as_its_class(stands, stock)
        old, young = stands[is_old], stands[~is_old & (self.holdings.carbon[stands] > 0)]
        self.journal.write(Event.EXPOSED, year, Entries(old, stock[is_old], np.ones(len(old))))
        self.journal.write(Event.EXPOSED, year, self.holdings.held(young))
        self.holdings.move(young, np.full(len(young), NOTHING), shares[np.searchsorted(stands, young)])
        self.holdings.add(old, stock[is_old], -shares[is_old])

    # 4. What stands grows

    def grow(self, year: int) -> None:
        self._follow_measurements(year)
        self._grow_without_end(year)
        self._grow_up_to_stock(year)
        self._step_towards_stock(year)

    def _follow_measurements(self, year: int) -> None:
        """Forest under stock difference holds the measured mean. Other land follows it once it has grown."""
        if not self.plan.follows.any():
            return
        forest = self._standing(Growth.AS_MEASURED)
        self._move(Event.MEASURED, forest, self._stock(forest, year), year)
        others = self.land.standing(self._follows_outside_forest)
        if not len(others):
            return
        others = others[self._years_to_go[others] == 0]
        is_young = self._grows[Growth.UP_TO_THE_STOCK][others] & self._holds_less(others, self._stock(others, year - 1))
        self._move(Event.MEASURED, others[~is_young], self._stock(others[~is_young], year), year)

    def _grow_without_end(self, year: int) -> None:
        stands = self._standing(Growth.WITHOUT_END)
        if len(stands):
            self._add(Event.GROWN, stands, self._gain(stands, year), 1.0, year)

    def _grow_up_to_stock(self, year: int) -> None:
        """Young vegetation gains its rate, and in its last year what it still lacks."""
        stands = self._standing(Growth.UP_TO_THE_STOCK)
        stock = self._stock(stands, year)
        young = np.flatnonzero(self._holds_less(stands, stock))
        if len(young):
            stands, stock = stands[young], stock[young]
            gain = self._gain(stands, year)
            arrives = self.holdings.carbon[stands] + self._value[gain] >= self._value[stock] * (1 - _ROUNDING)
            self._add(Event.GROWN, stands[~arrives], gain[~arrives], 1.0, year)
            self._move(Event.GROWN, stands[arrives], stock[arrives], year)

    def _step_towards_stock(self, year: int) -> None:
        stands = self.land.standing(self._years_to_go > 0)
        if len(stands):
            uncredited = self.plan.builds_up_uncredited[self.land.cell[stands]] & self.land.is_converted(stands, year)
            for event, moving in ((Event.GROWN, stands[~uncredited]), (Event.LITTER_OF_2003, stands[uncredited])):
                self._step(event, moving, self._stock(moving, year), 1 / self._years_to_go[moving], year)
            self._years_to_go[stands] -= 1

    # Before the land data begin

    def hold_class_stock(self, year: int) -> None:
        """Until its country's account opens, old vegetation holds its class's stock, whatever is booked on it."""
        if year <= self._last_opening:
            is_settled = self._stood_at_opening & ~self._moved_to_richer_class & (self._years_to_go == 0)
            drifts = (self.land.is_forest | self._grows[Growth.WITHOUT_END]) & ~self._follows
            stands = self.land.standing(is_settled & drifts & (year <= self.land.account_opens))
            self._move(Event.OPENING, stands, self._stock(stands, year), year)

    # What the events have in common

    def _counts_as_its_class(self, stands: Integers, stock: Integers) -> Flags:
        """Under gain-loss, forest that stood at the opening has its class's stock, whatever was booked on it.

        That is not so while it is still on its way to the stock of a new class.
        """
        is_catching_up = self._moved_to_richer_class[stands] & self._holds_less(stands, stock)
        is_old_forest = self._stood_at_opening[stands] & self.land.is_forest[stands] & ~self._follows[stands]
        counts: Flags = is_old_forest & ~is_catching_up & (self._years_to_go[stands] == 0)
        return counts

    def _standing(self, way: Growth) -> Integers:
        return self.land.standing(self._grows[way]) if way.value in self.plan.growth else np.zeros(0, np.int64)

    def _inherit(self, stands: Integers) -> None:
        parents = self.land.parent[stands]
        self.holdings.inherit(stands, parents)
        for state in (self._years_to_go, self._stood_at_opening, self._moved_to_richer_class):
            state[stands] = state[parents]

    def _stock(self, stands: Integers, year: int) -> Integers:
        formulas: Integers = self.plan.stock[year - self.plan.opening_year][self.land.cell[stands]]
        return formulas

    def _gain(self, stands: Integers, year: int) -> Integers:
        gains = self.plan.gain[year - self.plan.opening_year]
        formulas: Integers = gains.take(self.land.is_converted(stands, year) * gains.shape[1] + self.land.cell[stands])
        return formulas

    def _holds_more(self, stands: Integers, than: Integers) -> Flags:
        return self.holdings.carbon[stands] > self._value[than] * (1 + _ROUNDING)

    def _holds_less(self, stands: Integers, than: Integers) -> Flags:
        return self.holdings.carbon[stands] < self._value[than] * (1 - _ROUNDING)

    def _add(self, event: Event, stands: Integers, formulas: Integers, weight: float, year: int) -> None:
        at = np.flatnonzero(formulas != NOTHING)
        if len(at):
            self.journal.write(event, year, self.holdings.add(stands[at], formulas[at], np.full(len(at), weight)))

    def _step(self, event: Event, stands: Integers, towards: Integers, shares: Numbers, year: int) -> None:
        if len(stands):
            self.journal.write(event, year, self.holdings.move(stands, towards, shares))

    def _move(self, event: Event, stands: Integers, to: Integers, year: int) -> None:
        if len(stands):
            if self.journal.keeps(event, year):
                self.journal.write(event, year, self.holdings.way_to(stands, to))
            self.holdings.set(stands, to)

    def _empty(self, event: Event, stands: Integers, year: int) -> None:
        self._move(event, stands, np.full(len(stands), NOTHING), year)
