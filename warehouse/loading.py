"""Fills a DuckDB database from the store."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import duckdb
import polars as pl
import pyarrow

from landledger.methods import vocabulary
from landledger.warehouse import analysis
from landledger.warehouse.manifest import Manifest
from landledger.warehouse.registry import Table
from landledger.warehouse.store import Store
from landledger.warehouse.tables import HISTORY, NAMES, RESULTS, SOURCES
from landledger.warehouse.views import VIEWS

Connection = duckdb.DuckDBPyConnection
OF_EVERY_VERSION = ("emission_history", "recalculations")
_ROW_GROUP = 122_880
_DATA = Path(vocabulary.__file__).parent / "data"


def _text(value: str) -> str:
    return "'" + value.replace("'", "''") + "'"


def _comment(connection: Connection, kind: str, table: Table) -> None:
    statements = [f"COMMENT ON {kind} {table.name} IS {_text(table.description)}"]
    statements += [f'COMMENT ON COLUMN {table.name}."{c.name}" IS {_text(c.description)}' for c in table.columns]
    connection.execute(";".join(statements))


def _create(connection: Connection, table: Table) -> None:
    columns = ", ".join(f'"{column.name}" {column.type}' for column in table.columns)
    connection.execute(f"CREATE TABLE IF NOT EXISTS {table.name} ({columns})")
    _comment(connection, "TABLE", table)


def _insert(connection: Connection, name: str, frame: pl.DataFrame) -> None:
    if not frame.is_empty():
        # A batch that is not a whole row group is compressed and written twice, which doubles the time.
        batches = frame.rechunk().to_arrow().to_batches(_ROW_GROUP)
        connection.from_arrow(pyarrow.Table.from_batches(batches)).insert_into(name)


def load_history(connection: Connection, store: Store, versions: Iterable[int]) -> None:
    """Add some versions to the tables that span them all."""
    for name in OF_EVERY_VERSION:
        _create(connection, HISTORY[name])
    for version in versions:
        for name in OF_EVERY_VERSION:
            _insert(connection, name, store.read(version, name, categorical=True))


def load_version(connection: Connection, store: Store, manifest: Manifest) -> None:
    """Add one version in full, the list of versions up to it, the tables of names and the views."""
    tables = RESULTS | SOURCES
    with ThreadPoolExecutor(1) as reader:
        frames = reader.map(lambda name: store.read(manifest.version, name, categorical=True), tables)
        for table, frame in zip(tables.values(), frames, strict=True):
            _create(connection, table)
            _insert(connection, table.name, frame)
    for name, table in NAMES.items():
        _create(connection, table)
        _insert(connection, name, table.conform(pl.read_csv(_DATA / f"{name}.csv", infer_schema=False)))
    _create(connection, HISTORY["versions"])
    rows = [
        {**row, "created_at": datetime.fromisoformat(row["created_at"])} for row in store.listing()[: manifest.version]
    ]
    _insert(connection, "versions", pl.DataFrame(rows, HISTORY["versions"].schema))
    connection.execute(f"CREATE SCHEMA {analysis.SCHEMA}")
    for view, query in VIEWS:
        connection.execute(f"CREATE VIEW {view.name} AS {query}")
        _comment(connection, "VIEW", view)
