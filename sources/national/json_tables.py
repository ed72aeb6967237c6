"""Lays GeoJSON properties and Eurostat's JSON-stat out as grids. A `line` is then a feature or a cell."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources import limits
from landledger.sources.cells.country_names import by_two_letters
from landledger.sources.cells.grid import Grid, check_size, letters
from landledger.sources.cells.problems import quoted
from landledger.sources.cells.spelling import EXACT
from landledger.sources.decoding import to_utf8
from landledger.sources.empty_files import gives_nothing
from landledger.sources.options import FileMapping
from landledger.sources.reading import Reading
from landledger.sources.tally import OTHER_ITEM, Tally

_DATA_SET = "AEI_FM_USEFERT"
_DIMENSIONS = {"freq", "nutrient", "unit", "geo", "time"}
_TITLE = re.compile(r"(?i)(?:consum|consomm|verbrauch|use).*(?:fertili|engrais|d.nge)|fertili[sz]ers? (?:use|consum)")
_EUROSTAT_CODES = {"EL": "GR", "UK": "GB"}


def is_json(data: bytes) -> bool:
    return data[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")


def read_json(name: str, data: bytes, read_table: Callable[[Grid, FileMapping], Reading]) -> Reading:
    """`read_table` gets the grid, and how to read it where the settings do not say."""
    if len(data) > limits.JSON_BYTES:
        raise InputError(f"{name}: JSON is read up to {limits.JSON_BYTES // 10**6} MB. Save the table as CSV.")
    try:
        content = json.loads(to_utf8(name, data))
        if content.get("type") == "FeatureCollection":
            grid, preset, others = _features(f"{name}[features]", content["features"]), FileMapping(), None
        elif not _is_fertiliser_use(content):
            return _other_data_set(name, content)
        else:
            grid, others = _eurostat(f"{name}[cells]", content)
            preset = FileMapping(table="fertiliser sales")
    except json.JSONDecodeError as error:
        raise InputError(f"{name} line {error.lineno}: this JSON is damaged or cut off. Fetch it again.") from None
    except (
        LookupError,
        TypeError,
        AttributeError,
        ValueError,
        ArithmeticError,
        RecursionError,
        pl.exceptions.PolarsError,
    ):
        raise InputError(f"{name}: this JSON is neither GeoJSON nor Eurostat's JSON-stat of fertiliser use.") from None
    reading = read_table(grid, preset)
    if reading.tally and others is not None:
        reading.tally.held += others.height
        reading.tally.set_aside(others, "out_of_scope", "another nutrient, or a group of countries")
    if others is not None and reading.draft is None:
        return replace(reading, warnings=(*reading.warnings, gives_nothing(name)))
    return reading


def _is_fertiliser_use(content: dict[str, Any]) -> bool:
    """Eurostat's nutrient balances and its sales of fertilisers have nutrients and tonnes too."""
    if not {"nutrient", "unit", "geo", "time"} <= set(content["id"]) <= _DIMENSIONS:
        return False
    if code := content.get("extension", {}).get("id"):
        return bool(code.upper().startswith(_DATA_SET))
    return "label" not in content or bool(_TITLE.search(content["label"]))


def _other_data_set(name: str, content: dict[str, Any]) -> Reading:
    tally = Tally(held=len(_values(content)))
    tally.set_aside_all("out_of_scope", OTHER_ITEM)
    warning = (
        f"{name} is the data set {quoted(content.get('label', 'without a title'))}, and is not used. "
        f"Of Eurostat's, landledger reads the consumption of inorganic fertilisers, {_DATA_SET.lower()}."
    )
    return Reading(name, "JSON-stat of another data set (not used)", {}, (warning,), tally, OTHER_ITEM)


def _values(content: dict[str, Any]) -> dict[int, object]:
    """The figures, by the number of their cell."""
    values = content["value"]
    cells = values.items() if isinstance(values, dict) else enumerate(values)
    return {int(at): value for at, value in cells if value is not None}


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


def _eurostat(file: str, content: dict[str, Any]) -> tuple[Grid, pl.DataFrame]:
    """The nitrogen of single countries, and the `line` of every other figure."""
    given = _values(content)
    table = pl.DataFrame(
        {"at": list(given), "quantity": list(map(_text, given.values()))},
        {"at": pl.Int64, "quantity": pl.String},
    )
    for place, dimension in enumerate(content["id"]):
        category = content["dimension"][dimension]["category"]
        index = category.get("index") or list(category["label"])
        codes = sorted(index, key=index.get) if isinstance(index, dict) else index  # type: ignore[arg-type]
        if len(codes) != content["size"][place]:
            raise InputError(f"{file}: the codes of {quoted(dimension)} are not as many as its size. Fetch it again.")
        codes = [code.strip().upper() for code in codes]
        at = pl.col("at") // math.prod(content["size"][place + 1 :])
        table = table.with_columns(pl.lit(pl.Series(codes)).gather(at % len(codes) if place else at).alias(dimension))
    # Groups such as EU27_2020 are left out, as their members are listed.
    is_wanted = (pl.col("geo").str.len_chars() == 2) & (pl.col("geo") != "EU") & (pl.col("nutrient") == "N")
    table, others = table.filter(is_wanted).sort("at"), table.filter(~is_wanted).select(line=pl.col("at") + 1)
    columns = table.select(
        "quantity",
        country=pl.col("geo").replace(_EUROSTAT_CODES).replace({**by_two_letters(), "XK": "XKX"}),
        year="time",
        product=pl.lit("total nitrogen"),
        unit=pl.col("unit").replace({"T": "t N", "THS_T": "kt N"}),
    )
    return _grid(file, columns.to_dict(as_series=False), (table["at"] + 1).to_list()), others
