"""The record of every gain and loss."""

from collections import defaultdict

from tests.second.classes import Usual


class Books:
    def __init__(self, project):
        self.project = project
        self.year = project.opening_year
        # (year, category, pool, process) -> tonnes of carbon gained; a loss is negative
        self.gains = defaultdict(float)
        self._usual = {}

    def usual(self, parcel, land_class=None):
        """What the parcel's class, or another, usually holds on its stratum."""
        key = (land_class or parcel.land_class, parcel.stratum)
        if key not in self._usual:
            self._usual[key] = Usual(self, *key)
        return self._usual[key]

    def category(self, parcel):
        return parcel.category(self.year, self.project.period)

    def is_converted(self, parcel):
        return parcel.is_converted(self.year, self.project.period)

    def report(self, parcel, pool, process, per_hectare, years_later=0):
        """A flux in the parcel's category of today. It leaves what the parcel holds as it is."""
        self.gains[self.year + years_later, self.category(parcel), pool, process] += per_hectare * parcel.area

    def add(self, parcel, part, process, per_hectare):
        """A flux of this year into what the parcel holds, or out of it if negative."""
        parcel.holds[part] += per_hectare
        self.report(parcel, part.pool, process, per_hectare)

    def gain(self, year, under="4", pool=None, but_for=()):
        """Tonnes of carbon gained in a category and those under it."""
        return sum(
            tonnes
            for (its_year, category, its_pool, process), tonnes in self.gains.items()
            if its_year == year and category.startswith(under) and pool in (None, its_pool) and process not in but_for
        )
