"""A second implementation of the carbon of vegetation and soil, to check the pipeline against.

It follows parcels through the years in plain loops, and shares only the factor tables with `methods/`. Read this
file first, then `parcels`, `classes`, `vegetation`, `losses` and `soil`.
"""

from tests.second import losses, soil, vegetation
from tests.second.books import Books
from tests.second.parcels import LONG_AGO, Parcel, leaving
from tests.second.project import BIOMASS, DEAD_MATTER


def compute(project):
    """The books of every year after the opening one."""
    books = Books(project)
    parcels = [open_parcel(books, opening) for opening in project.opening]
    for year in range(project.opening_year + 1, project.last_year + 1):
        books.year = year
        parcels = pass_year(books, parcels)
    return books


def open_parcel(books, opening):
    """Land in the opening areas holds its class's stock."""
    parcel = Parcel(opening.stratum, opening.land_class, opening.area, opening.point)
    parcel.holds = {pool: books.usual(parcel).stock(pool, books.year) for pool in (*BIOMASS, *DEAD_MATTER)}
    soil.open_soil(books, parcel)
    return parcel


def pass_year(books, parcels):
    """The year's events in order: land changes class, is harvested or burned, and grows."""
    project, year = books.project, books.year
    moved = list(leaving(parcels, [change for change in project.changes if change.year == year]))
    for change, parcel in moved:
        change_class(books, parcel, change)
    parcels = [parcel for parcel in parcels if parcel.area > 1e-9] + [parcel for _, parcel in moved]

    already_there = len(parcels)
    for event in project.events:
        if event.year == year and event.land_class.managed:
            losses.befall(books, parcels, event)
    replanted = {id(parcel) for parcel in parcels[already_there:]}

    for parcel in parcels:
        if parcel.land_class.managed:
            if id(parcel) not in replanted:
                vegetation.grow(books, parcel)
            vegetation.move_dead_matter(books, parcel)
            soil.pass_year(books, parcel)
    if project.stock_difference:
        give_the_rest_to_forest_remaining(books, parcels, moved)
    return parcels


def change_class(books, parcel, change):
    stood_at_opening = parcel.class_since == LONG_AGO
    if change.old.use != change.new.use:
        parcel.former_use, parcel.use_since = change.old.use, books.year
    parcel.land_class, parcel.class_since = change.new, books.year
    vegetation.change_class(books, parcel, change, stood_at_opening)
    soil.change_class(books, parcel, change)


def give_the_rest_to_forest_remaining(books, parcels, moved):
    """Stock difference (2006 eq. 2.8): the forest's rows add up to the change in its measured stock."""
    year = books.year
    forest = [parcel for parcel in parcels if parcel.land_class.use == "forest"]
    came_from = {id(parcel): change.old for change, parcel in moved}
    for pool in (*BIOMASS, *DEAD_MATTER):
        if pool in DEAD_MATTER and not any(books.usual(parcel).is_differenced(pool) for parcel in forest):
            continue
        change = 0.0
        for parcel in forest:
            now, before = books.usual(parcel), books.usual(parcel, came_from.get(id(parcel)))
            if not before.is_forest:
                stock_before = parcel.cleared[pool]  # The former vegetation is reported here too.
            elif vegetation.is_relabelled(before, now):
                stock_before = now.stock(pool, year - 1)
            else:
                stock_before = before.stock(pool, year - 1)
            if parcel.land_class.managed:
                change += parcel.area * (now.stock(pool, year) - stock_before)
        booked = books.gain(year, "4.A", pool, but_for=("transfer", "burning", "decay"))
        books.gains[year, "4.A.1", pool, "stock_difference"] += change - booked
