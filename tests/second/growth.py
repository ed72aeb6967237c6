"""A year's growth of biomass and dead matter. Equation numbers are those of 2006."""

from tests.second.project import DEAD_MATTER, LITTER, SHOOTS, TREES


def grow(books, parcel, has_forest_remaining):
    usual = books.usual(parcel)
    for part in (*TREES, *DEAD_MATTER):
        stock = usual.stock(part, books.year)
        if usual.is_forest and usual.is_differenced(part.pool):
            by_stock_difference(books, parcel, part, has_forest_remaining)
        elif parcel.years_to_go[part]:
            step = equal_step(parcel, part, stock - parcel.holds[part])
            parcel.holds[part] += step
            if not is_new_litter_of_2003(books, parcel, part):
                books.report(parcel, part.pool, "growth", step)
        elif usual.is_forest and part.layer == "trees":
            books.add(parcel, part, "growth", rate(books, parcel, part))
        elif usual.is_differenced(part.pool) and parcel.holds[part] >= usual.stock(part, books.year - 1) - 1e-9:
            books.add(parcel, part, "stock_difference", stock - parcel.holds[part])
        elif usual.is_perennial and part.layer == "trees":
            books.add(parcel, part, "growth", min(rate(books, parcel, part), max(0.0, stock - parcel.holds[part])))


def rate(books, parcel, part):
    """Of forest (eq. 2.9 and 2.10) and of perennial crops (table 5.1)."""
    usual = books.usual(parcel)
    if usual.is_forest:
        shoots = usual.forest_growth(books.year, young=books.is_converted(parcel))
    else:
        shoots = usual.factor("perennial_growth")
    return shoots * (1 if part == SHOOTS else usual.root_shoot())


def equal_step(parcel, part, lacking):
    """Eq. 2.23."""
    parcel.years_to_go[part] -= 1
    return lacking / (parcel.years_to_go[part] + 1)


def is_new_litter_of_2003(books, parcel, part):
    """At Tier 1 of 2003, new forest is credited with no litter (section 3.2.2.2)."""
    usual = books.usual(parcel)
    is_new_forest = usual.is_forest and books.is_converted(parcel)
    return (
        books.project.edition == "2003" and part.pool == LITTER and is_new_forest and usual.origin(LITTER) == "default"
    )


def by_stock_difference(books, parcel, part, has_forest_remaining):
    """All forest holds the measured mean (eq. 2.8). New forest is credited its growth, and forest remaining the rest."""
    stock = books.usual(parcel).stock(part, books.year)
    change, parcel.holds[part] = stock - parcel.holds[part], stock
    lacking, credit = stock - parcel.credited[part], 0.0
    if parcel.years_to_go[part]:
        credit = equal_step(parcel, part, lacking)
    elif part.layer == "trees" and books.is_converted(parcel):
        credit = min(rate(books, parcel, part), max(0.0, lacking))
    parcel.credited[part] += credit
    if has_forest_remaining:
        books.report(parcel, part.pool, "growth", credit)
        books.gains[books.year, "4.A.1", part.pool, "stock_difference"] += (change - credit) * parcel.area
    else:
        books.report(parcel, part.pool, "stock_difference", change)
