"""Table 8: a year's figures beside those of an earlier version or of the last submission, with the causes."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from landledger.methods.submissions import NATIONAL_TOTAL, latest, with_parents
from landledger.methods.sums import total
from landledger.reports.crt.agriculture import EMITTED
from landledger.reports.crt.lines import BEFORE_AGRICULTURE, MAIN_CATEGORIES
from landledger.reports.crt.year import CATEGORY, Year, children, label
from landledger.reports.published import Published
from landledger.reports.reported.comparison import Comparison
from landledger.reports.sheets import Cell, Sheet, grouped

_DASH = "–"
_GASES = ("CO2", "CH4", "N2O")
_COVERED = [*children("3"), *MAIN_CATEGORIES["4"]]
_SECTORS = {"3": "agriculture", "4": "the land sector"}
_PARTS = {
    "activity": "other activity data",
    "factor": "other implied factors",
    "coverage": "figures that only one of the two has",
    "unsplit": "not split, for lack of activity data",
}
_CAUSES = {
    "data": "new data on {}",
    "factor": "the factor {}",
    "method": "the method's setting {}",
    "gwp": "other warming potentials",
    "software": "corrections to the software",
    "coverage": "a year that was added",
}


@dataclass(frozen=True)
class Previous:
    """What a country's year is compared with."""

    name: str
    figures: dict[tuple[str, str], Cell]
    """Kilotonnes of CO2 equivalent, or a key, by category and gas."""
    causes: dict[tuple[str, str], float]
    """Kilotonnes of CO2 equivalent by sector and cause, in words."""


Against = Callable[[str, int], Previous]


def against_nothing(country: str, year: int) -> Previous:
    return Previous("nothing: there is no earlier version", {}, {})


def _by_category(history: pl.DataFrame) -> dict[tuple[str, str], Cell]:
    rows = with_parents(history).group_by("category", "gas").agg(total("co2e_tonnes") / 1000)
    return {(code, gas): figure for code, gas, figure in rows.rows()}


def against_version(version: Published, changes: pl.DataFrame) -> Against:
    """`changes` are those from that version to the one that is written, by cause."""
    manifest = version.manifest
    releases = [name for name, number in version.store.releases().items() if number == manifest.version]
    name = f"version {manifest.version} ({', '.join([*releases, manifest.gwp])})"

    def previous(country: str, year: int) -> Previous:
        moved = changes.filter(country=country, year=year).group_by(pl.col("category").str.head(1), "cause")
        causes = moved.agg(total("change_co2e_tonnes") / 1000).drop_nulls().rows()
        figures = _by_category(version.of_country("emission_history", country).filter(year=year))
        return Previous(name, figures, {(sector, _in_words(cause)): size for sector, cause, size in causes})

    return previous


def _in_words(cause: str) -> str:
    kind, _, name = cause.partition(":")
    return _CAUSES.get(kind, cause).format(name.replace("_", " ") if kind == "data" else name)


def against_reported(comparison: Comparison) -> Against:
    """The submission's gases are weighed by our warming potentials. Agriculture is the parts that we cover."""

    def previous(country: str, year: int) -> Previous:
        lines = comparison.lines.filter(pl.col("gas").is_in(_GASES), country=country, year=year)
        if lines.is_empty():
            return Previous("nothing: no submission has this year", {}, {})
        farming = lines.filter(pl.col("category").is_in(children("3")))
        summed = farming.group_by("gas").agg(total(pl.col("^.*co2e_tonnes$"))).with_columns(category=pl.lit("3"))
        lines = pl.concat([lines.filter((pl.col("category") != "3") | farming.is_empty()), summed], how="diagonal")
        figures = {
            (code, gas): key if tonnes is None else tonnes / 1000
            for code, gas, tonnes, key in lines.select("category", "gas", "reported_co2e_tonnes", "reported_key").rows()
        }
        causes = {
            (sector, words): lines.filter(category=sector).select(total(f"{part}_co2e_tonnes").fill_null(0)).item()
            / 1000
            for sector in _SECTORS
            for part, words in _PARTS.items()
        }
        return Previous(
            f"the submission {', '.join(lines['submission'].drop_nulls().unique().sort())}", figures, causes
        )

    return previous


def _national_totals(year: Year) -> list[float | None]:
    """Without and with the land sector, in kt: from the table of other sectors, else from the last submission."""
    emissions, others = year.table("emission_history"), year.table("source_other_sectors")["value"]
    farming, land = (float(emissions.filter(sector=name)["co2e_tonnes"].sum()) for name in ("agriculture", "lulucf"))
    submitted = latest(
        year.table("source_reported_activities").filter(activity=NATIONAL_TOTAL).drop_nulls("value"), "year"
    )
    without = float(others.sum()) + farming if len(others) else next(iter(submitted["value"]), None)
    return [None, None] if without is None else [without / 1000, (without + land) / 1000]


def recalculations(year: Year, previous: Previous) -> Sheet:
    amounts = [(name, "CO2 equivalents (kt)") for name in ("Previous submission", "Latest submission", "Difference")]
    shares = (
        "Difference in percent",
        "Impact on total emissions without LULUCF",
        "Impact on total emissions with LULUCF",
    )
    heads = [*amounts, *((name, "(%)") for name in shares)]
    columns = [CATEGORY, *(header for gas in _GASES for header in grouped(gas, *heads))]
    sheet = Sheet("Table8s1", "Table 8  Recalculations", columns)
    for name in (
        "Total national emissions and removals",
        *(label(code) for code in BEFORE_AGRICULTURE if code != "2.F"),
    ):
        sheet.add(name, *[None] * 18)
    now, national = _by_category(year.table("emission_history")), _national_totals(year)

    def cells(code: str, gas: str) -> list[Cell]:
        old, new = previous.figures.get((code, gas)), now.get((code, gas))
        if new is None and old is not None and (code[0] == "4" or gas in EMITTED.get(code, ())):
            new = year.stated(code, "NO", gas) if code == "4.H" else year.key(code, gas=gas)
        if old is None and new is None:
            return [None] * 6
        if not previous.figures or code not in (*_COVERED, *_SECTORS) or float not in (type(old), type(new)):
            return [_DASH if old is None else old, new, *[_DASH] * 4]
        before, after = (figure if isinstance(figure, float) else 0.0 for figure in (old, new))
        change = after - before if abs(after - before) > 1e-6 + 1e-12 * abs(before) else 0.0
        impacts: list[Cell] = [100 * change / whole if whole else _DASH for whole in national]
        shown = (_DASH if figure is None else figure for figure in (old, new))
        return [
            *shown,
            change,
            100 * change / before if before else _DASH,
            None if code[0] == "4" else impacts[0],
            impacts[1],
        ]

    for sector, codes in MAIN_CATEGORIES.items():
        for code in (sector, *codes):
            name = label(code)
            sheet.add(name, *(cell for gas in _GASES for cell in cells(code, gas)), bold=code == sector)
    sheet.notes = [f"Compared with {previous.name}.", *_causes(previous)]
    if previous.figures and national[0] is None:
        sheet.notes.append("The impact is not shown, because the emissions of the other sectors are not given.")
    return sheet


def _causes(previous: Previous) -> list[str]:
    notes = []
    for sector, name in _SECTORS.items() if previous.figures else ():
        found = [
            (size, cause) for (code, cause), size in previous.causes.items() if code == sector and abs(size) > 1e-6
        ]
        listed = "; ".join(f"{cause}, {size:+,.3f}" for size, cause in sorted(found, key=lambda entry: -abs(entry[0])))
        notes.append(f"Causes in {name}, in kt CO2 equivalent: {listed}." if found else f"No figure moved in {name}.")
    return notes
