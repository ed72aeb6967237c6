"""One country in one version: the tables and sums that every part of the document uses."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from landledger.methods.sums import total
from landledger.reports.nid.blocks import Grid, figure
from landledger.reports.published import Published, category_names, under

KILO = 1000
_YEARS_SHOWN = 7


@dataclass(frozen=True)
class Subject:
    version: Published
    country: str
    earlier: Published | None
    """The version that recalculations are measured against."""
    changes: pl.DataFrame
    """What moved since then, by cause."""

    def __getitem__(self, table: str) -> pl.DataFrame:
        return self.version.of_country(table, self.country)

    @property
    def first_year(self) -> int:
        return self.version.years[0]

    @property
    def last_year(self) -> int:
        return self.version.years[-1]

    @property
    def uses_flexibility(self) -> bool:
        return bool(self.version.manifest.settings.get("reporting", {}).get("flexibility"))

    @property
    def years_shown(self) -> list[int]:
        """The first year, the last two, and round years between, as many as fit across a page."""
        years = self.version.years
        if len(years) <= _YEARS_SHOWN:
            return list(years)
        choices = ({years[0], *years[-2:], *(year for year in years if year % step == 0)} for step in (5, 10, 20, 50))
        return sorted(next((shown for shown in choices if len(shown) <= _YEARS_SHOWN), {years[0], years[-1]}))

    def emissions(self, code: str) -> pl.DataFrame:
        """The greenhouse gases of a category and of those below it."""
        return self["emissions"].filter(under(code)).drop_nulls("co2e_tonnes")

    def by_year(self, caption: str, rows: pl.DataFrame, labels: Sequence[pl.Expr], value: str) -> Grid:
        """Thousands in the years shown, for each label and in all. A dash marks what has no figure."""
        shown = rows.filter(pl.col("year").is_in(self.years_shown)).with_columns(pl.col(value).cast(pl.Float64) / KILO)
        parts = shown.group_by(*labels, "year").agg(total(value))
        names = parts.columns[: len(labels)]
        sums = shown.group_by("year").agg(total(value)).with_columns(pl.lit("Total").alias(names[0]))
        is_divided = parts.select(names).n_unique() > 1
        lines = pl.concat([parts.sort(names), sums] if is_divided else [parts], how="diagonal")
        wide = lines.pivot("year", self.years_shown, index=names, values=value)
        return Grid(caption, wide, ends_with_total=is_divided)


def titled(code: str) -> str:
    return f"{code} {category_names()[code]}"


def category_title(code: pl.Expr) -> pl.Expr:
    return pl.format("{} {}", code, code.replace_strict(category_names(), default="", return_dtype=pl.String))


def level_and_trend(subject: Subject, code: str, what: str) -> str:
    """The last year's figure beside the first year's. A change in percent compares like with like only."""
    rows, first, last = subject.emissions(code), subject.first_year, subject.last_year
    sums = dict(rows.group_by("year").agg(total("co2e_tonnes") / KILO).rows())
    if last not in sums:
        return f"For {last}, {what} has no figure."
    sentences = [f"In {last}, {what} {_flux(sums[last], code)}."]
    if first == last:
        return sentences[0]
    if first not in sums:
        return f"{sentences[0]} It has no figure for {first}; its figures begin in {min(sums)}."
    sentences.append(f"In {first} it {_flux(sums[first], code)}.")
    not_estimated = subject["notation_keys"].filter(under(code), key="NE")
    gaps = [set(not_estimated.filter(year=year).select("category", "process").rows()) for year in (first, last)]
    if gaps[0] != gaps[1]:
        sentences.append("The two years do not cover the same sources, so the difference is not a trend.")
    elif sums[first] * sums[last] > 0:
        change = 100 * (sums[last] / sums[first] - 1)
        side, way = "emissions" if sums[last] > 0 else "removals", "rose" if change > 0 else "fell"
        sentences.append(
            f"The {side} {way} by {figure(abs(change))} %." if abs(change) >= 0.05 else "That is no change."
        )
    return " ".join(sentences)


def _flux(kilotonnes: float, code: str) -> str:
    amount = f"{figure(abs(kilotonnes))} kt CO2 eq"
    if code.startswith("3"):
        return f"emitted {amount}"
    if kilotonnes == 0:
        return "had no net flux"
    return f"was a net source of {amount}" if kilotonnes > 0 else f"was a net sink of {amount}"
