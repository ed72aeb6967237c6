"""The draft: the inventory as it would be published now. It is outside the store, and deleting it loses nothing."""

import hashlib
import shutil
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from landledger.methods.errors import InputError, StoreError
from landledger.warehouse.disk import WORK_FOLDER, disk_errors, write_whole
from landledger.warehouse.manifest import Manifest, seal, unseal
from landledger.warehouse.store import OF_A_VERSION, Store, as_parquet

if TYPE_CHECKING:
    import polars as pl

_RECORD = "draft.json"


def _folder(project: Path) -> Path:
    return project / WORK_FOLDER / "draft"


@dataclass
class Draft:
    """Whoever writes to it holds the project's lock."""

    project: Path
    key: str
    """A hash of all that it rests on. It is published only while the project has the same key."""
    manifest: Manifest
    """That of the version which it would become. It lists the tables that are written so far."""
    checked: bool = False
    """Whether every table is there, and every blocking check has passed on them."""
    failure: str | None = None
    _writer: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(1), repr=False, compare=False)
    _unlisted: dict[str, Future[str]] = field(default_factory=dict, repr=False, compare=False)
    """The tables that were handed to the writer, and are not in the manifest yet."""

    @classmethod
    def load(cls, project: Path) -> "Draft | None":
        """A draft that cannot be read is as good as none."""
        try:
            record = unseal(_RECORD, (_folder(project) / _RECORD).read_bytes())
            manifest = Manifest.from_record(record["manifest"])
            return cls(project, record["key"], manifest, record["checked"], record["failure"])
        except (OSError, KeyError, StoreError):
            return None

    @classmethod
    def begin(cls, project: Path, key: str, manifest: Manifest) -> "Draft":
        """An empty draft, in the place of the last."""
        shutil.rmtree(_folder(project), ignore_errors=True)
        draft = cls(project, key, manifest)
        draft.save()
        return draft

    def _write(self, path: Path, data: bytes) -> None:
        with disk_errors("write the draft"):
            write_whole(path, data, durable=False)

    def save(self) -> None:
        self.finish_writing()
        record = {"key": self.key, "checked": self.checked, "failure": self.failure, "manifest": asdict(self.manifest)}
        self._write(_folder(self.project) / _RECORD, seal(record))

    def table_file(self, sha256: str) -> Path:
        return _folder(self.project) / "tables" / f"{sha256}.parquet"

    def write_table(self, name: str, table: "pl.DataFrame") -> Future[str]:
        """The hash of its file, which is written while the run goes on. Readers see it once the draft is saved."""
        self._unlisted[name] = self._writer.submit(self._write_file, table.clone())
        return self._unlisted[name]

    def _write_file(self, table: "pl.DataFrame") -> str:
        sha256, data = as_parquet(table)
        self._write(self.table_file(sha256), data)
        return sha256

    def finish_writing(self) -> None:
        """Wait for the writer, and list its tables. If one could not be written, this raises, now and every time."""
        hashes = {**self.manifest.tables, **{name: write.result() for name, write in self._unlisted.items()}}
        self._unlisted.clear()
        if hashes != self.manifest.tables:
            self.manifest, self.checked = replace(self.manifest, tables=hashes), False

    def close(self) -> None:
        """Nothing is written after this, so the project's lock can go."""
        self._writer.shutdown(cancel_futures=True)

    def write_step(self, name: str, frame: "pl.DataFrame") -> None:
        """A frame on the way to the tables. It is there to be looked at, and is never published."""
        self._write(_folder(self.project) / "steps" / f"{name}.parquet", as_parquet(frame)[1])

    def mark_checked(self, **found: Any) -> None:
        """`found` is the part of the manifest that is known only at the end."""
        self.finish_writing()
        self.manifest, self.checked, self.failure = replace(self.manifest, **found), True, None
        self.save()

    def mark_failed(self, failure: str) -> None:
        self.checked, self.failure = False, failure
        with suppress(StoreError):  # The failure may be a full disk.
            self.save()

    def is_whole(self) -> bool:
        """Whether its files are still those that were checked."""
        try:
            hashes = self.manifest.tables.values()
            return all(hashlib.sha256(self.table_file(sha256).read_bytes()).hexdigest() == sha256 for sha256 in hashes)
        except OSError:
            return False

    @property
    def store(self) -> "DraftStore":
        return DraftStore(self.project, self)


@dataclass(frozen=True)
class DraftStore(Store):
    """For reading only: the store as it would be with the draft as its last version."""

    draft: Draft

    def _last(self, kind: str) -> int:
        return self.draft.manifest.version if kind == "versions" else super()._last(kind)

    def _manifest(self, version: int) -> Manifest:
        return self.draft.manifest if version == self.draft.manifest.version else super()._manifest(version)

    def parquet(self, manifest: Manifest, table: str) -> bytes | None:
        if manifest is not self.draft.manifest or table not in manifest.tables:
            return super().parquet(manifest, table)
        sha256 = manifest.tables[table]
        for path in (self.draft.table_file(sha256), self._table_file(sha256)):  # Publishing moves it to the second.
            with suppress(StoreError):
                return self._checked(path)
        raise InputError("The draft is damaged, or is being made again. Run `landledger check`.")

    def unfinished(self) -> list[str]:
        return [name for name in OF_A_VERSION if name not in self.draft.manifest.tables]

    def steps(self) -> list[Path]:
        return sorted((_folder(self.project) / "steps").glob("*.parquet"))
