"""Joins the rows that several files give for one table. A figure given twice counts once, or is an error."""

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.cells.spelling import loosened
from landledger.warehouse.registry import Table

_FIGURES = ("value", "area_ha", "tonnes", "volume_m3")
_NO_KEY = (
    *_FIGURES,
    "unit",
    "flag",
    "as_given",
    "uncertainty_percent",
    "note",
    "file",
    "line",
    "source",
    "low",
    "high",
    "bark",
)
_NAMES = ("class", "from_class", "to_class", "region", "product")
# Rows repeated inside one of these files are reported by the land checks.
_LEFT_TO_THE_CHECKS = ("source_land_areas", "source_land_changes")
_SHOWN = 10


def merge(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """In an order that does not depend on the files' names or layouts."""
    if rows.is_empty():
        return rows
    keys = [name for name in table.names if name not in _NO_KEY]
    figures = [name for name in table.names if name in _FIGURES]
    alike = [f"_{key}" if key in _NAMES else key for key in keys]
    rows = rows.with_columns(loosened(rows[key]).alias(f"_{key}") for key in keys if key in _NAMES)
    rows = rows.sort(*alike, *figures, "file", "line", nulls_last=True)
    rows = rows.with_columns(_key=pl.struct(alike).rle_id())
    if rows["_key"][-1] + 1 == rows.height:
        return rows.select(table.names)
    first = pl.col("file", "line", *figures).first().over("_key").name.suffix("_first")
    rows = rows.with_columns(first, _repeat=pl.col("_key") == pl.col("_key").shift(fill_value=rows.height))
    same_file = pl.col("file") == pl.col("file_first")
    if table.name in (*_LEFT_TO_THE_CHECKS, "source_trees"):  # Two trees may well measure the same.
        rows = rows.with_columns(pl.col("_repeat") & ~same_file)
    for figure in figures:
        value, other = (pl.col(name).cast(pl.Float64) for name in (figure, f"{figure}_first"))
        differs = (value - other).abs() > 1e-9 * value.abs()
        # Two equal sales may be one entered twice, or two sales.
        doubtful = same_file & (figure != "value" or "activity" in keys)
        _refuse(rows.filter("_repeat", differs | doubtful), keys, figure)
    return rows.filter(~pl.col("_repeat")).select(table.names)


def _refuse(rivals: pl.DataFrame, keys: list[str], figure: str) -> None:
    if rivals.is_empty():
        return

    def shown(name: str) -> pl.Expr:
        return pl.col(name).cast(pl.Float64).cast(pl.String).str.strip_suffix(".0").fill_null("blank")

    advice = (
        pl.when((pl.col("file") == pl.col("file_first")) & (figure != "value"))
        .then(pl.lit("Keep one row; if they are parts of one total, set `add_up = true` under [[reading.files]]"))
        .otherwise(pl.lit("Keep one of them"))
    )
    message = pl.format(
        "{} line {} ({}) and {} line {} ({}) both give the figure for {}. {}.",
        "file_first",
        "line_first",
        shown(f"{figure}_first"),
        "file",
        "line",
        shown(figure),
        pl.concat_str(keys, separator=", ", ignore_nulls=True),
        advice,
    )
    more = [f"... and {rivals.height - _SHOWN:,} more figures are given twice."] if rivals.height > _SHOWN else []
    raise InputError([*rivals.head(_SHOWN).select(message).to_series(), *more])
