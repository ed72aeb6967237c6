"""Finds the identifiers and values of messages that are at hand as English text.

The stored tables are in English, whichever release wrote them, and checks word whole columns of findings at once. So
a message travels in its English wording, and is taken apart again only when someone reads it in another language.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

GAP = re.compile(r"\{(\w+)(?::\w+)?\}")
_QUOTED = re.compile(r"(?<!\w)'.*?'(?!\w)|`[^`]*`")
_SPACE_IN_QUOTES = "\ue000"
_SENTENCE_END = re.compile(r"(?<=[.?!:;])( +)")
_LIST_MARK = re.compile(r"([,;] | ?\(|\))")
_LEADING_CODE = re.compile(r"\d[\w.]* ")
"""The number of a category or of a section, before its name."""
_PROSE = re.compile(r"[a-z]+ [a-z]+ [a-z]+", re.I)
_FEW_LETTERS = 4
_LONGEST = 3000
_MOST_SENTENCES, _MOST_READINGS = 16, 40


@dataclass(frozen=True)
class Message:
    identifier: str
    values: dict[str, "Parts"]
    english: str


Parts = tuple[str | Message, ...]
"""A text in order: its messages, and what stands between them."""


@dataclass(frozen=True)
class _Form:
    """An identifier, as a pattern of its English wording."""

    identifier: str
    words: tuple[str, ...]
    gaps: tuple[str, ...]
    kept: frozenset[str]
    """The gaps that the catalogue marks as `:code`."""

    def readings(self, text: str) -> Iterator[list[str]]:
        """The values, for each way in which the text fits."""
        first, *middle, last = self.words
        start, end = len(first), len(text) - len(last)
        if start <= end and text.startswith(first) and text.endswith(last) and all(words in text for words in middle):
            yield from islice(_cut(text[start:end], middle), _MOST_READINGS)

    @property
    def is_slight(self) -> bool:
        """A form such as `{0} is {1}.` fits many sentences that are not ours."""
        return sum(map(str.isalpha, "".join(self.words))) < _FEW_LETTERS

    def keeps(self, position: int) -> bool:
        """Whether a gap holds the user's own words, or those that she has to type. No language changes them."""
        return self.gaps[position] in self.kept or (
            self.words[position].endswith(("'", "`", '"')) and self.words[position + 1].startswith(("'", "`", '"'))
        )


def _cut(text: str, words: Sequence[str]) -> Iterator[list[str]]:
    """Each way to cut a text at these words in turn. Two gaps with nothing between them meet at a mark or a space."""
    if not words:
        yield [text]
        return
    for found in re.finditer(re.escape(words[0]) if words[0] else r"(?=[,;.] | |$)|(?<= )", text):
        for rest in _cut(text[found.end() :], words[1:]):
            yield [text[: found.start()], *rest]


def _masked(text: str) -> str:
    """What stands in quotes becomes one word, so that it is never cut."""
    return _QUOTED.sub(lambda found: found[0].replace(" ", _SPACE_IN_QUOTES), text)


def _unmasked(text: str) -> str:
    return text.replace(_SPACE_IN_QUOTES, " ")


def _has_other_prose(parts: Parts) -> bool:
    return any(isinstance(part, str) and _PROSE.search(_QUOTED.sub("", part)) for part in parts)


def _letters_known(parts: Parts) -> float:
    """Each message costs half a letter, so that one long message goes before its pieces."""
    messages = (part for part in parts if isinstance(part, Message))
    return sum(
        sum(map(str.isalpha, GAP.sub("", message.identifier))) - 0.5 + sum(map(_letters_known, message.values.values()))
        for message in messages
    )


class Recogniser:
    def __init__(self, catalogue: Mapping[str, str]) -> None:
        self._phrases: dict[str, str] = {}
        self._forms: list[_Form] = []
        for identifier, wording in catalogue.items():
            pieces = GAP.split(_masked(identifier))
            if len(pieces) == 1:
                self._phrases[pieces[0]] = identifier
            elif any(pieces[::2]):
                kept = frozenset(re.findall(r"\{(\w+):code\}", wording))
                self._forms.append(_Form(identifier, tuple(pieces[::2]), tuple(pieces[1::2]), kept))
        self._best = lru_cache(maxsize=20_000)(self._take_apart)

    def parts(self, line: str) -> Parts:
        """Of all ways to read a line as messages, the one that accounts for most of its letters."""
        return self._best(_masked(line))

    def _take_apart(self, text: str) -> Parts:
        bare = text.strip(" ")
        if bare != text and bare:
            before, after = text.split(bare, 1)
            return (before, *self._best(bare), after)
        spellings = [text, text.replace("_", " "), text[:1].lower() + text[1:]]
        spellings += [text[:1].upper() + text[1:]] if _PROSE.search(text) else []
        if identifier := next(filter(None, map(self._phrases.get, spellings)), None):
            return (Message(identifier, {}, _unmasked(text)),)
        as_it_is: Parts = (_unmasked(text),)
        if not re.search("[ :(]", text) or len(text) > _LONGEST:
            return as_it_is
        return max([as_it_is, *self._as_one_message(text), *self._as_several(text)], key=_letters_known)

    def _as_one_message(self, text: str) -> Iterable[Parts]:
        for form in self._forms:
            for values in form.readings(text):
                parts = [
                    (_unmasked(value),) if form.keeps(position) else self._best(value)
                    for position, value in enumerate(values)
                ]
                if form.is_slight and any(map(_has_other_prose, parts)):
                    continue
                yield (Message(form.identifier, dict(zip(form.gaps, parts, strict=True)), _unmasked(text)),)

    def _as_several(self, text: str) -> Iterable[Parts]:
        """Sentences that follow each other, the items of a list, or a name after its number."""
        for end in list(_SENTENCE_END.finditer(text))[:_MOST_SENTENCES]:
            yield (*self._best(text[: end.start()]), end[0], *self._best(text[end.end() :]))
        if len(pieces := _LIST_MARK.split(text)) > 1:
            yield tuple(part for at, piece in enumerate(pieces) for part in ((piece,) if at % 2 else self._best(piece)))
        if code := _LEADING_CODE.match(text):
            yield (code[0], *self._best(text[code.end() :]))
        if text.endswith((".", ":")):
            yield (*self._best(text[:-1]), text[-1])
