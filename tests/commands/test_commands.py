import json
import subprocess
import sys

import pytest

from landledger import open_project
from landledger.methods import vocabulary
from tests.building import LAND, SALES, command, succeed
from tests.writing import write_project


def test_the_demo_reaches_every_use_pool_and_gas(demo):
    ran = succeed(None, "demo", demo)
    emissions = open_project(demo).sql("SELECT * FROM emissions WHERE tonnes <> 0")
    assert set(emissions["land_use"].drop_nulls()) == set(vocabulary.LAND_USES)
    assert set(emissions["pool"].drop_nulls()) == set(vocabulary.POOLS)
    assert set(emissions["gas"]) == set(vocabulary.GASES)
    assert "Forest land" in ran.out


def test_lost_land_exits_with_3_and_publishes_nothing(project):
    write_project(project, land=LAND.replace("4500", "4450"))
    ran = command(project, "refresh")
    assert ran.code == 3
    assert "XAA, 2005 (tropical_moist, sandy): 50 ha vanish" in ran.err
    assert "inputs/land.csv lines 4-5" in ran.err
    assert "Nothing was published" in ran.err
    assert not (project / "store").exists()


def test_init_writes_a_template_that_adds_nothing_until_it_is_filled(tmp_path):
    succeed(None, "init", tmp_path, "--country", "xaa", "--offline")
    write_project(tmp_path, land=LAND)
    listed = json.loads(succeed(tmp_path, "check", "--format", "json").out)
    assert {row["file"]: row["rows"] for row in listed if row["rows"]} == {"inputs/land.csv": 4}
    assert "land areas" in [row["recognised_as"] for row in listed if "tables.xlsx" in row["file"]]
    assert command(None, "init", tmp_path, "--country", "XAA").code == 2


def test_check_lists_every_problem_and_what_each_file_is(project):
    write_project(project, land=LAND.replace("sandy", "sandi", 1), sales=SALES.replace("100", "lots"))
    ran = command(project, "check")
    assert (ran.code, "land.csv line 2" in ran.err, "sales.csv line 2" in ran.err) == (2, True, True)
    assert "fertiliser sales" in ran.out


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            "[inventory]\nfirst_yaer = 2000",
            "line 2: there is no setting inventory.first_yaer. Did you mean inventory.first_year?",
        ),
        ('[[reading.files]]\npth = "land.csv"', "Did you mean reading.files.path?"),
        ('[inventory]\ngwp = "AR7"', "inventory.gwp = 'AR7'"),
        ('[inventory]\ncountries = ["FRA"]', "No input holds any figure for FRA"),
        ("[inventory\n", "not valid TOML"),
        ('[[reading.files]]\npath = "lnd.csv"', "fits no file"),
    ],
)
def test_bad_settings_exit_with_2(project, settings, message):
    ran = command(write_project(project, settings), "refresh")
    assert (ran.code, message in ran.err) == (2, True), ran.err


def test_light_commands_do_not_import_dagster(published):
    script = """
import contextlib, sys
from landledger._cli import main
for arguments in (["--help"], ["versions"], ["sql", "SELECT 1"], ["refresh"]):
    with contextlib.suppress(SystemExit):
        main(arguments)
print("imported:", sorted({"dagster", "polars"} & set(sys.modules)))
"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=published, capture_output=True, text=True)
    assert "Nothing changed" in ran.stdout
    assert "imported: []" in ran.stdout


def test_check_lists_lost_land_beside_the_faults_of_other_files(project):
    write_project(project, land=LAND.replace("4500", "4450"), sales=SALES.replace("100", "lots"))
    ran = command(project, "check")
    assert (ran.code, "sales.csv line 2" in ran.err, "50 ha vanish" in ran.err) == (2, True, True)
    write_project(project, sales=SALES, fires="country,year,class,burned_ha\nXAA,2000,woodlot,5")
    ran = command(project, "check")
    assert ("50 ha vanish" in ran.err, "'woodlot' is not defined" in ran.err) == (True, True)


def test_json_keeps_columns_that_share_a_name(demo):
    assert json.loads(succeed(demo, "sql", "SELECT 1 AS a, 2 AS a", "--format", "json").out) == [{"a": 1, "a_1": 2}]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("report --out {}", "is a folder"),
        ("report --out {}/inventory.toml", "the project's own files"),
        ("export archive --out {}/out --country XAA", "a whole version"),
        ("explain --year 2020 --category 4.B --pool soil", "There is no pool 'soil'"),
        ("explain --year 2020 --category 4.B --gas N20", "There is no gas 'N20'"),
        ("factors soc_ref --edition 2006,2019", "one edition"),
    ],
)
def test_a_mistaken_argument_exits_with_2(demo, arguments, message):
    ran = command(demo, *(word.format(demo) for word in arguments.split()))
    assert (ran.code, message in ran.err) == (2, True), ran.err


def test_a_project_cannot_be_created_inside_a_file(tmp_path):
    (tmp_path / "file").touch()
    assert command(None, "init", tmp_path / "file", "--country", "CMR", "--offline").code == 2
    assert command(None, "demo", tmp_path / "file" / "demo").code == 2
