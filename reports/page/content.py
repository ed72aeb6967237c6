"""What the report shows of one country, or of all together."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from landledger.methods.sums import total
from landledger.methods.vocabulary import LAND_USES, POOLS, READY_CLASSES
from landledger.reports.page import charts, land_maps, stocks
from landledger.reports.page.breakdowns import Line, breakdown
from landledger.reports.page.words import Words
from landledger.reports.published import Published

USES = dict(zip(LAND_USES, ("#2e7d4f", "#d99a1e", "#a3b945", "#3f8fc5", "#b5473c", "#8c8c8c"), strict=True))
_CATEGORIES = dict(zip(("4.A", "4.B", "4.C", "4.D", "4.E", "4.F"), USES.values(), strict=True)) | {
    "4.G": "#7a5230",
    "3.C": "#5fc4b8",
    "3.D": "#7b5aa6",
    "3.F": "#e5733f",
    "3.G": "#444444",
    "3.H": "#d98bc0",
}
_POOLS = dict(
    zip(
        (*POOLS, None),
        ("#2e7d4f", "#a3b945", "#7a5230", "#d99a1e", "#b5473c", "#444444", "#3f8fc5", "#7b5aa6"),
        strict=True,
    )
)
_GASES = {"CO2": "#444444", "CH4": "#e5733f", "N2O": "#7b5aa6"}
_SECTORS = {"4": "#2e7d4f", "3": "#7b5aa6"}
_MAIN = pl.col("category").str.head(3)
_FINDINGS = 3
_SAMPLED_LINES = 40


@dataclass(frozen=True)
class Content:
    version: Published
    words: Words
    country: str | None

    def _table(self, name: str) -> pl.DataFrame:
        return self.version.of_country(name, self.country) if self.country else self.version[name]

    @property
    def _last(self) -> int:
        return self.version.years[-1]

    def _yearly(self, rows: pl.DataFrame, column: str, scale: float) -> list[float | None]:
        found = dict(rows.group_by("year").agg(total(column) / scale).rows())
        return [found.get(year) for year in self.version.years]

    def _intervals(self) -> pl.DataFrame:
        rows = self._table("uncertainty")
        return rows.filter(pl.col("approach") == pl.col("approach").max())

    def _national_starts(self) -> dict[int, str]:
        """The years in which the country's own data begin, where that is after the first year: the earliest three."""
        periods = self._table("national_periods").filter(
            pl.col("first_year").is_between(self.version.years[0], self._last, closed="right"), bool(self.country)
        )
        starts = periods.sort("first_year", "subject").group_by("first_year", maintain_order=True).agg("subject")
        begin, name = self.words("National data begin"), self.words.name
        return {year: f"{begin} ({', '.join(map(name, names[:3])).lower()})" for year, names in starts.head(3).rows()}

    def trends(self) -> list[dict[str, Any]]:
        """Intervals cannot be added over countries, so the overview has none."""
        words, years, history = (
            self.words,
            self.version.years,
            self._table("emission_history").drop_nulls("co2e_tonnes"),
        )
        if history.is_empty():
            return []
        largest = (
            history.group_by("year").agg(pl.col("co2e_tonnes").abs().sum()).select(pl.col("co2e_tonnes").max()).item()
        )
        scale, unit = (1e6, "Mt CO₂e") if largest > 2e7 else (1e3, "kt CO₂e") if largest > 2e4 else (1, "t CO₂e")
        figures, marks = [], self._national_starts()

        def figure(title: str, chart: Any, legend: dict[str, str]) -> None:
            figures.append({"title": words(title), "unit": unit, "chart": chart, "legend": legend})

        def banded(rows: pl.DataFrame) -> tuple[charts.Values, charts.Values, charts.Values]:
            return (
                self._yearly(rows, "co2e_tonnes", scale),
                self._yearly(rows, "low", scale),
                self._yearly(rows, "high", scale),
            )

        if self.country:
            totals = self._intervals().filter(pl.col("gas").is_null())
            series = {
                colour: banded(rows)
                for code, colour in _SECTORS.items()
                if (rows := totals.filter(category=code)).height
            }
            title = "Sector totals, with 95 % intervals"
            figure(
                title,
                charts.lines(words(title), years, series, words.plain, marks),
                {colour: words.category(code) for code, colour in _SECTORS.items() if colour in series},
            )
        stacks: tuple[tuple[str, pl.Expr, Mapping[Any, str], Callable[[Any], str]], ...] = (
            ("By category", _MAIN, _CATEGORIES, words.category),
            ("By pool", pl.col("pool"), _POOLS, words.name),
            ("By gas", pl.col("gas"), _GASES, str),
        )
        for title, key, colours, name in stacks:
            parts = {word: rows for word in colours if (rows := history.filter(key.eq_missing(word))).height}
            stacked = {colours[word]: self._yearly(rows, "co2e_tonnes", scale) for word, rows in parts.items()}
            figure(
                title,
                charts.bars(words(title), years, stacked, words.plain, marks),
                {colours[word]: name(word) for word in parts},
            )
        if self.country:
            detailed = self._intervals().drop_nulls("gas")
            for code, gas in (
                detailed.filter(year=self._last)
                .sort(-pl.col("co2e_tonnes").abs())
                .head(2)
                .select("category", "gas")
                .rows()
            ):
                title, colour = f"{words.category(code)}, {gas}", _CATEGORIES[code[:3]]
                chart = charts.lines(
                    title, years, {colour: banded(detailed.filter(category=code, gas=gas))}, words.plain, marks
                )
                figure(title, chart, {colour: words("Estimate and 95 % interval")})
        return figures

    def sectors(self) -> list[dict[str, Any]]:
        return (
            self._intervals()
            .filter(pl.col("gas").is_null(), year=self._last)
            .sort("category", descending=True)
            .to_dicts()
        )

    def by_category(self) -> tuple[list[int], list[tuple[str, list[float | None]]]]:
        years, history = self.version.years, self._table("emission_history")
        shown = sorted({years[0], years[-1], *(year for year in years if year % (5 if len(years) < 26 else 10) == 0)})
        lines = [
            (code, history.filter(pl.col("category").str.starts_with(code)))
            for code in ("4", *list(_CATEGORIES)[:7], "3", *list(_CATEGORIES)[7:])
        ]
        return shown, [
            (code, [self._yearly(rows, "co2e_tonnes", 1e3)[year - years[0]] for year in shown])
            for code, rows in lines
            if rows.height
        ]

    def land(self) -> dict[str, Any] | None:
        matrix, pair = self._table("land_matrix"), ["from_land_use", "to_land_use"]
        if matrix.is_empty():
            return None

        def summed(rows: pl.DataFrame) -> dict[tuple[str, str], float]:
            return {
                (origin, target): float(area) / 1000
                for origin, target, area in rows.group_by(pair).agg(pl.col("area_ha").sum()).rows()
            }

        moved, names = (
            summed(matrix.filter(pl.col(pair[0]) != pl.col(pair[1]))),
            {use: self.words.name(use) for use in USES},
        )
        return {
            "flows": charts.flows(self.words("Land that changed use"), moved, names, USES) if moved else None,
            "moved": sum(moved.values()),
            "matrix": summed(matrix.filter(year=self._last)),
            "inferred": "inferred" in matrix.filter(year=self._last)["basis"],
        }

    def maps(self) -> list[land_maps.Picture]:
        return land_maps.pictures(self._table("source_map_squares"), self.version["land_classes"], USES, self.words)

    def carbon_stocks(self) -> stocks.Stocks | None:
        return stocks.stocks(self._table("carbon_stocks"), self.version.years, _POOLS, self.words)

    def sampled_areas(self) -> list[dict[str, Any]]:
        """The changes first, and the largest of each kind first."""
        areas = self._table("adjusted_areas").sort(pl.col("from_class") == pl.col("to_class"), -pl.col("area_ha"))
        in_kha = areas.with_columns(area_kha=pl.col("area_ha") / 1000, margin_kha=pl.col("margin_ha") / 1000)
        return in_kha.head(_SAMPLED_LINES).to_dicts()

    def accuracies(self) -> list[dict[str, Any]]:
        """In percent, for each stratum and last for the whole map."""
        percent = {
            measure: 100 * pl.col("accuracy").filter(pl.col("measure") == measure).first()
            for measure in ("users", "producers", "overall")
        }
        return (
            self._table("map_accuracy").group_by("stratum").agg(**percent).sort("stratum", nulls_last=True).to_dicts()
        )

    def breakdowns(self) -> dict[str, list[Line]]:
        """By region and by class, where the project has its own."""
        land = self._table("land_areas")
        is_own = {
            "region": land["region"].is_not_null().any(),
            "class": not set(land["class"].unique()) <= set(READY_CLASSES),
        }
        return {
            key: breakdown(key, self._table("emissions"), land, self.version.years) for key in is_own if is_own[key]
        }

    def recalculation(self) -> list[dict[str, Any]]:
        change, year = pl.col("change_co2e_tonnes"), pl.col("year")
        causes = (
            replace(self, version=self.version.last_recalculated)
            ._table("recalculations")
            .drop_nulls("change_co2e_tonnes")
            .sort(change.abs(), "category")
            .group_by("cause")
        )
        return (
            causes.agg(
                first=year.min(),
                last=year.max(),
                whole=total(change) / 1000,
                latest=total(change.filter(year == self._last)) / 1000,
                category=pl.col("category").last(),
            )
            .sort("cause")
            .to_dicts()
        )

    def key_categories(self) -> list[dict[str, Any]]:
        line = ["category", "gas"]
        tests = pl.format("{}{}", pl.col("assessment").str.head(1).str.to_uppercase(), "approach").sort().str.join(", ")
        keys = self._table("key_categories").filter("is_key", year=self._last).group_by(line).agg(tests=tests)
        return self._table("improvements").join(keys, on=line).sort("rank").to_dicts()

    def checks(self) -> tuple[int, list[dict[str, Any]]]:
        """The number of blocking checks passed, and the weightiest findings of each other check."""
        results = self.version["check_results"]
        general = results.filter(pl.col("country").is_null(), not self.country or len(self.version.countries) == 1)
        found = pl.concat([general, self._table("check_results") if self.country else general.clear()]).filter(
            passed=False
        )
        shown = (pl.int_range(pl.len()) < _FINDINGS) | pl.col("accepted_reason").is_not_null()
        groups = found.group_by("check_name", maintain_order=True).agg(
            count=pl.len(), rows=pl.struct("detail", "accepted_reason").filter(shown)
        )
        return results.filter(severity="error").height, groups.to_dicts()

    def methods(self) -> list[dict[str, Any]]:
        rows = (
            self._table("emissions")
            .group_by(_MAIN)
            .agg(pl.col("tier").unique().sort(), pl.col("equation").unique().sort())
        )
        return rows.sort("category").to_dicts()

    def assumptions(self) -> list[str]:
        return self._table("assumptions")["detail"].to_list()

    def own_factors(self) -> list[dict[str, Any]]:
        own = pl.col("country").is_null() | (pl.col("country") == self.country)
        return self.version["factors"].filter(own, pl.col("factor") != "whole_tree", origin="project").to_dicts()

    def filled(self) -> list[dict[str, Any]]:
        rows = (
            self._table("series_inputs")
            .drop_nulls("fill")
            .filter(pl.col("year").is_between(self.version.years[0], self._last))
        )
        name = pl.col("series").str.extract("^([^,]+)")
        return rows.group_by("fill").agg(series=name.unique().sort().str.join(", ")).sort("fill").to_dicts()

    def not_estimated(self) -> list[dict[str, Any]]:
        keys = self._table("notation_keys").filter(key="NE", year=self._last)
        return keys.group_by("reason").agg(_MAIN.unique().sort().str.join(", ")).sort("category", "reason").to_dicts()
