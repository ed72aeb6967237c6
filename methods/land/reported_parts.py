"""Divides the land of a submission's matrix as its Tables 4.A to 4.F do: kinds of wetland, and organic soil.

The areas of the latest workbook are met. Other years follow from the changes, since a stratum keeps its size.
"""

import polars as pl

from landledger.methods.land import M2_PER_HA, STRATUM
from landledger.methods.land.carving import carve, wished_parts
from landledger.methods.land.classes import with_class
from landledger.methods.land.reported_areas import converted
from landledger.methods.land.reported_history import with_uses
from landledger.methods.land.strata import Books
from landledger.methods.land.transitions import roll
from landledger.methods.submissions import WETLAND_KINDS

_M2, _PART = pl.col("m2"), pl.col("part")
_CELL, _USE = ["unit", "class"], ["unit", "land_use"]
_NO_WISH = pl.lit(0, pl.Int64).alias("wish")
_OF_PEAT = pl.col("system").eq_missing("peat_extraction")


def of_last_workbook(reported: pl.DataFrame) -> pl.DataFrame:
    return reported.filter(pl.col("year") == pl.col("year").max().over("unit"))


def with_wetland_kinds(books: Books, reported: pl.DataFrame, classes: pl.DataFrame, period: int) -> Books:
    """Flooded land, and then peat extraction, become classes of their own."""
    for letter, (name, system) in reversed(WETLAND_KINDS.items()):
        rows = of_last_workbook(reported).filter(
            pl.col("category").str.contains(rf"^4\.D\.\d\.{letter}$"), activity="area"
        )
        stated = rows.filter(pl.col("kind").is_null()).group_by("unit", "year").agg(part=_M2.sum()).filter(_PART > 0)
        if stated.is_empty() or classes.filter(pl.col("class") == name, system=system).is_empty():
            continue
        areas = _areas_at(books, stated).filter(pl.col("class") == "wetlands").join(stated, on=["unit", "year"])
        new = converted(reported, "area", f"4.D.2.{letter}")
        changes = _with_wishes(books, reported, new, classes, period, pl.col("to_class") == "wetlands")
        opening, changes = carve(areas.with_columns(part=_fitted(_PART, _M2)), changes)
        books = _moved(books, opening, changes, pl.col("^.*class$").replace("wetlands", name))
    return books


def with_organic_soil(books: Books, reported: pl.DataFrame, classes: pl.DataFrame, period: int) -> Books:
    """Organic soil becomes a stratum of its own. It is drained, but for what Table 4(II) shows not to be."""
    mineral = books.units.filter(~pl.col("soil").str.starts_with("organic").fill_null(False))
    totals = (
        of_last_workbook(reported).filter(pl.col("category").str.len_chars() == 3).join(mineral, on="unit", how="semi")
    )
    organic = totals.filter(_M2 > 0, activity="organic soil")
    if organic.is_empty():
        return books
    # The former uses of wetlands are given for some of their kinds only.
    new = converted(reported, "organic soil").filter(
        (pl.col("to_land_use") != "wetlands") | pl.col("from_land_use").is_null()
    )
    changes = _with_wishes(books, reported, new, classes, period, pl.col("to_class") != WETLAND_KINDS["b"][0])
    areas = _shared_over_classes(_areas_at(books, organic), organic, classes, first=_OF_PEAT)
    books, units = _with_stratum(books, *carve(areas, changes), "organic")
    totals = totals.join(units, on="unit").with_columns(unit="new_unit")
    for soil, stated in _not_drained(books, totals, classes).items():
        if not stated.is_empty():
            areas = _shared_over_classes(_areas_at(books, stated), stated, classes, first=~_OF_PEAT)
            books, _ = _with_stratum(
                books, *carve(_never_changed(books, areas), books.changes.with_columns(_NO_WISH)), soil
            )
    return books


def _not_drained(books: Books, totals: pl.DataFrame, classes: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """Each use's rewetted and undrained organic soil. Without a drained area, wetlands alone are undrained."""

    def stated(state: str) -> pl.DataFrame:
        return totals.filter(_M2 > 0, activity=f"{state} organic soil").select(*_USE, _M2.alias(state))

    areas = with_class(_areas_at(books, totals), classes, "land_use", "system")
    uses = areas.group_by(*_USE, "year").agg(_M2.sum(), peat=_M2.filter(_OF_PEAT).sum())
    uses = uses.join(stated("drained"), on=_USE, how="left").join(stated("rewetted"), on=_USE, how="left")
    use, rewetted = pl.col("land_use"), pl.col("rewetted").fill_null(0)
    usually = pl.when(use == "wetlands").then("peat").otherwise(_M2 - rewetted)
    drained = pl.when(use != "cropland").then("drained").fill_null(usually)
    wet = (_M2 - drained).clip(lower_bound=0)
    parts = {"organic_rewetted": pl.min_horizontal(rewetted, wet), "organic_undrained": wet - rewetted}
    return {soil: uses.with_columns(m2=part).filter(_M2 >= M2_PER_HA) for soil, part in parts.items()}


def _areas_at(books: Books, dates: pl.DataFrame) -> pl.DataFrame:
    """Every class of some units, each at its own year."""
    dates = dates.select("unit", "year").unique()
    opening, changes = (rows.join(dates, on="unit", how="semi") for rows in (books.opening, books.changes))
    first, last = books.units.select(pl.col("data_start").min(), pl.col("data_end").max()).row(0)
    return roll(opening, changes, first, last, "unit").join(dates, on=["unit", "year"]).select(*_CELL, "year", "m2")


def _fitted(part: pl.Expr, whole: pl.Expr) -> pl.Expr:
    """A part that leaves less than a hectare is the whole: the two tables differ by their rounding."""
    return pl.when(part > 0, whole - part < M2_PER_HA).then(whole).otherwise(part.clip(lower_bound=0))


def _shared_over_classes(
    areas: pl.DataFrame, stated: pl.DataFrame, classes: pl.DataFrame, first: pl.Expr
) -> pl.DataFrame:
    """Each use's `m2` as the `part` of its classes: those that come `first`, then managed ones, the largest first."""
    rows = with_class(areas, classes, "land_use", "system", "managed")
    rows = rows.join(stated.select(*_USE, stated="m2"), on=_USE, how="left")
    rows = rows.sort(first, pl.col("system").ne_missing("flooded"), "managed", "m2", "class", descending=True)
    left = pl.col("stated").fill_null(0) - (_M2.cum_sum() - _M2).over(_USE)
    return rows.select(*areas.columns, part=_fitted(left, _M2))


def _with_wishes(
    books: Books, reported: pl.DataFrame, part: pl.DataFrame, classes: pl.DataFrame, period: int, eligible: pl.Expr
) -> pl.DataFrame:
    """The changes, each with what it has to put into a part for that to hold its converted land."""
    use, is_total = ["unit", "year", "to_land_use"], pl.col("from_land_use").is_null()
    whole = converted(reported, "area").filter(is_total, _M2 > 0).select(*use, whole="m2")
    of_the_rest = (_M2 - (_M2 * ~is_total).sum().over(use)).clip(lower_bound=0)
    stated = part.with_columns(part=pl.when(is_total).then(of_the_rest).otherwise(_M2)).join(whole, on=use)
    rows = with_uses(books.changes, classes)
    is_conversion = pl.col("from_land_use") != pl.col("to_land_use")
    conversions = wished_parts(rows.filter(is_conversion).with_columns(eligible=eligible), stated, period)
    others = rows.filter(~is_conversion).with_columns(_NO_WISH)
    return pl.concat([conversions, others]).drop("from_land_use", "to_land_use")


def _never_changed(books: Books, areas: pl.DataFrame) -> pl.DataFrame:
    """The areas, with no more in each `part` than had its class from the start."""
    entered = books.changes.join(areas.select("unit", until="year").unique(), on="unit").filter(
        pl.col("year") <= pl.col("until")
    )
    entered = entered.group_by("unit", pl.col("to_class").alias("class")).agg(entered=_M2.sum())
    original = (_M2 - pl.col("entered").fill_null(0)).clip(lower_bound=0)
    return (
        areas.join(entered, on=_CELL, how="left").with_columns(part=pl.min_horizontal(_PART, original)).drop("entered")
    )


def _with_stratum(books: Books, opening: pl.DataFrame, changes: pl.DataFrame, soil: str) -> tuple[Books, pl.DataFrame]:
    """The books with the part as units of another soil, and each old `unit` with its `new_unit`."""
    units = books.units.join(opening, on="unit", how="semi").sort(STRATUM)
    units = units.with_columns(new_unit=pl.int_range(pl.len()) + books.units.height, soil=pl.lit(soil))
    books = _moved(books, opening, changes, pl.col("unit").replace(units["unit"], units["new_unit"]))
    every = pl.concat([books.units, units.with_columns(unit="new_unit").select(books.units.columns)])
    return Books(every, books.opening, books.changes), units.select("unit", "new_unit")


def _moved(books: Books, opening: pl.DataFrame, changes: pl.DataFrame, relabelled: pl.Expr) -> Books:
    """The books with each `part` under its new labels."""

    def divided(rows: pl.DataFrame, columns: list[str]) -> pl.DataFrame:
        parts = (rows.with_columns(m2=_M2 - _PART), rows.with_columns(m2=_PART).with_columns(relabelled))
        summed = pl.concat(part.select(columns) for part in parts).group_by(pl.exclude("m2")).sum()
        return summed.select(columns).filter(_M2 > 0)

    starts = books.units.select("unit", year="data_start")
    held = (
        books.opening.join(opening, on=_CELL, how="full", coalesce=True)
        .drop("year")
        .fill_null(0)
        .join(starts, on="unit")
    )
    untouched = books.changes.join(opening, on="unit", how="anti").with_columns(part=pl.lit(0, pl.Int64))
    every_change = pl.concat([changes, untouched], how="diagonal")
    return Books(books.units, divided(held, books.opening.columns), divided(every_change, books.changes.columns))
