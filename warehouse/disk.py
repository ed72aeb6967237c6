"""Writes that a kill or a full disk cannot leave half done."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from landledger.methods.errors import StoreError

WORK_FOLDER = ".landledger"
"""Locks and caches. Deleting it loses no published figure."""


@contextmanager
def disk_errors(doing: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        where = f" ({error.filename})" if error.filename else ""
        raise StoreError(
            f"Could not {doing}: {error.strerror or error}{where}. "
            "Check the path, its permissions and the free disk space, then run the command again."
        ) from error


def write_whole(path: Path, data: bytes, *, durable: bool = True) -> None:
    """Write beside the file, then rename: a reader sees all of it or none. If `durable`, it outlasts a power cut."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(".partial")
    try:
        partial.write_bytes(data)
        if durable:
            move_in(partial, path)
        else:
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def move_in(partial: Path, path: Path) -> None:
    with partial.open("rb+") as file:
        os.fsync(file.fileno())
    partial.replace(path)
    with suppress(OSError):  # Windows cannot open a folder.
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
