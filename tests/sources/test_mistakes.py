"""Bad input is named, with its file and line. Nothing is guessed."""

import contextlib
import io
import zipfile

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from landledger import InputError
from landledger.methods.surveys.allometry import FormulaError, parse
from landledger.sources import limits
from landledger.sources.own.tables import TABLES
from tests.building import Inventory, read, years
from tests.sources.test_faostat import EXPORT, FRA_2025, WIDE
from tests.sources.test_file_forms import example, ods, text, xlsx, zipped

AREAS = "country,year,class,area_ha\n"
SALES = "country,year,product,quantity,unit\n"
FACTORS = "factor,value,unit,source\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (AREAS + "XAA,2000,forest,", "line 2, column 'area_ha': a blank is not a figure, and is never read as zero"),
        ("country,year,class,cause,area_ha\nXAA,2000,forest,storm,5", "land areas, but those have no column 'cause'"),
        (AREAS + "XAA,2000,forest,NE", "line 2.*'NE' is not a figure"),
        (AREAS + "XAA,2000,forest,-5", "line 2.*is negative"),
        (AREAS + "XAA,2000,forest,inf", "line 2.*'inf' is not a number"),
        (AREAS + 'XAA,2000,forest,"1,234"', "line 2.*'1,234' is ambiguous.*decimal_mark"),
        (AREAS + "XAA,2000,forest,12,5", "line 2.*more cells than the header"),
        (AREAS + "XAA,200,forest,1", "line 2, column 'year': '200' is not a year"),
        (AREAS + "Cameron,2000,forest,1", "line 2.*nearest is CMR"),
        (AREAS + "XAA,2000,forest,1\n,2001,forest,1", "line 3, column 'country': a blank"),
        (
            "country,year,class,area_ha,climat e\nXAA,2000,forest,1,tropical_dry",
            "'climat e' is not read, and looks like climate",
        ),
        ("country,year,class,area_ha,soil\nXAA,2000,forest,1,sandi", "'sandi' is not known here. Did you mean sandy"),
        ("country,year,clas,area_ha\nXAA,2000,forest,1", "no column for class. Is 'clas' meant to be class"),
        (
            "country,year,class,forest,cropland\nXAA,2001,forest,9,1\nXAA,2001,cropland,0,5",
            "whether its rows are the class before or after",
        ),
        ("Dear colleague,\nhere are the data.", "none of the files or tables"),
        (b"%PDF-1.4\0\0\xff", "neither text nor a workbook|not text"),
        (b"", "empty"),
        (SALES + "XAA,2000,Supergro,5,t", "'Supergro' has no known nitrogen share. Give it in a column n_percent"),
        (SALES + "XAA,2000,urea,5,tons", "'tons' is not a clear unit"),
        (SALES + "XAA,2000,lime,5,t", "does not say which lime"),
        (SALES + "XAA,2000,urea,5,t\nXAA,2000,Urée,5,t", r"line 2 \(5\) and .* line 3 .*add_up"),
        (
            SALES + "XAA,2000,total nitrogen,40,t N\nXAA,2000,urea,100,t",
            "products add up to 46 t N, more than the 40 t N",
        ),
        ("country,year,product,quantity,unit,n_percent\nXAA,2000,mix,5,t,0.2", "looks like a fraction"),
        (
            "country,year,product,volume_m3\nXAA,2000,roundwood,100\nXAA,2000,fuelwood,70\nXAA,2000,industrial roundwood,60",
            "lines 2-4.*130 m3, more than the 100",
        ),
        (FACTORS + "bef,1.3,ratio,study", "BEF times wood density"),
        (FACTORS + "bcef_s,1.3,ratio,study", "'ratio' cannot be converted to t dm/m3"),
        (FACTORS + "forest_agb,100,t C/ha,study", "cannot be converted to t dm/ha"),
        (FACTORS + "ef1,0.01,kg/kg,study", "cannot be converted to kg N2O-N/kg N"),
        (FACTORS + "carbon_fraction,47,ratio,study", "cannot pass 1"),
        (FACTORS + "soc_rev,47,t C/ha,study", "Did you mean soc_ref"),
        ("class,land_use,management\nfield,forest,no_tillage", "does not apply to forest"),
        ("country,year,plot,D,H\nXAA,2000,a,30,2500", "'2500' is not possible"),
        ("equation\n__import__('os').getcwd()", "line 2.*holds something that an equation cannot"),
    ],
)
def test_a_mistake_is_named(content, message):
    with pytest.raises(InputError, match=message) as raised:
        read(table=content)
    assert "inputs/table.csv" in str(raised.value)


def test_all_problems_come_at_once():
    with pytest.raises(InputError) as raised:
        read(a=AREAS + "XAA,20,forest,1\nXAA,2000,forest,x", b=SALES + "XAA,2000,what,1,t")
    assert len(raised.value.problems) == 3


def test_files_that_disagree_are_both_named_and_copies_count_once():
    with pytest.raises(InputError, match=r"inputs/a.csv line 2 \(1\) and inputs/b.csv line 2 \(2\)"):
        read(a=AREAS + "XAA,2000,forest,1", b=AREAS + "XAA,2000,forest,2")
    assert read(a=AREAS + "XAA,2000,forest,1", b=AREAS + "XAA,2000,Forest,1").tables["source_land_areas"].height == 1


@pytest.mark.parametrize(("mark", "area"), [(",", 1.234), (".", 1234)])
def test_the_setting_settles_an_ambiguous_figure(mark, area):
    tables = read(
        f'[reading]\ndecimal_mark = "{mark}"', land="country;year;class;area_ha\nXAA;2000;forest;1,234"
    ).tables
    assert float(tables["source_land_areas"]["area_ha"].item()) == area


def test_a_decimal_comma_that_first_appears_late():
    rows = "".join(f"XAA;2000;forest;12;r{number}\n" for number in range(20_000))
    areas = read(land=f"country;year;class;area_ha;region\n{rows}XAA;2000;forest;7,5;last").tables["source_land_areas"]
    assert areas["area_ha"].sum() == 240_007.5


def test_a_blank_sale_is_a_gap_and_no_is_zero():
    inventory = Inventory(
        years(2000, 2003),
        sales=SALES + "XAA,2000,urea,100,t\nXAA,2001,urea,,t\nXAA,2002,urea,300,t\nXAA,2003,urea,NO,t",
    )
    assert [inventory.tonnes(year, "3.H") for year in (2001, 2003)] == approx([200 * 0.2 * 44 / 12, 0])
    assert set(inventory["series_inputs"].filter(year=2001)["fill"]) == {"interpolated"}


@pytest.mark.parametrize(
    ("row", "nitrogen", "urea"),
    [
        ("urea,100,t", 46, 100),
        ("urea,46,t N", 46, 100),
        ("Urée 46%,2000,sacs de 50 kg", 46, 100),
        ("NPK 17-17-17,0.1,kt", 17, 0),
        ("20-10-10,100000,kg", 20, 0),
        ("UAN 32,100,t", 32, 16 / 0.46),
        ("sulfato de amonio,100,toneladas", 21, 0),
    ],
)
def test_tonnes_of_product_are_not_tonnes_of_nitrogen(row, nitrogen, urea):
    sales = read(sales=f"{SALES}XAA,2000,{row}").tables["source_fertiliser_sales"]
    assert [sales.filter(substance=name)["tonnes"].sum() for name in ("nitrogen", "urea")] == approx([nitrogen, urea])


@pytest.mark.parametrize(("setting", "year"), [("", 2019), ('[reading]\ncrop_year = "second"', 2020)])
def test_crop_years(setting, year):
    assert set(read(setting, sales=SALES + "XAA,2019/20,urea,1,t").tables["source_fertiliser_sales"]["year"]) == {year}


@pytest.mark.parametrize("factor", ["0.02,kg N2O-N/kg N", "20,g N2O-N/kg N", f"{0.02 * 44 / 28},kg N2O/kg N"])
def test_n2o_is_not_its_nitrogen(factor):
    inventory = Inventory(
        years(2000, 2000), sales=SALES + "XAA,2000,nitrogen,100,t N", factors=f"{FACTORS}ef1,{factor},trial"
    )
    assert inventory.tonnes(2000, "3.D.1.a", tier=2) == approx(2 * 44 / 28)


def test_density_counts_once_in_a_bcef():
    inventory = Inventory(
        years(2001, 2001),
        land="country,year,class,area_ha,climate\nXAA,2000,forest,10,tropical_wet",
        stocks="country,year,variable,value,unit\nXAA,2000,growing_stock,100,m3/ha\nXAA,2001,growing_stock,104,m3/ha",
        factors=FACTORS + "bcef_s,0.8,t dm/m3,study\nwood_density,0.5,t dm/m3,study",
    )
    assert inventory.carbon_gain(2001, pool="above_ground") == approx(10 * 4 * 0.8 * 0.47)


def test_a_total_row_that_its_parts_exceed_is_reported():
    (reading,) = read(land=AREAS + "XAA,2000,forest,70\nXAA,2000,cropland,50\nXAA,2000,Total,100").readings
    assert "line 4" in reading.warnings[0]
    assert "parts add up to 120" in reading.warnings[0]


def test_a_stray_cell_in_the_far_corner_is_refused_before_loading():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "country")
        sheet.write(1_048_575, 16_383, 1)
    with pytest.raises(InputError, match="16,384 columns, and the limit is"):
        read(**{"far.xlsx": buffer.getvalue()})


def test_limits_on_unzipped_size_rows_and_depth(monkeypatch):
    monkeypatch.setattr(limits, "UNZIPPED_BYTES", 10**6)
    monkeypatch.setattr(limits, "ROWS", 10)
    with pytest.raises(InputError, match="unzips to 1 files of 2 MB"):
        read(**{"big.zip": zipped({"big.csv": "0" * 2 * 10**6})})
    with pytest.raises(InputError, match="rows, and the limit is 10"):
        read(land=AREAS + "XAA,2000,forest,1\n" * 20)
    with pytest.raises(FormulaError, match="nests more than"):
        parse("exp(" * 40 + "D" + ")" * 40)


def test_a_cut_off_zip_is_refused():
    data = zipped({"a.csv": EXPORT})
    assert zipfile.is_zipfile(io.BytesIO(data))
    with pytest.raises(InputError, match="cut off"):
        read(**{"a.zip": data[:-30]})


SEEDS = [
    *(text(example(table)) for table in TABLES),
    *(seed.encode() for seed in (EXPORT, WIDE, FRA_2025)),
    xlsx(example(TABLES[1])),
]
PIECES = [
    b"",
    b",",
    b";",
    b'"',
    b"\n",
    b"\r",
    b"\0",
    b"\xff",
    b"-",
    b"1e999",
    b"NE",
    b"Total",
    b"2000",
    b"%",
    b" ",
    b"year",
    b"{",
]


@settings(max_examples=300)
@given(
    st.sampled_from(SEEDS),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(PIECES)), min_size=1, max_size=4),
)
def test_a_damaged_file_is_read_or_refused_by_name(data, edits):
    for place, length, piece in edits:
        at = int(place * len(data))
        data = data[:at] + piece + data[at + length :]
    try:
        named = [reading.file for reading in read(damaged=data).readings]
    except InputError as error:
        named = [problem for problem in error.problems if not problem.startswith("...")]
    assert all("inputs/damaged.csv" in item for item in named)


@given(st.text("DHW0123456789.+-*/^() exp_[]'", max_size=30))
def test_an_equation_can_name_only_the_measures_of_a_tree(equation):
    with contextlib.suppress(FormulaError):
        assert set(parse(equation).meta.root_names()) <= {"diameter_cm", "height_m", "wood_density"}


@pytest.mark.parametrize("cell", ["NaN", "n/a", "..", "NE"])
def test_a_change_that_is_not_known_is_not_one_that_did_not_happen(cell):
    changes = "country,year,from_class,to_class,area_ha\nXAA,2001,forest,cropland,{}\nXAA,2002,forest,cropland,5"
    with pytest.raises(InputError, match=r"line 2.*never read as zero"):
        read(changes=changes.format(cell))
    (reading,) = read(changes=changes.format("NA")).readings
    assert "'NA' is read as a change that did not happen" in reading.warnings[0]


def test_an_ods_table_that_is_never_closed_is_refused():
    whole = zipfile.ZipFile(io.BytesIO(ods(example(TABLES[1]))))
    parts = {"content.xml": whole.read("content.xml").partition(b"</table:table>")[0]}
    with pytest.raises(InputError, match="may be damaged"):
        read(cut=zipped({name: whole.read(name) for name in whole.namelist()} | parts))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("product,unit,2010,2011\nurea,t,5,6\n\nproduct,unit,2014,2015\nlimestone,t,7,8", "line 4: a second table"),
        (
            "year,forest (ha),cropland (ha)\n2010,5,1\nyear,cropland (ha),forest (ha)\n2015,2,4",
            "line 3: a second table",
        ),
        (
            "Sales (t)\nyear,product,quantity\n2010,urea,5\nLime (kt)\nyear,product,quantity\n2010,dolomite,7",
            "second table",
        ),
        (",Nitrogen (t N),Lime (t)\nyear,urea,limestone\n2010,460,7", "where a unit is needed"),
        ("Fertiliser sales (thousands)\nyear,urea (t)\n2010,5", "title says 'thousands'"),
        ("Land areas (1000 ha)\nyear,class,area_ha\n2010,forest,5", "title says '1000 ha'"),
    ],
)
def test_a_layout_that_could_be_misread_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read('[inventory]\ncountries = ["XAA"]', table=content)


@pytest.mark.parametrize(
    "table",
    [
        "Ventes (en tonnes d'azote)\ncountry,year,product,quantity (t)\nXAA,2000,urea,46",
        "Déforestation (ha/an)\ncountry,start_year,year,from_class,to_class,area (ha)\nXAA,2000,2010,forest,cropland,9",
    ],
)
def test_a_title_that_names_another_quantity_is_refused(table):
    with pytest.raises(InputError, match="its title says"):
        read(table=table)


@pytest.mark.parametrize(
    ("period", "yearly"),
    [("2010-20", 10), ("2010/2020", 10), ("entre 2010 et 2020", 10), ("2011 - 30 m", 100), ("2011-12-31", 100)],
)
def test_a_matrix_takes_its_period_from_its_title(period, yearly):
    matrix = f"Matrice {period} (ha)\ncountry,from,forest,cropland\nCMR,forest,0,100\nCMR,cropland,0,0"
    assert (
        Inventory(years(2010, 2020), matrix=matrix, land=AREAS + "CMR,2010,forest,1000").area(2011, land_use="cropland")
        == yearly
    )


def test_a_region_called_ensemble_is_the_total():
    sales = "country,year,region,product,quantity,unit\n" + "".join(
        f"XAA,2000,{region},urea,{tonnes},t\n" for region, tonnes in (("Nord", 10), ("Sud", 20), ("Ensemble", 30))
    )
    assert Inventory(sales=sales).tonnes(2000, "3.H") == approx(30 * 0.2 * 44 / 12)


def test_a_total_is_compared_with_the_parts_in_its_unit():
    sales = "country,year,region,product,quantity,unit\nFRA,2000,Oise,urea,30,t\nFRA,2000,Somme,urea,40,t\nFRA,2000,Oise,DAP,1,kt"
    assert "is given as a total, but its parts add up to 30" in " ".join(read(sales=sales).readings[0].warnings)


def test_urea_is_known_by_its_name_and_grade():
    inventory = Inventory(sales=SALES + "XAA,2000,Urea prilada 46-0-0,300,t\nXAA,2000,urea sulphate mix 38-0-0,1,t")
    assert inventory.tonnes(2000, "3.H") == approx(300 * 0.2 * 44 / 12)
    assert "Give its urea_percent" in " ".join(inventory.findings("files_are_read_in_full"))


def test_the_phosphate_of_dap_is_not_taken_for_its_nitrogen():
    with pytest.raises(InputError, match="no known nitrogen share"):
        read(sales=SALES + "XAA,2000,DAP 46%,100,t")


def test_land_areas_in_a_file_that_is_named_for_fires_are_warned_of():
    content, named = AREAS + "XAA,2000,forest,5", '[[reading.files]]\ntable = "land areas"'
    assert "its name suggests otherwise" in read(forest_fires=content).readings[0].warnings[0]
    assert read(named, forest_fires=content).readings[0].warnings == read(land=content).readings[0].warnings == ()
