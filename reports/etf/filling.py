"""Puts the cells of the reporting tables into the user's export, and lists those that find no place."""

import csv
import io
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from landledger.methods.errors import InputError
from landledger.reports.crt.year import Year
from landledger.reports.etf.cells import NamedCell, Place, identifiers, named_cells
from landledger.reports.etf.template import Template, YearOfValues
from landledger.reports.plain_text import for_csv
from landledger.reports.published import Published
from landledger.reports.workbooks import sector_tables
from landledger.warehouse.disk import write_whole

_COLUMNS = ("year", "sheet", "cell", "row", "subdivision", "column", "value", "reason")
_WITH_LIVESTOCK = ("3", "3.D", "3.D.1", "3.D.1.c")
_REPLACED = "placed, but this key replaces a figure that the template had"

Variables = dict[tuple[Place, str | None], list[str]]
"""The identifiers of each cell, by its place and its subdivision."""


@dataclass
class Filled:
    paths: list[Path] = field(default_factory=list)
    placed: int = 0
    replaced: int = 0
    """Figures of the template in whose place a key now stands."""
    listed: list[tuple[object, ...]] = field(default_factory=list)

    def note(self, year: int, cell: NamedCell, reason: str) -> None:
        sheet, row, _ = cell.place
        self.listed.append((year, sheet, cell.address, row, cell.subdivision, cell.header, cell.value, reason))


def fill_template(
    version: Published, years: list[int], path: Path, folder: Path, progress: Callable[[str], None]
) -> Filled:
    template = Template(path)
    country = _country(version, template)
    template.make_room(years)
    if all(template.values_of(year) is None for year in years):
        raise InputError(
            f"{path} has none of the years {years[0]}-{years[-1]}. Add them in the tool, and export it again."
        )
    variables, filled = _variables(template), Filled()
    for year in years:
        progress(f"Filling {year}")
        if (values := template.values_of(year)) is None:
            filled.listed.append((year, *[None] * 6, "the template does not have this year"))
        else:
            _fill_year(year, named_cells(sector_tables(Year(version, country, year))), values, variables, filled)
    name = f"{country}-ETF-V{version.manifest.version}"
    filled.paths = [folder / f"{name}.json", folder / f"{name}-not-placed.csv"]
    if filled.paths[0].resolve() == path.resolve():
        raise InputError(f"{path} would be overwritten. Name another folder with --out.")
    write_whole(filled.paths[0], template.as_bytes())
    write_whole(filled.paths[1], _as_csv(filled.listed))
    return filled


def _country(version: Published, template: Template) -> str:
    stated = template.country
    if stated and stated not in version.countries:
        raise InputError(f"{template.name} is an export for {stated}, and these figures are not for that country.")
    if not stated and len(version.countries) > 1:
        raise InputError("An export of the reporting tool is for one country. Name it with --country.")
    return stated or version.countries[0]


def _plain(name: str | None) -> str | None:
    return name and " ".join(name.replace("_", " ").casefold().split())


def _variables(template: Template) -> Variables:
    """A variable of the country's own takes the class that has its row's name."""
    variables: Variables = defaultdict(list)
    for uid, place in identifiers().items():
        variables[place, None].append(uid)
    for uid, official, name in template.own_variables():
        if official in identifiers():
            variables[identifiers()[official], _plain(name)].append(uid)
    return dict(variables)


def _fill_year(
    year: int, cells: Iterable[NamedCell], values: YearOfValues, variables: Variables, filled: Filled
) -> None:
    for cell in cells:
        uids = variables.get((cell.place, _plain(cell.subdivision)), [])
        replaced = [values.put(uid, cell.value) for uid in uids]
        filled.placed += bool(uids)
        filled.replaced += any(replaced)
        # The tool works out implied factors itself, and each workbook's sheet of wood products repeats all years.
        is_needless = cell.header.startswith("IMPLIED") or (
            cell.place[0] == "Table4.Gs2" and cell.place[1] != str(year)
        )
        if any(replaced):
            filled.note(year, cell, _REPLACED)
        elif not uids and not is_needless:
            filled.note(year, cell, _why_not(cell))


def _why_not(cell: NamedCell) -> str:
    if cell.subdivision:
        return "the template has no variable for this subdivision; its category holds it"
    if cell.place[1] in _WITH_LIVESTOCK:
        return "the tool's cell also holds livestock, which this inventory does not"
    return "the identifier of this cell is not known"


def _as_csv(rows: Iterable[tuple[object, ...]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [for_csv(cell) if isinstance(cell, str) else cell for cell in row] for row in (_COLUMNS, *rows)
    )
    return text.getvalue().encode("utf-8-sig")
