"""Tells notes for people from tables. Notes are passed over; a table that cannot be read is an error."""

import re

import polars as pl

from landledger.sources.cells.grid import Grid
from landledger.sources.cells.headers import understand, year_header
from landledger.sources.cells.spelling import EXACT, fold
from landledger.sources.file_kinds import is_named_as_table

_NUMBER = rf"[-+]?[0-9][0-9.,' ]*(?:[eE][-+]?[0-9]+)?{EXACT}?%?"
_YEAR = r"^(?:19|20)[0-9]{2}$"
_TITLES_OF_NOTES = re.compile(
    r"(?:^|_)(?:read_?me|lisez_?moi|leeme|leame|notes?|notas?|about|a_propos|info|informations?|meta_?(?:data|donnees|datos)"
    r"|licen[cs]e|licencia|copying|citation|change_?log|instructions?|instrucciones|cover|contents|sommaire|indice"
    r"|legende?|leyenda|glossary|glossaire|glosario|definitions?|comments?|documentation)(?:_|$)"
)
_PROSE = re.compile(r"\.(?:md|markdown|rst|tex|bib|log|eml|url|py|r|rmd|sql|do|sh|bat|ps1|ipynb)\]?$", re.IGNORECASE)
_FEWEST_ROWS = 3


def is_prose(name: str) -> bool:
    """Whether a text file's ending says that it is a document or a script."""
    return bool(_PROSE.search(name))


def is_titled_as_notes(title: str) -> bool:
    """Whether a sheet or a file is called README, Notes, Metadata or the like."""
    return bool(_TITLES_OF_NOTES.search(fold(re.split(r"[/\[]", title)[-1])))


def are_notes(grid: Grid, sheet: str) -> bool:
    """Whether cells that fit none of our tables are remarks, and not a table that we failed to read."""
    if is_titled_as_notes(sheet or grid.file):
        return not (names_columns(grid) and _has_figures_in_rows(grid, fewest=1))
    if not sheet and is_named_as_table(grid.file):
        return False
    return not (names_columns(grid) or _has_figures_in_rows(grid, fewest=1) or _has_block(grid))


def holds_table(grid: Grid) -> bool:
    """Whether there is something here that the user may have meant us to read."""
    return _has_figures_in_rows(grid, fewest=1 if names_columns(grid) else _FEWEST_ROWS) or _has_few_figures(grid)


def names_columns(grid: Grid) -> bool:
    """Whether some row near the top has two of our headers, and little else."""
    for cells in grid.top.values():
        known = {found.column for text in cells.values() if (found := understand(text))} - {"note", "source"}
        if len(known) >= max(2, len(cells) / 3):
            return True
    return False


def figures_by_line(grid: Grid) -> pl.DataFrame:
    """`line, figures`: the cells that hold a number and no year, where nothing more is known of their meaning."""
    return grid.cells.select("line", figures=pl.sum_horizontal(pl.lit(0), *map(_is_figure, grid.columns)))


def _is_figure(letter: str) -> pl.Expr:
    return pl.col(letter).str.contains(f"^{_NUMBER}$") & ~pl.col(letter).str.contains(_YEAR)


def _has_block(grid: Grid) -> bool:
    """Two rows of a sheet have two figures each, however many lines of text stand around them."""
    return grid.separator is None and (figures_by_line(grid)["figures"] > 1).sum() > 1


def _has_few_figures(grid: Grid) -> bool:
    """A sheet has three figures, or two that stand in different columns or under one of our headers.

    A version beside a count of pages is less than that, and so are the numbers of a list.
    """
    if grid.separator is not None or grid.cells.is_empty():
        return False
    counts = grid.cells.select(_is_figure(letter).sum() for letter in grid.columns).row(0, named=True)
    counts = {letter: count for letter, count in counts.items() if count}
    if len(counts) != 1:
        return len(counts) > 1
    ((letter, count),) = counts.items()
    numbers = grid.cells.filter(_is_figure(letter))[letter].str.strip_suffix(EXACT).cast(pl.Float64, strict=False)
    is_list = numbers.eq_missing(pl.int_range(1, count + 1, eager=True)).all()
    is_headed = any(
        understand(cells[letter]) or year_header(cells[letter]) for cells in grid.top.values() if letter in cells
    )
    return not is_list and count >= (2 if is_headed else _FEWEST_ROWS)


def _has_figures_in_rows(grid: Grid, fewest: int) -> bool:
    """Half the rows, or many, hold a number under a header: in a cell of its own, or set out by spaces."""
    if grid.cells.is_empty():
        return False
    alone = (pl.col(name).str.contains(f"^{_NUMBER}$") for name in grid.columns)
    at_the_end = pl.col(grid.columns[0]).str.contains(rf"\s[0-9][0-9.,]*\s.*[0-9]$|[0-9]\s+{_NUMBER}(?:\s+\w{{1,3}})?$")
    is_short = pl.col(grid.columns[0]).str.count_matches(r"\p{L}{2,}") <= 4
    count = grid.cells.slice(1).select(pl.any_horizontal(*alone, at_the_end & is_short).sum()).item()
    return bool(count >= fewest and (count >= grid.cells.height / 2 or count >= 2 * _FEWEST_ROWS - 1))
