"""Opens zip and gzip files, within the limits."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from landledger.methods.errors import InputError
from landledger.sources import limits
from landledger.sources.files import is_litter

_FAO_TABLE = re.compile(r"(.+)_All_Data[^/]*\.csv$", re.IGNORECASE)
_FAO_CODE_LIST = re.compile(r"(.+)_(?:flags|\w+codes|elements|symboles|sources|releases|s.mbolos)\.csv$", re.IGNORECASE)
_PIECE_BYTES = 1 << 24


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\3\4", b"PK\5\6", b"PK\7\x08"))


def is_gzip(data: bytes) -> bool:
    return data.startswith(b"\x1f\x8b")


def gunzipped(name: str, data: bytes) -> bytes:
    unpacked = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            while piece := stream.read(_PIECE_BYTES):
                if unpacked.tell() + len(piece) > limits.FILE_BYTES:
                    raise InputError(f"{name}: it unzips to more than the limit, {limits.FILE_BYTES // 10**6:,} MB.")
                unpacked.write(piece)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name}: this gzip file is cut off or damaged. Fetch it again.") from None
    return unpacked.getvalue()


@contextmanager
def opened_zip(name: str, data: bytes) -> Iterator[zipfile.ZipFile]:
    """Damage shows only as the members are read."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise InputError(f"{name}: this zip file or workbook is cut off, damaged or locked. Fetch it again.") from None


def members(name: str, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """The files of a zip, without FAOSTAT's lists of codes and its second copy of a table without flags."""
    listed = sorted(archive.infolist(), key=lambda member: member.filename)
    size = sum(member.file_size for member in listed)
    if size > limits.UNZIPPED_BYTES or len(listed) > limits.MEMBERS:
        raise InputError(
            f"{name}: it unzips to {len(listed):,} files of {size // 10**6:,} MB, and the limits are "
            f"{limits.MEMBERS:,} files and {limits.UNZIPPED_BYTES // 10**6:,} MB."
        )
    names = {member.filename for member in listed}
    data_sets = {found[1] for name in names if (found := _FAO_TABLE.match(name))}

    def comes_with_a_table(path: str) -> bool:
        is_code_list = (found := _FAO_CODE_LIST.match(path)) is not None and found[1] in data_sets
        return is_code_list or ("_NOFLAG" in path and path.replace("_NOFLAG", "") in names)

    wanted = [
        member
        for member in listed
        if not (member.is_dir() or any(map(is_litter, PurePosixPath(member.filename).parts)))
        and not comes_with_a_table(member.filename)
    ]
    if not wanted:
        raise InputError(f"{name}: this zip file holds no table. Remove it.")
    return wanted
