"""Tells documents, pictures and formats that are not read from tables, by their first bytes."""

import io
import re
import zipfile
from contextlib import suppress

from landledger.methods.errors import InputError
from landledger.sources.cells.problems import setting

_OLE = b"\xd0\xcf\x11\xe0"
_DOCUMENTS = {
    rb"\s*%PDF-": "a PDF document",
    rb"\{\\rtf": "a text document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|BM.{4}\0{4}|RIFF.{4}WEBP|8BPS\0|.{4}ftyp(?:hei|mif|avif)": "a picture",
    rb"(?:<\?xml[^>]*>\s*)?(?:<!(?:--|DOCTYPE)[^>]*>\s*)*<svg": "a picture",
    rb".{4}ftyp|ID3[\2-\4]|RIFF.{4}(?:WAVE|AVI )|OggS\0": "a recording",
    rb"L\0\0\0\x01\x14\x02\0": "a shortcut",
}
_OFFICE_PARTS = {
    "word/document.xml": "a text document",
    "ppt/presentation.xml": "a presentation",
}
_OPEN_DOCUMENTS = {b"text": "a text document", b"presentation": "a presentation", b"graphics": "a picture"}
_OLE_STREAMS = {"WordDocument": "a text document", "PowerPoint Document": "a presentation", "__substg1.0_": "an e-mail"}
_EXPORT, _UNPACK = "Export its table as CSV", "Unpack it into inputs/"
_NOT_READ = {
    rb"PAR1\x15|ARROW1": ("a Parquet or Arrow file", _EXPORT),
    rb"SQLite format 3\0|.{8}DUCK[\0-\x7f]\0|\0\x01\0\0Standard (?:Jet|ACE)": ("a database", _EXPORT),
    rb"\$FL[23]@|<stata_dta>|RD[XA][23]\n|X\n\0\0\0": ("a file of SPSS, Stata or R", _EXPORT),
    rb"\0\0\x27\x0a": ("part of a shapefile", "Export the layer as GeoJSON"),
    rb"CDF[\1\2\5]|\x89HDF": ("a NetCDF or HDF file", "Export a map as GeoTIFF, or a table as CSV"),
    rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh[1-9]1AY|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]": (
        "an archive but no zip file",
        _UNPACK,
    ),
}
_NAMED_AS_TABLE = re.compile(r"\.(?:csv|tsv|xls[xmb]?|ods|zip|(?:geo)?json)(?:\.gz)?\]?$", re.IGNORECASE)


def is_named_as_table(name: str) -> bool:
    return bool(_NAMED_AS_TABLE.search(name))


def document_kind(name: str, data: bytes) -> str | None:
    """Such as `a PDF document`. One under the name of a table is an error, since a table was meant to be there."""
    kind = _office_document(data) or next((kind for start, kind in _DOCUMENTS.items() if _begins(data, start)), None)
    if kind and is_named_as_table(name):
        raise InputError(f"{name}: this is {kind}, neither text nor a workbook. Put the table there, or rename it.")
    return kind


def refuse_other_format(name: str, data: bytes) -> None:
    """A file that may well hold figures, in a format that is not read."""
    for start, (kind, advice) in _NOT_READ.items():
        if _begins(data, start):
            raise InputError(
                f"{name}: this is {kind}, which landledger does not read. {advice}, and move this file out of "
                f"inputs/ or set {setting('skip = true')}."
            )


def _begins(data: bytes, pattern: bytes) -> bool:
    return bool(re.match(pattern, data[:1000], re.DOTALL))


def _office_document(data: bytes) -> str | None:
    """Word's and LibreOffice's documents come in the same containers as their workbooks."""
    if data.startswith(_OLE):
        return _ole_document(data)
    if not data.startswith(b"PK"):
        return None
    if found := re.search(rb"mimetypeapplication/vnd\.oasis\.opendocument\.([a-z]+?)(?:-|PK)", data[:120]):
        return _OPEN_DOCUMENTS.get(found[1])
    with suppress(zipfile.BadZipFile, ValueError, OSError, NotImplementedError):
        members = zipfile.ZipFile(io.BytesIO(data)).namelist()
        return next((kind for part, kind in _OFFICE_PARTS.items() if part in members), None)
    return None


def _ole_document(data: bytes) -> str | None:
    """One kind can be pasted into another. The outer one's stream is listed first."""
    streams: dict[str, str | None] = {**_OLE_STREAMS, "Workbook\0": None, "Book\0": None}
    places = {place: kind for name, kind in streams.items() if (place := data.find(name.encode("utf-16-le"))) >= 0}
    return places[min(places)] if places else None
