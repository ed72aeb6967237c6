"""Lays GeoJSON properties and Eurostat's JSON-stat out as grids. A `line` is then a feature or a cell."""

import json
import math
from typing import Any

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources import limits
from landledger.sources.cells.country_names import by_two_letters
from landledger.sources.cells.grid import Grid, check_size, letters
from landledger.sources.cells.spelling import EXACT
from landledger.sources.decoding import to_utf8
from landledger.sources.options import FileMapping

_EUROSTAT_CODES = {"EL": "GR", "UK": "GB"}


def is_json(data: bytes) -> bool:
    return data[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def read_json(name: str, data: bytes) -> tuple[Grid, FileMapping]:
    """The grid, and how to read it where the settings do not say."""
    if len(data) > limits.JSON_BYTES:
        raise InputError(f"{name}: JSON is read up to {limits.JSON_BYTES // 10**6} MB. Save the table as CSV.")
    try:
        content = json.loads(to_utf8(name, data))
        if content.get("type") == "FeatureCollection":
            return _features(f"{name}[features]", content["features"]), FileMapping()
        return _eurostat(f"{name}[cells]", content), FileMapping(table="fertiliser sales")
    except json.JSONDecodeError as error:
        raise InputError(f"{name} line {error.lineno}: this JSON is damaged or cut off. Fetch it again.") from None
    except (LookupError, TypeError, AttributeError, ValueError, RecursionError, pl.exceptions.PolarsError):
        raise InputError(f"{name}: this JSON is neither GeoJSON nor Eurostat's JSON-stat of fertiliser use.") from None


def _text(value: object) -> str | None:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value}{EXACT}"
    return None if value is None else str(value)


def _grid(file: str, columns: dict[str, list[str | None]], lines: list[int]) -> Grid:
    cells = {letters(index): [name, *values] for index, (name, values) in enumerate(columns.items())}
    return Grid.of(file, pl.DataFrame(cells, dict.fromkeys(cells, pl.String)).with_columns(line=pl.Series([0, *lines])))


def _features(file: str, features: list[dict[str, Any]]) -> Grid:
    rows = [feature["properties"] or {} for feature in features]
    names = dict.fromkeys(name for row in rows for name in row)
    if not names:
        raise InputError(f"{file}: the features have no properties, and shapes alone are not read.")
    check_size(file, len(rows), len(names), limits.SHEET_CELLS)
    return _grid(file, {name: [_text(row.get(name)) for row in rows] for name in names}, list(range(1, len(rows) + 1)))


def _eurostat(file: str, content: dict[str, Any]) -> Grid:
    values = content["value"]
    given = {
        int(at): value
        for at, value in (values.items() if isinstance(values, dict) else enumerate(values))
        if value is not None
    }
    table = pl.DataFrame(
        {"at": list(given), "quantity": list(map(_text, given.values()))},
        {"at": pl.Int64, "quantity": pl.String},
    )
    for place, dimension in enumerate(content["id"]):
        category = content["dimension"][dimension]["category"]
        index = category.get("index") or list(category["label"])
        codes = sorted(index, key=index.get) if isinstance(index, dict) else index  # type: ignore[arg-type]
        at = pl.col("at") // math.prod(content["size"][place + 1 :])
        table = table.with_columns(pl.lit(pl.Series(codes)).gather(at % len(codes) if place else at).alias(dimension))
    # Groups such as EU27_2020 are left out, as their members are listed.
    table = table.filter(pl.col("geo").str.len_chars() == 2, pl.col("geo") != "EU", nutrient="N").sort("at")
    columns = table.select(
        "quantity",
        country=pl.col("geo").replace(_EUROSTAT_CODES).replace({**by_two_letters(), "XK": "XKX"}),
        year="time",
        product=pl.lit("total nitrogen"),
        unit=pl.col("unit").replace({"T": "t N", "THS_T": "kt N"}),
    )
    return _grid(file, columns.to_dict(as_series=False), (table["at"] + 1).to_list())
