"""Which language a user reads."""

import os
import re
from contextlib import suppress
from pathlib import Path

LANGUAGES = {"en": "English", "fr": "Français", "es": "Español"}
VARIABLE = "LANDLEDGER_LANGUAGE"
_SETTING = re.compile(r"""^\s*(?:inventory\.)?language\s*=\s*["'](\w+)["']""", re.MULTILINE)


def chosen_language(project: Path | None) -> str:
    """That of the environment, else that of the project's settings, else English.

    The setting is looked for without parsing the file, so that a fault in the file can be told in that language.
    """
    if (code := os.environ.get(VARIABLE, "").strip().lower()[:2]) in LANGUAGES:
        return code
    with suppress(OSError):
        data = (project / "inventory.toml").read_bytes() if project else b""
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
        if (found := _SETTING.search(text)) and found[1] in LANGUAGES:
            return found[1]
    return "en"
