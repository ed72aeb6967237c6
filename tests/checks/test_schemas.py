"""The pandera schemas, on tables that a fault has spoiled."""

import polars as pl
import pytest

from landledger import CheckError
from landledger.checks.schemas import tables_fit_their_schemas
from landledger.warehouse import constraints
from landledger.warehouse.store import OF_A_VERSION
from landledger.warehouse.tables import TABLES
from tests.building import LAND, SALES, Inventory, years


@pytest.fixture(scope="module")
def sound():
    return Inventory(years(2000, 2005), land=LAND, sales=SALES).steps


def first(column, value):
    def spoil(rows):
        wrong = pl.lit(value).cast(rows.schema[column])
        return rows.with_columns(pl.when(pl.int_range(pl.len()) == 0).then(wrong).otherwise(column).alias(column))

    return spoil


@pytest.mark.parametrize(
    ("table", "spoil", "message"),
    [
        ("emissions", first("gas", "C02"), "In emissions, XAA, 2000: gas is C02, but has to be one of CO2, CH4"),
        ("emissions", first("tonnes", float("inf")), "tonnes is inf, but has to be finite"),
        ("emissions", first("co2e_tonnes", float("nan")), "co2e_tonnes is NaN"),
        ("emissions", first("category", None), "category is blank"),
        ("emissions", first("emission_id", 2), "another row is also for 2"),
        ("emissions", lambda rows: rows.cast({"year": pl.String}), "year"),
        ("emissions", lambda rows: rows.drop("tier"), "tier"),
        ("key_categories", first("share", 1.5), "share is 1.5, but has to be at least 0 and at most 1"),
        ("land_areas", lambda rows: pl.concat([rows, rows.head(1)]), "another row is also for XAA, 2000"),
        ("source_land_areas", first("area_ha", -1), "inputs/land.csv, line 3: area_ha is -1"),
        ("source_land_areas", first("country", "xaa"), "country is xaa"),
        ("source_fertiliser_sales", first("year", 20000), "year is 20000"),
    ],
)
def test_a_spoiled_table_is_named_with_its_row(sound, table, spoil, message):
    found = tables_fit_their_schemas({table: spoil(sound["draft_tables"][table])})
    assert message in "\n".join(found["detail"])


def test_a_table_that_does_not_fit_blocks_the_draft(sound):
    spoiled = sound.changing({"notation_keys": first("key", "N/A")(sound["notation_keys"])})
    with pytest.raises(CheckError, match="key is N/A"):
        spoiled["draft_tables"]


def test_constraints_name_only_tables_and_columns_that_exist():
    for name, declared in constraints._OF_TABLES.items():
        assert name in OF_A_VERSION
        assert {*declared.key.split(), *declared.required.split(), *declared.rules} <= set(TABLES[name].names), name
