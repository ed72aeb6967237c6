"""Fills the report's template. Everything that comes from the project is escaped."""

from collections.abc import Callable

import polars as pl
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from landledger.reports.page.content import USES, Content
from landledger.reports.page.submitted import Submissions
from landledger.reports.page.words import DATA, Words
from landledger.reports.published import Published


def render(version: Published, language: str, progress: Callable[[str], None]) -> str:
    words = Words(language)
    templates = Environment(
        loader=FileSystemLoader(DATA), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )

    def of(country: str | None) -> Content:
        progress(f"Writing {country or 'the overview'}")
        return Content(version, words, country)

    ends = pl.col("year").is_in([version.years[0], version.years[-1]])
    totals = version["uncertainty"].filter(ends, pl.col("gas").is_null(), approach=1)
    return templates.get_template("report.html").render(
        t=words,
        n=words.number,
        of=of,
        submissions=Submissions(version, words),
        uses=USES,
        manifest=version.manifest,
        releases=[name for name, number in version.store.releases().items() if number == version.manifest.version],
        countries=sorted(version.countries, key=words.country),
        first=version.years[0],
        last=version.years[-1],
        totals={
            (country, year, sector): value / 1000
            for country, year, sector, value in totals.select("country", "year", "category", "co2e_tonnes").rows()
        },
    )
