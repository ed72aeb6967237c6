"""Commands that create a project or start its services."""

import shutil
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from landledger._cli.computing import refresh
from landledger._cli.history import sql
from landledger._cli.output import HERE, LANGUAGE, Format, ProjectOption, say, tell
from landledger._language import chosen_language
from landledger._project import open_project
from landledger.methods.errors import InputError
from landledger.warehouse.disk import disk_errors

_DEMO = Path(__file__).parents[1] / "data" / "demo"
_DEMO_QUERY = """
SELECT code, name, round("2000") AS "2000", round("2010") AS "2010", round("2020") AS "2020"
FROM (PIVOT (SELECT category[:3] AS code, year, co2e_tonnes / 1000 AS kt FROM emissions)
      ON year IN (2000, 2010, 2020) USING sum(kt))
JOIN categories USING (code) ORDER BY code
"""

FolderOption = Annotated[Path | None, typer.Option("--project", metavar="DIR", help="The same as DIR.")]


def _show_version(asked: bool) -> None:
    if asked:
        from landledger.pipeline.version import software_version

        say(f"landledger {software_version()}")
        raise typer.Exit


def options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show landledger's version.")
    ] = False,
) -> None:
    pass


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to create it.")] = Path("demo"),
    project: FolderOption = None,
) -> None:
    """Create a project for a made-up country, refresh it offline, and show the result."""
    folder = project or folder
    settings = folder / "inventory.toml"
    first_line = (_DEMO / settings.name).read_bytes().splitlines()[0]
    if not (settings.is_file() and settings.read_bytes().startswith(first_line)):
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder} already holds something else. Name a new folder for the demo.")
        with disk_errors(f"create {folder}"):
            shutil.copytree(_DEMO, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    refresh(None, folder)
    say("\nEmissions (+) and removals (-) of XAA, in kt CO2e:\n")
    sql(_DEMO_QUERY, None, Format.table, folder)
    say(f'\nNext: landledger sql "SELECT * FROM totals" --project "{folder}"')


def init(
    country: Annotated[list[str], typer.Option(metavar="ISO3", help='A country code, or "all". May be repeated.')],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to create it.")] = HERE,
    offline: Annotated[bool, typer.Option("--offline", help="Do not download FAO's files.")] = False,
    project: FolderOption = None,
) -> None:
    """Create a project with commented settings and blank input templates."""
    from landledger._creating import create_project
    from landledger.pipeline.settings import FILE_NAME

    folder = project or folder
    template = create_project(folder, country, download=not offline, language=chosen_language(None))
    say(f"Created {folder / FILE_NAME} and {template}.")
    fetch = (
        f"Put FAO's files in {folder / 'inputs'}, then run" if offline else "To download FAO's files and publish, run"
    )
    say(f'{fetch}: landledger refresh --project "{folder}"')


def template(
    tables: Annotated[
        list[str] | None, typer.Argument(metavar="[TABLE]...", help='Such as rice or "wood removals".')
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Every table.")] = False,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The workbook to write.")] = Path("template.xlsx"),
    project: ProjectOption = HERE,
) -> None:
    """Write a blank workbook for some input tables; by default, the five that every country needs."""
    from landledger.sources.own.templates import tables_named, write_template

    if out.exists():
        raise InputError(f"{out} already exists. Name another file with --out.")
    with disk_errors(f"write {out}"):
        write_template(out, tables_named(tables or [], every=every), LANGUAGE.get())
    say(f"Wrote {out}. Fill it, and put it in the project's folder 'inputs'.")


def app(
    port: Annotated[int, typer.Option(min=0, max=65535, help="On 127.0.0.1; 0 takes any free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    project: ProjectOption = HERE,
) -> None:
    """Open the project in a browser, or create one there."""
    from landledger._app.serving import serve

    def announce(address: str) -> None:
        say(f"Open {address}")
        sys.stdout.flush()
        tell("Keep this address to yourself: whoever has it can change the project. Ctrl-C stops the app.")

    with suppress(KeyboardInterrupt):
        serve(project.resolve(), port, announce, open_browser=not no_browser)


def ui(
    port: Annotated[int, typer.Option(min=1, max=65535, help="On 127.0.0.1.")] = 3000, project: ProjectOption = HERE
) -> None:
    """Serve Dagster's UI on loopback, with its daemon for the nightly schedule and the sensors."""
    from landledger.assets.serving import serve

    folder = open_project(project).path
    raise typer.Exit(serve(folder, port, lambda: tell(f"Starting on http://127.0.0.1:{port} (Ctrl-C stops it)")))


def workers(
    count: Annotated[int, typer.Option(min=1, max=256, help="How many.")] = 2, project: ProjectOption = HERE
) -> None:
    """Start workers for `refresh --distributed`, and a Redis on loopback unless LANDLEDGER_BROKER names one."""
    from landledger.assets.scale_out.workers import started

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with suppress(KeyboardInterrupt), started(open_project(project).path, count) as processes:
        say(f"Started workers {' '.join(str(process.pid) for process in processes)} (Ctrl-C stops them)")
        sys.stdout.flush()
        for process in processes:
            process.wait()
