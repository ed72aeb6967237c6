"""Read-only SQL on a published version. A query can reach no file and no network."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

import duckdb

from landledger.methods.errors import InputError
from landledger.warehouse.database import FILE_NAME, OFFLINE, warehouse_is_current
from landledger.warehouse.draft import DraftStore
from landledger.warehouse.store import Store

if TYPE_CHECKING:
    import polars as pl


@contextmanager
def connect(store: Store, version: int | str | None) -> Iterator[duckdb.DuckDBPyConnection]:
    """The warehouse if it holds that version and is free; else the same tables, loaded from the store."""
    manifest = store.resolve(version)
    with duckdb.connect(config={**OFFLINE, "temp_directory": "", "python_enable_replacements": False}) as connection:
        connection.execute("SET enable_progress_bar = false")
        if not (manifest == store.current() and _attach(connection, store)):
            from landledger.warehouse.loading import create_layout, load_history, load_version

            create_layout(connection)
            load_history(connection, store, range(1, manifest.version))
            load_version(connection, store, manifest)
            if isinstance(store, DraftStore):
                _as_far_as_drafted(connection, store)
        connection.execute("SET enable_external_access = false; SET lock_configuration = true")
        yield connection


def _as_far_as_drafted(connection: duckdb.DuckDBPyConnection, store: DraftStore) -> None:
    """A table that is not yet worked out must not look empty. The frames on the way are in the schema `steps`."""
    for name in store.unfinished():
        connection.execute(f"DROP TABLE {name}")
    connection.execute("CREATE SCHEMA steps")
    for path in store.steps():
        name = path.stem.replace('"', '""')
        connection.execute(f'CREATE TABLE steps."{name}" AS FROM read_parquet(?)', [glob.escape(str(path))])


def _attach(connection: duckdb.DuckDBPyConnection, store: Store) -> bool:
    path = str(store.project / FILE_NAME).replace("'", "''")
    with suppress(duckdb.Error):
        if warehouse_is_current(store):
            connection.execute(f"ATTACH '{path}' AS warehouse (READ_ONLY); USE warehouse")
            return True
    return False


@contextmanager
def _answer(store: Store, query: str, version: int | str | None) -> Iterator[duckdb.DuckDBPyRelation]:
    with connect(store, version) as connection:
        try:
            kinds = [found.type.name for found in connection.extract_statements(query)]
            if kinds not in (["SELECT"], ["MULTI"]):
                raise InputError("`sql` runs one SELECT statement, and changes nothing.")
            # A PIVOT counts as several statements. In brackets, it can be nothing but a query.
            yield connection.sql(query if kinds == ["SELECT"] else f"FROM (\n{query.strip().rstrip(';')}\n)")
        except duckdb.Error as error:
            raise InputError(f"The query failed. {error}") from None


def run_query(store: Store, query: str, version: int | str | None) -> tuple[list[str], list[tuple[object, ...]]]:
    """The column names and the rows."""
    with _answer(store, query, version) as answer:
        return answer.columns, answer.fetchall()


def query_frame(store: Store, query: str, version: int | str | None) -> "pl.DataFrame":
    with _answer(store, query, version) as answer:
        frame: pl.DataFrame = answer.pl()
        return frame
