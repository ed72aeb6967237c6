"""Text in more than one encoding."""

import pytest

from landledger.methods.errors import InputError
from landledger.sources.decoding import to_utf8


def test_a_stray_byte_in_utf8_spoils_no_other_name():
    data = "Forêt;Bélier\n".encode() + "Comoé\n".encode("cp1252")
    assert to_utf8("a.csv", data).decode() == "Forêt;Bélier\nComoé\n"


def test_another_code_page_is_refused_even_if_two_of_its_bytes_look_like_utf8():
    with pytest.raises(InputError, match="this is not text in UTF-8"):
        to_utf8("a.csv", "x茅,森林,农田,草地\n".encode("gbk"))
