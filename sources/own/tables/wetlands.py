"""Extracted peat and reservoirs."""

import polars as pl

from landledger.sources.cells.problems import Problems
from landledger.sources.own.declaration import Field, Figure, OwnTable
from landledger.sources.own.tables.columns import CLASS, DATED, KIND, REGION, UNIT, as_activity, optional
from landledger.sources.own.tables.row_units import in_first_fitting_unit


def peat(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    rows = in_first_fitting_unit(rows, lambda *_: ("t", "m3"), "country", problems)
    return rows.with_columns(activity=pl.when(unit="t").then(pl.lit("peat")).otherwise(pl.lit("peat volume")))


HORTICULTURAL_PEAT = OwnTable(
    "horticultural peat",
    "source_peat",
    (*DATED, Field("peat", "number", plausible=(0, 1e8)), UNIT, KIND),
    Figure("peat", None, "gap"),
    (("XAC", 2010, 5000, "t"),),
    lambda rows, problems: peat(rows.rename({"peat": "quantity"}), problems),
    years="crop",
)

RESERVOIRS = OwnTable(
    "reservoirs",
    "source_reservoirs",
    (*DATED, Field("outflow_m3", "number", plausible=(0, 1e13)), optional(CLASS), REGION, KIND),
    Figure("outflow_m3", "m3", "gap"),
    (("XAC", 2010, 2_000_000_000),),
    as_activity("dam outflow", "outflow_m3", "m3"),
    years="crop",
)
