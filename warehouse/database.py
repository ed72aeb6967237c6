"""`warehouse.duckdb`: built from the store beside the old one, and swapped in by renaming."""

import hashlib
import json
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from landledger.methods.errors import StoreError
from landledger.warehouse.disk import WORK_FOLDER, disk_errors, move_in
from landledger.warehouse.store import Store
from landledger.warehouse.tables import TABLES
from landledger.warehouse.views import VIEWS

if TYPE_CHECKING:
    from landledger.warehouse.loading import Connection

FILE_NAME = "warehouse.duckdb"
OFFLINE: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}
_SWAP_ATTEMPTS = 5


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
    from landledger.warehouse.loading import load_version

    work, current = store.project / WORK_FOLDER, store.resolve(None)
    partial, target = work / "partial.duckdb", store.project / FILE_NAME
    with disk_errors("build the warehouse"):
        try:
            _remove(partial)
            shutil.copyfile(_history(store, afresh), partial)
            with _writing(partial) as connection:
                load_version(connection, store, current)
            _swap(partial, target)
        finally:
            _remove(partial)
        (work / "warehouse.json").write_text(_state(target, store.listing()))


def _history(store: Store, afresh: bool) -> Path:
    """A database of every version's totals. It is kept, so that a new version adds only its own."""
    from landledger.warehouse.loading import OF_EVERY_VERSION, load_history

    path = store.project / WORK_FOLDER / "history.duckdb"
    stamp = path.with_suffix(".json")
    wanted = [[version.tables.get(name) for name in OF_EVERY_VERSION] for version in store.versions()]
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
        stamp.write_text(_state(path, wanted))
    return path


@contextmanager
def _writing(path: Path) -> Iterator["Connection"]:
    import duckdb

    try:
        # DuckDB 1.x cannot open the files that 2.0 writes by default.
        config = {**OFFLINE, "storage_compatibility_version": "v1.0.0"}
        with _under_a_plain_path(path) as plain, duckdb.connect(plain, config=config) as connection:
            # These three take a fifth of the time, and save a tenth of the space.
            connection.execute("SET disabled_compression_methods = 'fsst,alp,alprd'")
            connection.execute("SET enable_progress_bar = false; BEGIN")
            yield connection
            connection.execute("COMMIT; CHECKPOINT")
    except (duckdb.OperationalError, duckdb.FatalException) as error:
        raise OSError(str(error).splitlines()[0]) from error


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
