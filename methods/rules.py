"""What the equations need to know of a project's settings."""

from dataclasses import dataclass

import polars as pl

BASE_YEAR = 1990

DECAY_YEARS = 10
"""The years over which cleared biomass that is left to decay is emitted."""


@dataclass(frozen=True)
class Rules:
    edition: str = "2006"
    forest: str = "auto"
    wood_products: str = "production"
    appendices: tuple[str, ...] = ()
    wetlands_supplement: bool = False
    transition_years: int = 20
    history: str = "backcast"
    reconcile: bool = True
    tolerance_ha: float = 1.0
    tolerance_percent: float = 0.001
    mend_breaks: bool = True


@dataclass(frozen=True)
class Scope:
    """The countries and years to publish."""

    countries: tuple[str, ...]
    first_year: int
    last_year: int

    def ledger_start(self, rules: Rules) -> int:
        """The year at whose end the ledger opens, early enough for every cohort to be known.

        It does not follow a later `first_year`, so that shortening the series changes no figure.
        """
        return ledger_start(self.first_year, rules.transition_years)

    def published(self, frame: pl.DataFrame) -> pl.DataFrame:
        return frame.filter(pl.col("year").is_between(self.first_year, self.last_year))

    def grid(self) -> pl.DataFrame:
        """Every country and year."""
        countries = pl.DataFrame({"country": self.countries}, schema={"country": pl.String})
        return countries.join(years(self.first_year, self.last_year), how="cross")


def ledger_start(first_year: int, transition_years: int) -> int:
    return min(first_year, BASE_YEAR) - transition_years


def years(first: int, last: int) -> pl.DataFrame:
    return pl.select(year=pl.int_range(first, last + 1, dtype=pl.Int32))
