"""Reads the bulk files of FAO's Forest Resources Assessment, 2020 and 2025."""

from collections.abc import Sequence

import polars as pl

from landledger.methods.countries import countries, is_needed_for
from landledger.methods.errors import InputError
from landledger.sources.cells.grid import WIDTH, Grid
from landledger.sources.cells.numbers import Marks, read_numbers
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import EXACT
from landledger.sources.reading import Reading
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


def is_fra(names: list[str]) -> bool:
    lower = {name.lower() for name in names}
    return bool(lower & set(_VARIABLES)) or {"regions", "iso3", "name"} <= lower


def read_fra(grid: Grid, header_line: int, marks: Marks, chosen: Sequence[str]) -> Reading:
    columns = {name.lower(): letter for letter, name in grid.top[header_line].items()}
    variables = [name for name in _VARIABLES if name in columns]
    if not variables:
        return Reading(grid.file, "FAO Forest Resources Assessment (not used)")
    if absent := [name for name in ("iso3", "year") if name not in columns]:
        raise InputError(f"{grid.file}: this table of the Forest Resources Assessment has no column {absent[0]}.")
    problems, cells = Problems(grid.file), grid.cells.filter(pl.col("line") > header_line)
    rows = cells.select("line", *(pl.col(columns[name]).alias(name) for name in ("iso3", "year", *variables)))
    if WIDTH in cells:
        # Rows of 2025 lack the last column, which holds a legend.
        misfit = ~cells[WIDTH].is_between(len(columns) - ("flag" in columns), len(grid.columns))
        problems.refuse(rows.filter(misfit), "iso3", "begins a row that is cut short. Fetch the file again.")
    rows = rows.with_columns(country=pl.col("iso3").str.to_uppercase())
    known = pl.col("country").is_in(countries()["country"].implode()).fill_null(False)
    problems.caution(rows.filter(~known), "iso3", "is no known country, and is left out.")
    period = pl.col("year").str.strip_chars(EXACT).str.extract_groups(r"^(?:(\d{4}) ?[-–] ?)?(\d{4})(?:\.0)?$")
    rows = rows.filter(known, is_needed_for(chosen)).with_columns(
        start_year=period.struct[0], end_year=period.struct[1]
    )
    undated = pl.col("end_year").is_null() | (pl.col("start_year").is_null() & ("1d_deforestation" in variables))
    problems.refuse(rows.filter(undated), "year", "is not a year or a period.")
    rows = read_numbers(rows, variables, marks, problems).with_columns(year="end_year", file=pl.lit(grid.file))
    parts: dict[str, list[pl.DataFrame]] = {}
    for name in variables:
        table, variable, unit = _VARIABLES[name]
        problems.caution(rows.filter(pl.col(name) < 0), name, "is negative, and is treated as a gap.")
        value = (pl.col(name) * (1000 if unit.startswith("ha") else 1)).round(6)
        part = rows.filter(value >= 0).with_columns(value=value, variable=pl.lit(variable), unit=pl.lit(unit))
        parts.setdefault(table, []).append(part)
    problems.stop_if_any()
    tables = {table: SOURCES[table].conform(pl.concat(found)) for table, found in parts.items()}
    what = ", ".join(table.removeprefix("source_fra_") for table in tables)
    return Reading(grid.file, f"FAO Forest Resources Assessment ({what})", tables, tuple(problems.warnings))
