"""Which software computed a version, and how to get it again."""

import platform
import re

from landledger.warehouse.manifest import Manifest

_LIBRARIES = (
    *("dagster", "duckdb", "fastexcel", "globalwarmingpotentials"),
    *("numpy", "pandera", "polars", "pyarrow", "scipy"),
)
_COMMITS = {"5f42b1af3b9c40377a4c6ecd906a91a18a153b25b9420c11f48dfb02baca0bb3": "5385298"}
"""By software hash, for code whose version number did not yet name its commit."""


def library_versions() -> dict[str, str]:
    from importlib import metadata

    return {"python": platform.python_version(), **{name: metadata.version(name) for name in _LIBRARIES}}


def _revision(manifest: Manifest) -> str | None:
    """The commit or tag to check out."""
    if named := re.search(r"\+g([0-9a-f]+)", manifest.software):
        return named[1]
    is_tagged = manifest.libraries and "+" not in manifest.software
    return f"v{manifest.software}" if is_tagged else _COMMITS.get(manifest.software_hash)


def how_to_install(manifest: Manifest) -> str:
    libraries = dict(manifest.libraries)
    python = f" on Python {libraries.pop('python')}" if "python" in libraries else ""
    pins = " ".join(f"{name}=={version}" for name, version in libraries.items())
    made_by = f"It was computed by landledger {manifest.software}{python}"
    revision = _revision(manifest)
    if revision is None:
        return (
            f"{made_by}, whose commit is not recorded. Find the copy that ran on {manifest.created_at[:10]}: "
            f"its software_hash is {manifest.software_hash}. {pins}"
        ).strip()
    edited = ", with edits that were not committed" if manifest.software.endswith(".edited") else ""
    return (
        f"{made_by}, which is {'tag' if revision.startswith('v') else 'commit'} {revision}{edited}. "
        f"To install that, run in a clone of landledger and in a new environment:\n"
        f"  git checkout {revision}\n  pip install . {pins or '--constraint constraints.txt'}"
    )
