"""Reads the bulk files of FAO's Forest Resources Assessment, 2020 and 2025."""

import re
from collections.abc import Sequence

import polars as pl

from landledger.methods.countries import countries, is_needed_for
from landledger.methods.errors import InputError
from landledger.sources.cells.grid import WIDTH, Grid
from landledger.sources.cells.numbers import Marks, read_numbers
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import EXACT
from landledger.sources.fao.areas import warn_of_other_names
from landledger.sources.reading import Reading
from landledger.sources.tally import OTHER_COUNTRY, OTHER_ITEM, Tally, count_figures
from landledger.warehouse.tables import SOURCES

# The files name no units. Areas are in thousands of hectares, and stocks are per hectare.
_VARIABLES = {
    "1a_landarea": ("source_fra_areas", "land_area", "ha"),
    "1a_forestarea": ("source_fra_areas", "forest", "ha"),
    "1b_plantedforest": ("source_fra_areas", "planted_forest", "ha"),
    "1b_primary": ("source_fra_areas", "primary_forest", "ha"),
    "1c_primary": ("source_fra_areas", "primary_forest", "ha"),
    "1d_deforestation": ("source_fra_changes", "deforestation", "ha/yr"),
    "1d_expansion": ("source_fra_changes", "expansion", "ha/yr"),
    "2a_gs_ha_forest": ("source_fra_stocks", "growing_stock", "m3/ha"),
    "2c_agb": ("source_fra_stocks", "above_ground_biomass", "t dm/ha"),
    "2c_bgb": ("source_fra_stocks", "below_ground_biomass", "t dm/ha"),
    "2d_carbon_agb": ("source_fra_stocks", "above_ground_carbon", "t C/ha"),
    "2d_carbon_bgb": ("source_fra_stocks", "below_ground_carbon", "t C/ha"),
    "2d_carbon_dw": ("source_fra_stocks", "dead_wood_carbon", "t C/ha"),
    "2d_carbon_litter": ("source_fra_stocks", "litter_carbon", "t C/ha"),
    "2d_carbon_soil": ("source_fra_stocks", "soil_carbon", "t C/ha"),
    "5a_insect": ("source_fra_disturbances", "insects", "ha"),
    "5a_diseases": ("source_fra_disturbances", "diseases", "ha"),
    "5a_weather": ("source_fra_disturbances", "weather", "ha"),
    "5a_other": ("source_fra_disturbances", "other", "ha"),
    "5b_fire_land": ("source_fra_disturbances", "land_fire", "ha"),
    "5b_fire_forest": ("source_fra_disturbances", "forest_fire", "ha"),
}
_BARE = {name.replace("_", ""): name for name in (*_VARIABLES, "iso3")}
TITLE = "FAO Forest Resources Assessment"
_VARIABLE = re.compile(r"\d[a-z]_.*(?<!_flag)")


def table_of(variable: str) -> str | None:
    """The source table that a column fills, if it is read."""
    return _VARIABLES[variable][0] if variable in _VARIABLES else None


def spelt(header: str) -> str:
    """As `_VARIABLES` has it, whatever its case and spacing."""
    return _BARE.get(re.sub(r"[\W_]", "", header.lower()), header.lower())


def is_fra(names: list[str]) -> bool:
    lower = set(map(spelt, names))
    return bool(lower & set(_VARIABLES)) or {"regions", "iso3", "name"} <= lower


def read_fra(grid: Grid, header_line: int, marks: Marks, chosen: Sequence[str]) -> Reading:
    columns = {spelt(name): letter for letter, name in grid.top[header_line].items()}
    variables = [name for name in _VARIABLES if name in columns]
    problems, cells = Problems(grid.file), grid.cells.filter(pl.col("line") > header_line)
    others = [letter for name, letter in columns.items() if _VARIABLE.fullmatch(name) and name not in variables]
    unread = cells.select("line", figures=count_figures(others))
    read = cells.select("line", figures=count_figures(columns[name] for name in variables))
    tally = Tally(held=int((unread["figures"] + read["figures"]).sum()))
    tally.set_aside_runs(unread, "out_of_scope", OTHER_ITEM)
    if not variables:
        return Reading(grid.file, f"{TITLE} (not used)", tally=tally, passed_over=OTHER_ITEM)
    if absent := [name for name in ("iso3", "year") if name not in columns]:
        raise InputError(
            f"{grid.file}: this table of the Forest Resources Assessment has no column {absent[0]}. "
            "Use the file as published. One with the years across only repeats the main tables, and can be removed."
        )
    named = (pl.col(columns[name]).alias(name) for name in ("iso3", "year", *variables))
    rows = cells.select("line", *named, area=columns.get("name", pl.lit(None, pl.String)), figures=read["figures"])
    if WIDTH in cells:
        # Rows of 2025 lack the last column, which holds a legend.
        misfit = ~cells[WIDTH].is_between(len(columns) - ("flag" in columns), len(grid.columns))
        problems.refuse(rows.filter(misfit), "iso3", "begins a row that is cut short. Fetch the file again.")
    rows = _dated(_in_countries(rows, chosen, problems, tally), "1d_deforestation" in variables, problems)
    rows = read_numbers(rows, variables, marks, problems).with_columns(file=pl.lit(grid.file))
    parts: dict[str, list[pl.DataFrame]] = {}
    for name in variables:
        table, variable, unit = _VARIABLES[name]
        negative = rows.filter(pl.col(name) < 0)
        problems.caution(negative, name, "is negative, and is treated as a gap.")
        tally.set_aside(negative, "left_out", "negative", warned=True)
        value = (pl.col(name) * (1000 if unit.startswith("ha") else 1)).round(6)
        part = rows.filter(pl.col(name) >= 0).with_columns(value=value, variable=pl.lit(variable), unit=pl.lit(unit))
        parts.setdefault(table, []).append(part)
    problems.stop_if_any()
    tables = {table: SOURCES[table].conform(pl.concat(found)) for table, found in parts.items()}
    what = ", ".join(table.removeprefix("source_fra_") for table in tables)
    return Reading(grid.file, f"{TITLE} ({what})", tables, tuple(problems.warnings), tally)


def _in_countries(rows: pl.DataFrame, chosen: Sequence[str], problems: Problems, tally: Tally) -> pl.DataFrame:
    rows = rows.with_columns(country=pl.col("iso3").str.to_uppercase())
    known = pl.col("country").is_in(countries()["country"].implode()).fill_null(False)
    problems.caution(rows.filter(~known), "iso3", "is no known country, and is left out.")
    tally.set_aside_runs(rows.filter(~known), "left_out", "no known country", warned=True)
    tally.set_aside_runs(rows.filter(known, ~is_needed_for(chosen)), "out_of_scope", OTHER_COUNTRY)
    areas = rows.filter(known).unique(["iso3", "area"], keep="first", maintain_order=True)
    warn_of_other_names(areas, "iso3", chosen, problems)
    return rows.filter(known, is_needed_for(chosen))


def _dated(rows: pl.DataFrame, is_of_periods: bool, problems: Problems) -> pl.DataFrame:
    period = pl.col("year").str.strip_chars(EXACT).str.extract_groups(r"^(?:(\d{4}) ?[-–] ?)?(\d{4})(?:\.0)?$")
    rows = rows.with_columns(start_year=period.struct[0], end_year=period.struct[1])
    undated = pl.col("end_year").is_null() | (pl.col("start_year").is_null() & is_of_periods)
    problems.refuse(rows.filter(undated), "year", "is not a year or a period.")
    return rows.with_columns(year="end_year")
