"""Seeded random projects. Each draws some of the features, so that the smallest that disagrees is easy to read."""

from collections import Counter
from itertools import pairwise
from random import Random

from tests.second.parcels import inferred_changes
from tests.second.project import Change, Event, LandClass, Opening, OwnFactor, Project, Stratum

OPENING_YEAR, LAST_YEAR = 2000, 2030
YEARS = range(OPENING_YEAR + 1, LAST_YEAR + 1)
CLASSES = (
    LandClass("dense", "forest", "natural"),
    LandClass("open", "forest", "natural"),
    LandClass("wild", "forest", "natural", managed=False),
    LandClass("primary_forest", "forest", "natural", kind="primary", managed=False),
    LandClass("timber", "forest", "planted"),
    LandClass("pulp", "forest", "planted"),
    LandClass("ploughed", "cropland", "annual", "full_tillage", "low"),
    LandClass("untilled", "cropland", "annual", "no_tillage", "high_with_manure"),
    LandClass("paddy", "cropland", "paddy_rice"),
    LandClass("fallow", "cropland", "set_aside", "full_tillage", "medium"),
    LandClass("orchard", "cropland", "perennial", "full_tillage", "medium"),
    LandClass("mulched orchard", "cropland", "perennial", "reduced_tillage", "high"),
    LandClass("palms", "cropland", "perennial", "full_tillage", "medium", kind="oil_palm"),
    LandClass("pasture", "grassland", "", "nominal", "medium"),
    LandClass("sown", "grassland", "", "improved", "high"),
    LandClass("eroded", "grassland", "", "severely_degraded", "medium"),
    LandClass("marsh", "wetlands", "other_wetlands"),
    LandClass("restored", "wetlands", "other_wetlands", kind="rewetted"),
    LandClass("peat works", "wetlands", "peat_extraction"),
    LandClass("reservoir", "wetlands", "flooded"),
    LandClass("pond", "wetlands", "pond"),
    LandClass("streets", "settlements", "paved"),
    LandClass("lawns", "settlements", "turf"),
    LandClass("gardens", "settlements", "cultivated"),
    LandClass("parks", "settlements", "wooded"),
    LandClass("rock", "other_land"),
)
ZONES = (
    ("tropical_rain_forest", "tropical_wet"),
    ("tropical_moist_deciduous_forest", "tropical_moist"),
    ("tropical_dry_forest", "tropical_dry"),
    ("tropical_mountain_systems", "tropical_montane"),
    ("subtropical_humid_forest", "warm_temperate_moist"),
    ("subtropical_dry_forest", "warm_temperate_dry"),
    ("temperate_oceanic_forest", "cool_temperate_moist"),
    ("temperate_steppe", "cool_temperate_dry"),
    ("boreal_coniferous_forest", "boreal_moist"),
)
SOILS = ("high_activity_clay", "sandy", "volcanic", "wetland") * 2 + (
    "organic",
    "organic_undrained",
    "organic_rewetted",
)

# The range of each own factor, by the land that it is for.
FOREST_FACTORS = {
    "forest_agb": (40, 320),
    "forest_growth": (1, 9),
    "forest_growth_young": (3, 14),
    "root_shoot": (0.15, 0.45),
    "carbon_fraction": (0.45, 0.51),
    "bcef_r": (0.6, 1.6),
    "left_fraction": (0.05, 0.4),
    "litter": (2, 30),
    "dead_wood": (1, 15),
    "fuel_burned": (5, 40),
    "fire_fraction": (0.1, 0.8),
    "disturbance_fraction": (0.1, 0.9),
}
PERENNIAL_FACTORS = {
    "fire_fraction": (0.2, 1),
    "perennial_stock": (8, 60),
    "perennial_growth": (1, 9),
    "open_root_shoot": (0.2, 0.5),
}
CROP_FACTORS = {"crop_stock": (3, 7), "crop_growth": (3, 7)}
GRASS_FACTORS = {"grass_above_ground": (1, 9), "grass_below_ground": (3, 14)}
SHRUB_FACTORS = {"woody_stock": (2, 20), "open_root_shoot": (0.3, 2)}
OPEN_FACTORS = {"open_litter": (0.5, 4), "open_dead_wood": (0.5, 4)}
SOIL_FACTORS = {"f_lu": (0.5, 1.2), "f_mg": (0.9, 1.2)}
WITHOUT_DEFAULT = {"fuelwood_parts": "wood_density", "storm": "disturbance_fraction"}
RATES = ("forest_growth", "perennial_growth", "bcef_r")
FOREST_STOCKS = {"above_ground_carbon": (20, 150), "above_ground_biomass": (40, 320), "growing_stock": (40, 300)}


def random_project(seed, **settings):
    """`settings` are those that all projects of one run share, with the country and its continent."""
    dice = Random(seed)
    project = Project(OPENING_YEAR, LAST_YEAR, [], **settings)
    classes = some_classes(dice)
    draw_land = dice.choice(
        [matrix, matrix, matrix, points, areas_alone] if project.history == "none" else [long_matrix]
    )
    for region in ("north", "south")[: dice.choice([1, 1, 2])]:
        draw_land(dice, project, Stratum(*dice.choice(ZONES), dice.choice(SOILS), region), classes)
    used = {each.land_class for each in project.opening} | {change.new for change in project.changes}
    classes = [each for each in classes if each in used]
    add_stocks(dice, project, classes)
    if dice.random() < 0.6:
        add_factors(dice, project, classes)
    if dice.random() < 0.5:
        add_events(dice, project, classes)
    return project


def some_classes(dice):
    """Forest and perennial crops, which have the most rules, are drawn the most."""
    weights = [3 if each.use == "forest" or each.system == "perennial" else 1 for each in CLASSES]
    count, chosen = dice.randint(2, 6), {}
    while len(chosen) < count:
        chosen[dice.choices(CLASSES, weights)[0]] = None
    return list(chosen)


def targets(classes, old):
    """Land that has been managed never becomes unmanaged."""
    return [each for each in classes if each != old and each.managed]


def matrix(dice, project, stratum, classes):
    areas = Counter({each: dice.randint(1, 20) * 100 for each in dice.sample(classes, dice.randint(1, len(classes)))})
    project.opening += [Opening(stratum, each, area) for each, area in areas.items()]
    add_changes(dice, project, stratum, classes, areas, YEARS)


def add_changes(dice, project, stratum, classes, areas, possible_years):
    years = sorted(dice.choices(possible_years, k=dice.randint(1, 8)))
    for year in sorted(set(years)):
        arrivals, pairs = Counter(), set()
        for _ in range(years.count(year) + dice.choice([0, 0, 1])):
            old = dice.choice(list(+areas or [None]))
            new = dice.choice(targets(classes, old) or [None])
            if old and new and (old, new) not in pairs:
                area = dice.choice([areas[old], dice.randint(1, areas[old])])
                project.changes.append(Change(year, stratum, old, new, area))
                areas[old] -= area
                arrivals[new] += area
                pairs.add((old, new))
        areas += arrivals


def long_matrix(dice, project, stratum, classes):
    """Its first year has changes that are small enough to have gone on for decades before."""
    areas = Counter({each: dice.randint(10, 20) * 100 for each in classes})
    project.opening += [Opening(stratum, each, area) for each, area in areas.items()]
    for old in dice.sample(classes, 2):
        if new := dice.choice(targets(classes, old) or [None]):
            area = dice.randint(1, 15)
            project.changes.append(Change(YEARS[0], stratum, old, new, area))
            areas.update({old: -area, new: area})
    add_changes(dice, project, stratum, classes, areas, YEARS[1:])


def points(dice, project, stratum, classes):
    for number in range(dice.randint(1, 4)):
        point, now, area = f"{stratum.region} {number}", dice.choice(classes), dice.randint(1, 9) * 100
        project.opening.append(Opening(stratum, now, area, point))
        for year in sorted(dice.sample(YEARS, dice.randint(0, 4))):
            if new := dice.choice(targets(classes, now) or [None]):
                project.changes.append(Change(year, stratum, now, new, area, point))
                now = new


def areas_alone(dice, project, stratum, classes):
    """Areas in 2000, 2010 and 2020, between which the changes are inferred."""
    before = {each: dice.randint(1, 20) * 100 for each in classes}
    project.opening += [Opening(stratum, each, area) for each, area in before.items()]
    for start in (OPENING_YEAR, OPENING_YEAR + 10):
        after = dict(before)
        for old in dice.sample(classes, 2):
            if new := dice.choice(targets(classes, old) or [None]):
                area = dice.randint(0, after[old] // 10) * 10
                after[old] -= area
                after[new] += area
        project.changes += inferred_changes(stratum, start, start + 10, before, after)
        project.surveyed[stratum, start + 10] = before = after


def series(dice, least, most, dates):
    """A stock that moves by up to one percent a year."""
    value = dice.uniform(least, most)
    years = sorted(dice.sample(range(OPENING_YEAR, LAST_YEAR + 1, 5), dates))
    stocks = {years[0]: round(value, 1)}
    for earlier, year in pairwise(years):
        stocks[year] = round(stocks[earlier] * (1 + dice.uniform(-0.01, 0.01) * (year - earlier)), 1)
    return stocks


def add_stocks(dice, project, classes):
    forests = [each for each in classes if each.use == "forest"]
    has_surveys = dice.random() < 0.4
    dead_matter = dice.choice([[], [], [], ["litter_carbon"], ["litter_carbon", "dead_wood_carbon"]])
    needs_stock = next((each for each in forests if each.managed and project.stock_difference), None)
    project.stock_difference = needs_stock is not None
    dead_dates = dice.choice([1, 2])
    for each in forests:
        if dice.random() < (0.85 if project.stock_difference else 0.7 * has_surveys) or each is needs_stock:
            variable = dice.choice(list(FOREST_STOCKS))
            dates = dice.choice(
                [2, 3] if project.stock_difference else [1, 1 + (project.forest_setting == "gain_loss")]
            )
            project.measured[each.name, variable] = series(dice, *FOREST_STOCKS[variable], dates)
        if has_surveys and dice.random() < 0.3:
            project.measured[each.name, "increment"] = series(dice, 2, 12, dice.choice([1, 2]))
        for variable in dead_matter:
            project.measured[each.name, variable] = series(dice, 4, 25, dead_dates)
    for each in classes:
        if has_surveys and (each.system == "perennial" or each.use == "grassland") and dice.random() < 0.4:
            project.measured[each.name, "above_ground_carbon"] = series(dice, 8, 40, dice.choice([1, 2]))


def menu(land_class):
    if land_class.use == "forest":
        return FOREST_FACTORS | SOIL_FACTORS
    of_herbs = {"cropland": CROP_FACTORS, "grassland": GRASS_FACTORS}.get(land_class.use, {})
    of_vegetation = PERENNIAL_FACTORS if land_class.system == "perennial" else of_herbs | SHRUB_FACTORS
    of_paving = {"f_sealed": (0.4, 0.9)} if land_class.system == "paved" else {}
    return of_vegetation | OPEN_FACTORS | SOIL_FACTORS | of_paving


def add_factors(dice, project, classes):
    def value(least, most):
        return round(dice.uniform(least, most), 2)

    for each in classes:
        choices = menu(each)
        for name in dice.sample(list(choices), dice.randint(0, 4)):
            figure = value(*choices[name])
            if name in RATES and dice.random() < 0.3:
                figure = {year: value(*choices[name]) for year in dice.sample(YEARS, 2)}
            project.factors.append(OwnFactor(name, figure, {"class": each.name}))
            if name in ("forest_agb", "perennial_stock") and dice.random() < 0.3:
                project.factors.append(OwnFactor(name, value(*choices[name]), {"class": each.name, "region": "north"}))
    if dice.random() < 0.2:
        project.factors.append(OwnFactor("soc_ref", value(30, 110), {"region": "north"}))
    if dice.random() < 0.15:
        shares = {"burned_on_site_fraction": 0.4, "burned_off_site_fraction": 0.2, "decay_fraction": 0.4}
        project.factors += [OwnFactor(name, value(0, most)) for name, most in shares.items()]


def add_events(dice, project, classes):
    for each in classes:
        if each.use == "forest" and each.managed:
            possible = ["roundwood", "fuelwood", "fuelwood_parts", "fire", "storm"]
        else:
            possible = ["fire"] if each.use == "grassland" else []
        if each.system == "perennial":
            possible = ["replanting", "fuelwood_parts", dice.choice(["fire", "storm"])]
        for what in dice.sample(possible, min(len(possible), dice.randint(0, 2))):
            needed = WITHOUT_DEFAULT.get(what)
            if what == "fire" and each.system == "perennial":
                needed = "fuel_burned"
            if needed and not any(row.name == needed and row.only["class"] == each.name for row in project.factors):
                project.factors.append(OwnFactor(needed, 12 if what == "fire" else 0.6, {"class": each.name}))
            for year in dice.sample(YEARS, dice.randint(1, 4)):
                area = area_of(project, each, year)
                amount = area * dice.uniform(0, 0.3 if what in ("fire", "storm", "replanting") else 3)
                if area > 1:
                    project.events.append(Event(year, what, each, round(amount, 1)))


def area_of(project, land_class, year):
    opening = sum(each.area for each in project.opening if each.land_class == land_class)
    so_far = [change for change in project.changes if change.year <= year]
    return opening + sum(each.area * ((each.new == land_class) - (each.old == land_class)) for each in so_far)
