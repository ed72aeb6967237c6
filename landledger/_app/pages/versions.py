"""The published versions: naming one as a release, and withdrawing the latest."""

from starlette.responses import Response

from landledger._app.session import Progress
from landledger._app.visit import Visit
from landledger._project import open_project


def show(visit: Visit) -> Response:
    return visit.page("versions", versions=visit.session.store.listing()[::-1])


def release(visit: Visit) -> Response:
    session, name, version = visit.session, visit.text("name").strip(), visit.text("version")

    def task(progress: Progress) -> None:
        progress("Building the warehouse")
        number = open_project(session.project).release(name, version=version or None)
        session.say(f"Version {number} is now the release '{name}'.")

    return visit.work(task, then="versions")


def withdraw(visit: Visit) -> Response:
    session, version, reason = visit.session, visit.text("version"), visit.text("reason").strip()

    def task(progress: Progress) -> None:
        progress("Building the warehouse")
        number = open_project(session.project).withdraw(version, reason=reason)
        session.say(f"Version {version} is withdrawn. Version {number} has the figures of the one before it.")

    return visit.work(task, then="versions")
