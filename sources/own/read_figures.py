"""Gives a table's figures their units, and decides what a blank or a notation key means."""

import math
import re

import polars as pl

from landledger.sources import limits
from landledger.sources.cells import units
from landledger.sources.cells.numbers import key_of, percent_of
from landledger.sources.cells.problems import HEADER, Problems, setting
from landledger.sources.own.declaration import Field, Figure
from landledger.sources.own.layout import Layout
from landledger.sources.own.unfold_cells import HEADER_UNIT

_MULTIPLE = r"(?i)(?:in |en )?(?:thousands?|millions?|milliers|miles|millones|['’]?000s?|(?:x ?)?1[ .]?000s?)"
_NO_CHANGE = "is read as a change that did not happen."


def unit_in_title(title: list[str], wanted: str | None) -> str | None:
    """The one unit that the rows above the header name, such as `(1000 ha)` or `en hectares`."""
    target = units.parse(wanted or "t")
    found = {
        unit: piece
        for piece in _pieces(title)
        if (unit := units.parse(piece)) and target and unit.dimensions == target.dimensions
    }
    fitting = [piece for piece in found.values() if units.scale(piece, wanted or "t", True)]
    return fitting[0] if len(fitting) == len(found) == 1 else None


def _pieces(title: list[str]) -> list[str]:
    return [piece.strip() for cell in title for piece in re.split(r"[(),:;\[\]]| in | en | - ", cell[:300])]


def refuse_other_scale(title: list[str], given: list[str], wanted: str | None, problems: Problems) -> None:
    """The title says `thousands` or `1000 ha`, and the columns' own units do not."""
    titled = unit_in_title(title, wanted)
    multiples = [piece for piece in _pieces(title) if re.fullmatch(_MULTIPLE, piece)]
    for unit in given:
        is_plain = (found := units.parse(unit)) is not None and found.size == 1
        other = titled if titled and units.scale(titled, unit, True) not in (None, 1) and len(given) == 1 else None
        if stated := other or (multiples[0] if multiples and is_plain else None):
            problems.errors.append(
                f"{problems.file}: its title says '{stated}', but its figures are marked '{unit}'. "
                f"Make them agree, or set {setting('units')}."
            )


def refuse_other_quantity(title: list[str], given: list[str], *, over_periods: bool, problems: Problems) -> None:
    """The title says `t N` of figures in `t`, or `ha/yr` of changes over whole periods."""
    plain = [unit for text in given if (unit := units.parse(text))]
    is_product = bool(plain) and all(unit.dimensions == ("mass",) and not unit.substances[0] for unit in plain)
    for piece in _pieces(title):
        if (unit := units.parse(piece)) and (
            (is_product and unit.substances[:1] in (("N",), ("nutrient",)))
            or (over_periods and unit.dimensions == ("area", "time"))
        ):
            problems.errors.append(
                f"{problems.file}: its title says '{piece}', but its figures are not marked so. "
                f"Make them agree, or set {setting('units')}."
            )


def measures(rows: pl.DataFrame, column: Field, unit: str | None, layout: Layout, problems: Problems) -> pl.DataFrame:
    """A column of numbers that is not the table's main figure."""
    name, value = column.name, pl.col(column.name)
    scale = units.scale(unit, column.unit, True) if unit and column.unit else 1.0
    if scale is None:
        problems.errors.append(f"{problems.file}: the unit '{unit}' of {name} cannot be converted to {column.unit}.")
    is_girth = name in layout.understood and layout.understood[name].column == "girth_cm"
    converted = value * (scale or 1.0) / (math.pi if is_girth else 1)
    if column.required:
        problems.refuse(problems.sound(rows).filter(value.is_null()), name, "stands where every row needs a figure.")
    impossible = (
        ((value < 0) & (not column.signed))
        | (converted > column.most)
        | ((value == 0) & (column.unit is not None) & (not column.may_be_zero))
    )
    limit = f" and at most {column.most:g} {column.unit or ''}".rstrip() if column.most < limits.FIGURE else ""
    problems.refuse(rows.filter(impossible), name, f"is not possible: it has to be positive{limit}. Check its unit.")
    return rows.with_columns(converted)


def main_figure(
    rows: pl.DataFrame, figure: Figure, unit: str | None, layout: Layout, problems: Problems
) -> pl.DataFrame:
    """`unit` is that of the whole column, where the header, the title or the settings give one."""
    name, value, key = figure.name, pl.col(figure.name), pl.col(key_of(figure.name))
    problems.refuse(rows.filter(value < 0, not figure.signed), name, "is negative.")
    if layout.table.name != "factors":
        problems.refuse(rows.filter(percent_of(name)), name, "is a percentage, where an amount is needed.")
    rows = _blanks(rows, figure, layout, problems)
    given, general = pl.col("unit"), pl.coalesce(HEADER_UNIT, pl.lit(unit, pl.String))
    pairs = rows.select(given, general.alias("general")).unique().drop_nulls().rows()
    clashes = [own for own, other in pairs if units.scale(own, other, True) != 1]
    problems.refuse(rows.filter(given.is_in(clashes)), "unit", "differs from the unit in the header. Keep one of them.")
    rows = rows.with_columns(unit=pl.coalesce(given, general))
    if figure.unit is None:
        # A gap or a NO needs no unit, but its series does.
        filler = pl.when(value.is_null() | key.is_not_null()).then(pl.lit("t"))
        rows = rows.with_columns(given.fill_null(filler))
        problems.refuse(
            rows.filter(given.is_null()),
            "unit",
            f"stands where a unit is needed. Add it, or set {setting(f'units.{name}')}.",
        )
        return rows
    scales = {text: units.scale(text, figure.unit, True) for text in rows["unit"].drop_nulls().unique()}
    scale = given.replace_strict(scales, default=None, return_dtype=pl.Float64)
    problems.refuse(rows.filter(given.is_not_null(), scale.is_null()), "unit", f"cannot be converted to {figure.unit}.")
    bare = rows.filter(given.is_null(), value > 0)
    if scales:
        problems.refuse(bare, "unit", "stands where other rows give a unit. Fill it in.")
    elif figure.unit != "ratio":
        problems.caution(
            bare, name, f"has no unit, and is read as {figure.unit}. Name the unit in the header or title."
        )
    rows = rows.with_columns(value * scale.fill_null(1))
    problems.refuse(
        rows.filter(value > limits.HECTARES) if figure.unit == "ha" else rows.clear(),
        name,
        "ha is more than all the land on Earth.",
    )
    return rows


def _blanks(rows: pl.DataFrame, figure: Figure, layout: Layout, problems: Problems) -> pl.DataFrame:
    """NO is nothing, and so is IE, which is counted elsewhere. Every other key, like a blank, is unknown."""
    name, value, key = figure.name, pl.col(figure.name), pl.col(key_of(figure.name))
    nothing = key.is_in(["NO", "IE"]).fill_null(False) & figure.additive
    if layout.across and layout.under_headers == name:
        rows = rows.filter((value.is_not_null() | key.is_not_null()).any().over(HEADER))
    if layout.table.name == "land changes":
        problems.caution(rows.filter(key == "NA").with_columns(key.alias(name)), name, _NO_CHANGE)
        nothing |= key.eq_missing("NA")
        if layout.across:
            problems.caution(
                problems.sound(rows).filter(value.is_null(), key.is_null()),
                name,
                _NO_CHANGE,
            )
            rows = rows.filter(value.is_not_null() | key.is_not_null())
    rows = rows.with_columns(pl.when(nothing).then(0.0).otherwise(value).alias(name))
    unknown = problems.sound(rows).filter(value.is_null()).with_columns(key.alias(name))
    if figure.blank == "error":
        problems.refuse(
            unknown,
            name,
            "is not a figure, and is never read as zero. Give the figure; write 0 or NO if there is none.",
        )
    else:
        problems.caution(unknown, name, "is a gap, not zero: it is filled from the years around it, if there are any.")
    return rows.drop_nulls(name) if figure.blank == "drop" else rows
