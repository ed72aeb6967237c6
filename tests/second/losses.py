"""Harvest, fire and storms. Each comes off what the land holds. Equation numbers are those of 2006."""

from tests.second.changes import is_old_forest
from tests.second.parcels import area_of, grouped, take_oldest_plantings
from tests.second.project import ROOTS, SHOOTS, TREES

WOOD = ("roundwood", "fuelwood", "fuelwood_parts")
IN_ORDER = ("replanting", "fire", "storm", *WOOD)


def pass_year(books, parcels):
    """The losses of a year add up (eq. 2.11), so each is a share of what stood before any of them."""
    events = [event for event in books.project.events if event.year == books.year]
    for parcel in parcels if events else ():
        for part in TREES:
            stock = books.usual(parcel).stock(part, books.year)
            parcel.exposed[part] = stock if is_old_forest(parcel, part, stock) else max(0.0, parcel.holds[part])
    for event in sorted(events, key=lambda event: IN_ORDER.index(event.what)):
        befall(books, parcels, event)


def befall(books, parcels, event):
    """Shares an event over the land of its class, by area. Wood comes from land remaining, if there is any."""
    land = [parcel for parcel in parcels if parcel.land_class == event.land_class and parcel.area > 1e-9]
    usual = books.usual(land[0])
    if usual.is_differenced() or not (usual.is_forest or usual.is_perennial):
        return  # A measured change already shows the loss. Grass and annual crops grow back.
    if event.what in WOOD:
        land = [parcel for parcel in land if not books.is_converted(parcel)] or land
    per_hectare = event.amount / area_of(land)
    if usual.is_perennial and event.what not in WOOD:
        parcels += hit_oldest_crops(books, land, event.what, per_hectare)
    else:
        for parcel in land:
            (fell if event.what in WOOD else disturb_forest)(books, parcel, event.what, per_hectare)


def fell(books, parcel, product, volume):
    """Eq. 2.12 and 2.13. Before 2006 they have no roots, and a share is left (2003 eq. 3.2.7 and 3.2.8)."""
    usual = books.usual(parcel)
    is_branches = product == "fuelwood_parts"
    carbon = volume * (usual.factor("wood_density") if is_branches else usual.expansion("bcef_r"))
    carbon *= usual.factor("carbon_fraction")
    if product == "roundwood" and usual.before_2006:
        carbon *= 1 - usual.factor("left_fraction")
    books.add(parcel, SHOOTS, "harvest", -carbon)
    if not (is_branches or usual.before_2006):
        books.add(parcel, ROOTS, "harvest", -carbon * usual.root_shoot())


def fraction_lost(usual, what):
    """None for a fire that takes the fuel that it burns."""
    if what == "fire":
        return usual.factor.optional("fire_fraction")
    return 1.0 if what == "replanting" else usual.factor("disturbance_fraction")


def fuel(usual):
    return usual.factor("fuel_burned") * usual.factor("carbon_fraction")


def disturb_forest(books, parcel, what, share):
    """Eq. 2.14, which has no roots before 2006."""
    usual = books.usual(parcel)
    fraction = fraction_lost(usual, what)
    if fraction is None:
        books.add(parcel, SHOOTS, "disturbance", -share * fuel(usual))
        return
    for part in [SHOOTS] if usual.before_2006 else TREES:
        books.add(parcel, part, "disturbance", -share * parcel.exposed[part] * fraction)


def hit_oldest_crops(books, land, what, share):
    """In each stratum the oldest perennial crops are felled, burned or blown down, and then grow again (5.2.1)."""
    hit = []
    for crops in grouped(land, lambda parcel: parcel.stratum).values():
        hit += take_oldest_plantings(crops, share * area_of(crops))
    process = "harvest" if what == "replanting" else "disturbance"
    for parcel in hit:
        usual, parcel.planted_in = books.usual(parcel), books.year
        fraction = fraction_lost(usual, what)
        if fraction is None:
            books.add(parcel, SHOOTS, process, -min(fuel(usual), parcel.holds[SHOOTS]))
        for part in TREES if fraction else ():
            books.add(parcel, part, process, -fraction * parcel.holds[part])
    return hit
