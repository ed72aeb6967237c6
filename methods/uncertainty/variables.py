"""What is uncertain in a record, as independent variables with a mean of one.

Each function returns links: a `leaf` (a factor or an activity) moves by `share` of a `variable`'s
deviation. `below` and `above` are that variable's 95 % limits as shares of its mean.
"""

from dataclasses import dataclass

import polars as pl

from landledger.methods.factors.names import SHARE_FACTORS, SIGNED_FACTORS
from landledger.methods.land.classes import with_class
from landledger.methods.land.national import NationalLand
from landledger.methods.sums import total
from landledger.methods.uncertainty import defaults
from landledger.methods.vocabulary import ORGANIC_SOILS

_LINK = ["leaf", "variable", "source", "share", "below", "above", "least", "most"]
_KIND = ["country", "land_use", "from_land_use"]
PART = ["class", "organic"]
IS_ORGANIC = pl.col("soil").is_in(ORGANIC_SOILS).fill_null(False)
_GIVEN = pl.col("uncertainty_percent")


@dataclass(frozen=True)
class Independence:
    """Which parts of a table have errors of their own. All others err together, so splitting narrows nothing."""

    of_all_rows: bool = False
    sampled_files: tuple[str, ...] = ()
    """Files of plots, whose strata are sampled apart."""


def _links(rows: pl.DataFrame, percent: pl.Expr | None = None, **columns: pl.Expr | str | float) -> pl.DataFrame:
    usual: dict[str, pl.Expr | str | float] = {"share": 1.0, "least": 0.0, "most": float("inf")}
    limits = {} if percent is None else {"below": percent / 100, "above": percent / 100}
    return rows.with_columns(**(usual | limits | columns)).select(_LINK).cast({"leaf": pl.Int64})


def of_factors(factors: pl.DataFrame, inputs: pl.DataFrame, independence: Independence) -> pl.DataFrame:
    """A factor is one variable for all the strata, categories and years that use it."""
    name, value = pl.col("factor"), pl.col("value")
    is_exact = name.is_in(defaults.EXACT_FACTORS) | (name.is_in(defaults.REFERENCE_LEVELS) & (value == 1))
    usual = (
        pl.when(is_exact).then(0).otherwise(name.replace_strict(defaults.NARROW_FACTORS, default=defaults.FACTOR)) / 100
    )
    # The roots in a whole tree are uncertain, and its shoots are the reference.
    usual = pl.when(name == "whole_tree").then(usual * (value - 1) / value).otherwise(usual)
    down, up = (value - pl.col("low")) / value.abs(), (pl.col("high") - value) / value.abs()
    scope = pl.col("applies_to")
    if not independence.of_all_rows:
        scope = pl.coalesce(scope.str.split("region " + pl.col("region")).list.join("any region"), scope)
    stated = _links(
        factors.filter(pl.col("origin") != "measured", value != 0),
        leaf="factor_id",
        variable=pl.concat_str("origin", name, "source", scope, separator="|", ignore_nulls=True),
        source="factor:" + name,
        below=pl.coalesce(pl.when(value > 0).then(down).otherwise(up), usual),
        above=pl.coalesce(pl.when(value > 0).then(up).otherwise(down), usual),
        least=pl.when(name.is_in(list(SIGNED_FACTORS)), (pl.col("low") < 0) | (value < 0))
        .then(float("-inf"))
        .otherwise(0),
        most=pl.when(name.is_in(list(SHARE_FACTORS))).then(1 / value).otherwise(float("inf")),
    )
    return pl.concat([stated, _of_stocks(factors.filter(value > 0, origin="measured"), inputs, independence)])


def _of_stocks(stocks: pl.DataFrame, inputs: pl.DataFrame, independence: Independence) -> pl.DataFrame:
    """Surveys that state their errors are independent of each other. Otherwise one error runs through a series."""
    date, surveyed = ["country", "series", "year"], pl.col("source_year")
    table = pl.col("series") if independence.of_all_rows else pl.concat_str("factor", "source", separator="|")
    stocks = stocks.select(*date, leaf="factor_id", stock="value", source="input:" + pl.col("series"), table=table)
    surveys = stocks.join(inputs.drop_nulls("uncertainty_percent"), on=date).sort(
        "leaf", (surveyed - pl.col("year")).abs(), surveyed
    )
    is_line = (
        pl.col("fill").is_in(["interpolated", "trend"])
        & (pl.len().over("leaf") == 2)
        & (surveyed.n_unique().over("leaf") == 2)
    )
    other = surveyed.sum().over("leaf") - surveyed
    on_line = (pl.col("year") - other) / (surveyed - other) * pl.col("value") / pl.col("stock")
    surveys = surveys.with_columns(part=pl.when(is_line).then(on_line).otherwise(pl.col("leaf").is_first_distinct()))
    series = pl.concat_str("country", "table", separator="|")
    is_sampled = pl.col("file").is_in(list(independence.sampled_files))
    survey = pl.concat_str(series, pl.when(is_sampled).then("series"), surveyed, separator="|", ignore_nulls=True)
    return pl.concat(
        [
            _links(surveys, _GIVEN, variable=survey, share="part"),
            _links(stocks.join(surveys, on="leaf", how="anti"), pl.lit(defaults.MEASURED_STOCK), variable=series),
        ]
    )


def of_series(leaves: pl.DataFrame, inputs: pl.DataFrame, independence: Independence) -> pl.DataFrame:
    """Each year of an activity is independent of the others, as the guidance assumes. Its parts are not."""
    date, series = ["country", "series", "year"], pl.col("series")
    kind = series.str.extract("^([^,]+)")
    usual = kind.replace_strict(defaults.ACTIVITIES, default=defaults.ACTIVITY)
    value = pl.col("value").abs()
    error = pl.coalesce(_GIVEN, usual) * value
    if independence.of_all_rows:
        # The parts of a given year add up by equation 3.2; a filled year is as uncertain as its neighbours.
        in_squares = total(error**2 / 1e8).sqrt() * 1e4
        combined, quantity = pl.when(pl.col("fill").is_null().all()).then(in_squares).otherwise(total(error)), series
    else:
        # Each pool of a model, and each wood product, is a quantity of its own.
        combined, quantity = total(error), series.str.extract("^((?:model, |wood products, )?[^,]+)")
    stated = (
        inputs.join(inputs.filter(_GIVEN.is_not_null()), on=date, how="semi")
        .group_by(date)
        .agg(percent=(combined / total(value)).fill_nan(None))
    )
    rows = leaves.join(stated, on=date, how="left")
    variable = pl.concat_str("country", quantity, "year", separator="|")
    return _links(rows, pl.coalesce("percent", usual), variable=variable, source="input:" + kind)


def by_variable(links: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The variables, numbered by `at`, and their links. Each takes its widest limits; surer leaves move less."""
    width = pl.col("below") + pl.col("above")
    links = links.filter(width > 0).sort("variable", -width, "leaf")
    listed = links.unique("variable", keep="first", maintain_order=True).with_row_index("at")
    links = links.join(listed.select("variable", "at", widest=width), on="variable")
    scaled = links.with_columns(pl.col("share") * (width / pl.col("widest")))
    return listed.drop("at", "leaf", "share"), scaled.sort("leaf", "at")


def of_doubts(doubts: pl.DataFrame) -> pl.DataFrame:
    """Errors that are added to a figure, and multiply nothing. A whole deviation of one is all their tonnes."""
    return _links(doubts, pl.lit(100.0), leaf=pl.lit(None), least=float("-inf"))


def _usual_for_land(national: NationalLand) -> pl.Expr:
    reported = pl.col("country").is_in(national.listed["country"].implode())
    return (
        pl.when(pl.col("from_land_use").is_null())
        .then(defaults.LAND_REMAINING)
        .when(reported)
        .then(defaults.REPORTED_CONVERSION)
        .otherwise(defaults.INFERRED_CONVERSION)
    )


def _independent_areas(national: NationalLand) -> pl.DataFrame:
    """A sample's last areas are its first ones plus its changes, whose error is counted already."""
    is_sampled = pl.col("country").is_in(national.points.spans["country"].unique().implode())
    return national.areas.filter(~is_sampled | (pl.col("year") == pl.col("year").min().over("country")))


def stated_for_land(national: NationalLand, classes: pl.DataFrame) -> pl.DataFrame:
    """The mean `percent` that the tables give each kind of land, and the `own` one of any part that is less sure."""
    changes = with_class(
        with_class(national.listed, classes, "land_use", prefix="from_"), classes, "land_use", prefix="to_"
    )
    conversions = changes.filter(pl.col("from_land_use") != pl.col("to_land_use"))
    given = pl.concat(
        [
            conversions.with_columns(pl.col("to_class").alias("class"), land_use="to_land_use"),
            with_class(_independent_areas(national), classes, "land_use"),
        ],
        how="diagonal",
    ).filter(pl.col("m2") > 0)
    hectares = pl.col("m2") / 1e4
    mean = total(pl.coalesce(_GIVEN, _usual_for_land(national)) * hectares) / (pl.col("m2").sum() / 1e4)
    parts = given.with_columns(organic=IS_ORGANIC).group_by(*_KIND, *PART).agg(own=mean, given=_GIVEN.count() > 0)
    both = parts.join(given.group_by(_KIND).agg(percent=mean), on=_KIND, nulls_equal=True)
    return both.with_columns(own=pl.when("given", pl.col("own") > 1.001 * pl.col("percent")).then("own")).drop("given")


def of_land(parts: pl.DataFrame, stated: pl.DataFrame, national: NationalLand) -> pl.DataFrame:
    """`parts` are each year's areas by use, former use and `own` uncertainty. They move with their cell.

    One that is less sure than its cell also trades with the rest of that cell.
    """
    cell, area = [*_KIND, "year"], pl.col("area")
    parts = parts.with_columns(cell=pl.col("leaf").min().over(cell))
    cells = parts.group_by(*cell, leaf="cell").agg(total("area"))
    percents = stated.select(*_KIND, "percent").unique()
    shared = _of_cells(cells, percents, national).rename({"leaf": "cell"}).join(parts.select("cell", "leaf"), on="cell")
    rest = parts.filter(pl.col("own").is_null()).select("cell", other="leaf", other_area=area)
    unsure = parts.drop_nulls("own").join(rest, on="cell").join(percents, on=_KIND, nulls_equal=True)
    unsure = unsure.with_columns(
        percent=(pl.col("own") ** 2 - pl.col("percent") ** 2).sqrt(),
        variable=pl.concat_str(*_KIND, pl.col("own").round(6), separator="|", ignore_nulls=True),
    )
    return pl.concat([shared.select(_LINK), _trades(unsure)])


def _trades(cells: pl.DataFrame) -> pl.DataFrame:
    """What a `leaf` gains, the `other` gives, as far as it has land to give."""
    area, percent = pl.col("area"), pl.col("percent")
    cells = cells.with_columns(
        part=(pl.col("other_area") / (area * percent / 50)).clip(upper_bound=1),
        source=pl.when(pl.col("from_land_use").is_null())
        .then(pl.lit("input:land areas"))
        .otherwise(pl.lit("input:land changes")),
    )
    taken = -pl.col("part") * area / pl.col("other_area")
    return pl.concat([_links(cells, percent, share="part"), _links(cells, percent, leaf="other", share=taken)])


def _of_cells(cells: pl.DataFrame, stated: pl.DataFrame, national: NationalLand) -> pl.DataFrame:
    """What one use or conversion gains, another gives, so land is conserved.

    Converted land trades with the land that it came from if that is ample, and all else with the
    country's largest other cell. One error runs through all the years of a conversion or a use.
    """
    date, area = ["country", "year"], pl.col("area")
    origins = cells.filter(pl.col("from_land_use").is_null()).select(
        *date, from_land_use="land_use", origin="leaf", room=area
    )
    cells = cells.sort(*date, "area", "leaf").with_columns(
        is_largest=pl.col("leaf") == pl.col("leaf").last().over(date)
    )

    def largest_other(column: str) -> pl.Expr:
        return pl.when("is_largest").then(pl.col(column).shift().over(date)).otherwise(pl.col(column).last().over(date))

    ample = pl.col("room") >= 2 * area.sum().over(*date, "from_land_use")
    return _trades(
        cells.with_columns(other=largest_other("leaf"), other_area=largest_other("area"))
        .join(origins, on=[*date, "from_land_use"], how="left")
        .join(stated, on=_KIND, how="left", nulls_equal=True)
        .with_columns(
            percent=pl.coalesce("percent", _usual_for_land(national)),
            other=pl.when(ample).then("origin").otherwise("other"),
            other_area=pl.when(ample).then("room").otherwise("other_area"),
            variable=pl.concat_str(_KIND, separator="|", ignore_nulls=True),
        )
        .drop_nulls("other")
    )
