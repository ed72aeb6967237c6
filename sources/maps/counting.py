"""Counts the cells and the area of each distinct history.

Neighbouring cells are mostly alike, so each row is first cut into runs of cells that are the same in every layer.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack

import numpy as np
import polars as pl
import rasterio
from rasterio.windows import Window

from landledger.methods.errors import InputError
from landledger.methods.sums import total
from landledger.sources.cells.problems import quoted
from landledger.sources.maps import limits
from landledger.sources.maps.cell_areas import CellAreas
from landledger.sources.maps.census import Census, LayerFiles
from landledger.sources.maps.geotiff import GDAL_OPTIONS, Codes
from landledger.sources.maps.grids import Grid
from landledger.sources.maps.stacking import Layer, Stack, open_stack

_SQUARES_ON_A_SIDE = 200
_WAITING_ROWS = 500_000
_SHOWN = 50
_PROGRESS_STEPS = 20
_UNKNOWN = "\0"
_AMOUNTS = (pl.col("cells").sum(), total("m2"))


def count(sources: Sequence[LayerFiles], progress: Callable[[int], None]) -> Census:
    """`progress` is told the percent done."""
    with rasterio.Env(**GDAL_OPTIONS), ExitStack() as held:
        stack = open_stack(sources, held)
        counter, done = _Counter(stack), -1
        for number, window in enumerate(stack.windows):
            step = number * _PROGRESS_STEPS // len(stack.windows)
            if step > done and (number == 0 or len(stack.windows) > _PROGRESS_STEPS):
                progress(100 * step // _PROGRESS_STEPS)
                done = step
            counter.add(window)
        return counter.census()


class _Sum:
    """Adds up `cells` and `m2` by some keys, without holding every part."""

    def __init__(self, keys: Sequence[str]) -> None:
        self._keys = keys
        self._parts: list[pl.DataFrame] = []
        self.distinct = 0
        """At least this many keys were seen."""

    def add(self, rows: pl.DataFrame) -> None:
        self._parts.append(rows.group_by(self._keys).agg(_AMOUNTS))
        if sum(map(len, self._parts[1:])) > _WAITING_ROWS:
            self._parts = [self.result()]
        self.distinct = max(self.distinct, self._parts[-1].height)

    def result(self) -> pl.DataFrame:
        if not self._parts:
            return pl.DataFrame()
        whole = pl.concat(self._parts).group_by(self._keys).agg(_AMOUNTS).sort(self._keys)
        self.distinct = whole.height
        return whole


class _Counter:
    def __init__(self, stack: Stack) -> None:
        grid = stack.grid
        self._stack = stack
        self._dates = [column for column, layer in stack.layers.items() if layer.entry.gives == "class"]
        self._clipping = [column for column, layer in stack.layers.items() if layer.entry.clip]
        self._side = math.ceil(max(grid.width, grid.height) / _SQUARES_ON_A_SIDE)
        lefts = np.arange(0, grid.width, self._side)
        self._across = len(lefts)
        self._areas = CellAreas(grid, (lefts + np.minimum(lefts + self._side, grid.width)) / 2)
        self._histories = _Sum(list(stack.layers))
        self._squares = _Sum(["square", "from_class", "to_class"])
        self._unknown = _Sum(["layer", "code"])
        self._held = dict.fromkeys(stack.layers, 0)
        self._passed_over = dict.fromkeys(stack.layers, 0)

    def add(self, window: Window) -> None:
        layers = self._stack.layers
        if not any(layers[column].touches(window) for column in self._dates):
            return
        codes = {column: layer.read(window) for column, layer in layers.items()}
        coded = self._runs(codes, window).group_by(*layers, "square").agg(pl.col("cells", "m2").sum())
        labelled = coded.with_columns(
            *(pl.col(column).alias(f"code of {column}") for column in layers),
            *(_labels(layer, coded[column]) for column, layer in layers.items()),
        )
        is_land = pl.all_horizontal(pl.coalesce(self._dates).is_not_null(), *map(_is_known, self._clipping))
        for column, layer in layers.items():
            self._held[column] += int(np.count_nonzero(codes[column] != layer.blank))
            is_passed_over = (pl.col(f"code of {column}") != layer.blank) & ~(is_land & _is_known(column))
            self._passed_over[column] += labelled.select(pl.col("cells").filter(is_passed_over).sum()).item()
        land = labelled.filter(is_land)
        if land.is_empty():
            return
        if not land["m2"].is_finite().all():
            cited = self._stack.cited[self._dates[0]]
            raise InputError(f"{cited}: by its projection, some of its land lies off the Earth. Check it in a GIS.")
        for column in layers:
            if not (unknown := land.filter(pl.col(column) == _UNKNOWN)).is_empty():
                code = pl.col(f"code of {column}").cast(pl.Int64)
                self._unknown.add(unknown.with_columns(layer=pl.lit(column), code=code))
        self._histories.add(land)
        self._squares.add(
            land.with_columns(from_class=pl.coalesce(self._dates), to_class=pl.coalesce(self._dates[::-1]))
        )
        self._refuse_too_many()

    def _runs(self, codes: dict[str, Codes], window: Window) -> pl.DataFrame:
        """Each run's code in every layer, its `square`, its `cells` and its `m2`. No run leaves its row or square."""
        begins = np.zeros((window.height, window.width), bool)
        begins[:, 0] = begins[:, -window.col_off % self._side :: self._side] = True
        for values in codes.values():
            begins[:, 1:] |= values[:, 1:] != values[:, :-1]
        starts = np.flatnonzero(begins)
        cells = np.diff(starts, append=begins.size)
        rows = starts // window.width
        across = (starts - rows * window.width + window.col_off) // self._side
        cell_m2 = self._areas.constant or self._areas.in_rows(window.row_off, window.height)[rows, across]
        return pl.DataFrame(
            {
                **{column: values.ravel()[starts] for column, values in codes.items()},
                "square": ((rows + window.row_off) // self._side * self._across + across).astype(np.uint16),
                "cells": cells,
                "m2": cells * cell_m2,
            }
        )

    def _refuse_too_many(self) -> None:
        if self._histories.distinct > limits.HISTORIES:
            raise InputError(
                f"{self._stack.cited[self._dates[0]]} and the other maps give over {limits.HISTORIES:,} distinct "
                "histories, which is the limit. Join classes in the legend, or use fewer dates or regions."
            )

    def census(self) -> Census:
        stack, histories = self._stack, self._histories.result()
        if self._unknown.distinct:
            unknown = self._unknown.result().partition_by("layer", as_dict=True)
            raise InputError(_not_in_legend(stack, str(column), rows) for (column,), rows in unknown.items())
        if histories.is_empty():
            raise InputError(
                f"{stack.cited[self._dates[0]]}: no cell of the maps holds land. Check `nodata` and `clip`."
            )
        self._refuse_too_many()
        layers = pl.DataFrame(
            [
                (column, self._held[column], self._passed_over[column], layer.contested, layer.resampled)
                for column, layer in stack.layers.items()
            ],
            schema=["layer", "held", "passed_over", "contested", "resampled"],
            orient="row",
        )
        return Census(histories, _located(self._squares.result(), stack.grid, self._side, self._across), layers)


def _is_known(column: str) -> pl.Expr:
    return pl.col(column).is_not_null()


def _labels(layer: Layer, codes: pl.Series) -> pl.Series:
    """What each code stands for: null for no data, and `_UNKNOWN` if the legend lacks it."""
    labels, blanks = layer.legend.labels, {layer.blank, *layer.entry.nodata}
    found = codes.unique()
    meanings = [
        None if code in blanks else str(code) if labels is None else labels.get(code, _UNKNOWN) for code in found
    ]
    return codes.replace_strict(found, pl.Series(meanings, dtype=pl.String))


def _not_in_legend(stack: Stack, column: str, codes: pl.DataFrame) -> str:
    names = stack.layers[column].legend.own_names
    lines = [
        f"  code {code}{f' ({quoted(names[code])})' if code in names else ''}: {m2 / 1e4:,.2f} ha in {cells:,} cell(s)"
        for code, cells, m2 in codes.select("code", "cells", "m2").head(_SHOWN).rows()
    ]
    lines += [f"  ... and {codes.height - _SHOWN:,} more."] * (codes.height > _SHOWN)
    return "\n".join(
        [
            f"{stack.cited[column]}: {codes.height:,} code(s) are not in its legend. Add each to `legend` in its entry "
            f"of [[maps]] or, if it is sea or cloud, to `nodata`, as in `nodata = [{codes['code'][0]}]`.",
            *lines,
        ]
    )


def _located(squares: pl.DataFrame, grid: Grid, side: int, across: int) -> pl.DataFrame:
    """Gives each square its row from the top, its column from the left, and the degrees of its middle."""
    numbers = squares["square"].unique()
    rows, columns = np.divmod(numbers.to_numpy().astype(np.int64), across)
    longitudes, latitudes = grid.in_degrees((columns + 0.5) * side, (rows + 0.5) * side)
    places = pl.DataFrame(
        {
            "square": numbers,
            "square_row": rows.max() - rows if grid.transform.e > 0 else rows - rows.min(),
            "square_column": columns.max() - columns if grid.transform.a < 0 else columns - columns.min(),
            "longitude": longitudes.round(5),
            "latitude": latitudes.round(5),
        }
    )
    return squares.join(places.fill_nan(None), on="square", maintain_order="left").drop("square")
