"""Turns a text file's bytes into UTF-8, whatever saved it."""

import codecs
import re
from contextlib import suppress

from landledger.methods.errors import InputError
from landledger.sources.cells.problems import setting

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Any bytes can be read as Windows-1252. These are what no Western language writes in it.
_NOT_WESTERN = re.compile(
    rb"""[\x81\x8d\x8f\x90\x9d]                                       # not in the code page at all
    | [\xc0-\xff][\xa1-\xff]{2}[\xc0-\xff]                            # a run of accents: Cyrillic, Greek, Arabic
    | (?<![A-Za-z\xc0-\xff])[\xc0-\xff]{3}(?![A-Za-z])                # a whole word of them
    | [\xa1-\xbf][\xa1-\xff][\xa1-\xff][\xc0-\xff]                    # Chinese, Korean, Thai
    | (?<=[A-Za-z])[\x82-\x84\x86-\x88\xa1-\xa5][a-z]                 # a sign inside a word: DOS
    | (?<=[a-ln-z])[\x8c\x8e\xb3\xb9\xbc-\xbf][a-z]                   # the same: Polish, old Macs
    | (?<![A-Za-z0-9])[\xa3\xaf][a-z\xe0-\xff]{3}                     # a sign as a capital: Polish
    """,
    re.VERBOSE,
)
_CODE_PAGES = {
    "cp1251": "Cyrillic",
    "cp1250": "Central European",
    "cp1253": "Greek",
    "cp1256": "Arabic",
    "gbk": "Chinese",
    "cp850": "DOS",
}
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_UTF8_LETTER = re.compile(rb"\xc3(?<=[A-Za-z].)[\xa0-\xbf]")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


def to_utf8(name: str, data: bytes) -> bytes:
    """Follow a byte-order mark, else try UTF-8, then Windows-1252. Guessing further spoils names."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if not marked and data.isascii():
        return data
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        is_cut_utf8 = error.reason == "unexpected end of data" and not data[: error.start].isascii()
        if not marked and not is_cut_utf8:
            return _with_windows_1252(name, data)
        if error.end >= len(data) - 3:
            raise InputError(f"{name}: the file is cut off in the middle of a letter. Fetch it again.") from None
        raise InputError(f"{name}: this is not text in the encoding that it begins with. Save it again.") from None
    return text.encode() if marked else data


def leniently(line: bytes) -> str:
    """For a first look at a file, which must not fail."""
    with suppress(InputError):
        line = to_utf8("", line)
    return line.decode("utf-8-sig", errors="replace")


def _with_windows_1252(name: str, data: bytes) -> bytes:
    """Reads as Windows-1252 the bytes that are no text otherwise, unless they look like another code page."""
    text = data.decode("utf-8" if _is_mostly_utf8(data) else "ascii", errors="surrogateescape")

    def as_bytes(start: int, end: int) -> bytes:
        return text[max(start, 0) : end].encode(errors="surrogateescape")

    def mended(strays: re.Match[str]) -> str:
        start, end = strays.span()
        before = as_bytes(start - 1, start)
        if _NOT_WESTERN.search(before + as_bytes(start, end + 3), len(before), len(before) + end - start + 3):
            raise InputError(_other_code_page(name, data, len(as_bytes(0, start))))
        return as_bytes(start, end).decode("cp1252")

    return _STRAY_BYTES.sub(mended, text).encode()


def _is_mostly_utf8(data: bytes) -> bool:
    """A little Windows-1252 may be pasted into UTF-8. To read it all as the former would spoil every other name."""
    letters = len(_UTF8_LETTER.findall(data))
    return letters > 0 and letters >= sum(map(len, _STRAY_BYTES.findall(data.decode(errors="surrogateescape"))))


def _other_code_page(name: str, data: bytes, place: int) -> str:
    """Shows the first odd word in several code pages, so that the user can pick the one that spells it."""
    start = max(place - 20, 0)
    word = next(found[0] for found in _WORD.finditer(data, start, place + 20) if found.end() > place)
    spelt = {page: word.decode(page, errors="replace") for page in _CODE_PAGES}
    choices = ", ".join(f"'{text}' in {page} ({_CODE_PAGES[page]})" for page, text in spelt.items() if text.isalpha())
    line = data.count(b"\n", 0, place) + 1
    return (
        f"{name} line {line}: this is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV UTF-8, or name its "
        f"code page with {setting('encoding')}." + (f" A word there reads {choices}." if choices else "")
    )
