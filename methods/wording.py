"""Puts figures and file positions into messages, on whole columns."""

import polars as pl

_MOST_RUNS = 6


def amount(value: pl.Expr) -> pl.Expr:
    """`1,250` or `0.25`: whole numbers from 100 up, two decimals below."""
    whole = value.abs().round().cast(pl.Int64).cast(pl.String)
    grouped = whole.str.reverse().str.replace_all(r"(\d{3})\B", "${1},").str.reverse()
    small = value.abs().round(2).cast(pl.String).str.strip_suffix(".0")
    sign = pl.when(value < 0).then(pl.lit("-")).otherwise(pl.lit(""))
    return sign + pl.when(value.abs() >= 100).then(grouped).otherwise(small)


def hectares(square_metres: pl.Expr) -> pl.Expr:
    return amount(square_metres / 10_000) + " ha"


def stratum() -> pl.Expr:
    """` (north, tropical_moist, sandy)`, or nothing where no stratum is named."""
    words = pl.concat_str("region", "zone", "climate", "soil", separator=", ", ignore_nulls=True)
    return pl.when(words != "").then(" (" + words + ")").otherwise(pl.lit(""))


def cite(rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """For each key, `lines` such as `inputs/land.csv lines 14-19, 22`."""
    if rows.is_empty():
        return rows.select(keys).hstack([pl.Series("lines", dtype=pl.String)])
    line = pl.col("line")
    in_file = [*keys, "file"]
    runs = (
        rows.select(*in_file, "line")
        .drop_nulls("line")
        .unique()
        .sort(*in_file, "line")
        .with_columns(run=line - pl.int_range(pl.len()))
        .group_by(*in_file, "run", maintain_order=True)
        .agg(first=line.min(), last=line.max(), count=pl.len())
    )
    span = (
        pl.when(pl.col("count") > 1)
        .then(pl.format("{}-{}", "first", "last"))
        .otherwise(pl.col("first").cast(pl.String))
    )
    files = runs.group_by(in_file, maintain_order=True).agg(
        spans=span.head(_MOST_RUNS).str.join(", "),
        word=pl.when(pl.col("count").sum() > 1).then(pl.lit("lines")).otherwise(pl.lit("line")),
        more=pl.when(pl.len() > _MOST_RUNS).then(pl.lit(", ...")).otherwise(pl.lit("")),
    )
    text = pl.format("{} {} {}{}", "file", "word", "spans", "more")
    return files.group_by(keys, maintain_order=True).agg(lines=text.str.join(" and "))


def fold(text: pl.Expr) -> pl.Expr:
    """A name without its case, accents, spacing and hyphens between letters, to match spellings of it."""
    plain = text.str.normalize("NFKD").str.replace_all(r"\p{Mn}", "").str.to_lowercase()
    return plain.str.replace_all(r"[\s_]+", "_").str.replace_all(r"(\p{L})_?[-‐‑–]_?(\p{L})", "${1}_${2}")


def covers(name: pl.Expr, other: pl.Expr) -> pl.Expr:
    """A name covers its other spellings, and a blank covers every name."""
    return name.is_null() | (fold(name) == fold(other))
