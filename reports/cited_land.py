"""The cells of the land tables on which some terms rest.

A line of a matrix or of a wide table has several cells. A cell is told from the others of its line by its classes.
"""

import polars as pl

from landledger.methods.wording import stratum
from landledger.reports.published import Published

_AREAS, _CHANGES = "land areas", "land changes"
_CELL = ["file", "line", "source_year", "value"]
_YEAR = pl.col("year")
_PLACE = pl.col("place").fill_null("")


def cited_land(version: Published, rows: pl.DataFrame, year: int, terms: pl.DataFrame) -> pl.DataFrame:
    """`rows` are a country's rows of `series_inputs` for its land. Those that bear on the terms get their `cell`.

    Converted land rests on the very conversions, where a table lists them. Other land rests on the areas of its
    classes and on all that entered or left them. FAO's land rests on its figures for this year and the last.
    """
    is_own = pl.col("series").is_in([_AREAS, _CHANGES])
    from_fao = rows.filter(~is_own, _YEAR.is_between(year - 1, year))
    filled_years = rows.filter(is_own, pl.col("line").is_null(), year=year)

    changes = _changes_so_far(version, rows.filter(series=_CHANGES).drop_nulls("line"), year)
    land = terms.select("class", "land_use", "from_land_use").drop_nulls("class").unique()
    conversion = ["from_land_use", "land_use"]
    conversions = changes.join(land, on=conversion, how="semi")
    other_classes = land.join(conversions, on=conversion, how="anti")["class"].implode()
    moves = changes.filter(pl.col("from_class").is_in(other_classes) | pl.col("to_class").is_in(other_classes))
    # Converted land that went on to another class of its use got there by a second change.
    later_moves = changes.filter(
        pl.col("from_land_use") == pl.col("land_use"),
        pl.col("from_class") != pl.col("to_class"),
        pl.col("to_class").is_in(land["class"].implode()),
    )
    areas = _areas_around(version, rows.filter(series=_AREAS), year).filter(pl.col("class").is_in(other_classes))
    parts = [conversions.with_columns(converts=True), later_moves, moves, areas, from_fao, filled_years]
    return pl.concat(parts, how="diagonal").unique([*_CELL, "series", "year", "cell"], keep="first")


def _as_cells(source: pl.DataFrame, *names: str) -> pl.DataFrame:
    return source.select("file", "line", *names, source_year="year", value=pl.col("area_ha").cast(pl.Float64))


def _changes_so_far(version: Published, rows: pl.DataFrame, year: int) -> pl.DataFrame:
    """Each cell once, at its latest year. Before the tables begin, land changes at their earliest rates."""
    latest = rows.filter(_YEAR.le(year) | _YEAR.eq(_YEAR.min())).sort("year").unique(_CELL, keep="last")
    uses = version["land_classes"].select("class", "land_use")
    listed = latest.join(_as_cells(version["source_land_changes"], "from_class", "to_class"), on=_CELL)
    cells = pl.concat([listed, _of_maps(version, latest).rename({"class": "to_class"})], how="diagonal")
    cells = cells.join(uses.select(from_class="class", from_land_use="land_use"), on="from_class", how="left")
    cells = cells.join(uses.rename({"class": "to_class"}), on="to_class", how="left")
    return cells.with_columns(cell=pl.format("{} to {}{}", "from_class", "to_class", _PLACE))


def _of_maps(version: Published, rows: pl.DataFrame) -> pl.DataFrame:
    """The rows that cite a map, with their `class` and the one before it. A map has no lines to show."""
    before = pl.col("class").shift().over("country", "history", order_by="year")
    maps = version["source_land_maps"].select(
        "country", "file", "line", "class", source_year="year", from_class=before, place=stratum()
    )
    return rows.join(maps, on=["country", "file", "line", "source_year"]).with_columns(line=pl.lit(None, pl.Int32))


def _areas_around(version: Published, rows: pl.DataFrame, year: int) -> pl.DataFrame:
    """The areas of the last date before the year, and of the first date from it on."""
    rows = rows.drop_nulls("line")
    before, after = _YEAR.filter(_YEAR.lt(year)).max(), _YEAR.filter(_YEAR.ge(year)).min()
    around = rows.filter(_YEAR.eq(before) | _YEAR.eq(after))
    listed = around.join(_as_cells(version["source_land_areas"], "class"), on=_CELL)
    points = around.join(version["source_land_points"].select("file", "line", "class").unique(), on=["file", "line"])
    return pl.concat([listed, points, _of_maps(version, around)], how="diagonal").with_columns(
        cell=pl.col("class") + _PLACE
    )
