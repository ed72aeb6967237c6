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
    libraries, revision = dict(manifest.libraries), _revision(manifest)
    python = libraries.pop("python", None)
    pins = " ".join(f"{name}=={version}" for name, version in libraries.items())
    lines = [f"It was computed by landledger {manifest.software}."]
    if python:
        lines.append(f"It ran on Python {python}.")
    if manifest.software.endswith(".edited"):
        lines.append("That code also had edits which were not committed.")
    if revision:
        lines.append(f"It needs commit {revision}. In a clone of landledger and in a new environment, run:")
        lines += [f"  git checkout {revision}", f"  pip install . {pins or '--constraint constraints.txt'}"]
    else:
        lines += [f"Its commit is not recorded. Find the copy whose software_hash is {manifest.software_hash}.", pins]
    return "\n".join(lines).strip()
