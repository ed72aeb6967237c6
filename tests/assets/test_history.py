"""Versions, and the causes of every recalculation."""

import json
import os
import shutil
import subprocess
import sys

import polars as pl
import pytest
from pytest import approx

from landledger import open_project
from tests.building import LAND, SALES, command, succeed
from tests.writing import write_project

SETTINGS = "[inventory]\nfirst_year = 2000\n"
EF1 = "factor,value,unit,source\nef1,0.02,kg N2O-N/kg N,trial"


def causes(changes, **where):
    rows = changes.filter(**where) if where else changes
    return dict(rows.group_by("cause").agg(pl.col("change_co2e_tonnes").sum()).rows())


def total(folder, version):
    return open_project(folder).sql(f"SELECT sum(co2e_tonnes) FROM emission_history WHERE version = {version}").item()


def test_the_same_figures_in_another_file_are_no_change(published):
    (published / "inputs" / "sales.csv").unlink()
    write_project(
        published, **{"Ventes 2005.txt": "Pays;Produit;Unité;2005;2000\nxaa;Urée;kg;200 000;100 000".encode("utf-16")}
    )
    (published / "inputs" / "~$land.xlsx").write_bytes(b"lock")
    assert "Nothing changed. Version 1" in succeed(published, "refresh").out


def test_three_changes_give_three_causes_that_add_up(published):
    write_project(published, SETTINGS + 'gwp = "AR4"', sales=SALES.replace("200,t", "300,t"), factors=EF1)
    ran = succeed(published, "backfill", "--reason", "New survey")
    changes = open_project(published).diff(1, 2)
    assert set(causes(changes)) == {"data:fertiliser", "factor:ef1", "gwp"}
    assert all(cause in ran.out for cause in causes(changes))
    assert sum(causes(changes).values()) == approx(total(published, 2) - total(published, 1), abs=1e-6)
    assert causes(changes, category="3.H", year=2005) == approx({"data:fertiliser": 100 * 0.2 * 44 / 12})
    assert set(causes(changes, category="3.D.2.a", year=2000)) == {"gwp"}
    n2o = 44 / 28
    assert causes(changes, category="3.D.1.a", year=2005) == approx(
        {
            "data:fertiliser": 46 * 0.01 * n2o * 265,
            "factor:ef1": 138 * 0.01 * n2o * 265,
            "gwp": 138 * 0.02 * n2o * (298 - 265),
        }
    )
    assert causes(open_project(published).diff(2, 1)) == approx(
        {cause: -change for cause, change in causes(changes).items()}
    )
    assert open_project(published).versions()["reason"].to_list() == ["First version", "New survey"]


@pytest.mark.parametrize(
    ("settings", "tables", "expected"),
    [
        ('[land]\nhistory = "none"', {}, {"method:history"}),
        ("last_year = 2007", {}, {"coverage"}),
        ("", {"more": SALES.replace("XAA", "XAB")}, {"coverage"}),
        ("last_year = 2003", {"land": LAND.replace("5500", "5000").replace("4500", "5000")}, {"coverage", "data:land"}),
    ],
)
def test_each_kind_of_cause(published, settings, tables, expected):
    write_project(published, SETTINGS + settings, **tables)
    succeed(published, "refresh")
    found = causes(open_project(published).diff(1, 2))
    assert set(found) == expected
    assert sum(found.values()) == approx(total(published, 2) - total(published, 1))


def test_a_change_of_code_is_put_down_to_software(published, monkeypatch):
    monkeypatch.setattr("landledger.methods.gases.carbonates.LOSS", 1.0)
    monkeypatch.setattr("landledger.pipeline.fingerprint.software_hash", lambda: "other code")
    write_project(published, factors=EF1)
    succeed(published, "refresh")
    changes = open_project(published).diff(1, 2)
    assert causes(changes, category="3.H", year=2000) == approx({"software": 20 - 20 * 44 / 12})
    assert set(causes(changes, gas="N2O")) == {"factor:ef1"}
    assert command(published, "reproduce", 1).code == 3


def test_a_dry_run_shows_the_causes_and_publishes_nothing(published):
    write_project(published, factors=EF1)
    assert "factor:ef1" in succeed(published, "backfill", "--dry-run").out
    assert open_project(published).versions().height == 1


def test_moved_history_and_vanished_years_are_warned_of(published):
    write_project(published, sales="country,year,product,quantity,unit\nXAA,2000,urea,90000,t")
    ran = succeed(published, "refresh")
    assert "published year(s) moved by over 5 %" in ran.err
    assert "source_fertiliser_sales has lost" in ran.err


def test_a_release_keeps_its_version(published):
    succeed(published, "release", "BTR 1")
    write_project(published, sales=SALES.replace("200,t", "300,t"))
    succeed(published, "refresh")
    query = "SELECT round(tonnes * 12 / 44 / 0.2)::INT AS urea FROM emissions WHERE category = '3.H' AND year = 2005"
    assert succeed(published, "sql", query, "--version", "BTR 1", "--format", "csv").out == "urea\n200\n"
    assert succeed(published, "sql", query, "--format", "csv").out == "urea\n300\n"
    assert command(published, "release", "BTR 1").code == 2
    assert open_project(published).versions()["release"].to_list() == ["BTR 1", None]


@pytest.mark.parametrize("threads", ["1", "7"])
def test_a_version_is_reproduced_from_the_store_alone(tmp_path, threads):
    succeed(None, "demo", tmp_path / "demo")
    digest = open_project(tmp_path / "demo").versions()["results_hash"].item()
    moved = tmp_path / "Forêts d'été [2]"
    shutil.copytree(tmp_path / "demo" / "store", moved / "store")
    ran = subprocess.run(
        [sys.executable, "-m", "landledger", "reproduce", "1"],
        cwd=moved,
        env={**os.environ, "POLARS_MAX_THREADS": threads},
        capture_output=True,
        text=True,
    )
    assert (ran.returncode, digest in ran.stdout) == (0, True), ran.stderr
    succeed(moved, "rebuild")
    assert open_project(moved).sql("SELECT count(*) FROM totals").item() == 21


def test_an_edited_note_is_published(published):
    write_project(published, sales=SALES.replace("unit", "unit,note").replace("100,t", "100,t,Yearbook"))
    assert "no total moved" in succeed(published, "refresh").out


def test_an_upgrade_publishes_only_if_it_moves_a_figure_or_an_interval(published, monkeypatch):
    def upgrade(name):
        monkeypatch.setattr("landledger.pipeline.fingerprint.software_hash", lambda: name)
        return succeed(published, "refresh").out

    assert "Nothing changed" in upgrade("same results")
    monkeypatch.setattr("landledger.methods.uncertainty.defaults.ACTIVITIES", {"urea": 40})
    assert "The software changed; no total moved" in upgrade("other intervals")


def test_accepting_a_recalculation_keeps_the_reason_and_does_not_hide_it(published):
    query = "SELECT warning_id, accepted_reason FROM check_results WHERE check_name = 'history_moves'"
    write_project(published, sales=SALES.replace("100", "90000"))
    succeed(published, "refresh", "--reason", "New sales")
    succeed(published, "accept", open_project(published).sql(query).item(0, 0), "--reason", "A ministry's revision")
    succeed(published, "refresh")
    assert open_project(published).sql(query, version=3).item(0, 1) == "A ministry's revision"
    succeed(published, "report", "--out", published / "report.html")
    assert "Version 2. Reason given: New sales" in (published / "report.html").read_text(encoding="utf-8")


def test_a_diff_leaves_out_years_that_only_a_version_in_between_had(published):
    for first_year, gwp in ((1995, "AR5"), (1995, "AR4"), (2000, "AR4")):
        write_project(published, f'[inventory]\nfirst_year = {first_year}\ngwp = "{gwp}"')
        succeed(published, "refresh")
    changes = open_project(published).diff(1, 4)
    assert causes(changes) == approx({"gwp": total(published, 4) - total(published, 1)})
    assert changes["year"].min() == 2000


def test_a_diff_compares_two_versions_whatever_lay_between(published, monkeypatch):
    more = SALES.replace("200,t", "300,t")
    for tables in ({"sales": more}, {"factors": EF1}, {"sales": SALES.replace("200,t", "250,t")}):
        succeed(write_project(published, **tables), "refresh")
    # From 200 t of urea to 250 t at the old factor, and then the factor on 250 t. Version 2's 300 t play no part.
    n2o = 0.46 * 44 / 28 * 265
    expected = {"data:fertiliser": 50 * 0.01 * n2o, "factor:ef1": 250 * 0.01 * n2o}
    assert causes(open_project(published).diff(1, 4), category="3.D.1.a", year=2005) == approx(expected)

    (published / "inputs" / "factors.csv").unlink()
    succeed(write_project(published, sales=SALES), "refresh")
    assert succeed(published, "diff", 1, 5).out == "No figure moved.\n"
    assert "the sum of 6 years, 2000-2005" in succeed(published, "diff", 1, 4).err
    one_year = succeed(published, "diff", 1, 4, "--year", 2005, "--country", "xaa", "--format", "json")
    assert ({row["year"] for row in json.loads(one_year.out)}, one_year.err) == ({2005}, "")
    assert (
        "Neither version covers 1999, CMR" in command(published, "diff", 1, 4, "--year", 1999, "--country", "CMR").err
    )

    monkeypatch.setattr("landledger.pipeline.fingerprint.software_hash", lambda: "later code")
    assert open_project(published).diff(1, 5).is_empty()
    assert set(open_project(published).diff(2, 5)["cause"]) == {"data:fertiliser"}
