"""The project's files: what each was taken for, what became of its figures, and its problems."""

import io
import re

from starlette.responses import Response

from landledger._app import input_folder
from landledger._app.excerpts import split_part, with_cells_changed
from landledger._app.pages import matching
from landledger._app.visit import Visit
from landledger.methods.errors import InputError

_MOST_PROBLEMS = 30


def show(visit: Visit) -> Response:
    if visit.session.is_working:
        return visit.go("working")
    found = visit.session.examination
    parts, problems = (found.parts, found.problems) if found else ((), ())
    names = [part.name for part in parts]
    by_file: dict[str, list[object]] = {file: [] for file in visit.files}
    for part in parts:
        held_by = split_part(part.name, visit.files)
        by_file.setdefault(held_by[0] if held_by else part.name, []).append(part)
    shown = [
        {
            "text": problem,
            "excerpts": visit.excerpts(problem, names),
            "to_match": [name for name in names if matching.is_about_columns(problem, name) and visit.sheet(name)],
        }
        for problem in problems[:_MOST_PROBLEMS]
    ]
    return visit.page(
        "files",
        is_checked=found is not None,
        by_file=by_file,
        own_files=visit.files,
        own_tables=matching.TABLE_NAMES,
        problems=shown,
        more_problems=len(problems) - len(shown),
        unknown_words=matching.unknown_words(visit, found) if found else [],
    )


def check(visit: Visit) -> Response:
    return visit.check(then="review" if visit.text("then") == "review" else "files")


def upload(visit: Visit) -> Response:
    uploads = visit.uploads("files")
    if not uploads:
        raise InputError("Choose one file or more.")
    places = [input_folder.place_for(visit.project, file.filename or "") for file in uploads]
    if len({place.name.casefold() for place in places}) < len(places):
        raise InputError("Two of these files have the same name. Rename one of them.")
    with visit.session.changing():
        taken = [place.name for place in places if input_folder.is_taken(place)]
        if taken and not visit.text("replace"):
            refusals = (f"The project already has a file '{name}'." for name in taken)
            raise InputError([*refusals, "Nothing was added. To replace a file, tick the box and add it again."])
        for place, file in zip(places, uploads, strict=True):
            input_folder.put(visit.project, place, file.file)
    return visit.check(then="files")


def remove(visit: Visit) -> Response:
    with visit.session.changing():
        input_folder.remove(visit.project, input_folder.existing(visit.project, visit.text("file")))
    visit.session.say(
        f"'{visit.text('file')}' was moved to the folder inputs/{input_folder.EARLIER}, which is not read."
    )
    return visit.check(then="files")


def edit(visit: Visit) -> Response:
    """Changes the cells of some lines of a text file."""
    typed = {
        (int(cell[1]), int(cell[2])): visit.text(name)
        for name in visit.form
        if (cell := re.fullmatch(r"cell-([0-9]{1,9})-([0-9]{1,3})", name))
    }
    with visit.session.changing():
        sheet = visit.sheet(visit.text("part"))
        if sheet is None or sheet.digest != visit.text("digest"):
            raise InputError("The file has changed since this page was shown. Nothing was saved.")
        changed = with_cells_changed(sheet, typed)
        if changed != sheet.data:
            input_folder.put(visit.project, visit.project / sheet.file, io.BytesIO(changed))
    return visit.check(then="files")
