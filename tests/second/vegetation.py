"""Biomass and dead matter: what a change of class does to them, and how they grow."""

from tests.second.parcels import LONG_AGO
from tests.second.project import ABOVE, BELOW, BIOMASS, DEAD_MATTER, DEAD_WOOD, LITTER

WOODY_SYSTEMS = ("natural", "planted", "perennial", "wooded")
DECAY_YEARS = 10


def is_replaced(old, new):
    """Whether a change of class does away with the vegetation."""
    if old.use != new.use:
        return True
    if old.system != new.system:
        return old.system in WOODY_SYSTEMS or new.system in WOODY_SYSTEMS
    return old.system == "perennial" and old.kind != new.kind


def is_relabelled(old, new):
    """A measurement and a default differ by method, so the step from one to the other is no flux."""
    both_forest = old.is_forest and new.is_forest
    if not both_forest and is_replaced(old.land_class, new.land_class):
        return False
    return (old.is_measured() and new.has_default_stock()) or (old.has_default_stock() and new.is_measured())


def change_class(books, parcel, change, stood_at_opening):
    """The parcel already has its new class, under which everything is reported."""
    old, new = books.usual(parcel, change.old), books.usual(parcel)
    last_year = books.year - 1
    if old.is_forest:
        for pool in (*BIOMASS, *DEAD_MATTER):
            by_mean = books.project.stock_difference and (pool in BIOMASS or old.is_differenced(pool))
            if by_mean or stood_at_opening:
                parcel.holds[pool] = old.stock(pool, last_year)

    if is_relabelled(old, new):
        if stood_at_opening:
            parcel.holds |= {pool: new.stock(pool, last_year) for pool in BIOMASS}
    elif is_replaced(change.old, change.new):
        clear(books, parcel, charged=not (change.inferred and new.is_forest and not old.is_forest))
    else:
        for pool in BIOMASS:
            books.add(parcel, pool, "degradation", min(0.0, new.stock(pool, last_year) - parcel.holds[pool]))

    period = books.project.period
    for pool in DEAD_MATTER:
        parcel.to_come[pool] = [(new.stock(pool, books.year) - parcel.holds[pool]) / period] * period


def clear(books, parcel, charged):
    """All biomass and dead matter go in the year of the change (eq. 2.16 and 2.23)."""
    if not charged:
        parcel.holds |= dict.fromkeys(BIOMASS, 0.0)
    parcel.cleared = {pool: parcel.holds[pool] for pool in (*BIOMASS, *DEAD_MATTER)}
    for pool, stock in parcel.cleared.items():
        books.add(parcel, pool, "clearing", -stock)
    burn_and_leave(books, parcel, parcel.cleared[ABOVE])
    parcel.planted_in = books.year


def burn_and_leave(books, parcel, cleared):
    """Shares of the cleared biomass pass through dead wood (worksheet 5B; 2003 eq. 3.3.10 and 3.3.11)."""
    factor = books.usual(parcel).factor
    burned = cleared * (factor.optional("burned_on_site_fraction", 0) + factor.optional("burned_off_site_fraction", 0))
    left = cleared * factor.optional("decay_fraction", 0)
    books.report(parcel, DEAD_WOOD, "transfer", burned + left)
    books.report(parcel, DEAD_WOOD, "burning", -burned * factor("oxidised_fraction"))
    earlier = parcel.to_come.get("decay", []) + [0.0] * DECAY_YEARS
    parcel.to_come["decay"] = [earlier[year] - left / DECAY_YEARS for year in range(DECAY_YEARS)]


def grow(books, parcel):
    usual = books.usual(parcel)
    if usual.is_forest:
        grow_forest(books, parcel, usual)
    elif usual.is_annual and parcel.planted_in == books.year and not usual.is_measured():
        grow_first_crop(books, parcel, usual)
    else:
        grow_open_land(books, parcel, usual)


def grow_forest(books, parcel, usual):
    """Eq. 2.9. Under stock difference only new forest is credited so, up to the mean stock."""
    above = usual.forest_growth(books.year, young=books.year - parcel.planted_in < books.project.period)
    for pool, growth in ((ABOVE, above), (BELOW, above * usual.root_shoot(books.year))):
        if not books.project.stock_difference:
            books.add(parcel, pool, "growth", growth)
        elif books.is_converted(parcel):
            room = max(0.0, usual.stock(pool, books.year) - parcel.holds[pool])
            books.add(parcel, pool, "growth", min(growth, room))


def grow_first_crop(books, parcel, usual):
    """Annual crops gain the figure of table 5.9, and later lose that of table 8.4."""
    surplus = usual.factor("crop_growth") - usual.factor("crop_stock")
    books.report(parcel, ABOVE, "growth", surplus)
    for pool in BIOMASS:
        books.add(parcel, pool, "growth", usual.stock(pool, books.year))


def grow_open_land(books, parcel, usual):
    """Grown vegetation follows its class's stock. Young perennials grow towards it, and the rest has it in a year."""
    for pool in BIOMASS:
        stock = usual.stock(pool, books.year)
        was_grown = parcel.planted_in != books.year and parcel.holds[pool] >= usual.stock(pool, books.year - 1) - 1e-9
        room = stock - parcel.holds[pool]
        if was_grown:
            books.add(parcel, pool, "stock_difference", room)
        elif usual.is_perennial:
            rate = usual.factor("perennial_growth") * (1 if pool == ABOVE else usual.root_shoot(books.year))
            books.add(parcel, pool, "growth", min(rate, room))
        else:
            books.add(parcel, pool, "growth", room)


def move_dead_matter(books, parcel):
    """A year's step towards the class's stock (eq. 2.23), and a year's decay of what a clearing left."""
    usual = books.usual(parcel)
    for pool in DEAD_MATTER:
        if parcel.to_come.get(pool):
            step = parcel.to_come[pool].pop(0)
            if gains_unreported(books, parcel, usual, pool):
                parcel.holds[pool] += step
            else:
                books.add(parcel, pool, "growth", step)
    if parcel.to_come.get("decay"):
        books.report(parcel, DEAD_WOOD, "decay", parcel.to_come["decay"].pop(0))


def gains_unreported(books, parcel, usual, pool):
    """At Tier 1 of 2003, new forest is credited with no litter (section 3.2.2.2)."""
    by_default = not usual.is_measured(pool) and usual.factor.own(pool) is None
    is_new_forest = usual.is_forest and parcel.planted_in != LONG_AGO
    return books.project.edition == "2003" and pool == LITTER and is_new_forest and by_default
