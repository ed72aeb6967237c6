"""A map too large to hold in memory, which is read from the disk a piece at a time."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from landledger.methods.errors import InputError

TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
HELD_BYTES = 8_000_000
"""A smaller map is held like any other input."""


@dataclass(frozen=True)
class LargeMap:
    path: Path
    size: int
    modified: int

    @classmethod
    def at(cls, path: Path) -> "LargeMap | None":
        """None if the file is small, or no TIFF."""
        status = path.stat()
        if status.st_size <= HELD_BYTES:
            return None
        with path.open("rb") as file:
            return cls(path.absolute(), status.st_size, status.st_mtime_ns) if file.read(4) in TIFF_MARKS else None

    def sha256(self) -> str:
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    def refuse_if_changed(self, name: str) -> None:
        """What was counted has to be what was hashed."""
        if not self.path.is_file() or LargeMap.at(self.path) != self:
            raise InputError(f"{name} changed while it was being read. Run the command again.")
