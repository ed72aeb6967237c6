"""landledger's version number, from git. The build reads this file by itself, so it imports nothing of ours.

A commit with the tag v1.2.0 is 1.2.0. Any other is numbered after the last tag, by its time in UTC and its hash:
1.2.0.post20270131120000+g5385298ab1cd. That needs no history, so a shallow clone has a number too.
"""

import os
import re
import subprocess
from functools import cache
from pathlib import Path

_UNTAGGED = "0.1.0"
_ROOT = Path(__file__).resolve().parents[1]


def _git(root: Path, *arguments: str) -> str:
    """What git prints; nothing if it fails or is not installed."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")} | {"TZ": "UTC0"}
    try:
        command = ["git", "--no-optional-locks", *arguments]
        ran = subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True, check=True)
    except (OSError, subprocess.SubprocessError):
        return ""
    return ran.stdout.strip()


def of_checkout(root: Path) -> str | None:
    """None if the folder is not a git checkout. Edits that are not committed add `.edited`."""
    if not (root / ".git").exists():
        return None
    commit = _git(root, "log", "-1", "--no-show-signature", "--format=%cd %H", "--date=format-local:%Y%m%d%H%M%S")
    if not commit:
        return None
    time, sha = commit.split()
    described = _git(root, "describe", "--tags", "--long", "--match", "v[0-9]*")
    tagged = re.fullmatch(r"v(\d+(?:\.\d+)*)-(\d+)-g\w+", described)
    edited = ".edited" if _git(root, "status", "--porcelain", "--untracked-files=no") else ""
    if tagged and tagged[2] == "0" and not edited:
        return tagged[1]
    return f"{tagged[1] if tagged else _UNTAGGED}.post{time}+g{sha[:12]}{edited}"


def for_build() -> str:
    """A source archive keeps the number that it was made with. A bare copy of the files has none to give."""
    archive = _ROOT / "PKG-INFO"
    kept = (
        re.search(r"^Version: (\S+)", archive.read_text(encoding="utf-8"), re.MULTILINE) if archive.exists() else None
    )
    return kept[1] if kept else of_checkout(_ROOT) or f"{_UNTAGGED}+unknown"


@cache
def software_version() -> str:
    """Of the code that is running. An editable install follows its checkout."""
    from importlib import metadata

    return of_checkout(_ROOT) or metadata.version("landledger")
