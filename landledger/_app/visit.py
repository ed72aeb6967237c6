"""One request to a page: what was asked, and the ways to answer it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from starlette.datastructures import FormData, QueryParams, UploadFile
from starlette.responses import HTMLResponse, RedirectResponse, Response

from landledger._app import excerpts, input_folder
from landledger._app.excerpts import Excerpt, Sheet
from landledger._app.session import Progress, Session
from landledger._language import LANGUAGES, Language
from landledger.methods.errors import InputError
from landledger.pipeline.settings import load_settings
from landledger.reports import naming
from landledger.sources.options import ReadingOptions

DATA = Path(__file__).parent / "data"
_UNITS = {"t_ha": "t/ha", "ha": "ha", "m3": "m³", "cm": "cm", "m": "m", "t": "t", "percent": "%"}


@cache
def _templates() -> Environment:
    """Everything that comes from the project is escaped."""
    loader = FileSystemLoader(DATA)
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def column_label(language: Language, column: str) -> str:
    """`area_ha` as `Area (ha)`."""
    found = re.fullmatch(rf"(.+?)(?<!_per)_({'|'.join(_UNITS)})", column)
    return f"{language.title(found[1])} ({_UNITS[found[2]]})" if found else language.title(column)


@dataclass
class Visit:
    session: Session
    query: QueryParams
    form: FormData
    _sheets: dict[str, Sheet | None] = field(default_factory=dict)

    @property
    def project(self) -> Path:
        return self.session.project

    def text(self, name: str) -> str:
        """What was typed or picked under a name; empty if nothing was."""
        given = self.form.get(name, self.query.get(name, ""))
        return given if isinstance(given, str) else ""

    def whole_number(self, name: str) -> int | None:
        given = self.text(name).strip()
        if given and not re.fullmatch(r"[0-9]{1,9}", given):
            raise InputError(f"'{given}' is not a whole number.")
        return int(given) if given else None

    def uploads(self, name: str) -> list[UploadFile]:
        return [file for file in self.form.getlist(name) if isinstance(file, UploadFile) and file.filename]

    def page(self, template: str, **shown: object) -> Response:
        session, language = self.session, self.session.language
        notices = []
        if template != "working":  # That page is gone in a second.
            notices, session.notices = session.notices, []
        page = _templates().get_template(f"{template}.html")
        return HTMLResponse(
            page.render(
                t=language,
                label=partial(column_label, language),
                category=partial(naming.category, language),
                cause=partial(naming.cause, language),
                version_reason=partial(naming.reason, language),
                factor_name=partial(naming.factor, language),
                languages=LANGUAGES,
                here=template,
                project=session.project.name,
                is_project=session.is_project,
                is_held=session.is_held_by_another,
                notices=notices,
                **shown,
            )
        )

    def go(self, page: str) -> Response:
        return RedirectResponse(page, 303)

    def work(self, task: Callable[[Progress], None], then: str) -> Response:
        self.session.start(task, then)
        return self.go("working")

    def check(self, then: str) -> Response:
        return self.work(self.session.check, then)

    def download(self, name: str, data: bytes) -> Response:
        saved_as = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
        return Response(data, headers=saved_as, media_type="application/octet-stream")

    @cached_property
    def files(self) -> list[str]:
        return input_folder.names(self.project)

    @cached_property
    def reading(self) -> ReadingOptions:
        try:
            return load_settings(self.project).reading
        except InputError:
            return ReadingOptions()

    def sheet(self, part: str) -> Sheet | None:
        """A text file or a sheet of the project as it is now."""
        if part not in self._sheets:
            self._sheets[part] = None
            if (found := excerpts.split_part(part, self.files)) and (
                self.project / found[0]
            ).stat().st_size <= excerpts.LARGEST:
                file, name = found
                data = (self.project / file).read_bytes()
                self._sheets[part] = excerpts.open_sheet(file, name, data, self.reading.mappings(file))
        return self._sheets[part]

    def excerpts(self, message: str, parts: Sequence[str]) -> list[Excerpt]:
        return excerpts.excerpts(excerpts.cited_lines(message, parts), self.sheet)
