"""Reads a satellite's burned area by land cover: the JRC's GWIS record, in the layout of Our World in Data."""

import re
from collections.abc import Sequence

import polars as pl

from landledger.methods.countries import OWN_TERRITORY, countries
from landledger.methods.vocabulary import FIRST_YEAR, LAST_YEAR
from landledger.sources.cells.grid import Grid
from landledger.sources.cells.numbers import Marks, read_numbers
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import EXACT, fold
from landledger.sources.reading import Reading
from landledger.sources.tally import OTHER_COUNTRY, OTHER_ITEM, Tally, count_figures
from landledger.warehouse.tables import SOURCES

TITLE = "satellite burned area by land cover"
_TABLE = "source_satellite_fires"
_HEADER = re.compile(r"(?:yearly|annual)_burn(?:ed|t)_area_across_(\w+?)(?:_ha|_hectares)?")
_COVERS = ("forests", "savannas", "shrublands_and_grasslands", "croplands")
_PLACE = ("entity", "code", "year")
_ALAND = "ALA"
"""FAO counts these islands in Finland."""
_LARGEST_HA = 2e9
"""More than any country has."""


def is_burned_area(names: list[str]) -> bool:
    folded = [fold(name) for name in names]
    return set(_PLACE) <= set(folded) and any(_HEADER.fullmatch(name) for name in folded)


def read_burned_area(grid: Grid, header_line: int, marks: Marks, chosen: Sequence[str]) -> Reading:
    problems = Problems(grid.file)
    letters: dict[str, str] = {}
    for letter, header in grid.top[header_line].items():
        name = found[1] if (found := _HEADER.fullmatch(fold(header))) else fold(header)
        if name in letters:
            problems.errors.append(f"{grid.file} line {header_line}: the column '{header}' is there twice. Keep one.")
        letters[name], problems.headers[name] = letter, header
    covers = [cover for cover in _COVERS if cover in letters]
    others = [letter for name, letter in letters.items() if name not in (*_PLACE, *covers)]
    rows = grid.cells.filter(pl.col("line") > header_line).select(
        "line",
        *(pl.col(letters[name]).alias(name) for name in (*_PLACE, *covers)),
        figures=count_figures(letters[cover] for cover in covers),
        unread=count_figures(others),
    )
    tally = Tally(held=int((rows["figures"] + rows["unread"]).sum()))
    tally.set_aside_runs(rows.with_columns(figures="unread"), "out_of_scope", OTHER_ITEM)
    rows = read_numbers(_dated(_in_countries(rows, chosen, problems, tally), problems), covers, marks, problems)
    for cover in covers:
        problems.refuse(rows.filter(~pl.col(cover).is_between(0, _LARGEST_HA)), cover, "is no area in hectares.")
    problems.stop_if_any()
    areas = rows.unpivot(covers, index=["country", "year", "line"], variable_name="item").drop_nulls("value")
    areas = areas.with_columns(unit=pl.lit("ha"), file=pl.lit(grid.file))
    return Reading(grid.file, TITLE, {_TABLE: SOURCES[_TABLE].conform(areas)}, tuple(problems.warnings), tally)


def _in_countries(rows: pl.DataFrame, chosen: Sequence[str], problems: Problems, tally: Tally) -> pl.DataFrame:
    """Continents have no code, and the world and disputed areas have one of the publisher's own."""
    code = pl.col("country")
    rows = rows.with_columns(country=pl.col("code").str.strip_chars(EXACT).str.to_uppercase())
    is_group = (code.str.starts_with("OWID") | (code == _ALAND)).fill_null(True)
    is_known = (code.is_in(countries()["country"].implode()) | code.str.contains(OWN_TERRITORY)).fill_null(False)
    is_chosen = code.is_in(list(chosen)) if chosen else pl.lit(True)
    unknown = rows.filter(~is_group, ~is_known)
    problems.caution(unknown, "code", "is no known country, and is left out.")
    tally.set_aside_runs(unknown, "left_out", "no known country", warned=True)
    tally.set_aside_runs(rows.filter(is_group), "out_of_scope", "a group of countries, or a part of one")
    tally.set_aside_runs(rows.filter(is_known, ~is_chosen), "out_of_scope", OTHER_COUNTRY)
    return rows.filter(is_known, is_chosen)


def _dated(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    year = pl.col("year").str.strip_chars(EXACT).str.strip_suffix(".0").cast(pl.Int32, strict=False)
    problems.refuse(rows.filter(~year.is_between(FIRST_YEAR, LAST_YEAR).fill_null(False)), "year", "is not a year.")
    return rows.with_columns(year)
