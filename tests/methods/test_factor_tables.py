"""One value of every table, as printed, against what the look-up finds for the land that it describes."""

from dataclasses import replace
from functools import cache

import polars as pl
import pytest
from pytest import approx

from landledger import InputError
from landledger.methods.factors.editions import Edition
from landledger.methods.factors.lookup import Factors
from landledger.methods.factors.rows import factor_rows
from tests.building import SALES, read
from tests.manual.coverage import tables_in

FOREST, GRASS = {"land_use": "forest", "system": "natural"}, {"land_use": "grassland"}
CROPS, PEAT = {"land_use": "cropland", "system": "annual"}, {"land_use": "wetlands", "system": "peat_extraction"}
PLANTED = {**FOREST, "system": "planted"}

# Unless a line says otherwise, the land is tropical rain forest in Cameroon.
READINGS = {
    "2003": {
        "3.2.1": ("litter", 26, {"climate": "cool_temperate_moist", "kind": "conifer"}),
        "3.2.2": ("dead_wood", 43.4 * 0.5, {"kind": "evergreen_forest"}),
        "3.2.3": ("drained_soil_carbon", 1.36, FOREST),
        "3.2.4": ("soc_ref", 117, {"climate": "boreal_moist", "soil": "spodic"}),
        "3.3.2": ("perennial_stock", 21, {"climate": "tropical_moist"}),
        "3.3.3": ("soc_ref", 33, {"climate": "cool_temperate_dry", "soil": "low_activity_clay"}),
        "3.3.4": ("f_lu", 0.69, {**CROPS, "climate": "tropical_dry"}),
        "3.3.5": ("drained_soil_carbon", 1, {**CROPS, "climate": "cool_temperate_moist"}),
        "3.3.8": ("perennial_growth", 1.8, {"climate": "tropical_dry"}),
        "3.3.9": ("f_lu", 0.8, {**CROPS, "kind": "long_fallow"}),
        "3.4.2": ("grass_above_ground", 2.4, {"climate": "cool_temperate_moist"}),
        "3.4.3": ("open_root_shoot", 1.6, {"kind": "tropical_grassland"}),
        "3.4.4": ("soc_ref", 19, {"climate": "warm_temperate_dry", "soil": "sandy"}),
        "3.4.5": ("f_mg", 0.95, {**GRASS, "climate": "boreal_dry", "management": "moderately_degraded"}),
        "3.4.6": ("drained_soil_carbon", 0.25, {**GRASS, "climate": "cool_temperate_dry"}),
        "3.4.8": ("crop_stock", 5, {}),
        "3.4.9": ("grass_below_ground", 6.5 - 1.7, {"climate": "cool_temperate_dry"}),
        "3.4.10": ("f_mg", 1, FOREST),
        "3.5.2": ("drained_soil_carbon", 2, PEAT),
        "3A.1.2": ("forest_agb", 310, FOREST),
        "3A.1.3": ("forest_agb", 200, {**PLANTED, "kind": "pine"}),
        "3A.1.4": ("forest_agb", 195, {**FOREST, "country": "BEN", "kind": "national_mean"}),
        "3A.1.5": ("forest_growth_young", 10, FOREST),
        "3A.1.6": ("forest_growth_young", 18, {**PLANTED, "kind": "pine"}),
        "3A.1.7": ("forest_increment", 25, {"kind": "eucalyptus_globulus"}),
        "3A.1.8": ("root_shoot", 0.32, {"zone": "temperate_oceanic_forest", "kind": "conifer"}),
        "3A.1.9-1": ("wood_density", 0.63, {"zone": "temperate_oceanic_forest", "kind": "carpinus_betulus"}),
        "3A.1.9-2": ("wood_density", 0.33, {"kind": "alstonia_congensis"}),
        "3A.1.10": ("bef_2", 3.4, {"kind": "broadleaf"}),
        "3A.1.11": ("left_fraction", 0.25, {"kind": "tropical_plantation"}),
        "3A.1.12": ("combustion_fraction", 0.45, {"kind": "primary_open_tropical_forest"}),
        "3A.1.13": ("fuel_burned", 163.6, {"kind": "primary_open_tropical_forest"}),
        "3A.1.14": ("combustion_fraction", 0.8, {"kind": "acacia_windrow_dried"}),
        "3A.1.15": ("ratio_nox", 0.121, {}),
        "3A.1.16": ("fire_co", 130, FOREST),
        "3a.1.1": ("wood_carbon", 0.45 * 0.5, {"climate": None, "kind": "sawnwood"}),
        "3a.1.3": ("half_life", 35, {"kind": "sawnwood"}),
        "3a.1.4": ("half_life", (2, 2 * 0.5, 2 * 1.5), {"kind": "paper"}),
        "3a.2.1": ("ef2", 8, FOREST),
        "3a.3.2": ("drained_soil_carbon", 0.2, {**PEAT, "climate": "cool_temperate_moist", "kind": "nutrient_poor"}),
        "3a.3.4": ("ef2", 18, PEAT),
        "3a.3.5": ("flooded_co2", -3.1, {"climate": "warm_temperate_dry"}),
        "3a.4.1": ("tree_growth", 0.0118, {"kind": "silver_maple"}),
    },
    "2006": {
        "5.1": ("perennial_stock", 50, {}),
        "5.3": ("perennial_stock", 196 * 0.5, {"kind": "coconut"}),
        "5.5": ("f_lu", 0.64, {**CROPS, "climate": "tropical_montane"}),
        "5.6": ("drained_soil_carbon", 5, {**CROPS, "climate": "boreal_moist"}),
        "5.9": ("crop_growth", 5, {}),
        "5.10": ("f_lu", 0.8, {**CROPS, "kind": "long_fallow"}),
        "5.11": ("rice_ch4", (1.3, 0.8, 2.2), {}),
        "5.12": ("rice_water", 0.25, {"kind": "drought_prone"}),
        "5.13": ("rice_preseason", 0.68, {"kind": "long_dry"}),
        "5.14": ("rice_amendment", 0.14, {"kind": "farmyard_manure"}),
        "8.1": ("crown_growth", 3.6, {"kind": "australia"}),
        "8.2": ("tree_growth", 0.0033, {"kind": "juniper"}),
        "8.3": ("tree_cover_fraction", 0.311, {"kind": "forest_biome"}),
        "8.4": ("crop_stock", 4.7, {}),
    },
}
STRATUM = {"stratum": 0, "country": "CMR", "zone": "tropical_rain_forest", "climate": "tropical_wet", "soil": "sandy"}
CLASS = {"class": "land", **dict.fromkeys(("land_use", "system", "management", "input", "kind"))}
LAND = pl.DataFrame({"stratum": 0, "class": "land"})


@cache
def book(edition):
    rows = factor_rows(edition, read(sales=SALES).tables["source_factors"])
    return rows, Factors.of(rows, pl.DataFrame(), pl.DataFrame(), Edition(edition))


def factors_for(edition, keys):
    def frame(usual):
        return pl.DataFrame([{key: keys.get(key, value) for key, value in usual.items()}]).cast({pl.Null: pl.String})

    levels = LAND.with_columns(biomass=100.0, volume=100.0)
    return replace(book(edition)[1], strata=frame(STRATUM), classes=frame(CLASS), levels=levels)


def row_found(edition, name, keys):
    formula = factors_for(edition, keys).times(LAND, name)["formula"].item()
    return book(edition)[0].filter(factor_id=int(formula[1:])).row(0, named=True)


@pytest.mark.parametrize(
    ("edition", "table"), [(edition, table) for edition in READINGS for table in READINGS[edition]]
)
def test_a_printed_value_is_found(edition, table):
    name, printed, keys = READINGS[edition][table]
    row = row_found(edition, name, keys)
    found = (row["value"], row["low"], row["high"]) if isinstance(printed, tuple) else row["value"]
    assert found == approx(printed)
    assert row["source"].startswith(f"IPCC {edition} ")
    assert table in tables_in(row["source"])


@pytest.mark.parametrize(
    ("edition", "name", "keys", "stand_in", "printed"),
    [
        ("2006", "f_lu", CROPS, {"climate": "polar_moist"}, {"climate": "boreal_moist"}),
        ("2006", "bcef_s", {}, {"zone": "polar"}, {"zone": "boreal_coniferous_forest"}),
        ("2019", "ef1", {"kind": "synthetic"}, {"climate": "tropical_montane"}, {"climate": "tropical_wet"}),
    ],
)
def test_a_value_that_stands_in_for_another_climate_says_so(edition, name, keys, stand_in, printed):
    assumed, read_off = (row_found(edition, name, keys | where) for where in (stand_in, printed))
    assert assumed["value"] == read_off["value"]
    assert ["stands in" in (row["assumption"] or "") for row in (assumed, read_off)] == [True, False]


def test_a_missing_factor_is_an_error_and_never_a_blank():
    factors = factors_for("2006", {})
    with pytest.raises(InputError, match="no default for dead_wood"):
        factors.times(LAND, "dead_wood")
    with pytest.raises(InputError, match="no default for soc_ref"):
        factors.times(LAND.with_columns(stratum=pl.lit(None, pl.Int64)), "soc_ref")
