"""Reads a large comma-separated file piece by piece, each row with the line that it starts on."""

import csv
from collections.abc import Iterator
from typing import IO

import numpy as np
import polars as pl

from landledger.methods.errors import InputError
from landledger.sources import limits
from landledger.sources.cells.grid import letters
from landledger.sources.cells.text_files import refuse_long_line

_CHUNK_BYTES = 12_000_000


def chunks(file: str, stream: IO[bytes], width: int, positions: list[int]) -> Iterator[pl.DataFrame]:
    """Some columns as text, under their letters. The header line has been read from the stream."""
    schema, line = dict.fromkeys(map(letters, range(width)), pl.String), 2
    while data := stream.read(_CHUNK_BYTES):
        data += stream.readline(limits.LINE_BYTES)
        quotes, end = _count(b'"', data), len(data) + limits.LINE_BYTES
        while quotes % 2 and len(data) < end and (more := stream.readline(limits.LINE_BYTES)):
            data, quotes = data + more, quotes + more.count(b'"')
        refuse_long_line(file, data, line)
        count = _count(b"\n", data) + (not data.endswith(b"\n"))
        if quotes % 2 or _is_cut_short(data, width):
            raise InputError(
                f"{file} line {line + count - 1}: the file is cut off, or a quotation is left open. Fetch it again."
            )
        try:
            padded = b"," * (width - 1) + b"\n" + data
            cells = pl.read_csv(padded, has_header=False, schema=schema, encoding="utf8-lossy").slice(1)
        except pl.exceptions.PolarsError:
            raise InputError(
                f"{file}{_long_row(data, width, line)}: a row does not fit the header. Fetch the file again."
            ) from None
        starts = pl.int_range(count, eager=True) if cells.height == count else _starts(data)
        if len(starts) != cells.height:
            raise InputError(f"{file}: its quotation marks are not those of a CSV file. Fetch it again.")
        yield cells.select(map(letters, positions)).with_columns(line=(starts + line).cast(pl.Int32))
        line += count


def _count(byte: bytes, data: bytes) -> int:
    """Five times quicker than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(byte)))


def _is_cut_short(data: bytes, width: int) -> bool:
    last = data[data.rfind(b"\n") + 1 :]
    return bool(last.strip(b"\x1a \r")) and last.count(b",") < width - 1 and last.count(b'"') % 2 == 0


def _long_row(data: bytes, width: int, first: int) -> str:
    reader = csv.reader(data.decode("latin-1").split("\n"))
    try:
        return next((f" line {first + reader.line_num - 1}" for row in reader if len(row) > width), "")
    except csv.Error:
        return f" line {first + reader.line_num - 1}"


def _starts(data: bytes) -> pl.Series:
    """The lines that begin a row, where some cells hold line breaks."""
    quotes = pl.read_lines(data.decode("latin-1").encode()).to_series().str.count_matches('"', literal=True)
    return ((quotes.cum_sum() - quotes) % 2 == 0).arg_true()
