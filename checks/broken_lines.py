"""Warns of a line of a table that starts late or stops early, while the table goes on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from landledger.checks.validation import findings, merge
from landledger.methods.activity.breakdowns import overlaps
from landledger.methods.rules import Scope
from landledger.methods.wording import fold

_PLACE = ("class", "region", "zone", "climate", "soil")
_NAMED = 5


@dataclass(frozen=True)
class Lines:
    """What makes a line in one source table."""

    value: str
    names: Sequence[str]
    """The columns that name a line. One that is blank covers all their values."""
    totals: Sequence[str] = ()
    """Names that cover the others, as a blank does."""
    apart: Sequence[str] = ()
    """Columns whose values are separate tables in effect, each with its own years."""


LINES = {
    "source_fertiliser_sales": Lines(
        "tonnes", ("product", "land_use", "region", "climate"), ("total nitrogen", "nitrogen")
    ),
    "source_wood_removals": Lines("volume_m3", ("product", *_PLACE), ("roundwood",)),
    "source_wood_products": Lines("value", ("product", "flow")),
    "source_disturbances": Lines("area_ha", ("cause", *_PLACE)),
    "source_perennial_harvest": Lines("area_ha", _PLACE),
    "source_rice": Lines("value", ("regime", "season", "region"), ("irrigated", "rainfed")),
    "source_crop_harvests": Lines("value", ("kind", "region"), apart=("activity",)),
    "source_peat": Lines("value", ("kind", "region")),
    "source_reservoirs": Lines("value", ("class", "region")),
    "source_urban_trees": Lines("value", ("kind", "region")),
    "source_forest_inventory": Lines("value", ("variable", "class", "region", "zone")),
    "source_other_sectors": Lines("value", ("category",)),
}


def broken_lines(tables: Mapping[str, pl.DataFrame], series_inputs: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """One finding for each file and country, and for each thing that becomes of the years that a line lacks."""
    breaks = [_breaks(rows, LINES[name], name) for name, rows in tables.items() if not rows.is_empty()]
    if not breaks:
        return merge()
    published = scope.published(pl.concat(breaks).filter(pl.col("country").is_in(scope.countries)))
    carried = series_inputs.select("file", "line", "year", is_filled=True).join(
        published, on=["file", "line"], how="semi"
    )
    judged = published.join(carried.unique(), on=["file", "line", "year"], how="left")

    edge = pl.when("is_late").then(pl.lit("before")).otherwise(pl.lit("after"))
    example = pl.format("'{}' {} {} (line {})", "name", edge, "edge_year", "line")
    more = pl.when(pl.len() > _NAMED).then(pl.format(" and {} more", pl.len() - _NAMED)).otherwise(pl.lit(""))
    grouped = (
        judged.sort("name", "edge_year", (pl.col("year") - pl.col("edge_year")).abs())
        .unique(["country", "file", "name", "is_late"], keep="first", maintain_order=True)
        .group_by("country", "file", pl.col("is_filled").fill_null(False))
        .agg(
            pl.col("year").min(),
            examples=example.head(_NAMED).str.join(", ") + more,
            subject=pl.format("{} {}", "name", "edge_year").str.join(", "),
            count=pl.len(),
        )
    )
    outcome = (
        pl.when("is_filled")
        .then(pl.lit("Those years are filled from the line's other years"))
        .otherwise(pl.lit("In those years the line adds nothing"))
    )
    detail = pl.format(
        "{}: in {}, the table goes on, but has no row for {}. {}. Add rows, with 0 where there was none.",
        *("file", "country", "examples", outcome),
    )
    return findings(grouped, detail, pl.col("count"))


def _breaks(rows: pl.DataFrame, lines: Lines, table: str) -> pl.DataFrame:
    """A line's first or last row, beside each `year` of its table in which nothing stands in for it."""
    if "regime" in lines.names:
        rows = rows.with_columns(regime=pl.col("kind").str.extract("^([^|]+)"))
    names = [name for name in lines.names if name in rows]
    group, year = ["country", *lines.apart], pl.col("year")
    rows = rows.select(
        *group,
        *("year", "file", "line"),
        *(pl.when(~pl.col(name).is_in(lines.totals)).then(fold(pl.col(name))).alias(name) for name in names),
        name=pl.concat_str(names, separator=", ", ignore_nulls=True),
        figure=pl.col(lines.value),
    )
    rows = rows.sort("line").unique([*group, *names, "year"], keep="first")
    line = [*group, *names]
    edges = pl.concat(
        [
            rows.filter(year == year.min().over(line)).with_columns(is_late=True),
            rows.filter(year == year.max().over(line)).with_columns(is_late=False),
        ]
    ).rename({"year": "edge_year"})
    # A line that begins or ends with a zero says so itself.
    edges = edges.filter(pl.col("figure").ne_missing(0))
    if table == "source_fertiliser_sales":  # The check of incomplete sales tells of those that stop.
        edges = edges.filter(pl.col("is_late") | pl.any_horizontal(pl.col("land_use", "climate").is_not_null()))

    dated = rows.drop_nulls("figure")
    is_beyond = pl.when("is_late").then(year < pl.col("edge_year")).otherwise(year > pl.col("edge_year"))
    lacking = edges.join(dated.select(*group, "year").unique(), on=group).filter(is_beyond).with_row_index("gap")
    stood_in = _with_stand_ins(lacking, dated, group, names)
    open_gaps = lacking.join(stood_in, on="gap", how="anti")
    return open_gaps.select("country", "file", "line", "name", "is_late", "edge_year", "year")


def _with_stand_ins(lacking: pl.DataFrame, rows: pl.DataFrame, group: list[str], names: list[str]) -> pl.DataFrame:
    """The gaps in which a wider or a narrower line has a figure."""
    patterns = rows.select(pl.col(names).is_null()).unique()
    if patterns.height == 1:  # Lines that fill the same columns cannot overlap.
        return lacking.clear()
    others = rows.select(*group, "year", pl.col(names).name.suffix("_other"))
    return lacking.join(others, on=[*group, "year"]).filter(overlaps(names, "_other"))
