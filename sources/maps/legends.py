"""Says what a map's codes stand for."""

import re
import unicodedata
from dataclasses import dataclass
from xml.etree import ElementTree

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.sources.cells.problems import quoted
from landledger.sources.cells.spelling import fold, listing, nearest, spellings
from landledger.sources.decoding import to_utf8
from landledger.sources.maps.options import MapEntry

_WORDS = {"zone": vocabulary.ZONES, "climate": vocabulary.CLIMATES, "soil": vocabulary.SOILS}
_CODES = re.compile(r"\s*(-?\d{1,15})\s*(?:-\s*(\d{1,15})\s*)?")
_LONGEST_RANGE = 100_000
_TEXT_FIELD, _VALUE_FIELD = "2", "5"  # GDAL's numbers for the type, and for the usage, of a column of attributes


@dataclass(frozen=True)
class Legend:
    labels: dict[int, str] | None
    """None where each code is its own name."""
    own_names: dict[int, str]
    """What the map's maker calls each code, if we know."""


def about(entry: MapEntry) -> str:
    """The place that a message about an entry cites."""
    return f"inventory.toml, [[maps]] '{entry.path or entry.gives}'"


def as_word(entry: MapEntry, text: str) -> str:
    """A zone, climate or soil in the inventory's spelling. Classes and regions are the project's to name."""
    if not text.strip():
        raise InputError(f"{about(entry)}: a name is blank. List codes that mean nothing under `nodata`.")
    if entry.gives not in _WORDS:
        return " ".join(unicodedata.normalize("NFC", text).split())
    known = spellings(entry.gives, _WORDS[entry.gives])
    if fold(text) not in known:
        near = nearest(text, known)
        mend = f"Did you mean {near}?" if near else f"Write {listing(_WORDS[entry.gives])}."
        raise InputError(f"{about(entry)}: {quoted(text)} is not a {entry.gives}. {mend}")
    return known[fold(text)]


def legend_of(entry: MapEntry, own_names: dict[int, str]) -> Legend:
    """The entry's legend, or else the map's own names. Regions can do without either."""
    if not entry.legend:
        named = {code: name for code, name in own_names.items() if code not in entry.nodata}
        if entry.gives in _WORDS:
            known = spellings(entry.gives, _WORDS[entry.gives])
            named = {code: known[fold(name)] for code, name in named.items() if fold(name) in known}
        return Legend(None if entry.gives == "region" and not named else named, own_names)
    labels: dict[int, str] = {}
    for key, text in entry.legend.items():
        codes = _codes(entry, key)
        if twice := [code for code in codes if code in labels or code in entry.nodata]:
            raise InputError(f"{about(entry)}: the code {twice[0]} stands twice in `legend` and `nodata`. Keep one.")
        labels |= dict.fromkeys(codes, as_word(entry, text))
    return Legend(labels, own_names)


def _codes(entry: MapEntry, key: str) -> range:
    found = _CODES.fullmatch(key)
    codes = range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)
    if not 0 < len(codes) <= _LONGEST_RANGE:
        raise InputError(
            f"{about(entry)}: {quoted(key)} in the legend is not a code. "
            'Write the code first: legend = { 1 = "forest", "10-19" = "cropland" }.'
        )
    return codes


def names_beside(data: bytes, band: int) -> dict[int, str]:
    """The names of the codes in a `.aux.xml` file: a list of categories, or a table of attributes.

    A map can do without them, so a file that cannot be read has none.
    """
    try:
        text = to_utf8("", data).decode()
        described = None if "<!ENTITY" in text else ElementTree.fromstring(text).find(f"PAMRasterBand[@band='{band}']")
    except (ElementTree.ParseError, InputError):
        return {}
    if described is None:
        return {}
    names = dict(enumerate(category.text or "" for category in described.iterfind("CategoryNames/Category")))
    names = names or _attribute_names(described)
    return {code: " ".join(text.split()) for code, text in names.items() if text.strip()}


def _attribute_names(band: ElementTree.Element) -> dict[int, str]:
    fields = band.findall("GDALRasterAttributeTable/FieldDefn")
    texts = [at for at, field in enumerate(fields) if field.findtext("Type") == _TEXT_FIELD]
    codes = [
        at
        for at, field in enumerate(fields)
        if field.findtext("Usage") == _VALUE_FIELD or fold(field.findtext("Name") or "") == "value"
    ]
    rows = [[cell.text or "" for cell in row] for row in band.iterfind("GDALRasterAttributeTable/Row")]
    if not texts or not codes:
        return {}
    whole = (row for row in rows if len(row) == len(fields) and re.fullmatch(r"-?\d{1,15}", row[codes[0]]))
    return {int(row[codes[0]]): row[texts[0]] for row in whole}
