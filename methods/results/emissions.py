"""Adds terms up into the rows of the inventory, and keeps the record that links the two."""

from dataclasses import dataclass

import globalwarmingpotentials
import polars as pl

from landledger.methods.factors.equation_numbers import numbered_in
from landledger.methods.land import STRATUM
from landledger.methods.land.lots import Ledger
from landledger.methods.land.tables import class_categories
from landledger.methods.sums import total

_WHAT = ["category", "land_use", "from_land_use", "class", "pool", "process", "pathway", "gas", "equation"]
_YEARS = 10_000


@dataclass(frozen=True)
class Record:
    emissions: pl.DataFrame
    """Without CO2 equivalents, which depend on nothing else."""
    terms: pl.DataFrame
    formulas: pl.DataFrame


def _numbered(frame: pl.DataFrame, keys: list[str], name: str) -> pl.DataFrame:
    """The distinct values of some keys, numbered in alphabetical order, so that all runs agree."""
    distinct = _distinct(frame, keys).sort(keys)
    return distinct.with_columns(pl.int_range(1, pl.len() + 1, dtype=pl.Int32).alias(name))


def _distinct(frame: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    return frame.lazy().select(keys).unique().collect()


def add_up_terms(terms: pl.DataFrame, ledger: Ledger, edition: str) -> Record:
    word = pl.Categorical()
    codes = class_categories(ledger.classes).cast(word).rename({"category": "of_land"})
    kinds = (
        _distinct(terms, _WHAT)
        .join(codes, on=["class", "from_land_use"], how="left", nulls_equal=True)
        .with_columns(code=pl.coalesce("category", "of_land"))
        .sort("code", *_WHAT)
        .with_columns(kind=pl.int_range(pl.len()))
    )
    places = _numbered(terms, ["country", "stratum"], "place")
    formulas = _numbered(terms, ["formula"], "formula_id")
    parts = _numbered(terms, ["term", "series", "activity_unit"], "part")
    # One integer stands for all the keys of a row, since sorting by words is many times slower.
    key = (pl.col("place").cast(pl.Int64) * _YEARS + pl.col("year")) * (kinds.height + 1) + pl.col("kind")
    terms = (
        terms.lazy()
        .join(kinds.lazy().select(*_WHAT, "kind"), on=_WHAT, nulls_equal=True)
        .join(places.lazy(), on=["country", "stratum"], nulls_equal=True)
        .join(formulas.lazy(), on="formula")
        .join(parts.lazy(), on=["term", "series", "activity_unit"])
        .select("part", "formula_id", "activity", "constant", "tonnes", "tier", key=key)
        .collect()
        .sort(pl.col("key") * (parts.height + 1) + pl.col("part"), "formula_id", "constant", "activity")
        .with_columns(emission_id=(pl.col("key").rle_id() + 1).cast(pl.Int32))
    )
    rows = terms.group_by(pl.col("emission_id").set_sorted(), maintain_order=True).agg(
        pl.col("key").first(), total("tonnes"), pl.col("tier").max()
    )
    place_and_year, kind = divmod(rows["key"].to_numpy(), kinds.height + 1)
    place, year = divmod(place_and_year, _YEARS)
    rows = rows.select("emission_id", pl.Series("year", year, pl.Int32), "tonnes", "tier")
    strata = ledger.strata.select("stratum", pl.col(STRATUM[1:]).cast(word))
    places = places.join(strata, on="stratum", how="left", maintain_order="left")
    sector = pl.when(pl.col("code").cast(pl.String).str.starts_with("3")).then(pl.lit("agriculture"))
    kinds = kinds.with_columns(category="code", sector=sector.otherwise(pl.lit("lulucf")).cast(word))
    kinds = kinds.with_columns(equation=numbered_in(edition, kinds).cast(word))
    emissions = rows.hstack(places.select(STRATUM)[place - 1]).hstack(kinds.select("sector", *_WHAT)[kind])
    terms = terms.hstack(parts.drop("part")[terms["part"] - 1])
    return Record(emissions, terms, _spell_out(formulas))


def _spell_out(formulas: pl.DataFrame) -> pl.DataFrame:
    step = pl.col("step")
    return (
        formulas.select("formula_id", step=pl.col("formula").cast(pl.String).str.extract_all(r"[*/~]\d+"))
        .explode("step")
        .drop_nulls("step")
        .select(
            "formula_id",
            factor_id=step.str.slice(1).cast(pl.Int32),
            power=step.str.head(1).replace_strict({"*": 1, "/": -1, "~": 0}, return_dtype=pl.Int32),
        )
    )


def warming_potentials(gwp: str) -> dict[str, float]:
    table = globalwarmingpotentials.data[f"{gwp}GWP100"]
    return {"CO2": 1.0, "CH4": float(table["CH4"]), "N2O": float(table["N2O"])}


def with_co2e(emissions: pl.DataFrame, gwp: str) -> pl.DataFrame:
    """CO and NOx have no warming potential, so no CO2 equivalent."""
    potential = pl.coalesce(pl.when(pl.col("gas") == gas).then(value) for gas, value in warming_potentials(gwp).items())
    return emissions.with_columns(co2e_tonnes=pl.col("tonnes") * potential)


def totals(emissions: pl.DataFrame) -> pl.DataFrame:
    """Tonnes by country, year, category and gas: the level at which versions are compared."""
    summed = emissions.group_by("country", "year", "category", "gas").agg(total("tonnes"))
    return summed.with_columns(pl.col("country", "category", "gas").cast(pl.String))


def history(emissions: pl.DataFrame) -> pl.DataFrame:
    """The totals that the warehouse keeps of every version."""
    keys = ["country", "year", "sector", "category", "pool", "process", "gas"]
    sums = emissions.lazy().group_by(keys).agg(total("tonnes"), total("co2e_tonnes"), pl.col("emission_id").min())
    return sums.collect().sort("emission_id").drop("emission_id")
