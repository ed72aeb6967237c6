"""Each reported figure beside ours, and the gap between them in four parts that add up to it.

- `activity`: the change of the area or amount, at the submission's implied factor.
- `factor`: the change of the implied factor, on our area or amount.
- `coverage`: only one side has a figure.
- `unsplit`: the rest, for which one side gives no activity.

A category with figures below it adds up their parts.
"""

from dataclasses import dataclass
from functools import cached_property

import globalwarmingpotentials
import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.submissions import latest, parent, with_parents
from landledger.methods.sums import total
from landledger.methods.vocabulary import GASES
from landledger.reports.published import Published, categories
from landledger.reports.reported.activities import LINE, our_activities, reported_activities

PARTS = ("activity", "factor", "coverage", "unsplit")
CHANGES = ("change_co2e_tonnes", *(f"{part}_co2e_tonnes" for part in PARTS))
_SPLIT = [f"by_{part}" for part in PARTS[:3]]
_CATEGORY, _OURS, _THEIRS = pl.col("category"), pl.col("tonnes"), pl.col("reported_tonnes")
LEVEL = _CATEGORY.str.count_matches(".", literal=True) + 1
_DEEPEST = 5
_PRECISION = 1e-3
"""Tonnes. A workbook's cells are read to nine decimals of a kilotonne."""


@dataclass(frozen=True)
class Comparison:
    version: Published
    holder: Published
    """The version whose inputs hold the submissions."""

    @classmethod
    def of(cls, version: Published) -> "Comparison":
        """A version from before any submission was added is compared with those of the current version."""
        holder = version
        if version["reported_emissions"].is_empty():
            holder = Published(version.store, version.store.resolve(None), version.countries)
        return cls(version, holder)

    def required(self) -> "Comparison":
        if self.holder["reported_emissions"].is_empty():
            raise InputError(
                f"No earlier submission of {', '.join(self.version.countries[:9])} has been read. Put its workbooks, "
                "or a table of reported emissions, in inputs/ and run `landledger refresh`."
            )
        if self.reported.is_empty():
            years = self.version.years
            raise InputError(
                f"No earlier submission has a figure for {years[0]}-{years[-1]}, the years of this version."
            )
        return self

    @cached_property
    def reported(self) -> pl.DataFrame:
        """In each year and sector, the rows of the latest submission."""
        years = self.version.years
        rows = self.holder["reported_emissions"].filter(pl.col("year").is_between(years[0], years[-1]))
        return latest(rows.with_columns(sector=_CATEGORY.str.head(1)), "country", "year", "sector")

    @cached_property
    def lines(self) -> pl.DataFrame:
        """Every level of category, so rows overlap. Those for which neither side has a figure are kept."""
        own = self.version["emission_history"].group_by(LINE).agg(total("tonnes"))
        ours = with_parents(own).group_by(LINE).agg(total("tonnes"))
        rows = _with_missing_parents(_comparable(self.reported, own), ours).join(ours, on=LINE, how="left")
        rows = _with_gaps(self._with_activities(rows))
        potentials = globalwarmingpotentials.data[f"{self.version.manifest.gwp}GWP100"]
        potential = pl.col("gas").replace_strict(
            {"CO2": 1.0, "CH4": float(potentials["CH4"]), "N2O": float(potentials["N2O"])}, default=None
        )
        return rows.select(
            "submission",
            *LINE,
            "reported_key",
            "reported_tonnes",
            "tonnes",
            change_tonnes="gap",
            reported_activity="reported_activity",
            activity="activity",
            activity_unit="unit",
            reported_co2e_tonnes=_THEIRS * potential,
            co2e_tonnes=_OURS * potential,
            change_co2e_tonnes=pl.col("gap") * potential,
            **{f"{part}_co2e_tonnes": pl.col(f"by_{part}") * potential for part in PARTS},
        ).sort(LINE)

    @property
    def figures(self) -> pl.DataFrame:
        return self.lines.filter(_OURS.is_not_null() | _THEIRS.is_not_null())

    def _with_activities(self, rows: pl.DataFrame) -> pl.DataFrame:
        workbook = ["submission", "country", "year"]
        given = self.holder["source_reported_activities"].with_columns(sector=_CATEGORY.str.head(1))
        given = given.join(self.reported, on=[*workbook, "sector"], how="semi")
        theirs = reported_activities(given, self.reported).rename({"activity": "reported_activity"})
        rows = rows.join(theirs, on=LINE, how="left").join(our_activities(self.version), on=LINE, how="left")
        has_land = pl.col("country").is_in(self.version["land_areas"]["country"].unique().implode())
        no_such_land = has_land & _CATEGORY.str.contains(r"^4\.[A-F]") & (pl.col("gas") == "CO2")
        return rows.with_columns(pl.col("activity").fill_null(pl.when(no_such_land).then(0.0)))


def _comparable(reported: pl.DataFrame, own: pl.DataFrame) -> pl.DataFrame:
    """The reported rows down to the level of our categories, and not below one that we leave undivided."""
    above = categories()["parent"].drop_nulls().implode()
    rows = reported.filter(_CATEGORY.is_in(["3", "4"]) | parent(_CATEGORY).is_in(above), pl.col("gas").is_in(GASES))
    rows = rows.select("submission", *LINE, reported_tonnes="tonnes", reported_key="key")
    holders = with_parents(rows.with_columns(line="category")).filter(_CATEGORY.ne(pl.col("line")))
    too_deep = holders.join(own, on=LINE, how="semi").with_columns(category="line")
    return rows.join(too_deep, on=LINE, how="anti")


def _with_missing_parents(rows: pl.DataFrame, ours: pl.DataFrame) -> pl.DataFrame:
    """A parent that is not reported is the sum of those below it that are. What we have beside them gets a row."""
    for level in range(_DEEPEST, 1, -1):
        below = rows.filter(LEVEL.eq(level)).with_columns(category=parent(_CATEGORY)).join(rows, on=LINE, how="anti")
        added = below.group_by(LINE).agg(pl.col("submission").first(), total("reported_tonnes"))
        beside = ours.with_columns(line="category", category=parent(_CATEGORY)).join(added, on=LINE)
        beside = beside.select("submission", "country", "year", "gas", category="line").join(rows, on=LINE, how="anti")
        rows = pl.concat([rows, added, beside], how="diagonal")
    return rows


def _with_gaps(rows: pl.DataFrame) -> pl.DataFrame:
    def rounded(tonnes: pl.Expr) -> pl.Expr:
        return pl.when(tonnes.abs() < _PRECISION + 1e-12 * _THEIRS.abs().fill_null(0)).then(0.0).otherwise(tonnes)

    gap, amount, reported = pl.col("gap"), pl.col("activity"), pl.col("reported_activity")
    # A side without a figure has one of zero if it has none of the activity.
    is_lacking = (_OURS.is_null() & amount.ne_missing(0)) | (_THEIRS.is_null() & reported.ne_missing(0))
    one_sided = is_lacking & (_OURS.is_null() != _THEIRS.is_null())
    scaled = pl.when(reported > 0).then(_THEIRS * (amount / reported - 1)).when(reported == 0, amount > 0).then(gap)
    by_activity = pl.when(~is_lacking).then(rounded(scaled))
    rows = rows.with_columns(gap=rounded(_OURS.fill_null(0) - _THEIRS.fill_null(0))).with_columns(
        by_activity=by_activity, by_factor=gap - by_activity, by_coverage=pl.when(one_sided).then(gap)
    )
    for level in range(_DEEPEST, 1, -1):
        rows = _with_parts_from_below(rows, level)
    return rows.with_columns(pl.col(_SPLIT).fill_null(0)).with_columns(
        by_unsplit=rounded(gap - pl.sum_horizontal(_SPLIT))
    )


def _with_parts_from_below(rows: pl.DataFrame, level: int) -> pl.DataFrame:
    is_split = pl.any_horizontal(pl.col(_SPLIT).is_not_null())
    below = rows.filter(LEVEL.eq(level), is_split).with_columns(category=parent(_CATEGORY))
    sums = below.group_by(LINE).agg(*(total(name).alias(f"{name}_below") for name in _SPLIT), has_parts=True)
    takes = pl.col("has_parts") & pl.col("by_coverage").is_null()
    return (
        rows.join(sums, on=LINE, how="left")
        .with_columns(pl.when(takes).then(f"{name}_below").otherwise(name).alias(name) for name in _SPLIT)
        .select(rows.columns)
    )


def summed(lines: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """CO2 equivalents by some keys. Categories are the main ones, such as 4.A, or a sector that has none."""
    sector = ["country", "year", "gas", _CATEGORY.str.head(1)]
    level = pl.when(pl.lit("category" in keys)).then(LEVEL.clip(upper_bound=2).max().over(sector)).otherwise(1)
    return added(lines.filter(LEVEL.eq(level)).drop_nulls("change_co2e_tonnes"), keys)


def added(lines: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The CO2 equivalents of lines that do not overlap within a key."""
    sums = [total(name) for name in ("reported_co2e_tonnes", "co2e_tonnes", *CHANGES)]
    return lines.group_by(keys).agg(sums).sort(keys) if keys else lines.select(sums)
