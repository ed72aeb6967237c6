"""Land classes: the ready ones and the project's, under one spelling each."""

from difflib import get_close_matches

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.methods.frames import Classes
from landledger.methods.wording import cite, fold

_COLUMNS = ["class", "land_use", "system", "management", "input", "managed", "kind"]
_READY_KINDS = {"primary_forest": "primary"}
_WOODY_SYSTEMS = ["natural", "planted", "perennial", "wooded"]
_KINDS_OF_SOIL = ["drained", "undrained", "rewetted", "nutrient_poor", "nutrient_rich"]
_FOLDED = fold(pl.col("class"))


def land_classes(own: pl.DataFrame) -> Classes:
    """Every class, with blanks set to their defaults. The project may refine a ready class, and respell it."""
    ready = pl.DataFrame(
        [(name, *rest) for name, rest in vocabulary.READY_CLASSES.items()],
        schema=["class", "land_use", "system", "managed"],
        orient="row",
    )
    _refuse_contradictions(own, ready)
    classes = pl.concat([own.select(_COLUMNS), ready], how="diagonal").filter(_FOLDED.is_first_distinct())

    def usual(choices: dict[str, tuple[str, ...]]) -> pl.Expr:
        return pl.col("land_use").replace_strict({use: words[0] for use, words in choices.items()}, default=None)

    classes = classes.with_columns(
        pl.col("system").fill_null(usual(vocabulary.SYSTEMS)),
        pl.col("managed").fill_null(True),
        pl.col("kind").fill_null(_FOLDED.replace_strict(_READY_KINDS, default=None)),
    )
    # Other crops than annual ones have a tillage and an input only where the project gives them.
    has_usual_practice = (pl.col("land_use") != "cropland") | (pl.col("system") == "annual")
    return classes.with_columns(
        pl.col("management").fill_null(pl.when(has_usual_practice).then(usual(vocabulary.MANAGEMENTS))),
        pl.col("input").fill_null(pl.when(has_usual_practice).then(usual(vocabulary.INPUTS))),
    ).sort("class")


def as_defined(ready_name: pl.Expr, classes: Classes) -> pl.Expr:
    """The name of a ready class as the project spells it, such as `Forest` for `forest`."""
    spelled = classes.filter(_FOLDED.is_in(list(vocabulary.READY_CLASSES))).select("class", ready=_FOLDED)
    return ready_name.replace(spelled["ready"], spelled["class"])


def ready_classes(classes: Classes) -> Classes:
    """The ready classes as the project has refined them, under their ready names."""
    return classes.with_columns(_FOLDED).filter(pl.col("class").is_in(list(vocabulary.READY_CLASSES)))


def with_vegetation(frame: pl.DataFrame, classes: Classes) -> pl.DataFrame:
    """Add a perennial's `crop`, and a number for each `vegetation`. A change to another vegetation replaces it.

    Vegetation differs by land use, by woody system, and by the kind of a perennial crop.
    """
    words = pl.col("kind").fill_null("").str.split("|").list.set_difference(["", *_KINDS_OF_SOIL])
    described = classes.with_columns(
        woody=pl.when(pl.col("system").is_in(_WOODY_SYSTEMS)).then("system"),
        crop=pl.when(system="perennial").then(words.list.sort().list.join("|")),
    ).with_columns(vegetation=pl.struct("land_use", "woody", "crop").rank("dense"))
    return with_class(frame, described, "crop", "vegetation")


def _refuse_contradictions(own: pl.DataFrame, ready: pl.DataFrame) -> None:
    moved = own.join(ready, left_on=_FOLDED, right_on="class", suffix="_ready").filter(
        pl.col("land_use") != pl.col("land_use_ready")
    )
    twice = own.filter(pl.struct(_COLUMNS[1:]).n_unique().over(fold(pl.col("class"))) > 1)
    where = pl.format("{} line {}: class '{}' ", "file", "line", "class")
    problems = [
        *moved.select(where + "is a ready class of " + pl.col("land_use_ready") + ". Rename it.").to_series(),
        *twice.select(where + "is defined twice, differently. Keep one definition.").to_series(),
    ]
    if problems:
        raise InputError(problems)


def spell_classes(table: pl.DataFrame, classes: Classes) -> pl.DataFrame:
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


def with_class(frame: pl.DataFrame, classes: Classes, *columns: str, prefix: str = "") -> pl.DataFrame:
    """Add what a class is; with a prefix such as `from_`, for `from_class` and under that prefix."""
    attributes = classes.select(pl.col("class", *columns).name.prefix(prefix))
    return frame.join(attributes, on=f"{prefix}class", how="left", maintain_order="left")
