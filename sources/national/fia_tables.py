"""Reads one of the US Forest Service's FIA tables, as published."""

import re
from dataclasses import dataclass
from itertools import chain

import polars as pl

from landledger.methods.countries import OWN_TERRITORY
from landledger.methods.errors import InputError
from landledger.sources.cells.grid import WIDTH, Grid
from landledger.sources.cells.numbers import Marks, read_numbers
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import listing
from landledger.sources.cells.text_files import read_text
from landledger.sources.options import FileMapping
from landledger.sources.reading import Reading
from landledger.sources.tally import Tally, count_figures


@dataclass(frozen=True)
class Part:
    """The columns that are read of one table, parted by spaces."""

    keys: str
    """They have up to 15 digits, and stay text."""
    codes: str = ""
    figures: str = ""
    optional_figures: str = ""
    optional_text: str = ""

    @property
    def needed(self) -> list[str]:
        return f"{self.keys} {self.codes} {self.figures}".split()

    @property
    def quantities(self) -> list[str]:
        return f"{self.figures} {self.optional_figures}".split()


PARTS = {
    "COND": Part(
        "PLT_CN CONDID",
        "COND_STATUS_CD",
        "CONDPROP_UNADJ",
        "CARBON_SOIL_ORG CARBON_LITTER CARBON_DOWN_DEAD MACRPROP_UNADJ",
        "BALIVE",
    ),
    "TREE": Part("CN PLT_CN CONDID", "STATUSCD", "DIA TPA_UNADJ", "CARBON_AG CARBON_BG VOLCFNET"),
    "POP_EVAL": Part("CN EVALID LOCATION_NM", "END_INVYR", optional_text="TIMBERLAND_ONLY"),
    "POP_EVAL_TYP": Part("EVAL_CN EVAL_TYP"),
    "POP_STRATUM": Part(
        "CN ESTN_UNIT_CN EVALID", "P2POINTCNT", "EXPNS ADJ_FACTOR_SUBP ADJ_FACTOR_MICR", "ADJ_FACTOR_MACR"
    ),
    "POP_PLOT_STRATUM_ASSGN": Part("STRATUM_CN PLT_CN"),
}
_UNUSED = {"PLOT": "PLOT_STATUS_CD", "POP_ESTN_UNIT": "AREA_USED", "POP_EVAL_GRP": "EVAL_GRP_DESCR"}
_FILE_OF_PART = re.compile(rf"[/\[](?:[A-Z]+_)?({'|'.join(PARTS)})\.(?i:csv)")
_OTHER_FILES = re.compile(r"[/\[](?:[A-Z]+_)?(?:REF_\w+|\w*SITETREE|GRND_\w+)\.(?i:csv)")


def read_part(name: str, data: bytes, country: str | None, *, is_mapped: bool = False) -> Reading | None:
    """None if the file is no FIA table. An extract without the key CN that `is_mapped` is the project's own."""
    header = set(
        re.findall("[A-Z0-9_]+", data[:20_000].partition(b"\n")[0].decode("latin-1").replace("\0", "").upper())
    )
    has_keys = "STATECD" in header or any(column.endswith("_CN") for column in header)
    is_other = bool(_OTHER_FILES.search(name)) and (has_keys or name.count("REF_") > 0)
    if "CN" not in header and (is_mapped or not (has_keys or is_other)):
        return None
    part = next((part for part, columns in PARTS.items() if set(columns.needed) <= header), None)
    if part is None or is_other:
        return _not_needed(name, header) if has_keys or is_other or header & set(_UNUSED.values()) else None
    first, problems, tally = read_text(name, data, FileMapping()), Problems(name), Tally()
    line, cells = next(iter(first.top.items()))
    letters = {text.upper(): letter for letter, text in cells.items()}
    rows = pl.concat(_rows(block, line, letters, PARTS[part], problems, tally) for block in chain([first], first.rest))
    problems.stop_if_any()
    own = country if country and re.match(OWN_TERRITORY, country) else "USA"
    rows = rows.with_columns(file=pl.lit(name), country=pl.lit(own))
    return Reading(name, f"FIA {part}", {f"fia {part}": rows}, tally=tally)


def _not_needed(name: str, header: set[str]) -> Reading:
    """A table that is needed, but lacks a column, must not pass for one of the many others."""
    if (found := _FILE_OF_PART.search(name)) and (
        absent := [key for key in PARTS[found[1]].needed if key not in header]
    ):
        raise InputError(f"{name}: FIA's table {found[1]} has no column {listing(absent)}. Use the file as published.")
    other = next((part for part, mark in _UNUSED.items() if mark in header), "table")
    return Reading(name, f"FIA {other} (not needed)", passed_over="a table of FIA's that is not needed")


def _rows(
    block: Grid, header_line: int, letters: dict[str, str], part: Part, problems: Problems, tally: Tally
) -> pl.DataFrame:
    keys, numbers = part.keys.split(), [*part.codes.split(), *part.quantities]
    names = [*keys, *numbers, *part.optional_text.split()]
    cells = block.cells.filter(pl.col("line") > header_line)
    columns = (pl.col(letters[key]) if letters.get(key, "") in cells else pl.lit(None, pl.String) for key in names)
    rows = cells.select("line", **dict(zip(names, columns, strict=True)))
    rows = rows.with_columns(figures=count_figures(part.quantities))
    tally.held += int(rows["figures"].sum())
    short = rows.filter(cells[WIDTH] < len(letters))
    problems.refuse(short, keys[0], "begins a row that is cut short. Fetch the file again.")
    for key in (key for key in keys if key.endswith("CN")):
        rounded = problems.sound(rows).filter(~pl.col(key).str.contains(r"^\d+$").fill_null(False))
        problems.refuse(rounded, key, "is no whole key; a spreadsheet may have rounded it. Use the file as published.")
    rows = read_numbers(rows, numbers, Marks(".", None, True), problems)
    for name in part.quantities:
        problems.refuse(rows.filter(pl.col(name) < 0), name, "is negative.")
    figures = pl.sum_horizontal(pl.lit(0), *(pl.col(name).is_not_null() for name in part.quantities))
    return rows.select("line", *names, figures=figures)
