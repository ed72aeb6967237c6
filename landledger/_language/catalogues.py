"""Reads the gettext catalogues."""

from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent / "data"


@cache
def catalogue(code: str) -> dict[str, str]:
    """Each identifier's wording in a language. Its files are named after their subject, such as `app.fr.po`."""
    if code == "en":
        return {}
    from babel.messages.pofile import read_po

    wordings = {}
    for path in sorted(FOLDER.glob(f"*.{code}.po")):
        with path.open("rb") as file:
            wordings |= {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}
    return wordings
