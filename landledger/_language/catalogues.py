"""Reads the gettext catalogues."""

from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent / "data"


@cache
def catalogue(code: str) -> dict[str, str]:
    """Each identifier's wording in a language."""
    if code == "en":
        return {}
    from babel.messages.pofile import read_po

    with (FOLDER / f"{code}.po").open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}
