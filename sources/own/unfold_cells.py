"""Turns a grid into one row of text for each figure, under the table's own column names."""

import re

import polars as pl

from landledger.methods.errors import InputError
from landledger.sources.cells import units
from landledger.sources.cells.country_names import country_code
from landledger.sources.cells.grid import WIDTH, Grid
from landledger.sources.cells.headers import known_headers, understand
from landledger.sources.cells.problems import HEADER, Problems, quoted, setting
from landledger.sources.cells.spelling import EXACT, fold, loose, loosened, nearest
from landledger.sources.options import Cell, FileMapping
from landledger.sources.own.aside_labels import label_aside
from landledger.sources.own.count_cells import (
    count_body,
    count_lines_left_aside,
    figures_in,
    number_letters,
    spread_letters,
)
from landledger.sources.own.draft import FIGURES, Draft
from landledger.sources.own.layout import Layout, letters_of
from landledger.sources.own.undone_rows import caution_undone_rows

HEADER_UNIT = "_unit"
_REMARK = r"(?i)^(?:sources?|notes?|notas?|fuentes?)\b|^[*#(]|^\d[/)]"


def unfold(grid: Grid, first_line: int, layout: Layout, draft: Draft) -> tuple[pl.DataFrame, list[str]]:
    """The rows of a block from its `first_line` on, each with its count of `FIGURES`; and the remarks among them."""
    mapping, problems = draft.mapping, draft.problems
    _check_mapping(grid.file, layout, mapping)
    body = _chosen(_body(grid, first_line, layout, draft), grid, layout, draft)
    body, remarks = _without_remarks(body, grid, layout, problems)
    _account_for_other_columns(body, grid, layout, draft)
    count_body(body, grid, layout, draft)
    draft.matched |= {("ignore", name) for name in mapping.ignore if letters_of(layout.headers, name)}
    problems.headers = {name: layout.headers.get(letter, name) for name, letter in layout.columns.items()}

    named = [pl.col(letter).alias(name) for name, letter in layout.columns.items()]
    named += [pl.lit(value).alias(name) for name, value in layout.constants.items()]
    named += _split(body, layout, mapping, problems)
    if layout.table.adds_up and not layout.table.is_list and (aside := _headers_aside(grid, layout, mapping)):
        named.append(label_aside(body, aside, layout.table))
        caution_undone_rows(body, aside, layout, problems)
    if layout.across:
        rows = _stacked(body, named, layout)
    else:
        rows = body.select("line", *named, figures_in(number_letters(layout)).alias(FIGURES))
    rows = _translated(rows, draft)
    absent = [name for name in (*layout.table.columns, "unit", HEADER_UNIT) if name not in rows]
    return rows.with_columns(pl.lit(None, pl.String).alias(name) for name in dict.fromkeys(absent)), remarks


def _headers_aside(grid: Grid, layout: Layout, mapping: FileMapping) -> dict[str, str]:
    """By their letters, the columns that give a row neither a label nor a figure."""
    read = {letter for name, letter in layout.columns.items() if name != "note"}
    read |= {*layout.across, *(letters_of(layout.headers, name) or "" for name in mapping.split)}
    return {letter: layout.headers.get(letter, f"column {letter}") for letter in grid.columns if letter not in read}


def _body(grid: Grid, first_line: int, layout: Layout, draft: Draft) -> pl.DataFrame:
    """The lines under the header and its row of units, as far as the mapping asks for them."""
    mapping, line = draft.mapping, pl.col("line")
    used = [
        *layout.columns.values(),
        *layout.across,
        *(letters_of(layout.headers, name) or "" for name in mapping.split),
    ]
    cells = grid.cells.with_columns(
        pl.lit(None, pl.String).alias(letter) for letter in set(used) if letter not in grid.cells
    )
    is_asked_for = line.is_between(mapping.first_line or layout.line + 1, mapping.last_line or 2**31 - 1)
    others = cells.filter(~is_asked_for, line > layout.line, line >= first_line)
    count_lines_left_aside(others, "outside the lines that inventory.toml names", grid, layout, draft)
    body = cells.filter(is_asked_for)
    below = next(iter(grid.rows(body.head(1)).values()), {})
    if below and all((unit := units.parse(cell)) and unit.dimensions for cell in below.values()):
        layout.unit_row, body = below, body.slice(1)
    return body.filter(line >= first_line) if first_line else body


def _stacked(body: pl.DataFrame, named: list[pl.Expr], layout: Layout) -> pl.DataFrame:
    """One row for each cell under the headers that are values. A line's other figures go with its first such cell."""
    spread, is_year = spread_letters(layout), layout.across_column == "year" and not layout.by_month
    first = pl.coalesce(
        *(pl.when(pl.col(letter).is_not_null()).then(place) for place, letter in enumerate(layout.across)), 0
    )
    body = body.with_columns(_first=first, _beside=figures_in(number_letters(layout)))
    return pl.concat(
        body.select(
            "line",
            *named,
            pl.lit(_year_in(value) if is_year else value).alias(layout.across_column or ""),
            pl.col(letter).alias(layout.under_headers or ""),
            pl.lit(layout.headers.get(letter, letter)).alias(HEADER),
            pl.lit(unit or layout.unit_row.get(letter), pl.String).alias(HEADER_UNIT),
            (figures_in([letter] if spread else []) + pl.col("_beside") * (pl.col("_first") == place)).alias(FIGURES),
        )
        for place, (letter, (value, unit)) in enumerate(layout.across.items())
    ).sort("line", maintain_order=True)


def _translated(rows: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    for name, words in draft.mapping.values.items():
        if name in rows:
            known, cells = (
                dict(zip(_loose(tuple(words)), map(_as_text, words.values()), strict=True)),
                loosened(rows[name]),
            )
            _note_matches(f"values.{name}", tuple(words), cells, draft)
            translated = cells.replace_strict(known, default=None, return_dtype=pl.String)
            rows = rows.with_columns(pl.coalesce(translated, name).replace("", None).alias(name))
    return rows


def _note_matches(key: str, words: tuple[Cell, ...], cells: pl.Series, draft: Draft) -> None:
    found = pl.Series(_loose(words), dtype=pl.String).is_in(cells.unique().implode())
    draft.matched |= {(key, str(word)) for word, is_found in zip(words, found, strict=True) if is_found}


def _year_in(header: str) -> str:
    """`lu_end2016` stands for 2016."""
    return found[0] if (found := re.search(r"(?:19|20|21)\d\d(?: ?[-–/_] ?\d\d(?:\d\d)?)?", header)) else header


def _as_text(value: Cell) -> str:
    return f"{value}{EXACT}" if isinstance(value, float) else str(value)


def _loose(values: tuple[Cell, ...]) -> list[str]:
    return (
        pl.select(loose(pl.lit(pl.Series([str(value).strip() for value in values], dtype=pl.String))))
        .to_series()
        .to_list()
    )


def _check_mapping(file: str, layout: Layout, mapping: FileMapping) -> None:
    """A mapping that fits nothing would silently do nothing."""
    across = [name for names in mapping.across.values() for name in names]
    headers = (*mapping.columns, *across, *mapping.split, *mapping.only, *mapping.leave_out)
    targets = (*mapping.columns.values(), *mapping.constants, *mapping.values, *mapping.across, *layout.made)
    faults = [
        f"the header '{name}', which line {layout.line} does not have"
        for name in headers
        if not letters_of(layout.headers, name)
    ]
    faults += [
        f"the column '{name}', which a table of {layout.table.name} does not have"
        for name in (*targets, *(name for name in mapping.units if name not in across))
        if not layout.table.column_for(name)
    ]
    faults += [
        f"'{name}' under `fill_down`, which is no column of labels in a table of {layout.table.name}"
        for name in mapping.fill_down
        if name not in layout.table.columns or name == layout.under_headers
    ]
    given = [
        *layout.columns,
        *layout.constants,
        *layout.made,
        *([layout.across_column, layout.under_headers] if layout.across else []),
    ]
    faults += [f"two sources for the column '{name}'" for name in set(given) if given.count(name) > 1]
    if len(mapping.across) > 1 or (mapping.across and not layout.under_headers):
        faults.append("more under `across` than this table can have")
    if faults:
        raise InputError(f"{file}: its entry in inventory.toml names {fault}." for fault in faults)


def _chosen(body: pl.DataFrame, grid: Grid, layout: Layout, draft: Draft) -> pl.DataFrame:
    is_chosen = pl.repeat(True, body.height, eager=True)
    for key, lists in (("only", draft.mapping.only), ("leave_out", draft.mapping.leave_out)):
        for name, values in lists.items():
            letter = letters_of(layout.headers, name) or ""
            cells = (loosened(body[letter]) if letter in body else pl.repeat("", body.height, eager=True)).fill_null("")
            _note_matches(f"{key}.{name}", values, cells, draft)
            is_chosen &= cells.is_in(_loose(values)) == (key == "only")
    if is_chosen.all():
        return body
    count_lines_left_aside(body.filter(~is_chosen), "a row that inventory.toml does not choose", grid, layout, draft)
    return body.filter(is_chosen)


def _without_remarks(
    body: pl.DataFrame, grid: Grid, layout: Layout, problems: Problems
) -> tuple[pl.DataFrame, list[str]]:
    """Leaves out repeats of the header, and lines that hold one cell of text and no more. It gives those apart."""
    if layout.columns:
        repeated = pl.all_horizontal(
            pl.col(letter).eq_missing(layout.headers.get(letter)) for letter in layout.columns.values()
        )
        _refuse_second_table(body.filter(repeated), grid, layout, problems)
        body = body.filter(~repeated)
    if len(layout.columns) + len(layout.across) < 2:
        return body, []
    text, single = pl.coalesce(grid.columns), pl.sum_horizontal(pl.col(grid.columns).is_not_null()) == 1
    if not body.select(single.any()).item():
        return body, []
    alone = single & text.str.contains(r"\p{L}") & (figures_in(grid.columns) == 0)
    noted = (
        text.str.contains(_REMARK)
        & pl.col(grid.columns[0]).is_not_null()
        & (pl.col("line") > pl.col("line").max() - 20)
    )
    if layout.table.name == "allometry":  # An equation may well stand alone.
        alone &= text.str.contains(":")
    others = body.filter(alone, ~noted).with_columns(text=text)
    problems.caution(others, "text", "stands alone on its line, and is left out as a remark.")
    return body.filter(~alone), body.filter(alone).select(text).to_series().head(50).to_list()


def _refuse_second_table(repeats: pl.DataFrame, grid: Grid, layout: Layout, problems: Problems) -> None:
    """A header may be repeated, as on each printed page. With other columns or another title it begins a new table."""
    if repeats.is_empty():
        return
    titles = [cell for line, cells in grid.top.items() if line < layout.line for cell in cells.values()]
    text, single = pl.coalesce(grid.columns), pl.sum_horizontal(pl.col(grid.columns).is_not_null()) == 1
    is_new_title = single & ~text.is_in(titles) & ~text.str.contains(_REMARK)
    retitled = grid.cells.filter(is_new_title.shift())["line"].implode()
    differs = (
        pl.col(letter).str.strip_suffix(EXACT).ne_missing(layout.headers.get(letter)) for letter in layout.across
    )
    second = repeats.filter(pl.any_horizontal(layout.is_square, pl.col("line").is_in(retitled), *differs))
    if not second.is_empty():
        raise InputError(
            f"{grid.file} line {second['line'][0]}: a second table begins here. Give each table a file or sheet of "
            f"its own, or an entry with {setting('header_line` and `last_line')}."
        )


def _account_for_other_columns(body: pl.DataFrame, grid: Grid, layout: Layout, draft: Draft) -> None:
    mapping, problems = draft.mapping, draft.problems
    if WIDTH in body and (width := grid.cells.filter(line=layout.line)[WIDTH].max()):
        beyond = [letter for letter in grid.columns[int(str(width)) :] if body[letter].count()]
        spills = pl.any_horizontal(pl.lit(False), *(pl.col(letter).is_not_null() for letter in beyond))
        uneven = (pl.col(WIDTH) > width) & (pl.col(WIDTH) > pl.col(WIDTH).min())
        problems.refuse(
            body.filter(spills | uneven).with_columns(
                row=pl.concat_str(grid.columns, separator=grid.separator or "", ignore_nulls=True)
            ),
            "row",
            "has more cells than the header. If a comma is part of a figure or a name, put quotation marks around it.",
        )
    if "*" in mapping.ignore:
        return
    used = {*layout.columns.values(), *layout.across}
    unnamed = {
        letter: f"column {letter}" for letter in grid.columns if letter not in layout.headers and letter not in used
    }
    unread = {letter: text for letter, text in (layout.unread | unnamed).items() if body[letter].count()}
    remedy = f"Rename it, or name it in {setting('columns` or `ignore')}."
    for letter, text in list(unread.items()):
        found = understand(text)
        meant = layout.table.column_for(found.column if found else nearest(text, known_headers(), 0.8) or "")
        if meant in ("note", "country") and meant in layout.columns:
            del unread[letter]
            if meant == "country":
                _refuse_other_country(body, letter, layout, problems)
        elif meant and (found or meant not in layout.given) and len(fold(text)) > 1:
            fault = f"gives {meant} a second time" if meant in layout.given else f"is not read, and looks like {meant}"
            problems.errors.append(f"{grid.file} line {layout.line}: the column {quoted(text)} {fault}. {remedy}")
    if unread:
        names = ", ".join(quoted(text) for text in list(unread.values())[:12])
        problems.warnings.append(f"{grid.file}: these columns are not read: {names}. {remedy}")
        draft.hints.append(problems.warnings[-1])  # Such a column may be what tells two rows apart.


def _refuse_other_country(body: pl.DataFrame, letter: str, layout: Layout, problems: Problems) -> None:
    """A table may have both a country's name and its code, if they agree."""
    first = layout.columns["country"]
    pairs = body.drop_nulls([first, letter]).unique([first, letter], keep="first", maintain_order=True).head(1_000)
    codes = [(country_code(one), country_code(other)) for one, other in pairs.select(first, letter).rows()]
    differ = pl.Series([None not in pair and pair[0] != pair[1] for pair in codes], dtype=pl.Boolean)
    header = layout.headers.get(letter, letter)
    problems.refuse(
        pairs.filter(differ).select("line", pl.col(letter).alias(header), _first=first),
        header,
        lambda row: f"is another country than {quoted(row['_first'])} on the same line. Make them agree.",
    )


def _split(body: pl.DataFrame, layout: Layout, mapping: FileMapping, problems: Problems) -> list[pl.Expr]:
    """The columns that patterns cut out of a cell. The first pattern that fits is used."""
    made: dict[str, list[pl.Expr]] = {}
    for header, patterns in mapping.split.items():
        cell, fitted = pl.col(letters_of(layout.headers, header) or ""), pl.lit(False)
        for pattern in patterns:
            parts = re.split(r"((?:\{\w+\})+)", pattern)
            regex = (
                "^" + "".join("(.+?)" if index % 2 else pl.escape_regex(part) for index, part in enumerate(parts)) + "$"
            )
            for group, names in enumerate(parts[1::2], 1):
                for name in re.findall(r"\w+", names):
                    made.setdefault(name, []).append(pl.when(~fitted).then(cell.str.extract(regex, group)))
            fitted |= cell.str.contains(regex).fill_null(False)
        problems.refuse(body.filter(~fitted).select("line", cell.alias(header)), header, "fits no pattern of `split`.")
    return [pl.coalesce(choices).alias(name) for name, choices in made.items()]
