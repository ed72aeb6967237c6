"""The ledger as it is published: areas, matrices and reporting categories."""

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.land import STRATUM, to_hectares
from landledger.methods.land.accounts import Accounts
from landledger.methods.land.classes import with_class
from landledger.methods.land.lots import Ledger
from landledger.methods.land.national import NationalLand
from landledger.methods.ordering import in_order

_WETLAND_LETTERS = {"peat_extraction": "a", "flooded": "b", "pond": "b", "other_wetlands": "c"}


def _codes() -> pl.DataFrame:
    rows: list[tuple[str, str | None, str]] = []
    for letter, use in zip("ABCDEF", vocabulary.LAND_USES, strict=True):
        origins = [origin for origin in vocabulary.LAND_USES if origin != use]
        rows.append((use, None, f"4.{letter}.1"))
        for place, origin in zip("abcde", origins, strict=True):
            rows.append((use, origin, "4.D.2" if use == "wetlands" else f"4.{letter}.2.{place}"))
    return pl.DataFrame(rows, schema=["land_use", "from_land_use", "category"], orient="row")


def class_categories(classes: pl.DataFrame) -> pl.DataFrame:
    """The reporting code of each class and former use. Wetlands go by their kind, not their origin."""
    kind = pl.col("system").replace_strict(_WETLAND_LETTERS, default=None)
    code = pl.concat_str("category", kind, separator=".", ignore_nulls=True)
    return classes.join(_codes(), on="land_use").select("class", "from_land_use", category=code)


def land_areas(ledger: Ledger) -> pl.DataFrame:
    keys = ["class", "from_land_use"]
    return (
        in_order(ledger.land, ["country", "year", "stratum", *keys])
        .join(class_categories(ledger.classes), on=keys, nulls_equal=True, maintain_order="left")
        .drop("country", "soil")
        .join(ledger.strata, on="stratum", maintain_order="left")
        .select("year", "category", "land_use", *keys, *STRATUM, area_ha=to_hectares(pl.col("m2")))
    )


def land_matrix(accounts: Accounts, national: NationalLand, ledger: Ledger) -> pl.DataFrame:
    """Built from the books, not the lots, so that the two can be checked against each other."""
    changes = accounts.books.changes.filter(pl.col("year") >= ledger.first_year).join(ledger.strata, on="stratum")
    for side in ("from_", "to_"):
        changes = with_class(changes, ledger.classes, "land_use", prefix=side)
    origin = ["country", "year", "from_land_use"]
    moved = (
        changes.filter(pl.col("from_land_use") != pl.col("to_land_use"))
        .group_by(*origin, "to_land_use", "basis")
        .agg(pl.col("m2").sum())
    )
    spans = national.units.join(national.listed, on="country", how="semi").unique("country")
    reported = pl.col("year").is_between("data_start", "data_end", closed="right")
    stayed = (
        accounts.use_areas.filter(pl.col("year") < ledger.last_year)
        .select("country", pl.col("year") + 1, "m2", from_land_use="land_use", to_land_use="land_use")
        .join(moved.group_by(origin).agg(left=pl.col("m2").sum()), on=origin, how="left")
        .join(spans, on="country", how="left")
        .with_columns(
            pl.col("m2") - pl.col("left").fill_null(0),
            basis=pl.when(reported).then(pl.lit("reported")).otherwise(pl.lit("inferred")),
        )
    )
    matrix = pl.concat([moved, stayed.select(moved.columns)]).filter(pl.col("m2") != 0)
    return matrix.sort(*origin, "to_land_use").with_columns(area_ha=to_hectares(pl.col("m2")))


def land_adjustments(accounts: Accounts) -> pl.DataFrame:
    return accounts.adjustments.sort("country", "year", "land_use", "class", "source_m2").with_columns(
        source_area_ha=to_hectares(pl.col("source_m2")), area_ha=to_hectares(pl.col("m2"))
    )


def land_changes(accounts: Accounts, ledger: Ledger) -> pl.DataFrame:
    keys = ["country", "year", "from_class", "to_class"]
    changes = accounts.books.changes.filter(pl.col("year") >= ledger.first_year).join(ledger.strata, on="stratum")
    return changes.group_by(keys).agg(pl.col("m2").sum()).sort(keys).with_columns(area_ha=to_hectares(pl.col("m2")))
