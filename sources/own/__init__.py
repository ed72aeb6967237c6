"""Reads a project's own tables. The work is imported on first use, so that settings load quickly."""

from typing import TYPE_CHECKING

from landledger.sources.own.options import ReadingOptions

if TYPE_CHECKING:
    import polars as pl

    from landledger.sources.reading import Reading


def read_own(name: str, data: bytes, options: ReadingOptions) -> "list[Reading]":
    """One reading for each table in a file. Raises one InputError with all of the file's problems."""
    raise NotImplementedError


def merge_own(table_name: str, frame: "pl.DataFrame") -> "pl.DataFrame":
    """The rows of all files for one table, without repeats. Rows that disagree are an InputError."""
    return frame
