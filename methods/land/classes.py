"""Land classes: the ready ones and the project's, under one spelling each."""

from difflib import get_close_matches

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.methods.wording import cite, fold

_COLUMNS = ["class", "land_use", "system", "management", "input", "managed", "kind"]


def land_classes(own: pl.DataFrame) -> pl.DataFrame:
    """Every class, with blanks set to their defaults. The project may refine a ready class."""
    ready = pl.DataFrame(
        [(name, *rest) for name, rest in vocabulary.READY_CLASSES.items()],
        schema=["class", "land_use", "system", "managed"],
        orient="row",
    )
    _refuse_contradictions(own, ready)
    classes = pl.concat([own.select(_COLUMNS), ready], how="diagonal")
    classes = classes.filter(fold(pl.col("class")).is_first_distinct())

    def default(column: str, choices: dict[str, tuple[str, ...]]) -> pl.Expr:
        first = {use: words[0] for use, words in choices.items()}
        return pl.col(column).fill_null(pl.col("land_use").replace_strict(first, default=None))

    tilled = (pl.col("land_use") != "cropland") | (pl.col("system") == "annual")
    return (
        classes.with_columns(default("system", vocabulary.SYSTEMS), pl.col("managed").fill_null(True))
        .with_columns(
            management=pl.when(tilled).then(default("management", vocabulary.MANAGEMENTS)),
            input=pl.when(tilled).then(default("input", vocabulary.INPUTS)),
        )
        .sort("class")
    )


def _refuse_contradictions(own: pl.DataFrame, ready: pl.DataFrame) -> None:
    moved = own.join(ready, on="class", suffix="_ready").filter(pl.col("land_use") != pl.col("land_use_ready"))
    twice = own.filter(pl.struct(_COLUMNS[1:]).n_unique().over(fold(pl.col("class"))) > 1)
    where = pl.format("{} line {}: class '{}' ", "file", "line", "class")
    problems = [
        *moved.select(where + "is a ready class of " + pl.col("land_use_ready") + ". Rename it.").to_series(),
        *twice.select(where + "is defined twice, differently. Keep one definition.").to_series(),
    ]
    if problems:
        raise InputError(problems)


def spell_classes(table: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """A table with its class names spelled as they are defined. An unknown one is an error."""
    spelling = dict(classes.select(fold(pl.col("class")).alias("folded"), "class").iter_rows())
    columns = [column for column in ("class", "from_class", "to_class") if column in table]
    if not columns or table.is_empty():
        return table
    named = table.select(*columns, "file", "line").unpivot(index=["file", "line"], value_name="name")
    names = named.select("name").drop_nulls().unique()
    names = names.with_columns(spelled=fold(pl.col("name")).replace_strict(spelling, default=None))
    unknown = named.join(names.filter(pl.col("spelled").is_null()), on="name", how="semi")
    if not unknown.is_empty():
        raise InputError(
            f"{lines}: class '{name}' is not defined. Add it to a land classes table"
            + "".join(f", or write '{near}'" for near in get_close_matches(name, list(spelling.values()), 1))
            + "."
            for name, lines in cite(unknown, ["name"]).head(20).iter_rows()
        )
    return table.with_columns(pl.col(columns).replace(names["name"], names["spelled"]))


def with_class(frame: pl.DataFrame, classes: pl.DataFrame, *columns: str, prefix: str = "") -> pl.DataFrame:
    """Add what a class is; with a prefix such as `from_`, for `from_class` and under that prefix."""
    attributes = classes.select(pl.col("class", *columns).name.prefix(prefix))
    return frame.join(attributes, on=f"{prefix}class", how="left", maintain_order="left")
