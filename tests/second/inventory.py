"""A second implementation of the carbon of vegetation and soil, to check the pipeline against.

It follows parcels through the years in plain loops, and shares only the factor tables with `methods/`. Read this
file first, then `parcels`, `classes`, `changes`, `losses`, `growth` and `soil`.
"""

from tests.second import changes, growth, losses, soil
from tests.second.books import Books
from tests.second.parcels import LONG_AGO, Parcel, backcast, leaving
from tests.second.project import PARTS


def compute(project):
    """The books of every year after the opening one."""
    project = backcast(project) if project.history == "backcast" else project
    books = Books(project)
    parcels = [open_parcel(books, opening) for opening in project.opening]
    for year in range(project.opening_year + 1, project.last_year + 1):
        books.year = year
        parcels = pass_year(books, parcels)
    return books


def open_parcel(books, opening):
    """Land in the opening areas holds its class's stock."""
    parcel = Parcel(opening.stratum, opening.land_class, opening.area, ((LONG_AGO, opening.land_class.name),))
    for part in PARTS:
        parcel.holds[part] = parcel.credited[part] = books.usual(parcel).stock(part, books.year)
        parcel.years_to_go[part], parcel.catching_up[part] = 0, False
    soil.open_soil(books, parcel)
    return parcel


def pass_year(books, parcels):
    """The year's events in order: land changes class, is harvested or burned, and grows."""
    project, year = books.project, books.year
    moved = leaving(project, parcels, year)
    for change, parcel in moved:
        changes.change_class(books, parcel, change)
        soil.change_class(books, parcel, change)
        parcels.append(parcel)
    changes.burn_and_leave(books, moved)
    losses.pass_year(books, parcels)

    parcels = [parcel for parcel in parcels if parcel.area > 1e-9]
    managed = [parcel for parcel in parcels if parcel.land_class.managed]
    has_forest_remaining = any(books.category(parcel) == "4.A.1" for parcel in managed)
    for parcel in managed:
        growth.grow(books, parcel, has_forest_remaining)
        soil.pass_year(books, parcel)
    for parcel in parcels:
        if not parcel.land_class.managed:  # It has no flux, and holds its class's stock.
            parcel.holds = {part: books.usual(parcel).stock(part, year) for part in PARTS}
    return parcels
