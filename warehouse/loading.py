"""Fills a DuckDB database from the store."""

from collections.abc import Collection, Iterable
from datetime import datetime
from pathlib import Path

import duckdb
import polars as pl

from landledger.methods import vocabulary
from landledger.warehouse import analysis
from landledger.warehouse.manifest import Manifest
from landledger.warehouse.registry import Table
from landledger.warehouse.store import OF_A_VERSION, Store
from landledger.warehouse.tables import HISTORY, NAMES, TABLES
from landledger.warehouse.views import VIEWS

Connection = duckdb.DuckDBPyConnection
OF_EVERY_VERSION = ("emission_history", "recalculations")
_ROW_GROUP = 122_880
_DATA = Path(vocabulary.__file__).parent / "data"


def _text(value: str) -> str:
    return "'" + value.replace("'", "''") + "'"


def _comments(kind: str, table: Table) -> list[str]:
    of_columns = [f'COMMENT ON COLUMN {table.name}."{c.name}" IS {_text(c.description)}' for c in table.columns]
    return [f"COMMENT ON {kind} {table.name} IS {_text(table.description)}", *of_columns]


def _creation(table: Table) -> str:
    columns = ", ".join(f'"{column.name}" {column.type}' for column in table.columns)
    return f"CREATE TABLE IF NOT EXISTS {table.name} ({columns})"


def insert(connection: Connection, name: str, frame: pl.DataFrame) -> None:
    if not frame.is_empty():
        # A chunk that is not a whole row group is compressed and written twice, which doubles the time.
        chunks = pl.concat((part.rechunk() for part in frame.iter_slices(_ROW_GROUP)), rechunk=False)
        connection.from_arrow(chunks.__arrow_c_stream__()).insert_into(name)


def create_layout(connection: Connection) -> None:
    """What every version shares: the empty tables, the views, their comments, and the tables of names."""
    statements = [f"CREATE SCHEMA {analysis.SCHEMA}"]
    for table in TABLES.values():
        statements += [_creation(table), *_comments("TABLE", table)]
    for view, query in VIEWS:
        statements += [f"CREATE VIEW {view.name} AS {query}", *_comments("VIEW", view)]
    connection.execute(";\n".join(statements))
    for name, table in NAMES.items():
        insert(connection, name, table.conform(pl.read_csv(_DATA / f"{name}.csv", infer_schema=False)))


def load_history(connection: Connection, store: Store, versions: Iterable[int]) -> None:
    """Add some versions to the tables that span them all."""
    for name in OF_EVERY_VERSION:
        connection.execute(_creation(HISTORY[name]))
    for version in versions:
        for name in OF_EVERY_VERSION:
            insert(connection, name, store.read(version, name, categorical=True))


def load_version(connection: Connection, store: Store, manifest: Manifest, but: Collection[str] = ()) -> None:
    """Add one version in full, and the list of versions up to it. The tables in `but` are there already."""
    for name in OF_A_VERSION:
        if name not in but:
            insert(connection, name, store.read(manifest.version, name, categorical=True))
    rows = [
        {**row, "created_at": datetime.fromisoformat(row["created_at"])} for row in store.listing()[: manifest.version]
    ]
    insert(connection, "versions", pl.DataFrame(rows, HISTORY["versions"].schema))
