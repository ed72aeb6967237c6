"""Creating a project, choosing the language, and waiting for work to end."""

import unicodedata

from starlette.responses import Response

from landledger._app.visit import Visit
from landledger._creating import create_project
from landledger._language import LANGUAGES, Language
from landledger.methods.countries import countries
from landledger.methods.errors import InputError

_RETURNS_TO = ("files", "settings", "review", "figures", "versions", "downloads")


def country_choices(language: Language) -> list[tuple[str, str]]:
    """Codes and names, in the order of the names."""
    named = [(code, language.country(code, name)) for code, name in countries().select("country", "name").rows()]
    return sorted(named, key=lambda pair: unicodedata.normalize("NFKD", pair[1].casefold()))


def home(visit: Visit) -> Response:
    if visit.session.is_project:
        return visit.go("files")
    return visit.page("start", countries=country_choices(visit.session.language), folder=visit.project)


def create(visit: Visit) -> Response:
    if not visit.text("country"):
        raise InputError("Choose a country.")
    language = visit.session.language.code
    create_project(visit.project, [visit.text("country")], download=bool(visit.text("download")), language=language)
    return visit.go("files")


def choose_language(visit: Visit) -> Response:
    if (code := visit.text("language")) in LANGUAGES:
        visit.session.speak(code)
    return visit.go(visit.text("here") if visit.text("here") in _RETURNS_TO else "./")


def working(visit: Visit) -> Response:
    work = visit.session.work
    if work is None or work.is_done:
        return visit.go(work.then if work else "files")
    return visit.page("working", step=work.step)
