"""Every message has its French and its Spanish, with the same values."""

import re
from collections import Counter

import pytest

from landledger._language.catalogues import catalogue
from landledger._language.recognising import GAP
from tests.language.catalogues import OTHER_LANGUAGES, identifiers


def lacking(wordings):
    return [identifier for identifier in identifiers() if not wordings.get(identifier)]


def unlike(wordings):
    """The messages whose gaps differ, or the commands and settings that they quote."""

    def fixed_parts(text):
        return Counter(GAP.findall(text)), sorted(re.findall(r"`[^`]*`|--[a-z-]+", text.replace(":code}", "}")))

    return [identifier for identifier, wording in wordings.items() if fixed_parts(identifier) != fixed_parts(wording)]


@pytest.mark.parametrize("code", OTHER_LANGUAGES)
def test_no_message_lacks_a_translation_and_none_is_left_over(code):
    assert lacking(catalogue(code)) == [], "run `make messages`, and fill in the empty wordings"
    assert catalogue(code).keys() <= identifiers().keys(), "run `make messages`"


@pytest.mark.parametrize("code", OTHER_LANGUAGES)
def test_a_message_has_the_same_values_in_every_language(code):
    assert unlike(catalogue(code)) == []


def test_these_tests_notice_a_fault():
    assert "Version {0}" in lacking({**catalogue("fr"), "Version {0}": ""})
    assert unlike({"{0} line {1}": "{0}, ligne {0}", "Run `check`.": "Lancez `vérifier`."}) == [
        "{0} line {1}",
        "Run `check`.",
    ]


def test_french_has_two_words_for_level_and_tier():
    """The French guidance calls a tier "niveau", so a level has to be something else."""
    of_levels = {
        identifier: text for identifier, text in catalogue("fr").items() if re.search(r"\b[Ll]evels?\b", identifier)
    }
    assert of_levels
    assert [
        text for identifier, text in of_levels.items() if "niveau" in text.lower() and "tier" not in identifier.lower()
    ] == []
