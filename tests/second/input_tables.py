"""Writes projects as the input tables of one run, each as a country of its own."""

from collections import defaultdict

from landledger.methods.factors.names import FACTORS
from landledger.methods.vocabulary import READY_CLASSES
from tests.second.losses import WOOD

PLACE = "zone,climate,soil,region"
HEADERS = {
    "classes": "class,land_use,system,management,input,kind,managed",
    "areas": f"country,year,class,area_ha,{PLACE}",
    "changes": f"country,year,from_class,to_class,area_ha,{PLACE}",
    "points": f"country,point,year,class,area_ha,{PLACE}",
    "stocks": "country,year,class,variable,value,unit",
    "factors": "country,factor,value,unit,source,class,region,year",
    "wood": "country,year,class,volume_m3,product,bark",
    "fire": "country,year,class,burned_ha",
    "storm": "country,year,class,disturbed_ha",
    "replanting": "country,year,class,harvested_ha",
}
UNITS = {"above_ground_biomass": "t dm/ha", "growing_stock": "m3/ha", "increment": "m3/ha/yr"}


def input_tables(projects):
    """The text of each table that has rows."""
    tables = defaultdict(dict)
    for project in projects:
        for rows in (classes, land, stocks, factors, events):
            for table, *cells in rows(project):
                tables[table][",".join(map(str, cells))] = None
    return {table: "\n".join([HEADERS[table], *lines]) for table, lines in tables.items()}


def classes(project):
    opening = [each.land_class for each in project.opening]
    for each in [*opening, *(change.new for change in project.changes)]:
        if each.name not in READY_CLASSES:
            yield "classes", each.name, each.use, each.system, each.management, each.input, each.kind, each.managed


def land(project):
    country = project.country
    for each in project.opening:
        place = vars(each.stratum).values()
        if each.point:
            for year, name in history(project, each).items():
                yield "points", country, each.point, year, name, each.area, *place
        else:
            yield "areas", country, project.opening_year, each.land_class.name, each.area, *place
    for (stratum, year), areas in project.surveyed.items():
        for land_class, area in areas.items():
            yield "areas", country, year, land_class.name, area, *vars(stratum).values()
    for each in project.changes:
        if not each.point and not each.inferred:
            yield "changes", country, each.year, each.old.name, each.new.name, each.area, *vars(each.stratum).values()


def history(project, opening):
    """A point's class in every year."""
    moves = {change.year: change.new.name for change in project.changes if change.point == opening.point}
    names = {project.opening_year: opening.land_class.name}
    for year in range(project.opening_year + 1, project.last_year + 1):
        names[year] = moves.get(year, names[year - 1])
    return names


def stocks(project):
    for (name, variable), dated in project.measured.items():
        for year, value in dated.items():
            yield "stocks", project.country, year, name, variable, value, UNITS.get(variable, "t C/ha")


def factors(project):
    for row in project.factors:
        limits = row.only.get("class", ""), row.only.get("region", "")
        for year, value in (row.value if isinstance(row.value, dict) else {"": row.value}).items():
            yield "factors", project.country, row.name, value, FACTORS[row.name][0], "Random", *limits, year


def events(project):
    """Every year has a row, since a year without one would be filled."""
    amounts = {(each.what, each.land_class.name, each.year): each.amount for each in project.events}
    for what, name in dict.fromkeys(key[:2] for key in amounts):
        for year in range(project.opening_year, project.last_year + 1):
            cells = project.country, year, name, amounts.get((what, name, year), 0)
            if what in WOOD:  # The table's `roundwood` would hold the fuelwood too.
                yield "wood", *cells, what.replace("roundwood", "industrial_roundwood"), "over"
            else:
                yield what, *cells
