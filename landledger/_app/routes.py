"""Every address of the app, and the function that answers it."""

from collections.abc import Awaitable, Callable

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Mount, Route

from landledger._app.pages import downloads, figures, files, gaps, matching, review, settings, start, versions
from landledger._app.session import Session
from landledger._app.visit import DATA, Visit
from landledger.methods.errors import LandledgerError

Answer = Callable[[Visit], Response]

_PAGES: dict[str, Answer] = {
    "": start.home,
    "working": start.working,
    "files": files.show,
    "template": downloads.template,
    "match": matching.show,
    "settings": settings.show,
    "review": review.show,
    "figures": figures.show,
    "explain": figures.explain,
    "gaps": gaps.show,
    "versions": versions.show,
    "downloads": downloads.show,
    "download": downloads.download,
}
_ACTIONS: dict[str, tuple[Answer, str]] = {
    "create": (start.create, "./"),
    "language": (start.choose_language, "./"),
    "check": (files.check, "files"),
    "upload": (files.upload, "files"),
    "remove": (files.remove, "files"),
    "edit": (files.edit, "files"),
    "match-columns": (matching.match_columns, "files"),
    "match-words": (matching.match_words, "files"),
    "save-settings": (settings.save, "settings"),
    "accept": (review.accept, "review"),
    "publish": (review.publish, "review"),
    "release": (versions.release, "versions"),
    "withdraw": (versions.withdraw, "versions"),
    "take-text": (downloads.take_text, "downloads"),
}
"""What changes the project, each with the page that shows its refusal."""
_WITHOUT_A_PROJECT = (start.home, start.create, start.choose_language)
_MOST_FIELDS = 2000


def application(session: Session, secret: str) -> Starlette:
    routes = [
        *(Route(f"/{path}", _endpoint(session, answer, None)) for path, answer in _PAGES.items()),
        *(Route(f"/{path}", _endpoint(session, *action), methods=["POST"]) for path, action in _ACTIONS.items()),
        *(Route(f"/{name}", _file(name)) for name in ("app.css", "app.js")),
    ]
    return Starlette(routes=[Mount(f"/{secret}", routes=routes)])


def _file(name: str) -> Callable[[Request], Response]:
    return lambda _: FileResponse(DATA / name)


def _endpoint(session: Session, answer: Answer, if_refused: str | None) -> Callable[[Request], Awaitable[Response]]:
    def answered(visit: Visit) -> Response:
        if not session.is_project and answer not in _WITHOUT_A_PROJECT:
            return visit.go("./")
        try:
            return answer(visit)
        except LandledgerError as error:
            session.complain(error)
            return visit.go(if_refused) if if_refused else visit.page("refused")

    async def endpoint(request: Request) -> Response:
        async with request.form(max_fields=_MOST_FIELDS) as form:
            return await run_in_threadpool(answered, Visit(session, request.query_params, form))

    return endpoint
