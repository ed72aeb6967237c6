"""Arithmetic says what a total is: it counts once, and is never lost."""

import itertools
import random

import polars as pl
import pytest
from polars.testing import assert_frame_equal
from pytest import approx

from landledger import InputError
from landledger.sources.own.tables import TABLES
from tests.building import NO_HISTORY, Inventory, read, years

SALES = "country,year,region,product,quantity,unit\n"
AREAS = "country,year,region,class,area_ha\n"
UREA_CO2, N2O = 0.2 * 44 / 12, 44 / 28


def sales(*rows, year=2000):
    """Each row is a region and its tonnes of urea."""
    return "".join(f"KEN,{year},{region},urea,{tonnes},t\n" for region, tonnes in rows)


def urea(inputs, **where):
    return inputs.tables["source_fertiliser_sales"].filter(substance="urea", **where)["tonnes"].sum()


def warnings(inputs):
    return " ".join(warning for reading in inputs.readings for warning in reading.warnings)


def states(inputs):
    aside = pl.concat(reading.tally.aside for reading in inputs.readings)
    return dict(aside.group_by("state").agg(pl.col("figures").sum()).rows())


WHOLES = ["Total", "TOTAL GENERAL", "Grand total", "National", "Kenya", "KEN", "", "Somme", "Ensemble", "Nacional"]
WHOLES += ["All regions", "Total Kenya", "Insgesamt", "Итого", "Tout le pays"]


@pytest.mark.parametrize("label", WHOLES)
def test_a_whole_that_equals_its_parts_counts_once(label):
    inputs = read(sales=SALES + sales(("Coast", 100), (label, 300), ("Rift", 200)))
    assert (urea(inputs), warnings(inputs), states(inputs)) == (300, "", {"repeated": 1})


@pytest.mark.parametrize(
    ("rows", "tonnes", "warning"),
    [
        # 10.4 and 20.4 may be up to 30.9, and 31 may be as little as 30.5.
        ((("A", 10.4), ("B", 20.4), ("Total", 31)), 30.8, None),
        ((("A", 10.4), ("B", 20.4), ("Total", "31.00")), 31, "line 4.*add up to 30.8.*0.2 of it"),
        ((("A", 100), ("B", 200), ("National", 450)), 450, "150 of it is not broken down"),
        ((("A", 100), ("B", 200), ("", 450)), 450, "give it a label of its own"),
        ((("A", 100), ("B", 200), ("Somme", 450)), 450, "150 of it"),
        ((("A", 100), ("B", 200), ("Total", 250)), 300, "parts add up to 300. The parts are used"),
        ((("A", 100), ("B", 200), ("Kenya", 250)), 300, "The parts are used"),
        ((("A", 100), ("B", 200), ("", 50)), 350, "added to them as a part"),
        ((("A", 100), ("B", 200), ("Somme", 50)), 350, "added to them as a part"),
        ((("A", 100), ("", 500)), 600, "one other row"),
        ((("A", 100), ("B", 200), ("Republic", 300)), 600, "line 4.*equals the sum of other rows"),
        ((("Total", 700),), 700, None),
        ((("A", 100), ("B", 200), ("", 900), ("Total", 1200)), 1200, None),
        ((("A", 100), ("B", 200), ("", 50), ("Somme", 350)), 350, None),
        ((("A", 100), ("B", 200), ("Total", 400), ("National", 400)), 400, "100 of it"),
        ((("A", 1), ("B", 2), ("Subtotal", 3), ("C", 40), ("D", 50), ("Subtotal", 90), ("Total", 93)), 93, None),
        ((("Total North", 30), ("A", 10), ("B", 20), ("Total South", 90), ("C", 40), ("D", 50)), 120, None),
        ((("Total North", 500), ("C", 100), ("D", 200), ("Total South", 300), ("Total", 800)), 800, None),
        ((("A", 10), ("B", 20), ("Total North", 36), ("C", 40), ("D", 50), ("Total South", 90)), 126, "6 of it"),
        ((("All Saints", 100), ("National Park", 250), ("Sumatra", 70)), 420, None),
    ],
)
def test_what_a_total_is(rows, tonnes, warning):
    inputs = read(sales=SALES + sales(*rows))
    assert urea(inputs) == approx(tonnes)
    assert pl.Series([warnings(inputs)]).str.contains(warning or "^$").item(), warnings(inputs)


def test_a_place_called_somme_keeps_its_name_and_its_land():
    rows = [("Oise", "forest", 200), ("Aisne", "forest", 100), ("Somme", "forest", 50)]
    rows += [("Oise", "cropland", 10), ("Aisne", "cropland", 20), ("Somme", "cropland", 70), ("Somme", "wetlands", 5)]
    areas = read(land=AREAS + "".join("FRA,2000,{},{},{}\n".format(*row) for row in rows)).tables["source_land_areas"]
    assert areas.filter(region="Somme")["area_ha"].sum() == 125


def test_no_year_is_lost_or_filled_on_top_of_its_total():
    rows = sales(("A", 100), ("B", 200), ("Total", 350)) + sales(("A", 100), ("B", 200), ("Total", 300), year=2001)
    rows += sales(("Total", 600), year=2002) + sales(("A", 100), ("B", ""), ("Total", 380), year=2003)
    rows += sales(("A", 100), ("B", 200), ("Total", 390), year=2004)
    inventory = Inventory(years(2000, 2004), sales=SALES + rows)
    found = [inventory.tonnes(year, "3.H") / UREA_CO2 for year in range(2000, 2005)]
    assert found == approx([350, 300, 600, 380, 390])


def test_a_total_in_another_file_or_unit():
    regions = SALES + sales(("A", 1000), ("B", 2000))
    for national in ("urea,3,kt", "Urée,1380,t N"):
        inputs = read(a=regions, copy=regions, b=f"country,year,product,quantity,unit\nKEN,2000,{national}")
        assert (urea(inputs), warnings(inputs), states(inputs)) == (3000, "", {"repeated": 3})


def test_figures_by_region_and_by_climate_count_once():
    by_climate = "country,year,climate,product,quantity,unit\nKEN,2000,tropical_dry,urea,50,t\n"
    inputs = read(a=SALES + sales(("A", 100), ("B", 200)), b=by_climate + "KEN,2000,tropical_wet,urea,250,t")
    assert (urea(inputs), urea(inputs, climate="tropical_wet")) == (300, 250)


@pytest.mark.parametrize(
    "content",
    [
        "region,product,unit,2000,2001,Total\nA,urea,t,10,20,30\nB,urea,t,30,40,70\nTotal,urea,t,40,60,100",
        "year,product,unit,A,B,Total\n2000,urea,t,10,30,40\n2001,urea,t,20,40,60\nTotal,,,30,70,100",
        "year,urea (t),DAP (t),Total\n2000,40,5,45\n2001,60,6,66\nTotal,100,11,111",
        "year,region,product,quantity,unit\n2000,A,urea,40,t\n2000,A,DAP,5,t\n2000,A Total,,45,\n2000 Total,,,45,\n"
        "2001,A,urea,60,t\n2001,A Total,,60,\n2001 Total,,,60,\nGrand Total,,,105,",
        "year,product,quantity,unit\n2000,urea,40,t\n2001,urea,60,t\n,,100,t",
    ],
)
def test_totals_in_columns_and_in_pivot_tables(content):
    across = 'across = { region = ["A", "B"] }' if ",A,B," in content else ""
    inputs = read(f'[inventory]\ncountries = ["KEN"]\n[[reading.files]]\n{across}', sales=content)
    assert (urea(inputs, year=2000), urea(inputs, year=2001), warnings(inputs)) == (40, 60, "")


def test_the_subtotal_of_some_classes():
    rows = [("cropland", 500), ("natural", 600), ("teak", 400), ("Total forest", 1000), ("Total wetlands", 70)]
    land = "country,year,class,area_ha\n" + "".join(f"XAA,2000,{name},{area}\n" for name, area in rows)
    inputs = read(land=land + "XAA,2000,Total,1570")
    assert dict(inputs.tables["source_land_areas"].select("class", "area_ha").rows()) == {
        "cropland": 500,
        "natural": 600,
        "teak": 400,
        "wetlands": 70,
    }
    assert not warnings(inputs)


def test_a_year_with_only_the_total_of_its_classes_is_divided_as_the_nearest():
    fires = "country,class,2000 (ha),2001 (ha)\nXAA,forest,30,\nXAA,grassland,10,\nXAA,Total,40,80"
    inputs = read('[[reading.files]]\ntable = "fires"', fires=fires)
    burned = inputs.tables["source_disturbances"].filter(year=2001)
    assert burned.select("class", "area_ha").rows() == [("forest", 60), ("grassland", 20)]
    assert "divided as in the nearest year" in warnings(inputs)


def test_a_total_of_products_takes_the_tables_word_for_it():
    inputs = read(
        wood="country,year,product,volume_m3,bark\nXAA,2000,Total,900,over",
        sales="country,year,product,quantity,unit\nXAA,2000,Total,50,t N",
    )
    assert inputs.tables["source_wood_removals"].select("product", "volume_m3").rows() == [("roundwood", 900)]
    assert inputs.tables["source_fertiliser_sales"].select("product", "tonnes").rows() == [("total nitrogen", 50)]


def test_a_total_that_can_stand_for_nothing_is_named():
    inputs = read(land=AREAS + "XAA,2000,,forest,70\nXAA,2000,,cropland,30\nXAA,2010,,Total,100")
    assert "line 4" in warnings(inputs)
    assert states(inputs) == {"left_out": 1}
    with pytest.raises(InputError, match=r"line 4, column 'class': a blank"):
        read(land=AREAS + "XAA,2000,,forest,70\nXAA,2000,,cropland,30\nXAA,2000,,,10")


def test_a_blank_that_has_a_meaning_is_no_total():
    rice = "country,year,water_regime,area_ha,days,amendment,amendment_t_ha\nXAA,2000,irrigated,300,120,,\n"
    rice += "XAA,2000,irrigated,100,120,compost,5\nXAA,2000,irrigated,200,120,fresh_straw,5"
    uses = "country,year,product,quantity,unit,land_use\nXAA,2000,urea,900,t,\n"
    inputs = read(rice=rice, sales=uses + "XAA,2000,urea,10,t,forest\nXAA,2000,urea,20,t,settlements")
    assert (inputs.tables["source_rice"]["value"].sum(), urea(inputs), warnings(inputs)) == (600, 930, "")


def test_the_mean_of_all_forest_is_kept():
    stocks = "country,year,class,variable,value,unit\n" + "".join(
        f"XAA,2000,{name},growing_stock,{value},m3/ha\n" for name, value in (("teak", 90), ("oak", 200), ("Total", 150))
    )
    rows = read(stocks=stocks).tables["source_forest_inventory"]
    assert rows.filter(pl.col("class").is_null())["value"].to_list() == [150]


def test_products_inside_total_nitrogen_keep_their_land_use_and_climate():
    header = "country,year,product,quantity,unit,land_use,climate\n"
    rows = [f"XAA,{year},total nitrogen,2000,t N,," for year in (2000, 2001, 2002)]
    rows += [f"XAA,{year},urea,1000,t,paddy_rice," for year in (2000, 2002)]
    rows += ["XAA,2000,DAP,1000,t,,tropical_dry"]
    inventory = Inventory(years(2000, 2002), sales=header + "\n".join(rows))
    with_rice = (1540 * 0.01 + 460 * 0.003) * N2O
    assert [inventory.tonnes(year, "3.D.1.a") for year in (2000, 2001, 2002)] == approx(
        [with_rice, 20 * N2O, with_rice]
    )
    assert inventory.tonnes(2000, "3.H") == approx(1000 * UREA_CO2)
    assert "paddy_rice" not in inventory["emissions"]["land_use"]
    assert inventory["source_fertiliser_sales"].filter(climate="tropical_dry")["tonnes"].sum() == 180


def test_a_total_of_nitrogen_that_holds_the_organic_counts_it_once():
    rows = "".join(f"XAA,2000,,{row},t N\n" for row in ("urea,700", "manure,300", "total nitrogen,1000"))
    nitrogen = read(sales=SALES + rows).tables["source_fertiliser_sales"].filter(pl.col("substance") != "urea")
    assert dict(nitrogen.select("substance", "tonnes").rows()) == {"nitrogen": 700, "organic_nitrogen": 300}


def test_the_total_row_of_a_list_is_no_tree():
    trees = "country,year,plot,tree,diameter_cm,volume_m3\nXAA,2000,A,1,30,1\nXAA,2000,A,2,40,2\nXAA,2000,A,Total,,3"
    inputs = read(trees=trees)
    assert (inputs.tables["source_trees"].height, warnings(inputs)) == (2, "")


VALUES = {
    "year": [2000, 2001],
    "region": ["North", "South", "East"],
    "class": ["forest", "cropland"],
    "from_class": ["forest", "cropland"],
    "to_class": ["grassland", "settlements"],
    "crop": ["maize", "wheat"],
    "kind": ["pine", "oak"],
    "category": ["Energy", "Waste"],
    "stratum": ["stable", "loss"],
    "climate": ["tropical_dry", "tropical_wet"],
    "water_regime": ["irrigated", "upland"],
    "pool": ["litter", "dead_wood"],
}
PRODUCTS = {
    "fertiliser sales": ["urea", "DAP", "limestone"],
    "wood removals": ["industrial_roundwood", "fuelwood"],
    "wood products": ["sawnwood", "panels"],
}


def random_table(table, chance, varied=()):
    """Its rows, and the columns in which they differ."""
    example = {column.name: value for column, value in zip(table.fields, table.example[0], strict=False)}
    choices = {name: values for name, values in VALUES.items() if name in table.labels}
    choices |= {"product": PRODUCTS[table.name]} if table.name in PRODUCTS else {}
    varied = [name for name in varied if name in choices] or chance.sample(sorted(choices), min(3, len(choices)))
    rows = [
        example | dict(zip(varied, labels, strict=True)) | {table.figure.name: chance.randint(30_000, 59_999) / 10}
        for labels in itertools.product(*(choices[name] for name in varied))
    ]
    return [{name: value for name, value in row.items() if name != "start_year"} for row in rows], varied


def totals_of(rows, across, table, chance):
    """Under one label that says so, rounded to whole numbers or not."""
    label = chance.choice(["Total", "All", "Ensemble", "Grand total", *([""] if across == ["region"] else [])])
    amounts = [table.figure.name, *(column.name for column in table.fields if column.adds_up and column.required)]
    groups, digits = {}, chance.choice([0, 1])
    for row in rows:
        groups.setdefault(tuple(row[name] for name in row if name not in (*across, *amounts)), []).append(row)
    return [
        parts[0]
        | dict.fromkeys(across, label)
        | {name: f"{sum(part[name] for part in parts):.{digits}f}" for name in amounts}
        for parts in groups.values()
    ]


def as_csv(rows):
    return "\n".join(
        ",".join("" if cell is None else str(cell) for cell in row) for row in [rows[0], *map(dict.values, rows)]
    )


def some_totals(rows, varied, table, chance):
    margins = [list(names) for size in (1, 2, 3) for names in itertools.combinations(varied, size)]
    chosen = chance.sample(margins, min(3, len(margins)))
    return [total for across in chosen for total in totals_of(rows, across, table, chance)]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("table", [table for table in TABLES if table.adds_up], ids=lambda table: table.name)
def test_totals_added_to_any_table_move_nothing(table, seed):
    """Results are made from the source tables, so these have to be the same."""
    chance = random.Random(f"{table.name} {seed}")
    rows, varied = random_table(table, chance)
    totals = some_totals(rows, varied, table, chance)
    mixed = chance.sample(rows + totals, len(rows) + len(totals))
    files = {"a": as_csv(rows), "b": as_csv(totals)} if seed % 2 else {"a": as_csv(mixed)}
    plain, totalled = read(a=as_csv(rows)), read(**files)
    assert_frame_equal(*(found.tables[table.target].drop("file", "line") for found in (plain, totalled)))
    assert "total" not in warnings(totalled)
    assert states(totalled).keys() == {"repeated"}


TOGETHER = {
    "land areas": ["region", "class"],
    "land changes": ["region", "from_class", "to_class"],
    "fertiliser sales": ["year", "region", "product"],
    "wood removals": ["year", "region", "product"],
    "wood products": ["year", "product"],
    "fires": ["year", "region", "class"],
    "disturbances": ["year", "region"],
    "rice": ["year", "region", "water_regime"],
    "crops": ["year", "region", "crop"],
    "urban cover": ["year", "region"],
    "other sectors": ["year", "category"],
}
"""Tables that make one valid project, with the columns in which their rows differ."""


def tables_of_one_project(chance):
    for table in (table for table in TABLES if table.name in TOGETHER):
        rows, varied = random_table(table, chance, TOGETHER[table.name])
        rows = [row | {"country": "XAA"} for row in rows]
        if table.name == "land areas":
            rows = [row | {"area_ha": round(row["area_ha"] * 100)} for row in rows]
        elif table.name == "land changes":
            rows = [row | {"year": 2001} for row in rows]
        yield table, rows, varied


@pytest.mark.parametrize("seed", range(2))
def test_totals_added_to_every_table_of_a_project_move_no_result(seed):
    chance, plain, totalled = random.Random(seed), {}, {}
    for table, rows, varied in tables_of_one_project(chance):
        mixed = rows + some_totals(rows, varied, table, chance)
        plain[table.name], totalled[table.name] = as_csv(rows), as_csv(chance.sample(mixed, len(mixed)))
    factors = "factor,value,unit,source\ndisturbance_fraction,0.3,ratio,made up"
    before, after = (
        Inventory(years(2000, 2001) + NO_HISTORY, factors=factors, **tables) for tables in (plain, totalled)
    )
    for result in ("emissions", "land_areas", "land_matrix", "wood_product_approaches"):
        assert_frame_equal(before[result], after[result])
    # Each table is behind some result, and so its totals could have moved one.
    for state in ("used", "repeated"):
        assert {f"inputs/{name}.csv" for name in TOGETHER} <= set(after["input_accounts"].filter(state=state)["file"])


def test_a_total_may_repeat_a_whole_that_has_its_own_word():
    rows = (("Total", 300), ("roundwood", 300), ("fuelwood", 100), ("industrial roundwood", 200))
    wood = "country,year,product,volume_m3,bark\n" + "".join(f"XAA,2000,{name},{m3},over\n" for name, m3 in rows)
    inputs = read(wood=wood)
    assert (states(inputs), warnings(inputs)) == ({"repeated": 1}, "")


def test_a_ready_class_that_is_the_sum_of_the_classes_under_it():
    rows = (("forest", 1000), ("oak", 600), ("teak", 400), ("cropland", 70))
    found = warnings(read(land=AREAS + "".join(f"XAA,2000,,{name},{area}\n" for name, area in rows)))
    assert "line 2, column 'area_ha': '1000' equals the sum of other rows" in found


def test_a_subtotal_without_parts_among_other_rows():
    inputs = read(sales=SALES + sales(("A", 10), ("B", 20), ("Total North", 30), ("Total South", 70)))
    assert urea(inputs) == 100
    assert "line 5, column 'quantity': '70' is labelled as a subtotal, but has no parts" in warnings(inputs)


def test_the_rest_of_a_total_of_land_is_kept_only_if_it_is_conserved():
    def hectares(later_total):
        rows = [
            (year, *row)
            for year, total in ((2000, 200), (2010, later_total))
            for row in (("A", 100), ("B", 70), ("Total", total))
        ]
        land = AREAS + "".join("XAA,{},{},forest,{}\n".format(*row) for row in rows)
        return Inventory(
            years(2005, 2005) + '[[reading.files]]\nconstants = { climate = "tropical_wet" }', land=land
        ).area(2005)

    assert (hectares(200), hectares(170)) == (200, 170)
