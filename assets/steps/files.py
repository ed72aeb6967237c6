"""The checks of the files themselves."""

import polars as pl

from landledger.assets.graph import check
from landledger.checks.validation import findings
from landledger.sources.inputs import Inputs

Frame = pl.DataFrame


def _as_findings(messages: list[str]) -> Frame:
    return findings(pl.DataFrame({"message": messages}, {"message": pl.String}), pl.col("message"))


@check("input_files", blocking=False)
def sources_are_fresh(download_warnings: list[str]) -> Frame:
    """Every download was fetched, or confirmed current, lately."""
    return _as_findings(download_warnings)


@check("input_files", blocking=False)
def files_are_read_in_full(input_files: Inputs) -> Frame:
    """Nothing in a file was left out or had to be assumed."""
    return _as_findings([warning for reading in input_files.readings for warning in reading.warnings])


@check("input_files", blocking=False)
def settings_are_applied(input_files: Inputs) -> Frame:
    """Every entry of [[reading.files]], and every key in it, has an effect on some file."""
    return _as_findings(list(input_files.unapplied))
