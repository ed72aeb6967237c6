"""One file from which someone else can reproduce a version: its manifest, raw inputs and tables."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from landledger.methods.errors import InputError
from landledger.warehouse.disk import write_whole
from landledger.warehouse.manifest import Manifest
from landledger.warehouse.store import Store

_NEEDED = re.compile(r"store/(versions/\d{6}\.json|raw/[0-9a-f]{64})")
_LARGEST = 10_000_000_000


def write_archive(store: Store, manifest: Manifest, folder: Path) -> Path:
    path, buffer = folder / f"landledger-v{manifest.version}.zip", io.BytesIO()
    about = [
        f"Version {manifest.version} of a land-sector inventory, computed by landledger {manifest.software}.",
        f"To compute it again and compare the results: landledger reproduce {path.name}",
        "tables/ holds the results. store/raw/ holds these inputs, each under its SHA-256:",
        *(f"  {raw.sha256}  {raw.name}" for raw in manifest.inputs),
    ]
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("README.txt", "\n".join(about) + "\n")
        archive.writestr(f"store/versions/{manifest.version:06}.json", manifest.to_json())
        for sha256 in sorted({raw.sha256 for raw in manifest.inputs}):
            archive.writestr(f"store/raw/{sha256}", store.raw(sha256))
        for name in manifest.tables:
            archive.writestr(f"tables/{name}.parquet", store.parquet(manifest, name) or b"", zipfile.ZIP_STORED)
    write_whole(path, buffer.getvalue())
    return path


@contextmanager
def opened_archive(path: Path) -> Iterator[Store]:
    """A store that holds the archive's one version."""
    with TemporaryDirectory() as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                members = [member for member in archive.infolist() if _NEEDED.fullmatch(member.filename)]
                if not members or sum(member.file_size for member in members) > _LARGEST:
                    raise zipfile.BadZipFile
                archive.extractall(folder, members)
        except (zipfile.BadZipFile, zlib.error, OSError, EOFError):
            raise InputError(f"{path} is not a whole archive from `landledger export archive`.") from None
        yield Store(Path(folder))
