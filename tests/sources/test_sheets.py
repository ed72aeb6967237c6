"""A sheet with figures is never passed over in silence, nor one of another country counted in silence."""

import pytest

from landledger import InputError
from tests.building import read
from tests.sources.test_folders import workbook
from tests.sources.test_totals import warnings

CMR = '[inventory]\ncountries = ["CMR"]\n'
ENTRY = '[[reading.files]]\npath = "book.xlsx"\n'
TEXT = [["Ministry of Forests"], ["Directorate of inventories"], ["Provisional"], ["Land change 2000-2005 (ha)"]]
MATRIX = [
    *TEXT[3:],
    ["", "", "To"],
    ["", "", "Forest", "Cropland"],
    ["From", "Forest", 900, 100],
    ["", "Cropland", 5, 495],
]


def book(settings=CMR, **sheets):
    return read(settings, **{"book.xlsx": workbook(**sheets)})


def rice(area, *titles, days=120):
    return [
        *([title] for title in titles),
        ["year", "water_regime", "area_ha", "days"],
        [2000, "irrigated", area, days],
    ]


def rice_area(inputs):
    return inputs.tables["source_rice"].filter(country="CMR")["value"].sum()


def test_a_small_matrix_under_bands_is_refused_until_its_direction_is_given():
    with pytest.raises(InputError, match=r"transition matrix.*matrix_rows"):
        book(Sheet1=MATRIX)
    changes = book(CMR + ENTRY + 'matrix_rows = "from"', Sheet1=MATRIX).tables["source_land_changes"]
    assert changes.filter(from_class="forest", to_class="cropland")["area_ha"].item() == 100


@pytest.mark.parametrize(
    "rows",
    [
        [["", "", "Forest", "Cropland"], ["From", "Forest", "-", 100], ["", "Cropland", 5, "-"]],
        [["", "Forest", "Cropland"], ["Cleared", 900, 100]],
        [["Herd"], ["cattle", 12], ["sheep", 30], ["goats", 7]],
        [["", 2005], ["Woods", 900], ["Fields", 100]],
    ],
)
def test_a_few_figures_under_much_text_are_warned_of(rows):
    assert "mostly text, and is taken for notes, but it holds figures" in warnings(book(Sheet1=TEXT + rows))


def test_a_small_matrix_on_a_sheet_of_notes_is_warned_of():
    assert "by its name this sheet is taken for notes" in warnings(book(Notes=MATRIX))


@pytest.mark.parametrize("rows", [[["Version", 2], ["Pages", 14]], [[1, "Read this"], [2, "Fill in"], [3, "Send it"]]])
def test_a_cover_is_passed_over_without_a_warning(rows):
    assert warnings(book(Sheet1=TEXT + rows)) == ""


@pytest.mark.parametrize(("own", "other"), [("Cameroon", "Chad"), ("Cameroun", "tchad"), ("CMR", "TCD"), ("CM", "TD")])
def test_sheets_of_several_countries_are_refused_until_the_others_are_skipped(own, other):
    sheets = {own: rice(3000), other: rice(9000, days=110)}
    with pytest.raises(InputError, match=rf"\[{other}\]: this sheet is named for another country"):
        book(**sheets)
    skipped = book(CMR + ENTRY + f'sheet = "{other}"\nskip = true', **sheets)
    both = book(CMR + ENTRY + 'constants.country = "CMR"', **sheets)
    assert (rice_area(skipped), rice_area(both), warnings(skipped)) == (3000, 3000 + 9000, "")
    assert "another country" not in warnings(both)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Chad": rice(9000)},
        {"rice_gabon 2000": rice(9000)},
        {"Sheet1": rice(9000, "Rice in Equatorial Guinea, 2000")},
        {"Sheet1": rice(9000, "RÉPUBLIQUE DU TCHAD")},
        {"Sheet1": rice(9000, "Riz en Côte d'Ivoire")},
    ],
)
def test_another_country_s_name_alone_is_a_warning(sheets):
    inputs = book(**sheets)
    assert rice_area(inputs) == 9000
    assert "seems to name another country" in warnings(inputs)


def test_so_is_one_in_the_name_of_a_file():
    table = "year,water_regime,area_ha,days\n2000,irrigated,9000,120"
    assert "'rice_chad' seems to name another country" in warnings(read(CMR, rice_chad=table))


@pytest.mark.parametrize(
    "sheets",
    [
        *({name: rice(9000)} for name in ("Niger State", "CAN", "Mar", "NO", "FRA 2020", "Cameroon")),
        *(
            {"Sheet1": rice(9000, title)}
            for title in (
                *("Rice around Lake Chad", "Bassin du Congo", "Guinea savanna", "Rice And Other Crops Per Year"),
                *("Source: Japan and Norway", "Cameroon, near Chad", "Seed from China"),
            )
        ),
    ],
)
def test_a_place_or_a_word_is_no_country(sheets):
    inputs = book(**sheets)
    assert (rice_area(inputs), warnings(inputs)) == (9000, "")


def test_a_sheet_that_a_mapping_calls_a_region_is_one():
    inputs = book(CMR + ENTRY + 'constants.region = "Niger"', Niger=rice(9000))
    assert (rice_area(inputs), warnings(inputs)) == (9000, "")
