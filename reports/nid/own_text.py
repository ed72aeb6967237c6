"""The compiler's own text, kept in the project as one plain file for each country."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from landledger.methods.errors import InputError
from landledger.reports.nid.blocks import Place
from landledger.reports.nid.word import Typed, stamp
from landledger.warehouse.disk import write_whole

FOLDER = "document"
_HEADING = re.compile(r"^## *(.*?)[ \t]*$", re.MULTILINE)
_HINT = re.compile(r"^<!--.*-->[ \t]*\n?", re.MULTILINE)
_INTRODUCTION = "<!-- Write under each heading, and leave an empty line between paragraphs. Keep the headings. -->"
BEFORE_THE_HEADINGS = ""


def path_of(project: Path, country: str) -> Path:
    return project / FOLDER / f"{country}.md"


def read_texts(path: Path) -> dict[str, str]:
    """By the name of their place. Text under a repeated heading is joined."""
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        return {}
    try:
        content = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{FOLDER}/{path.name} line {line}: the text is not in UTF-8. Save it as UTF-8.") from None
    pieces = [BEFORE_THE_HEADINGS, *_HEADING.split(content.replace("\r\n", "\n"))]
    texts: dict[str, str] = {}
    for name, body in zip(pieces[::2], pieces[1::2], strict=True):
        if text := re.sub(r"^\\(?=##|<!--)", "", _HINT.sub("", body), flags=re.MULTILINE).strip():
            texts[name] = f"{texts[name]}\n\n{text}" if name in texts else text
    return texts


def with_typed(texts: Mapping[str, str], typed: Mapping[str, Typed]) -> dict[str, str]:
    """Text typed into the Word file replaces the project's. Where both were changed, both are kept."""
    merged = dict(texts)
    for name, new in typed.items():
        kept = texts.get(name, "")
        changed_too = stamp(kept) not in (new.exported, stamp(new.text))
        merged[name] = f"{kept}\n\n{new.text}".strip() if changed_too else new.text
    return merged


def write_texts(path: Path, places: Sequence[Place], texts: Mapping[str, str]) -> None:
    """Every place gets a heading. Text whose place the document does not have is kept at the end."""

    def body(name: str) -> str:
        return re.sub(r"^(?=##|<!--)", r"\\", texts.get(name, ""), flags=re.MULTILINE)

    hints = {place.name: f"<!-- {place.prompt} -->\n" for place in places}
    names = [name for name in dict.fromkeys([*hints, *texts]) if name != BEFORE_THE_HEADINGS]
    sections = [
        f"{_INTRODUCTION}\n{body(BEFORE_THE_HEADINGS)}",
        *(f"## {name}\n{hints.get(name, '')}{body(name)}" for name in names),
    ]
    write_whole(path, "\n\n".join(section.strip() for section in sections).encode() + b"\n")
