"""Harvest, fire and storms. Each comes off what the land holds. Equation numbers are those of 2006."""

from tests.second.parcels import LONG_AGO, take_oldest
from tests.second.project import ABOVE, BELOW, BIOMASS

WOOD = ("roundwood", "fuelwood", "fuelwood_parts")


def befall(books, parcels, event):
    """Shares an event over the land of its class, by area."""
    land = [parcel for parcel in parcels if parcel.land_class == event.land_class]
    if event.land_class.use == "forest" and books.project.stock_difference:
        return  # The measured stock already shows it.
    if event.what == "replanting":
        parcels += replant(books, land, event.amount)
        return
    if event.what in WOOD:
        land = [parcel for parcel in land if not books.is_converted(parcel)] or land
    area = sum(parcel.area for parcel in land)
    for parcel in land:
        take = fell if event.what in WOOD else disturb
        take(books, parcel, event.what, event.amount / area)


def lose(books, parcel, process, above, with_roots):
    """Before 2006 the equations of losses have no roots."""
    usual = books.usual(parcel)
    books.add(parcel, ABOVE, process, -above)
    if with_roots and not usual.before_2006:
        books.add(parcel, BELOW, process, -above * usual.root_shoot(books.year))


def fell(books, parcel, product, volume):
    """Eq. 2.12 and 2.13; 2003 eq. 3.2.7 and 3.2.8."""
    usual = books.usual(parcel)
    if product == "fuelwood_parts":
        dry_matter = volume * usual.factor("wood_density")
    else:
        dry_matter = volume * usual.expansion("bcef_r", books.year)
    if product == "roundwood" and usual.before_2006:
        dry_matter *= 1 - usual.factor("left_fraction")
    lose(books, parcel, "harvest", dry_matter * usual.factor("carbon_fraction"), product != "fuelwood_parts")


def disturb(books, parcel, what, share):
    """Eq. 2.14. A fire takes the fuel that it burns, unless its fraction is given. Grass and crops grow back."""
    usual = books.usual(parcel)
    if not (usual.is_forest or usual.is_perennial):
        return
    fraction = usual.factor.optional("fire_fraction") if what == "fire" else usual.factor("disturbance_fraction")
    if fraction is None:
        burned = usual.factor("fuel_burned") * usual.factor("carbon_fraction")
        lose(books, parcel, "disturbance", share * burned, with_roots=False)
    else:
        old_forest = usual.is_forest and parcel.planted_in == LONG_AGO
        standing = usual.stock(ABOVE, books.year) if old_forest else parcel.holds[ABOVE]
        lose(books, parcel, "disturbance", share * standing * fraction, with_roots=True)


def replant(books, land, area):
    """The oldest perennial crops are felled, and grow again from the next year (section 5.2.1)."""
    felled = take_oldest(land, area, since=lambda parcel: parcel.planted_in)
    for parcel in felled:
        for pool in BIOMASS:
            books.add(parcel, pool, "harvest", -parcel.holds[pool])
        parcel.planted_in = books.year
    return felled
