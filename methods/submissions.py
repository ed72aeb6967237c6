"""The words for what a submission reports, and which of several submissions counts."""

from typing import Final

import polars as pl

from landledger.methods.vocabulary import LAND_USES

USE_CODES: Final = {use: f"4.{letter}" for use, letter in zip(LAND_USES, "ABCDEF", strict=True)}
REPORTED_GASES: Final = ("CO2", "CH4", "N2O", "CO", "NOx", "NMVOC", "SOx")
KEYS: Final = ("NO", "NE", "NA", "IE", "C", "FX")
PLAIN_TABLE: Final = "table"
"""The submission of figures from a plain table that names none."""
NATIONAL_TOTAL: Final = "total without LULUCF"
LAND_IN_USE: Final = "land in use"
"""The activity of a row without a value, which marks a workbook whose land is in the ledger."""

# The kinds of wetland that have rows of their own: the last letter of their codes -> (class, system).
WETLAND_KINDS: Final = {"a": ("peat extraction lands", "peat_extraction"), "b": ("flooded lands", "flooded")}

RICE_REGIMES: Final = {
    "3.C.1": "irrigated",
    "3.C.1.a": "continuously_flooded",
    "3.C.1.b": "irrigated",
    "3.C.1.b.i": "single_aeration",
    "3.C.1.b.ii": "multiple_aeration",
    "3.C.2": "rainfed",
    "3.C.2.a": "regular_rainfed",
    "3.C.2.b": "drought_prone",
    "3.C.3": "deep_water",
    "3.C.3.a": "deep_water",
    "3.C.3.b": "deep_water",
    "3.C.4": "irrigated",
    "3.C": "upland",
}
"""Upland rice has a row without a code, and is held under that of all rice."""


def origins(use: str) -> dict[str, str]:
    """The former use that each letter of `4.X.2.a` to `4.X.2.e` stands for. Wetlands go by kind instead."""
    return dict(zip("abcde", (other for other in LAND_USES if other != use), strict=True))


def year_submitted() -> pl.Expr:
    """The year in the name of a `submission`."""
    return pl.col("submission").str.extract(r"(?:^|\D)((?:19|20)\d\d)(?:\D|$)").cast(pl.Int32)


def lateness() -> pl.Expr:
    """Text that sorts a `submission` by the year in its name, then by its version. One without a year is last."""
    name = pl.col("submission")
    year = year_submitted().fill_null(9999).cast(pl.String)
    parts = (name.str.extract(r"(?i)v ?(\d+)(?:\.(\d+))?", at).fill_null("0").str.zfill(6) for at in (1, 2))
    return pl.concat_str(year, *parts, name)


def latest(rows: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """For each value of the keys, the rows of the latest submission that has any."""
    if rows.is_empty():
        return rows
    return rows.filter(lateness() == lateness().max().over(keys))


def parent(code: pl.Expr) -> pl.Expr:
    """Null for a sector."""
    return code.str.extract(r"^(.*)\.[^.]+$")


def with_parents(rows: pl.DataFrame) -> pl.DataFrame:
    """Each row once for its `category`, and once for every category above it."""
    codes = rows["category"].unique().to_list()
    above = [(code, code.rsplit(".", cut)[0]) for code in codes for cut in range(code.count(".") + 1)]
    pairs = pl.DataFrame(above, {"category": pl.String, "holder": pl.String}, orient="row")
    return rows.join(pairs, on="category").with_columns(category="holder").drop("holder")
