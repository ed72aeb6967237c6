"""What is recorded about a version, and the JSON file that holds it."""

import hashlib
import json
from dataclasses import asdict, dataclass, fields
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

    def to_json(self) -> bytes:
        return seal(asdict(self))

    @classmethod
    def from_json(cls, name: str, data: bytes) -> "Manifest":
        record = unseal(name, data)
        record["inputs"] = tuple(RawInput(**raw) for raw in record["inputs"])
        return cls(**{field.name: record[field.name] for field in fields(cls)})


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
