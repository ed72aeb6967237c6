"""The user's own export from the reporting tool. Only the values of known variables are touched."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from landledger.methods.countries import countries
from landledger.methods.errors import InputError

_KEY_BITS = {"C": 1, "IE": 32, "NA": 256, "NE": 1024, "NO": 2048, "FX": 8388608}
_KEY_TYPES = ("NK", "dropdown", "drop_down")
_LARGEST_BYTES = 1_000_000_000
Entry = dict[str, Any]


def _objects(found: object) -> list[Entry]:
    return [entry for entry in found if isinstance(entry, dict)] if isinstance(found, list) else []


class Template:
    def __init__(self, path: Path) -> None:
        self.name = str(path)
        try:
            if not path.is_file() or path.stat().st_size > _LARGEST_BYTES:
                raise InputError(f"{path} is not a file, or is over 1,000 MB. Name the reporting tool's export.")
            data = path.read_bytes()
            self._whole = json.loads(data)
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path} is not valid JSON: {error}. Export it again from the reporting tool.") from None
        indented = re.match(rb"\W*\{\r?\n([ \t]+)", data[:100])
        self._indent = indented[1].decode() if indented else None
        self._years = self._find_years()

    def _find_years(self) -> list[Entry]:
        data = self._whole.get("data") if isinstance(self._whole, dict) else None
        years = data.get("values") if isinstance(data, dict) else None
        if not isinstance(years, list) or not all(
            isinstance(year, dict) and "inventory_year" in year and isinstance(year.get("values", []), list)
            for year in years
        ):
            raise InputError(
                f"{self.name} has no list of inventory years under data.values, so it is not an export of the "
                "ETF reporting tool."
            )
        return years

    @property
    def country(self) -> str | None:
        """The ISO code that it states outside its data, if any."""
        blocks = [self._whole, *(block for block in self._whole.values() if isinstance(block, dict))]
        named = (value for block in blocks for key, value in block.items() if re.search("country|party", key.lower()))
        known = set(countries()["country"])
        return next((value for value in named if isinstance(value, str) and value in known), None)

    def make_room(self, years: list[int]) -> None:
        """The tool's own settings say which years there are, so years are added only to an export without any."""
        if not self._years:
            self._years += [{"inventory_year": str(year), "values": []} for year in years]

    def values_of(self, year: int) -> "YearOfValues | None":
        found = [entry for entry in self._years if str(entry["inventory_year"]) == str(year)]
        return YearOfValues(found[0].setdefault("values", [])) if found else None

    def own_variables(self) -> Iterator[tuple[str, str, str]]:
        """The country's own: each one's identifier, that of the official one that it copies, and its row's name."""
        own = self._whole.get("country_specific_data")
        own = own if isinstance(own, dict) else {}
        names = {str(node.get("uid")): node.get("name") for node in _objects(own.get("nodes"))}
        for variable in _objects(own.get("variables")):
            found = variable.get("uid"), variable.get("template_var_uid"), names.get(str(variable.get("node_uid")))
            if all(isinstance(text, str) for text in found):
                yield str(found[0]), str(found[1]).lower(), str(found[2])

    def as_bytes(self) -> bytes:
        return json.dumps(self._whole, indent=self._indent, ensure_ascii=False).encode(errors="backslashreplace")


class YearOfValues:
    def __init__(self, entries: list[Any]) -> None:
        self._entries = entries
        self._by_uid: dict[str, list[Entry]] = {}
        for entry in _objects(entries):
            self._by_uid.setdefault(str(entry.get("variable_uid")).lower(), []).append(entry)

    def put(self, uid: str, cell: float | str) -> bool:
        """Returns whether a key took the place of a figure. Comments stay, and so does the export's word for a key."""
        if uid.lower() not in self._by_uid:
            self._entries.append({"variable_uid": uid})
            self._by_uid[uid.lower()] = [self._entries[-1]]
        held_a_figure = False
        for entry in self._by_uid[uid.lower()]:
            old = entry["value"] if isinstance(entry.get("value"), dict) else {}
            held_a_figure |= old.get("type") == "number" and bool(old.get("value"))
            if isinstance(cell, str):
                kind = old["type"] if old.get("type") in _KEY_TYPES else "NK"
                entry["value"] = {**old, "type": kind, "value": sum(_KEY_BITS[key] for key in cell.split(","))}
            else:
                entry["value"] = {**old, "type": "number", "value": cell + 0.0}
        return held_a_figure and isinstance(cell, str)
