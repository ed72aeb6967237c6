"""The totals of a ledger count once, whatever date they bear and whichever column labels them."""

import calendar
import random
from itertools import groupby

import pytest
from pytest import approx

from landledger import InputError
from landledger.sources.cells import text_files
from landledger.sources.own import ledgers
from tests.building import read
from tests.sources.test_totals import states, urea, warnings

PLAIN = '[inventory]\ncountries = ["BOL"]\n'
LEDGER = PLAIN + "[[reading.files]]\nadd_up = true\n"
SALES = ["2016-01-05,A,100", "2016-01-20,B,200", "2016-06-05,A,310", "2016-12-20,B,420"]  # 1,030 t


def sold(settings, column, rows):
    """The urea, and the warnings but for that of the column itself."""
    inputs = read(settings, sales=f"date,{column},quantity,product,unit\n" + "".join(f"{r},urea,t\n" for r in rows))
    return urea(inputs), " ".join(w for w in inputs.readings[0].warnings if "are not read" not in w)


@pytest.mark.parametrize("settings", [PLAIN, LEDGER], ids=["plain", "ledger"])
@pytest.mark.parametrize("column", ["region", "Depot", "note"])
@pytest.mark.parametrize(
    ("totals", "tonnes", "warning"),
    [
        (["2016-12-31,Total,1030"], 1030, ""),
        (["2016-01-01,National,1030"], 1030, ""),
        (["2016-12-31,,1030"], 1030, ""),
        (["2016-12-31,Total,420", "2016-12-31,Total,1030"], 1030, ""),
        (["2016-01-31,Total January,300", "2016-06-30,Total June,310", "2016-12-31,Total December,420"], 1030, ""),
        (["2016-12-31,Total A,410", "2016-12-31,Total B,620", "2016-12-31,Total,1030"], 1030, ""),
        (["2016-12-31,Total,1100"], 1100, "add up to 1,030. The total counts"),
        (["2016-12-31,Total,1000"], 1030, "add up to 1,030. The parts are used"),
        (["2016-12-31,Total,450"], 1060, "add up to 420. The total counts"),
    ],
)
def test_a_dated_total_is_for_the_period_that_it_fits(settings, column, totals, tonnes, warning):
    found, warned = sold(settings, column, SALES + totals)
    assert (found, bool(warned), warning in warned) == (tonnes, bool(warning), True), warned


def test_national_months_after_regional_ones_are_no_totals_of_them():
    rows = ["2016-01-28,A,10", "2016-01-28,B,20", *(f"2016-{month:02}-28,National,30" for month in range(2, 13))]
    assert sold(PLAIN, "region", rows) == (360, "")


@pytest.mark.parametrize("entry", ["", 'ignore = ["Depot"]', 'ignore = ["*"]', 'leave_out.Depot = ["C"]'])
@pytest.mark.parametrize("label", ["Total nacional", "Nacional", "Bolivia", "Todos", ""])
def test_a_total_in_a_column_that_is_not_read(entry, label):
    content = f"Año;Depot;Producto;Cantidad;Unidad\n2016;A;urea;1200,5;t\n2016;B;urea;299,5;t\n2016;{label};urea;1500;t"
    inputs = read(LEDGER + entry, sales=content)
    assert (urea(inputs), states(inputs)) == (1500, {"repeated": 1})


@pytest.mark.parametrize(
    ("row", "tonnes", "warning"),
    [
        ("Total,2100", 2100, "is taken as the total of other rows, which add up to 1,500"),
        ("Total,1400", 1500, "The parts are used"),
        ("National,2100", 3600, "'National' may be the label of a total"),
        ("Total,40", 1540, "'Total' may be the label of a total"),
        ("Total Energies,300", 1800, "line 4, column 'Depot': 'Total Energies' may be the label of a total"),
        ("Republic,1500", 3000, "equals the sum of other rows"),
        ("National,300", 1800, ""),
        ("Peru,2100", 3600, ""),
        (",70", 1570, ""),
    ],
)
def test_such_a_label_counts_only_if_the_figures_agree(row, tonnes, warning):
    found, warned = sold(LEDGER, "Depot", ["2016,A,1200", "2016,B,300", f"2016,{row}"])
    assert (found, bool(warned), warning in warned) == (tonnes, bool(warning), True), warned


def test_a_word_that_every_sale_has_hides_no_total():
    rows = ["2016,Nacional,A,1200", "2016,Nacional,B,300", "2016,,Total,1500"]
    assert sold(LEDGER, "Origin,Depot", rows) == (1500, "")
    assert sold(LEDGER, "Sector", ["2016,TOTAL,1200", "2016,TOTAL,300"]) == (1500, "")


def test_a_long_ledger_has_such_totals_too(monkeypatch):
    monkeypatch.setattr(text_files, "BLOCK_BYTES", 3_000)
    monkeypatch.setattr(ledgers, "_SHORT", 5)
    assert sold(LEDGER, "Depot", [*SALES * 100, "2016-12-31,Total,103000"]) == (103_000, "")


@pytest.mark.parametrize(
    ("row", "tonnes", "is_warned"),
    [
        ("2016-12-31,Republic,103000", 206_000, True),  # The year: 100 times 1,030 t
        ("2016-01-31,Republic,30000\n2016-06-30,Republic,31000", 164_000, True),  # January and June
        ("2016-12-31,Republic,90000", 193_000, False),
    ],
)
@pytest.mark.parametrize("block_bytes", [3_000, 1_000_000])
def test_a_sum_without_a_label_is_noticed_in_a_long_ledger(monkeypatch, block_bytes, row, tonnes, is_warned):
    monkeypatch.setattr(text_files, "BLOCK_BYTES", block_bytes)
    monkeypatch.setattr(ledgers, "_SHORT", 5)
    found, said = sold(LEDGER, "Depot", [*SALES * 100, *row.split("\n")])
    assert (found, "line 402" in said and "equals the sum of other rows" in said) == (tonnes, is_warned)


@pytest.mark.parametrize("settings", [LEDGER, LEDGER + 'ignore = ["Status"]\n'])
@pytest.mark.parametrize(
    ("row", "tonnes", "is_warned"),
    [
        ("CANCELLED,50", 1080, True),
        ("Sales return,50", 1080, True),
        ("annulée,50", 1080, True),
        ("Devolución,50", 1080, True),
        ("Return,-50", 980, False),
        ("Return,(50)", 980, False),
        ("Void,0.0", 1030, False),
        ("Cancelado,50", 1080, False),  # Paid
        ("Return Valley Farms,50", 1080, False),
    ],
)
def test_a_sale_that_is_marked_as_undone(settings, row, tonnes, is_warned):
    found, said = sold(settings, "Status", [*SALES, f"2016-12-22,{row}"])
    assert (found, "line 6, column 'Status'" in said and "cancelled or returned" in said) == (tonnes, is_warned)


def test_fires_have_such_totals_too():
    rows = "2016-02-03,A,forest,10\n2016-08-04,B,forest,5\n2016-12-31,Total,forest,15"
    inputs = read(PLAIN, fires="date,Ranger post,class,burned_ha\n" + rows)
    assert inputs.tables["source_disturbances"]["area_ha"].to_list() == [15]


WEEKS = (
    "01-04,A,100 01-06,B,35 01-10,@,135 01-12,A,17 01-13,B,50 01-17,@,67 01-29,A,9 02-02,B,500 02-04,@,509 12-02,B,1"
)
PAGES = "01-04,A,100 03-06,B,35 03-06,@,135 03-06,@,135 05-12,A,17 08-13,B,50 08-13,@,202 12-02,B,510"


@pytest.mark.parametrize("settings", [PLAIN, LEDGER], ids=["plain", "ledger"])
@pytest.mark.parametrize("column", ["region", "Depot"])
@pytest.mark.parametrize(
    ("rows", "label"), [(WEEKS, "Total"), (WEEKS, "Total week"), (PAGES, "Carried forward"), (PAGES, "À reporter")]
)
def test_totals_of_weeks_and_of_pages(settings, column, rows, label):
    assert sold(settings, column, [f"2016-{row}".replace("@", label) for row in rows.split()]) == (712, "")


@pytest.mark.parametrize("settings", [PLAIN, LEDGER, LEDGER + 'path = "days.csv"'], ids=["plain", "both", "one"])
@pytest.mark.parametrize(("june", "tonnes", "is_warned"), [(310, 830, False), (350, 870, True), (10, 840, True)])
def test_a_file_of_months_beside_the_ledger(settings, june, tonnes, is_warned):
    days = "date,urea (t)\n2016-01-05,100\n2016-06-05,310\n2016-12-20,420"
    inputs = read(settings, days=days, months=f"date,urea (t)\n2016-01,100\n2016-06,{june}\n2016-12,420")
    assert (urea(inputs), bool(warnings(inputs))) == (tonnes, is_warned)


def test_dated_sums_without_a_label_are_warned_of():
    days = "date,urea (t)\n2016-01-05,100\n2016-06-05,310\n2016-12-20,420"
    months = "date,urea (t)\n2016-01-31,100\n2016-06-30,310\n2016-12-31,420"
    assert "months.csv line 2, column 'urea (t)': '100' equals" in warnings(read(PLAIN, days=days, months=months))
    assert "line 5, column 'urea (t)': '830' equals" in warnings(read(PLAIN, days=days + "\n2016-12-31,830"))


@pytest.mark.parametrize(
    ("settings", "table", "header", "rest"),
    [
        (PLAIN, "source_rice", "water_regime,days", ["irrigated,110", "irrigated,120", "irrigated,115"]),
        (LEDGER, "source_land_areas", "class", ["forest"] * 3),
        (LEDGER, "source_land_changes", "from_class,to_class", ["forest,cropland"] * 3),
    ],
)
@pytest.mark.parametrize("label", ["Total", "All schemes"])
def test_other_tables_have_such_totals_too(settings, table, header, rest, label):
    rows = "".join(f"2000,{a},{b}\n" for a, b in zip(["A,100", "B,200", f"{label},300"], rest, strict=True))
    found = read(settings, table=f"year,Scheme,area_ha,{header}\n{rows}").tables[table]
    assert found["value" if table == "source_rice" else "area_ha"].sum() == 300


def test_a_blank_note_makes_no_total_of_a_row_with_other_labels():
    rows = "2000,irrigated,110,100,,,\n2000,irrigated,110,60,compost,2,survey\n2000,irrigated,110,40,compost,5,census"
    inputs = read(PLAIN, rice="year,water_regime,days,area_ha,amendment,amendment_t_ha,note\n" + rows)
    assert inputs.tables["source_rice"]["value"].sum() == 200


@pytest.mark.parametrize(("settings", "column"), [(PLAIN, "region"), (LEDGER, "Depot")])
def test_a_row_that_another_holds(settings, column):
    found, warned = sold(settings, column, ["2016,North,150", "2016,of which coast,50", "2016,South,70"])
    assert (found, "line 3, column 'quantity': '50' is labelled as a part of a row above" in warned) == (220, True)
    assert sold(settings, column, ["2016,Total,150", "2016,dont Nord,50", "2016,dont Sud,100"]) == (150, "")
    assert sold(LEDGER, "note", ["2016,cash,150", "2016,of which 20 t imported,50"]) == (200, "")


def test_a_conflict_names_the_column_that_tells_its_rows_apart():
    with pytest.raises(InputError, match=r"(?s)both give the figure.*these columns are not read: 'Depot'"):
        sold(PLAIN, "Depot", ["2016,A,1200", "2016,B,300"])


@pytest.mark.parametrize("seed", range(24))
def test_totals_move_nothing_in_a_random_ledger(seed):
    chance = random.Random(seed)
    days = {(year, chance.randint(1, 12), chance.randint(1, 28)) for year in (2015, 2016) for _ in range(25)}
    days |= {(year, month, 15) for year in (2015, 2016) for month in (1, 12)}
    sales = [(*day, chance.choice("ABC"), chance.randint(100, 99_999) / 100) for day in sorted(days)]
    word, months = chance.choice(["Total", "Subtotal", "National", "Suma"]), chance.sample([1, 3], chance.randint(0, 2))
    rows = []
    for year, of_year in groupby(sales, lambda sale: sale[0]):
        of_year = list(of_year)
        for month in range(1, 13):
            rows += [f"{year}-{month:02}-{day:02},{depot},{t}" for _, m, day, depot, t in of_year if m == month]
            for length, label in [*((length, word) for length in sorted(months)), (12, "Total")]:
                parts = [t for _, m, _, _, t in of_year if month - length < m <= month]
                if month % length == 0 and len(parts) > 1:
                    rows.append(f"{year}-{month:02}-{calendar.monthrange(year, month)[1]},{label},{sum(parts):.2f}")
    found, warned = sold(chance.choice([PLAIN, LEDGER]), chance.choice(["region", "Depot", "note"]), rows)
    assert (found, "total" in warned) == (approx(sum(sale[-1] for sale in sales)), False), warned


def test_a_sale_without_a_customer_may_equal_two_others_by_chance():
    found, warned = sold(
        LEDGER, "Customer", ["2016-01-02,A,10", "2016-01-09,B,15", "2016-01-20,,25", "2016-12-01,A,90"]
    )
    assert (found, "line 4, column 'Customer': a blank may be the label of a total" in warned) == (140, True)


@pytest.mark.parametrize(("settings", "column"), [(PLAIN, "region"), (LEDGER, "Depot")])
@pytest.mark.parametrize("label", ["Average", "Moyenne nationale", "Variación (%)"])
def test_an_average_is_no_part(settings, column, label):
    found, warned = sold(settings, column, ["2016,North,100", "2016,Moyenne-Guinée,200", f"2016,{label},150"])
    assert (found, "line 4, column 'quantity': '150' is labelled as an average" in warned) == (300, True)


@pytest.mark.parametrize(("settings", "column"), [(PLAIN, "region"), (LEDGER, "Depot")])
@pytest.mark.parametrize("order", [1, -1])
def test_regions_in_one_column_with_their_provinces_are_warned_of(settings, column, order):
    rows = ["North,100", "A,40", "B,60", "South,230", "C,70", "D,130", "E,30", "Island,9"][::order]
    warned = sold(settings, column, [f"2016,{row}" for row in rows])[1]
    assert f"'{100 if order == 1 else 230}' equals the sum of other rows" in warned
    by_chance = ["A,100", "B,40", "C,60", "D,231", "E,77", "F,139", "G,300", "H,9"]
    assert sold(settings, column, [f"2016,{row}" for row in by_chance]) == (956, "")


def test_two_files_that_divide_one_figure_differently_are_warned_of():
    header = "year,region,urea (t)\n"
    north = header + "2016,North,100\n2016,South,200"
    assert "b.csv line 2" in warnings(read(PLAIN, a=north, b=header + "2016,A,50\n2016,B,130\n2016,C,120"))
    assert warnings(read(PLAIN, a=north, b=header + "2016,East,50\n2016,West,130")) == ""


def test_sums_since_january_are_warned_of():
    def warned(tonnes):
        rows = "".join(f"2016,{month},{figure}\n" for month, figure in enumerate(tonnes, 1))
        return warnings(read(PLAIN, sales="year,month,urea (t)\n" + rows))

    assert "line 13, column 'urea (t)': '120' ends a year in which each figure" in warned(range(10, 130, 10))
    assert warned(range(100, 112)) == warned([10, 20, 30, 40, 50, 60, 50, 40, 30, 20, 10, 70]) == ""


@pytest.mark.parametrize("header", ["line", "text", "^.*$"])
def test_a_column_that_is_not_read_may_have_any_header(header):
    found, warned = sold(LEDGER, header, ["2016,A,1200", "2016,B,300", "2016,Total,40"])
    assert (found, f"line 4, column '{header}': 'Total' may be" in warned) == (1540, True)
