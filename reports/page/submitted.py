"""The report's section on the last submission: its figures beside ours."""

from dataclasses import dataclass
from typing import Any

import polars as pl
from markupsafe import Markup

from landledger.reports.crt.year import children
from landledger.reports.page import charts
from landledger.reports.page.words import Words
from landledger.reports.published import Published
from landledger.reports.reported.comparison import Comparison, added

_OURS, _THEIRS = "#2e7d4f", "#b5651d"
_SHOWN = [*children("3"), *children("4"), "4.H", "4"]


@dataclass(frozen=True)
class Submitted:
    names: str
    year: int
    """The last that both have."""
    lines: list[dict[str, Any]]
    """In that year, each main category that the inventory covers, in kilotonnes of CO2 equivalent."""
    chart: Markup | None
    legend: dict[str, str]


class Submissions:
    def __init__(self, version: Published, words: Words) -> None:
        self._comparison, self._words = Comparison(version, version), words

    def of(self, country: str) -> Submitted | None:
        if self._comparison.reported.is_empty():
            return None
        lines = self._comparison.figures.filter(pl.col("category").is_in(_SHOWN), country=country)
        sums = added(lines.drop_nulls("change_co2e_tonnes"), ["year", "category"])
        if sums.is_empty():
            return None
        sums, year = sums.with_columns(pl.col(pl.Float64) / 1000), sums["year"][-1]
        return Submitted(
            ", ".join(lines.filter(year=year)["submission"].unique().sort()),
            year,
            sums.filter(year=year).sort(pl.col("category") == "4", "category").to_dicts(),
            self._chart(sums.filter(category="4")),
            {_OURS: self._words("This version"), _THEIRS: self._words("Submitted")},
        )

    def _chart(self, land: pl.DataFrame) -> Markup | None:
        if land.height < 2:
            return None
        years = range(land["year"][0], land["year"][-1] + 1)
        series: dict[str, tuple[charts.Values, charts.Values, charts.Values]] = {}
        for colour, column in ((_THEIRS, "reported_co2e_tonnes"), (_OURS, "co2e_tonnes")):
            found = dict(land.select("year", column).rows())
            series[colour] = ([found.get(year) for year in years], [], [])
        return charts.lines(self._words.category("4"), years, series, self._words.plain)
