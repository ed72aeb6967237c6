"""Whether organic soil is drained. A stratum has one soil in all years, but a class can end its drainage."""

import polars as pl


def has_kind(*words: str) -> pl.Expr:
    return pl.col("kind").str.split("|").list.set_intersection(list(words)).list.len().fill_null(0) > 0


def soil_under_its_class(classes: pl.DataFrame, is_flooded: pl.Expr) -> pl.Expr:
    """The `soil` of rows that have a `class`: `organic` is no longer drained once it is rewetted or under water."""

    def is_of_kind(word: str) -> pl.Expr:
        return pl.col("class").is_in(classes.filter(has_kind(word))["class"].implode())

    wet = pl.coalesce(
        pl.when(is_of_kind("rewetted")).then(pl.lit("organic_rewetted")),
        pl.when(is_flooded | is_of_kind("undrained")).then(pl.lit("organic_undrained")),
    )
    return pl.coalesce(pl.when(soil="organic").then(wet), "soil")
