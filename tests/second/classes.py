"""What a hectare of a class usually holds and grows, in tonnes of carbon. Equation numbers are those of 2006."""

from functools import cache
from statistics import mean

from tests.second.factors import Factors, value_in
from tests.second.project import ABOVE, BELOW, DEAD_WOOD, LITTER, PARTS

BIOMASS_VARIABLES = ("above_ground_carbon", "above_ground_biomass", "growing_stock")
VARIABLES = {
    ABOVE: BIOMASS_VARIABLES,
    BELOW: BIOMASS_VARIABLES,
    DEAD_WOOD: ["dead_wood_carbon"],
    LITTER: ["litter_carbon"],
}


class Usual:
    """One class on one stratum."""

    def __init__(self, books, land_class, stratum):
        self.project, self.land_class = books.project, land_class
        self.factor = Factors(books, land_class, stratum)
        self.is_forest = land_class.use == "forest"
        self.is_perennial = land_class.system == "perennial"
        self.is_annual = land_class.use == "cropland" and not self.is_perennial
        self.before_2006 = self.project.edition in ("1996", "2003")
        for name in ("stock", "origin", "is_differenced", "root_shoot", "forest_growth"):  # Many parcels ask the same.
            setattr(self, name, cache(getattr(self, name)))

    # Measurements

    def dates(self, variable):
        return self.project.measured.get((self.land_class.name, variable), {})

    def is_measured(self, pool=ABOVE):
        """Roots count as measured where they follow from measured shoots."""
        has_ratio = self.is_forest or self.factor.optional("open_root_shoot") is not None
        return any(map(self.dates, VARIABLES[pool])) and (pool != BELOW or has_ratio)

    def is_differenced(self, pool=ABOVE):
        """Under stock difference that is all forest biomass. Any other pool has to be measured at two dates."""
        if self.is_forest and (pool in (ABOVE, BELOW) or not self.project.stock_difference):
            return self.project.stock_difference
        return self.is_measured(pool) and any(len(self.dates(variable)) > 1 for variable in VARIABLES[pool])

    def measured(self, variable, year, pool=ABOVE):
        """A year of None gives the mean of the measurements."""
        dated = self.dates(variable)
        return mean(dated.values()) if year is None else value_in(year, dated, keep_trend=self.is_differenced(pool))

    def origin(self, pool):
        """Whether the stock is measured, the project's own factor or a default. None if the class has no such pool."""
        if self.is_measured(pool):
            return "measured"
        if self.is_forest:
            names = [pool if pool in (DEAD_WOOD, LITTER) else "forest_agb"]
        elif not any(self.stock(part, self.project.last_year) for part in PARTS if part.pool == pool):
            return None
        elif pool in (DEAD_WOOD, LITTER):
            return "project"
        else:
            has_shrubs = pool == ABOVE or self.root_shoot()
            names = ["perennial_stock", "crop_stock", f"grass_{pool}", *(["woody_stock"] if has_shrubs else [])]
        return "default" if all(self.factor.own(name) is None for name in names) else "project"

    # Stocks

    def stock(self, part, year):
        """At the end of the year: measured, else by the project's factors, else by default."""
        if self.project.edition == "1996" and part.pool != ABOVE:
            return 0.0
        if part.layer == "dead":
            return self.dead_matter(part.pool, year)
        if part.layer == "herbs":
            return 0.0 if self.is_measured(part.pool) else self.herbs(part.pool)
        return self.shoots(year) * (1 if part.pool == ABOVE else self.root_shoot())

    def shoots(self, year):
        """Trees and shrubs above ground. A measurement outside forest includes the grass."""
        if self.dates("above_ground_carbon"):
            return self.measured("above_ground_carbon", year)
        if self.is_forest:
            return self.forest_dry_matter(year) * self.factor("carbon_fraction")
        return self.factor("perennial_stock") if self.is_perennial else self.factor.optional("woody_stock", 0.0)

    def forest_dry_matter(self, year):
        """Above ground (eq. 2.8; 2003 eq. 3.2.3)."""
        if self.dates("above_ground_carbon"):
            return self.measured("above_ground_carbon", year) / 0.47  # Only to pick the line of a table.
        if self.dates("above_ground_biomass"):
            return self.measured("above_ground_biomass", year)
        if self.dates("growing_stock"):
            return self.measured("growing_stock", year) * self.expansion("bcef_s")
        return self.factor("forest_agb")

    def expansion(self, bcef):
        """Dry matter above ground for each m3 of stock (bcef_s), increment (bcef_i) or removals (bcef_r).

        The mean growing stock picks the line of table 4.5. If there is none, a tonne is read as a cubic metre.
        """
        if self.before_2006 and self.factor.own(bcef) is None:
            return self.factor("wood_density") * self.factor("bef_1" if bcef == "bcef_i" else "bef_2")
        volume = self.measured("growing_stock", None) if self.dates("growing_stock") else self.forest_dry_matter(None)
        return self.factor(bcef, size=volume)

    def root_shoot(self):
        """The mean biomass picks the line of table 4.4."""
        if self.project.edition == "1996":
            return 0.0
        if self.is_forest:
            return self.factor("root_shoot", size=self.forest_dry_matter(None))
        return self.factor.optional("open_root_shoot", 0.0)

    def herbs(self, pool):
        """Grass (table 6.4) and annual crops (table 8.4), which have no roots in the guidance."""
        if self.land_class.use == "grassland":
            return self.factor(f"grass_{pool}") * self.factor("grass_carbon_fraction")
        return self.factor("crop_stock") if self.is_annual and pool == ABOVE else 0.0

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
            return increment * self.expansion("bcef_i") * self.factor("carbon_fraction")
        rates = [self.factor.own("forest_growth"), self.factor("forest_growth")]
        if young:
            rates = [self.factor.own("forest_growth_young"), rates[0], self.printed_young_growth(), rates[1]]
        return next(rate for rate in rates if rate is not None) * self.factor("carbon_fraction")

    def printed_young_growth(self):
        """The 1996 edition borrows the rates of 2003. That of 2006 has one rate for all ages."""
        editions = ["1996", "2003"] if self.project.edition == "1996" else [self.project.edition]
        return self.factor.first_of("forest_growth_young", editions)
