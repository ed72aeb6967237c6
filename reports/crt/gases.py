"""Tables 4(I) to 4(IV) and 4.G."""

from collections.abc import Callable

import polars as pl

from landledger.methods.sums import total
from landledger.reports.crt.land import CARBON, summary_lines
from landledger.reports.crt.year import Year, add_tree, children, label
from landledger.reports.published import under
from landledger.reports.sheets import Cell, Sheet, added, per, times

NITROGEN = 28 / 44
_ADDED = ("fertiliser", "organic_amendment")
_WATER = ("drainage", "rewetting", "flooding")
_CATEGORY = ("Category", "")


def _lines(*left_out: str) -> Callable[[str], list[str]]:
    return lambda code: [part for part in summary_lines(code) if part not in ("4.G", *left_out)]


def nitrogen_in(year: Year, code: str, pathway: str, process: tuple[str, ...]) -> Cell:
    """Tonnes of nitrogen on a pathway: its N2O before the last emission factor."""
    terms = year.table("terms").filter(under(code), pl.col("process").is_in(process), pathway=pathway)
    if terms.is_empty():
        return year.key(code, process=process, gas="N2O")
    last = year.version["factors"].filter(pl.col("factor").is_in(["ef1", "ef1_rice", "ef4", "ef5"]))
    rates = year.version["formulas"].join(last, on="factor_id").select("formula_id", "value")
    nitrogen = pl.when(pl.col("value") != 0).then(pl.col("tonnes") * NITROGEN / pl.col("value"))
    found: float | None = (
        terms.filter(pl.col("term") != "less_volatilised").join(rates, on="formula_id").select(total(nitrogen)).item()
    )
    return found or 0.0


def nitrogen_inputs(year: Year) -> Sheet:
    paths = ("direct", "volatilisation", "leaching")
    columns = [_CATEGORY, *((name, "t N/yr") for name in ("N input", "N volatilised", "N leached"))]
    columns += [
        *((name, "kg N2O-N/kg N") for name in ("Direct", "Deposition", "Leaching")),
        *((name, "kt N2O") for name in ("Direct", "Deposition", "Leaching", "Total")),
    ]
    sheet = Sheet("Table4(I)", "Table 4(I)  Direct and indirect N2O from nitrogen inputs", columns)

    def cells(code: str) -> list[Cell]:
        n2o = [year.kt(code, gas="N2O", process=_ADDED, pathway=path) for path in paths]
        found = [*(nitrogen_in(year, code, path, _ADDED) for path in paths), *n2o, added(n2o)]
        # Where the project does not say what goes on this land, it is inside the farms' total.
        inside = "IE" if isinstance(year.kt("3.D.1.a"), float) else "NE"
        return [inside if isinstance(cell, str) and isinstance(year.kha(code), float) else cell for cell in found]

    def shown(values: list[Cell]) -> list[Cell]:
        return [*values[:3], *(per(values[at + 3], values[at], 1000 * NITROGEN) for at in range(3)), *values[3:]]

    add_tree(sheet, "4", cells, below=_lines("4.B", "4.C"), table="4(I)", shown=shown)
    sheet.notes = ["Inorganic and organic nitrogen together. That of cropland and grassland is in Table 3.D."]
    return sheet


def drainage(year: Year) -> Sheet:
    columns = [
        _CATEGORY,
        ("Subdivision", ""),
        ("Area", "kha"),
        ("CO2", "kg/ha"),
        ("N2O-N", "kg/ha"),
        ("CH4", "kg/ha"),
        ("CO2", "kt"),
        ("N2O", "kt"),
        ("CH4", "kt"),
    ]
    sheet = Sheet("Table4(II)", "Table 4(II)  Drainage, rewetting and flooding", columns)

    def cells(code: str) -> list[Cell]:
        area = year.kha(code, organic=True)
        gases = [
            year.kt(code, gas="CO2", process="flooding"),
            *(year.kt(code, gas=gas, process=_WATER) for gas in ("N2O", "CH4")),
        ]
        elsewhere = ["IE", "IE" if code[2] in "BC" else "NE", "NE"] if isinstance(area, float) else [area] * 3
        return [
            area,
            *(
                other if isinstance(cell, str) and cell != "NE" else cell
                for cell, other in zip(gases, elsewhere, strict=True)
            ),
        ]

    def shown(values: list[Cell]) -> list[Cell]:
        area, co2, n2o, ch4 = values
        return [None, area, per(co2, area, 1000), per(n2o, area, 1000 * NITROGEN), per(ch4, area, 1000), co2, n2o, ch4]

    add_tree(sheet, "4", cells, below=_lines(), table="4(II)", shown=shown)
    sheet.notes = [
        "The area is that of organic soil. Its CO2 is in Tables 4.A to 4.F, and the N2O of farmland in Table 3.D."
    ]
    return sheet


def mineralisation(year: Year) -> Sheet:
    columns = [
        _CATEGORY,
        ("Area", "kha"),
        ("N mineralised", "t N/yr"),
        ("Direct", "kg N2O-N/ha"),
        ("Indirect", "kg N2O-N/kg N"),
        *((name, "kt N2O") for name in ("Direct", "Indirect", "Total")),
    ]
    sheet = Sheet("Table4(III)", "Table 4(III)  N2O from the mineralisation of soil nitrogen", columns)

    def cells(code: str) -> list[Cell]:
        n2o = [year.kt(code, gas="N2O", process="mineralisation", pathway=path) for path in ("direct", "leaching")]
        area = year.kha(code, organic=False) if isinstance(n2o[0], float) else n2o[0]
        return [area, nitrogen_in(year, code, "direct", ("mineralisation",)), *n2o, added(n2o)]

    def shown(values: list[Cell]) -> list[Cell]:
        return [
            *values[:2],
            per(values[2], values[0], 1000 * NITROGEN),
            per(values[3], values[1], 1000 * NITROGEN),
            *values[2:],
        ]

    add_tree(sheet, "4", cells, below=_lines("4.B.1"), table="4(III)", shown=shown)
    return sheet


def burning(year: Year) -> Sheet:
    gases, fire = ("CO2", "CH4", "N2O"), ("fire", "burning")
    columns = [
        _CATEGORY,
        ("Subdivision", ""),
        ("Description", ""),
        ("Unit", ""),
        ("Value", ""),
        *((gas, "t/ha") for gas in gases),
        *((gas, "kt") for gas in gases),
    ]
    sheet = Sheet("Table4(IV)", "Table 4(IV)  Biomass burning", columns)

    def cells(code: str) -> list[Cell]:
        others = [year.kt(code, gas=gas, process=fire) for gas in gases[1:]]
        peat = year.kt(code, gas="CO2", process="fire")
        area = year.activity(code, "burned_area", gas="CH4", process=fire)
        cleared = year.kt(code, gas="CH4", process="burning")
        area = "IE" if isinstance(area, str) and isinstance(cleared, float) else area
        return [area, "IE" if isinstance(peat, str) and isinstance(others[0], float) else peat, *others, cleared]

    add_tree(
        sheet,
        "4",
        cells,
        below=_lines(),
        table="4(IV)",
        shown=lambda values: [
            None,
            "Area burned",
            "ha",
            values[0],
            *("NA" if isinstance(values[4], float) else per(gas, values[0], 1000) for gas in values[1:4]),
            *values[1:4],
        ],
    )
    sheet.notes = [
        "Wildfires and controlled burning together. The CO2 of vegetation is in the stock changes, or regrows.",
        "The area of burned clearings is in Table 4.1, so a row that holds their gases has no implied factor.",
    ]
    return sheet


def wood_products(year: Year) -> Sheet:
    approach = year.version.manifest.settings["method"].get("wood_products", "production")
    columns = [
        _CATEGORY,
        ("Gains", "kt C"),
        ("Losses", "kt C"),
        ("Half-life", "yr"),
        ("Stock change", "kt C"),
        ("Net CO2", "kt"),
    ]
    sheet = Sheet("Table4.Gs1", "Table 4.G  Harvested wood products (sheet 1 of 2)", columns, first_row=12)
    lives = year.version["formulas"].join(year.version["factors"].filter(factor="half_life"), on="factor_id")
    lives = year.table("terms").join(lives, on="formula_id").unique("category")
    table = year.table("wood_product_approaches")
    for shown in dict.fromkeys([approach, *(["production"] if table.height else [])]):
        rows, first = table.filter(approach=shown), len(sheet.rows)

        def cells(code: str, rows: pl.DataFrame = rows) -> list[Cell]:
            own, key = rows.filter(category=code), "NO" if rows.height and code == "4.G.3" else "NE"
            losing = (pl.col("process") == "outflow") | ((pl.col("process") != "inflow") & (pl.col("tonnes") > 0))
            sides = [
                times(added(own.filter(losing == lost)["tonnes"]), CARBON / 1000)
                if own.filter(losing == lost).height
                else key
                for lost in (False, True)
            ]
            return [*sides, added(sides), times(added(sides), 1 / CARBON)]

        add_tree(sheet, "4.G", cells, below=children, shown=lambda values: [*values[:2], None, *values[2:]])
        half_lives = {label(code): value for code, value in lives.select("category", "value").rows()}
        sheet.rows[first:] = [[*row[:3], half_lives.get(str(row[0])), *row[4:]] for row in sheet.rows[first:]]
        memo = "" if shown == approach else ", for information: not in the totals"
        sheet.rows[first] = [
            f"{'4.G. Total' if shown == approach else 'Total'}, {shown.replace('_', ' ')} approach{memo}",
            *sheet.rows[first][1:],
        ]
    return sheet


def wood_activity(year: Year) -> Sheet:
    lines = [
        (product, flow) for product in ("sawnwood", "panels", "paper") for flow in ("production", "imports", "exports")
    ]
    columns = [
        ("Year", ""),
        *((f"{product.capitalize()}: {flow}", "kt" if product == "paper" else "1000 m3") for product, flow in lines),
    ]
    sheet = Sheet("Table4.Gs2", "Table 4.G  Harvested wood products (sheet 2 of 2)", columns)
    fao = year.version.of_country("source_forestry", year.country).select(
        "year", "value", "unit", product="item", flow="element"
    )
    own = year.version.of_country("source_wood_products", year.country).select(fao.columns)
    rows = (
        pl.concat([fao.join(own, on=["product", "flow"], how="anti"), own])
        .filter(pl.col("unit") != "t C", pl.col("year") <= year.year)
        .drop_nulls()
    )
    given = {
        (date, product, flow): value / 1000 for date, value, _, product, flow in rows.rows() if (product, flow) in lines
    }
    for date in sorted({date for date, _, _ in given}):
        sheet.add(str(date), *(given.get((date, *line), "NE") for line in lines))
    sheet.notes = ["As the sources give them, before gaps are filled."]
    return sheet
