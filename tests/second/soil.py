"""Mineral and organic soil. Equation numbers are those of 2006."""

from itertools import zip_longest

from tests.second.project import MINERAL_SOIL, ORGANIC_SOIL

SOIL_FACTORS = ("f_lu", "f_mg", "f_i")


def is_organic(parcel):
    return parcel.stratum.soil.startswith("organic")


def equilibrium(usual):
    """Eq. 2.25."""
    return usual.factor("soc_ref") * usual.factor("f_lu") * usual.factor("f_mg") * usual.factor("f_i")


def open_soil(books, parcel):
    if is_organic(parcel):
        parcel.drained = parcel.stratum.soil == "organic" or parcel.land_class.kind == "drained"
    else:
        parcel.soil = parcel.soil_level = equilibrium(books.usual(parcel))
        parcel.first_soil = {cover(books.usual(parcel)): parcel.soil_level}


def cover(usual):
    """`wet` or `paved`, if the class has no equilibrium of its own (section 8.3.3.2)."""
    if any(usual.factor.own(name) is not None for name in SOIL_FACTORS):
        return None
    return "wet" if usual.land_class.use == "wetlands" else "paved" if usual.land_class.system == "paved" else None


def new_level(parcel, new):
    """Wetlands keep the soil that they take, and paving a share of it. Land that returns has what it first had."""
    if cover(new) is None:
        return equilibrium(new)
    kept = new.factor("f_sealed") if cover(new) == "paved" else 1
    parcel.first_soil = {cover(new): parcel.soil_level * kept} | parcel.first_soil
    return parcel.first_soil[cover(new)]


def change_class(books, parcel, change):
    if is_organic(parcel):
        is_converted = change.old.use != change.new.use or not drains(change.old)
        parcel.drained = parcel.drained or (drains(change.new) and is_converted)
        return
    level = new_level(parcel, books.usual(parcel))
    steps = steps_of_a_point if change.point else steps_of_an_area
    parcel.soil_steps = steps(books.project, parcel, level)
    parcel.soil_level = level


def steps_of_an_area(project, parcel, level):
    """Formulation A of Box 2.1: each change runs its whole period, on top of those before it."""
    steps = [(level - parcel.soil_level) / project.period] * project.period
    return [new + earlier for new, earlier in zip_longest(steps, parcel.soil_steps, fillvalue=0)]


def steps_of_a_point(project, parcel, level):
    """Formulation B, which stops at the new equilibrium.

    The rate of 2006 starts from the former equilibrium. That of 2019 starts from the stock reached, and serves
    too where the other would not arrive in time.
    """
    to_go = level - parcel.soil
    between_levels = level - parcel.soil_level
    arrives = between_levels != 0 and -1e-9 <= to_go / between_levels <= 1 + 1e-9
    rate = (between_levels if arrives and project.edition != "2019" else to_go) / project.period
    steps = []
    for _ in range(project.period):
        steps.append(min(rate, to_go, key=abs))
        to_go -= steps[-1]
    return steps


def drains(land_class):
    """Fields, towns and peat works drain the peat that they take."""
    by_its_use = land_class.use in ("cropland", "settlements") or land_class.system == "peat_extraction"
    return land_class.kind == "drained" or (by_its_use and land_class.kind not in ("undrained", "rewetted"))


def pass_year(books, parcel):
    if is_organic(parcel):
        books.report(parcel, ORGANIC_SOIL, "drainage", -peat_lost(books, parcel))
    elif parcel.soil_steps:
        step, *parcel.soil_steps = parcel.soil_steps
        parcel.soil += step
        books.report(parcel, MINERAL_SOIL, "soil_change", step)


def peat_lost(books, parcel):
    """Eq. 2.26. The Wetlands Supplement adds dissolved carbon and rewetted soil (its eq. 2.4, 3.4 and 3.5)."""
    land_class, usual = parcel.land_class, books.usual(parcel)
    is_rewetted = land_class.kind == "rewetted" if parcel.drained else parcel.stratum.soil == "organic_rewetted"
    if is_rewetted:
        return usual.factor.optional("rewetted_carbon", 0.0) + usual.factor.optional("rewetted_doc", 0.0)
    if not parcel.drained or land_class.system in ("flooded", "pond") or land_class.kind == "undrained":
        return 0.0
    if land_class.system == "peat_extraction" and usual.before_2006 and not books.is_converted(parcel):
        return 0.0  # Old peat works stand in an appendix.
    has_no_factor = land_class.use == "other_land" or land_class.system == "other_wetlands"
    on_site = 0.0 if has_no_factor else usual.factor("drained_soil_carbon")
    return on_site + usual.factor.optional("drained_doc", 0.0)
