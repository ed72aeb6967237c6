"""The conversions before the first matrix, from the converted areas that a submission reports.

Converted land is the sum of the conversions of the last twenty years. What the known years leave of that sum took
place before them, and is spread evenly.
"""

import polars as pl

from landledger.methods.land.classes import with_class
from landledger.methods.land.reported_areas import cited, converted
from landledger.methods.land.strata import Books
from landledger.methods.land.transitions import spread

_USE = ["unit", "year", "to_land_use"]
_PAIR = ["unit", "from_land_use", "to_land_use"]
_M2 = pl.col("m2")


def with_history(
    books: Books, reported: pl.DataFrame, classes: pl.DataFrame, period: int
) -> tuple[Books, pl.DataFrame]:
    """The books opened up to `period` years earlier, and the input rows behind each of those years."""
    reported = reported.filter(pl.col("year") - period < pl.col("data_start"))
    stated = converted(reported, "area")
    if stated.is_empty():
        return books, cited(reported.clear(), "")
    known = between_uses(books.changes, classes)
    earlier = _earlier_conversions(stated, known, period).join(books.units.select("unit", "data_start"), on="unit")
    changes = _in_classes(_by_period(earlier, period), books.opening, known, classes)
    changes = spread(changes).filter(_M2 > 0).with_columns(basis=pl.lit("inferred"))
    starts = stated.group_by("unit").agg(opens=pl.col("year").min() - period)
    units = books.units.join(starts, on="unit", how="left", maintain_order="left")
    trace = _trace(reported, units, period)
    units = units.with_columns(data_start=pl.coalesce("opens", "data_start").cast(pl.Int32)).drop("opens")
    changes = changes.select("unit", "year", "from_class", "to_class", "m2", "basis")
    opening = _before(books.opening, changes).join(units.select("unit", year="data_start"), on="unit")
    return Books(units, opening, pl.concat([books.changes, changes], how="diagonal_relaxed")), trace


def between_uses(changes: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """The conversions among some changes, with their two uses."""
    return with_uses(changes, classes).filter(pl.col("from_land_use") != pl.col("to_land_use"))


def with_uses(changes: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    return with_class(with_class(changes, classes, "land_use", prefix="from_"), classes, "land_use", prefix="to_")


def _earlier_conversions(stated: pl.DataFrame, known: pl.DataFrame, period: int) -> pl.DataFrame:
    """For each reported year and pair of uses, the `m2` of converted land that the known changes do not explain.

    Each use's total is met. What its former uses leave of that total came from them as in the known years.
    """
    whole = stated.filter(pl.col("from_land_use").is_null()).select(*_USE, whole="m2")
    explained = (
        whole.join(known.rename({"year": "changed"}), on=["unit", "to_land_use"])
        .filter(pl.col("changed").is_between(pl.col("year") - period + 1, pl.col("year")))
        .group_by(*_USE, "from_land_use")
        .agg(explained=_M2.sum())
    )
    usual = _usual_origins(whole, known)
    rows = pl.concat([stated.drop_nulls("from_land_use"), explained, usual], how="diagonal")
    rows = rows.group_by(*_USE, "from_land_use").sum().join(whole, on=_USE)
    unexplained = (_M2 - pl.col("explained")).clip(lower_bound=0)
    room = (pl.col("whole") - pl.col("explained").sum().over(_USE)).clip(lower_bound=0)
    asked = unexplained.sum().over(_USE)
    m2 = (
        pl.when(asked > room)
        .then(unexplained * (room / asked))
        .otherwise(unexplained + (room - asked) * pl.col("usual"))
    )
    return rows.select(*_USE, "from_land_use", m2=m2.round().cast(pl.Int64))


def _usual_origins(whole: pl.DataFrame, known: pl.DataFrame) -> pl.DataFrame:
    """Each former use's share of the known conversions to a use. With none, it is grassland, or else cropland."""
    flows = known.group_by(_PAIR).agg(_M2.sum()).with_columns(usual=_M2 / _M2.sum().over("unit", "to_land_use"))
    rows = whole.join(flows, on=["unit", "to_land_use"], how="left")
    otherwise = pl.when(to_land_use="grassland").then(pl.lit("cropland")).otherwise(pl.lit("grassland"))
    return rows.select(*_USE, pl.col("from_land_use").fill_null(otherwise), pl.col("usual").fill_null(1.0))


def _by_period(earlier: pl.DataFrame, period: int) -> pl.DataFrame:
    """What one reported year holds and the next no longer does was converted between the starts of their periods."""
    dates = earlier.select("unit", "to_land_use", "year", "data_start").unique()
    grid = dates.join(earlier.select(_PAIR).unique(), on=["unit", "to_land_use"])
    rows = grid.join(earlier.drop("data_start"), on=[*_PAIR, "year"], how="left").sort("year")
    # An earlier year cannot hold less of the old conversions than a later one does.
    rows = rows.with_columns(_M2.fill_null(0).cum_max(reverse=True).over(_PAIR))
    return rows.select(
        *_PAIR,
        m2=_M2 - _M2.shift(-1, fill_value=0).over(_PAIR),
        start_year=pl.col("year") - period,
        year=pl.coalesce(pl.col("year").shift(-1).over(_PAIR) - period, "data_start"),
    ).filter(_M2 > 0)


def _in_classes(
    periods: pl.DataFrame, opening: pl.DataFrame, known: pl.DataFrame, classes: pl.DataFrame
) -> pl.DataFrame:
    """Land went to its use's largest class, as far as that has land, from the class that gives most in known years."""
    held = with_class(opening, classes, "land_use", "managed").filter(_M2 > 0)
    largest = held.sort("managed", "m2", "class").unique(["unit", "land_use"], keep="last")
    flows = known.group_by(*_PAIR, "from_class").agg(_M2.sum())
    givers = flows.sort("m2", "from_class").unique(_PAIR, keep="last").drop("m2")
    rows = (
        periods.join(
            largest.select("unit", to_land_use="land_use", to_class="class", held="m2"), on=["unit", "to_land_use"]
        )
        .join(givers, on=_PAIR, how="left")
        .join(
            largest.select("unit", from_land_use="land_use", largest="class"), on=["unit", "from_land_use"], how="left"
        )
    )
    asked = _M2.sum().over("unit", "to_class")
    possible = pl.when(asked > pl.col("held")).then((_M2 * (pl.col("held") / asked)).floor()).otherwise(_M2)
    return rows.with_columns(
        from_class=pl.coalesce("from_class", "largest", "from_land_use"), m2=possible.cast(pl.Int64)
    )


def _before(opening: pl.DataFrame, changes: pl.DataFrame) -> pl.DataFrame:
    given_back = (
        changes.select("unit", pl.col(side).alias("class"), _M2 * sign)
        for side, sign in (("from_class", 1), ("to_class", -1))
    )
    return pl.concat([opening.select("unit", "class", "m2"), *given_back]).group_by("unit", "class").sum()


def _trace(reported: pl.DataFrame, units: pl.DataFrame, period: int) -> pl.DataFrame:
    """Each year of the history rests on the converted areas of the last workbook whose period holds it."""
    rows = reported.filter(pl.col("category").str.slice(3, 2) == ".2", activity="area").rename({"year": "source_year"})
    years = units.drop_nulls("opens").select("unit", year=pl.int_ranges(pl.col("opens") + 1, pl.col("data_start") + 1))
    rows = years.explode("year").cast({"year": pl.Int32}).join(rows, on="unit")
    rows = rows.filter(pl.col("year") > pl.col("source_year") - period)
    rows = rows.filter(pl.col("source_year") == pl.col("source_year").max().over("unit", "year"))
    return cited(rows, "land changes", "interpolated")
