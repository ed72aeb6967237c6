"""Turns the count of a country's maps into the rows of the source tables."""

from collections.abc import Sequence

import polars as pl

from landledger.methods.sums import total
from landledger.sources.maps import gaps
from landledger.sources.maps.census import Census, LayerFiles
from landledger.sources.maps.options import MapEntry
from landledger.sources.reading import Reading
from landledger.sources.tally import Tally
from landledger.warehouse.tables.maps import LAND_MAPS, MAP_SQUARES

_HECTARES = (pl.col("m2").round().cast(pl.Int64).cast(pl.Decimal(38, 4)) / 10_000).alias("area_ha")
_WELL_INSIDE_THE_TROPICS, _WELL_OUTSIDE_THE_TROPICS = 20, 40  # Degrees of latitude
_FEW = 0.1
_ONE_LINE = pl.DataFrame({"line": [None]}, {"line": pl.Int32})


def as_readings(
    country: str, census: Census, layers: Sequence[LayerFiles], entries: Sequence[MapEntry]
) -> list[Reading]:
    """One reading for each layer. The first holds the squares and the warnings about gaps."""
    cited = {layer.entry.column(): layer.cited for layer in layers}
    dates = {layer.entry.column(): layer.cited for layer in layers if layer.entry.gives == "class"}
    histories, of_classes = gaps.fill_classes(census.histories, dates)
    histories, of_strata = gaps.fill_strata(histories, [entry for entry in entries if entry.gives != "class"], cited)
    histories = _numbered(histories, list(dates)).with_columns(_HECTARES, country=pl.lit(country))
    squares = census.squares.with_columns(
        _HECTARES,
        country=pl.lit(country),
        file=pl.lit(layers[0].cited),
        line=None,
        start_year=pl.lit(layers[0].entry.year),
        year=pl.lit(layers[len(dates) - 1].entry.year),
    )
    readings = []
    for layer, counted in zip(layers, census.layers.iter_rows(named=True), strict=True):
        entry, tally = layer.entry, Tally(counted["held"])
        tally.set_aside(
            _ONE_LINE, "out_of_scope", "cells outside the land, or coded as no data", figures=counted["passed_over"]
        )
        tables, warnings = {}, _of_overlaps(layer, counted["contested"])
        if entry.gives == "class":
            tables[LAND_MAPS.name] = rows = _at_date(histories, layer, resampled=counted["resampled"])
            tally.carry(rows, pl.col("cells") - pl.col("filled_cells"))
        else:
            placed = int(census.histories.drop_nulls(entry.gives)["cells"].sum())
            tally.set_aside(_ONE_LINE, "used", f"cells that give land its {entry.gives}", figures=placed)
        if layer is layers[0]:
            tables[MAP_SQUARES.name] = MAP_SQUARES.conform(squares)
            warnings += [*of_classes, *of_strata]
        if entry.gives == "climate":
            warnings += _of_climates(layer, histories, census.squares["latitude"])
        readings.append(Reading(layer.cited, described(entry), tables, tuple(warnings), tally))
    return readings


def described(entry: MapEntry) -> str:
    return f"land map of {entry.year}" if entry.gives == "class" else f"map of {entry.gives}s"


def _numbered(histories: pl.DataFrame, dates: list[str]) -> pl.DataFrame:
    """Filling makes some histories alike. They are joined, and numbered in a fixed order."""
    keys = [*gaps.STRATUM, *dates]
    filled = ((pl.col("cells") * pl.col(f"{date} filled")).sum().alias(f"{date} filled") for date in dates)
    joined = histories.group_by(keys).agg(pl.col("cells").sum(), total("m2"), *filled)
    return joined.sort(keys).with_row_index("history", offset=1)


def _at_date(histories: pl.DataFrame, layer: LayerFiles, *, resampled: bool) -> pl.DataFrame:
    entry = layer.entry
    rows = histories.with_columns(
        pl.col(entry.column()).alias("class"),
        year=pl.lit(entry.year),
        filled_cells=f"{entry.column()} filled",
        resampled=resampled,
        uncertainty_percent=pl.lit(entry.uncertainty_percent),
        file=pl.lit(layer.cited),
        line="history",
    )
    return LAND_MAPS.conform(rows)


def _of_climates(layer: LayerFiles, histories: pl.DataFrame, latitudes: pl.Series) -> list[str]:
    """World maps of climates number them differently, and the legend of one makes nonsense of another."""
    share = (pl.col("m2") * pl.col("climate").str.starts_with("tropical")).sum() / pl.col("m2").sum()
    tropical = histories.select(share).item()
    from_equator = latitudes.drop_nulls().abs()
    is_too_cold = (from_equator < _WELL_INSIDE_THE_TROPICS).all() and tropical < _FEW
    is_too_hot = (from_equator > _WELL_OUTSIDE_THE_TROPICS).all() and tropical > _FEW
    if from_equator.is_empty() or not (is_too_cold or is_too_hot):
        return []
    return [
        f"{layer.cited}: it makes {100 * tropical:.0f} % of the land tropical, which is unlikely at this latitude. "
        "Check the legend: maps of climates number them differently."
    ]


def _of_overlaps(layer: LayerFiles, cells: int) -> list[str]:
    warning = (
        f"{layer.cited}: {cells:,} cell(s) lie in two tiles or polygons that disagree. "
        "Each goes to the one whose name is first in the alphabet."
    )
    return [warning] if cells else []
