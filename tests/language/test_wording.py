"""Messages reach the reader in her language, and the language changes nothing else."""

import csv
import io
import json

import docx
import openpyxl
import pytest
from docx.oxml.ns import qn

from landledger import open_project
from landledger._language import VARIABLE, Language
from landledger._language.catalogues import catalogue
from landledger._language.recognising import GAP
from landledger.reports import naming
from landledger.sources.own import templates
from landledger.sources.own.tables import TABLES
from tests.building import LAND, command, read, succeed
from tests.language.catalogues import OTHER_LANGUAGES
from tests.language.leftovers import has_english
from tests.writing import write_project

FRENCH = Language("fr")


def plain(text):
    return text.replace("\xa0", " ").replace("\u202f", " ")


@pytest.mark.parametrize(
    ("english", "french"),
    [
        (
            "inputs/my land.csv line 3, column 'is not a year.': 'forest and more' is not known here. Did you mean forest?",
            "inputs/my land.csv ligne 3, colonne 'is not a year.' : 'forest and more' n'est pas connu ici. Vouliez-vous dire forest ?",
        ),
        (
            "Land is not conserved in XAA, 2015 (tropical_moist, sandy): 1,250.5 ha appear.",
            "Les terres ne sont pas conservées pour XAA, 2015 (tropical humide, sablonneux) : 1 250,5 ha apparaissent.",
        ),
        ("Nothing was published. Version 7 is still current.", "Rien n'a été publié. La version 7 reste en vigueur."),
        ("  inputs/land.csv lines 14-19, 122", "  inputs/land.csv lignes 14-19, 122"),
        ("A remark that is no message.", "A remark that is no message."),
    ],
)
def test_a_message_keeps_its_values_and_the_users_own_words(english, french):
    assert plain(FRENCH.reword(english)) == french
    assert Language().reword(english) == english


@pytest.mark.parametrize("code", OTHER_LANGUAGES)
def test_every_sentence_is_found_again_from_its_english_wording(code):
    language, sentences = (
        Language(code),
        [found for found in catalogue(code) if found.endswith(".") and len(found) > 40],
    )
    # A value that follows another at once is a clause, and begins with its own space.
    filled = (GAP.sub(lambda gap: f"X{gap[1]}", sentence.replace("}{", "} {")) for sentence in sentences)
    assert [text for text in filled if language.reword(text) == text] == []


def test_the_variable_goes_before_the_setting_even_if_the_settings_are_faulty(tmp_path, monkeypatch):
    write_project(tmp_path, '[inventory]\nlanguage = "es"\nfirst_yaer = 2000', land=LAND)
    assert (
        "no existe el ajuste inventory.first_yaer. ¿Quería decir inventory.first_year?"
        in command(tmp_path, "check").err
    )
    monkeypatch.setenv(VARIABLE, "fr")
    assert "il n'y a pas de réglage inventory.first_yaer" in command(tmp_path, "check").err


def test_the_language_makes_no_version_and_leaves_tables_and_acceptances_alone(published):
    settings, project = published / "inventory.toml", open_project(published)
    warning_id, detail = project.sql("SELECT warning_id, detail FROM check_results WHERE NOT passed").row(0)
    settings.write_text(settings.read_text() + 'language = "fr"\n')
    assert "La version 1 reste en vigueur" in succeed(published, "refresh").out
    assert f"Avertissement {warning_id}" in succeed(published, "check", "--all").err
    succeed(published, "accept", warning_id, "--reason", "Known")
    succeed(published, "refresh")
    settings.write_text(settings.read_text().replace('"fr"', '"es"'))
    assert warning_id not in succeed(published, "check", "--all").err
    assert project.sql("SELECT detail FROM check_results WHERE accepted_reason = 'Known'").item() == detail
    assert next(csv.reader(io.StringIO(succeed(published, "versions", "--format", "csv").out)))[:3] == [
        "version",
        "created_at",
        "reason",
    ]
    assert json.loads(succeed(published, "check", "--format", "json").out)[0]["recognised_as"] == "land areas"


@pytest.mark.parametrize("code", OTHER_LANGUAGES)
def test_explain_and_the_document_hold_no_english(demo, tmp_path, monkeypatch, code):
    monkeypatch.setenv(VARIABLE, code)
    succeed(demo, "export", "nid", "--out", tmp_path)
    texts = [found.text for found in docx.Document(tmp_path / "NID_XAA.docx").element.body.iter(qn("w:p"))]
    for category in ("3", "4"):
        texts += succeed(demo, "explain", "--year", 2020, "--category", category).out.splitlines()
    own_sources = set(open_project(demo).sql("SELECT source FROM factors WHERE origin = 'project'")["source"])
    assert [text for text in texts if has_english(text) and not any(own in text for own in own_sources)] == []


def filled_template(path, tables, language):
    templates.write_template(path, tables, language)
    book, buffer = openpyxl.load_workbook(path), io.BytesIO()
    for table in tables:
        for row in templates.example_of(table, language):
            book[templates.sheet_name(table, language)].append(row)
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("code", OTHER_LANGUAGES)
def test_a_template_in_her_language_is_read_like_the_english_one(tmp_path, code):
    found, expected = (
        read(**{"t.xlsx": filled_template(tmp_path / "t.xlsx", TABLES, Language(one))}).tables for one in (code, "en")
    )
    assert not found["source_land_areas"].is_empty()
    for name, rows in expected.items():
        assert found[name].drop("file", "as_given", strict=False).equals(rows.drop("file", "as_given", strict=False)), (
            name
        )
    blank = read(**{"t.xlsx": (tmp_path / "t.xlsx").read_bytes()})
    assert all(rows.is_empty() for rows in blank.tables.values())


@pytest.mark.parametrize("code", OTHER_LANGUAGES)
def test_the_first_five_sheets_have_their_headers_and_lists_in_her_language(code):
    language = Language(code)
    columns = [(table, column) for table in templates.FIRST_TABLES for column in table.fields]
    columns = [(table, column) for table, column in columns if column.name != "unit"]  # Units are symbols.
    headers = {column.name for table, column in columns if templates.header_for(table, column, language) == column.name}
    words = {
        word for _, column in columns for word in column.words if templates.word_for(column, word, language) == word
    }
    assert {name for name in headers | words if language.name(name) != name} == set()


def test_a_new_project_has_five_sheets_and_the_rest_come_on_request(tmp_path):
    succeed(None, "init", tmp_path, "--country", "CIV", "--offline")
    book = openpyxl.load_workbook(tmp_path / "inputs" / "tables.xlsx")
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert shown == [
        "landledger guide",
        "land classes",
        "land areas",
        "land changes",
        "forest inventory",
        "fertiliser sales",
    ]
    succeed(None, "template", "rice", "Wood removals", "--out", tmp_path / "more.xlsx")
    assert openpyxl.load_workbook(tmp_path / "more.xlsx").sheetnames[1:3] == ["rice", "wood removals"]
    assert command(None, "template", "--all", "--out", tmp_path / "more.xlsx").code == 2


def test_a_version_s_causes_are_named_and_her_own_reason_is_kept():
    assert (
        naming.reason(Language("en"), "Changed: data:land, software") == "New data: land; Corrections to the software"
    )
    assert naming.reason(Language("en"), "Changed: my mind, and the soil") == "Changed: my mind, and the soil"


def test_the_meaning_of_a_factor_and_the_name_of_a_series_are_translated_inside_a_sentence():
    advice = "Give your own soc_ref in a table of factors, with its range: reference carbon of mineral soil, to 30 cm"
    assert plain(FRENCH.reword(advice)).endswith(": carbone de référence du sol minéral, sur 30 cm")
    warning = "In XAA, 8 years of 'fire, forest' (2013-2020) lie beyond its data and were filled. See filled_gaps."
    assert "de 'feu, forêt' (2013-2020)" in plain(FRENCH.reword(warning))
