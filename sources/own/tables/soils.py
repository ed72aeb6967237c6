"""Soil profiles, which give reference stocks."""

import polars as pl

from landledger.methods.sums import total
from landledger.sources.cells.problems import Problems
from landledger.sources.own.check_figures import caution_outside
from landledger.sources.own.declaration import Field, OwnTable
from landledger.sources.own.tables.columns import COUNTRY, WHERE, optional

SOIL_DEPTH_CM = 30
_STOCKS = (6, 450)
"""Tonnes of carbon in a hectare to that depth, from a desert's sand to a volcanic soil."""


def soil_profiles(rows: pl.DataFrame, problems: Problems) -> pl.DataFrame:
    """The mean stock of the profiles of each stratum, as the factor soc_ref (2003 eq. 3.2.16)."""
    stratum = ["country", "zone", "climate", "soil"]
    depth = total("thickness_cm").over(*stratum, "plot")
    problems.refuse(
        rows.filter((depth - SOIL_DEPTH_CM).abs() > 0.5),
        "plot",
        f"has layers that do not add up to {SOIL_DEPTH_CM} cm.",
    )
    fine_earth = 1 - pl.col("stones_percent").fill_null(0) / 100
    stock = pl.col("carbon_g_kg") * pl.col("bulk_density") * pl.col("thickness_cm") / 100 * fine_earth * 10
    profiles = rows.group_by(*stratum, "plot", maintain_order=True).agg(pl.col("line").first(), stock=total(stock))
    caution_outside(profiles, "plot", pl.col("stock"), _STOCKS, "t C/ha", problems, what="holds")
    means = profiles.group_by(stratum, maintain_order=True).agg(
        pl.col("line").first(),
        value=total("stock") / pl.len(),
        uncertainty_percent=(196 * pl.col("stock").std() / pl.len().sqrt() / pl.col("stock").mean())
        .round(6)
        .fill_nan(None),
        source=pl.format("Mean of {} soil profiles", pl.len()),
    )
    return means.with_columns(factor=pl.lit("soc_ref"), unit=pl.lit("t C/ha"))


SOIL_PROFILES = OwnTable(
    "soil profiles",
    "source_factors",
    (
        Field("plot", "name"),
        Field("carbon_g_kg", "number", most=600, plausible=(0.3, 600), one_percent=10),
        Field("bulk_density", "number", unit="t/m3", most=2.7, plausible=(0.02, 2.1)),
        Field("thickness_cm", "number", unit="cm", most=SOIL_DEPTH_CM, plausible=(0.5, SOIL_DEPTH_CM)),
        Field("stones_percent", "percent", False, most=100, plausible=(0, 95)),
        optional(COUNTRY),
        *WHERE[1:],
    ),
    None,
    (("S1", 14, 1.25, 30, 5, "XAB"),),
    soil_profiles,
)
