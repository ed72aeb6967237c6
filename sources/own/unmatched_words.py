"""Reports the words of a mapping that match nothing in the files that it is for."""

from collections.abc import Iterable, Mapping, Sequence

from landledger.sources.cells.spelling import listing
from landledger.sources.options import Cell, FileMapping
from landledger.sources.own.draft import Draft


def _words(mapping: FileMapping) -> dict[str, list[str]]:
    """By the setting that names them."""
    lists: dict[str, Mapping[str, Iterable[Cell]]] = {
        "values": mapping.values,
        "only": mapping.only,
        "leave_out": mapping.leave_out,
    }
    words = {f"{key}.{name}": list(map(str, listed)) for key, named in lists.items() for name, listed in named.items()}
    return words | {"ignore": [name for name in mapping.ignore if name != "*"]}


def caution_unmatched(drafts: Sequence[Draft]) -> None:
    """An entry may be for several files, and a word has to match in one of them."""
    by_entry: dict[int, list[Draft]] = {}
    for draft in drafts:
        by_entry.setdefault(id(draft.mapping), []).append(draft)
    for first, *others in by_entry.values():
        matched = first.matched.union(*(draft.matched for draft in others))
        for key, words in _words(first.mapping).items():
            if idle := [f"'{word}'" for word in words if (key, word) not in matched]:
                first.problems.warnings.append(
                    f"{first.problems.file}: `{key}` of its entry in inventory.toml names {listing(idle[:12], 'and')}, "
                    "which the file does not have. Check the spelling, or remove it."
                )
