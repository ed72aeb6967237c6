"""Fills the cells of land for which a layer has no data, and says so. No land is dropped."""

from collections.abc import Mapping, Sequence

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.sums import total
from landledger.sources.maps.legends import as_word
from landledger.sources.maps.options import MapEntry

STRATUM = ("region", "zone", "climate", "soil")


def _extent(histories: pl.DataFrame) -> tuple[int, float]:
    """Cells and hectares."""
    cells, m2 = histories.select(pl.col("cells").sum(), total("m2")).row(0)
    return cells, m2 / 1e4


def fill_classes(histories: pl.DataFrame, cited: Mapping[str, str]) -> tuple[pl.DataFrame, list[str]]:
    """A cell keeps the class that it was last seen in. Before it is first seen, it has the class first seen.

    `cited` names the file of each date, in order. `<date> filled` marks the cells that had no data.
    """
    dates = list(cited)
    _refuse_strangers(histories, cited)
    filled = histories.with_columns(
        *(pl.coalesce(*dates[at::-1], *dates[at + 1 :]).alias(date) for at, date in enumerate(dates)),
        *(pl.col(date).is_null().alias(f"{date} filled") for date in dates),
    )
    unseen = histories.filter(pl.any_horizontal(pl.col(dates).is_null()))
    if unseen.is_empty():
        return filled, []
    by_file = [
        f"{file} ({cells:,})"
        for date, file in cited.items()
        if (cells := unseen.filter(unseen[date].is_null())["cells"].sum())
    ]
    cells, hectares = _extent(unseen)
    return filled, [
        f"{cells:,} cell(s) of land ({hectares:,.1f} ha) have no data at some dates: {', '.join(by_file)}. "
        "Each keeps the class that it was last seen in, or else takes the class that it is first seen in."
    ]


def _refuse_strangers(histories: pl.DataFrame, cited: Mapping[str, str]) -> None:
    """Filling would otherwise lay two maps of different places side by side as one country."""
    for date, file in cited.items():
        others = [other for other in cited if other != date]
        if others and histories.filter(pl.col(date).is_not_null(), pl.coalesce(others).is_not_null()).is_empty():
            raise InputError(
                f"{file}: none of its land is on the maps of the other years. Check their projections in a GIS. "
                "Tiles of one year go in one entry, with a * in its path."
            )


def fill_strata(
    histories: pl.DataFrame, entries: Sequence[MapEntry], cited: Mapping[str, str]
) -> tuple[pl.DataFrame, list[str]]:
    """Land outside a layer takes the entry's `default`. Without one, the rules are those of `_without_default`."""
    absent = [pl.lit(None, pl.String).alias(name) for name in STRATUM if name not in histories]
    histories, warnings = histories.with_columns(absent).with_columns(pl.col("region").replace("", None)), []
    for entry in (entry for entry in entries if entry.default):
        histories = histories.with_columns(pl.col(entry.gives).fill_null(as_word(entry, entry.default or "")))
    mapped = {entry.gives for entry in entries if not entry.default and not entry.clip}
    for name in (name for name in STRATUM if name in mapped):
        outside = histories.filter(pl.col(name).is_null())
        if outside.height == histories.height:
            raise InputError(f"{cited[name]}: it covers none of the land. Check its projection and `nodata`.")
        if not outside.is_empty():
            histories, rule = _without_default(histories, name)
            cells, hectares = _extent(outside)
            warnings.append(
                f"{cited[name]}: {cells:,} cell(s) of land ({hectares:,.1f} ha) have no {name} in it. {rule} "
                "To choose for them, set `default` in its entry of [[maps]]."
            )
    return histories, warnings


def _without_default(histories: pl.DataFrame, name: str) -> tuple[pl.DataFrame, str]:
    if name == "region":
        return histories, "They are kept, in no region; `clip = true` would leave them out."
    if name == "soil":  # A map of peat alone says nothing of the other land.
        return histories, "They take the soil that is assumed for their climate."
    other = "climate" if name == "zone" else "zone"
    by_area = histories.drop_nulls(name).group_by("region", name).agg(total("m2"))
    in_regions = by_area.sort("m2", name).unique("region", keep="last").select("region", commonest=name)
    in_country = by_area.group_by(name).agg(total("m2")).sort("m2", name)[name][-1]
    commonest = pl.when(pl.col(other).is_null()).then(pl.col("commonest").fill_null(in_country))
    filled = histories.join(in_regions, on="region", how="left", nulls_equal=True, maintain_order="left")
    if histories[other].is_not_null().any():
        rule = f"They take the {name} that goes with their {other}, or else the commonest of their region."
    elif in_regions.height > 1:
        rule = f"They take the commonest {name} of their region."
    else:
        rule = f"They take the commonest {name}, {in_country}."
    return filled.with_columns(pl.col(name).fill_null(commonest)).drop("commonest"), rule
