"""Table 4.G: harvested wood products."""

import polars as pl

from landledger.methods.submissions import latest
from landledger.reports.crt.land import CARBON
from landledger.reports.crt.year import CATEGORY, Line, Year, tree
from landledger.reports.sheets import Cell, Sheet, added, grouped, times

APPROACHES = {"stock_change": "A", "production": "B", "atmospheric_flow": "C"}
_LOSING = (pl.col("process") == "outflow") | ((pl.col("process") != "inflow") & (pl.col("tonnes") > 0))


def _products(rows: pl.DataFrame, table: str, *, elsewhere: bool = False) -> Line:
    def cells(code: str) -> list[Cell]:
        own, key = rows.filter(category=code), "NO" if rows.height and code == "4.G.3" else "NE"
        if elsewhere:
            return ["IE" if own.height else key] * 4
        sides = [times(added(own.filter(side)["tonnes"]), CARBON / 1000) for side in (~_LOSING, _LOSING)]
        sides = [key if side is None else side for side in sides]
        return [*sides, added(sides), times(added(sides), 1 / CARBON)]

    def renamed(line: Line) -> Line:
        return Line(line.name.replace("4.G", table, 1), line.cells, [renamed(part) for part in line.parts])

    solid, paper, other = tree("4.G", cells).parts
    paper = Line.total(paper.name, [Line("4.G.2.a. All kinds", paper.cells)])
    return renamed(Line.total("4.G", [solid, paper, other]))


def wood_products(year: Year) -> Sheet:
    chosen = year.version.manifest.settings["method"].get("wood_products", "production")
    in_use = [("Gains", "(kt C)"), ("Losses", "(kt C)"), ("Half-life", "(yr)"), ("Annual change in stock", "(kt C)")]
    columns = [CATEGORY, *grouped("HWP in use", *in_use), ("Net emissions/ removals from HWP in use", "(kt CO2)")]
    sheet = Sheet("Table4.Gs1", "Table 4.G  Harvested wood products (sheet 1 of 2)", columns, first_row=11)
    sheet.heading = f"APPROACH {APPROACHES.get(chosen, 'B')}"
    table = year.table("wood_product_approaches")
    lives = year.version["formulas"].join(year.version["factors"].filter(factor="half_life"), on="factor_id")
    half_lives = dict(year.table("terms").join(lives, on="formula_id").select("category", "value").rows())

    def add(heading: str, whole: Line) -> None:
        sheet.add(heading, bold=True)
        first = len(sheet.rows)
        Line("Total", whole.cells, whole.parts).add_to(sheet, lambda values: [*values[:2], None, *values[2:]])
        for at, row in enumerate(sheet.rows[first:], first):
            code = "4.G." + str(row[0]).partition(". ")[0].split(".", 2)[-1].replace("2.a", "2")
            sheet.rows[at] = [*row[:3], half_lives.get(code) if isinstance(row[1], float) else None, *row[4:]]

    if chosen != "production":
        heading = f"By the {chosen.replace('_', ' ')} approach" if chosen in APPROACHES else "In the totals"
        add(f"4.G. {heading}", _products(table.filter(approach=chosen), "4.G"))
        sheet.add()
        sheet.add("For information, and not in the totals:", bold=True)
    made = table.filter(approach="production")
    add("4.G(I). HWP produced and consumed domestically (production approach)", _products(made, "4.G(I)"))
    add("4.G(II). HWP produced and exported", _products(made, "4.G(II)", elsewhere=True))
    sheet.notes = ["Products that are exported are included with those used at home."]
    return sheet


def wood_activity(year: Year) -> Sheet:
    lines = [
        (product, flow) for product in ("sawnwood", "panels", "paper") for flow in ("production", "imports", "exports")
    ]
    names = {"sawnwood": "Sawnwood", "panels": "Wood panels", "paper": "Paper and paperboard"}
    columns = [
        ("Year", ""),
        *(
            (names[product], flow.capitalize(), "(kt)" if product == "paper" else "(1000 m3)")
            for product, flow in lines
        ),
    ]
    sheet = Sheet("Table4.Gs2", "Table 4.G  Harvested wood products (sheet 2 of 2)", columns)
    fao = year.version.of_country("source_forestry", year.country).select(
        "year", "value", "unit", product="item", flow="element"
    )
    own = year.version.of_country("source_wood_products", year.country).select(fao.columns)
    submitted = year.version.of_country("source_reported_activities", year.country).filter(category="4.G")
    submitted = latest(submitted.drop_nulls("value"), "year", "activity").with_columns(product="kind", flow="activity")
    rows = fao
    for better in (submitted.select(fao.columns), own):
        rows = pl.concat([rows.join(better, on=["product", "flow"], how="anti"), better])
    rows = rows.filter(pl.col("unit") != "t C", pl.col("year") <= year.year).drop_nulls()
    given = {
        (date, product, flow): value / 1000 for date, value, _, product, flow in rows.rows() if (product, flow) in lines
    }
    for date in sorted({date for date, _, _ in given}):
        sheet.add(str(date), *(given.get((date, *line), "NE") for line in lines))
    sheet.notes = ["As the sources give them, before gaps are filled."]
    return sheet
