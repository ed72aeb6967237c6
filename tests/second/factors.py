"""Finds a factor: the project's own row, else the edition's, else that of the nearest edition."""

import csv
from fnmatch import fnmatch
from functools import cache
from itertools import pairwise
from pathlib import Path

TABLES = Path(__file__).parents[2] / "methods" / "data" / "factors"
KEYS = ("country", "continent", "zone", "climate", "soil", "land_use", "system", "management", "input")
NEAREST = {
    "1996": ("1996", "2003", "2006"),
    "2003": ("2003", "2006"),
    "2006": ("2006", "2003"),
    "2019": ("2019", "2006", "2003"),
}


@cache
def printed_rows(edition):
    """The rows of an edition's tables, by factor."""
    rows = {}
    for table in sorted((TABLES / edition).glob("*.csv")):
        for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines()):
            rows.setdefault(row["factor"], []).append(row)
    return rows


def fits(row, land, size):
    """A cell lists patterns, parted by |, and a blank one fits all. `above` and `up_to` bound a size class."""
    for key in (*KEYS, "kind"):
        if row.get(key) and not any(fnmatch(land[key], pattern) for pattern in row[key].split("|")):
            return False
    if row.get("above") and size <= float(row["above"]):
        return False
    return not (row.get("up_to") and size > float(row["up_to"]))


@cache
def printed(edition, name, land, size):
    """The value of the row that fits best: one for the kind, then one that names the most keys."""
    rows = [row for row in printed_rows(edition).get(name, []) if fits(row, dict(land), size)]
    if not rows:
        return None
    best = max(rows, key=lambda row: (bool(row.get("kind")), sum(bool(row.get(key)) for key in KEYS)))
    return float(best["value"])


def value_in(year, dated, keep_trend):
    """Straight lines between the dates. Beyond them the nearest line goes on, or the nearest value stays."""
    years = sorted(dated)
    if len(years) == 1:
        return dated[years[0]]
    if not keep_trend:
        year = min(max(year, years[0]), years[-1])
    start, end = next((pair for pair in pairwise(years) if year <= pair[1]), years[-2:])
    return dated[start] + (dated[end] - dated[start]) * (year - start) / (end - start)


class Factors:
    """The factors of one class on one stratum."""

    def __init__(self, books, land_class, stratum):
        self.books = books
        self.project = project = books.project
        self.land = {
            "country": project.country,
            "continent": project.continent,
            "class": land_class.name,
            "land_use": land_class.use,
            "system": land_class.system,
            "management": land_class.management,
            "input": land_class.input,
            "kind": land_class.kind,
            **vars(stratum),
        }

    def own(self, name):
        """The project's most specific value, or None."""
        rows = [row for row in self.project.factors if row.name == name and row.only.items() <= self.land.items()]
        value = max(rows, key=lambda row: len(row.only)).value if rows else None
        return value_in(self.books.year, value, keep_trend=False) if isinstance(value, dict) else value

    def optional(self, name, otherwise=None):
        """A factor that switches a method on. It is not borrowed from another edition."""
        value = self.first_of(name, [self.project.edition])
        return otherwise if value is None else value

    def __call__(self, name, size=0):
        """A factor that is needed. `size` is the biomass or volume per hectare that picks the table's line."""
        value = self.first_of(name, NEAREST[self.project.edition], size)
        assert value is not None, f"no {name} for {self.land}"
        return value

    def first_of(self, name, editions, size=0):
        land = tuple((key, self.land[key]) for key in (*KEYS, "kind"))
        values = [self.own(name), *(printed(edition, name, land, size) for edition in editions)]
        return next((value for value in values if value is not None), None)
