"""Converts figures whose unit depends on the row: on its product, variable or factor."""

import re
from collections.abc import Callable, Mapping

import polars as pl

from landledger.sources.cells import units
from landledger.sources.cells.problems import Problems


def in_first_fitting_unit(
    rows: pl.DataFrame, wanted: Callable[[str, str], tuple[str, ...]], by: str, problems: Problems
) -> pl.DataFrame:
    """The quantity as a `value`, in the first of some units that its own converts to."""
    found = []
    for subject, given in rows.select(by, "unit").unique().rows():
        fits = ((unit, scale) for unit in wanted(subject, given) if (scale := units.scale(given, unit)))
        found.append((subject, given, *next(fits, (None, None))))
    scales = pl.DataFrame(
        found, {by: pl.String, "unit": pl.String, "held_in": pl.String, "scale": pl.Float64}, orient="row"
    )
    rows = rows.join(scales, on=[by, "unit"], maintain_order="left")
    problems.refuse(
        rows.filter(pl.col("scale").is_null()),
        "unit",
        lambda row: f"cannot be converted to {' or '.join(wanted(row[by], ''))}.",
    )
    return rows.with_columns(value=pl.col("quantity") * pl.col("scale"), unit="held_in")


def with_scale(rows: pl.DataFrame, subject: str, wanted: Mapping[str, str], problems: Problems) -> pl.DataFrame:
    """Adds the `scale` from each row's unit to that of its subject."""
    pairs = rows.select(subject, "unit").unique().drop_nulls()
    # `t/ha` will do where the name says what is weighed; N2O and its nitrogen are too easily confused.
    scales = [
        units.scale(given, wanted[name], not re.search("N2O|kg C/|g C/", wanted[name])) for name, given in pairs.rows()
    ]
    pairs = pairs.with_columns(scale=pl.Series(scales, dtype=pl.Float64))
    rows = rows.join(pairs, on=[subject, "unit"], how="left", maintain_order="left")
    problems.refuse(
        rows.filter(pl.col("scale").is_null()),
        "unit",
        lambda row: f"cannot be converted to {wanted[row[subject]]}, the unit of {row[subject]}.",
    )
    return rows.with_columns(unit=pl.col(subject).replace_strict(wanted, return_dtype=pl.String))
