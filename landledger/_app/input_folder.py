"""Adds, replaces and removes the files under `inputs/`. A file that gives way is kept, so nothing is lost."""

import re
import shutil
from itertools import count
from pathlib import Path
from typing import BinaryIO

from landledger.methods.errors import InputError
from landledger.sources.files import input_paths, is_litter
from landledger.warehouse.disk import move_in

EARLIER = ".earlier"
"""The folder under `inputs/` for replaced and removed files. It is never read."""
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)
_LONGEST_NAME = 200


def names(project: Path) -> list[str]:
    return [path.relative_to(project).as_posix() for path in input_paths(project / "inputs")]


def existing(project: Path, name: str) -> Path:
    """Only a name that the folder's own listing has can lead to a file."""
    if name not in names(project):
        raise InputError(f"The project has no file '{name}'.")
    return project / name


def place_for(project: Path, file_name: str) -> Path:
    if not file_name or _NOT_IN_A_NAME.search(file_name) or len(file_name.encode(errors="replace")) > _LONGEST_NAME:
        raise InputError(f"'{file_name}' cannot be the name of an input file. Rename it, and add it again.")
    if is_litter(file_name):
        raise InputError(f"'{file_name}' is named like a backup or a hidden file, and would not be read. Rename it.")
    path = project / "inputs" / file_name
    if path.is_dir():
        raise InputError(f"'{file_name}' is the name of a folder of the project. Rename the file.")
    return path


def is_taken(path: Path) -> bool:
    return path.exists() or path.is_symlink()


def put(project: Path, path: Path, content: BinaryIO) -> None:
    path.parent.mkdir(exist_ok=True)
    partial = path.with_name(".arriving")
    try:
        partial.unlink(missing_ok=True)
        with partial.open("xb") as file:
            shutil.copyfileobj(content, file)
        if path.exists():
            shutil.copyfile(path, _place_of_earlier(project, path))
        move_in(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def remove(project: Path, path: Path) -> None:
    shutil.move(path, _place_of_earlier(project, path))


def _place_of_earlier(project: Path, path: Path) -> Path:
    folder = project / "inputs" / EARLIER
    folder.mkdir(exist_ok=True)
    return next(place for number in count(1) if not is_taken(place := folder / f"{number} {path.name}"))
