"""Commands that read or look after published versions."""

from typing import TYPE_CHECKING, Annotated

import typer

from landledger._cli.output import (
    HERE,
    Format,
    FormatOption,
    ProjectOption,
    VersionOption,
    print_table,
    say,
    tell,
)
from landledger._project import open_project
from landledger.methods.errors import InputError, StoreError
from landledger.warehouse.store import Store
from landledger.warehouse.tables import HISTORY

if TYPE_CHECKING:
    import polars as pl

_CHANGE_KEYS = ("country", "year", "category", "gas")


def sql(
    query: Annotated[str, typer.Argument(help="One SELECT statement.")],
    version: VersionOption = None,
    style: FormatOption = Format.table,
    project: ProjectOption = HERE,
) -> None:
    """Run a read-only SQL query."""
    from landledger.warehouse.query import run_query

    print_table(*run_query(Store(open_project(project).path), query, version), style)


def versions(style: FormatOption = Format.table, project: ProjectOption = HERE) -> None:
    """List the published versions."""
    rows = Store(open_project(project).path).listing()
    if style is Format.table:
        rows = [{**row, "results_hash": row["results_hash"][:12]} for row in rows]
    print_table(HISTORY["versions"].names, [list(row.values()) for row in rows], style)


def diff(
    old: Annotated[str, typer.Argument(metavar="A", help="A version number or release name.")],
    new: Annotated[str, typer.Argument(metavar="B", help="The version to compare it with.")],
    by: Annotated[
        str | None,
        typer.Option(help="Any of country,year,category,gas. Default: none for a table, all for csv and json."),
    ] = None,
    style: FormatOption = Format.table,
    project: ProjectOption = HERE,
) -> None:
    """Show what moved between two versions, and why."""
    keys = None if by is None else list(dict.fromkeys(key.strip() for key in by.split(",") if key.strip() != "cause"))
    if unknown := set(keys or ()) - set(_CHANGE_KEYS):
        raise InputError(f"--by takes {', '.join(_CHANGE_KEYS)}, not {', '.join(sorted(unknown))}.")
    print_changes(open_project(project).diff(old, new), keys, style)


def print_changes(changes: "pl.DataFrame", keys: list[str] | None, style: Format) -> None:
    """Changes by cause. Tonnes are shown only by gas, since those of different gases cannot be added."""
    from landledger.reports.changes import overview, summarise

    if keys is None and style is Format.table:
        if changes.is_empty():
            say("No figure moved.")
            return
        table = overview(changes)
    else:
        keys = [*(_CHANGE_KEYS if keys is None else keys), "cause"]
        table = summarise(changes, keys).sort(keys)
        table = table if "gas" in keys else table.drop("change_tonnes")
    print_table(table.columns, table.rows(), style)


def release(
    name: Annotated[str, typer.Argument(help="Such as BTR1.")],
    version: VersionOption = None,
    project: ProjectOption = HERE,
) -> None:
    """Mark a version as a submission."""
    say(f"Version {open_project(project).release(name, version=version)} is released as {name}.")


def verify(project: ProjectOption = HERE) -> None:
    """Check every file of the store against its hash."""
    store = Store(open_project(project).path)
    if problems := store.verify():
        raise StoreError("\n".join(problems))
    say(f"The store is whole: {len(store.versions())} version(s).")


def rebuild(project: ProjectOption = HERE) -> None:
    """Make warehouse.duckdb again from the store."""
    from landledger.warehouse.database import build_warehouse

    store = Store(open_project(project).path)
    with store.lock():
        current = store.resolve(None)
        tell("Building the warehouse")
        build_warehouse(store, afresh=True)
    say(f"warehouse.duckdb holds version {current.version}.")
