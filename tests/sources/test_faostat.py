import pytest

from landledger import InputError
from landledger.sources.fao import chunks
from landledger.sources.files import InputFile
from landledger.sources.inputs import read_inputs
from landledger.sources.options import ReadingOptions
from tests.building import read
from tests.sources.test_file_forms import xlsx, zipped

EXPORT = """Domain Code,Domain,Area Code (M49),Area,Element Code,Element,Item Code,Item,Year Code,Year,Unit,Value,Flag
RL,Land Use,004,Afghanistan,5110,Area,6646,Forest land,2000,2000,1000 ha,12.5,A
RL,Land Use,159,China,5110,Area,6646,Forest land,2000,2000,1000 ha,99,A
RL,Land Use,004,Afghanistan,5110,Area,6646,Forest land,2001,2001,1000 ha,,L
"""
WIDE = """Area Code,Area,Item Code,Item,Element Code,Element,Unit,Y2000,Y2000F,Y2001,Y2001F
"2","Afghanistan","6646","Forest land","5110","Area","ha","12500.000","A",,
"228","USSR","6646","Forest land","5110","Area","ha","7","A","8","A"
"5000","World","6646","Forest land","5110","Area","ha","7","A","8","A"
"""
FRENCH = """Code Domaine;Domaine;Code zone (FAO);Zone;Code Élément;Élément;Code Produit;Produit;Code année;Année;Unité;Valeur;Symbole
RL;Utilisation des terres;2;Afghanistan;5110;Superficie;6646;Terres forestières;2000;2000;1000 ha;12,5;A
"""
SPANISH = """Código Ámbito,Ámbito,Código área (ISO3),Área,Código Elemento,Elemento,Código Producto,Producto,Código Año,Año,Unidad,Valor,Símbolo
RL,Uso de la tierra,AFG,Afganistán,5110,Superficie,6646,Tierras forestales,2000,2000,1000 ha,12.5,A
RL,Uso de la tierra,CHN,China,5110,Superficie,6646,Tierras forestales,2000,2000,1000 ha,99,A
"""
FRA_2025 = """regions,subregions,iso3,iso2,m49,name,Desk study,year,1a_forestArea,1a_forestArea_flag,1b_primary,1b_primary_flag,2c_agb,2c_agb_flag,"Flag"
"Africa","","CMR","CM","120","Cameroon","No","2020","20.5","A","","O","250","A","A = Normal value, official"
"Africa","","NAM","NA","516","Namibia","No","2025","6","A","1.5","A","","O"
"""


@pytest.mark.parametrize(
    "content",
    [
        EXPORT,
        EXPORT.replace(",004,", ",4,"),
        EXPORT.replace(",004,", ",4.0,")
        .replace(",5110,", ",5110.0,")
        .replace(",6646,", ",6646.0,")
        .replace(",2000,1", ",2000.0,1"),
        EXPORT.replace(",004,", ",'004,"),
        EXPORT.replace(",", "\t").encode("utf-16"),
        xlsx([line.split(",") for line in EXPORT.splitlines()]),
        WIDE,
        zipped(
            {"A_E_All_Data.csv": WIDE, "A_E_All_Data_NOFLAG.csv": WIDE, "A_E_Flags.csv": "Flag,Description\nA,Official"}
        ),
        FRENCH.encode("cp1252"),
        SPANISH,
    ],
)
def test_every_form_gives_one_figure_for_one_country(content):
    inputs = read(fao=content)
    assert inputs.tables["source_land_use"].select("country", "year", "item", "value", "unit", "line").rows() == [
        ("AFG", 2000, "forest", 12_500, "ha", 2)
    ]
    assert [reading.warnings for reading in inputs.readings] == [()]


def test_fao_code_4_is_algeria():
    assert (
        read(fao=WIDE.replace('"2","Afghanistan"', '"4","Afghanistan"')).tables["source_land_use"]["country"].item()
        == "DZA"
    )


def test_lines_stay_true_across_pieces_and_line_breaks(monkeypatch):
    monkeypatch.setattr(chunks, "_CHUNK_BYTES", 100)
    rows = "".join(f'RL,"Land\nUse",004,A,5110,Area,6646,F,{year},{year},ha,{year},A\n' for year in range(1990, 2020))
    table = read(fao=EXPORT.splitlines(True)[0] + rows).tables["source_land_use"]
    assert table["line"].to_list() == list(range(2, 62, 2))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (EXPORT.replace("1000 ha", "%"), "line 2, column 'unit'.*cannot be converted to ha"),
        (EXPORT.replace("12.5", "twelve"), "line 2.*not a number"),
        (EXPORT.replace("Value", "Amount"), "no column for value"),
        (EXPORT[:-20], "line 4: the file is cut off"),
        (EXPORT.replace("12.5", "12,5"), "line 2: a row does not fit"),
    ],
)
def test_faults(content, message):
    with pytest.raises(InputError, match=message):
        read(fao=content)


def test_a_bound_is_no_figure():
    inputs = read(fao=EXPORT.replace("12.5", "<0.1"))
    assert inputs.tables["source_land_use"].is_empty()
    assert "is a bound" in inputs.readings[0].warnings[0]


def test_fra_2025_with_short_rows_and_blanks():
    tables = read(fra=FRA_2025).tables
    assert tables["source_fra_areas"].select("country", "year", "variable", "value").rows() == [
        ("CMR", 2020, "forest", 20_500),
        ("NAM", 2025, "forest", 6000),
        ("NAM", 2025, "primary_forest", 1500),
    ]
    assert tables["source_fra_stocks"].select("country", "value", "unit").rows() == [("CMR", 250, "t dm/ha")]


def test_a_file_in_inputs_wins_over_a_download():
    files = [
        InputFile.of("inputs/a.csv", EXPORT.encode()),
        InputFile.of("downloads/RL.zip", EXPORT.replace("12.5", "13").encode(), True),
    ]
    assert read_inputs(files, ReadingOptions()).tables["source_land_use"]["value"].to_list() == [12_500]
