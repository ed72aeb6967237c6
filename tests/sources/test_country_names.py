"""Former and everyday names of countries, and advice that never points to another country."""

import pytest

from landledger import InputError
from landledger.methods.countries import check_codes, countries, country_names
from landledger.sources.cells.country_names import country_advice, country_code, listed_country
from tests.building import Inventory, years


@pytest.mark.parametrize(
    ("name", "code"),
    [
        *(("Burma", "MMR"), ("Zaïre", "COD"), ("Congo", "COG"), ("Cape Verde", "CPV"), ("East Timor", "TLS")),
        *(("Turquie", "TUR"), ("the Netherlands", "NLD"), ("St. Lucia", "LCA"), ("Trinidad & Tobago", "TTO")),
        *(("Korea, Rep.", "KOR"), ("UK", "GBR"), ("cm", "CMR"), ("NA", "NAM"), ("NE", "NER"), ("NO", "NOR")),
    ],
)
def test_a_name_or_a_code_of_two_letters(name, code):
    assert country_code(name) == code


def test_every_listed_name_leads_to_its_own_country():
    assert [(code, name) for code, name in country_names().rows() if country_code(name) != code] == []
    assert set(country_names()["country"]) == set(countries()["country"])


def test_a_notation_key_is_no_country_outside_a_column_of_countries():
    assert [listed_country(text) for text in ("NO", "IE", "TO:")] == [None] * 3


@pytest.mark.parametrize(
    "name", ["Slovania", "Nigera", "Rhodesia", "Guinee Conakri", "Czechoslovakia", "USSR", "Korea", "Asia", "Iberia"]
)
def test_no_other_country_is_suggested(name):
    assert country_code(name) is None
    assert "nearest" not in country_advice(name)


@pytest.mark.parametrize(("given", "hint"), [("UK", "is GBR.$"), ("Turkey", "is TUR.$"), ("ZZ", "country.$")])
def test_the_settings_hint_only_at_the_country_meant(given, hint):
    with pytest.raises(InputError, match=hint):
        check_codes([given])


def test_faults_of_a_country_outside_the_project_do_not_block_it():
    sales = "country,year,product,quantity,unit\nXAA,2000,urea,100,t\nXAB,2000,urea,{},t\n"
    inventory = Inventory(years(2000, 2000, ["XAA"]), first=sales.format(1), second=sales.format(2))
    assert inventory.tonnes(2000, "3.H") == pytest.approx(100 * 0.2 * 44 / 12)
