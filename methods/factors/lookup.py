"""Finds the factor that applies to each row, and multiplies it in by name."""

from dataclasses import dataclass, replace
from fnmatch import filter as matching
from functools import cached_property

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.activity.series import NO_TEXT
from landledger.methods.countries import countries
from landledger.methods.errors import InputError
from landledger.methods.estimates import without_factors
from landledger.methods.factors.editions import Edition
from landledger.methods.factors.names import DRAINAGE_FACTORS, FACTORS
from landledger.methods.factors.rows import BEFS, KEYS, OF_STRATUM
from landledger.methods.wording import fold

_SOLE = tuple(f"sole_{key}" for key in OF_STRATUM[1:])
_WILDCARDS = {"zone": vocabulary.ZONES, "climate": vocabulary.CLIMATES}
_FOUND = pl.Schema({"factor_id": pl.Int32(), "value": pl.Float64(), "tier": pl.Int8()})
_OF_A_CHOICE = {
    *_FOUND,
    *("above", "up_to", "first_year", "last_year"),
    *("rank", "narrowness", "alike", "origin", "source", "file", "line"),
}

# Tables 4.4 and 4.5 are split by how much the forest holds.
_LEVELS = {
    "root_shoot": "biomass",
    "whole_tree": "biomass",
    "bcef_s": "volume",
    "bcef_i": "volume",
    "bcef_r": "volume",
}


@dataclass(frozen=True)
class Factors:
    """Multiplying adds to three columns of a frame: `rate`, `formula` and `tier`.

    A formula lists factor numbers with their operators, as in `*12*40/77`. `~` marks a factor
    that is used in some other way than by multiplying.
    """

    choices: dict[str, pl.DataFrame]
    strata: pl.DataFrame
    classes: pl.DataFrame
    edition: Edition
    levels: pl.DataFrame | None = None

    @classmethod
    def of(cls, rows: pl.DataFrame, strata: pl.DataFrame, classes: pl.DataFrame, edition: Edition) -> "Factors":
        own = pl.col("origin") == "project"
        rows = rows.with_columns(
            rank=pl.sum_horizontal(pl.col(KEYS).is_not_null()).cast(pl.Int32)
            + 20 * pl.col("kind").is_not_null()
            + 100 * (own - pl.col("borrowed")),
            tier=1 + own.cast(pl.Int8),
            region=fold(pl.col("region")),
            soil=pl.when(pl.col("factor").is_in(list(DRAINAGE_FACTORS)), soil="organic")
            .then(pl.lit("|".join(vocabulary.ORGANIC_SOILS)))
            .otherwise("soil"),
            # Among rows that are otherwise alike, a region goes before its country, and a year before all years.
            alike=pl.concat_str(pl.col(key).fill_null("") for key in KEYS if key not in ("country", "region")),
            narrowness=2 * pl.col("region").is_not_null()
            + pl.col("first_year").eq(pl.col("last_year")).fill_null(False),
        )
        for key in KEYS:
            if key not in ("country", "region", "class"):
                pairs = [(cell, word) for cell in rows[key].drop_nulls().unique() for word in _expand(key, cell)]
                words = pl.DataFrame(pairs, {key: pl.String, "word": pl.String}, orient="row")
                rows = rows.join(words, on=key, how="left").drop(key).rename({"word": key})
        rows = rows.with_columns(pl.col("rank") + 10 * pl.col("kind").str.contains("+", literal=True).fill_null(False))
        choices = rows.partition_by("factor", as_dict=True)
        return cls({str(name[0]): part for name, part in choices.items()}, strata, classes, edition)

    def with_levels(self, levels: pl.DataFrame) -> "Factors":
        """Add each forest's typical `biomass` and `volume`, by stratum and class."""
        return replace(self, levels=levels)

    def varies(self, name: str) -> bool:
        """Whether the project gives a rate by year. A frame that is multiplied by it then needs its `year`."""
        rows = self.choices.get(name.lstrip("/~"))
        return rows is not None and rows["first_year"].count() > 0

    def times(self, frame: pl.DataFrame, *names: str, of: str = "class") -> pl.DataFrame:
        """Multiply by factors; a name that begins with `/` divides. One that is missing is an error."""
        if frame.is_empty():
            return frame if "rate" in frame else without_factors(frame)
        if self.edition.is_before_2006 and (bcef := next((name for name in names if name in BEFS), None)):
            stated, rest = self.split(frame, bcef)
            others = [name for name in names if name != bcef]
            expanded = self._times(rest, ["wood_density", BEFS[bcef], *others], of)
            return pl.concat([self._times(stated, list(names), of), expanded])
        return self._times(frame, list(names), of)

    def _times(self, frame: pl.DataFrame, names: list[str], of: str) -> pl.DataFrame:
        keys, cases = self._cases(frame, of, by_year=any(map(self.varies, names)))
        rate, formula, tiers = pl.lit(1.0), [], []
        values: dict[str, pl.Expr] = {}
        for name in names:
            sign, plain = (name[0], name[1:]) if name[0] in "/~" else ("*", name)
            found = self._find(cases, plain)
            if found["factor_id"].has_nulls():
                raise _missing(plain, cases.filter(found["factor_id"].is_null()))
            value = pl.lit(found["value"])
            rate = {"*": rate * value, "/": rate / value, "~": rate}[sign]
            formula += [pl.lit(sign), pl.lit(found["factor_id"])]
            tiers.append(pl.lit(found["tier"]))
            values |= {plain: value} if sign == "~" else {}
        product = cases.select(
            *_own(keys),
            rate=rate,
            formula=pl.concat_str(pl.lit(""), *formula),
            tier=pl.max_horizontal(pl.lit(1, pl.Int8), *tiers),
            **values,
        )
        return multiply(frame, product, keys)

    def with_value(self, frame: pl.DataFrame, name: str) -> pl.DataFrame:
        """Put a factor on record, and in a column of its name, without multiplying by it."""
        return self._times(frame, [f"~{name}"], "class")

    def times_if_given(self, frame: pl.DataFrame, name: str, of: str = "class") -> pl.DataFrame:
        """Only the rows that have a value for an optional factor, multiplied by it."""
        return self.times(self.split(frame, name, of)[0], name, of=of)

    def split(
        self, frame: pl.DataFrame, name: str, of: str = "class", tier: int = 1
    ) -> tuple[pl.DataFrame, pl.DataFrame]:
        """The rows that have a value for an optional factor, at least of some tier, and those that do not."""
        if name not in self.choices or frame.is_empty():
            return frame.clear(), frame
        keys, cases = self._cases(frame, of, by_year=False)  # A rate that is given for any year has a value in all.
        has_value = (self._find(cases, name)["tier"] >= tier).fill_null(False)
        if has_value.all() or not has_value.any():
            return (frame, frame.clear()) if has_value.all() else (frame.clear(), frame)
        known = cases.filter(has_value).select(_own(keys))
        return (
            frame.join(known, on=keys, how="semi", nulls_equal=True),
            frame.join(known, on=keys, how="anti", nulls_equal=True),
        )

    def is_own_for_class(self, frame: pl.DataFrame, *names: str, of: str = "class") -> pl.Series:
        """For each row, whether the project gives one of these factors for its very class or kind."""
        is_named = pl.col("class").is_not_null() | pl.col("kind").is_not_null()
        named = {name: self.choices[name].filter(is_named, origin="project") for name in names if name in self.choices}
        own = replace(self, choices={name: rows for name, rows in named.items() if not rows.is_empty()})
        numbered = frame.with_row_index("_row")
        found = pl.concat([numbered.clear(), *(own.split(numbered, name, of)[0] for name in names)])
        return numbered["_row"].is_in(found["_row"].implode())

    @cached_property
    def _places(self) -> pl.DataFrame:
        return self.strata.join(countries().select("country", "continent"), on="country", how="left")

    @cached_property
    def _countries(self) -> pl.DataFrame:
        """Sales and the like lie on no stratum, but a country may have only one zone, climate or soil."""
        sole = (pl.when(pl.col(key).n_unique() == 1).then(pl.col(key).first()) for key in OF_STRATUM[1:])
        soles = self.strata.group_by("country").agg(value.alias(name) for value, name in zip(sole, _SOLE, strict=True))
        return soles.join(countries().select("country", "continent"), on="country", how="full", coalesce=True)

    def _cases(self, frame: pl.DataFrame, of: str, *, by_year: bool) -> tuple[list[str], pl.DataFrame]:
        """The frame's keys, and everything that a factor can be keyed by for each distinct case of them."""
        place = ("stratum",) if "stratum" in frame else ("country", "region", "climate")
        keys = [key for key in (*place, of, "kind") if key in frame]
        keys += ["year"] if by_year else []
        distinct = frame[keys].unique()
        cases = pl.DataFrame({"class" if key == of else key: distinct[key] for key in keys})
        cases = cases.hstack([distinct[key].alias(f"_own_{key}") for key in keys])
        if "stratum" in cases:
            cases = cases.join(self._places, on="stratum", how="left")  # A case that is dropped would get a null rate.
        else:
            cases = cases.join(self._countries, on="country", how="left")
        cases = cases.with_columns(NO_TEXT.alias(key) for key in ("class", "kind") if key not in cases)
        cases = cases.join(self.classes, on="class", how="left", suffix="_of_class")
        if self.levels is not None and "stratum" in cases:
            cases = cases.join(self.levels, on=["stratum", "class"], how="left")
        kinds = pl.concat_str("kind", "kind_of_class", separator="|", ignore_nulls=True)
        cases = cases.with_columns(*(NO_TEXT.alias(key) for key in KEYS if key not in cases), kind=kinds)
        return keys, cases

    def _find(self, cases: pl.DataFrame, name: str) -> pl.DataFrame:
        """Beside each case, its most specific row, or nulls. The project's rows outrank the defaults."""
        rows = self.choices.get(name)
        if rows is None:
            return _FOUND.to_frame().clear(cases.height)
        if rows["kind"].count():
            kinds = pl.lit(cases["kind"]).unique().str.split("|").explode().implode()
            rows = rows.filter(pl.col("kind").is_null() | pl.col("kind").str.extract("^([^+]*)").is_in(kinds))
        keys = [key for key in KEYS if rows[key].count()]
        fits = [pl.col(f"{key}_row").is_null() | _fits(key) for key in keys]
        for key in (key for key in OF_STRATUM[1:] if key in keys and f"sole_{key}" in cases):
            is_sole = pl.col(key).is_null() & (pl.col(f"sole_{key}") == pl.col(f"{key}_row"))
            fits[keys.index(key)] |= is_sole & (pl.col("origin") == "project")
            keys.append(f"sole_{key}")
        if name in _LEVELS:
            level = pl.col(_LEVELS[name])
            fits += [(level > pl.col("above")).fill_null(True), (level <= pl.col("up_to")).fill_null(True)]
            keys = [*keys, _LEVELS[name]]
        if self.varies(name) and "year" not in cases:
            rows = rows.filter(pl.col("first_year").is_null())
        elif self.varies(name):
            year = pl.col("year")
            fits += [(year >= pl.col("first_year")).fill_null(True), (year <= pl.col("last_year")).fill_null(True)]
            keys = [*keys, "year"]
        keys = keys or ["land_use"]
        distinct = cases[keys].unique().with_row_index("case")
        needed = [key for key in rows.columns if key in keys or key in _OF_A_CHOICE]
        fitting = distinct.join(rows[needed], how="cross", suffix="_row").filter(True, *fits)
        chosen = fitting if fitting["case"].is_unique().all() else _most_specific(name, fitting)
        found = cases[keys].join(chosen[[*keys, *_FOUND]], on=keys, how="left", nulls_equal=True, maintain_order="left")
        return found[_FOUND.names()]


def _most_specific(name: str, fitting: pl.DataFrame) -> pl.DataFrame:
    """One of the rows that fit each `case`."""
    best = fitting.filter(pl.col("rank") == pl.col("rank").max().over("case"))
    if best["narrowness"].max():
        best = best.filter(pl.col("narrowness") == pl.col("narrowness").max().over("case", "alike"))
    if best["case"].is_unique().all():
        return best
    rivals = best.filter(pl.col("value").n_unique().over("case") > 1)
    if not rivals.is_empty():
        raise _ambiguous(name, rivals)
    return best.sort("factor_id").unique("case", keep="first")


def _fits(key: str) -> pl.Expr:
    row = pl.col(f"{key}_row")
    if key == "region":
        return fold(pl.col(key).cast(pl.String)) == row
    if key != "kind":
        return pl.col(key) == row
    return row.str.split("+").list.set_difference(pl.col(key).str.split("|")).list.len() == 0


def _own(keys: list[str]) -> list[pl.Expr]:
    """The keys of a case as its frame has them."""
    return [pl.col(f"_own_{key}").alias(key) for key in keys]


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
    place = pl.concat_str(
        "country", "class", pl.col("kind").replace("", None), "climate", "soil", separator=", ", ignore_nulls=True
    )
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
