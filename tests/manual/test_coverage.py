"""The coverage page is current and complete, and names only what exists."""

import pytest

from tests.manual import coverage
from tests.methods.test_factor_tables import READINGS


def numbers(edition, *items):
    return [row["number"] for row in coverage.register(edition, *items)]


def counted(last):
    return [f"{section}.{number}" for section, count in last.items() for number in range(1, count + 1)]


def test_the_page_is_current():
    assert coverage.PAGE.read_text(encoding="utf-8") == coverage.page()


def test_everything_in_the_guidance_is_listed_once():
    chapter = {"3.1": 2, "3.2": 33, "3.3": 15, "3.4": 17, "3.5": 6, "3.6": 1, "3.7": 3}
    appendices = {"3a.1": 4, "3a.2": 1, "3a.3": 12, "3a.4": 2}
    assert numbers("2003", "equation") == [*counted(chapter | appendices), "3a.4.3A", "3a.4.3B"]
    assert len(set(numbers("2003", "table", "left out"))) == len(numbers("2003", "table", "left out")) == 48
    assert numbers("2006", "equation") == counted({"5": 3, "8": 3})
    assert sorted([*numbers("2006", "table", "left out"), "5.4"]) == sorted(counted({"5": 14, "8": 4}))
    assert numbers("1996") == ["5A", "5B", "5C", "5D", "5E"]


@pytest.mark.parametrize("edition", ["1996", "2003", "2006"])
def test_every_published_number_is_listed_with_code_and_a_test(edition):
    rows = coverage.register(edition, "equation", "worksheet")
    assert coverage.published_numbers(edition) <= {row["number"] for row in rows}
    assert [row["number"] for row in rows if not (row["code"] and row["tests"])] == []


@pytest.mark.parametrize("edition", ["2003", "2006"])
def test_every_table_is_tested_and_none_left_out_has_rows(edition):
    assert [row["number"] for row in coverage.register(edition, "table") if not row["tests"]] == list(READINGS[edition])
    assert not set(numbers(edition, "left out")) & set(coverage.factor_files(edition))


@pytest.mark.parametrize(
    ("item", "column", "value"),
    [("equation", "code", "forest.no_such"), ("equation", "tests", "no_such"), ("table", "number", "9.9.9")],
)
def test_a_name_that_leads_nowhere_fails(monkeypatch, item, column, value):
    broken = [coverage.register("2003", item)[0] | {column: value}]
    whole = coverage.register
    monkeypatch.setattr(coverage, "register", lambda *keys: broken if keys == ("2003", item) else whole(*keys))
    with pytest.raises(LookupError, match=value):
        coverage.page()
