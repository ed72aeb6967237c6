"""Finds the totals whose label stands in a column that is not read, such as `Customer` or a note.

We do not know what such a column means. `National` may be where a product was made, and `Total Energies` a customer.
So a label here counts only if the figures agree with it. From then on its rows are totals like any other.
"""

import polars as pl

from landledger.sources.cells.problems import HEADER
from landledger.sources.own.compare_totals import BASIS
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import ASIDE, OF_ENTRIES, SUBTOTAL, SURE, Draft
from landledger.sources.own.report_totals import set_aside_equal
from landledger.sources.own.settle_totals import equal_totals, with_amounts

_AMOUNT, _SLACK = pl.col("amount"), pl.col("slack")
_IS_UNMARKED = pl.col(SURE) == 0
_SAYS, _OF = (pl.col(ASIDE).struct[name] for name in ("says", "of"))


def with_totals_aside(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    """Marks as `SURE` the rows whose label in `ASIDE` proves to be that of a total, and warns of doubtful ones."""
    if ASIDE not in rows:
        return rows
    if rows[ASIDE].count():
        rows = _without_named_subtotals(rows, draft)
        is_own_country = (_SAYS == "country") & (pl.col("country") == _OF)
        for is_labelled in (_SAYS == "sum", _SAYS.is_in(["name", "whole"]) | is_own_country):
            rows = _judged(rows.with_columns(is_labelled=(is_labelled & _IS_UNMARKED).fill_null(False)), draft)
    return rows.drop(ASIDE)


def _without_named_subtotals(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    """Leaves out each `Total North` that equals the rows of `North` in its year, wherever they stand."""
    if not rows.select((_SAYS == "part").any()).item():
        return rows
    group = [*draft.table.labels, BASIS, _OF]
    of_subtotals, of_parts = (_AMOUNT.filter(_SAYS.eq(says)).sum().over(group) for says in ("sum", "part"))
    agree = (of_subtotals - of_parts).abs() <= _SLACK.sum().over(group) + 1e-9 * of_parts.abs()
    is_equal = (_IS_UNMARKED & (_SAYS == "sum") & _OF.is_not_null() & (of_parts != 0) & agree).fill_null(False)
    are_equal = with_amounts(rows, draft.table).select(is_equal).to_series()
    set_aside_equal(rows.filter(are_equal), draft)
    return rows.filter(~are_equal)


def _judged(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    """Decides on each label of the rows that are `is_labelled`, for all its rows at once."""
    if not rows["is_labelled"].any():
        return rows.drop("is_labelled")
    labelled = _compared(rows, draft.table)
    has_others, is_worded = pl.col("all_others").is_not_null(), _SAYS.is_in(["sum", "name"])
    is_large, covers_year = pl.col("usual") > pl.col("largest_other"), pl.col("all") >= 0.9 * pl.col("all_others")
    # A row without others of its kind proves nothing. One sale may well equal another, or two others.
    is_a_sum = pl.col("is_equal") & ~pl.col("has_twin")
    proof = pl.when(_SAYS == "sum", "is_equal").then(True).when(has_others).then(is_a_sum & (is_worded | covers_year))
    is_proven, is_mostly_large = (sign.mean().over(ASIDE) >= 0.5 for sign in (proof, is_large))
    labelled = labelled.with_columns(is_total=(is_proven | ((_SAYS == "sum") & is_mostly_large)).fill_null(False))
    is_doubtful = is_worded | (covers_year & is_large) | (is_a_sum & (is_a_sum.mean().over(ASIDE) >= 0.5))
    _caution(labelled.filter(~pl.col("is_total"), has_others, is_doubtful), draft)
    is_total = pl.int_range(pl.len()).is_in(labelled.filter("is_total")["row"].implode())
    return _marked(rows, is_total).drop("is_labelled")


def _marked(rows: pl.DataFrame, is_total: pl.Expr) -> pl.DataFrame:
    return rows.with_columns(
        pl.when(is_total).then(pl.col(SURE) | OF_ENTRIES).otherwise(SURE).alias(SURE),
        pl.col(SUBTOTAL) | (is_total & pl.col(ASIDE).struct["is_partial"]).fill_null(False),
    )


def _compared(rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """The labelled rows, each with whether it `is_equal` to some others, and beside the other rows of its year."""
    is_equal = equal_totals(_marked(rows, pl.col("is_labelled")), table)
    rows = with_amounts(rows, table).with_columns(is_equal=is_equal, row=pl.int_range(pl.len()))
    year = [*table.labels, BASIS]
    others = rows.filter(~pl.col("is_labelled"), pl.col(SURE) == 0)
    of_year = others.group_by(year).agg(all_others=_AMOUNT.sum(), largest_other=_AMOUNT.max())
    twins = others.select(*year, "amount", has_twin=True).unique()
    labelled = rows.filter("is_labelled").join(of_year, on=year, how="left", nulls_equal=True, maintain_order="left")
    labelled = labelled.join(twins, on=[*year, "amount"], how="left", nulls_equal=True, maintain_order="left")
    return labelled.with_columns(
        pl.col("has_twin").fill_null(False),
        usual=_AMOUNT.mean().over(*year, ASIDE),
        all=_AMOUNT.sum().over(*year, ASIDE),
    )


def _caution(doubtful: pl.DataFrame, draft: Draft) -> None:
    firsts = doubtful.unique(ASIDE, keep="first", maintain_order=True).select("line", pl.col(ASIDE).struct.unnest())
    for labels in firsts.rename({"header": HEADER}).partition_by(HEADER):
        draft.problems.caution(
            labels,
            "text",
            "may be the label of a total, but the figures do not show it. Its row is added to the others. "
            "If it is their total, check the figures or remove the row.",
        )
