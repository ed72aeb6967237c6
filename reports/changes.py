"""What moved between two versions, from the recalculations that each version recorded."""

import polars as pl

from landledger.methods.sums import total
from landledger.warehouse.manifest import Manifest
from landledger.warehouse.store import Store
from landledger.warehouse.tables import HISTORY

KEYS = ["country", "year", "category", "gas", "cause"]
CHANGES = ["change_tonnes", "change_co2e_tonnes"]


def recorded(store: Store, start: int, end: int) -> pl.DataFrame:
    """The causes of every step from one version to a later one, added up."""
    steps = [store.read(version, "recalculations") for version in range(start + 1, end + 1)]
    rows = pl.concat([HISTORY["recalculations"].empty(), *steps])
    # The versions in between may have had countries and years that one of these two lacks, or both.
    in_old, in_new = (_covers(store.resolve(version)) for version in (start, end))
    cause = pl.when(in_old & in_new).then("cause").otherwise(pl.lit("coverage"))
    return summarise(rows.filter(in_old | in_new).with_columns(cause=cause), KEYS).sort(KEYS)


def _covers(version: Manifest) -> pl.Expr:
    scope = version.settings["scope"]
    return pl.col("country").is_in(scope["countries"]) & pl.col("year").is_between(
        scope["first_year"], scope["last_year"]
    )


def summarise(changes: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    summed = changes.group_by(keys).agg(total(name) for name in CHANGES)
    return summed.filter((pl.col("change_tonnes") != 0) | (pl.col("change_co2e_tonnes") != 0))


def overview(changes: pl.DataFrame) -> pl.DataFrame:
    """A line for each cause: how many figures it moved, by how much over all years, and the largest move."""
    co2e = pl.col("change_co2e_tonnes")
    place = pl.concat_str("country", "year", "category", "gas", separator=" ")
    return (
        changes.sort(co2e.abs(), *KEYS, nulls_last=False)
        .group_by("cause")
        .agg(
            figures=pl.len(),
            years=pl.format("{}-{}", pl.col("year").min(), pl.col("year").max()),
            change_co2e_tonnes=total(co2e).round(1),
            largest=place.last(),
            largest_co2e_tonnes=co2e.last().round(1),
        )
        .sort("cause")
    )
