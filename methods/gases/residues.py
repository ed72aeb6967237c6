"""Crop residues: N2O from their nitrogen (2006 eq. 11.6), and the gases of those burned in the field."""

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.estimates import collect, estimate
from landledger.methods.factors.lookup import Factors
from landledger.methods.gases.fire import BY_CROP, GASES, ON_FIELDS
from landledger.methods.gases.leaching import DryLand
from landledger.methods.gases.nitrogen import n2o_from

_VALUE = pl.col("value")
_OF_A_HARVEST = ("activity", "series", "value", "removed_percent", "burned_percent", "renewal_years")
_REMOVED, _BURNED = (pl.col(f"{name}_percent").fill_null(0) / 100 for name in ("removed", "burned"))


def _crops(activities: pl.DataFrame, factors: Factors) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Dry yield, and above-ground residue, where both area and production are known."""
    season = ["country", "year", "kind", "region"]
    harvests = activities[[*season, *_OF_A_HARVEST]].filter(pl.col("activity").is_in(["crop area", "crop production"]))
    crops, _ = factors.split(harvests, "residue_slope")
    crops = crops.filter(pl.col("activity").n_unique().over(season) == 2)
    dry = factors.times(
        crops.filter(activity="crop production").with_columns(activity_unit=pl.lit("t")), "crop_dry_fraction"
    )
    by_area = factors.times(
        crops.filter(activity="crop area").with_columns(activity_unit=pl.lit("ha")), "residue_intercept"
    )
    return dry, pl.concat([factors.times(dry, "residue_slope"), by_area])


def residue_n2o(activities: pl.DataFrame, factors: Factors, dry_land: DryLand) -> pl.DataFrame:
    dry, residue = _crops(activities, factors)
    residue = residue.filter(pl.col("rate") != 0)
    above = factors.times(residue, "residue_nitrogen")
    # In 2006 removals are a share of what the fire leaves; in 2019, of the whole.
    burned = _BURNED * (1 if factors.edition.name == "2019" else 1 - _REMOVED)
    parts = (
        ("residue_left", above, 1 - _REMOVED),
        ("less_residue_burned", factors.times(above.filter(_BURNED > 0), "residue_combustion_fraction"), -burned),
        (
            "roots",
            factors.times(pl.concat([residue, dry]), "root_ratio", "root_nitrogen"),
            1 / pl.col("renewal_years").fill_null(1),
        ),
    )
    rows = pl.concat(
        part.with_columns(term=pl.lit(term), constant=share, activity="value").drop(_OF_A_HARVEST[2:])
        for term, part, share in parts
    )
    rows = rows.with_columns(on_rice=pl.col("kind") == "rice", direct=pl.lit("3.D.1.d"), equation=pl.lit("11.6"))
    return n2o_from(rows, factors, dry_land, "residues", volatile=None)


def residue_burning(activities: pl.DataFrame, disturbed: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    activities = activities.filter((_BURNED > 0).any().over("country"))
    burned = _crops(activities, factors)[1].filter(_BURNED > 0).with_columns(fuel=pl.lit("cropland"), category=BY_CROP)
    twice = burned.join(
        disturbed.filter(ON_FIELDS, pl.col("amount") > 0, cause="fire"), on=["country", "year"], how="semi"
    )
    for country, year in twice.select("country", "year").sort("country", "year").head(1).rows():
        raise InputError(
            f"In {country}, {year}, both the table of crops and that of fires give burned cropland. Keep one."
        )
    burned = factors.times(burned, "residue_combustion_fraction")
    labels = {"term": "burned_residue", "process": "fire", "equation": "2006 2.27"}
    return collect(
        *(
            estimate(factors.times(burned, f"fire_{gas.lower()}", of="fuel"), _VALUE, _BURNED * 1e-3, gas=gas, **labels)
            for gas in GASES
        )
    )
