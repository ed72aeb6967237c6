"""What is recorded about a version, and the JSON file that holds it."""

import hashlib
import json
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from landledger.methods.errors import StoreError

FORMAT = 1


@dataclass(frozen=True)
class RawInput:
    name: str
    sha256: str
    size: int
    downloaded: bool


@dataclass(frozen=True)
class Withdrawal:
    withdrawn: int
    restored: int
    reason: str


@dataclass(frozen=True)
class Manifest:
    version: int
    created_at: str
    reason: str
    software: str
    software_hash: str
    """Of the readers, equations and default factors."""
    edition: str
    gwp: str
    settings: dict[str, Any]
    inputs: tuple[RawInput, ...]
    figures: dict[str, str]
    """For each source table, a hash of its figures that ignores file names and layouts."""
    results_hash: str
    tables: dict[str, str]
    """For each table, the factors included, the SHA-256 of its Parquet file."""
    libraries: dict[str, str] = field(default_factory=dict)
    """The versions of Python and of the main libraries. The first manifests have none."""
    withdrawal: Withdrawal | None = None
    """Set if this version is an earlier one again, in the place of one that is withdrawn."""

    def to_json(self) -> bytes:
        return seal(asdict(self))

    @classmethod
    def from_json(cls, name: str, data: bytes) -> "Manifest":
        return cls.from_record(unseal(name, data))

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Manifest":
        known = {found.name: record[found.name] for found in fields(cls) if found.name in record}
        known["inputs"] = tuple(RawInput(**raw) for raw in record["inputs"])
        known["withdrawal"] = Withdrawal(**record["withdrawal"]) if record.get("withdrawal") else None
        return cls(**known)


def _checksum(record: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()


def seal(record: dict[str, Any]) -> bytes:
    """JSON with the store's format number and a checksum."""
    record = {"format": FORMAT, **record}
    return json.dumps({**record, "checksum": _checksum(record)}, indent=1).encode()


def unseal(name: str, data: bytes) -> dict[str, Any]:
    try:
        record: dict[str, Any] = json.loads(data)
        if record["format"] > FORMAT:
            raise StoreError(
                f"{name} is of store format {record['format']}, and this landledger reads up to format "
                f"{FORMAT}. Install a newer landledger; the store was not touched."
            )
        if record.pop("checksum") == _checksum(record):
            return record
    except (ValueError, KeyError, TypeError):
        pass
    raise StoreError(f"{name} is damaged or was edited. Restore it from a backup of store/.")
