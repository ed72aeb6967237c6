"""Tells cheaply whether anything that a version rests on has changed. Imports no heavy library."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from importlib import util
from pathlib import Path
from typing import Any

from landledger.warehouse.manifest import Manifest

_ROOMS = ("methods", "sources", "checks", "pipeline", "assets")


def _folder(room: str) -> Path:
    spec = util.find_spec(f"landledger.{room}")
    if spec is None or spec.origin is None:
        raise ImportError(f"landledger.{room} is not installed")
    return Path(spec.origin).parent


def hash_code() -> str:
    """A hash of the readers, equations and default factors as they are on disk now."""
    digest = hashlib.sha256()
    for room in _ROOMS:
        folder = _folder(room)
        files = {
            file.relative_to(folder).as_posix(): file for file in folder.rglob("*") if file.suffix in (".py", ".csv")
        }
        for name in sorted(files):
            digest.update(f"{room}/{name}\0".encode() + files[name].read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


software_hash = cache(hash_code)


def fingerprint(inputs: Iterable[tuple[str, str]], settings: dict[str, Any], software: str) -> str:
    """`inputs` are the files' names and hashes."""
    relevant = {key: value for key, value in settings.items() if key != "scope"}
    return hashlib.sha256(json.dumps([sorted(inputs), relevant, software], sort_keys=True).encode()).hexdigest()


def fingerprint_of(manifest: Manifest) -> str:
    return fingerprint(((raw.name, raw.sha256) for raw in manifest.inputs), manifest.settings, manifest.software_hash)
