"""Reads Table 4.1, the land transition matrix."""

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.vocabulary import MATRIX_LINES
from landledger.sources.cells.grid import Grid
from landledger.sources.cells.numbers import Marks, key_of, read_numbers
from landledger.sources.cells.problems import Problems
from landledger.sources.submission.codes import words
from landledger.sources.submission.figures import Identity, SheetReading, set_aside
from landledger.warehouse.tables import SOURCES

SHEET = "Table4.1"
AREAS, CHANGES, CLASSES = "source_land_areas", "source_land_changes", "source_land_classes"
_CLASSES = {words(label): name for label, (name, _, _) in MATRIX_LINES.items()}
_FROM_USE, _TO_USE = (pl.col(side).is_in(list(_CLASSES.values())) for side in ("from_class", "to_class"))


def header_line(grid: Grid) -> int:
    for line, cells in grid.top.items():
        if sum(words(text) in _CLASSES for text in cells.values()) > 5:
            return line
    raise InputError(f"{grid.file}: no row names the land uses, so this is not the UNFCCC's Table 4.1.")


def read_matrix(grid: Grid, identity: Identity, constants: dict[str, str | float]) -> SheetReading:
    """`constants` are columns of the land tables, such as the soil."""
    problems = Problems(grid.file)
    cells = _cells(grid, problems).with_columns(
        country=pl.lit(identity.country),
        year=identity.year,
        start_year=identity.year - 1,
        area_ha=(pl.col("kha") * 1000).round(4),
        file=pl.lit(grid.file),
        figures=pl.lit(1, pl.Int64),
    )
    problems.caution(_unknown_changes(cells), key_of("kha"), "is read as a change that did not happen.")
    figures = cells.drop_nulls("kha").with_row_index("cell")
    land = figures.filter(pl.col("kha") > 0)
    changes, areas = land.filter(_FROM_USE, _TO_USE), _margins(land)
    # Initial and final areas check the matrix, and are all that approach 1 gives.
    if changes.is_empty():
        table, rows = AREAS, areas
    else:
        table, rows = CHANGES, changes
        _compare_margins(areas, changes, problems)
    classes = _unmanaged_classes(pl.concat([areas, changes.with_columns(pl.col("to_class").alias("class"))]))
    return SheetReading(
        grid.file,
        f"UNFCCC Table 4.1 ({identity.country}, {identity.year})",
        warnings=tuple(problems.warnings),
        identity=identity,
        rows={table: with_constants(table, rows, constants), CLASSES: with_constants(CLASSES, classes, {})},
        aside=set_aside(
            figures.join(rows, on="cell", how="anti"), "repeated", "a zero, or a sum of the matrix's cells"
        ),
        held=cells["kha"].count(),
    )


def _unknown_changes(cells: pl.DataFrame) -> pl.DataFrame:
    """None if they all belong to uses that have no land in the matrix: those uses are not estimated as a whole."""
    unknown = cells.filter(_FROM_USE, _TO_USE, ~pl.col(key_of("kha")).is_in(["NO", "NA", "IE"]))
    land = cells.filter(pl.col("kha") > 0)
    uses = pl.concat([land["from_class"], land["to_class"]]).implode()
    between_known = unknown.filter(pl.col("from_class").is_in(uses), pl.col("to_class").is_in(uses))
    return unknown.clear() if between_known.is_empty() else unknown


def with_constants(table: str, rows: pl.DataFrame, constants: dict[str, str | float]) -> pl.DataFrame:
    """The columns of a source table, and the `figures` that each row carries."""
    declared = SOURCES[table]
    absent = (
        pl.lit(constants.get(name)).alias(name) for name in declared.names if name in constants or name not in rows
    )
    return declared.conform(rows.with_columns(absent)).with_columns(rows["figures"])


def _cells(grid: Grid, problems: Problems) -> pl.DataFrame:
    header = header_line(grid)
    sides = {letter: _CLASSES.get(words(text), words(text)) for letter, text in grid.top[header].items()}
    cells = [
        (line, _CLASSES.get(origin, origin), sides[letter], text)
        for line, row in grid.top.items()
        if line > header and ((origin := words(next(iter(row.values())))) in _CLASSES or origin == "final_area")
        for letter, text in list(row.items())[1:]
        if letter in sides
    ]
    schema = {"line": pl.Int32, "from_class": pl.String, "to_class": pl.String, "kha": pl.String}
    rows = pl.DataFrame(cells, schema, orient="row").with_columns(pl.col("kha").str.replace("FX", "NE"))
    rows = read_numbers(rows, ["kha"], Marks(".", None, False), problems)
    problems.refuse(rows.filter(pl.col("kha") < 0), "kha", "is negative.")
    problems.refuse(rows.filter(pl.col("kha") > 1e8), "kha", "kha is more than all the land on Earth.")
    problems.stop_if_any()
    return rows


def _margins(cells: pl.DataFrame) -> pl.DataFrame:
    initial = cells.filter(_FROM_USE, to_class="initial_area").with_columns(
        pl.col("from_class").alias("class"), year="start_year"
    )
    final = cells.filter(_TO_USE, from_class="final_area").with_columns(pl.col("to_class").alias("class"))
    return pl.concat([initial, final])


def _unmanaged_classes(rows: pl.DataFrame) -> pl.DataFrame:
    unmanaged = pl.DataFrame(
        [entry for entry in MATRIX_LINES.values() if not entry[2]], ["class", "land_use", "managed"], orient="row"
    )
    return rows.unique("class", keep="first").join(unmanaged, on="class").with_columns(figures=pl.lit(0, pl.Int64))


def _compare_margins(areas: pl.DataFrame, changes: pl.DataFrame, problems: Problems) -> None:
    sums = pl.concat(
        changes.group_by(pl.col(side).alias("class"), pl.col(date).alias("year")).agg(cells=pl.col("kha").sum())
        for side, date in (("from_class", "start_year"), ("to_class", "year"))
    )
    both = areas.join(sums, on=["class", "year"], how="left", maintain_order="left").with_columns(
        pl.col("cells").fill_null(0)
    )
    off = (pl.col("cells") - pl.col("kha")).abs() > pl.max_horizontal(0.001, 1e-5 * pl.col("kha").sum())
    problems.refuse(
        both.filter(off),
        "kha",
        lambda row: f"is the area of {row['class']} in {row['year']}, but its cells add up to {row['cells']:,.3f}.",
    )
    problems.stop_if_any()
