"""Changes `inventory.toml` from the pages, and keeps its comments and layout.

Only what these functions write can be changed. None of it runs a command or names an address.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from landledger.methods.errors import InputError
from landledger.pipeline.settings import FILE_NAME, parse_settings, settings_text
from landledger.sources.options import FileMapping
from landledger.warehouse.disk import write_whole


@contextmanager
def _editing(project: Path, text: str) -> Iterator[Any]:
    """The file is written only if it then holds valid settings."""
    try:
        document = tomlkit.parse(text)
        yield document
        changed = tomlkit.dumps(document)
    except TOMLKitError as error:
        raise InputError(f"{FILE_NAME} is not valid TOML: {error}.") from None
    parse_settings(changed)
    write_whole(project / FILE_NAME, changed.encode())


def change_settings(project: Path, values: Mapping[tuple[str, str], object]) -> None:
    """By section and key. None takes a setting back to its default."""
    text = settings_text(project)
    for (_, key), value in values.items():
        if value is not None and not re.search(rf"^[\w. \t]*\b{key}\s*=", text, re.MULTILINE):
            # The setting takes the place of the comment that shows its default.
            text = re.sub(rf"^# {key} = [^#\n]*$", f"{key} = 0", text, count=1, flags=re.MULTILINE)
    with _editing(project, text) as document:
        for (section, key), value in values.items():
            if value is None:
                document.get(section, {}).pop(key, None)
            else:
                document.setdefault(section, tomlkit.table())[key] = value


@contextmanager
def mapping_of(project: Path, file: str, sheet: str | None) -> Iterator[Any]:
    """The entry of `[[reading.files]]` for a file or sheet, to be changed. It is added if there is none."""
    with _editing(project, settings_text(project)) as document:
        reading = document.setdefault("reading", tomlkit.table(is_super_table=True))
        entries = reading.setdefault("files", tomlkit.aot())
        of_file = [entry for entry in entries if FileMapping(path=entry.get("path", "*")).matches(file)]
        if sheet and not of_file:
            entries.append({"path": file})  # Without it, the workbook's other sheets would be left out.
        found = next((entry for entry in of_file if entry.get("sheet") == sheet), None)
        if found is None:
            general: Any = next((entry.unwrap() for entry in of_file if "sheet" not in entry), {})
            entries.append({**general, "path": file, **({"sheet": sheet} if sheet else {})})
            found = entries[-1]
        yield found


def put(entry: Any, key: str, value: object) -> None:
    """Set a key of an entry on one line, or remove it if there is nothing to say."""
    if isinstance(value, Mapping) and value:
        entry[key] = _inline(value)
    elif value:
        entry[key] = value
    else:
        entry.pop(key, None)


def _inline(pairs: Mapping[str, object]) -> Any:
    table = tomlkit.inline_table()
    table.update({key: _inline(value) if isinstance(value, Mapping) else value for key, value in pairs.items()})
    return table
