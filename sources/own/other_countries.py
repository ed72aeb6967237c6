"""Sets aside the rows of countries outside the project, so that a fault in them cannot block it."""

from collections.abc import Sequence

import polars as pl

from landledger.methods.countries import countries
from landledger.sources import limits
from landledger.sources.cells.country_names import country_code
from landledger.sources.cells.spelling import fold, nearest
from landledger.sources.own.draft import FIGURES, SURE, Draft, bit

_ALIKE = 0.8


def outsiders(rows: pl.DataFrame, chosen: Sequence[str], draft: Draft) -> pl.Series:
    """Whether each row is of another country. A name that may be a misspelling of a chosen one is not."""
    if not chosen or "country" not in rows:
        return pl.repeat(False, rows.height, eager=True)
    codes = {text: country_code(text) for text in rows["country"].drop_nulls().unique().head(limits.SPELLINGS)}
    others = [text for text, code in codes.items() if code and code not in chosen]
    unknown = [text for text, code in codes.items() if code is None]
    if unknown:
        listed = countries().filter(pl.col("country").is_in(list(chosen))).select("name", "country").rows()
        own = {fold(name): code for name, code in (*listed, *zip(chosen, chosen, strict=True))}
        unknown = [text for text in unknown[:1000] if not nearest(text, own, _ALIKE)]
        # With no row of the project's countries, the column may well be misspelled throughout.
        unknown = unknown if any(code in chosen for code in codes.values()) else []
    is_other, is_unknown = (pl.col("country").is_in(names).fill_null(False) for names in (others, unknown))
    if others or unknown:
        is_other |= (pl.col(SURE) & bit(draft.table, "country")) > 0
    figures = pl.col(FIGURES)
    draft.tally.set_aside(rows.filter(is_other), "out_of_scope", "another country", figures=figures)
    draft.tally.set_aside(
        rows.filter(is_unknown, ~is_other), "left_out", "no known country", figures=figures, warned=True
    )
    draft.problems.caution(
        rows.filter(is_unknown, ~is_other),
        "country",
        "is not a country, so its row is left out. If it is one of the project's, write its ISO 3166 alpha-3 code.",
    )
    return rows.select(is_other | is_unknown).to_series()
