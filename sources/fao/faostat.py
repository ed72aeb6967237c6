"""Reads FAOSTAT's bulk files, long or wide, and its portal's exports."""

from collections.abc import Iterable, Sequence

import polars as pl

from landledger.methods.countries import countries, is_needed_for
from landledger.sources.cells import units
from landledger.sources.cells.grid import letters
from landledger.sources.cells.numbers import Marks, read_numbers
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import EXACT
from landledger.sources.download_options import DATA_SETS
from landledger.sources.fao import codes
from landledger.sources.fao.header import Header
from landledger.sources.reading import Reading
from landledger.warehouse.tables import SOURCES


def positions(header: Header) -> list[int]:
    yearly = [position for pair in header.years.values() for position in pair if position is not None]
    return sorted({*header.columns.values(), *yearly})


def read_faostat(
    file: str, header: Header, pieces: Iterable[pl.DataFrame], marks: Marks, chosen: Sequence[str]
) -> Reading:
    problems, parts, title = Problems(file), [], None
    for cells in pieces:
        if title is None and "domain" in header.columns:
            title = cells[letters(header.columns["domain"])].drop_nulls().first()
        if header.has_other_dimensions:
            break
        parts.append(_wanted_rows(cells, header, problems))
    rows = pl.concat(parts) if parts else pl.DataFrame()
    if not rows.is_empty():
        # Other domains give the production of crops too, but none of them their area.
        is_crops = (pl.col("element") == "area_harvested").any() | pl.col("domain_code").is_not_null()
        rows = rows.filter((pl.col("of_domain") != "QCL") | is_crops)
    problems.stop_if_any()
    if rows.is_empty():
        name = f"FAOSTAT {title!s}" if title else "FAOSTAT"
        unused = f"{file} is a FAOSTAT file of a domain, or of items, that landledger does not use."
        return Reading(file, f"{name} (not used)", warnings=(unused,))
    rows = _in_countries(rows, header.area_system, problems).filter(is_needed_for(chosen))
    rows = _figures(rows, marks, problems).with_columns(file=pl.lit(file))
    problems.stop_if_any()
    found = [
        (DATA_SETS[domain], part) for (domain,), part in sorted(rows.group_by("of_domain"), key=lambda pair: pair[0])
    ]
    form = "wide" if header.years else "export" if "domain_code" in header.columns else "long"
    titles = ", ".join(title for (title, _), _ in found) or "FAOSTAT"
    tables = {table: SOURCES[table].conform(part) for (_, table), part in found}
    return Reading(file, f"{titles} ({form})", tables, tuple(problems.warnings))


def _wanted_rows(cells: pl.DataFrame, header: Header, problems: Problems) -> pl.DataFrame:
    def column(position: int | None) -> pl.Expr:
        return pl.lit(None, pl.String) if position is None else pl.col(letters(position))

    def code(name: str) -> pl.Expr:
        bare = column(header.columns.get(name)).str.strip_chars(f"' {EXACT}").str.strip_suffix(".0")
        return bare.replace("", None).alias(name)

    cells = cells.with_columns(code("item_code"), code("element_code"))
    blank = pl.col("item_code").is_null() | pl.col("element_code").is_null()
    cut = cells.filter(blank, column(header.columns["area_code"]).is_not_null()).with_columns(code=None)
    problems.refuse(cut, "code", "stands where the item and element codes belong. Fetch the file again.")
    if header.item_system == "cpc":
        # A spreadsheet drops the leading zero.
        known = codes.CPC_ITEMS | {cpc.lstrip("0"): item for cpc, item in codes.CPC_ITEMS.items()}
        cells = cells.with_columns(pl.col("item_code").replace(known))
    rows = cells.join(codes.wanted(), on=["item_code", "element_code"], maintain_order="left")
    rows = rows.with_columns(
        code("domain_code").replace(codes.FORMER_DOMAINS),
        code("area_code"),
        **{name: column(header.columns.get(name)) for name in ("area", "unit")},
    ).filter(pl.col("domain_code").is_null() | (pl.col("domain_code") == pl.col("of_domain")))
    if "source_code" in header.columns:
        rows = rows.filter(code("source_code") == codes.OWN_ESTIMATES)
    shared = ("line", "domain_code", "of_domain", "area_code", "area", "item", "element", "unit", "held_in")
    if not header.years:
        return rows.select(*shared, **{name: column(header.columns.get(name)) for name in ("year", "value", "flag")})
    return pl.concat(
        rows.select(*shared, year=pl.lit(str(year)), value=column(value), flag=column(flag))
        for year, (value, flag) in header.years.items()
    )


def _in_countries(rows: pl.DataFrame, system: str, problems: Problems) -> pl.DataFrame:
    """By code, never by name. Groups and former states are left out."""
    areas, code = rows.unique("area_code", keep="first", maintain_order=True), pl.col("area_code")
    if system == "fao":  # Older exports give any of the three systems under one header.
        lettered, padded = (areas["area_code"].str.contains(pattern).any() for pattern in ("^[A-Z]{3}$", "^0"))
        system = "iso3" if lettered else "m49" if padded else "fao"
    if system == "iso3":
        whole_china = (code == "CHN") & (
            (code == "F41").any() | pl.col("area").is_in(["China", "Chine"]).fill_null(False)
        )
        iso = pl.when(~whole_china).then(code.replace({"F41": "CHN", "41": "CHN"}))
        country: pl.Expr = pl.when(iso.is_in(countries()["country"].implode())).then(iso)
    else:
        known = countries().select("country", number="m49" if system == "m49" else "fao_code").drop_nulls()
        country = code.cast(pl.Int32, strict=False).replace_strict(known["number"], known["country"], default=None)
    areas = areas.with_columns(country=country)
    unknown = areas.filter(pl.col("country").is_null(), ~codes.is_left_out(code, system).fill_null(False))
    problems.caution(unknown, "area_code", lambda row: f"({row['area']}) is no known country, and is left out.")
    return rows.join(areas.select("area_code", "country").drop_nulls(), on="area_code", maintain_order="left")


def _figures(rows: pl.DataFrame, marks: Marks, problems: Problems) -> pl.DataFrame:
    value = pl.col("value")
    rows = rows.with_columns(pl.col("value", "flag").str.strip_chars().replace("", None)).drop_nulls("value")
    bound = value.str.starts_with("<")
    problems.caution(rows.filter(bound), "value", "is a bound, not a figure, and is treated as a gap.")
    rows = read_numbers(rows.filter(~bound), ["value"], marks, problems).drop_nulls("value")
    problems.caution(rows.filter(value < 0), "value", "is negative, and is treated as a gap.")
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
