"""Turns a text file's bytes into UTF-8, whatever saved it."""

import codecs

from landledger.methods.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def to_utf8(name: str, data: bytes) -> bytes:
    """Follow a byte-order mark, else try UTF-8, then Windows-1252. Guessing further spoils names."""
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    if not marked and data.isascii():
        return data
    for encoding in marked[:1] or ("utf-8", "cp1252"):
        try:
            text = data.decode(encoding)
            return data if encoding == "utf-8" else text.encode()
        except UnicodeError:
            continue
    raise InputError(f"{name}: this is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV UTF-8.")
