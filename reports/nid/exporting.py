"""Writes each country's document, and loses nothing that the compiler has written."""

import io
import zipfile
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path

import polars as pl

from landledger._language import Language
from landledger.methods.countries import countries
from landledger.methods.errors import InputError
from landledger.reports.nid import annexes, chapters, own_text, word
from landledger.reports.nid.blocks import Block, Place
from landledger.reports.nid.subject import Subject
from landledger.reports.published import Published
from landledger.warehouse.disk import write_whole

_UNEDITED = b"As landledger wrote it"
"""The comment of the zip file. A word processor drops it when it saves the document."""


def write_documents(
    version: Published,
    earlier: Published | None,
    moved: pl.DataFrame,
    folder: Path,
    language: Language,
    tell: Callable[[str], None],
) -> list[Path]:
    """`moved` is what has changed since the earlier version, by cause."""
    subjects = (Subject(version, code, earlier, moved.filter(country=code)) for code in version.countries)
    return [_write_document(subject, folder / f"NID_{subject.country}.docx", language, tell) for subject in subjects]


def _write_document(subject: Subject, path: Path, language: Language, tell: Callable[[str], None]) -> Path:
    blocks = list(_blocks(subject))
    places = [block for block in blocks if isinstance(block, Place)]
    text_file = own_text.path_of(subject.version.store.project, subject.country)
    texts, edited = own_text.read_texts(text_file), _edited(path)
    if edited is not None:
        texts = own_text.with_typed(texts, _typed(str(path), edited, places))
    own_text.write_texts(text_file, places, texts)
    if edited is not None:
        copy = next(name for n in count(1) if not (name := path.with_stem(f"{path.stem}_edited_{n}")).exists())
        write_whole(copy, edited)
        tell(f"Your text in the marked places of {path.name} is now in {text_file}. That file is kept as {copy.name}.")
    if unplaced := sorted(name or "the top" for name in texts.keys() - {place.name for place in places} if texts[name]):
        tell(f"Warning: {text_file} has text for which the document has no place, under: {', '.join(unplaced)}.")

    country = language.country(subject.country, dict(countries().select("country", "name").rows()).get(subject.country))
    buffer = io.BytesIO(word.as_word(f"National inventory document: {country}", blocks, texts, language))
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.comment = _UNEDITED
    write_whole(path, buffer.getvalue())
    return path


def take_typed_text(version: Published, country: str, name: str, document: bytes) -> int:
    """Keep what was typed into a document that lies elsewhere. Returns the number of places that it changed."""
    subject = Subject(version, country, None, version["recalculations"])
    places = [block for block in _blocks(subject) if isinstance(block, Place)]
    text_file, typed = own_text.path_of(version.store.project, country), _typed(name, document, places)
    own_text.write_texts(text_file, places, own_text.with_typed(own_text.read_texts(text_file), typed))
    return len(typed)


def _edited(path: Path) -> bytes | None:
    """An earlier export at this path, if it has been saved since."""
    data = path.read_bytes() if path.exists() else _UNEDITED
    return None if data.endswith(_UNEDITED) else data


def _typed(name: str, data: bytes, places: list[Place]) -> dict[str, word.Typed]:
    try:
        return word.typed_places(data, places)
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError):
        raise InputError(f"{name} cannot be read as a Word file, and was left as it is.") from None


def _blocks(subject: Subject) -> Iterator[Block]:
    manifest = subject.version.manifest
    yield (
        f"A draft of chapters 5 and 6 and of annexes I and II, for {subject.first_year}-{subject.last_year}. "
        f"Its figures are those of version {manifest.version}, published on {manifest.created_at[:10]}."
    )
    yield (
        "The places marked in yellow are for what only the compiler can write. Text that is typed into them is taken "
        f"into the next export to this folder, and kept in the project as {own_text.FOLDER}/{subject.country}.md. "
        "All else is written anew each time."
    )
    yield from chapters.agriculture(subject)
    yield from chapters.land(subject)
    yield from annexes.key_categories(subject)
    yield from annexes.uncertainties(subject)
