"""Joins surveys that divide the forest differently, so that each forest has one series.

A survey of 2010 gives 100 t/ha for all forest. One of 2015 gives 155 for dense and 55 for open forest, which are
equally large. Their mean is 105, so in 2010 we take each to have held 100/105 of its stock of 2015.

A *line* is the class, region and zone that a row names. A *part* is a piece of forest that no line divides.
"""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.wording import covers

WHERE = ["class", "region", "zone"]
VAGUENESS = 4 * pl.col("class").is_null() + 2 * pl.col("region").is_null() + pl.col("zone").is_null()
"""A line that names the class is more specific than one that names the region, and that than one of a zone."""
NEARLY_ALL = 0.9
"""Lines that cover this share of a forest's area are a survey of that forest."""

_QUANTITY = ["country", "variable"]
_PART = [*_QUANTITY, *WHERE]


def as_all_forest(stocks: pl.DataFrame, areas: pl.DataFrame) -> pl.DataFrame:
    """The ready class `forest` means all forest in a country whose land tables call their forests otherwise."""
    has_the_class = pl.col("country").is_in(areas.filter(pl.col("class") == "forest")["country"].implode())
    names_all_forest = pl.col("class").is_null().any().over(*_QUANTITY, "region", "zone", "year")
    is_all_forest = pl.col("class").eq_missing("forest") & ~has_the_class & ~names_all_forest
    return stocks.with_columns(pl.when(~is_all_forest).then("class").alias("class"))


def joined(stocks: pl.DataFrame, areas: pl.DataFrame) -> pl.DataFrame:
    """The project's stocks per hectare, with a figure for each part at the dates when only a wider line has one."""
    lacks_a_date = pl.len().over(_PART) < pl.col("year").n_unique().over(_QUANTITY)
    uneven = stocks.filter(lacks_a_date.any().over(_QUANTITY))
    if uneven.is_empty():
        return stocks
    uneven = uneven.sort(_PART).with_columns(line=pl.struct(_PART).rle_id(), vagueness=VAGUENESS)
    figures = _figure_of_each_part(uneven, areas)
    is_closest = pl.col("vagueness") == pl.col("vagueness").min().over(_PART)
    closest, wider = figures.filter(is_closest), figures.filter(~is_closest)
    shared_out = _shared_out(wider, closest, uneven)
    of_parts = pl.concat([closest.join(shared_out, on=_PART, how="semi", nulls_equal=True), shared_out], how="diagonal")
    untouched = stocks.join(of_parts, on=_PART, how="anti", nulls_equal=True)
    return pl.concat([untouched, of_parts.select(stocks.columns)])


def surveyed_twice(stocks: pl.DataFrame, areas: pl.DataFrame) -> pl.Series:
    """The countries with two surveys in one variable, each of nearly all the forest that there was at its date."""
    figures = _figure_of_each_part(stocks.with_columns(vagueness=VAGUENESS), areas)
    surveyed = figures.group_by(*_QUANTITY, "year").agg(pl.col("m2").sum())
    all_forest = areas.group_by("country", "year").agg(whole=pl.col("m2").sum())
    full = surveyed.join(all_forest, on=["country", "year"]).filter(
        pl.col("m2") > 0, pl.col("m2") >= NEARLY_ALL * pl.col("whole")
    )
    return full.filter(pl.len().over(_QUANTITY) > 1)["country"].unique()


def _figure_of_each_part(stocks: pl.DataFrame, areas: pl.DataFrame) -> pl.DataFrame:
    """At each date, the most specific row that covers a part, with the part's `m2`."""
    divided_by = stocks.group_by(_QUANTITY).agg(pl.col(WHERE).is_not_null().any().name.prefix("by_"))
    parts = (
        areas.join(divided_by, on="country")
        .group_by(*_QUANTITY, "year", *(pl.when(f"by_{key}").then(key).alias(key) for key in WHERE))
        .agg(pl.col("m2").sum())
    )
    fits = [covers(pl.col(f"{key}_named"), pl.col(key)) for key in WHERE]
    return (
        parts.join(stocks, on=[*_QUANTITY, "year"], suffix="_named")
        .filter(*fits)
        .sort("vagueness")
        .unique([*_PART, "year"], keep="first")
    )


def _shared_out(wider: pl.DataFrame, closest: pl.DataFrame, lines: pl.DataFrame) -> pl.DataFrame:
    """The figure of a wider line, divided among its parts as their own nearest survey divides it.

    Where that survey gives the wider line too, the parts change as it does. Otherwise their mean has to be its
    figure, which holds only if they are nearly all of it.
    """
    survey_of_line = ["line", "year"]
    own_survey = closest.select(*_PART, own_year="year", own_value="value", own_rows="rows")
    distance = (pl.col("own_year") - pl.col("year")).abs()
    beside_own = wider.join(own_survey, on=_PART, nulls_equal=True).sort(distance, "own_year")
    beside_own = beside_own.unique([*_PART, "year"], keep="first")

    line_then = lines.select("line", own_year="year", value_then="value", rows_then="rows")
    undivided = closest.group_by(survey_of_line).agg(undivided_m2=pl.col("m2").sum())
    rows = beside_own.join(line_then, on=["line", "own_year"], how="left").join(
        undivided, on=survey_of_line, how="left"
    )

    divided_m2 = pl.col("m2").sum().over(survey_of_line)
    is_nearly_all = divided_m2 >= NEARLY_ALL * (divided_m2 + pl.col("undivided_m2").fill_null(0))
    mean_of_parts = (pl.col("own_value") * pl.col("m2")).sort().cum_sum().last().over(survey_of_line) / divided_m2
    reference = pl.coalesce("value_then", pl.when(is_nearly_all, divided_m2 > 0).then(mean_of_parts))
    rows = rows.with_columns(reference=reference).drop_nulls("reference")
    is_the_same_forest = (pl.col("own_value") - pl.col("reference")).abs() <= 1e-9 * pl.col("reference")
    is_as_given = is_the_same_forest | (pl.col("reference") == 0)
    return rows.with_columns(
        pl.col("value") * pl.when(is_as_given).then(1).otherwise(pl.col("own_value") / pl.col("reference")),
        fill=pl.when(is_as_given).then(series.NO_TEXT).otherwise(pl.lit("surrogate")),
        rows=pl.when(is_as_given)
        .then("rows")
        .otherwise(pl.concat_list("rows", "own_rows", pl.col("rows_then").fill_null([]))),
    )
