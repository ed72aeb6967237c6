"""What a change of class does to biomass and dead matter. Equation numbers are those of 2006."""

from tests.second.parcels import LONG_AGO, grouped
from tests.second.project import ABOVE, DEAD_WOOD, HERBS, PARTS, TREES, Part

WOODY_SYSTEMS = ("natural", "planted", "perennial", "wooded")
DECAY_YEARS = 10


def is_replaced(old, new):
    """Whether the vegetation goes."""
    if old.use != new.use:
        return True
    if old.system != new.system:
        return old.system in WOODY_SYSTEMS or new.system in WOODY_SYSTEMS
    return old.system == "perennial" and old.kind != new.kind


def is_old_forest(parcel, part, stock):
    """Forest of the opening areas counts with its class's stock, unless it is still on its way there."""
    has_stood = (parcel.use_since if part.layer == "dead" else parcel.planted_in) == LONG_AGO
    is_on_its_way = parcel.years_to_go[part] or (parcel.catching_up[part] and parcel.holds[part] < stock - 1e-9)
    return parcel.land_class.use == "forest" and has_stood and not is_on_its_way


def change_class(books, parcel, change):
    """The land brings what it holds. All that follows is reported under its new class."""
    old, new = books.usual(parcel), books.usual(parcel, change.new)
    stocks = {part: old.stock(part, books.year - 1) for part in PARTS}
    as_its_class = [part for part in PARTS if is_old_forest(parcel, part, stocks[part])]
    parcel.holds |= {part: stocks[part] for part in as_its_class}
    if change.old.use != change.new.use:
        parcel.former_use, parcel.use_since = change.old.use, books.year
    parcel.land_class, parcel.history = change.new, (*parcel.history, (books.year, change.new.name))

    if not is_replaced(change.old, change.new):
        count_grass_anew(books, parcel, old, new)

    stays_forest, parcel.cleared = old.is_forest and new.is_forest, 0.0
    for part in PARTS:
        # Dead matter goes with the vegetation (eq. 2.23), but not where forest remains (2003 eq. 3.2.13).
        goes = is_replaced(change.old, change.new) and not (stays_forest and part.layer == "dead")
        by_stocks = stays_forest and new.is_differenced(part.pool)
        if goes:
            parcel.credited[part] = 0.0
        if {old.origin(part.pool), new.origin(part.pool)} == {"measured", "default"} and (by_stocks or not goes):
            relabel(books, parcel, part, old, was_old_forest=part in as_its_class)
        elif goes:
            clear(books, parcel, part, change)
        else:
            keep(books, parcel, part, old)
    if is_replaced(change.old, change.new):
        parcel.planted_in = books.year


def count_grass_anew(books, parcel, old, new):
    """A measurement counts the grass among the trees, and factors count it apart. It is the same grass."""
    for herbs, trees in zip(HERBS, TREES, strict=True):
        if {old.origin(herbs.pool), new.origin(herbs.pool)} == {"measured", "project"} and not new.is_forest:
            both, grass = parcel.holds[herbs] + parcel.holds[trees], new.stock(herbs, books.year - 1)
            parcel.holds[herbs] = min(both, grass) if grass else 0.0
            parcel.holds[trees] = both - parcel.holds[herbs]


def relabel(books, parcel, part, old, was_old_forest):
    """A measurement and a default differ by method, so grown vegetation passes between them with no flux."""
    stock, holds = books.usual(parcel).stock(part, books.year - 1), parcel.holds[part]
    is_grown = not parcel.years_to_go[part] and (holds >= old.stock(part, books.year - 1) - 1e-9 or holds > stock)
    if old.is_forest and old.land_class.managed and part.layer == "trees" and not old.is_differenced():
        is_grown = was_old_forest
    if is_grown or (old.is_forest and old.is_differenced(part.pool)):
        parcel.holds[part] = stock
        parcel.credited[part] = min(parcel.credited[part], stock)
    elif not parcel.years_to_go[part]:
        set_out(books, parcel, part)


def clear(books, parcel, part, change):
    """All is lost in the year of the change (eq. 2.16). Grass and annual crops are back in that year."""
    new = books.usual(parcel)
    if change.inferred and new.is_forest and change.old.use != "forest" and part.layer != "dead":
        parcel.holds[part] = 0.0  # Its former use is only a guess.
    parcel.cleared += parcel.holds[part] if part.pool == ABOVE else 0
    books.add(parcel, part, "clearing", -parcel.holds[part])
    if part.layer == "herbs":
        books.add(parcel, part, "growth", new.stock(part, books.year - 1))
        if new.is_annual and part.pool == ABOVE:  # They gain the figure of table 5.9, and hold that of table 8.4.
            books.report(parcel, ABOVE, "growth", new.factor("crop_growth") - new.factor("crop_stock"))
    set_out(books, parcel, part)


def keep(books, parcel, part, old):
    """Biomass above the new class's stock is lost at once. Biomass below it grows on."""
    stock = books.usual(parcel).stock(part, books.year - 1)
    if part.layer != "dead":
        lacking = stock - parcel.holds[part]
        parcel.catching_up[part] = lacking > 1e-9
        parcel.credited[part] = min(parcel.credited[part], stock)
        if lacking < 0 or part.layer == "herbs":
            books.add(parcel, part, "degradation" if lacking < 0 else "growth", lacking)
    if not parcel.years_to_go[part] or abs(stock - old.stock(part, books.year - 1)) > 1e-9:
        set_out(books, parcel, part)


def set_out(books, parcel, part):
    """Dead matter and shrubs have no rate of growth. They move to their class's stock over the period."""
    new = books.usual(parcel)
    has_no_rate = part.layer == "dead" or (part.layer == "trees" and not (new.is_forest or new.is_perennial))
    holds = parcel.credited[part] if new.is_forest and new.is_differenced(part.pool) else parcel.holds[part]
    differs = abs(new.stock(part, books.year - 1) - holds) > 1e-9
    parcel.years_to_go[part] = books.project.period if has_no_rate and differs else 0


def burn_and_leave(books, moved):
    """Shares of the biomass cleared above ground pass through dead wood (2003 eq. 3.3.10 and 3.3.11)."""
    is_1996 = books.project.edition == "1996"
    for parcel, cleared in worksheet_5b(books, moved) if is_1996 else ((parcel, parcel.cleared) for _, parcel in moved):
        factor = books.usual(parcel).factor
        fates = ("burned_on_site_fraction", "burned_off_site_fraction", "decay_fraction")
        on_site, off_site, left = (cleared * factor.optional(fate, 0) for fate in fates)
        books.report(parcel, DEAD_WOOD, "transfer", on_site + off_site + left)
        books.report(parcel, DEAD_WOOD, "burning", -(on_site + off_site) * factor("oxidised_fraction"))
        for years_later in range(DECAY_YEARS):
            books.report(parcel, DEAD_WOOD, "decay", -left / DECAY_YEARS, years_later)


def worksheet_5b(books, moved):
    """Each conversion of forest or grassland that loses biomass, net of the grass or crop that follows."""
    conversions = grouped(moved, lambda pair: (pair[0].stratum, pair[0].old.use, pair[0].new))
    for (_, old_use, new), pairs in conversions.items():
        usual = books.usual(pairs[0][1])
        regrown = usual.factor("crop_growth") if usual.is_annual else usual.stock(Part(ABOVE, "herbs"), books.year)
        net = [(parcel, parcel.cleared - regrown) for _, parcel in pairs]
        is_covered = old_use in ("forest", "grassland") and new.use not in ("forest", old_use)
        if is_covered and sum(parcel.area * lost for parcel, lost in net) > 0:
            yield from net
