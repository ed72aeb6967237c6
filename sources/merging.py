"""Joins the rows that several files give for one table. A figure given twice counts once, or is an error."""

from collections.abc import Sequence
from typing import Final

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.cells.spelling import EXACT, loosened
from landledger.sources.tally import Dropped
from landledger.warehouse.registry import Table

FIGURE_COLUMNS: Final = ("value", "area_ha", "tonnes", "volume_m3", "immature_ha")
A_COPY: Final = "given twice"
_REMARKS = ("flag", "as_given", "uncertainty_percent", "note", "file", "line", "source")
_NO_KEY = (*FIGURE_COLUMNS, *_REMARKS, "unit", "low", "high", "bark", "immature_ha")
_NAMES = ("class", "from_class", "to_class", "region", "product")
# Rows repeated inside one of these files are reported by the land checks. Two trees may well measure the same.
_MAY_REPEAT = ("source_land_areas", "source_land_changes", "source_trees")
_THINGS = {"source_trees": ("plot", "tree"), "source_plots": ("plot",)}
"""The tables whose rows are things, and what names one in its survey."""
_SHOWN = 10


def merge(table: Table, rows: pl.DataFrame, dropped: Dropped) -> pl.DataFrame:
    """In an order that does not depend on the files' names or layouts."""
    if table.name in _THINGS and rows["file"].n_unique() > 1:
        _refuse_differing_things(table, rows)
    kept, copies = told_apart(table, rows)
    dropped.add(copies, "repeated", A_COPY)
    return kept


def told_apart(
    table: Table, rows: pl.DataFrame, *, also: Sequence[str] = (), typed: str | None = None
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The first row for each key, and the copies of them.

    The columns `also` belong to the key too, and `typed` holds the figures as typed, each with a tab and its unit.
    """
    if rows.is_empty():
        return rows, rows
    columns = rows.columns
    keys = [name for name in table.names if name not in _NO_KEY]
    figures = [name for name in table.names if name in FIGURE_COLUMNS]
    names = (*_NAMES, *_THINGS.get(table.name, ()))
    alike = [*(f"_{key}" if key in names else key for key in keys), *also]
    rows = rows.with_columns(loosened(rows[key]).alias(f"_{key}") for key in keys if key in names)
    rows = rows.sort(*alike, *figures, "file", "line", nulls_last=True)
    rows = rows.with_columns(_key=pl.struct(alike).rle_id())
    if table.name == "source_trees" and rows["file"].n_unique() > 1:
        # Of trees that measure the same, a file's third is a copy only of another file's third.
        rows = rows.with_columns(_turn=pl.int_range(pl.len()).over("_key", "file"))
        rows = rows.sort("_key", "_turn", maintain_order=True).with_columns(_key=pl.struct("_key", "_turn").rle_id())
    if rows["_key"][-1] + 1 == rows.height:
        return rows.select(columns), rows.select(columns).clear()
    quoted = [name for name in (typed, "bark") if name and name in columns]
    first = pl.col("file", "line", *figures, *quoted).first().over("_key").name.suffix("_first")
    rows = rows.with_columns(first, _repeat=pl.col("_key") == pl.col("_key").shift(fill_value=rows.height))
    same_file = pl.col("file") == pl.col("file_first")
    if table.name in _MAY_REPEAT:
        rows = rows.with_columns(pl.col("_repeat") & ~same_file)
    for figure in figures:
        value, other = (pl.col(name).cast(pl.Float64) for name in (figure, f"{figure}_first"))
        differs = (value - other).abs() > 1e-9 * value.abs()
        if "bark" in columns:
            differs |= (pl.col("bark") != pl.col("bark_first")) & (value > 0)
        # Two equal sales may be one entered twice, or two sales.
        doubtful = same_file & (figure != "value" or "activity" in keys)
        _refuse(rows.filter("_repeat", differs | doubtful), keys, figure, typed)
    return rows.filter(~pl.col("_repeat")).select(columns), rows.filter("_repeat").select(columns)


def _refuse(rivals: pl.DataFrame, keys: list[str], figure: str, typed: str | None) -> None:
    if rivals.is_empty():
        return
    # One sale makes a row of nitrogen and one of urea, but is one mistake.
    keys = [key for key in keys if key != "substance"]
    rivals = rivals.unique([*keys, "file", "line"], keep="first", maintain_order=True)

    def shown(suffix: str) -> pl.Expr:
        number = pl.col(figure + suffix).cast(pl.Float64).cast(pl.String).str.strip_suffix(".0")
        text = pl.coalesce(pl.col(typed + suffix).str.replace(EXACT, ""), number) if typed else number
        if typed:  # A unit is worth quoting only where the two differ.
            unit, other = (pl.col(typed + end).str.extract(r"\t(.*)") for end in ("", "_first"))
            text = pl.when(unit == other).then(text.str.replace(r"\t.*", "")).otherwise(text.str.replace("\t", " "))
        if "bark" in rivals:
            text = pl.format("{} {} bark", text, "bark" + suffix)
        return pl.when(number.is_not_null()).then(text).otherwise(pl.lit("blank"))

    advice = (
        pl.when((pl.col("file") == pl.col("file_first")) & (figure != "value" or "activity" in keys))
        .then(pl.lit("Keep one row; if they are parts of one total, set `add_up = true` under [[reading.files]]"))
        .otherwise(pl.lit("Keep one of them"))
    )
    message = pl.format(
        "{} line {} ({}) and {} line {} ({}) both give the figure for {}. {}.",
        *("file_first", "line_first", shown("_first"), "file", "line", shown("")),
        pl.concat_str(keys, separator=", ", ignore_nulls=True),
        advice,
    )
    _raise(rivals, message, "figures")


def _raise(rivals: pl.DataFrame, message: pl.Expr, what: str) -> None:
    if not rivals.is_empty():
        more = [f"... and {rivals.height - _SHOWN:,} more {what} are given twice."] if rivals.height > _SHOWN else []
        raise InputError([*rivals.head(_SHOWN).select(message).to_series(), *more])


def _refuse_differing_things(table: Table, rows: pl.DataFrame) -> None:
    """Two files may both have a tree or a plot only if they say the same of it."""
    names = _THINGS[table.name]
    traits = [name for name in table.names if name not in (*_REMARKS, "country", "year", *names)]
    rows = rows.with_columns(loosened(rows[name]).alias(f"_{name}") for name in (*names, "class", "region"))
    compared = [f"_{name}" if name in ("class", "region") else name for name in traits]
    rows = rows.with_columns(_traits=pl.struct(compared).hash()).sort("file", "line")
    thing = ["country", "year", *(f"_{name}" for name in names)]
    named = _in_two_files(rows.drop_nulls(names[-1]), thing)
    pairs = named.join(named.unique(thing, keep="first"), on=thing, suffix="_first").filter(
        pl.col("file") != pl.col("file_first")
    )
    differences = (
        pl.when(pl.col(name).ne_missing(pl.col(f"{name}_first"))).then(
            pl.format(f"{name} {{}} and {{}}", *(_plainly(name + suffix) for suffix in ("_first", "")))
        )
        for name in traits
    )
    what = ", ".join(f"{name} '{{}}'" for name in names)
    message = pl.format(
        f"{{}} line {{}} and {{}} line {{}} give {what} of {{}}, {{}} differently: {{}}. Keep one of them.",
        *("file_first", "line_first", "file", "line", *names, "country", "year"),
        pl.concat_str(differences, separator="; ", ignore_nulls=True),
    )
    _raise(pairs.sort("file", "line"), message, f"{names[-1]}s")
    if "tree" in names:
        _refuse_corrected_lists(rows.filter(pl.col("tree").is_null()))


def _plainly(name: str) -> pl.Expr:
    return pl.col(name).cast(pl.String).str.replace(r"(\.\d{4})\d+$", "$1").str.strip_suffix(".0").fill_null("blank")


def _in_two_files(rows: pl.DataFrame, thing: list[str]) -> pl.DataFrame:
    """The rows of the things that several files have, and that not all of those give alike."""
    files = pl.col("file").n_unique()
    return rows.filter(files.over(*thing, "_traits") < files.over(thing))


def _refuse_corrected_lists(trees: pl.DataFrame) -> None:
    """Trees without numbers: two lists of a plot that share most of their trees are one list, corrected."""
    plot = ["country", "year", "_plot"]
    is_shared = pl.col("file").n_unique().over(*plot, "_traits") > 1
    trees = trees.with_columns(is_shared=is_shared)
    trees = trees.filter((pl.col("is_shared").mean().over(*plot, "file") >= 0.5).any().over(plot))
    own = trees.filter(~pl.col("is_shared")).unique([*plot, "file"], keep="first", maintain_order=True)
    pairs = own.join(own.unique(plot, keep="first"), on=plot, suffix="_first").filter(
        pl.col("file") != pl.col("file_first")
    )
    message = pl.format(
        "{} line {} and {} line {}: both files list the trees of plot '{}' of {}, {}, but differ in these. "
        "Keep one list, or number the trees in a column `tree`.",
        *("file_first", "line_first", "file", "line", "plot", "country", "year"),
    )
    _raise(pairs.sort("file", "line"), message, "plots")
