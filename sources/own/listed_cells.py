"""Cells that list several words and their amounts, as `fresh_straw; compost` and `5; 10` do for one rice field."""

import polars as pl

from landledger.sources.cells.numbers import Marks, read_numbers
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import EXACT
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.read_labels import read_words

PARTS = "_parts"
"""For a row with lists: each `word`, and its `share` of the row's amount."""


def add_up_lists(rows: pl.DataFrame, table: OwnTable, marks: Marks, problems: Problems) -> pl.DataFrame:
    """Leaves the first word and the sum of the amounts in the cells, to be read like any other, and adds `PARTS`."""
    if table.listed is None:
        return rows
    word, amount = table.listed
    is_list = pl.any_horizontal(pl.col(word, amount).str.contains(";")).fill_null(False)
    if not rows.select(is_list.any()).item():
        return rows
    rows = rows.with_row_index("_row")
    parts = _read_parts(rows.filter(is_list), word, amount, table, marks, problems)
    whole = pl.col(amount).sum()
    sums = parts.group_by("_row").agg(
        pl.col(word).first().alias("_word"),
        (EXACT + whole.cast(pl.String)).alias("_amount"),
        pl.struct(word=word, share=(pl.col(amount) / whole).fill_nan(0)).sort().alias(PARTS),
    )
    return (
        rows.join(sums, on="_row", how="left", maintain_order="left")
        .with_columns(
            pl.when(is_list).then("_word").otherwise(word).alias(word),
            pl.when(is_list).then("_amount").otherwise(amount).alias(amount),
        )
        .drop("_row", "_word", "_amount")
    )


def _read_parts(
    rows: pl.DataFrame, word: str, amount: str, table: OwnTable, marks: Marks, problems: Problems
) -> pl.DataFrame:
    """One row for each word of the lists, with its amount."""
    items = pl.col(word, amount).fill_null("").str.strip_chars("; ").str.split(";")
    lists = rows.with_columns(items.name.prefix("_"))
    is_uneven = pl.col(f"_{word}").list.len() != pl.col(f"_{amount}").list.len()
    problems.refuse(lists.filter(is_uneven), amount, f"has to list one figure for each {word}, parted by semicolons.")
    parts = lists.filter(~is_uneven).select("_row", "line", items).explode(word, amount)
    parts = parts.with_columns(pl.col(word, amount).str.strip_chars().replace("", None))
    parts = read_words(read_numbers(parts, [amount], marks, problems), table.columns[word], problems)
    problems.refuse(problems.sound(parts).filter(pl.col(word).is_null()), word, "stands in the list. Name it.")
    unusable = problems.sound(parts).filter(~(pl.col(amount) >= 0).fill_null(False))
    problems.refuse(unusable, amount, "stands in the list, where a figure of zero or more is needed.")
    return parts


def written_out(rows: pl.DataFrame, amount: str) -> pl.Series:
    """Each row's list in the unit of its `amount`, as in `compost 10; fresh_straw 5`. Null where it has no list."""
    parts = rows.select(PARTS, amount).with_row_index("_row").explode(PARTS).unnest(PARTS)
    figure = (pl.col("share") * pl.col(amount)).round_sig_figs(12).cast(pl.String).str.strip_suffix(".0")
    items = parts.group_by("_row", maintain_order=True).agg(item=pl.format("{} {}", "word", figure))
    return items["item"].list.join("; ").replace("", None)
