"""Finds the entries of `[[reading.files]]`, and the keys in them, that have no effect."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Final

from landledger.sources.cells.spelling import listing
from landledger.sources.options import FileMapping

_KEYS = frozenset(FileMapping.model_fields) - {"path"}
ON_TEXT: Final = _KEYS - {"sheet"}
ON_SHEET: Final = _KEYS - {"encoding", "separator"}
ON_JSON: Final = ON_TEXT & ON_SHEET
ON_PUBLISHED_TABLE: Final = frozenset({"sheet", "encoding", "separator", "decimal_mark", "skip"})


@dataclass
class Applied:
    """Which keys of each entry some reader has acted on. An entry with a wildcard needs only one such file."""

    _keys: dict[int, set[str]] = field(default_factory=dict)

    def note(self, entries: Iterable[FileMapping], keys: Collection[str] = ()) -> None:
        """The entries fit a file, whose reader acts on the `keys`."""
        for entry in entries:
            self._keys.setdefault(id(entry), set()).update(keys)

    def fits_no_file(self, entries: Sequence[FileMapping]) -> list[FileMapping]:
        return [entry for entry in entries if id(entry) not in self._keys]

    def warnings(self, entries: Sequence[FileMapping]) -> list[str]:
        """An entry that fits no file is an error unless it only skips, so that is the one to be warned of."""
        found = [f"{_named(entry)} skips nothing: it fits no file in inputs/." for entry in self.fits_no_file(entries)]
        for entry in entries:
            given = entry.model_dump(exclude_defaults=True).keys() & _KEYS
            if id(entry) in self._keys and (idle := sorted(given - self._keys[id(entry)])):
                keys = listing([f"`{key}`" for key in idle], "and")
                found.append(f"{_named(entry)} sets {keys}, with no effect on what it fits. Correct or remove that.")
        return found


def _named(entry: FileMapping) -> str:
    sheet = f", sheet '{entry.sheet}'," if entry.sheet else ""
    return f"inventory.toml: the entry of [[reading.files]] for '{entry.path}'{sheet}"
