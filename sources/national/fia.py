"""Joins a state's FIA tables into one figure for each plot."""

from collections.abc import Sequence

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.national import fia_evaluations
from landledger.sources.national.fia_account import account
from landledger.sources.national.fia_amounts import ACRE, per_plot
from landledger.sources.national.fia_tables import PARTS
from landledger.sources.reading import Reading
from landledger.sources.tally import OTHER_COUNTRY, Tally
from landledger.warehouse.tables import SOURCES


def combine(readings: list[Reading], chosen: Sequence[str]) -> list[Reading]:
    """The readings, and one of the FIA tables among them. Each evaluation gives the estimates of its last year."""
    found = {
        part: [reading.tables[f"fia {part}"] for reading in readings if f"fia {part}" in reading.tables]
        for part in PARTS
    }
    given = {part: pl.concat(frames) for part, frames in found.items() if frames}
    if not given:
        return readings
    if chosen and not any(rows["country"].is_in(chosen).any() for rows in given.values()):
        for reading in readings:
            if reading.tally and reading.recognised_as.removeprefix("FIA ") in PARTS:
                reading.tally.set_aside_all("out_of_scope", OTHER_COUNTRY)
        return readings
    if absent := [part for part in PARTS if part not in given and part != "TREE"]:
        raise InputError(f"The FIA tables in inputs/ lack {', '.join(absent)}. Add the state's files of these names.")
    parts = {part: _once(part, rows) for part, rows in given.items()}
    warnings: list[str] = []
    sample = fia_evaluations.sample(parts, warnings)
    amounts = per_plot(sample.plots, parts, warnings)
    account(readings, parts, sample, amounts)
    rows = amounts.plots.with_columns(
        estimation_unit="ESTN_UNIT_CN",
        stratum="CN",
        plot="PLT_CN",
        stratum_area_ha=pl.col("EXPNS") * ACRE * pl.len().over("CN", "variable"),
    )
    table, tally = SOURCES["source_fia_plots"], Tally()
    tally.carry(rows.clear())  # Its figures are in the accounts of the single tables.
    tables = {table.name: table.conform(rows)}
    return [*readings, Reading("(the FIA tables together)", "FIA evaluations", tables, tuple(warnings), tally)]


def _once(part: str, rows: pl.DataFrame) -> pl.DataFrame:
    keys = PARTS[part].keys.split()
    rows = rows.unique(
        [name for name in rows.columns if name not in ("file", "line")], keep="first", maintain_order=True
    )
    rivals = rows.filter(pl.len().over(keys) > 1).sort(keys).head(2)
    if not rivals.is_empty():
        where = " and ".join(f"{file} line {line}" for file, line in rivals.select("file", "line").rows())
        raise InputError(f"{where} disagree on one row of FIA's {part}. Keep one release of the state's tables.")
    return rows
