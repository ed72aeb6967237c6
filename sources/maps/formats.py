"""Tells the files of maps by their first bytes."""

import re

from landledger.sources.files import InputFile
from landledger.sources.maps.on_disk import TIFF_MARKS, LargeMap

_POLYGON = re.compile(rb'"type"\s*:\s*"(Multi)?Polygon"')
_COMPANIONS = (".aux.xml", ".ovr", ".vat.dbf", ".vat.cpg", ".xml", ".tfw", ".tifw", ".prj", ".qml", ".qmd", ".clr")
_HEAD = 4096


def is_geotiff(file: InputFile) -> bool:
    return isinstance(file.content, LargeMap) or file.content.startswith(TIFF_MARKS)


def is_json(file: InputFile) -> bool:
    return file.data[:_HEAD].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{")


def is_of_polygons(file: InputFile) -> bool:
    return is_json(file) and bool(_POLYGON.search(file.data[:_HEAD]))


def companion_names(name: str) -> set[str]:
    """The files that a GIS may leave beside a map, in lower case."""
    return {f"{start}{end}".lower() for start in (name, name.rpartition(".")[0]) for end in _COMPANIONS}
