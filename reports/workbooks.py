"""Writes one workbook for each country and year."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from landledger.methods.countries import countries
from landledger.reports import older_tables
from landledger.reports.crt import agriculture, fires, land, nitrogen, overviews, water, wood
from landledger.reports.crt.completeness import completeness
from landledger.reports.crt.recalculations import Against, recalculations
from landledger.reports.crt.year import Year
from landledger.reports.published import Published
from landledger.reports.sheets import Sheet, write_workbook

_OF_AGRICULTURE = (
    agriculture.summary,
    agriculture.rice,
    nitrogen.farm_soils,
    fires.savannah_burning,
    fires.field_burning,
    agriculture.carbonates,
)
_OF_THE_LAND = (
    nitrogen.nitrogen_inputs,
    water.drainage,
    nitrogen.mineralisation,
    fires.burning,
    wood.wood_products,
    wood.wood_activity,
)


def sector_tables(year: Year) -> Iterator[Sheet]:
    """Those of sectors 3 and 4, in the order of the official workbook."""
    yield from (table(year) for table in _OF_AGRICULTURE)
    yield from (land.summary(year), land.matrix(year))
    yield from (land.stock_changes(year, f"4.{letter}") for letter in "ABCDEF")
    yield from (table(year) for table in _OF_THE_LAND)


def _reporting_tables(year: Year, against: Against) -> Iterator[Sheet]:
    yield from sector_tables(year)
    yield from (
        overviews.key_categories(year),
        recalculations(year, against(year.country, year.year)),
        completeness(year),
    )
    yield from overviews.time_series(year)


def write_workbooks(
    layout: str,
    version: Published,
    against: Against,
    years: Iterable[int],
    folder: Path,
    progress: Callable[[str], None],
) -> list[Path]:
    tables: Callable[[Year], Iterable[Sheet]] = {
        "crt": lambda year: _reporting_tables(year, against),
        "gpg2003": older_tables.tables_of_2003,
        "ipcc1996": older_tables.tables_of_1996,
    }[layout]
    names, manifest, paths = dict(countries().select("country", "name").rows()), version.manifest, []
    for country, year in ((country, year) for country in version.countries for year in years):
        submission = f"{country}-{layout.upper()}-{manifest.created_at[:4]}-V{manifest.version}.0"
        paths.append(folder / f"{submission}-{year}.xlsx")
        progress(f"Writing {paths[-1].name}")
        write_workbook(
            paths[-1], tables(Year(version, country, year)), [str(year), submission, names.get(country, country)]
        )
    return paths
