"""Takes a figure down to its terms, factors, input lines, filled gaps and assumptions."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.sums import total
from landledger.methods.vocabulary import GASES, POOLS
from landledger.reports.cited_land import cited_land
from landledger.reports.published import Published, category_names, under

_WHERE = ["class", "region", "zone", "climate", "soil"]
_TERM = ["category", *_WHERE, "pool", "process", "pathway", "gas", "equation", "tier", "term"]
_FACTOR = [
    "factor_id",
    "factor",
    "value",
    "unit",
    "low",
    "high",
    "origin",
    "source",
    "checked",
    "assumption",
    "applies_to",
    "file",
    "line",
]
_INPUT = ["series", "year", "fill", "source_year", "value", "unit", "as_given", "file", "line", "cell"]
_OF_CELLS = pl.Schema({"cell": pl.String, "converts": pl.Boolean}).to_frame()
"""The classes of a cell of a land table, and whether it is the very conversion. Those are shown first."""


@dataclass(frozen=True)
class Explanation:
    subject: dict[str, Any]
    totals: pl.DataFrame
    terms: pl.DataFrame
    """tonnes = activity x constant x each of its `factors` to its power."""
    factors: pl.DataFrame
    inputs: pl.DataFrame
    adjustments: pl.DataFrame
    assumptions: pl.DataFrame
    notation_keys: pl.DataFrame

    def as_json(self) -> dict[str, Any]:
        tables = {name: value.to_dicts() for name, value in vars(self).items() if isinstance(value, pl.DataFrame)}
        return {**self.subject, "co2e_tonnes": self.totals.select(total("co2e_tonnes")).item(), **tables}


def explain(
    version: Published, country: str, year: int, category: str, gas: str | None, pool: str | None
) -> Explanation:
    """A category includes those below it."""
    codes = {code.lower(): code for code in category_names()}
    code = codes.get(category.strip().rstrip(".").lower())
    if code is None:
        raise InputError(f"There is no category '{category}'. Write a code of the table `categories`, such as 4.B.2.a.")
    for name, given, known in (("gas", gas, GASES), ("pool", pool, POOLS)):
        if given and given.lower() not in map(str.lower, known):
            raise InputError(f"There is no {name} '{given}'. Write one of {', '.join(known)}.")
    chosen = [
        pl.col(name).str.to_lowercase() == value.lower() for name, value in (("gas", gas), ("pool", pool)) if value
    ]
    terms = version.of_country("terms", country).filter(under(code), *chosen, year=version.check_year(year))
    emissions = version.of_country("emissions", country).filter(under(code), *chosen, year=year)
    links = version["formulas"].join(terms, on="formula_id", how="semi")
    factors = version["factors"].join(links, on="factor_id", how="semi")
    listed = (
        links.join(factors, on="factor_id", maintain_order="left")
        .group_by("formula_id")
        .agg(factors=pl.struct("factor_id", "factor", "value", "power"))
    )
    on_land = (terms["series"] == "land").any()
    keys = version.of_country("notation_keys", country).filter(
        under(code) | pl.lit(f"{code}.").str.starts_with(pl.col("category") + "."),
        *(test.fill_null(True) for test in chosen),
        year=year,
    )
    topics = {"edition", *(("strata", "land") if on_land else ()), *_topics(terms)}
    return Explanation(
        {
            "version": version.manifest.version,
            "gwp": version.manifest.gwp,
            "country": country,
            "year": year,
            "category": code,
            "name": category_names()[code],
        },
        emissions.group_by("gas").agg(total("tonnes"), total("co2e_tonnes")).sort("gas"),
        terms.join(listed, on="formula_id", how="left", maintain_order="left").select(
            *_TERM, "activity", "activity_unit", "series", "constant", pl.col("factors").fill_null([]), "tonnes"
        ),
        factors.select(_FACTOR).sort("factor", "factor_id"),
        _inputs(version, country, year, terms, factors),
        version.of_country("land_adjustments", country)
        .filter(pl.lit(on_land), year=year)
        .drop("country", "year")
        .cast({pl.Decimal: pl.Float64}),
        version.of_country("assumptions", country).filter(pl.col("topic").is_in(topics)).drop("country"),
        keys.drop("country", "year"),
    )


def _topics(terms: pl.DataFrame) -> set[str]:
    of = {"rice": "rice", "residues": "crops", "drainage": "soil", "inflow": "wood products"}
    uses = {*terms["land_use"].drop_nulls(), *terms["from_land_use"].drop_nulls()}
    return uses | {of[process] for process in terms["process"].unique() if process in of}


def _inputs(version: Published, country: str, year: int, terms: pl.DataFrame, factors: pl.DataFrame) -> pl.DataFrame:
    rows, name = version.of_country("series_inputs", country), pl.col("series")
    names = terms["series"].unique().to_list()
    of_activity = name.is_in(names) | pl.any_horizontal(
        False, *(name.str.starts_with(f"{start},") for start in names if start.startswith("wood products"))
    )
    stocks = rows.join(factors.select("series", "year"), on=["series", "year"], how="semi")
    parts = [rows.filter(of_activity, year=year), stocks, _OF_CELLS]
    if "land" in names:
        parts.append(cited_land(version, rows.filter(name.str.starts_with("land ")), year, terms))
    given = (
        version["source_fertiliser_sales"]
        .select("file", "line", "as_given", value="tonnes")
        .unique(["file", "line", "value"])
    )
    return (
        pl.concat(parts, how="diagonal")
        .join(given, on=["file", "line", "value"], how="left")
        .sort("converts", "series", "year", "file", "line", "source_year", "cell", "value", nulls_last=True)
        .select(_INPUT)
        .unique(maintain_order=True)
    )
