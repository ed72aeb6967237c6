"""Tier 3: a country's own model results, in place of the chosen pools of the chosen land."""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.activity.placing import WHERE, covering
from landledger.methods.carbon.clearings import PROCESSES
from landledger.methods.estimates import AREA, GAIN, collect, estimate, without_factors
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


def replaced(terms: pl.DataFrame, modelled: pl.DataFrame) -> pl.DataFrame:
    """Every CO2 term of a modelled pool gives way, that of clearing too."""
    if modelled.is_empty():
        return terms
    taken = modelled.select(*LAND, "gas")
    # The model's loss counts as emitted, so the default loss is neither burned nor left to decay.
    passed_on = pl.col("process").is_in(PROCESSES) & (pl.col("gas") == "CO2")
    shoots = modelled.filter(pool="above_ground")
    kept = terms.filter(passed_on).join(shoots, on=LAND[:3], how="anti", nulls_equal=True)
    terms = collect(terms.filter(~passed_on), kept)
    return collect(terms.join(taken, on=taken.columns, how="anti", nulls_equal=True), modelled)


def without_modelled_towns(activities: pl.DataFrame, modelled: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """Urban trees stand on no stratum. A model of settlements takes their place, but for regions that it leaves out."""
    towns = modelled.filter(pl.col("from_land_use").is_null(), land_use="settlements", pool="above_ground")
    strata = ledger.strata.with_columns(is_modelled=pl.col("stratum").is_in(towns["stratum"].implode()))
    regions = strata.group_by("country", place=fold(pl.col("region"))).agg(pl.col("is_modelled").any())
    marked = activities.with_columns(place=fold(pl.col("region"))).join(regions, on=["country", "place"], how="left")
    in_country = pl.col("country").is_in(regions.filter("is_modelled")["country"].implode())
    return marked.filter(~pl.col("is_modelled").fill_null(in_country)).select(activities.columns)
