"""Reads figures, whatever their decimal mark and thousands separator, and the notation keys among them."""

from dataclasses import dataclass

import polars as pl

from landledger.sources import limits
from landledger.sources.cells.problems import Problems, quoted, setting
from landledger.sources.cells.spelling import EXACT
from landledger.sources.options import DecimalMark

_GAPS = r"[\s'’]"
_KEY = r"(?:NO|NE|NA|IE|C)"
_UNAVAILABLE = r"^(?:N/A|N\.A\.?|N[./]?D\.?|S/D|NAN|NULL|\.{2,3}|…|:)$"


def _written_with(mark: str, separator: str) -> str:
    """The pattern of a figure. Pairs of digits between separators are India's lakhs and crores."""
    groups = [rf"[1-9][0-9]{{0,2}}(?:{gap}[0-9]{{3}})+" for gap in (separator, _GAPS)]
    whole = "|".join(["[0-9]+", *groups, rf"[1-9][0-9]?(?:{separator}[0-9]{{2}})+{separator}[0-9]{{3}}"])
    return rf"^[+-]?(?:(?:{whole})(?:{mark}[0-9]*)?|{mark}[0-9]+)(?:[eE][+-]?[0-9]+)?$"


_PATTERNS = {".": _written_with(r"\.", ","), ",": _written_with(",", r"\.")}
_NAMES = {".": "point", ",": "comma"}
_SET_MARK = "Set " + setting('decimal_mark = "." or ","') + "."


@dataclass(frozen=True)
class Marks:
    """What is known of a file's decimal mark, apart from its figures."""

    of_file: DecimalMark | None
    of_project: DecimalMark | None
    comma_separated: bool


def key_of(column: str) -> str:
    """The column that holds the notation keys found in a column of figures."""
    return f"_key_{column}"


def percent_of(column: str) -> str:
    """The column that says which figures were written with a percent sign."""
    return f"_percent_{column}"


def rounding_of(column: str) -> str:
    """The column that holds half a unit of each figure's last digit."""
    return f"_rounding_{column}"


def _rounding(digits: pl.Expr) -> pl.Expr:
    """For figures that are written with a decimal point and no separators. Zero is exact."""
    decimals = digits.str.extract(r"\.([0-9]*)").str.len_bytes().fill_null(0)
    exponent = digits.str.extract(r"[eE]([-+]?[0-9]{1,3})$").cast(pl.Float64).fill_null(0)
    return pl.when(digits.cast(pl.Float64, strict=False) != 0).then(0.5 * 10.0 ** (exponent - decimals)).otherwise(0.0)


def read_numbers(
    rows: pl.DataFrame, columns: list[str], marks: Marks, problems: Problems, *, rounded: str | None = None
) -> pl.DataFrame:
    """The columns as floats, null where blank or a notation key; beside each, `key_of` and `percent_of`.

    The column that is `rounded` also gets its `rounding_of`.
    """
    forms = {column: _forms(rows[column]) for column in columns}
    mark = _decimal_mark(rows, forms, marks, problems)
    for column, form in forms.items():
        marked = form.select(pl.col(mark) & ~pl.col("exact") & pl.col("text").str.contains("[.,]")).to_series()
        if marked.any() and problems.decimal_mark not in (None, mark):
            problems.refuse(rows.filter(marked), column, "does not fit the decimal mark of earlier lines. " + _SET_MARK)
        problems.decimal_mark = mark if marked.any() else problems.decimal_mark
        text = pl.col("text")
        if form["odd"].any():
            digits = text.str.replace_all(_GAPS + ("|," if mark == "." else r"|\."), "").str.replace(",", ".")
            text = pl.when("exact").then(text).when(pl.col(mark)).then(digits)
        else:
            text = pl.when(pl.col(mark) | pl.col("exact")).then(text.str.replace(r"\.", "") if mark == "," else text)
        number = form.select(text.cast(pl.Float64, strict=False)).to_series() + 0.0
        if column == rounded:
            rows = rows.with_columns(form.select(_rounding(text)).to_series().alias(rounding_of(column)))
        keys = _keys(rows[column], number)
        unread = form["text"].is_not_null() & ~form["."] & ~form[","] & keys.is_null()
        problems.refuse(
            rows.filter(unread),
            column,
            "is not a number. Write a number or a notation key (NO, NE), or translate it with "
            + setting(f"values.{column}")
            + ".",
        )
        problems.refuse(rows.filter(number.abs() > limits.FIGURE), column, "is too large. Check the figure.")
        rows = rows.with_columns(
            number.alias(column), keys.alias(key_of(column)), form["percent"].alias(percent_of(column))
        )
    return rows


def _forms(cells: pl.Series) -> pl.DataFrame:
    """For each cell its bare text, and whether that is a number under each decimal mark."""
    text = pl.col("text")
    form = cells.alias("text").to_frame()
    form = form.with_columns(odd=~text.str.contains(r"^-?[0-9]+(?:\.[0-9]+)?$"), exact=False, percent=False)
    if form["odd"].any():
        form = form.with_columns(
            text.str.strip_prefix("'")
            .str.strip_suffix("%")
            .str.strip_chars()
            .str.replace_many([EXACT, "−"], ["", "-"]),
            exact=text.str.contains(EXACT, literal=True),
            percent=text.str.ends_with("%"),
        )
    valid = (text.str.contains(pattern).alias(mark) for mark, pattern in _PATTERNS.items())
    return form.with_columns(valid).with_columns(pl.col(pl.Boolean).fill_null(False))


def _decimal_mark(rows: pl.DataFrame, forms: dict[str, pl.DataFrame], marks: Marks, problems: Problems) -> DecimalMark:
    """The mark that the whole table shows. One figure on the last line is enough to show it."""

    def cells(condition: pl.Expr) -> dict[str, pl.DataFrame]:
        masks = {column: form.select(condition & ~pl.col("exact")).to_series() for column, form in forms.items()}
        return {column: rows.filter(mask) for column, mask in masks.items() if mask.any()}

    point, comma = pl.col("."), pl.col(",")
    shown: dict[DecimalMark, dict[str, pl.DataFrame]] = {
        ".": cells(point & ~comma),
        ",": cells(comma & ~point),
    }
    counts = {mark: sum(map(len, found.values())) for mark, found in shown.items() if found}
    mark = marks.of_file or max(counts, key=counts.__getitem__, default=marks.of_project or ".")
    if marks.of_file:
        reason = "inventory.toml sets"
    elif counts:
        column, found = next(iter(shown[mark].items()))
        reason = f"line {found['line'][0]} ({quoted(found[column][0])}) has"
    for column, found in shown["," if mark == "." else "."].items():
        problems.refuse(
            found, column, f"does not fit the decimal {_NAMES[mark]} that {reason}. Use one mark throughout."
        )
    if marks.of_file or (counts and marks.of_project in (None, mark)):
        return mark
    # A file that commas separate was written by a program or a locale that uses the decimal point.
    suspect = "," if marks.comma_separated and not marks.of_project else "[.,]"
    for column, found in cells(point & comma & pl.col("text").str.contains(suspect)).items():
        if counts or not marks.of_project:
            problems.refuse(
                found,
                column,
                "is ambiguous: its mark may part thousands or decimals. " + _SET_MARK,
            )
        elif marks.comma_separated and mark == ",":
            problems.caution(found, column, "is read with the decimal comma that inventory.toml sets.")
    return mark


def _keys(cells: pl.Series, number: pl.Series) -> pl.Series:
    """NO, NE, NA, IE, C or `not available`. A list such as `NE,NO` counts as its least certain member."""
    others = cells.filter(number.is_null()).drop_nulls().unique()
    if others.is_empty():
        return pl.repeat(None, len(cells), dtype=pl.String, eager=True)
    text = pl.lit(others).str.to_uppercase().str.replace_all(r"[\s\"]", "")
    bare = text.str.replace_all(".", "", literal=True)
    listed = bare.str.contains(rf"^{_KEY}(?:[,;/]{_KEY})*$")
    ranked = [pl.when(listed & bare.str.contains(key)).then(pl.lit(key)) for key in ("NE", "C", "IE", "NO", "NA")]
    key = pl.coalesce(*ranked, pl.when(text.str.contains(_UNAVAILABLE)).then(pl.lit("not available")))
    return cells.replace_strict(others, pl.select(key).to_series(), default=None)
