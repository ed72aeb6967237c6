"""The notation keys and explanations that the compiler states herself. They never stand in for a figure."""

import polars as pl

from landledger.methods.explanations import for_a_reviewer
from landledger.methods.rules import Scope

_PART = ["pool", "process", "gas"]
_LINE = ["country", "year", "category", *_PART]
_HERS = ["explanation", "allocation", "likely_co2e_tonnes", "file", "line"]


def _under(code: str, parent: str) -> pl.Expr:
    return (pl.col(code) + ".").str.starts_with(pl.col(parent) + ".")


def _covered(rows: pl.DataFrame, stated: pl.DataFrame) -> pl.DataFrame:
    """Each of the rows beside every statement that covers it, whose columns end in `_stated`. A blank covers all."""
    pairs = rows.join(
        stated.select("country", "year", pl.exclude("country", "year").name.suffix("_stated")), on=_LINE[:2]
    )
    fits = (pl.col(f"{name}_stated").is_null() | pl.col(name).eq_missing(pl.col(f"{name}_stated")) for name in _PART)
    return pairs.filter(_under("category", "category_stated"), *fits)


def in_every_year(stated: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """A row without a year is for all. Statements are numbered so that the more particular have the higher `rank`."""
    particular = pl.sum_horizontal(pl.col(_PART).is_not_null()), pl.col("year").is_not_null()
    ranked = stated.sort(pl.col("category").str.len_chars(), *particular, "file", "line").with_row_index("rank")
    rows = ranked.rename({"year": "only"}).join(scope.grid(), on="country")
    return rows.filter(pl.col("only").is_null() | (pl.col("only") == pl.col("year"))).drop("only")


def with_stated_keys(keys: pl.DataFrame, stated: pl.DataFrame, emissions: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """Our keys with an explanation for a reviewer, and with hers in their place.

    A statement replaces the keys NE that it covers, and other keys if it names their pool or process. Without a key,
    it only words those that need a reason. One that covers neither a key nor a figure is added.
    """
    explanation = for_a_reviewer(pl.col("reason").cast(pl.String)).cast(pl.Categorical)
    reasons = keys.select("reason").unique().with_columns(explanation=explanation)
    keys = keys.join(reasons, on="reason", how="left", maintain_order="left")
    keys = pl.concat([keys, stated.select(_HERS).drop("explanation").clear()], how="diagonal")
    stated = in_every_year(stated, scope)
    if stated.is_empty():
        return keys
    names_a_part = pl.col("pool_stated").is_not_null() | pl.col("process_stated").is_not_null()
    is_open = (pl.col("key") == "NE") | (pl.col("key") == pl.col("key_stated").fill_null("IE")) | names_a_part
    keys = keys.cast({pl.Categorical: pl.String}).with_row_index("row")
    pairs = _covered(keys, stated).filter(is_open)
    changed = (
        pairs.sort("rank_stated")
        .unique("row", keep="last")
        .with_columns(
            *(pl.col(f"{name}_stated").alias(name) for name in _HERS),
            key=pl.coalesce("key_stated", "key"),
            reason="explanation_stated",
        )
    )
    figures = emissions.select(_LINE).unique().with_columns(pl.col(pl.Categorical).cast(pl.String))
    met = pl.concat(found.select("year", rank="rank_stated") for found in (pairs, _covered(figures, stated)))
    added = stated.drop_nulls("key").join(met, on=["year", "rank"], how="anti").with_columns(reason="explanation")
    added = added.sort("rank").unique(_LINE, keep="last")
    parts = (keys.join(changed, on="row", how="anti"), changed, added)
    return pl.concat(part.select(name for name in keys.columns if name != "row") for part in parts).sort(*_LINE, "key")
