"""The pandera schema of every table, made from the table registry, and what breaks it."""

from collections.abc import Collection, Mapping

import pandera.polars as pa
import polars as pl
from pandera.errors import SchemaErrorReason, SchemaErrors

from landledger.checks.validation import findings, merge
from landledger.warehouse.constraints import Rule, constraints_of, rule_of
from landledger.warehouse.registry import Table
from landledger.warehouse.tables import TABLES

_MISSHAPEN = (SchemaErrorReason.WRONG_DATATYPE, SchemaErrorReason.COLUMN_NOT_IN_DATAFRAME)


def _demand(column: pl.Expr, rule: Rule) -> tuple[str, pl.Expr]:
    """A rule in words, and as a test of each value."""
    tests = {}
    if rule.one_of:
        tests[f"one of {', '.join(map(str, rule.one_of))}"] = column.is_in(rule.one_of)
    if rule.pattern:
        tests[f"like {rule.pattern}"] = column.cast(pl.String).str.contains(rule.pattern)
    if rule.at_least is not None:
        tests[f"at least {rule.at_least:g}"] = column >= rule.at_least
    if rule.at_most is not None:
        tests[f"at most {rule.at_most:g}"] = (column <= rule.at_most) | column.cast(pl.Float64).is_nan()
    if rule.finite:
        tests["finite"] = column.is_finite()
    return " and ".join(tests), pl.all_horizontal(tests.values()).fill_null(True)


def _values_check(rules: Mapping[str, Rule]) -> pa.Check:
    """One check with one verdict for all columns: pandera takes longer to start a check than polars to run it."""
    # Matching a pattern is slow, so each word is matched once.
    demands = {
        name: _demand(pl.col(name).unique() if rule.pattern else pl.col(name), rule) for name, rule in rules.items()
    }

    def verdict(data: pa.PolarsData) -> bool:
        verdicts = data.lazyframe.select(**{name: holds.all() for name, (_, holds) in demands.items()})
        return all(verdicts.collect(engine="in-memory").row(0))

    described = "; ".join(f"{name} is {words}" for name, (words, _) in demands.items())
    return pa.Check(verdict, name="vocabularies_and_ranges", description=described, ignore_na=False)


def schema_of(table: Table, categorical: Collection[str] = (), whole: Collection[str] = ()) -> pa.DataFrameSchema:
    """For the table as a version stores it. The text of the columns in `categorical` is held so.

    Those in `whole` are known to have no null, so pandera need not make a query for each of them.
    """
    constraints = constraints_of(table)
    stored = table.unnumbered.columns
    rules = {column.name: rule for column in stored if (rule := rule_of(table, column))}
    columns = {
        column.name: pa.Column(
            pl.Categorical() if column.name in categorical else table.schema[column.name],
            nullable=column.name not in constraints.required.split() or column.name in whole,
        )
        for column in stored
    }
    checks = [_values_check(rules)] if rules else []
    return pa.DataFrameSchema(columns, checks, unique=constraints.key.split() or None, strict=True, name=table.name)


def tables_fit_their_schemas(tables: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    return merge(*(_misfits(TABLES[name], rows) for name, rows in tables.items() if not rows.is_empty()))


def _misfits(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    categorical = [name for name, kind in rows.schema.items() if kind == pl.Categorical]
    # To pandera, NaN is a null too.
    whole = [column.name for column in rows if not column.has_nulls() and not column.dtype.is_float()]
    try:
        schema_of(table, categorical, whole).validate(rows, lazy=True)
    except SchemaErrors as errors:
        faults = [f"The table {table.name} does not fit its schema: {error}" for error in errors.schema_errors]
        is_shaped = not any(error.reason_code in _MISSHAPEN for error in errors.schema_errors)
        found = _offending_rows(table, rows) if is_shaped else merge()
        return findings(pl.DataFrame({"fault": faults}), pl.col("fault")) if found.is_empty() else found
    return merge()


def _offending_rows(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """Pandera says which rule is broken. This says where, with the file and line if the row has them."""
    constraints, faults = constraints_of(table), []
    for column in table.columns:
        if column.name in rows and (rule := rule_of(table, column)):
            words, holds = _demand(pl.col(column.name), rule)
            faults.append(
                (~holds, pl.format("{} is {}, but has to be {}", pl.lit(column.name), column.name, pl.lit(words)))
            )
    faults += [(pl.col(name).is_null(), pl.lit(f"{name} is blank")) for name in constraints.required.split()]
    if key := constraints.key.split():
        repeated = pl.format("another row is also for {}", pl.concat_str(key, separator=", ", ignore_nulls=True))
        faults.append((~pl.struct(key).is_first_distinct(), repeated))
    named = [name for name in ("country", "year", "file") if name in rows]
    line = [pl.format("line {}", "line")] if "line" in rows else []
    place = pl.concat_str(pl.lit(table.name), *named, *line, separator=", ", ignore_nulls=True)
    return merge(*(findings(rows.filter(broken), pl.format("In {}: {}.", place, fault)) for broken, fault in faults))
