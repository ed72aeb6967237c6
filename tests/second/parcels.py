"""Parcels of land, what they hold, and which of them a change takes."""

from collections import Counter, defaultdict
from copy import copy
from dataclasses import dataclass, field, replace

from tests.second.project import Change, LandClass, Opening, Stratum

LONG_AGO = -9999
USES = ("forest", "cropland", "grassland", "wetlands", "settlements", "other_land")
WETLAND_LETTERS = {"peat_extraction": "a", "flooded": "b", "pond": "b", "other_wetlands": "c"}


@dataclass
class Parcel:
    """Land with one history. Stocks and rates are in tonnes of carbon per hectare."""

    stratum: Stratum
    land_class: LandClass
    area: float
    history: tuple  # each year in which it entered a class, with that class's name
    former_use: str = ""
    use_since: int = LONG_AGO
    planted_in: int = LONG_AGO
    cleared: float = 0.0  # the biomass above ground that its last change cleared
    # By part of the vegetation:
    holds: dict = field(default_factory=dict)
    years_to_go: dict = field(default_factory=dict)  # until it has its class's stock, if it goes there in equal steps
    catching_up: dict = field(default_factory=dict)  # whether it came to its class with less than that holds
    exposed: dict = field(default_factory=dict)  # what this year's fires and storms find
    credited: dict = field(default_factory=dict)  # under stock difference, what it would hold by its growth alone
    # The soil:
    soil: float = 0.0
    soil_level: float = 0.0  # its stock once all its changes have run
    soil_steps: tuple = ()  # the yearly changes still to come, the next one first
    first_soil: dict = field(default_factory=dict)  # its level when it was first a wetland, and first paved
    drained: bool = False

    def split_off(self, area):
        """A new parcel with the same history, taken out of this one."""
        piece = Parcel(
            **{name: copy(value) if isinstance(value, dict) else value for name, value in vars(self).items()}
        )
        piece.area, self.area = area, self.area - area
        return piece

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


def grouped(items, key):
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def area_of(land):
    return sum(each.area for each in land)


def shares_oldest_first(parcels, area, age):
    """Each group of parcels of one age, with the share of it that is taken to make up `area`."""
    for _, alike in sorted(grouped((parcel for parcel in parcels if parcel.area > 1e-9), age).items()):
        if area > 1e-9:
            share = min(1.0, area / area_of(alike))
            area -= area_of(alike) * share
            yield alike, share
    assert area < 1e-6, "more land is taken than there is"


def take_oldest_plantings(parcels, area):
    groups = shares_oldest_first(parcels, area, age=lambda parcel: parcel.planted_in)
    return [parcel.split_off(parcel.area * share) for alike, share in groups for parcel in alike]


def take_oldest_land(parcels, area):
    """The longest in its use, then in its class. Land of one age gives in proportion, from its oldest plantings."""
    taken = []
    for alike, share in shares_oldest_first(
        parcels, area, age=lambda parcel: (parcel.use_since, parcel.history[-1][0])
    ):
        for lot in grouped(alike, lambda parcel: parcel.history).values():
            taken += take_oldest_plantings(lot, area_of(lot) * share)
    return taken


def leaving(project, parcels, year):
    """Pairs each change of a year with the land that it takes. Changes from one class share that land alike."""
    changes = [change for change in project.changes if change.year == year]
    sources = grouped(changes, lambda change: (change.stratum, change.old, history_of_point(project, change)))
    pairs = []
    for (stratum, land_class, history), its_changes in sources.items():
        land = [each for each in parcels if (each.stratum, each.land_class) == (stratum, land_class)]
        land = [each for each in land if history in (None, each.history)]
        for parcel in take_oldest_land(land, area_of(its_changes)):
            share = parcel.area / area_of(its_changes)
            pairs += [(change, parcel.split_off(change.area * share)) for change in its_changes]
    return pairs


def history_of_point(project, change):
    """A sample point stands for land that has had its history. None if the land is not tracked."""
    if not change.point:
        return None
    opening = next(each for each in project.opening if each.point == change.point)
    earlier = [each for each in project.changes if each.point == change.point and each.year < change.year]
    return (LONG_AGO, opening.land_class.name), *sorted((each.year, each.new.name) for each in earlier)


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


def backcast(project):
    """The project as it opens a period before 1990, if land changed in all those years as it does in its first."""
    opening_year = 1990 - project.period
    earliest = [change for change in project.changes if change.year == project.opening_year + 1]
    earlier = [
        replace(each, year=year + 1, inferred=True)
        for year in range(opening_year, project.opening_year)
        for each in earliest
    ]
    areas = Counter({(each.stratum, each.land_class): each.area for each in project.opening})
    for change in earlier:
        areas[change.stratum, change.old] += change.area
        areas[change.stratum, change.new] -= change.area
    opening = [Opening(*place, area) for place, area in areas.items()]
    return replace(project, opening_year=opening_year, opening=opening, changes=earlier + project.changes)
