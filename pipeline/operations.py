"""The settings under [operations], as far as a faulty settings file still gives them."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from landledger.methods.errors import InputError
from landledger.pipeline.settings import Operations, load_settings, settings_text

_LONGEST_VALUE = 50
"""In lines."""


def operations_as_far_as_readable(project: Path) -> Operations:
    """A slip elsewhere in the file must not silence the alerts or move the night's run."""
    with suppress(InputError):
        return load_settings(project).operations
    try:
        lines = settings_text(project).splitlines()
    except InputError:
        lines = []
    usable: dict[str, Any] = {}
    for name in Operations.model_fields:
        with suppress(ValidationError):
            setting = _setting(lines, name)
            Operations.model_validate(setting)
            usable |= setting
    return Operations.model_validate(usable)


def _setting(lines: list[str], name: str) -> dict[str, Any]:
    """A setting that is valid TOML by itself, under whichever heading: that may be the slip."""
    start = re.compile(rf"\s*(?:\w+\s*\.\s*)?[\"']?{name}[\"']?\s*=(.*)")
    for at, line in enumerate(lines):
        if found := start.match(line):
            for length in range(1, _LONGEST_VALUE):
                with suppress(tomllib.TOMLDecodeError):
                    return tomllib.loads("\n".join([f"{name} ={found[1]}", *lines[at + 1 : at + length]]))
    return {}
