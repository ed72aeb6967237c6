"""A version that was published by mistake."""

import pytest

from landledger import open_project
from landledger.warehouse.store import Store
from tests.building import SALES, command, succeed
from tests.warehouse.test_safety import UREA, in_the_file, sell
from tests.writing import write_project


def test_a_withdrawn_version_stays_in_the_store_and_does_not_come_back_unasked(published):
    project = open_project(published)
    sell(published, 2000)
    succeed(published, "refresh")
    assert "Only the latest" in command(published, "withdraw", 1, "--reason", "Wrong").err
    succeed(published, "withdraw", 2, "--reason", "A zero too many")
    versions = project.versions()
    assert versions["withdrawn"].to_list() == [None, "A zero too many", None]
    assert versions["results_hash"][2] == versions["results_hash"][0]
    assert (in_the_file(published), project.sql(UREA, version=2).item()) == (200, 2000)
    assert project.diff(2, 3).equals(project.diff(2, 1))
    assert project.diff(1, 3).is_empty()
    succeed(published, "verify")
    succeed(published, "reproduce", 3)

    write_project(published, sales=SALES.replace("200,t", "2000,t") + "    XAA,2003,urea,150,t")
    assert "Version 2 was withdrawn" in succeed(published, "refresh").out
    sell(published, 200)
    assert "Nothing changed. Version 3" in succeed(published, "refresh").out
    sell(published, 2000)
    assert (project.refresh().published, in_the_file(published)) == (False, 200)
    succeed(published, "refresh", "--republish")
    assert (Store(published).current().version, in_the_file(published)) == (4, 2000)


@pytest.mark.parametrize(("reason", "message"), [("Wrong", "no figures before"), (" ", "needs --reason")])
def test_what_cannot_be_withdrawn(published, reason, message):
    ran = command(published, "withdraw", 1, "--reason", reason)
    assert (ran.code, message in ran.err) == (2, True)
