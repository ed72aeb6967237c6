"""A real folder: documents, notes, hidden sheets, archives, code pages and files that were cut off."""

import gzip
import io
import zipfile

import pytest
import xlsxwriter

from landledger import InputError, open_project
from landledger.sources import limits
from tests.building import LAND, read, succeed
from tests.sources.test_file_forms import zipped
from tests.writing import as_bytes, write_project

SALES = "country,year,product,quantity,unit\nXAA,2000,urea,100,t\nXAA,2001,urea,200,t\nXAA,2002,urea,300,t\n"
ROWS = [line.split(",") for line in SALES.splitlines()]
OLE = b"\xd0\xcf\x11\xe0" + bytes(600)


def workbook(hidden=(), **sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"strings_to_numbers": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            if name in hidden:
                sheet.hide()
    return data.getvalue()


def open_document(kind):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", f"application/vnd.oasis.opendocument.{kind}")
        archive.writestr("content.xml", "<a/>")
    return data.getvalue()


def urea(inputs):
    return inputs.tables["source_fertiliser_sales"].filter(substance="urea")["tonnes"].sum()


def warnings(inputs):
    return [warning for reading in inputs.readings for warning in reading.warnings]


@pytest.mark.parametrize(
    ("name", "content", "what"),
    [
        ("report.pdf", b"%PDF-1.7\n\xe2\xe3\0", "a PDF document"),
        ("scan.bin", b"\xff\xd8\xff\xe0\0\x10JFIF", "a picture"),
        ("map.png", b"\x89PNG\r\n\x1a\n\0\0", "a picture"),
        ("logo.svg", b'<?xml version="1.0"?>\n<svg width="1"/>', "a picture"),
        (
            "letter.docx",
            zipped({"word/document.xml": "<a/>", "word/embeddings/xl/workbook.xml": ""}),
            "a text document",
        ),
        ("letter.odt", open_document("text"), "a text document"),
        ("letter.rtf", rb"{\rtf1\ansi Dear colleague}", "a text document"),
        ("letter.doc", OLE + "WordDocument".encode("utf-16-le") + "Workbook\0".encode("utf-16-le"), "a text document"),
        ("talk.pptx", zipped({"ppt/presentation.xml": "<a/>"}), "a presentation"),
        ("README.md", "# Data\nColumns: country, year, class, area_ha\nFrom 2000, 2005, 2010", "notes"),
        ("README.txt", 'The columns are\ncountry, year, class, area_ha\nand the "class" is, as ever, ours', "notes"),
        ("LISEZMOI.txt", "", "notes"),
        ("letter.txt", 'Dear colleague,\n"here are the sales of 2019 and 2020.\nAsk room 12.', "notes"),
        ("sent.txt", "Sales of 2019, 2020\nfrom the ministry", "notes"),
        ("clean.R", "x <- c(1,2,3)\n", "notes"),
        (
            "Inputs_LandUse_E_AreaCodes.csv",
            "Area Code, M49 Code, Area\n2,'004,Afghanistan\n",
            "a list of FAOSTAT's codes",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_what_holds_no_table_is_passed_over_and_named(name, content, what):
    for files in ({name: content}, {"all.zip": zipped({name: content})}):
        inputs = read(sales=SALES, **files)
        assert [(name in found.file, found.passed_over) for found in inputs.readings[1:]] == [(True, what)]
        assert (urea(inputs), warnings(inputs)) == (600, [])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("sales.csv", b"%PDF-1.7\n", "is a PDF document.*Put the table there"),
        ("sales.parquet", b"PAR1\x15\4\0", "a Parquet or Arrow file.*Export its table"),
        ("land.gpkg", b"SQLite format 3\0\x10", "a database"),
        ("all.7z", b"7z\xbc\xaf\x27\x1c\0", "Unpack it"),
        ("thing.dat", bytes(range(256)), "does not know its format. Move it out"),
        ("all.zip", zipped({"inner.zip": zipped({"sales.csv": SALES})}), "inside a zip file is not read"),
        ("sales.csv.gz", gzip.compress(SALES.encode())[:-12], "cut off or damaged"),
        ("herd.txt", "animal;head\ncattle;12\nsheep;30", "none of the files"),
        ("herd.txt", "animal year head\ncattle 2000 12\nsheep 2000 30", "none of the files"),
        ("notes on sales.csv", SALES.replace("quantity", "how much"), "has no column for quantity"),
        ("book.xlsx", workbook(Sheet2=[["animal", "head"], ["cattle", 12]]), r"\[Sheet2\]"),
        ("book.xlsx", workbook(Notes=[*ROWS, ["XAA", 2003, "urea", "many", "t"]]), "line 5.*not a number"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_what_may_hold_figures_is_refused_with_advice_that_fits(name, content, message):
    with pytest.raises(InputError, match=message) as raised:
        read(**{name: content})
    assert "Save it as CSV" not in str(raised.value)


def test_sheets_of_notes_are_passed_over():
    prose = [["Sales of the ministry"], ["Compiled in 2003, from invoices"], ["Contact", "the registry"]]
    described = [["Version", 2], ["Year", 2003], ["country", "ISO code"]]
    inputs = read(**{"book.xlsx": workbook(Sheet1=prose, Sales=ROWS, Métadonnées=described)})
    assert [found.passed_over for found in inputs.readings] == ["notes", None, "notes"]
    assert (urea(inputs), warnings(inputs)) == (600, [])


def test_a_table_among_notes_is_warned_of():
    herd = [["animal", "head"], ["cattle", 12], ["sheep", 30], ["goats", 7]]
    (warning,) = warnings(read(**{"book.xlsx": workbook(Sales=ROWS, Notes=herd)}))
    assert "[Notes]: by its name this sheet is taken for notes, but it holds figures" in warning


def test_a_hidden_sheet_is_read_only_when_it_is_asked_for():
    draft = [ROWS[0], ["XAA", 2000, "urea", 7, "t"]]
    files = {"book.xlsx": workbook(("draft", "lists"), Sales=ROWS, draft=draft, lists=[["urea"], ["lime"]])}
    entry = '[[reading.files]]\npath = "book.xlsx"\nsheet = "draft"\n'
    plain, asked, skipped = read(**files), read(entry, **files), read(entry + "skip = true", **files)
    assert [urea(inputs) for inputs in (plain, asked, skipped)] == [600, 7, 600]
    assert [warning.split(". ")[0] for inputs in (plain, asked, skipped) for warning in warnings(inputs)] == [
        "inputs/book.xlsx[draft]: this sheet is hidden, and its table is not read",
        "inputs/book.xlsx[Sales]: its table is not read, as inventory.toml names other sheets",
    ]


@pytest.mark.parametrize(
    "files",
    [
        {"sales.csv.gz": gzip.compress(SALES.encode())},
        {"sales.xlsx.gz": gzip.compress(workbook(Sales=ROWS))},
        {"all.zip": zipped({"sales.csv.gz": gzip.compress(SALES.encode())})},
        {"all.zip": zipped({"sales_sources.csv": SALES})},
        {"all.zip": zipped({"readme first/sales.csv": SALES})},
    ],
)
def test_packed_tables_are_read(files):
    assert urea(read(**files)) == 600


def test_a_gzip_file_is_unpacked_only_up_to_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 50)
    with pytest.raises(InputError, match="unzips to more than the limit"):
        read(**{"sales.csv.gz": gzip.compress(SALES.encode())})


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_table_cut_anywhere_before_its_last_cell_is_refused(separator):
    whole = as_bytes(LAND).replace(b",", separator.encode()).rstrip()
    start = whole.rindex(b"\n") + 1
    for end in range(start + 1, whole.rindex(separator.encode()) + 1):
        with pytest.raises(InputError, match="line 5: the file is cut off"):
            read(land=whole[:end])


@pytest.mark.parametrize(
    "content",
    [
        SALES.rstrip(),
        SALES + "Source: the ministry",
        SALES + "Provisional",
        SALES.replace("unit\n", "unit,note\n").replace("200,t", "200,t,late").rstrip(),
    ],
)
def test_a_missing_last_newline_is_no_cut(content):
    assert urea(read(sales=content)) == 600


@pytest.mark.parametrize("cut", [1, 3])
def test_text_cut_inside_a_letter_is_refused(cut):
    for encoding in ("utf-8", "utf-16"):
        data = "country,year,class,area_ha,region\nXAA,2000,forest,1,Коми".encode(encoding)
        with pytest.raises(InputError, match="cut off in the middle of a letter"):
            read(land=data[:-cut])


REGION = "country,year,region,class,area_ha\nXAA,2000,{},forest,100\n"


@pytest.mark.parametrize(
    ("region", "page"),
    [
        ("Тыва", "cp1251"),
        ("Уфа", "cp1251"),
        ("Κρήτη", "cp1253"),
        ("Małopolska", "cp1250"),
        ("云南", "gbk"),
        ("Ségou", "cp850"),
    ],
)
def test_another_code_page_is_asked_for_and_then_read(region, page):
    data = REGION.format(region).encode(page)
    with pytest.raises(InputError, match=f"line 2.*`encoding`.*'{region}' in {page}"):
        read(land=data)
    assert read(f'[[reading.files]]\nencoding = "{page}"', land=data).tables["source_land_areas"]["region"][0] == region


@pytest.mark.parametrize(
    "region",
    ["São Tomé", "Conceição", "Île-de-France", "Päijät-Häme", "Norðurþing", "créée l’été", "zone « à » m³ha", "Å"],
)
def test_western_names_raise_no_alarm(region):
    assert read(land=REGION.format(region).encode("cp1252")).tables["source_land_areas"]["region"][0] == region


@pytest.mark.parametrize(
    "header", ["country,year,class,area_ha,note", "Area Code,Area,Item Code,Item,Element Code,Element,Year,Unit,Value"]
)
def test_a_line_over_the_limit_is_refused(header):
    with pytest.raises(InputError, match="line 2: it has a line of over 1,000,000 bytes"):
        read(land=f"{header}\nXAA,2000,forest,1,{'x' * 1_100_000}\nXAA,2001,forest,1,\n")


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ('path = "old.csv"\nskip = true', "'old.csv' skips nothing"),
        ('path = "sales.csv"\nsheet = "2020"', "sheet '2020', sets `sheet`, with no effect"),
        ('path = "book.xlsx"\nencoding = "cp1251"', "sets `encoding`, with no effect"),
        ('path = "fao.csv"\nonly = { Area = ["Kenya"] }', "sets `only`, with no effect"),
        ('path = "*"\nencoding = "utf-8"', None),
        ('path = "book.xlsx"\nskip = true', None),
    ],
)
def test_a_setting_without_effect_is_reported(entry, message):
    fao = "Area Code,Area,Item Code,Item,Element Code,Element,Year,Unit,Value\n114,Kenya,3102,N,5157,Use,2000,t,5\n"
    found = read(f"[[reading.files]]\n{entry}", sales=SALES, fao=fao, **{"book.xlsx": workbook(Sales=ROWS)}).unapplied
    assert [message in warning for warning in found] == ([True] if message else [])


def test_a_projects_path_may_hold_a_question_mark(tmp_path):
    project = write_project(tmp_path / "final? [2]", "[inventory]\nfirst_year = 2000", sales=SALES)
    succeed(project, "refresh")
    assert open_project(project).sql("SELECT count(DISTINCT year) FROM emissions").item() == 3
    assert [path.name for path in tmp_path.iterdir()] == [project.name]
