"""Finds the English that a reader of another language would still meet in a text."""

import re
from functools import cache

from landledger._language.catalogues import catalogue
from landledger._language.recognising import Message, Recogniser

_USERS_TEXT = re.compile(r"(?<!\w)'.*?'(?!\w)|`[^`]*`|\S*[/\\]\S*")
_ENGLISH = re.compile(r"\b(?:the|of|is|are|and|has|have|to|in|for|with|from|by|lines?|not|than|it|that|more)\b", re.I)


@cache
def _recogniser():
    return Recogniser(catalogue("fr"))


def _outside_messages(parts):
    for part in parts:
        if isinstance(part, Message):
            for value in part.values.values():
                yield from _outside_messages(value)
        else:
            yield part


def left_in_english(texts):
    """The pieces of these texts that belong to no message, and yet hold English words."""
    pieces = (
        piece for text in texts for line in text.split("\n") for piece in _outside_messages(_recogniser().parts(line))
    )
    return sorted({piece for piece in pieces if _ENGLISH.search(_USERS_TEXT.sub("", piece))})


def has_english(text):
    """The English words that a text in French or Spanish still holds."""
    return [found[0] for found in _ENGLISH.finditer(_USERS_TEXT.sub("", text))]
