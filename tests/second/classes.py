"""What a hectare of a class usually holds and grows, in tonnes of carbon. Equation numbers are those of 2006."""

from itertools import pairwise

from tests.second.factors import Factors
from tests.second.project import ABOVE, BELOW, DEAD_WOOD, LITTER

BIOMASS_VARIABLES = ("above_ground_carbon", "above_ground_biomass", "growing_stock")
VARIABLES = {
    ABOVE: BIOMASS_VARIABLES,
    BELOW: BIOMASS_VARIABLES,
    DEAD_WOOD: ["dead_wood_carbon"],
    LITTER: ["litter_carbon"],
}


def value_in(year, dated, keep_trend):
    """Straight lines between the dates. Beyond them the nearest line goes on, or the nearest value stays."""
    years = sorted(dated)
    if len(years) == 1:
        return dated[years[0]]
    if not keep_trend:
        year = min(max(year, years[0]), years[-1])
    start, end = next((pair for pair in pairwise(years) if year <= pair[1]), years[-2:])
    return dated[start] + (dated[end] - dated[start]) * (year - start) / (end - start)


class Usual:
    """One class on one stratum."""

    def __init__(self, project, land_class, stratum):
        self.project, self.land_class = project, land_class
        self.factor = Factors(project, land_class, stratum)
        self.is_forest = land_class.use == "forest"
        self.is_perennial = land_class.system == "perennial"
        self.is_annual = land_class.use == "cropland" and not self.is_perennial
        self.before_2006 = project.edition in ("1996", "2003")

    # Measurements

    def dates(self, variable):
        return self.project.measured.get((self.land_class.name, variable), {})

    def is_measured(self, pool=ABOVE):
        return any(self.dates(variable) for variable in VARIABLES[pool])

    def is_differenced(self, pool):
        """Measured at two dates, and not in a forest that goes by gains and losses."""
        twice = any(len(self.dates(variable)) > 1 for variable in VARIABLES[pool])
        return twice and self.land_class.managed and (self.project.stock_difference or not self.is_forest)

    def measured(self, variable, year, pool=ABOVE):
        dated = self.dates(variable)
        return value_in(year, dated, keep_trend=self.is_differenced(pool)) if dated else None

    def has_default_stock(self):
        own = ("forest_agb", "perennial_stock", "grass_above_ground", "woody_stock", "crop_stock")
        return not self.is_measured() and all(self.factor.own(name) is None for name in own)

    # Stocks

    def stock(self, pool, year):
        """At the end of the year: measured, else by the project's factors, else by default."""
        if self.project.edition == "1996" and pool != ABOVE:
            return 0.0
        if pool in (DEAD_WOOD, LITTER):
            return self.dead_matter(pool, year)
        if self.is_forest:
            above = self.forest_dry_matter(year) * self.factor("carbon_fraction")
            return above if pool == ABOVE else above * self.root_shoot(year)
        return self.open_above_ground(year) if pool == ABOVE else self.open_below_ground(year)

    def forest_dry_matter(self, year):
        """Above ground (eq. 2.8; 2003 eq. 3.2.3)."""
        if self.dates("above_ground_carbon"):
            return self.measured("above_ground_carbon", year) / self.factor("carbon_fraction")
        if self.dates("above_ground_biomass"):
            return self.measured("above_ground_biomass", year)
        if self.dates("growing_stock"):
            return self.measured("growing_stock", year) * self.expansion("bcef_s", year)
        return self.factor("forest_agb")

    def expansion(self, bcef, year):
        """Dry matter above ground for each m3 of stock (bcef_s), increment (bcef_i) or removals (bcef_r)."""
        if self.before_2006 and self.factor.own(bcef) is None:
            return self.factor("wood_density") * self.factor("bef_1" if bcef == "bcef_i" else "bef_2")
        return self.factor(bcef, size=self.growing_stock(year))

    def growing_stock(self, year):
        """It picks the line of table 4.5. Unless measured, it is the least volume that gives the biomass."""
        if self.dates("growing_stock"):
            return self.measured("growing_stock", year)
        biomass = self.forest_dry_matter(year)
        limits = (10, 20, 40, 50, 60, 80, 100, 120, 200, 1000)
        return next(volume for volume in limits if volume * self.factor("bcef_s", size=volume) >= biomass)

    def root_shoot(self, year):
        if self.project.edition == "1996":
            return 0.0
        if self.is_forest:
            return self.factor("root_shoot", size=self.forest_dry_matter(year))
        return self.factor.optional("open_root_shoot", 0.0)

    def open_above_ground(self, year):
        if self.dates("above_ground_carbon"):
            return self.measured("above_ground_carbon", year)
        if self.is_perennial:
            return self.factor("perennial_stock")
        return self.herbs("grass_above_ground") + self.factor.optional("woody_stock", 0.0)

    def open_below_ground(self, year):
        if self.is_perennial or (self.is_measured() and self.root_shoot(year)):
            return self.open_above_ground(year) * self.root_shoot(year)
        return self.herbs("grass_below_ground") + self.factor.optional("woody_stock", 0.0) * self.root_shoot(year)

    def herbs(self, part):
        """Grass (table 6.4) and annual crops (table 8.4), which have no roots in the guidance."""
        if self.land_class.use == "grassland":
            return self.factor(part) * self.factor("grass_carbon_fraction")
        return self.factor("crop_stock") if self.is_annual and part == "grass_above_ground" else 0.0

    def dead_matter(self, pool, year):
        """Table 2.2. The 2006 Guidelines have no dead wood, and no edition has dead matter outside forest."""
        if self.is_measured(pool):
            return self.measured(f"{pool}_carbon", year, pool)
        if not self.is_forest:
            return self.factor.optional(f"open_{pool}", 0.0)
        return self.factor("litter") if pool == LITTER else self.factor.optional("dead_wood", 0.0)

    # Growth

    def forest_growth(self, year, young):
        """Above ground (eq. 2.9 and 2.10; 2003 eq. 3.2.5)."""
        if self.dates("increment"):
            increment = value_in(year, self.dates("increment"), keep_trend=False)
            return increment * self.expansion("bcef_i", year) * self.factor("carbon_fraction")
        rates = [self.factor.own("forest_growth"), self.factor("forest_growth")]
        if young:
            rates = [self.factor.own("forest_growth_young"), rates[0], self.printed_young_growth(), rates[1]]
        return next(rate for rate in rates if rate is not None) * self.factor("carbon_fraction")

    def printed_young_growth(self):
        """The 1996 edition borrows the rates of 2003. That of 2006 has one rate for all ages."""
        editions = ["1996", "2003"] if self.project.edition == "1996" else [self.project.edition]
        return self.factor.first_of("forest_growth_young", editions)
