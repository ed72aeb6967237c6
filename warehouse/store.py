"""The record of every version. Files are only ever added; a version exists once its manifest does."""

import hashlib
import io
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from landledger.methods.errors import BusyError, InputError, StoreError
from landledger.warehouse.disk import WORK_FOLDER, disk_errors, move_in, write_whole
from landledger.warehouse.manifest import FORMAT, Manifest, seal, unseal
from landledger.warehouse.tables import RESULTS, SOURCES, TABLES

if TYPE_CHECKING:
    import polars as pl

OF_A_VERSION = (*SOURCES, *RESULTS, "emission_history", "recalculations")
"""The tables that each version stores."""
_LONGEST_NAME = 100


def _has_hash(path: Path, sha256: str) -> bool:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == sha256
    except OSError:
        return False


@dataclass(frozen=True)
class Store:
    project: Path

    @property
    def folder(self) -> Path:
        return self.project / "store"

    @contextmanager
    def lock(self) -> Iterator[None]:
        """One writer at a time. The system holds the lock, so it ends with the process."""
        from filelock import FileLock, Timeout

        lock = FileLock(self.project / WORK_FOLDER / "lock")
        with disk_errors("lock the project"):
            (self.project / WORK_FOLDER).mkdir(exist_ok=True)
            try:
                lock.acquire(timeout=0.2)  # The app takes it for an instant, to see whether it is free.
            except Timeout:
                raise BusyError(f"Another run holds {self.project}. Try again when it has finished.") from None
        try:
            yield
        finally:
            lock.release()

    def _name(self, path: Path) -> str:
        return path.relative_to(self.project).as_posix()

    def _bytes(self, path: Path) -> bytes:
        try:
            return path.read_bytes()
        except OSError as error:
            raise StoreError(
                f"{self._name(path)} cannot be read: {error.strerror}. Restore it from a backup of store/."
            ) from None

    def _records(self, kind: str) -> list[Path]:
        marker = self.folder / "format.json"
        if marker.exists():
            unseal(self._name(marker), self._bytes(marker))
        return sorted((self.folder / kind).glob("[0-9]" * 6 + ".json"))

    def _record(self, kind: str, number: int) -> Path:
        return self.folder / kind / f"{number:06}.json"

    def _last(self, kind: str) -> int:
        return max((int(path.stem) for path in self._records(kind)), default=0)

    def _manifest(self, version: int) -> Manifest:
        path = self._record("versions", version)
        return Manifest.from_json(self._name(path), self._bytes(path))

    def versions(self) -> list[Manifest]:
        return [self._manifest(version) for version in range(1, self._last("versions") + 1)]

    def current(self) -> Manifest | None:
        last = self._last("versions")
        return self._manifest(last) if last else None

    def resolve(self, version: int | str | None) -> Manifest:
        """A version by its number or release name; None is the current one."""
        last = self._last("versions")
        if not last:
            raise InputError("Nothing has been published yet. Run `landledger refresh`.")
        text = str(last if version is None else version).strip()
        number = int(text) if text.isascii() and text.isdigit() and len(text) < 9 else self.releases().get(text, 0)
        if not 1 <= number <= last:
            named = "".join(f", '{name}'" for name in self.releases())
            raise InputError(f"There is no version '{version}'. This project has 1 to {last}{named}.")
        return self._manifest(number)

    def releases(self) -> dict[str, int]:
        records = (unseal(self._name(path), self._bytes(path)) for path in self._records("releases"))
        return {record["name"]: record["version"] for record in records}

    def names_reported(self, name: str | None) -> bool:
        """Whether a name means the last submission. A release that is called so keeps its name."""
        return name == "reported" and name not in self.releases()

    def listing(self) -> list[dict[str, Any]]:
        """The rows of the `versions` table."""
        releases, versions = self.releases(), self.versions()
        withdrawn = {found.withdrawal.withdrawn: found.withdrawal.reason for found in versions if found.withdrawal}
        return [
            {
                "version": found.version,
                "created_at": found.created_at[:19].replace("T", " "),
                "reason": found.reason,
                "release": ", ".join(name for name in releases if releases[name] == found.version) or None,
                "edition": found.edition,
                "gwp": found.gwp,
                "results_hash": found.results_hash,
                "software": found.software,
                "withdrawn": withdrawn.get(found.version),
            }
            for found in versions
        ]

    def release(self, name: str, version: int) -> None:
        """A name, once given, stays with its version."""
        name = name.strip()
        if not name or name.isdigit() or len(name) > _LONGEST_NAME or not name.isprintable():
            raise InputError(
                f"A release needs a name such as BTR1: not a number, and at most {_LONGEST_NAME} characters."
            )
        if (taken := self.releases().get(name)) == version:
            return
        if taken:
            raise InputError(f"'{name}' already marks version {taken}, and a release never moves. Choose another name.")
        with disk_errors("write the release"):
            path = self._record("releases", self._last("releases") + 1)
            write_whole(path, seal({"name": name, "version": version, "created_at": now()}))

    def _table_file(self, sha256: str) -> Path:
        return self.folder / "tables" / f"{sha256}.parquet"

    def _checked(self, path: Path) -> bytes:
        data = self._bytes(path)
        if hashlib.sha256(data).hexdigest() != path.stem:
            raise StoreError(f"{self._name(path)} does not match its hash. Restore it from a backup of store/.")
        return data

    def parquet(self, manifest: Manifest, table: str) -> bytes | None:
        """A table's file, checked against its hash. None if the version predates the table."""
        return self._checked(self._table_file(manifest.tables[table])) if table in manifest.tables else None

    def read(self, version: int, table: str, *, categorical: bool = False) -> "pl.DataFrame":
        """A table as the registry declares it today: what an older version lacks is empty or null.

        `categorical` leaves text that was stored so as it is, which is quicker to pass on.
        """
        import polars as pl

        data = self.parquet(self._manifest(version), table)
        return (
            TABLES[table].empty() if data is None else as_declared(table, pl.read_parquet(data), version, categorical)
        )

    def raw(self, sha256: str) -> bytes:
        return self._checked(self.folder / "raw" / sha256)

    def raw_file(self, sha256: str) -> Path:
        """Where an input lies, checked against its hash without being held in memory."""
        path = self.folder / "raw" / sha256
        if not _has_hash(path, sha256):
            self._checked(path)  # Says what is wrong with it
        return path

    def _keep(self, path: Path, data: bytes | Path) -> None:
        """A file that is already there is written again only if it is damaged. One given by its path is copied."""
        if _has_hash(path, path.stem):
            return
        if isinstance(data, bytes):
            write_whole(path, data)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(".partial")
        try:
            shutil.copyfile(data, partial)
            if not _has_hash(partial, path.stem):
                raise InputError(f"{data.name} changed while it was being read. Run the command again.")
            move_in(partial, path)
        finally:
            partial.unlink(missing_ok=True)

    def _take(self, path: Path, drafted: Path) -> None:
        """Move a file of the draft in. It is copied if it is on another disk, or open in another program."""
        if _has_hash(path, path.stem):
            return
        if not _has_hash(drafted, path.stem):
            raise StoreError("The draft is damaged, or is being made again. Run `landledger check`.")
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            move_in(drafted, path)
        except OSError:
            write_whole(path, self._checked(drafted))

    def publish(
        self, manifest: Manifest, *, tables: Mapping[str, bytes | Path], raw: Mapping[str, bytes | Path]
    ) -> Manifest:
        """Add the next version, with its Parquet files and its inputs under their hashes. The caller holds the lock.

        A table that is given by its path is moved.
        """
        if manifest.version != self._last("versions") + 1:
            raise StoreError(f"Version {manifest.version} is not the next one of the store. Run the command again.")
        with disk_errors("write the store"):
            if not (self.folder / "format.json").exists():
                write_whole(self.folder / "format.json", seal({"format": FORMAT}))
            for sha256, data in raw.items():
                self._keep(self.folder / "raw" / sha256, data)
            for sha256, data in tables.items():
                if isinstance(data, Path):
                    self._take(self._table_file(sha256), data)
                else:
                    self._keep(self._table_file(sha256), data)
            write_whole(self._record("versions", manifest.version), replace(manifest, created_at=now()).to_json())
        return self._manifest(manifest.version)

    def verify(self) -> list[str]:
        """What is missing or damaged."""
        problems, files = [], set()
        for version in range(1, self._last("versions") + 1):
            try:
                manifest = self._manifest(version)
            except StoreError as error:
                problems.append(str(error))
                continue
            files |= {self._table_file(sha256) for sha256 in manifest.tables.values()}
            files |= {self.folder / "raw" / raw.sha256 for raw in manifest.inputs}
        for path in sorted(files):
            try:
                self._checked(path)
            except StoreError as error:
                problems.append(str(error))
        last = self._last("versions")
        lost = [name for name, version in self.releases().items() if version > last]
        return problems + [f"The version of release '{name}' is missing from store/versions." for name in lost]


def as_declared(table: str, stored: "pl.DataFrame", version: int, categorical: bool) -> "pl.DataFrame":
    """A stored table with the numbers of its version, and with nulls in the columns that it lacks."""
    import polars as pl

    declared, implied = TABLES[table], {"version": version, "previous_version": version - 1}
    held = set(stored.columns)
    absent = [pl.lit(implied.get(name), kind).alias(name) for name, kind in declared.schema.items() if name not in held]
    return declared.conform(stored.with_columns(absent) if absent else stored, categorical=categorical)


def as_parquet(frame: "pl.DataFrame") -> tuple[str, bytes]:
    """The file's hash, and the file."""
    buffer = io.BytesIO()
    frame.rechunk().write_parquet(buffer, compression_level=1, statistics=False)
    return hashlib.sha256(buffer.getbuffer()).hexdigest(), buffer.getvalue()


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
