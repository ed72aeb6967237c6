"""Parcels of land, what they hold, and which of them a change takes."""

from collections import defaultdict
from copy import copy
from dataclasses import dataclass, field

from tests.second.project import Change, LandClass, Stratum

LONG_AGO = -9999
USES = ("forest", "cropland", "grassland", "wetlands", "settlements", "other_land")
WETLAND_LETTERS = {"peat_extraction": "a", "flooded": "b", "pond": "b", "other_wetlands": "c"}


@dataclass
class Parcel:
    """Land with one history. Stocks and rates are in tonnes of carbon per hectare."""

    stratum: Stratum
    land_class: LandClass
    area: float
    point: str = ""
    former_use: str = ""
    use_since: int = LONG_AGO
    class_since: int = LONG_AGO
    planted_in: int = LONG_AGO
    holds: dict = field(default_factory=dict)
    # What its last clearing was charged.
    cleared: dict = field(default_factory=dict)
    # The soil's stock once all its changes have run.
    soil_level: float = 0.0
    # pool -> the yearly amounts still to come, the next one first
    to_come: dict = field(default_factory=dict)
    drained: bool = False

    def split_off(self, area):
        """A new parcel with the same history, taken out of this one."""
        part = copy(self)
        part.holds = dict(self.holds)
        part.to_come = {pool: list(amounts) for pool, amounts in self.to_come.items()}
        part.area, self.area = area, self.area - area
        return part

    def is_converted(self, year, period):
        return year - self.use_since < period

    def category(self, year, period):
        """The code of the reporting tables, such as 4.B.2.a for forest converted to cropland."""
        use = self.land_class.use
        code = f"4.{'ABCDEF'[USES.index(use)]}.{2 if self.is_converted(year, period) else 1}"
        if use == "wetlands":
            return f"{code}.{WETLAND_LETTERS[self.land_class.system]}"
        if self.is_converted(year, period):
            return f"{code}.{'abcde'[[other for other in USES if other != use].index(self.former_use)]}"
        return code


def take_oldest(parcels, area, since):
    """Splits `area` off the parcels: the oldest first, and those of one age in proportion."""
    taken = []
    for age in sorted({since(parcel) for parcel in parcels}):
        alike = [parcel for parcel in parcels if since(parcel) == age and parcel.area > 1e-9]
        available = sum(parcel.area for parcel in alike)
        if area > 1e-9 and alike:
            share = min(1.0, area / available)
            taken += [parcel.split_off(parcel.area * share) for parcel in alike]
            area -= available * share
    assert area < 1e-6, "more land is taken than there is"
    return taken


def leaving(parcels, changes):
    """Pairs each change of one year with the land that it takes. Changes from one class share that land alike."""
    by_source = defaultdict(list)
    for change in changes:
        by_source[change.stratum, change.old, change.point].append(change)
    for source, its_changes in by_source.items():
        total = sum(change.area for change in its_changes)
        of_class = [parcel for parcel in parcels if (parcel.stratum, parcel.land_class, parcel.point) == source]
        for parcel in take_oldest(of_class, total, since=lambda parcel: (parcel.use_since, parcel.class_since)):
            area = parcel.area
            for change in its_changes:
                yield change, parcel.split_off(area * change.area / total)


def inferred_changes(stratum, start, end, areas_before, areas_after):
    """The least movement between two dates of areas: within a use first, and each loser to each gainer in proportion."""
    net = {each: areas_after.get(each, 0) - areas_before.get(each, 0) for each in areas_before | areas_after}
    changes = []
    for group in [*([each for each in net if each.use == use] for use in USES), list(net)]:
        losses = {each: -net[each] for each in group if net[each] < -1e-9}
        gains = {each: net[each] for each in group if net[each] > 1e-9}
        larger = max(sum(losses.values()), sum(gains.values()))
        for old, lost in losses.items():
            for new, gained in gains.items():
                area = lost * gained / larger
                net[old] += area
                net[new] -= area
                yearly = area / (end - start)
                changes += [
                    Change(year, stratum, old, new, yearly, inferred=True) for year in range(start + 1, end + 1)
                ]
    return changes
