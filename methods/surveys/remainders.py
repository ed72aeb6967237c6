"""Gives the rest of a forest what is left of the figure for all of it.

All 70,000 ha hold 200 t/ha, and the 10,000 ha of teak among them 60. The other 60,000 ha then hold
(200 x 70,000 - 60 x 10,000) / 60,000 = 223.3 t/ha.

A *line* is the class, region and zone that a row names, and a *part* is one class in one region and zone. The *home*
of a part is the most specific line that covers it. A *whole* is a line that covers parts with other homes. Those that
are at home in it are its *rest*. Where there are none, the rest at a date are the parts that have no closer row then.
"""

from dataclasses import dataclass
from itertools import product

import polars as pl

from landledger.methods.activity import series
from landledger.methods.land import M2_PER_HA
from landledger.methods.sums import total
from landledger.methods.surveys.joining import VAGUENESS, WHERE
from landledger.methods.surveys.ranges import limit
from landledger.methods.vocabulary import FOREST_VARIABLES
from landledger.methods.wording import amount, covers, fold

BALANCES = pl.Schema(
    {
        **dict.fromkeys(["country", "variable", "unit", "file"], pl.String),
        **dict.fromkeys(["line", "year"], pl.Int32),
        **dict.fromkeys(["whole", "area_ha", "rest_ha", "rest", "mean", "unlike_ha"], pl.Float64),
        **dict.fromkeys(["is_applied", "is_possible"], pl.Boolean),
    }
)
"""Each figure for a `whole`, with what it leaves for the `rest`, and the `mean` that the inventory has of that forest.

`unlike_ha` of the forest go by another variable, which cannot be taken off it.
"""

_LINE = ["country", *WHERE, "variable"]
_DATE = ["whole_id", "year"]
_VALUE, _AREA = pl.col("value"), pl.col("area_ha")
_IS_AT_HOME, _IS_REST = pl.col("home_id") == pl.col("whole_id"), pl.col("is_rest")


@dataclass(frozen=True)
class Remainders:
    observed: pl.DataFrame
    """The series, where that of a whole has the figures of its rest."""
    given: pl.DataFrame
    """The same of the rows as they were given."""
    balances: pl.DataFrame


def with_remainders(
    given: pl.DataFrame, observed: pl.DataFrame, areas: pl.DataFrame, from_plots: pl.DataFrame
) -> Remainders:
    """`observed` are the series made of the project's `given` rows, the preferred first. Some `keeps_trend`.

    `from_plots` are the lines and dates that were estimated from plots.
    """
    if given.filter(VAGUENESS.n_unique().over("country", "pool") > 1).is_empty():
        return Remainders(observed, given, BALANCES.to_frame())
    areas = areas.group_by("country", *WHERE, "year").agg(area_ha=pl.col("m2").sum() / M2_PER_HA)
    areas = areas.sort("country", *WHERE).with_columns(part=pl.struct("country", *WHERE).rle_id())
    parts = areas.select("country", *WHERE, "part").unique()
    given, observed = _numbered(given, "whole_id"), _numbered(observed, "series_id")
    covered = _covered_parts(given, observed, parts)
    wholes = given.join(_of_the_rest(from_plots), on=[*_LINE, "year"], how="anti", nulls_equal=True)
    of_series = covered.filter(_IS_AT_HOME).select("series_id", "whole_id").unique()
    observed = observed.join(of_series, on="series_id", how="left", maintain_order="left")
    dated = covered.join(given.select(_DATE), on="whole_id")
    closest = dated.group_by("series_id", "part", "year").agg(closest=pl.col("vagueness").min())

    balances = [BALANCES.to_frame()]
    # The rest of a region is settled first, since it is then taken off the country.
    for _, alike in covered.filter(pl.col("is_divided")).sort("vagueness").group_by("vagueness", maintain_order=True):
        figures = _with_rests(_with_figures(alike, wholes, observed, areas), closest)
        balance = _balance(wholes, figures)
        applied = balance.filter("is_applied", (pl.col("untaken_ha") < _AREA).any().over("whole_id"))

        of_wholes = _ratios(applied.filter("has_home"), given.join(wholes, on=_DATE, how="anti"), "whole_id", observed)
        passing = applied.remove("has_home").join(
            figures.filter(_IS_REST).select(*_DATE, "series_id").unique(), on=_DATE
        )
        of_passing = _ratios(passing, closest, "series_id", observed)
        observed = _scaled(_scaled(observed, of_wholes, "whole_id"), of_passing, "series_id")
        given = _scaled(given, of_wholes, "whole_id")
        balances.append(balance.select(BALANCES.names()).cast(BALANCES))
    return Remainders(
        observed.drop("series_id", "whole_id"),
        given.drop("whole_id"),
        pl.concat(balances).sort("country", "variable", "year", "file", "line"),
    )


def assumed(balances: pl.DataFrame) -> pl.DataFrame:
    """The rests that differ from their whole."""
    differs = (pl.col("rest") - pl.col("whole")).abs() > 1e-6
    detail = pl.format(
        "{} line {}: in {}, {} {} of {} is the mean of {} ha. The {} ha without a row of their own get what is "
        "left of it, {} {}",
        *("file", "line", "year", amount(pl.col("whole")), "unit", "variable", amount(_AREA)),
        *(amount(pl.col("rest_ha")), amount(pl.col("rest")), "unit"),
    )
    return balances.filter("is_applied", differs).select("country", topic=pl.lit("forest"), detail=detail)


def _of_the_rest(from_plots: pl.DataFrame) -> pl.DataFrame:
    """The estimates from plots that lack a class, region or zone which other plots in the same forest have.

    Those others are not in their mean, so it is that of the rest already.
    """
    survey = ["country", "year", "variable"]
    lines = from_plots.select(*_LINE, "year")
    blanks = lines.filter(VAGUENESS.min().over(survey) < VAGUENESS)
    fits = (covers(pl.col(key), pl.col(f"{key}_other")) for key in WHERE)
    covered = blanks.join(lines, on=survey, suffix="_other").filter(*fits)
    return covered.group_by(lines.columns).len().filter(pl.col("len") > 1)


def _numbered(stocks: pl.DataFrame, name: str) -> pl.DataFrame:
    """Numbers the lines in the order in which they first appear."""
    return stocks.with_row_index(name).with_columns(pl.col(name).min().over(_LINE))


def _covering(lines: pl.DataFrame, parts: pl.DataFrame) -> pl.DataFrame:
    """Each line beside every `part` that it covers."""
    ways_to_name = pl.concat(
        parts.with_columns(
            fold(pl.col(key)) if is_named else pl.lit(None, pl.String).alias(key)
            for key, is_named in zip(WHERE, named, strict=True)
        )
        for named in product((True, False), repeat=len(WHERE))
    ).unique()
    folded = lines.with_columns(*(fold(pl.col(key)) for key in WHERE), vagueness=VAGUENESS)
    return folded.join(ways_to_name, on=["country", *WHERE], nulls_equal=True).drop(WHERE)


def _covered_parts(given: pl.DataFrame, observed: pl.DataFrame, parts: pl.DataFrame) -> pl.DataFrame:
    """Each line beside its parts, with their home, the series that serves them, and whether they are taken off it.

    A part `is_taken_off` if its home lies inside the whole, and the years that the two span meet.
    """
    lines = given.group_by(*_LINE, "whole_id").agg(first=pl.col("year").min(), last=pl.col("year").max())
    covered = _covering(lines, parts)
    homes = covered.sort("vagueness", "whole_id").unique(["part", "variable"], keep="first")
    homes = homes.select("part", "variable", home_id="whole_id", home_first="first", home_last="last")
    shared = covered.join(covered.select("part", "variable", home_id="whole_id"), on=["part", "variable"])
    inside = shared.group_by("whole_id", "home_id").len()
    inside = inside.select("whole_id", "home_id", is_inside=pl.col("len") == pl.col("len").max().over("home_id"))

    serving = _covering(observed.select(*_LINE, "pool", "series_id").unique(), parts).sort("series_id")
    serves_its_pool = pl.col("series_id") == pl.col("series_id").min().over("part", "pool")
    serving = serving.select("part", "variable", "series_id", serves=serves_its_pool)
    covered = (
        covered.join(homes, on=["part", "variable"])
        .join(inside, on=["whole_id", "home_id"])
        .join(serving.unique(["part", "variable"], keep="first"), on=["part", "variable"])
    )
    years_meet = (pl.col("home_first") <= pl.col("last")) & (pl.col("home_last") >= pl.col("first"))
    is_unlike = _IS_AT_HOME & ~pl.col("serves") & (_IS_AT_HOME & pl.col("serves")).any().over("whole_id")
    return covered.select(
        *("whole_id", "vagueness", "part", "variable", "home_id", "series_id", "is_inside"),
        is_taken_off=~_IS_AT_HOME & pl.col("is_inside") & years_meet,
        is_unlike=is_unlike,
        is_divided=(~_IS_AT_HOME | is_unlike).any().over("whole_id"),
    )


def _with_figures(
    covered: pl.DataFrame, wholes: pl.DataFrame, observed: pl.DataFrame, areas: pl.DataFrame
) -> pl.DataFrame:
    """The parts at the dates of their wholes, with their area and the figure that the inventory has for them then."""
    serving = observed.join(covered, on="series_id", how="semi")
    first, last = _span(observed)
    yearly = series.stacked(
        series.fill(serving.filter("keeps_trend"), ["series_id"], first, last, before="trend", after="trend"),
        series.fill(serving.remove("keeps_trend"), ["series_id"], first, last, before="held", after="held"),
    )
    return (
        covered.join(wholes.select(_DATE), on="whole_id")
        .join(areas.select("part", "year", "area_ha").filter(_AREA > 0), on=["part", "year"])
        .join(yearly.select("series_id", "year", "value", "rows"), on=["series_id", "year"])
    )


def _with_rests(figures: pl.DataFrame, closest: pl.DataFrame) -> pl.DataFrame:
    """Marks each whole's rest. A survey may give the whole and teak, where the one before gave every class."""
    has_no_closer_row = pl.col("closest") == pl.col("vagueness")
    has_home = _IS_AT_HOME.any().over(_DATE)
    is_passing = ~has_home & ((has_no_closer_row | pl.col("is_inside")).all() & ~has_no_closer_row.all()).over(_DATE)
    return figures.join(closest, on=["series_id", "part", "year"]).with_columns(
        is_rest=_IS_AT_HOME | (is_passing & has_no_closer_row),
        is_taken_off=pl.when(is_passing).then(~has_no_closer_row).otherwise("is_taken_off"),
    )


def _balance(wholes: pl.DataFrame, parts: pl.DataFrame) -> pl.DataFrame:
    """What each whole leaves for its rest. If that is impossible at one date, it is applied at none.

    Otherwise the step from the one way of reckoning to the other would pass for a change of stock.
    """
    is_taken_off, stock = pl.col("is_taken_off"), _VALUE * _AREA

    def sum_of(values: pl.Expr, where: pl.Expr) -> pl.Expr:
        return total(pl.when(where).then(values).otherwise(0.0))

    sums = (
        parts.sort("series_id", "part")
        .group_by(_DATE)
        .agg(
            area_ha=total(_AREA),
            rest_ha=sum_of(_AREA, _IS_REST),
            untaken_ha=sum_of(_AREA, ~is_taken_off),
            unlike_ha=sum_of(_AREA, pl.col("is_unlike")),
            taken_off=sum_of(stock, is_taken_off),
            has_home=_IS_AT_HOME.any(),
            of_rest=sum_of(stock, _IS_REST),
            of_others=sum_of(stock, ~_IS_REST),
            rows=pl.col("rows").filter(is_taken_off, pl.col("series_id").is_first_distinct()).explode().drop_nulls(),
        )
    )
    source = pl.col("rows").list.first().struct
    figures = wholes.select(
        *_DATE, "country", "variable", source.field("file"), source.field("line"), whole=_VALUE
    ).with_columns(unit=pl.col("variable").replace_strict(FOREST_VARIABLES, return_dtype=pl.String))
    whole, rest, rest_ha = pl.col("whole"), pl.col("rest"), pl.col("rest_ha")
    left = (whole * _AREA - pl.col("taken_off")) / pl.col("untaken_ha")
    can_be_scaled = rest.is_not_null() & ((pl.col("of_rest") > 0) | (rest == 0))
    return (
        figures.join(sums, on=_DATE)
        .with_columns(rest=pl.when(rest_ha > 0).then(left.round(9)))
        .with_columns(is_possible=rest.is_between(0, limit("most")).fill_null(True))
        .with_columns(is_applied=can_be_scaled & pl.col("is_possible").all().over("whole_id"))
        .with_columns(
            mean=(pl.col("of_others") + pl.when("is_applied").then(rest * rest_ha).otherwise("of_rest")) / _AREA
        )
    )


def _ratios(applied: pl.DataFrame, other_dates: pl.DataFrame, key: str, observed: pl.DataFrame) -> pl.DataFrame:
    """The yearly `ratio` that gives a series what is left, with the rows that it rests on. At `other_dates` it is 1."""
    # The error of a part is not that of the rest, which keeps the whole's.
    without_errors = pl.element().struct.with_fields(uncertainty_percent=pl.lit(None, pl.Float64))
    ratio = pl.when(pl.col("of_rest") > 0).then(pl.col("rest") * pl.col("rest_ha") / pl.col("of_rest")).otherwise(1.0)
    changed = applied.select(key, "year", value=ratio, rows=pl.col("rows").list.eval(without_errors))
    unchanged = other_dates.join(changed, on=key, how="semi").select(key, "year", value=1.0)
    known = pl.concat([changed, unchanged], how="diagonal").unique([key, "year"], keep="first")
    known = known.with_columns(pl.col("rows").fill_null([]), fill=series.NO_TEXT)
    yearly = series.fill(known, [key], *_span(observed), before="held", after="held")
    return yearly.select(key, "year", ratio=_VALUE, rows_of_parts="rows")


def _scaled(stocks: pl.DataFrame, ratios: pl.DataFrame, key: str) -> pl.DataFrame:
    return (
        stocks.join(ratios, on=[key, "year"], how="left", maintain_order="left")
        .with_columns(
            _VALUE * pl.col("ratio").fill_null(1), rows=pl.concat_list("rows", pl.col("rows_of_parts").fill_null([]))
        )
        .select(stocks.columns)
    )


def _span(observed: pl.DataFrame) -> tuple[int, int]:
    first, last = observed.select(first=pl.col("year").min(), last=pl.col("year").max()).row(0)
    return first, last
