"""Tier 3: a country's own model results, in place of the chosen pools of the chosen land."""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.activity.placing import WHERE, covering
from landledger.methods.carbon.clearings import PROCESSES
from landledger.methods.estimates import AREA, GAIN, Terms, collect, estimate, without_factors
from landledger.methods.land.classes import spell_classes
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import Scope
from landledger.methods.wording import fold

_ORIGIN = pl.col("origin")
LAND = ["stratum", "class", "from_land_use", "year", "pool"]


def model_results(rows: pl.DataFrame, classes: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    rows = scope.published(spell_classes(rows, classes).filter(pl.col("country").is_in(scope.countries)))
    name = pl.concat_str(pl.lit("model"), "pool", "origin", *WHERE, separator=", ", ignore_nulls=True)
    return series.observe(rows.rename({"from_land_use": "origin"}), "value", "t C").with_columns(series=name)


def modelled_land(results: pl.DataFrame, ledger: Ledger, scope: Scope) -> pl.DataFrame:
    """The land that each series covers in every year, whether or not the series has that year."""
    named = results.select("country", "series", "pool", "origin", *WHERE).unique().join(scope.grid(), on="country")
    land = covering(named, ledger.land, ledger)
    return land.filter(_ORIGIN.is_null() | (pl.col("from_land_use").fill_null("remaining") == _ORIGIN))


def modelled_terms(results: pl.DataFrame, land: pl.DataFrame) -> pl.DataFrame:
    """A result is shared over its strata by area."""
    yearly = ["country", "series", "year"]
    rows = without_factors(land.join(results.select(*yearly, "value"), on=yearly)).with_columns(tier=3)
    carbon = pl.col("value") * AREA / (pl.col("m2").sum().over(yearly) / 10_000)
    return estimate(rows, carbon, GAIN, term="model_result", activity_unit="t C", process="model", equation="Tier 3")


def replaced(terms: Terms, modelled: Terms) -> Terms:
    """Every CO2 term of a modelled pool gives way, that of clearing too."""
    return terms if modelled.is_empty() else collect(terms.filter(~_gives_way(terms, modelled)), modelled)


def set_aside(terms: Terms, modelled: Terms) -> Terms:
    """The terms that `replaced` leaves out."""
    return terms.clear() if modelled.is_empty() else terms.filter(_gives_way(terms, modelled))


def _gives_way(terms: Terms, modelled: Terms) -> pl.Series:
    def is_among(rows: pl.DataFrame, keys: list[str]) -> pl.Series:
        listed = rows.select(keys).unique().with_columns(is_listed=True)
        found = terms.select(keys).join(listed, on=keys, how="left", nulls_equal=True, maintain_order="left")
        return found["is_listed"].is_not_null()

    # The model's loss counts as emitted, so the default loss is neither burned nor left to decay.
    is_passed_on = terms["process"].is_in(PROCESSES) & (terms["gas"] == "CO2")
    on_modelled_shoots = is_among(modelled.filter(pool="above_ground"), LAND[:3])
    return is_among(modelled, [*LAND, "gas"]) | (is_passed_on & on_modelled_shoots)


def without_modelled_towns(activities: pl.DataFrame, modelled: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """Urban trees stand on no stratum. A model of settlements takes their place, but for regions that it leaves out."""
    towns = modelled.filter(pl.col("from_land_use").is_null(), land_use="settlements", pool="above_ground")
    strata = ledger.strata.with_columns(is_modelled=pl.col("stratum").is_in(towns["stratum"].implode()))
    regions = strata.group_by("country", place=fold(pl.col("region"))).agg(pl.col("is_modelled").any())
    marked = activities.with_columns(place=fold(pl.col("region"))).join(regions, on=["country", "place"], how="left")
    in_country = pl.col("country").is_in(regions.filter("is_modelled")["country"].implode())
    return marked.filter(~pl.col("is_modelled").fill_null(in_country)).select(activities.columns)
