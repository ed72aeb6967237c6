"""Commands that write a published version out."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from landledger._cli.output import HERE, ProjectOption, VersionOption, progress, say, tell
from landledger._project import open_project
from landledger.methods.errors import InputError
from landledger.warehouse.disk import disk_errors
from landledger.warehouse.store import Store

CountriesOption = Annotated[
    list[str] | None, typer.Option("--country", metavar="ISO3", help="Default: all. May be repeated.")
]
_OF_THE_PROJECT = ("inputs", "store", "downloads", "inventory.toml", "warehouse.duckdb", ".landledger")


class Layout(StrEnum):
    crt = "crt"
    gpg2003 = "gpg2003"
    ipcc1996 = "ipcc1996"
    csv = "csv"
    parquet = "parquet"
    primap2 = "primap2"
    nid = "nid"
    xlsx = "xlsx"
    archive = "archive"


class Language(StrEnum):
    en = "en"
    fr = "fr"


def _outside(store: Store, path: Path) -> Path:
    if any(path.resolve().is_relative_to(store.project / name) for name in _OF_THE_PROJECT):
        raise InputError(f"{path} is one of the project's own files or folders. Name another place with --out.")
    return path


def export(
    layout: Annotated[Layout, typer.Argument(metavar="FORMAT", help=", ".join(Layout))],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")],
    countries: CountriesOption = None,
    years: Annotated[list[int] | None, typer.Option("--year", help="Default: all. May be repeated.")] = None,
    against: Annotated[
        str | None,
        typer.Option(
            help="For crt and nid: what to compare with; default: the last release, "
            "else the version before the last recalculation."
        ),
    ] = None,
    version: VersionOption = None,
    project: ProjectOption = HERE,
) -> None:
    """Write reporting tables, data files or an archive."""
    from landledger.reports import exports
    from landledger.reports.analysis_workbook import write_analysis
    from landledger.reports.nid.exporting import write_documents
    from landledger.reports.published import Published
    from landledger.reports.workbooks import write_workbooks
    from landledger.warehouse.archive import write_archive

    if layout is Layout.archive and (countries or years):
        raise InputError("An archive holds a whole version, so it takes neither --country nor --year.")
    if layout is Layout.nid and years:
        raise InputError("The document covers the whole series, so it takes no --year.")
    store = Store(open_project(project).path)
    chosen, folder = Published.of(store, version, countries or []), _outside(store, out)
    dates, number = sorted({chosen.check_year(year) for year in years or chosen.years}), chosen.manifest.version
    with progress() as show, disk_errors(f"write into {out}"):
        if layout is Layout.archive:
            paths = [write_archive(store, chosen.manifest, folder)]
        elif layout is Layout.xlsx:
            paths = write_analysis(chosen, dates, folder)
        elif layout is Layout.primap2:
            paths = exports.write_primap2(chosen, dates, folder)
        elif layout in (Layout.csv, Layout.parquet):
            paths = exports.write_tables(chosen, dates, folder, layout)
        else:
            released = max((found for found in store.releases().values() if found < number), default=None)
            earlier = against or released or chosen.last_recalculated.manifest.version - 1
            compared = Published.of(store, earlier) if earlier else None
            if layout is Layout.nid:
                moved = open_project(project).diff(earlier, number) if earlier else chosen["recalculations"]
                paths = write_documents(chosen, compared, moved, folder, tell)
            else:
                paths = write_workbooks(layout, chosen, compared, dates, folder, show)
    say(f"Wrote version {number} to {paths[0] if len(paths) == 1 else f'{len(paths)} files in {folder}'}.")
    if layout is Layout.crt and chosen.manifest.gwp != "AR5":
        tell(f"Warning: the CO2 equivalents are by {chosen.manifest.gwp}, and the reporting rules ask for AR5.")


def report(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path("report.html"),
    language: Annotated[Language, typer.Option("--language", help="en or fr.")] = Language.en,
    countries: CountriesOption = None,
    version: VersionOption = None,
    project: ProjectOption = HERE,
) -> None:
    """Write the inventory as one HTML file that works offline."""
    from landledger.reports.page.rendering import render
    from landledger.reports.published import Published
    from landledger.warehouse.disk import write_whole

    if out.is_dir():
        raise InputError(f"{out} is a folder. Give --out a file's name, such as report.html.")
    store = Store(open_project(project).path)
    chosen, path = Published.of(store, version, countries or []), _outside(store, out)
    with progress() as show, disk_errors(f"write {out}"):
        write_whole(path, render(chosen, language, show).encode())
    say(f"Wrote version {chosen.manifest.version} to {path}.")
