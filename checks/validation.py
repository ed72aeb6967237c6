"""Runs pandera on a balance table, and turns the rows that fail into findings."""

from collections.abc import Mapping

import pandera.polars as pa
import polars as pl
from pandera.errors import SchemaErrors

FINDINGS = pl.Schema(
    {
        "country": pl.String,
        "year": pl.Int32,
        "detail": pl.String,
        "weight": pl.Float64,
        "subject": pl.String,
        "at_stake_co2e_tonnes": pl.Float64,
    }
)
_NONE = FINDINGS.to_frame()


def findings(rows: pl.DataFrame, detail: pl.Expr, weight: pl.Expr | float = 1.0) -> pl.DataFrame:
    """Rows as findings, the weightiest first. Columns of `FINDINGS` that the rows have are passed on."""
    if rows.is_empty():
        return _NONE
    absent = [pl.lit(None).alias(name) for name in FINDINGS if name not in (*rows.columns, "detail", "weight")]
    found = rows.with_columns(*absent, detail=detail, weight=weight).select(FINDINGS.names()).cast(FINDINGS)
    return found.sort("weight", "country", "year", "detail", descending=[True, False, False, False], nulls_last=True)


def merge(*parts: pl.DataFrame) -> pl.DataFrame:
    return pl.concat([_NONE, *(part for part in parts if not part.is_empty())])


def offending(table: pl.DataFrame, rules: Mapping[str, pl.Expr]) -> pl.DataFrame:
    """The rows of a table that break a rule.

    The table is eager because pandera skips value checks on a lazy one, and a null result counts as
    broken because pandera would let it pass.
    """

    holds = {name: rule.fill_null(False) for name, rule in rules.items()}

    def check(name: str) -> pa.Check:
        """One verdict for the table is several times quicker than one for each row."""
        verdict = holds[name].all()
        return pa.Check(lambda data: data.lazyframe.select(verdict).collect(engine="in-memory").item(), name=name)

    if table.is_empty():
        return table
    try:
        pa.DataFrameSchema(checks=[check(name) for name in rules]).validate(table, lazy=True)
    except SchemaErrors:
        return table.filter(~pl.all_horizontal(holds.values()))
    return table.clear()


def compare(expected: pl.DataFrame, found: pl.DataFrame, keys: list[str], value: str = "m2") -> pl.DataFrame:
    """The totals of two tables side by side. A key that one side lacks has zero there, so it shows."""
    sides = pl.concat(
        [expected.select(*keys, expected=value), found.select(*keys, found=value)], how="diagonal_relaxed"
    )
    both = sides.lazy().group_by(keys).agg(pl.col("expected", "found").sum())
    return both.with_columns(excess=pl.col("found") - pl.col("expected")).collect()
