"""Shapes the steps' frames into the tables of a version."""

import hashlib
from collections.abc import Mapping

import polars as pl

from landledger.warehouse.hashing import frame_hash
from landledger.warehouse.tables import TABLES

# Fixed for good: a column added later must not change the hash of the same figures.
_HASHED = {
    "emissions": (
        *("country", "year", "category", "land_use", "from_land_use", "class", "region", "zone", "climate"),
        *("soil", "pool", "process", "pathway", "gas", "tonnes", "co2e_tonnes"),
    ),
    "land_areas": (
        "country",
        "year",
        "from_land_use",
        "class",
        "region",
        "zone",
        "climate",
        "soil",
        "area_ha",
    ),
}


def conformed(name: str, frame: pl.DataFrame) -> pl.DataFrame:
    """The registry's columns and types. Categorical text stays so, which is quicker to write."""
    return TABLES[name].unnumbered.conform(frame, categorical=True)


def results_hash(tables: Mapping[str, pl.DataFrame]) -> str:
    parts = [frame_hash(conformed(name, tables[name]).select(columns)) for name, columns in _HASHED.items()]
    return hashlib.sha256("".join(parts).encode()).hexdigest()
