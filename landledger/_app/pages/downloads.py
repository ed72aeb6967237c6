"""The report, the tables and the document of a version, and the blank template."""

import io
import tempfile
import zipfile
from pathlib import Path

from starlette.responses import Response

from landledger._app.pages import figures
from landledger._app.visit import Visit
from landledger._comparing import compared_in_tables, earlier_version
from landledger.methods.errors import InputError
from landledger.reports.analysis_workbook import write_analysis
from landledger.reports.nid.exporting import take_typed_text, write_documents
from landledger.reports.page.rendering import render
from landledger.reports.published import Published
from landledger.reports.workbooks import write_workbooks
from landledger.sources.own.templates import tables_named, write_template
from landledger.warehouse.disk import disk_errors


def _published(visit: Visit) -> figures.Viewed:
    chosen = figures.viewed(visit, visit.text("version") or str(visit.session.store.resolve(None).version))
    if chosen is None or chosen.name == figures.DRAFT:
        raise InputError("Only a published version can be downloaded.")
    return chosen


def show(visit: Visit) -> Response:
    versions = [str(row["version"]) for row in visit.session.store.listing()[::-1]]
    return visit.page("downloads", viewed=_published(visit) if versions else None, versions=versions)


def template(visit: Visit) -> Response:
    with tempfile.TemporaryDirectory() as folder:
        path, language = Path(folder, "template.xlsx"), visit.session.language
        write_template(path, tables_named([], every=visit.text("tables") == "all"), language)
        return visit.download(path.name, path.read_bytes())


def download(visit: Visit) -> Response:
    chosen = _published(visit)
    if visit.text("what") == "report":
        page = render(chosen.version, visit.session.language.code, lambda _: None)
        return visit.download(f"report_{chosen.country}_v{chosen.name}.html", page.encode())
    with disk_errors("write the download"), tempfile.TemporaryDirectory() as folder:
        paths = _written(visit, chosen.version, Path(folder))
        if len(paths) == 1:
            return visit.download(paths[0].name, paths[0].read_bytes())
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for path in paths:
                archive.write(path, path.name)
        return visit.download(f"CRT_{chosen.country}_v{chosen.name}.zip", buffer.getvalue())


def _written(visit: Visit, version: Published, folder: Path) -> list[Path]:
    year = visit.whole_number("year")
    years = [version.check_year(year)] if year else list(version.years)
    match visit.text("what"):
        case "crt":
            return write_workbooks("crt", version, compared_in_tables(version, None), years, folder, lambda _: None)
        case "xlsx":
            return write_analysis(version, years, folder)
        case "nid":
            earlier, moved = earlier_version(version, None)
            return write_documents(version, earlier, moved, folder, visit.session.language, visit.session.say)
    raise InputError(f"'{visit.text('what')}' is not in the list.")


def take_text(visit: Visit) -> Response:
    """Only the text in the marked places is kept, and not the file."""
    chosen, uploads = _published(visit), visit.uploads("document")
    if not uploads:
        raise InputError("Choose one file or more.")
    with visit.session.changing():
        count = take_typed_text(chosen.version, chosen.country, uploads[0].filename or "", uploads[0].file.read())
    visit.session.say(f"Places with new text: {count}. The next document that you download has it.")
    return visit.go("downloads")
