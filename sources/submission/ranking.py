"""Settles what several workbooks give twice, and which of their land matrices count."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import polars as pl

from landledger.methods.submissions import LAND_IN_USE, lateness
from landledger.methods.vocabulary import MATRIX_LINES
from landledger.methods.wording import fold
from landledger.sources.reading import Reading
from landledger.sources.submission.figures import ACTIVITIES, EMISSIONS, Identity, SheetReading, source_rows
from landledger.sources.submission.matrix import AREAS, CHANGES, CLASSES, SHEET
from landledger.warehouse.tables import SOURCES

_SAME_FIGURE = {
    EMISSIONS: ["submission", "country", "year", "category", "gas"],
    ACTIVITIES: ["submission", "country", "year", "category", "activity", "kind"],
}
_STRATUM = ["region", "zone", "climate", "soil"]
_TRACKED = ("source_land_points", "source_land_maps")
_ROUNDING = 1e-5
"""The share of the country by which two matrices may differ and still join."""


def rank(readings: Sequence[Reading]) -> list[Reading]:
    """The same readings, less the rows of submissions that are repeated or outranked."""
    sheets = [reading for reading in readings if isinstance(reading, SheetReading)]
    if not sheets:
        return list(readings)
    others = [reading for reading in readings if not isinstance(reading, SheetReading)]
    sheets = _with_land_ranked(sheets, others)
    for table, keys in _SAME_FIGURE.items():
        sheets = _counted_once(sheets, table, keys)
    settled = iter(sheets)
    return [next(settled).settled() if isinstance(reading, SheetReading) else reading for reading in readings]


def _counted_once(sheets: list[SheetReading], table: str, keys: list[str]) -> list[SheetReading]:
    """Within a submission a figure counts in the workbook of its own year, else the latest, and at its first sheet."""
    parts = [
        sheet.rows[table].select(*keys, at=at, of_year=sheet.identity.year, book=pl.lit(_book(sheet)))
        for at, sheet in enumerate(sheets)
        if table in sheet.rows and sheet.identity
    ]
    if not parts:
        return sheets
    rows = pl.concat(parts).with_row_index("row")
    in_order = rows.sort(pl.col("of_year") == pl.col("year"), "of_year", "book", -pl.col("row").cast(pl.Int64))
    repeats = in_order.with_columns(repeat=~pl.struct(keys).is_last_distinct()).sort("row")
    going = {at: found["repeat"] for (at,), found in repeats.group_by("at") if found["repeat"].any()}
    reason = "another sheet or workbook of the submission gives it"
    return [
        sheet.without(table, going[at], "repeated", reason) if at in going else sheet for at, sheet in enumerate(sheets)
    ]


def _book(sheet: Reading) -> str:
    return sheet.file.rpartition("[")[0]


@dataclass(frozen=True)
class _Land:
    """What one workbook says of the land."""

    book: str
    identity: Identity
    stated: pl.DataFrame
    """The area of each class at its dates."""
    has_changes: bool
    is_matrix: bool

    def at(self, year: int) -> dict[str, float]:
        return dict(self.stated.filter(year=year).group_by("class").agg(pl.col("area").sum()).rows())

    @property
    def size(self) -> float:
        return sum(self.at(self.identity.year).values())


def _stated(tables: Sequence[dict[str, pl.DataFrame]]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The areas that some readings state, as such or as the sides of a matrix; and their changes."""
    areas, changes = (
        pl.concat(
            [SOURCES[name].empty(), *(found[name].select(SOURCES[name].names) for found in tables if name in found)]
        )
        for name in (AREAS, CHANGES)
    )
    matrices = changes.filter((pl.col("from_class") == pl.col("to_class")).any().over("country", "year"))
    sides = (
        areas,
        matrices.with_columns(pl.col("from_class").alias("class"), year="start_year"),
        matrices.with_columns(pl.col("to_class").alias("class")),
    )
    area = pl.col("area_ha").cast(pl.Float64)
    return pl.concat(side.select("country", "year", "class", *_STRATUM, area=area) for side in sides), changes


def _lands(sheets: list[SheetReading]) -> list[_Land]:
    """By country; in each, the latest submission and the latest year come first."""
    lands = []
    for book, group in groupby(sheets, _book):
        holding = [sheet for sheet in group if any(len(sheet.rows.get(name, ())) for name in (AREAS, CHANGES))]
        if holding and holding[0].identity:
            stated, changes = _stated([sheet.rows for sheet in holding])
            is_matrix = holding[0].file.endswith(f"[{SHEET}]")
            lands.append(_Land(book, holding[0].identity, stated, not changes.is_empty(), is_matrix))
    names = pl.DataFrame({"submission": [land.identity.submission for land in lands]}, {"submission": pl.String})
    order = dict(names.with_columns(order=lateness()).rows())
    return sorted(
        lands,
        key=lambda land: (land.identity.country, land.is_matrix, order[land.identity.submission], land.identity.year),
        reverse=True,
    )


def _with_land_ranked(sheets: list[SheetReading], others: list[Reading]) -> list[SheetReading]:
    own_areas, own_changes = _stated([reading.tables for reading in others])
    points = [reading.tables[name] for reading in others for name in _TRACKED if name in reading.tables]
    sampled = {country for rows in points for country in rows["country"].unique()}
    reasons: dict[str, str | None] = {}
    for country, group in groupby(_lands(sheets), lambda land: land.identity.country):
        lands, areas, changes = list(group), own_areas.filter(country=country), own_changes.filter(country=country)
        if country in sampled or _cannot_be_joined(lands, areas, changes):
            reasons |= {land.book: "the project's own tables give the land" for land in lands}
        else:
            reasons |= _earlier_ones(lands, has_own_changes=not changes.is_empty())
    own_classes = _classes_named(others)
    return [
        _as_land_in_use(sheet, own_classes)
        if reasons.get(_book(sheet), "") is None
        else _without_land(sheet, reasons.get(_book(sheet)))
        for sheet in sheets
    ]


def _classes_named(readings: list[Reading]) -> set[str]:
    """Those that the project's tables define or give figures for, apart from their land."""
    tables = (rows for reading in readings for name, rows in reading.tables.items() if name not in (AREAS, CHANGES))
    names = (rows.select(fold(pl.col("class").unique())).to_series() for rows in tables if "class" in rows)
    return {name for found in names for name in found}


def _cannot_be_joined(lands: list[_Land], areas: pl.DataFrame, changes: pl.DataFrame) -> bool:
    """Whether the project's own land tables are of another kind than the matrices, so that no cell can be compared.

    They are if they have other strata or classes, or if they give areas alone for years that have no matrix.
    """
    if areas.is_empty():
        return False
    if not all(land.is_matrix for land in lands):
        return True
    stated = pl.concat(land.stated for land in lands)
    regions = [set(rows["region"]) for rows in (stated, areas)]
    if not any(None in names for names in regions) and regions[0].isdisjoint(regions[1]):
        return False  # The matrices are of another part of the country.
    lines = [name for name, _, _ in MATRIX_LINES.values()]
    years = {land.identity.year for land in lands if land.has_changes}
    dates = [*areas["year"], *stated["year"]]
    in_other_strata = areas.join(stated, on=_STRATUM, how="anti", nulls_equal=True)
    in_other_classes = areas.filter(~pl.col("class").is_in(lines), pl.col("area") > 0)
    leave_years_out = bool(years) and changes.is_empty() and not years >= set(range(min(dates) + 1, max(dates) + 1))
    return leave_years_out or not (in_other_strata.is_empty() and in_other_classes.is_empty())


def _earlier_ones(lands: list[_Land], *, has_own_changes: bool) -> dict[str, str | None]:
    """Why each workbook's land does not count, or None. That of an earlier submission has to lead to the later."""
    first, kept = lands[0], [lands[0]]
    reasons: dict[str, str | None] = {first.book: None}
    for land in lands[1:]:
        nearest = min(kept, key=lambda other: abs(other.identity.year - land.identity.year))
        is_equal = land.is_matrix and land.identity.submission == first.identity.submission
        is_other_year = nearest.identity.year != land.identity.year
        if is_equal or (is_other_year and (has_own_changes or _join(land, nearest))):
            kept.append(land)
        reasons[land.book] = None if land is kept[-1] else "a later submission or year gives the land otherwise"
    return reasons


def _join(one: _Land, other: _Land) -> bool:
    before, after = sorted((one, other), key=lambda land: land.identity.year)
    allowed = max(1.0, _ROUNDING * after.size)
    opening_year = after.identity.year - 1
    closing, opening = before.at(before.identity.year), after.at(opening_year)
    if not (one.has_changes or other.has_changes) and (not opening or before.identity.year < opening_year):
        return abs(before.size - after.size) <= allowed
    return sum(abs(closing.get(name, 0) - opening.get(name, 0)) for name in {*closing, *opening}) <= allowed


def _without_land(sheet: SheetReading, reason: str | None) -> SheetReading:
    for table in (AREAS, CHANGES, CLASSES):
        if table in sheet.rows:
            everything = pl.repeat(True, sheet.rows[table].height, eager=True)
            sheet = sheet.without(table, everything, "outranked", reason or "the workbook gives no land")
    return sheet


def _as_land_in_use(sheet: SheetReading, own_classes: set[str]) -> SheetReading:
    """Marks the country as one whose land comes from a submission.

    Wetlands stay one class if the project says something of that class, or has one with the name of a kind.
    """
    rows = dict(sheet.rows)
    if CLASSES in rows and not sheet.file.endswith(f"[{SHEET}]"):
        is_free = ~fold(pl.col("class")).is_in([name for name in own_classes if name])
        rows[CLASSES] = rows[CLASSES].filter(is_free, "wetlands" not in own_classes)
    land = [rows[name] for name in (AREAS, CHANGES) if len(rows.get(name, ()))]
    if land and sheet.identity:
        mark = {**vars(sheet.identity), "category": "4", "activity": LAND_IN_USE, "file": sheet.file, "figures": 0}
        marks = source_rows(ACTIVITIES, [{**mark, "line": land[0]["line"].min()}])
        rows[ACTIVITIES] = pl.concat([rows.get(ACTIVITIES, marks.clear()), marks])
    return replace(sheet, rows=rows)
