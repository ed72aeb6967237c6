"""The change of standing forest that was not measured.

Under stock difference, forest that stays forest changes as its stock per hectare does. Many countries give FAO one
stock for every date, or stocks from surveys that cannot be compared. The estimate stands, and what it may have missed
is counted as an error with a mean of zero. All sizes here are half a 95 % interval.
"""

import polars as pl

from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.estimates import AREA, CO2_PER_CARBON
from landledger.methods.land.destinations import period_end
from landledger.methods.land.lots import Ledger
from landledger.methods.sums import total
from landledger.methods.surveys.measurements import BIOMASS_POOLS, OWN, SERIES, Measurements
from landledger.methods.uncertainty import defaults

UNMEASURED = "input:unmeasured change of standing forest"
BETWEEN_SURVEYS = "input:change of standing forest that the surveys miss"
_CELL = ["stratum", "class"]
_YEAR, _VALUE = pl.col("year"), pl.col("value")
_ERRORS = {
    "country": pl.String,
    "year": pl.Int32,
    "source": pl.String,
    "tonnes": pl.Float64,
    "repeated_ha": pl.Float64,
    "variable": pl.String,
}


def unmeasured_change(forest: Forest, measurements: Measurements, ledger: Ledger) -> pl.DataFrame:
    """By country, year and `source`: the `tonnes` of CO2 in doubt, and the area whose stock is only repeated.

    One `variable` serves all a country's forest for one period of the assessment. It does not cancel in a trend.
    """
    standing = _standing(forest, ledger)
    if standing.is_empty():
        return pl.DataFrame(schema=_ERRORS)
    cells = standing.join(_yearly_stocks(forest, measurements, ledger), on="factor_id", how="left")
    is_surveyed = pl.col("is_surveyed").fill_null(False)
    doubt = pl.when(is_surveyed).then(_with_surveys()).otherwise(_without_surveys())
    errors = cells.group_by(
        "country", "year", source=pl.when(is_surveyed).then(pl.lit(BETWEEN_SURVEYS)).otherwise(pl.lit(UNMEASURED))
    ).agg(tonnes=total(doubt * AREA * CO2_PER_CARBON), repeated_ha=total(AREA * pl.col("is_repeated").fill_null(False)))
    errors = errors.with_columns(variable=pl.concat_str("country", "source", period_end(_YEAR), separator="|"))
    return errors.filter(pl.col("tonnes") > 0).cast(pl.Schema(_ERRORS)).sort("country", "year", "source")


def _without_surveys() -> pl.Expr:
    """The forest may gain all that its zone lets it grow, or lose as much; and its series may be unsteady."""
    return (pl.col("growth") ** 2 + (pl.col("spread").fill_null(0) * pl.col("stock")) ** 2).sqrt()


def _with_surveys() -> pl.Expr:
    """Between two surveys, their errors bound the change; beyond them, the doubt returns.

    Errors that are stated are counted with the stocks, so nothing is added for them here.
    """
    growth = pl.col("growth")
    of_surveys = 2**0.5 * defaults.SURVEY / 100 * pl.col("stock") / pl.col("years_apart")
    # Two pieces of evidence on one quantity are weighted by their precision.
    both = (growth * of_surveys / (growth**2 + of_surveys**2).sqrt()).fill_nan(0)
    between = pl.when("has_errors").then(0).otherwise(both)
    forgotten = (pl.col("years_beyond") / defaults.SURVEY_SERVES_YEARS).clip(upper_bound=1)
    return between + (growth - between) * forgotten


def _standing(forest: Forest, ledger: Ledger) -> pl.DataFrame:
    """Each year's forest remaining under stock difference, with its living `stock` and default `growth` in t C/ha.

    `factor_id` is that of the first factor of its stock, which is the measurement if it has one.
    """
    is_above = pl.col("pool") == "above_ground"
    living = forest.densities.filter(pl.col("pool").is_in(BIOMASS_POOLS), ledger.first_year <= _YEAR, "by_difference")
    living = living.join(forest.modelled.filter(is_above), on=_CELL, how="anti")
    stocks = living.group_by(*_CELL, "year").agg(stock=total("rate"))
    shoots = living.filter(is_above).select(
        *_CELL, "year", shoots="rate", factor_id=pl.col("formula").str.extract(r"(\d+)").cast(pl.Int32)
    )
    cells = shoots.select(*_CELL, "year")
    growing = forest.factors.times(forest.factors.times_if_given(cells, "forest_growth"), "carbon_fraction")
    remaining = ledger.land.filter("managed", pl.col("from_land_use").is_null(), land_use="forest")
    with_roots = (pl.col("stock") / pl.col("shoots")).fill_nan(1).replace(float("inf"), 1)
    return (
        remaining.select("country", *_CELL, "year", "m2")
        .join(shoots.join(stocks, on=[*_CELL, "year"]), on=[*_CELL, "year"])
        .join(growing.select(*_CELL, "year", "rate"), on=[*_CELL, "year"], how="left")
        .with_columns(growth=pl.col("rate").fill_null(0) * with_roots)
    )


def _yearly_stocks(forest: Forest, measurements: Measurements, ledger: Ledger) -> pl.DataFrame:
    """What is known of each year of each measured series. Its `spread` is a share of that year's stock."""
    observed = measurements.observed.filter(pool="above_ground")
    change = pl.col("change")
    yearly = (
        forest.measured_factors.sort("factor_id")
        .with_columns(change=_VALUE.diff().over(SERIES, order_by="year"))
        .filter(ledger.first_year <= _YEAR)
        .join(
            _periods(observed).join(_surveys(observed), on=SERIES, how="left", nulls_equal=True),
            on=SERIES,
            nulls_equal=True,
        )
    )
    has_errors = pl.col("has_errors").fill_null(False)
    has_surveys, is_flat = pl.col("years_apart").is_not_null(), change.abs() <= 1e-9 * _VALUE
    beyond = pl.max_horizontal(pl.col("first") + 1 - _YEAR, _YEAR - pl.col("last"), 0)
    is_repeated = is_flat & (~has_surveys | ((beyond == 0) & ~has_errors))
    # A period that stands out from the others may be a new survey, and no change at all.
    spread = pl.max_horizontal(1.96 * pl.col("deviation"), (change - pl.col("usual_change")).abs())
    return yearly.select(
        "factor_id",
        "years_apart",
        has_errors=has_errors,
        is_repeated=is_repeated,
        is_surveyed=has_surveys & ~is_repeated,
        spread=pl.when(_VALUE > 0).then(spread / _VALUE),
        # Where FAO's repeated stock carries the series on, the surveys have no part in the estimate.
        years_beyond=pl.when(is_flat, beyond > 0).then(defaults.SURVEY_SERVES_YEARS).otherwise(beyond),
    )


def _periods(observed: pl.DataFrame) -> pl.DataFrame:
    """The median of each series' yearly change between its dates, and the standard `deviation` of that change."""
    periods = observed.sort(*SERIES, "year").select(
        *SERIES, years=_YEAR.diff().over(SERIES), change=(_VALUE.diff() / _YEAR.diff()).over(SERIES)
    )
    change = pl.col("change")
    yearly = periods.drop_nulls("change").with_columns(change.repeat_by("years")).explode("change")
    squares = total((change - total(change) / pl.len()) ** 2)
    return yearly.group_by(SERIES).agg(usual_change=change.median(), deviation=(squares / pl.len()).sqrt())


def _surveys(observed: pl.DataFrame) -> pl.DataFrame:
    """The project's own series with two dates or more: the `first` and `last`, and whether it states its errors."""
    stated = pl.col("rows").list.eval(pl.element().struct["uncertainty_percent"]).list.max().is_not_null()
    own = observed.filter(pl.col("own_dates") > 1, rank=OWN)
    is_lent = pl.col("fill").eq_missing("surrogate")
    # A class that follows the project's own series for all forest has been surveyed at those dates too.
    own = own.filter(~is_lent | ((~is_lent).sum().over(SERIES) < 2))
    return own.group_by(SERIES).agg(
        first=_YEAR.min(),
        last=_YEAR.max(),
        years_apart=(_YEAR.max() - _YEAR.min()) / (pl.len() - 1),
        has_errors=stated.all(),
    )
