"""Keeps a good copy of each of FAO's data sets. A new file is read and checked before it replaces one."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from urllib.parse import urljoin, urlsplit

from landledger.methods.errors import InputError
from landledger.sources.download_options import DATA_SETS, DISPENSABLE, DataSet, DownloadOptions, copy_of
from landledger.sources.files import DOWNLOADS, InputFile
from landledger.sources.options import ReadingOptions
from landledger.sources.transfer import TransferError, get
from landledger.warehouse.disk import disk_errors, write_whole

_DAY = 86_400


@dataclass(frozen=True)
class _Record:
    """What is known of a copy. It counts only while `of` fits the copy and its address."""

    of: str
    validators: dict[str, str]
    fetched_at: float
    confirmed_at: float


def fetch_all(
    project: Path, options: DownloadOptions, progress: Callable[[str], None], at_hand: Callable[[], set[str]]
) -> list[str]:
    """Returns the warnings. `at_hand` gives the tables that inputs/ fills, which need no download."""
    addresses, index_fault = {"FRA": options.fra_address}, "FAOSTAT's index does not list it"
    if set(options.data_sets) - {"FRA"}:
        try:
            progress("Downloading FAOSTAT's index")
            addresses = _index(options) | addresses
        except TransferError as error:
            index_fault = f"for FAOSTAT's index, {error}"
    warnings, lacking = [], {}
    for code in dict.fromkeys(options.data_sets):
        title, path = DATA_SETS[code][0], copy_of(project, code)
        try:
            if code not in addresses:
                raise TransferError(index_fault)
            _update(path, code, addresses[code], options, progress)
        except TransferError as error:
            if not path.is_file():
                lacking[code] = f"{title} ({code}) could not be downloaded: {error}."
                continue
            record = _recorded(path)
            confirmed = record.confirmed_at if record else path.stat().st_mtime
            warnings.append(
                f"{title} could not be downloaded: {error}. The last good copy is used; it was current on "
                f"{time.strftime('%Y-%m-%d', time.gmtime(confirmed))}, {(time.time() - confirmed) / _DAY:.0f} days ago."
            )
    own = at_hand() if lacking else set()
    for code in (code for code in DATA_SETS if code in DISPENSABLE):
        if code in lacking and DATA_SETS[code][1] not in own:
            warnings.append(f"{lacking.pop(code)} The inventory goes without it.")
    if absent := [fault for code, fault in lacking.items() if DATA_SETS[code][1] not in own]:
        advice = (
            "There is no earlier copy. Fetch these by hand, as the bulk 'All Data Normalized' zips of "
            "www.fao.org/faostat and the bulk zip of fra-data.fao.org, and put them in inputs/. "
            "Or take them out of `data_sets`, or set `download = false`."
        )
        raise InputError([*absent, advice])
    return warnings + [f"{fault} The files in inputs/ are used." for fault in lacking.values()]


def _index(options: DownloadOptions) -> dict[str, str]:
    reply = get(options.faostat_index, {}, options, lambda _: None)
    try:
        listed = json.loads((reply.data or b"").decode("utf-8-sig", errors="replace"))["Datasets"]["Dataset"]
        found = {entry["DatasetCode"]: urljoin(options.faostat_index, entry["FileLocation"]) for entry in listed}
    except (ValueError, KeyError, TypeError, RecursionError):
        raise TransferError("the reply is not the list of data sets") from None
    # The index cannot send us to a host that the settings do not name.
    home = urlsplit(options.faostat_index)[:2]
    return {code: address for code, address in found.items() if urlsplit(address)[:2] == home}


def _recorded(path: Path) -> _Record | None:
    with suppress(OSError, ValueError, TypeError):
        return _Record(**json.loads(path.with_suffix(".json").read_text()))
    return None


def _update(path: Path, code: DataSet, address: str, options: DownloadOptions, progress: Callable[[str], None]) -> None:
    def identity(data: bytes) -> str:
        return hashlib.sha256(address.encode() + data).hexdigest()

    def show(count: int) -> None:
        progress(f"Downloading {DATA_SETS[code][0]}: {count / 1e6:.1f} MB")

    old, record, now = path.read_bytes() if path.is_file() else None, _recorded(path), time.time()
    if not (old and record and record.of == identity(old) and now - record.fetched_at < options.max_age_days * _DAY):
        record = None
    reply = get(address, record.validators if record else {}, options, show)
    if reply.data is not None and reply.data != old:
        progress(f"Checking {DATA_SETS[code][0]}")
        _inspect(code, reply.data, old)
    fetched_at = record.fetched_at if record and reply.data is None else now
    record = _Record(identity(reply.data or old or b""), reply.validators, fetched_at, now)
    with disk_errors("save a download"):
        if reply.data is not None and reply.data != old:
            write_whole(path, reply.data)
        write_whole(path.with_suffix(".json"), json.dumps(asdict(record)).encode())


def _inspect(code: DataSet, new: bytes, old: bytes | None) -> None:
    """Refuse a file that cannot be read, is of another data set, or lacks an item that the last one had."""
    name = f"{DOWNLOADS}/{code}.zip"
    if not new.startswith(b"PK"):
        raise TransferError("the reply is a web page" if new.lstrip()[:1] == b"<" else "the reply is not a zip file")
    try:
        items = _items(name, new)
    except InputError as error:
        raise TransferError(f"the new file was refused ({error.problems[0].rstrip('.')})") from None
    if not any(table == DATA_SETS[code][1] for table, _ in items):
        raise TransferError("the new file holds none of this data set's figures")
    with suppress(InputError):
        if lost := sorted(item for _, item in (_items(name, old) if old else set()) - items):
            raise TransferError(f"the new file lacks {', '.join(lost)} (delete {name} to accept that)")


def _items(name: str, data: bytes) -> set[tuple[str, str]]:
    from landledger.sources.inputs import read_inputs

    tables = read_inputs([InputFile.of(name, data, downloaded=True)], ReadingOptions()).tables
    return {
        (table, " ".join(words))
        for table, rows in tables.items()
        if not rows.is_empty()
        for words in rows.select(column for column in ("item", "element", "variable") if column in rows).unique().rows()
    }
