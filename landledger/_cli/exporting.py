"""Commands that write a published version out."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from landledger._cli.output import HERE, LANGUAGE, ProjectOption, VersionOption, progress, say, tell
from landledger._project import open_project
from landledger.methods.errors import InputError
from landledger.warehouse.disk import disk_errors
from landledger.warehouse.store import Store

if TYPE_CHECKING:
    from landledger.reports.published import Published

CountriesOption = Annotated[
    list[str] | None, typer.Option("--country", metavar="ISO3", help="Default: all. May be repeated.")
]
_OF_THE_PROJECT = ("inputs", "store", "downloads", "inventory.toml", "warehouse.duckdb", ".landledger")


class Layout(StrEnum):
    crt = "crt"
    etf = "etf"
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
    es = "es"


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
            "else the version before the last recalculation. For crt, `reported` is the last submission."
        ),
    ] = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For etf: your own export from the UNFCCC's reporting tool.")
    ] = None,
    version: VersionOption = None,
    project: ProjectOption = HERE,
) -> None:
    """Write reporting tables, data files or an archive."""
    from landledger._comparing import compared_in_tables, earlier_version
    from landledger.reports import exports
    from landledger.reports.analysis_workbook import write_analysis
    from landledger.reports.crt.recalculations import against_nothing
    from landledger.reports.nid.exporting import write_documents
    from landledger.reports.published import Published
    from landledger.reports.workbooks import write_workbooks
    from landledger.warehouse.archive import write_archive

    if layout is Layout.archive and (countries or years):
        raise InputError("An archive holds a whole version, so it takes neither --country nor --year.")
    if layout is Layout.nid and years:
        raise InputError("The document covers the whole series, so it takes no --year.")
    if (layout is Layout.etf) != (template is not None):
        raise InputError(
            "`export etf` fills your own export from the reporting tool: --template FILE goes with etf alone."
        )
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
        elif template:
            paths = _fill_template(chosen, dates, template, folder, show)
        elif layout is Layout.nid:
            paths = write_documents(chosen, *earlier_version(chosen, against), folder, LANGUAGE.get(), tell)
        else:
            compared = compared_in_tables(chosen, against) if layout is Layout.crt else against_nothing
            paths = write_workbooks(layout, chosen, compared, dates, folder, show)
    say(f"Wrote version {number} to {paths[0] if len(paths) == 1 else f'{len(paths)} files in {folder}'}.")
    if layout in (Layout.crt, Layout.etf) and chosen.manifest.gwp != "AR5":
        tell(f"Warning: the CO2 equivalents are by {chosen.manifest.gwp}, and the reporting rules ask for AR5.")


def _fill_template(
    chosen: "Published", years: list[int], template: Path, folder: Path, show: Callable[[str], None]
) -> list[Path]:
    from landledger.reports.etf.filling import fill_template

    filled = fill_template(chosen, years, template, folder, show)
    unplaced = len(filled.listed) - filled.replaced
    say(
        f"{filled.placed:,} cells were placed in {filled.paths[0]}. {unplaced:,} found no place: see {filled.paths[1]}."
    )
    if filled.replaced:
        tell(f"Warning: a notation key replaces {filled.replaced:,} figure(s) of the template. That list has them too.")
    tell("We could not try the import into the reporting tool. Check its tables against `landledger export crt`.")
    return filled.paths


def report(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path("report.html"),
    language: Annotated[
        Language | None, typer.Option("--language", help="en, fr or es; default: the project's.")
    ] = None,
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
        write_whole(path, render(chosen, language or LANGUAGE.get().code, show).encode())
    say(f"Wrote version {chosen.manifest.version} to {path}.")
