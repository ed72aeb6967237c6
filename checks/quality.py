"""Warnings: figures that may be right, but that a compiler should look at before reporting them."""

import polars as pl

from landledger.checks.validation import findings
from landledger.methods.estimates import AREA
from landledger.methods.land.lots import Ledger
from landledger.methods.results.origins import subject_of_process, subject_of_series
from landledger.methods.rules import Scope
from landledger.methods.sums import total
from landledger.methods.wording import amount, hectares

LARGE_SHARE_BURNED = 0.02
LONG_EXTRAPOLATION_YEARS = 5
YEARS = pl.when(pl.col("first") == pl.col("last")).then("first").otherwise(pl.format("{}-{}", "first", "last"))


def worst_year(rows: pl.DataFrame, keys: list[str], size: pl.Expr) -> pl.DataFrame:
    """One row for each key, that of its largest finding, with the `first` and `last` year of them all."""
    year = pl.col("year")
    rows = rows.with_columns(weight=size, first=year.min().over(keys), last=year.max().over(keys))
    return rows.sort("weight", "year", descending=[True, False]).unique(keys, keep="first")


def at_stake(rows: pl.DataFrame, emissions: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """Adds the size of the `emissions` that rest on each row, which has their country, year and other `keys`."""
    on = ["country", "year", *keys]
    if rows.is_empty():
        return rows.with_columns(at_stake_co2e_tonnes=0.0)
    sizes = emissions.lazy().group_by(on).agg(at_stake_co2e_tonnes=total("co2e_tonnes").abs()).collect()
    return rows.join(sizes.cast({pl.Categorical: pl.String}), on=on, how="left").with_columns(
        pl.col("at_stake_co2e_tonnes").fill_null(0)
    )


def large_fires(disturbed: pl.DataFrame, ledger: Ledger, emissions: pl.DataFrame) -> pl.DataFrame:
    """Over 2 % of the forest burns in a year, by FAO's figures. Such fires are mostly light ones."""
    date = ["country", "year"]
    fires = disturbed.filter(pl.col("origin").is_in(["assessment", "faostat"]), cause="fire", land_use="forest")
    burned = fires.group_by(date).agg(pl.col("value").max(), has_woodland=pl.col("kind").is_not_null().any())
    forest = ledger.land.filter(land_use="forest").group_by(date).agg(pl.col("m2").sum())
    large = burned.join(forest, on=date).filter(pl.col("value") > LARGE_SHARE_BURNED * AREA)
    advice = (
        pl.when("has_woodland")
        .then(
            pl.lit(
                "Closed forest cannot burn so often, so part of it burns as savanna woodland. "
                "Add a satellite's record, or give the factor fuel_burned."
            )
        )
        .otherwise(pl.lit("The default fuel may overstate such fires; give the factor fuel_burned."))
    )
    detail = pl.format(
        "In {}, {}, FAO has up to {} ha of forest burning in a year, {} % of it (at most all is counted). {}",
        *("country", YEARS, amount(pl.col("value")), amount(100 * pl.col("value") / AREA), advice),
    )
    worst = at_stake(
        worst_year(large, ["country"], pl.col("value")), emissions.filter(process="fire", land_use="forest")
    )
    return findings(worst, detail, pl.col("weight"))


def used_series(terms: pl.DataFrame, emissions: pl.DataFrame) -> pl.DataFrame:
    own = terms[["emission_id", "series"]].filter(pl.col("series") != "land")
    return (
        own.select(country=emissions["country"].gather(own["emission_id"] - 1), series="series")
        .unique()
        .cast(pl.String)
    )


def long_extrapolations(
    series_inputs: pl.DataFrame, used: pl.DataFrame, emissions: pl.DataFrame, scope: Scope
) -> pl.DataFrame:
    """A series that the figures rest on runs more than five published years beyond its data."""
    series = ["country", "series"]
    used = used.with_columns(used=True)
    of_land = pl.col("series").is_in(["land forest", "land cropland", "land areas"])
    of_stocks = pl.col("series").str.contains("^(above_ground|growing_stock|biomass_carbon|increment)")
    beyond = (
        scope.published(series_inputs.filter(pl.col("fill").str.contains("^(held|trend|share|backcast)")))
        .join(used, on=series, how="left")
        .filter(pl.col("used").is_not_null() | of_land | of_stocks)
        .group_by(series)
        .agg(count=pl.col("year").n_unique(), first=pl.col("year").min(), last=pl.col("year").max())
        .filter(pl.col("count") > LONG_EXTRAPOLATION_YEARS)
    )
    detail = pl.format(
        "In {}, {} years of '{}' ({}) lie beyond its data and were filled. See filled_gaps.",
        "country",
        "count",
        "series",
        YEARS,
    )
    of_last_year = emissions[["country", "year", "process", "co2e_tonnes"]].filter(
        pl.col("year").is_in(beyond["last"].implode())
    )
    dated = beyond.with_columns(year="last", subject=subject_of_series())
    sized = at_stake(dated, of_last_year.with_columns(subject=subject_of_process()), "subject")
    return findings(sized.drop("year", "subject"), detail, pl.col("count"))


def repeated_stocks(doubts: pl.DataFrame) -> pl.DataFrame:
    """Standing forest has the same stock per hectare at two dates, with no error that would show a measurement."""
    repeated = doubts.filter(pl.col("repeated_ha") > 0).with_columns(at_stake_co2e_tonnes="tonnes")
    spans = repeated.with_columns(count=pl.len().over("country"))
    latest = worst_year(spans, ["country"], pl.col("year"))
    detail = pl.format(
        "In {}, {} years within {} repeat one stock per hectare, so {} ha of standing forest show neither growth "
        "nor loss. The interval allows for both. Give a second survey.",
        *("country", "count", YEARS, amount(pl.col("repeated_ha"))),
    )
    return findings(latest, detail, pl.col("repeated_ha"))


def skipped_years(years: pl.DataFrame) -> pl.DataFrame:
    rows = (
        years.sort("year")
        .group_by("country")
        .agg(pl.col("year").first(), listed=pl.col("year").cast(pl.String).str.join(", "))
    )
    detail = pl.format(
        "In {}, no period of the land changes covers {}, so no land changes then. "
        "A period runs from the end of its start_year: write 2000-2005 and 2005-2010.",
        *("country", "listed"),
    )
    return findings(rows, detail)


def stunted_extensions(at_fao_rates: pl.DataFrame) -> pl.DataFrame:
    short = at_fao_rates.filter(pl.col("m2_made") < 0.9 * pl.col("m2")).group_by("country")
    rows = short.agg(pl.col("m2", "m2_made").sum(), first=pl.col("year").min(), last=pl.col("year").max())
    detail = pl.format(
        "In {}, {}, FAO's rates would move {} in and out of forest, but the strata have land for {}. "
        "Give land data for those years.",
        *("country", YEARS, hectares(pl.col("m2")), hectares(pl.col("m2_made"))),
    )
    return findings(rows, detail, pl.col("m2") - pl.col("m2_made"))
