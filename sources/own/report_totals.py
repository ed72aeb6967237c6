"""Tells the user and the account of the inputs what became of each total."""

import polars as pl

from landledger.sources.cells.problems import Row
from landledger.sources.own.draft import FIGURES, NAMED, SURE, Draft

_VERDICT, _STAYS = pl.col("verdict"), pl.col("stays")
_NOT_THEIR_SUM = "a total that differs from its parts"
EQUALS_OTHERS = "equals the sum of other rows of its group, and is added to them. If it is their total, label it Total."


def report_totals(judged: pl.DataFrame, draft: Draft) -> None:
    """`judged` holds the rows of one file that have a verdict."""
    if judged.is_empty():
        return
    table, problems = draft.table, draft.problems
    figure = table.figure.name if table.figure else next((n for n in table.numbers if judged[n].count()), "line")
    differs, is_named = _VERDICT.is_in(["larger", "smaller"]), pl.col(NAMED) > 0

    def sum_of(row: Row) -> str:
        return f"{row['sum']:,.10g}"

    warnings = [
        (
            differs & ~_STAYS,
            lambda row: f"is given as a total, but its parts add up to {sum_of(row)}. The parts are used.",
        ),
        (
            differs & _STAYS,
            lambda row: (
                f"is taken as the total of other rows, which add up to {sum_of(row)}. The total counts, so it is not "
                f"added to them, and {row[figure] - row['sum']:,.10g} of it is not broken down. "
                + ("Check the figures." if row[SURE] else "If it is a part like them, give it a label of its own.")
            ),
        ),
        (
            _VERDICT.is_in(["part", "beside"]) & is_named,
            lambda row: (
                f"is given as a total, but its parts add up to {sum_of(row)}. Its label can also be a name, so it is "
                "added to them as a part. If it is their total, label it Total."
            ),
        ),
        (
            (_VERDICT == "part") & ~is_named,
            lambda row: (
                f"has a blank label, as a total may, but the other rows add up to {sum_of(row)}. "
                "It is added to them as a part. If it is their total, check the figures."
            ),
        ),
        (
            (_VERDICT == "beside") & ~is_named,
            lambda row: (
                f"may be for the whole, but is added to the one other row of its kind ({sum_of(row)}). "
                "If it holds that row, label it Total."
            ),
        ),
        (_VERDICT == "sum", lambda _: EQUALS_OTHERS),
        (
            _VERDICT == "overlap",
            lambda _: (
                "is added to a row of another file for the same thing and year, which differs only in a side column. "
                "If both give one figure, keep one of them."
            ),
        ),
        (
            _VERDICT == "twice",
            lambda _: (
                "and the other regions of its file add up to the same as those of another file. Both files count. "
                "If they divide one figure in two ways, keep one of them."
            ),
        ),
        (
            _VERDICT == "other sum",
            lambda row: (
                f"is one of a second set of totals, which does not add up to the {sum_of(row)} of the first. "
                "The first is used."
            ),
        ),
        (
            _VERDICT == "lone subtotal",
            lambda _: (
                "is labelled as a subtotal, but has no parts. It is added to the other rows. "
                "If it holds some of them, put it right under them or remove it."
            ),
        ),
        (
            _VERDICT == "shared",
            lambda _: "is a total without parts. It is divided as in the nearest year that has them. Give its parts.",
        ),
        (
            (_VERDICT == "alone") & ~_STAYS,
            lambda _: (
                "is given as a total, but is the sum of no rows, and cannot stand for them. "
                "It is left out. Give its parts."
            ),
        ),
    ]
    for which, message in warnings:
        problems.caution(judged.filter(which), figure, message)
    for column in (column for column in table.fields if column.adds_up):
        off = (pl.col(column.name) - pl.col("sum_beside")).abs() > 0.005 * pl.col(column.name)
        problems.caution(
            judged.filter(off, verdict="equal"),
            column.name,
            lambda row: f"is given as a total, but its parts add up to {row['sum_beside']:,.10g}. The parts are used.",
        )
    _tally(judged.filter(~_STAYS), draft)


def set_aside_equal(totals: pl.DataFrame, draft: Draft) -> None:
    draft.tally.set_aside(totals, "repeated", "a total that equals its parts", figures=pl.col(FIGURES))


def _tally(gone: pl.DataFrame, draft: Draft) -> None:
    figures, tally = pl.col(FIGURES), draft.tally
    set_aside_equal(gone.filter(_VERDICT.is_in(["equal", "empty"])), draft)
    tally.set_aside(gone.filter(verdict="same"), "repeated", "the same total, given in a second way", figures=figures)
    tally.set_aside(gone.filter(verdict="shared"), "used", "a total, divided as in another year", figures=figures)
    reasons = {"alone": "a total without parts"} | dict.fromkeys(["larger", "smaller", "other sum"], _NOT_THEIR_SUM)
    for verdict, reason in reasons.items():
        tally.set_aside(gone.filter(verdict=verdict), "left_out", reason, figures=figures, warned=True)
