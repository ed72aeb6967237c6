"""Commands that read or look after published versions."""

from pathlib import Path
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
from landledger._cli.reported import print_against_reported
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
    draft: Annotated[bool, typer.Option("--draft", help="Read the draft, which `check` makes.")] = False,
) -> None:
    """Run a read-only SQL query."""
    from landledger.warehouse.query import run_query

    folder = open_project(project).path
    if draft and version is not None:
        raise InputError("Give --draft or --version, not both.")
    print_table(*run_query(_draft_store(folder) if draft else Store(folder), query, version), style, as_stored=True)


def _draft_store(folder: Path) -> Store:
    """Tells the reader if the draft is stale, failed or unfinished."""
    from landledger.assets.run import Run
    from landledger.pipeline.drafting import remarks_on, stored_draft

    run = Run(folder)
    draft = stored_draft(run)
    for remark in remarks_on(draft, run):
        tell(remark)
    return draft.store


def versions(style: FormatOption = Format.table, project: ProjectOption = HERE) -> None:
    """List the published versions."""
    rows = Store(open_project(project).path).listing()
    if style is Format.table:
        rows = [{**row, "results_hash": row["results_hash"][:12]} for row in rows]
    print_table(HISTORY["versions"].names, [list(row.values()) for row in rows], style)


def diff(
    old: Annotated[str, typer.Argument(metavar="A", help="A version number, a release name, or `reported`.")],
    new: Annotated[str, typer.Argument(metavar="B", help="The version to compare it with, or `draft`.")],
    by: Annotated[
        str | None,
        typer.Option(help="Any of country,year,category,gas. Default: none for a table, all for csv and json."),
    ] = None,
    year: Annotated[list[int] | None, typer.Option(help="Only this year. May be repeated.")] = None,
    country: Annotated[list[str] | None, typer.Option(metavar="ISO3", help="Only this one. May be repeated.")] = None,
    style: FormatOption = Format.table,
    project: ProjectOption = HERE,
) -> None:
    """Show what moved between two versions, and why."""
    keys = None if by is None else list(dict.fromkeys(key.strip() for key in by.split(",") if key.strip() != "cause"))
    if unknown := set(keys or ()) - set(_CHANGE_KEYS):
        raise InputError(f"--by takes {', '.join(_CHANGE_KEYS)}, not {', '.join(sorted(unknown))}.")
    store = Store(open_project(project).path)
    if store.names_reported(new):
        raise InputError(f"The submission is the earlier of the two: write `landledger diff reported {old}`.")
    if store.names_reported(old):
        from landledger.reports.published import Published

        held = _draft_store(store.project) if new == "draft" and new not in store.releases() else None
        print_against_reported(
            Published.of(held or store, None if held else new, country or []), keys, year or [], style
        )
        return
    from landledger.assets.run import Run
    from landledger.pipeline.comparing import changes_between, named_version, only

    run = Run(open_project(project).path)
    both = named_version(run, old), named_version(run, new)
    if any(version.is_draft for version in both):
        _draft_store(run.project)
    wanted = only(both, year or [], country or [])
    print_changes(changes_between(*both).filter(wanted), keys, style)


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
    years = changes["year"].unique().sort()
    if "year" not in (keys or ()) and len(years) > 1:
        tell(
            f"Each change is the sum of {len(years)} years, {years[0]}-{years[-1]}. "
            "`diff` takes --year or --by year to show them apart."
        )


def release(
    name: Annotated[str, typer.Argument(help="Such as BTR1.")],
    version: VersionOption = None,
    project: ProjectOption = HERE,
) -> None:
    """Mark a version as a submission."""
    say(f"Version {open_project(project).release(name, version=version)} is released as {name}.")


def withdraw(
    version: Annotated[str, typer.Argument(metavar="N", help="The latest version.")],
    reason: Annotated[str, typer.Option(help="Why. Reviewers will read this.")],
    project: ProjectOption = HERE,
) -> None:
    """Mark the latest version as withdrawn, and publish the one before it again."""
    opened = open_project(project)
    manifest = Store(opened.path).resolve(opened.withdraw(version, reason=reason))
    say(f"Published version {manifest.version}. {manifest.reason}")
    tell("Your files are as they were. Mend them: a refresh does not publish the withdrawn figures again.")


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
