"""Joins the rows that all files give for one source table, and records each row that goes."""

from collections.abc import Sequence

import polars as pl

from landledger.methods.countries import is_needed_for
from landledger.sources.merging import A_COPY, merge
from landledger.sources.own import across_files, spells
from landledger.sources.own.class_spellings import under_one_spelling
from landledger.sources.reading import Reading
from landledger.sources.tally import OTHER_COUNTRY, Dropped
from landledger.warehouse.registry import Table
from landledger.warehouse.tables.maps import LAND_MAPS, MAP_SQUARES

_QUANTITY = ("country", "item", "element", "variable")
_PLACE = ["file", "line"]
_SPELL = ["country", "point", "year", *_PLACE]


def joined(
    table: Table,
    own: Sequence[Reading],
    fetched: Sequence[Reading],
    classes: pl.DataFrame | None,
    countries: Sequence[str],
    dropped: Dropped,
) -> pl.DataFrame:
    parts, downloads = (
        [
            table.empty(),
            *(_of(countries, found.tables[table.name], dropped) for found in side if table.name in found.tables),
        ]
        for side in (own, fetched)
    )
    if table.name == spells.TABLE:
        return _as_spells(parts, classes, dropped)
    given = pl.concat(parts)
    if table in (LAND_MAPS, MAP_SQUARES):  # Counted once, and in a fixed order.
        return under_one_spelling(given, classes)
    rows = under_one_spelling(pl.concat([given, _not_given(pl.concat(downloads), given, dropped)]), classes)
    return across_files.settle(table.name, merge(table, rows, dropped), dropped)


def _of(countries: Sequence[str], rows: pl.DataFrame, dropped: Dropped) -> pl.DataFrame:
    """A country outside the project goes before any rule can find fault with it. A row without one is for all."""
    if not countries or "country" not in rows:
        return rows
    is_other = ~is_needed_for(countries).fill_null(True)
    others = rows.select(*_PLACE, "country").filter(is_other)
    dropped.add(others, "out_of_scope", OTHER_COUNTRY)
    return rows if others.is_empty() else rows.filter(~is_other)


def _not_given(downloaded: pl.DataFrame, given: pl.DataFrame, dropped: Dropped) -> pl.DataFrame:
    """For one country and quantity, a file in inputs/ wins over a download."""
    if downloaded.is_empty() or given.is_empty():
        return downloaded
    keys = [key for key in _QUANTITY if key in given]
    dropped.add(downloaded.join(given, on=keys, how="semi"), "outranked", "a file in inputs/ gives this data set")
    return downloaded.join(given, on=keys, how="anti")


def _as_spells(parts: list[pl.DataFrame], classes: pl.DataFrame | None, dropped: Dropped) -> pl.DataFrame:
    """A point's years in one file may lengthen a spell that another file began, or lie inside it."""
    copies = [parts[0].select(_SPELL).clear()]
    spelt = (under_one_spelling(part, classes) for part in parts)
    rows = spells.refuse_overlaps(spells.as_spells(spelt, lambda found: copies.append(found.select(_SPELL))))
    if rows.height < sum(map(len, parts)):
        repeated = pl.concat(copies)
        dropped.add(repeated, "repeated", A_COPY)
        for part in parts:
            gone = part.join(rows, on=_SPELL, how="anti").join(repeated, on=_SPELL, how="anti")
            dropped.add(gone, "used", "joined to the same point's years in another file")
    return rows
