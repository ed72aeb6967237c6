"""`warehouse.duckdb`: built from the store beside the old one, and swapped in by renaming."""

import hashlib
import json
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Self

from landledger.methods.errors import StoreError
from landledger.warehouse.disk import WORK_FOLDER, disk_errors, move_in
from landledger.warehouse.manifest import Manifest
from landledger.warehouse.store import OF_A_VERSION, Store, as_declared
from landledger.warehouse.tables import TABLES
from landledger.warehouse.views import VIEWS

if TYPE_CHECKING:
    import polars as pl

    from landledger.warehouse.loading import Connection

FILE_NAME = "warehouse.duckdb"
Config = dict[str, str | bool | int | float | list[str]]
OFFLINE: Config = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}
_SWAP_ATTEMPTS = 5
_SAVE = "COMMIT; CHECKPOINT"


def _state(path: Path, content: object) -> str:
    """What a file was built from, and signs that nothing has changed it since."""
    status = path.stat()
    layout = hashlib.sha256(repr((TABLES, VIEWS)).encode()).hexdigest()
    return json.dumps([content, layout, status.st_size, status.st_mtime_ns])


def warehouse_is_current(store: Store) -> bool:
    try:
        stamp = (store.project / WORK_FOLDER / "warehouse.json").read_text()
        path = store.project / FILE_NAME
        return stamp == _state(path, store.listing()) and not _log(path).exists()
    except OSError:
        return False


def build_warehouse(store: Store, *, afresh: bool = False) -> None:
    """The caller holds the lock. Only `afresh` reads the totals of earlier versions again."""
    with NextWarehouse(store, store.resolve(None).version, afresh=afresh) as warehouse:
        warehouse.swap_in()


class NextWarehouse:
    """The file for one version, built beside the present one. The caller holds the lock.

    DuckDB writes on a thread of its own, so a run can hand it each table of the draft and go on computing. Nobody
    sees the file before `swap_in`, which takes a table that was handed in only if the store has the very same.
    """

    def __init__(self, store: Store, version: int, *, afresh: bool = False) -> None:
        # Here and not on the writer's thread: two threads that import at once can see a module half loaded.
        from landledger.warehouse.loading import create_layout

        self._store, self._version = store, version
        self._partial = store.project / WORK_FOLDER / "partial.duckdb"
        self._hashes: list[tuple[str, Future[str]]] = []
        self._open, self._writer = ExitStack(), ThreadPoolExecutor(1)
        self._connection = self._writer.submit(self._begin, afresh)
        self._writes: list[Future[None]] = [self._writer.submit(lambda: create_layout(self._connection.result()))]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.discard()

    def discard(self) -> None:
        """Throw away whatever was not swapped in."""
        self._writer.shutdown(cancel_futures=True)
        with suppress(OSError):
            self._open.close()
            _remove(self._partial)

    def _begin(self, afresh: bool) -> "Connection":
        _remove(self._partial)
        if self._version > 1:
            shutil.copyfile(_history(self._store, self._version - 1, afresh), self._partial)
        return self._open.enter_context(_writing(self._partial))

    def add(self, name: str, sha256: Future[str], table: "pl.DataFrame") -> None:
        """A table as it will be stored, with the hash of its file."""
        from landledger.warehouse.loading import insert

        rows = as_declared(name, table, self._version, categorical=True)
        self._hashes.append((name, sha256))
        self._writes.append(self._writer.submit(lambda: insert(self._connection.result(), name, rows)))
        # Saving compresses the small tables. It is done while the pools are computed, and again while the checks run.
        if name == "land_areas" or len(self._hashes) == len(OF_A_VERSION) - 1:
            self._writes.append(self._writer.submit(self._save_so_far))

    def _save_so_far(self) -> None:
        self._connection.result().execute(f"{_SAVE}; BEGIN")

    def fits(self, manifest: Manifest) -> bool:
        names = {name for name, _ in self._hashes}
        is_stored = all(manifest.tables.get(name) == sha256.result() for name, sha256 in self._hashes)
        return manifest.version == self._version and is_stored and len(names) == len(self._hashes)

    def swap_in(self) -> None:
        from landledger.warehouse.loading import load_version

        store, current = self._store, self._store.resolve(None)
        if not self.fits(current):
            raise StoreError(f"The new {FILE_NAME} is not of version {current.version}. Run `landledger rebuild`.")
        target = store.project / FILE_NAME
        with disk_errors("build the warehouse"), _as_disk_errors():
            for write in self._writes:
                write.result()
            connection = self._connection.result()
            load_version(connection, store, current, but=dict(self._hashes))
            connection.execute(_SAVE)
            self._open.close()
            _swap(self._partial, target)
            (store.project / WORK_FOLDER / "warehouse.json").write_text(_state(target, store.listing()))


def _history(store: Store, last: int, afresh: bool) -> Path:
    """A database of the totals of the versions up to one. It is kept, so that each version is added once."""
    from landledger.warehouse.loading import OF_EVERY_VERSION, load_history

    path = store.project / WORK_FOLDER / "history.duckdb"
    stamp = path.with_suffix(".json")
    wanted = [[version.tables.get(name) for name in OF_EVERY_VERSION] for version in store.versions()[:last]]
    held = 0
    with suppress(OSError, ValueError, LookupError, TypeError):
        count = len(json.loads(stamp.read_text())[0])
        held = count if not afresh and stamp.read_text() == _state(path, wanted[:count]) else 0
    if held < len(wanted):
        stamp.unlink(missing_ok=True)
        if not held:
            _remove(path)
        with _writing(path) as connection:
            load_history(connection, store, range(held + 1, len(wanted) + 1))
            connection.execute(_SAVE)
        stamp.write_text(_state(path, wanted))
    return path


@contextmanager
def _as_disk_errors() -> Iterator[None]:
    import duckdb

    try:
        yield
    except (duckdb.OperationalError, duckdb.FatalException) as error:
        raise OSError(str(error).splitlines()[0]) from error


@contextmanager
def _writing(path: Path) -> Iterator["Connection"]:
    """In a transaction, which the caller saves."""
    import duckdb

    config: Config = {
        **OFFLINE,
        "storage_compatibility_version": "v1.0.0",  # DuckDB 1.x cannot open the files that 2.0 writes by default.
        "threads": max((os.cpu_count() or 1) // 2, 1),  # The other cores go on computing.
        "write_buffer_row_group_count": 1,
    }
    with _as_disk_errors(), _under_a_plain_path(path) as plain, duckdb.connect(plain, config=config) as connection:
        # These three take a fifth of the time, and save a tenth of the space.
        connection.execute("SET disabled_compression_methods = 'fsst,alp,alprd'")
        connection.execute("SET enable_progress_bar = false; BEGIN")
        yield connection


@contextmanager
def _under_a_plain_path(path: Path) -> Iterator[Path]:
    """DuckDB takes a `?` for the end of the name when it places its log, so such a file is written elsewhere."""
    if "?" not in str(path.resolve()):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, path.name)
        if path.exists():
            shutil.copyfile(path, plain)
        yield plain
        shutil.copyfile(plain, path)


def _log(path: Path) -> Path:
    return path.with_name(f"{path.name}.wal")


def _remove(path: Path) -> None:
    path.unlink(missing_ok=True)
    _log(path).unlink(missing_ok=True)


def _swap(partial: Path, target: Path) -> None:
    for attempt in range(_SWAP_ATTEMPTS):
        try:
            # A log left by someone who wrote to the old file must not be replayed on the new one.
            _log(target).unlink(missing_ok=True)
            move_in(partial, target)
            return
        except PermissionError:
            time.sleep(0.2 * attempt)
    raise StoreError(
        f"{FILE_NAME} is open in another program, so it still shows an earlier version. "
        "Close it there and run `landledger rebuild`; the next refresh also tries again."
    )
