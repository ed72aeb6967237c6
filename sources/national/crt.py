"""Reads Table 4.1, the land transition matrix, from a UNFCCC workbook: CRT or the older CRF."""

import re

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.vocabulary import MATRIX_LINES
from landledger.sources.cells.country_names import country_code
from landledger.sources.cells.grid import Grid
from landledger.sources.cells.numbers import Marks, key_of, read_numbers
from landledger.sources.cells.problems import Problems, setting
from landledger.sources.cells.spelling import fold
from landledger.sources.reading import Reading
from landledger.warehouse.tables import SOURCES

SHEET = "Table4.1"
_CLASSES = {fold(label): name for label, (name, _, _) in MATRIX_LINES.items()}


def _label(text: str) -> str:
    """Without its footnote marks."""
    return fold(re.sub(r"\(\d+\)|_x000[dD]_", " ", text))


def read_matrix(grid: Grid, constants: dict[str, str]) -> Reading:
    top = grid.top
    header = next(
        (line for line, cells in top.items() if sum(_label(text) in _CLASSES for text in cells.values()) > 5),
        None,
    )
    if header is None:
        raise InputError(f"{grid.file}: no row names the land uses, so this is not the UNFCCC's Table 4.1.")
    country, year = _identity(grid, header, constants)
    sides = {letter: _CLASSES.get(_label(text), _label(text)) for letter, text in top[header].items()}
    cells = [
        (line, _CLASSES.get(origin, origin), sides[letter], text)
        for line, row in top.items()
        if line > header and ((origin := _label(next(iter(row.values())))) in _CLASSES or origin == "final_area")
        for letter, text in list(row.items())[1:]
        if letter in sides
    ]
    problems = Problems(grid.file)
    rows = pl.DataFrame(
        cells,
        {"line": pl.Int32, "from_class": pl.String, "to_class": pl.String, "kha": pl.String},
        orient="row",
    )
    rows = read_numbers(rows, ["kha"], Marks(".", None, False), problems)
    problems.refuse(rows.filter(pl.col("kha") < 0), "kha", "is negative.")
    problems.refuse(rows.filter(pl.col("kha") > 1e8), "kha", "kha is more than all the land on Earth.")
    problems.stop_if_any()
    rows = rows.with_columns(
        pl.lit(None).alias(name)
        for name in (
            "region",
            "zone",
            "climate",
            "soil",
            "uncertainty_percent",
            "note",
            "system",
            "management",
            "input",
            "kind",
        )
    ).with_columns(
        country=pl.lit(country),
        year=year,
        start_year=year - 1,
        area_ha=(pl.col("kha") * 1000).round(4),
        file=pl.lit(grid.file),
    )
    from_use, to_use = (pl.col(side).is_in(list(_CLASSES.values())) for side in ("from_class", "to_class"))
    problems.caution(
        rows.filter(from_use, to_use, ~pl.col(key_of("kha")).is_in(["NO", "NA", "IE"])),
        key_of("kha"),
        "is read as a change that did not happen.",
    )
    rows = rows.filter(pl.col("kha") > 0)
    changes = rows.filter(from_use, to_use)
    # Initial and final areas check the matrix, and are all that approach 1 gives.
    areas = pl.concat(
        [
            rows.filter(from_use, to_class="initial_area").with_columns(
                pl.col("from_class").alias("class"), year="start_year"
            ),
            rows.filter(to_use, from_class="final_area").with_columns(pl.col("to_class").alias("class")),
        ]
    )
    if areas.is_empty() and changes.is_empty():
        raise InputError(f"{grid.file}: the matrix holds no figure.")
    unmanaged = pl.DataFrame(
        [entry for entry in MATRIX_LINES.values() if not entry[2]],
        ["class", "land_use", "managed"],
        orient="row",
    )
    classes = (
        pl.concat([areas, changes.with_columns(pl.col("to_class").alias("class"))])
        .unique("class", keep="first")
        .join(unmanaged, on="class")
    )
    tables = {"source_land_changes": changes, "source_land_classes": classes}
    if changes.is_empty():
        tables["source_land_areas"] = areas
    else:
        _compare_margins(areas, changes, problems)
    conformed = {name: SOURCES[name].conform(frame) for name, frame in tables.items()}
    return Reading(grid.file, f"UNFCCC Table 4.1 ({country}, {year})", conformed, tuple(problems.warnings))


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


def _identity(grid: Grid, header: int, constants: dict[str, str]) -> tuple[str, int]:
    """The year and the country stand at the top right."""
    cells = [text for line, row in grid.top.items() if line < header for text in row.values()]
    years = (re.fullmatch(r"(?:Inventory )?((?:19|20)\d\d)", text) for text in (constants.get("year", ""), *cells))
    codes = (country_code(re.sub(r"-CRT-.*", "", text)) for text in (constants.get("country", ""), *cells))
    year, country = next((int(found[1]) for found in years if found), None), next(filter(None, codes), None)
    if year is None or country is None:
        name = "country" if year else "year"
        raise InputError(
            f"{grid.file}: its {name} cannot be told from the top of the sheet. Set {setting(f'constants.{name}')}."
        )
    return country, year
