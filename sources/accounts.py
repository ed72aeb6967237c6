"""Joins the readers' tallies with what became of their rows, into the account of the inputs.

A reader says how many figures the rows of each line carry. Each of those rows has a fate, and takes its share of the
line's figures there. So a row that was lost on the way takes its share nowhere, and the account does not close.
"""

from collections.abc import Iterator, Sequence
from typing import Final, get_args

import polars as pl

from landledger.sources.inputs import Inputs
from landledger.sources.reading import Reading
from landledger.sources.tally import SET_ASIDE, State
from landledger.warehouse.tables import SOURCES

STATES: Final[tuple[str, ...]] = get_args(State)
FATES: Final = pl.Schema(
    {
        "file": pl.Categorical(),
        "line": pl.Int32(),
        "state": pl.Categorical(),
        "reason": pl.Categorical(),
        "warned": pl.Boolean(),
        "is_gap": pl.Boolean(),
    }
)
"""What became of each row of the source tables."""
CELL_FATES: Final = pl.Schema({**{name: FATES[name] for name in FATES.names()[:-1]}, "column": pl.String()})
"""What became of single figures that do not share the fate of their row, such as a tree's height."""

_WITHOUT_FIGURES = ("source_land_classes", "source_allometry", "source_map_squares")
_MAIN_FIGURES = ("value", "tonnes", "diameter_cm", "volume_m3", "area_ha", "plot_area_ha")
_PLACE = ["file", "line"]
_LINES = pl.Schema({"file": pl.Categorical(), "line": pl.Int32(), "figures": pl.Int64(), "rows": pl.Int64()})
_PLACED = pl.Schema({"file": pl.Categorical(), **SET_ASIDE})
_ENTRY = ["file", "state", "reason"]
_MOST_RUNS = 40


def main_figure(rows: pl.DataFrame) -> pl.Expr:
    """The figure that a row of a source table is about. Null is a gap."""
    return next((pl.col(name) for name in _MAIN_FIGURES if name in rows), pl.lit(0.0)).cast(pl.Float64)


def has_figures(table: str) -> bool:
    return table in SOURCES and table not in _WITHOUT_FIGURES


def figures_held(readings: Sequence[Reading]) -> dict[str, int]:
    """By file or sheet, how many figures its reader counted in the cells."""
    held = dict.fromkeys((reading.file for reading in readings), 0)
    for reading in readings:
        counted = (rows.select(main_figure(rows).count()).item() for rows in _rows_of(reading))
        held[reading.file] += reading.tally.held if reading.tally else sum(counted)
    return held


def account(inputs: Inputs, fates: pl.DataFrame, cell_fates: pl.DataFrame) -> pl.DataFrame:
    """The table `input_accounts`, with the reader's name for the file as `part`, and whether a row was `warned` of."""
    dropped = inputs.dropped.rows.with_columns(is_gap=False).select(FATES.names()).cast(FATES)
    cells, carried = _taken_apart(cell_fates, _carried(inputs.readings), inputs.readings)
    placed = [cells, _shared_out(pl.concat([fates, dropped]), carried), *_set_aside(inputs.readings)]
    entries = _entries(pl.concat(part.select(_PLACED.names()).cast(_PLACED) for part in placed))
    entries = pl.concat([entries, _without_figures(inputs.readings, set(entries["file"]))], how="diagonal")
    order = pl.col("state").replace_strict(STATES, range(len(STATES)), return_dtype=pl.Int8)
    return _with_sheets(entries.sort("file", order, "reason"))


def _rows_of(reading: Reading) -> Iterator[pl.DataFrame]:
    return (rows for table, rows in reading.tables.items() if has_figures(table))


def _carried(readings: Sequence[Reading]) -> pl.DataFrame:
    """For each line, how many `rows` with a figure its reader gave, and how many `figures` those carry."""
    parts = []
    for reading in readings:
        carried = reading.tally.carried if reading.tally else None
        if carried is not None:
            parts.append(carried.with_columns(file=pl.lit(reading.file, pl.Categorical), rows=0))
        for rows in _rows_of(reading):
            is_figure = main_figure(rows).is_not_null()
            figures = is_figure if reading.tally is None else pl.lit(carried is None)
            parts.append(rows.select(*_PLACE, figures=figures, rows=is_figure))
    lines = pl.concat([_LINES.to_frame(), *(part.select(_LINES.names()).cast(_LINES) for part in parts)])
    return lines.group_by(_PLACE).agg(pl.col("figures").sum(), pl.col("rows").sum().clip(lower_bound=1))


def _taken_apart(
    cells: pl.DataFrame, carried: pl.DataFrame, readings: Sequence[Reading]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The cells that are figures of their file, and the lines with the figures that are left to their rows."""
    cells = cells.with_columns(figures=pl.lit(1, pl.Int64), last_line="line")
    if cells.is_empty():
        return cells, carried
    read = [(reading.file, column) for reading in readings if reading.tally for column in reading.tally.columns]
    columns = pl.DataFrame(read, {"file": pl.Categorical, "column": pl.String}, orient="row")
    cells = cells.join(columns, on=columns.columns, how="semi", maintain_order="left")
    # A number that the settings made of a word is no figure of the file, so a line may have fewer.
    cells = cells.join(carried.select(*_PLACE, most="figures"), on=_PLACE, maintain_order="left")
    cells = cells.filter(pl.int_range(pl.len()).over(_PLACE) < pl.col("most"))
    rest = carried.join(cells.group_by(_PLACE).len("taken"), on=_PLACE, how="left")
    return cells, rest.with_columns(pl.col("figures") - pl.col("taken").fill_null(0)).drop("taken")


def _shared_out(fates: pl.DataFrame, carried: pl.DataFrame) -> pl.DataFrame:
    """Where one figure makes several rows, as a sale gives nitrogen and urea, it is used if any of them is."""
    rows = fates.sort(pl.col("file").to_physical(), "line", "is_gap", pl.col("state") != "used", maintain_order=True)
    place = pl.int_range(pl.len())
    begins = ((pl.col("line") != pl.col("line").shift()) | (pl.col("file") != pl.col("file").shift())).fill_null(True)
    rows = rows.with_columns(number=place - (place * begins).cum_max())
    rows = rows.join(carried, on=_PLACE, nulls_equal=True).filter(pl.col("number") < pl.col("rows"))
    share = pl.col("figures") // pl.col("rows") + (pl.col("number") < pl.col("figures") % pl.col("rows"))
    return rows.with_columns(figures=share, last_line="line").filter(pl.col("figures") > 0)


def _set_aside(readings: Sequence[Reading]) -> Iterator[pl.DataFrame]:
    for reading in readings:
        if reading.tally and not (aside := reading.tally.aside).is_empty():
            yield aside.with_columns(file=pl.lit(reading.file, pl.Categorical))


def _entries(placed: pl.DataFrame) -> pl.DataFrame:
    """One row for each file, state and reason."""
    keys = [pl.col(name).to_physical() for name in _ENTRY]
    rows = placed.sort(*keys, "line").with_columns(entry=pl.struct(keys).rle_id())
    reach = pl.col("last_line").cum_max().shift().over("entry")
    runs = rows.group_by(run=(pl.col("line") > reach + 1).fill_null(True).cum_sum(), maintain_order=True).agg(
        pl.col(*_ENTRY, "entry", "line").first(),
        pl.col("last_line").max(),
        pl.col("figures").sum(),
        pl.col("warned").all(),
    )
    first, last = (pl.col(name).head(_MOST_RUNS).cast(pl.String) for name in ("line", "last_line"))
    spans = pl.when(first == last).then(first).otherwise(first + "-" + last).str.join(", ")
    more = pl.when(pl.len() > _MOST_RUNS).then(pl.lit(", ...")).otherwise(pl.lit(""))
    entries = runs.group_by("entry").agg(
        pl.col(_ENTRY).first().cast(pl.String), pl.col("figures").sum(), pl.col("warned").all(), lines=spans + more
    )
    return entries.drop("entry").with_columns(pl.col("reason", "lines").replace("", None))


def _without_figures(readings: Sequence[Reading], counted: set[str]) -> pl.DataFrame:
    """Files that are passed over, and tables of words alone, are named too."""
    named = [
        (reading.file, "out_of_scope" if reading.passed_over else "used", reading.passed_over, 0, True)
        for reading in readings
        if reading.file not in counted
        and not reading.file.startswith("(")
        and (reading.passed_over or any(map(len, reading.tables.values())))
    ]
    schema = {**dict.fromkeys(_ENTRY, pl.String()), "figures": pl.Int64(), "warned": pl.Boolean()}
    return pl.DataFrame(list(dict.fromkeys(named)), schema, orient="row")


def _with_sheets(entries: pl.DataFrame) -> pl.DataFrame:
    """`inputs/a.xlsx[sales]` is a file and a sheet, and `inputs/b.zip[a.xlsx][sales]` has the sheet `a.xlsx[sales]`."""
    names = pl.col("part").str.extract_groups(r"^(?<file>.*?\.\w+|[^\[]*)\[(?<sheet>.*)\]$").struct
    sheet = names["sheet"].str.replace(r"^(.*?)\]\[(.*)$", "${1}[${2}]")
    return entries.rename({"file": "part"}).with_columns(file=pl.coalesce(names["file"], "part"), sheet=sheet)
