"""Tables 7 and 10: key categories and the time series."""

import polars as pl

from landledger.methods.submissions import with_parents
from landledger.methods.sums import total
from landledger.reports.crt.lines import BEFORE_AGRICULTURE, MAIN_CATEGORIES
from landledger.reports.crt.year import CATEGORY, Year, label
from landledger.reports.sheets import Sheet, grouped

_GASES = ("CO2", "CH4", "N2O")


def key_categories(year: Year) -> Sheet:
    columns = [
        ("KEY CATEGORIES OF EMISSIONS AND REMOVALS", ""),
        ("Gas", ""),
        *grouped("Criteria used for key source identification", ("L",), ("T",)),
        ("Key category excluding LULUCF", ""),
        ("Key category including LULUCF", ""),
    ]
    sheet = Sheet("Table7", "Table 7  Summary overview for key categories", columns)
    including, excluding = (
        year.table(name).filter(approach=1) for name in ("key_categories", "key_categories_without_lulucf")
    )
    both = pl.concat([including.with_columns(land=True), excluding.with_columns(land=False)], how="diagonal")
    tests = (pl.col("assessment") == "level", pl.col("assessment") == "trend", ~pl.col("land"), pl.col("land"))
    marks = both.group_by("category", "gas").agg(
        (pl.col("is_key") & test).any().alias(str(at)) for at, test in enumerate(tests)
    )
    for code, gas, *marked in marks.sort("category", "gas").rows():
        sheet.add(label(code), gas, *("X" if mark else None for mark in marked))
    sheet.notes = _about_key_categories(year) if including.height else ["Assessed for the first and last years only."]
    return sheet


def _about_key_categories(year: Year) -> list[str]:
    flexible = year.version.manifest.settings.get("reporting", {}).get("flexibility")
    dates = year.version.of_country("source_other_sectors", year.country)["year"]
    among = "the other sectors given" if year.year in dates else "this inventory alone; no other sector is given"
    notes = [
        f"L is the level and T the trend. Approach 1, at {85 if flexible else 95} %, among the categories of {among}."
    ]
    if year.year in dates and year.version.years[0] not in dates:
        notes.append("The trend leaves the other sectors out, since they are not given for the first year.")
    return notes


def time_series(year: Year) -> list[Sheet]:
    history = year.version.of_country("emission_history", year.country).filter(pl.col("year") <= year.year)
    rows = with_parents(history).filter(pl.col("category").str.len_chars() <= 3)
    return [_trends(year, rows, number, gas) for number, gas in enumerate((None, *_GASES), 1)]


def _trends(year: Year, rows: pl.DataFrame, number: int, gas: str | None) -> Sheet:
    dates, unit = range(year.version.years[0], year.year + 1), "(kt)" if gas else "CO2 equivalents (kt)"
    heads = ("Reference year/period for NDC", "Base year", *map(str, dates))
    columns = [CATEGORY, *((head, unit) for head in heads)]
    sheet = Sheet(f"Table10s{number}", f"Table 10  Emission trends: {gas or 'all gases'}", columns)
    chosen, amount = (rows.filter(gas=gas), "tonnes") if gas else (rows, "co2e_tonnes")
    found = {
        (code, date): kt for code, date, kt in chosen.group_by("category", "year").agg(total(amount) / 1000).rows()
    }
    for name in (*["Total (net emissions)"] * (gas is None), *map(label, BEFORE_AGRICULTURE)):
        sheet.add(name, *[None] * (len(columns) - 1))
    for sector, codes in MAIN_CATEGORIES.items():
        for code in (sector, *codes):
            cells = [found.get((code, date)) for date in dates]
            sheet.add(label(code), None, None, *cells, bold=code == sector)
    sheet.notes = ["A blank has no figure; that year's workbook gives its notation key. Other sectors are not filled."]
    return sheet
