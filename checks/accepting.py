"""A user can accept a warning. Its id follows its figures, so the acceptance lapses when they change.

The figures of a warning are its check, country, year, subject and weight, and the numbers, files and quoted names in
its text. The words between them are free to change.
"""

import hashlib
from collections.abc import Mapping

import polars as pl

from landledger.checks.first_wordings import first_wordings

_FIGURE = r"\B'[^']*'\B|\binputs/[^\s:,)]*[^\s:,.)]|-?\b\d(?:[\w.,]*\w)?"
_WEIGHT = pl.col("weight").round_sig_figs(9)


def short_hashes(texts: pl.Series) -> pl.Series:
    return pl.Series([text and hashlib.sha256(text.encode()).hexdigest()[:8] for text in texts], dtype=pl.String)


def _ids(check: str, found: pl.DataFrame) -> pl.Series:
    found = found.with_columns(in_text=pl.col("detail").str.extract_all(_FIGURE).list.sort().list.join(" "))
    in_text = pl.col("in_text")
    figures = pl.concat_str(
        pl.lit(check), "country", "year", "subject", _WEIGHT, in_text, separator="|", ignore_nulls=True
    )
    # Where the figures do not tell two warnings apart, the words have to: accepting one must not hide the other.
    is_ambiguous = (pl.col("detail").n_unique().over(figures) > 1) | (in_text == "") & pl.col("country").is_null()
    return short_hashes(found.select(pl.when(is_ambiguous).then(figures + pl.col("detail")).otherwise(figures))[:, 0])


def _first_ids(check: str, found: pl.DataFrame) -> list[pl.Series]:
    """The ids that the first release may have given each finding: a hash of its check, its text and its weight."""
    return [
        short_hashes(found.select(pl.lit(name) + text + _WEIGHT.cast(pl.String).fill_null(""))[:, 0])
        for name, text in first_wordings(check)
    ]


def with_acceptance(check: str, found: pl.DataFrame, reasons: Mapping[str, str]) -> pl.DataFrame:
    """Adds `warning_id` and `accepted_reason`. A warning keeps the id under which it was accepted."""
    if found.is_empty():
        return found.hstack([pl.Series(name, dtype=pl.String) for name in ("warning_id", "accepted_reason")])
    own = _ids(check, found)
    candidates = [own, *_first_ids(check, found)] if reasons else []
    accepted = [pl.when(ids.is_in(list(reasons))).then(ids) for ids in candidates]
    return found.with_columns(warning_id=pl.coalesce(*accepted, own)).with_columns(
        accepted_reason=pl.col("warning_id").replace_strict(reasons, default=None, return_dtype=pl.String)
    )
