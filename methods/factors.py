"""Finds the factor that applies to each row, and multiplies it in by name."""

from dataclasses import dataclass, replace
from fnmatch import filter as matching
from functools import cache
from pathlib import Path

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.errors import InputError
from landledger.methods.factor_names import FACTORS
from landledger.methods.series import NO_TEXT

_OF_CLASS = ("class", "land_use", "system", "management", "input")
_OF_STRATUM = ("country", "zone", "climate", "soil")
_KEYS = (*_OF_STRATUM, *_OF_CLASS)
_WILDCARDS = {"zone": vocabulary.ZONES, "climate": vocabulary.CLIMATES}
_NUMBERS = ("value", "low", "high", "above", "up_to")

# Tables 4.4 and 4.5 are split by how much the forest holds.
_LEVELS = {
    "root_shoot": "biomass",
    "whole_tree": "biomass",
    "bcef_s": "volume",
    "bcef_i": "volume",
    "bcef_r": "volume",
}


@cache
def defaults(edition: str) -> pl.DataFrame:
    """An edition's default factors. A key may list values (`a|b`) and use `*`; blank matches all."""
    files = sorted((Path(__file__).parent / "data" / "factors" / edition).glob("*.csv"))
    blank = pl.Schema(dict.fromkeys([*_KEYS, *_NUMBERS], pl.String)).to_frame()
    rows = pl.concat([blank, *(pl.read_csv(file, infer_schema=False) for file in files)], how="diagonal")
    units = {name: unit for name, (unit, _) in FACTORS.items()}
    return rows.with_columns(
        pl.col(_NUMBERS).cast(pl.Float64),
        unit=pl.col("factor").replace_strict(units),
        origin=pl.lit("default"),
        source=f"IPCC {edition} " + pl.col("table"),
    ).drop("table")


def factor_rows(edition: str, project: pl.DataFrame) -> pl.DataFrame:
    """The defaults and the project's own factors, numbered."""
    value, spread = pl.col("value"), pl.col("uncertainty_percent") / 100
    own = project.with_columns(
        low=pl.coalesce("low", (value * (1 - spread)).clip(lower_bound=0)),
        high=pl.coalesce("high", value * (1 + spread)),
        origin=pl.lit("project"),
    ).drop("uncertainty_percent", "note")
    rows = pl.concat([defaults(edition), own], how="diagonal")
    whole_tree = rows.filter(factor="root_shoot").with_columns(
        pl.col("value", "low", "high") + 1, factor=pl.lit("whole_tree")
    )
    limits = [*_KEYS, "above", "up_to"]
    applies_to = pl.concat_str(
        [f"{key} " + pl.col(key).cast(pl.String) for key in limits], separator=", ", ignore_nulls=True
    )
    return pl.concat([rows, whole_tree]).with_columns(
        factor_id=pl.int_range(1, pl.len() + 1, dtype=pl.Int32),
        applies_to=applies_to.replace("", None),
        year=pl.lit(None, pl.Int32),
        series=NO_TEXT,
    )


@dataclass(frozen=True)
class Factors:
    """Multiplying adds to three columns of a frame: `rate`, `formula` and `tier`.

    A formula lists factor numbers with their operators, as in `*12*40/77`.
    """

    choices: dict[str, pl.DataFrame]
    strata: pl.DataFrame
    classes: pl.DataFrame
    levels: pl.DataFrame | None = None

    @classmethod
    def of(cls, rows: pl.DataFrame, strata: pl.DataFrame, classes: pl.DataFrame) -> "Factors":
        own = pl.col("origin") == "project"
        rows = rows.with_columns(
            rank=pl.sum_horizontal(pl.col(_KEYS).is_not_null()) + 100 * own, tier=1 + own.cast(pl.Int8)
        )
        for key in _KEYS:
            if key not in ("country", "class"):
                pairs = [(cell, word) for cell in rows[key].drop_nulls().unique() for word in _expand(key, cell)]
                words = pl.DataFrame(pairs, {key: pl.String, "word": pl.String}, orient="row")
                rows = rows.join(words, on=key, how="left").drop(key).rename({"word": key})
        choices = rows.partition_by("factor", as_dict=True)
        return cls({str(name[0]): part for name, part in choices.items()}, strata, classes)

    def with_levels(self, levels: pl.DataFrame) -> "Factors":
        """Add each forest's typical `biomass` and `volume`, by stratum and class."""
        return replace(self, levels=levels)

    def times(self, frame: pl.DataFrame, *names: str, of: str = "class") -> pl.DataFrame:
        """Multiply by factors; a name that begins with `/` divides. One that is missing is an error."""
        keys = [key for key in ("country", "stratum", of) if key in frame]
        cases = self._describe(frame.select(keys).unique(), of)
        product = cases.select("_case", rate=pl.lit(1.0), formula=pl.lit(""), tier=pl.lit(1, pl.Int8))
        for name in names:
            found = self._find(cases, name.lstrip("/"))
            if found.height < cases.height:
                raise _missing(name.lstrip("/"), cases.join(found, on="_case", how="anti"))
            divide, value = name.startswith("/"), pl.col("value")
            product = product.join(found, on="_case", suffix="_found").select(
                "_case",
                rate=pl.col("rate") / value if divide else pl.col("rate") * value,
                formula=pl.format("{}/{}" if divide else "{}*{}", "formula", "factor_id"),
                tier=pl.max_horizontal("tier", "tier_found"),
            )
        return multiply(frame, self._keys(cases, keys, of).join(product, on="_case").drop("_case"), keys)

    def split(self, frame: pl.DataFrame, name: str, of: str = "class") -> tuple[pl.DataFrame, pl.DataFrame]:
        """The rows that have a value for an optional factor, and those that do not."""
        if name not in self.choices:
            return frame.clear(), frame
        keys = [key for key in ("country", "stratum", of) if key in frame]
        cases = self._describe(frame.select(keys).unique(), of)
        known = self._keys(cases.join(self._find(cases, name), on="_case", how="semi"), keys, of)
        return (
            frame.join(known, on=keys, how="semi", nulls_equal=True),
            frame.join(known, on=keys, how="anti", nulls_equal=True),
        )

    @staticmethod
    def _keys(cases: pl.DataFrame, keys: list[str], of: str) -> pl.DataFrame:
        return cases.select("_case", *(pl.col("class").alias(of) if key == of else key for key in keys))

    def _describe(self, cases: pl.DataFrame, of: str) -> pl.DataFrame:
        """Everything that a factor can be keyed by, for each distinct case."""
        cases = cases.rename({of: "class"}, strict=False).with_row_index("_case")
        if "stratum" in cases:
            cases = cases.drop("country", strict=False).join(self.strata, on="stratum")
        if "class" in cases:
            cases = cases.join(self.classes, on="class", how="left")
            if self.levels is not None and "stratum" in cases:
                cases = cases.join(self.levels, on=["stratum", "class"], how="left")
        return cases.with_columns(NO_TEXT.alias(key) for key in _KEYS if key not in cases)

    def _find(self, cases: pl.DataFrame, name: str) -> pl.DataFrame:
        """The most specific row for each case that has one. The project's rows outrank the defaults."""
        rows = self.choices.get(name)
        if rows is None:
            columns = {"_case": pl.UInt32, "factor_id": pl.Int32, "value": pl.Float64, "tier": pl.Int8}
            return pl.DataFrame(schema=columns)
        keys = [key for key in _KEYS if rows[key].count()]
        fits = [pl.col(f"{key}_row").is_null() | (pl.col(f"{key}_row") == pl.col(key)) for key in keys]
        if name in _LEVELS:
            level = pl.col(_LEVELS[name])
            fits += [(level > pl.col("above")).fill_null(True), (level <= pl.col("up_to")).fill_null(True)]
            keys = [*keys, _LEVELS[name]]
        keys = keys or ["land_use"]
        best = (
            cases.select(keys)
            .unique()
            .join(rows, how="cross", suffix="_row")
            .filter(True, *fits)
            .filter(pl.col("rank") == pl.col("rank").max().over(keys))
        )
        rivals = best.filter(pl.col("value").n_unique().over(keys) > 1)
        if not rivals.is_empty():
            raise _ambiguous(name, rivals)
        chosen = best.sort("factor_id").unique(keys, keep="first").select(*keys, "factor_id", "value", "tier")
        return cases.select("_case", *keys).join(chosen, on=keys, nulls_equal=True).drop(keys)


def multiply(frame: pl.DataFrame, product: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """Join a `rate`, `formula` and `tier` on to a frame, multiplying into any that it has."""
    joined = frame.join(product, on=keys, how="left", suffix="_next", nulls_equal=True)
    if "rate" not in frame:
        return joined
    return joined.with_columns(
        rate=pl.col("rate") * pl.col("rate_next"),
        formula=pl.col("formula") + pl.col("formula_next"),
        tier=pl.max_horizontal("tier", "tier_next"),
    ).drop("rate_next", "formula_next", "tier_next")


def _expand(key: str, cell: str) -> list[str]:
    parts = cell.split("|")
    return [word for part in parts for word in (matching(_WILDCARDS[key], part) if "*" in part else [part])]


def _missing(name: str, cases: pl.DataFrame) -> InputError:
    unit, meaning = FACTORS[name]
    place = pl.concat_str("country", "class", "climate", "soil", separator=", ", ignore_nulls=True)
    places = cases.select(place.unique().sort().head(10)).to_series()
    return InputError(
        f"The guidance has no default for {name} ({meaning.lower()}) in: {'; '.join(places)}.\n"
        f"  Give it in a factors table, in {unit}, or correct the class or stratum."
    )


def _ambiguous(name: str, rivals: pl.DataFrame) -> InputError:
    row = pl.format("{} line {} ({})", "file", "line", "value").fill_null(pl.col("source"))
    rows = rivals.select(row.unique().sort().head(10)).to_series()
    return InputError(
        f"Rows of factor {name} fit the same land and are equally specific: {'; '.join(rows)}.\n"
        "  Add a row that names the keys of both, or narrow one of them."
    )
