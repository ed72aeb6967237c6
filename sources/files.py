"""Finds a project's input files and holds their bytes, so that what is hashed is what is read."""

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path

from landledger.methods.errors import InputError
from landledger.sources import limits
from landledger.sources.maps.on_disk import LargeMap

DOWNLOADS = "downloads"
_LITTER = {"thumbs.db", "desktop.ini", "ehthumbs.db", "__macosx", "icon\r", "$recycle.bin"}
_UNFINISHED = (".tmp", ".bak", ".swp", ".crdownload", ".part", "~", ":zone.identifier")


@dataclass(frozen=True)
class InputFile:
    name: str
    """Path inside the project, with forward slashes."""
    content: bytes | LargeMap = field(repr=False)
    sha256: str
    downloaded: bool

    @classmethod
    def of(cls, name: str, data: bytes, downloaded: bool = False) -> "InputFile":
        return cls(name, data, hashlib.sha256(data).hexdigest(), downloaded)

    @classmethod
    def at(cls, name: str, path: Path, downloaded: bool = False) -> "InputFile":
        large = LargeMap.at(path)
        return cls(name, large, large.sha256(), downloaded) if large else cls.of(name, path.read_bytes(), downloaded)

    @property
    def data(self) -> bytes:
        return self.content if isinstance(self.content, bytes) else self.content.path.read_bytes()

    @property
    def size(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else self.content.size


def is_litter(name: str) -> bool:
    """Lock files, backups and folder settings that programs leave behind."""
    return name.startswith((".", "~")) or name.lower() in _LITTER or name.lower().endswith(_UNFINISHED)


def input_paths(folder: Path) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"The folder {error.filename} cannot be read: {error.strerror}.")

    found, seen = [], set()
    for parent, folders, files in os.walk(folder, onerror=refuse, followlinks=True) if folder.is_dir() else ():
        if (real := Path(parent).resolve()) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not is_litter(name))
        found += [Path(parent, name) for name in files if not is_litter(name)]
    return sorted(found, key=Path.as_posix)


def find_inputs(project: Path, downloads: list[Path]) -> list[InputFile]:
    own = [_load(project, path, downloaded=False) for path in input_paths(project / "inputs")]
    return own + [_load(project, path, downloaded=True) for path in downloads]


def _load(project: Path, path: Path, *, downloaded: bool) -> InputFile:
    name = os.fsencode(path.relative_to(project).as_posix()).decode(errors="backslashreplace")
    try:
        if (size := path.stat().st_size) > limits.FILE_BYTES:
            raise InputError(f"{name}: it is {size // 10**6:,} MB, and the limit is {limits.FILE_BYTES // 10**6:,} MB.")
        if not path.is_file():
            raise InputError(f"{name}: this is not an ordinary file. Remove it.")
        return InputFile.at(name, path, downloaded)
    except OSError as error:
        raise InputError(
            f"{name} cannot be read: {error.strerror}. Close it in other programs, or remove it."
        ) from None
