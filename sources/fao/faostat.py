"""Reads FAOSTAT's bulk files, long or wide, and its portal's exports."""

import re
from collections.abc import Iterable, Sequence

import polars as pl

from landledger.methods.countries import is_needed_for
from landledger.sources.cells import units
from landledger.sources.cells.grid import letters
from landledger.sources.cells.numbers import Marks, read_numbers
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import EXACT
from landledger.sources.download_options import DATA_SETS
from landledger.sources.fao import areas, codes, fire_parts
from landledger.sources.fao.header import Header
from landledger.sources.reading import Reading
from landledger.sources.tally import OTHER_COUNTRY, OTHER_ITEM, Tally, count_figures
from landledger.warehouse.tables import SOURCES

# A bulk file has no column for its domain, and these data sets use the codes of ours for other figures.
_OTHER_DATA_SETS = re.compile(
    r"(?:^|[/\[])(?:Inputs_Fertilizers(?:Archive)?|Forestry_Pulp_Paper_Survey|Emissions_(?:crops|Land_Use_Forests)"
    r"|Environment_(?:LandUse|Fertilizers|Cropland_nutrient_budget)|SUA_Crops_Livestock|FoodBalanceSheets\w*)_E_"
)
_OTHER_TITLES = re.compile(r"(?i)archiv|balance|bilan|budget|supply utili|survey")
_ALL_CHINA = (
    "the total of China with Hong Kong, Macao and Taiwan. The inventory needs the area 'China, mainland', "
    "which the file lacks"
)


def positions(header: Header) -> list[int]:
    yearly = [position for pair in header.years.values() for position in pair if position is not None]
    return sorted({*header.columns.values(), *yearly})


def read_faostat(
    file: str, header: Header, pieces: Iterable[pl.DataFrame], marks: Marks, chosen: Sequence[str]
) -> Reading:
    problems, tally, parts, title = Problems(file), Tally(), [], None
    for cells in pieces:
        if title is None and "domain" in header.columns:
            title = cells[letters(header.columns["domain"])].drop_nulls().first()
        if _is_of_other_data_set(file, header, title):
            break
        parts.append(_by_year(_wanted_lines(cells, header, problems, tally), header))
    rows = _of_crops_alone(pl.concat(parts, rechunk=True), tally) if parts else pl.DataFrame()
    problems.stop_if_any()
    if rows.is_empty():
        name = f"FAOSTAT {title!s}" if title else "FAOSTAT"
        unused = f"{file} is a FAOSTAT file of a domain, or of items, that landledger does not use."
        return Reading(file, f"{name} (not used)", {}, (unused,), tally, passed_over=OTHER_ITEM)
    rows = _in_countries(rows, header.area_system, chosen, problems, tally)
    rows = fire_parts.as_totals(_figures(rows, marks, problems, tally), problems, tally).with_columns(file=pl.lit(file))
    problems.stop_if_any()
    tally.carry(rows, pl.col("figures"))
    found = [
        (DATA_SETS[domain], part) for (domain,), part in sorted(rows.group_by("of_domain"), key=lambda pair: pair[0])
    ]
    form = "wide" if header.years else "export" if "domain_code" in header.columns else "long"
    titles = ", ".join(title for (title, _), _ in found) or "FAOSTAT"
    tables = {table: SOURCES[table].conform(part) for (_, table), part in found}
    return Reading(file, f"{titles} ({form})", tables, tuple(problems.warnings), tally)


def _is_of_other_data_set(file: str, header: Header, title: object) -> bool:
    """By its columns; else, where it has no code for its domain, by the domain's title or FAO's name for the file."""
    is_named_so = _OTHER_DATA_SETS.search(file) or _OTHER_TITLES.search(str(title or ""))
    return header.has_other_dimensions or ("domain_code" not in header.columns and bool(is_named_so))


def _column(position: int | None) -> pl.Expr:
    return pl.lit(None, pl.String) if position is None else pl.col(letters(position))


def _wanted_lines(cells: pl.DataFrame, header: Header, problems: Problems, tally: Tally) -> pl.DataFrame:
    """The lines of the items that the inventory reads."""

    def code(name: str) -> pl.Expr:
        bare = _column(header.columns.get(name)).str.strip_chars(f"' {EXACT}").str.strip_suffix(".0")
        return bare.replace("", None).alias(name)

    values = [value for value, _ in header.years.values()] or [header.columns["value"]]
    cells = cells.with_columns(code("item_code"), code("element_code"), figures=count_figures(map(letters, values)))
    tally.held += int(cells["figures"].sum())
    blank = pl.col("item_code").is_null() | pl.col("element_code").is_null()
    cut = cells.filter(blank, _column(header.columns["area_code"]).is_not_null()).with_columns(code=None)
    problems.refuse(cut, "code", "stands where the item and element codes belong. Fetch the file again.")
    if header.item_system == "cpc":
        # A spreadsheet drops the leading zero.
        known = codes.CPC_ITEMS | {cpc.lstrip("0"): item for cpc, item in codes.CPC_ITEMS.items()}
        cells = cells.with_columns(pl.col("item_code").replace(known))
    wanted = pl.concat([codes.wanted(), fire_parts.wanted()])
    lines = cells.join(wanted, on=["item_code", "element_code"], maintain_order="left")
    lines = lines.with_columns(
        code("domain_code").str.normalize("NFKC").str.to_uppercase().str.strip_chars(".").replace(codes.FORMER_DOMAINS),
        code("area_code"),
        **{name: _column(header.columns.get(name)) for name in ("area", "unit")},
    ).filter(pl.col("domain_code").is_null() | (pl.col("domain_code") == pl.col("of_domain")))
    if "source_code" in header.columns:
        lines = lines.filter(code("source_code") == codes.OWN_ESTIMATES)
    others = cells.select("line", "figures").filter(~pl.col("line").is_in(lines["line"].implode()))
    tally.set_aside_runs(others, "out_of_scope", OTHER_ITEM)
    return lines


def _by_year(lines: pl.DataFrame, header: Header) -> pl.DataFrame:
    """One row for each line and year, with the number of its `figures`: one or none."""
    shared = (
        "line",
        "domain_code",
        "of_domain",
        "area_code",
        "area",
        "item",
        "item_code",
        "element",
        "unit",
        "held_in",
    )
    if header.years:
        rows = pl.concat(
            lines.select(*shared, year=pl.lit(str(year)), value=_column(value), flag=_column(flag))
            for year, (value, flag) in header.years.items()
        )
    else:
        rows = lines.select(*shared, **{name: _column(header.columns.get(name)) for name in ("year", "value", "flag")})
    return rows.with_columns(figures=count_figures(["value"]))


def _of_crops_alone(rows: pl.DataFrame, tally: Tally) -> pl.DataFrame:
    """Other domains give the production of crops too, but none of them their area."""
    is_crops = (pl.col("element") == "area_harvested").any() | pl.col("domain_code").is_not_null()
    is_other = (pl.col("of_domain") == "QCL") & ~is_crops
    others = rows.filter(is_other)
    tally.set_aside_runs(others, "out_of_scope", OTHER_ITEM)
    return rows if others.is_empty() else rows.filter(~is_other)


def _in_countries(
    rows: pl.DataFrame, system: str, chosen: Sequence[str], problems: Problems, tally: Tally
) -> pl.DataFrame:
    """The rows of the countries that the project needs."""
    found = areas.identify(rows, system, chosen, problems)
    rows = rows.join(found, on="area_code", how="left", nulls_equal=True, maintain_order="left")
    places = rows[["line", "figures", "country", "is_group", "is_all_china"]]
    elsewhere, nowhere = places.drop_nulls("country"), places.filter(pl.col("country").is_null())
    tally.set_aside_runs(elsewhere.filter(~is_needed_for(chosen)), "out_of_scope", OTHER_COUNTRY)
    tally.set_aside_runs(nowhere.filter(~pl.col("is_group")), "left_out", "no known country", warned=True)
    lacks_china = (not chosen or "CHN" in chosen) and "CHN" not in found["country"]
    is_missed = pl.col("is_all_china") & lacks_china
    tally.set_aside_runs(nowhere.filter("is_group", is_missed), "left_out", _ALL_CHINA)
    tally.set_aside_runs(
        nowhere.filter("is_group", ~is_missed), "out_of_scope", "a group of countries, or a former state"
    )
    return rows.drop("area", "area_code", "is_group", "is_all_china").filter(is_needed_for(chosen))


def _figures(rows: pl.DataFrame, marks: Marks, problems: Problems, tally: Tally) -> pl.DataFrame:
    value = pl.col("value")
    rows = rows.with_columns(pl.col("value", "flag").str.strip_chars().replace("", None)).drop_nulls("value")
    bound = value.str.starts_with("<")
    problems.caution(rows.filter(bound), "value", "is a bound, not a figure, and is treated as a gap.")
    tally.set_aside_runs(rows.filter(bound), "left_out", "a bound, not a figure", warned=True)
    rows = read_numbers(rows.filter(~bound), ["value"], marks, problems).drop_nulls("value")
    problems.caution(rows.filter(value < 0), "value", "is negative, and is treated as a gap.")
    tally.set_aside_runs(rows.filter(value < 0), "left_out", "negative", warned=True)
    year = pl.col("year").str.strip_chars(f" {EXACT}").str.strip_suffix(".0").cast(pl.Int32, strict=False)
    problems.refuse(rows.filter(~year.is_between(1900, 2100).fill_null(False)), "year", "is not a year.")
    pairs = rows.select("unit", "held_in").unique()
    scales = [units.scale(given or "", held, substance_is_plain=True) for given, held in pairs.rows()]
    pairs = pairs.with_columns(scale=pl.Series(scales, dtype=pl.Float64))
    rows = rows.join(pairs, on=["unit", "held_in"], nulls_equal=True, maintain_order="left")
    problems.refuse(
        rows.filter(pl.col("scale").is_null()),
        "unit",
        lambda row: f"cannot be converted to {row['held_in']}.",
    )
    return rows.filter(value >= 0).with_columns((value * pl.col("scale")).round(6), year, unit="held_in")
