"""The reporting tables and worksheets of the 2003 Guidance (appendix 3A.2), and table 5 of 1996."""

from collections.abc import Callable, Iterator

import polars as pl

from landledger.methods.sums import total
from landledger.methods.vocabulary import LAND_USES
from landledger.reports.crt.land import CARBON
from landledger.reports.crt.year import Year
from landledger.reports.published import category_names
from landledger.reports.sheets import Cell, Sheet, added, times

_NAMES = {use: category_names()[f"4.{letter}"] for letter, use in zip("ABCDEF", LAND_USES, strict=True)}
_SHEET_CODES = dict(zip(LAND_USES, ("FL", "CL", "GL", "WL", "SL", "OL"), strict=True))
_OTHER_GASES = ("CH4", "N2O", "NOx", "CO")
_POOL, _PROCESS, _USE, _ORIGIN = (pl.col(name) for name in ("pool", "process", "land_use", "from_land_use"))
_BIOMASS, _DEAD, _SOIL = (
    _POOL.is_in(pools).fill_null(False)
    for pools in (["above_ground", "below_ground"], ["dead_wood", "litter"], ["mineral_soil", "organic_soil"])
)
_IS_LIME, _IS_CO2 = _PROCESS == "liming", pl.col("gas") == "CO2"
_ON_SOIL = _SOIL | _PROCESS.is_in(["liming", "flooding", "fertiliser", "organic_amendment"])
_WORKSHEETS_1996 = {
    "5A": "Changes in forest and other woody biomass stocks",
    "5B": "Forest and grassland conversion",
    "5C": "Abandonment of managed lands",
    "5D": "CO2 emissions and removals from soil",
    "5E": "Other",
}


def _land_sector(year: Year, name: str) -> pl.DataFrame:
    """Before 2006, lime was reported with the land; the 2003 tables have it under cropland."""
    rows = year.table(name).filter((pl.col("sector") == "lulucf") | _IS_LIME)
    planted = year.version["land_classes"].filter(system="planted")["class"].implode()
    sheet = (
        pl.when(_IS_CO2 & (_SOIL | _IS_LIME) & _USE.ne_missing("wetlands"))
        .then(pl.lit("5D"))
        .when(_ON_SOIL | (_POOL == "wood_products") | (_PROCESS == "fire"))
        .then(pl.lit("5E"))
        .when(_ORIGIN.is_null() | _PROCESS.is_in(["harvest", "disturbance"]) | pl.col("class").is_in(planted))
        .then(pl.lit("5A"))
        .when((_USE == "forest") | ((_USE == "grassland") & (_ORIGIN != "forest")))
        .then(pl.lit("5C"))
        .otherwise(pl.lit("5B"))
    )
    return rows.with_columns(sheet_1996=sheet, land_use=pl.when(_IS_LIME).then(pl.lit("cropland")).otherwise(_USE))


def _gg(rows: pl.DataFrame, *conditions: pl.Expr, absent: str = "NA") -> Cell:
    found: float | None = rows.filter(*conditions).select(total("tonnes") / 1000).item()
    return absent if found is None else found


def _by_transition(
    sheet: Sheet,
    rows: pl.DataFrame,
    areas: pl.DataFrame,
    cells: Callable[[pl.DataFrame, Cell], list[Cell]],
    origins: tuple[str, ...] = LAND_USES,
) -> Sheet:
    """Every pair of uses, with subtotals: by final use, or by initial use in the table of conversions."""
    whole, sums = origins == LAND_USES, []
    for group in origins:
        lines = []
        for other in (
            (group, *(use for use in LAND_USES if use != group))
            if whole
            else (use for use in LAND_USES if use != group)
        ):
            origin, target = (other, group) if whole else (group, other)
            chosen = (target == _USE, _ORIGIN.fill_null(target) == origin)
            area = areas.filter(*chosen)["area_ha"].sum()
            lines.append(cells(rows.filter(*chosen), float(area) if area else "NO" if areas.height else "NE"))
            sheet.add(_NAMES[origin], _NAMES[target], *lines[-1])
        sums.append([added(column) for column in zip(*lines, strict=True)])
        sheet.add("Subtotal", _NAMES[group], *sums[-1], bold=True)
    if whole:
        sums.append(cells(rows.filter(_USE.is_null()), "NA"))
        sheet.add("Other", "Harvested wood products", *sums[-1])
    sheet.add("Total", None, *(added(column) for column in zip(*sums, strict=True)), bold=True)
    return sheet


def _key(area: Cell) -> str:
    return area if isinstance(area, str) else "NA"


def _sectoral(rows: pl.DataFrame, area: Cell) -> list[Cell]:
    stocks = [times(_gg(rows, _IS_CO2, part, absent=_key(area)), -1) for part in (~_DEAD & ~_ON_SOIL, _DEAD, _ON_SOIL)]
    return [
        *stocks,
        times(added(stocks), -1),
        *(_gg(rows, pl.col("gas") == gas, absent=_key(area)) for gas in _OTHER_GASES),
    ]


def _stock_changes(rows: pl.DataFrame, area: Cell) -> list[Cell]:
    def carbon(*conditions: pl.Expr) -> Cell:
        return times(_gg(rows, _IS_CO2, *conditions, absent=_key(area)), 1000 * CARBON)

    living, gained = ~_DEAD & ~_ON_SOIL, pl.col("tonnes") < 0
    parts = (
        [carbon(living, gained), carbon(living, ~gained)],
        [carbon(_POOL == "dead_wood"), carbon(_POOL == "litter")],
        [carbon(_POOL == "mineral_soil"), carbon(_ON_SOIL, ~_IS_LIME, _POOL.ne_missing("mineral_soil"))],
    )
    sums = [times(added(part), -1 / CARBON / 1000) for part in parts]
    return [
        area,
        parts[0][0],
        times(parts[0][1], -1),
        sums[0],
        *parts[1],
        sums[1],
        *parts[2],
        sums[2],
        _gg(rows, _IS_LIME, absent=_key(area)),
    ]


def _other_gases(rows: pl.DataFrame, area: Cell) -> list[Cell]:
    parts = [
        [_gg(rows, pl.col("gas") == gas, _ON_SOIL.eq(on_soil), absent=_key(area)) for on_soil in (False, True)]
        for gas in _OTHER_GASES
    ]
    return [area, *(cell for part in parts for cell in (*part, added(part)))]


def tables_of_2003(year: Year) -> Iterator[Sheet]:
    rows, areas, uses = (
        _land_sector(year, "emissions"),
        year.table("land_areas"),
        [("Initial use", ""), ("Final use", "")],
    )
    main = [
        *uses,
        ("A Living biomass", "Gg CO2"),
        ("B Dead organic matter", "Gg CO2"),
        ("C Soils", "Gg CO2"),
        ("D = -(A+B+C)", "Gg CO2"),
        *((gas, "Gg") for gas in _OTHER_GASES),
    ]
    signs = ["Stock changes are positive when carbon is gained. D and the gases are positive when emitted."]
    yield _by_transition(
        Sheet("3A.2.1A", "Table 3A.2.1A  Emissions and removals of the land sector", main, notes=signs),
        rows,
        areas,
        _sectoral,
    )
    converted = Sheet(
        "3A.2.1B", "Table 3A.2.1B  Conversion of forest and grassland", main, notes=[*signs, "A part of Table 3A.2.1A."]
    )
    yield _by_transition(converted, rows, areas, _sectoral, ("forest", "grassland"))
    carbon = [
        ("A Biomass gain", "t C"),
        ("B Biomass loss", "t C"),
        ("C", "Gg CO2"),
        ("D Dead wood", "t C"),
        ("E Litter", "t C"),
        ("F", "Gg CO2"),
        ("G Mineral soil", "t C"),
        ("H Organic soil", "t C"),
        ("I", "Gg CO2"),
    ]
    stocks = Sheet(
        "3A.2.2A",
        "Table 3A.2.2A  Carbon stock changes",
        [*uses, ("Area", "ha"), *carbon, ("Lime, emitted", "Gg CO2")],
        notes=["C = (A-B) k, F = (D+E) k and I = (G+H) k, with k = 44/12/1000."],
    )
    yield _by_transition(stocks, rows, areas, _stock_changes)
    gases = [(f"{gas}: {part}", "Gg") for gas in _OTHER_GASES for part in ("biomass", "soils", "total")]
    yield _by_transition(
        Sheet("3A.2.2B", "Table 3A.2.2B  Gases other than CO2", [*uses, ("Area", "ha"), *gases]),
        rows,
        areas,
        _other_gases,
    )
    soil = pl.when(_IS_LIME).then(pl.lit("c3")).when(_POOL == "mineral_soil").then(pl.lit("c1")).otherwise(pl.lit("c2"))
    part = (
        pl.when(~_IS_CO2 | (_PROCESS == "flooding"))
        .then(pl.lit("d"))
        .when(_BIOMASS)
        .then(pl.lit("a"))
        .when(_DEAD)
        .then(pl.lit("b"))
        .otherwise(soil)
    )
    code = pl.format("{}-{}{}", _USE.replace_strict(_SHEET_CODES, default=None), _ORIGIN.is_not_null() + 1, part)
    yield from _worksheets(year, _land_sector(year, "terms").with_columns(sheet=code.fill_null("HWP")))


def tables_of_1996(year: Year) -> Iterator[Sheet]:
    gases = ("CH4", "N2O", "CO", "NOx")
    sheet = Sheet(
        "Table5",
        "Table 5  Land-use change and forestry",
        [("Category", ""), ("CO2 emissions", "Gg"), ("CO2 removals", "Gg"), *((gas, "Gg") for gas in gases)],
    )
    rows = _land_sector(year, "emissions")
    # Carbon that only passes from one pool to another is neither emitted nor removed.
    source = (
        pl.when(_PROCESS.is_in(["clearing", "transfer", "burning", "decay"]) | (pl.col("sheet_1996") == "5B"))
        .then(pl.lit("cleared"))
        .otherwise(_PROCESS.replace({"inflow": "outflow"}))
    )
    rows = rows.group_by("sheet_1996", "gas", "category", source).agg(total("tonnes"))
    for code, name in _WORKSHEETS_1996.items():
        own, emitted = rows.filter(sheet_1996=code), pl.col("tonnes") > 0
        sheet.add(
            f"{code}. {name}",
            _gg(own, _IS_CO2, emitted),
            _gg(own, _IS_CO2, ~emitted),
            *(_gg(own, pl.col("gas") == gas) for gas in gases),
        )
    sheet.add("Total", *(added(column) for column in list(zip(*sheet.rows, strict=True))[1:]), bold=True)
    sheet.notes = [
        "Removals are negative. 5D includes lime; 5E holds wood products, wetlands, wildfire and the N2O of soils."
    ]
    yield sheet
    yield from _worksheets(year, _land_sector(year, "terms").with_columns(sheet="sheet_1996"))


def _worksheets(year: Year, terms: pl.DataFrame) -> Iterator[Sheet]:
    """A row for each term and a column for each factor, whichever method gave them."""
    factors = (
        year.version["formulas"]
        .join(terms, on="formula_id", how="semi")
        .join(year.version["factors"], on="factor_id", maintain_order="left")
    )
    values = {(formula, name): value for formula, name, value in factors.select("formula_id", "factor", "value").rows()}
    for rows in terms.sort("sheet", maintain_order=True).partition_by("sheet"):
        used = (
            factors.join(rows, on="formula_id", how="semi")
            .select("factor", "unit")
            .unique("factor", maintain_order=True)
            .rows()
        )
        labels = ["Initial use", "Final use", "Subcategory", "Pool", "Term", "Equation", "Gas", "Activity", "Unit"]
        sheet = Sheet(
            rows["sheet"][0],
            f"Worksheet {rows['sheet'][0]}",
            [*((name, "") for name in labels), *used, ("Constant", ""), ("Emitted", "t"), ("Carbon gained", "t C")],
        )
        place = pl.concat_str("class", "region", "zone", "soil", separator=", ", ignore_nulls=True)
        for row in rows.with_columns(place=place, origin=_ORIGIN.fill_null(_USE)).to_dicts():
            words = [
                _NAMES.get(row["origin"]),
                _NAMES.get(row["land_use"]),
                *(row[name] for name in ("place", "pool", "term", "equation", "gas", "activity", "activity_unit")),
            ]
            carbon = row["tonnes"] * CARBON if row["gas"] == "CO2" else None
            sheet.add(
                *words,
                *(values.get((row["formula_id"], name)) for name, _ in used),
                row["constant"],
                row["tonnes"],
                carbon,
            )
        yield sheet
