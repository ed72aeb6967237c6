"""The last version stays whole, whatever happens to a run."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from landledger import open_project
from landledger.warehouse.store import Store
from tests.building import SALES, command, succeed
from tests.killing import refresh_until
from tests.writing import write_project

UREA = "SELECT round(sum(tonnes) * 12 / 44 / 0.2) FROM emissions WHERE category = '3.H' AND year = 2005"


def sell(folder, tonnes):
    write_project(folder, sales=SALES.replace("200,t", f"{tonnes},t"))


def in_the_file(folder, query=UREA):
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as connection:
        return connection.sql(query).fetchall()[0][0]


def holding(code, *arguments):
    """A process that runs some code, says so, and waits."""
    process = subprocess.Popen(
        [sys.executable, "-c", f"import sys\n{code}\nprint(flush=True); input()", *map(str, arguments)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )
    assert process.stdout.readline()
    return process


def test_a_second_writer_exits_with_4_and_a_dead_one_leaves_no_lock(project):
    code = "import pathlib, landledger.warehouse.store as s; lock = s.Store(pathlib.Path(sys.argv[1])).lock(); lock.__enter__()"
    with holding(code, project) as other:
        assert command(project, "refresh").code == 4
        other.kill()
    succeed(project, "refresh")


@pytest.mark.parametrize("read_only", [True, False])
def test_a_refresh_publishes_while_the_warehouse_is_open(published, read_only):
    code = f"import duckdb; held = duckdb.connect(sys.argv[1], read_only={read_only}); held.sql('CREATE {'TEMP' * read_only} TABLE mine AS SELECT 1')"
    with holding(code, published / "warehouse.duckdb") as analyst:
        assert open_project(published).sql(UREA).item() == 200
        sell(published, 300)
        succeed(published, "refresh")
        analyst.kill()
    assert in_the_file(published) == 300


def test_a_warehouse_that_cannot_be_replaced_is_caught_up_later(published, monkeypatch):
    def in_use(*_):
        raise PermissionError

    sell(published, 300)
    with monkeypatch.context() as windows:
        windows.setattr("landledger.warehouse.database.move_in", in_use)
        ran = command(published, "refresh")
    assert "Version 2 was published, and is safe in the store" in ran.err
    assert (in_the_file(published), open_project(published).sql(UREA).item()) == (200, 300)
    succeed(published, "refresh")
    assert in_the_file(published) == 300


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
@pytest.mark.parametrize("half", [0, 1])
def test_kills_spread_over_a_run(published, tmp_path, half):
    def refresh_a_copy(moment):
        copy = shutil.copytree(published, tmp_path / f"at {moment}")
        return copy, *refresh_until(copy, moment)

    sell(published, 300)
    file_operations, outcomes = refresh_a_copy(0)[2], set()
    for kill in range(1 + half, 31, 2):
        copy, code, _ = refresh_a_copy(kill * file_operations // 30)
        assert code == -signal.SIGKILL
        succeed(copy, "verify")
        outcomes.add((Store(copy).current().version, open_project(copy).sql(UREA).item()))
        assert in_the_file(copy) in (200, 300)
        succeed(copy, "refresh")
        assert (in_the_file(copy), in_the_file(copy, "SELECT count(DISTINCT version) FROM emission_history")) == (
            300,
            2,
        )
    assert outcomes == {(1, 200), (2, 300)}


@pytest.mark.parametrize("writes", [0, 3])
def test_a_full_disk_leaves_the_last_version(published, monkeypatch, writes):
    write, left = Path.write_bytes, iter(range(writes))

    def filling(path, data):
        if next(left, None) is None:
            write(path, data[:10])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    sell(published, 300)
    with monkeypatch.context() as disk:
        disk.setattr(Path, "write_bytes", filling)
        ran = command(published, "refresh")
    assert (ran.code, "No space left" in ran.err, "Version 1 is still current" in ran.err) == (2, True, True)
    succeed(published, "verify")
    succeed(published, "refresh")
    assert in_the_file(published) == 300


@pytest.mark.parametrize("kind", ["raw", "tables", "versions"])
def test_verify_names_a_changed_file(published, kind):
    path = next((published / "store" / kind).iterdir())
    path.write_bytes(path.read_bytes().replace(b"A", b"B"))
    ran = command(published, "verify")
    assert (ran.code, path.name in ran.err) == (2, True)


def test_a_newer_store_is_refused_and_left_alone(published):
    (published / "store" / "format.json").write_text(json.dumps({"format": 2}))
    for arguments in (["refresh"], ["sql", "SELECT 1"], ["versions"], ["rebuild"]):
        ran = command(published, *arguments)
        assert (ran.code, "Install a newer landledger" in ran.err) == (2, True)


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM emissions",
        "SELECT 1; DROP TABLE emissions",
        "COPY emissions TO '{folder}/out.csv'",
        "EXPLAIN ANALYZE COPY emissions TO '{folder}/out.csv'",
        "SELECT * FROM read_text('{folder}/inventory.toml')",
        "COPY (PIVOT totals ON year USING sum(co2e_tonnes)) TO '{folder}/out.csv'",
        "CREATE TABLE wide AS PIVOT totals ON year USING sum(co2e_tonnes)",
        "ATTACH '{folder}/other.duckdb'",
        "SET enable_external_access = true",
        "",
    ],
)
def test_sql_changes_nothing_and_reads_no_file(published, query):
    def contents():
        return {path: path.read_bytes() for path in published.rglob("*") if path.is_file()}

    before = contents()
    assert command(published, "sql", query.format(folder=published)).code == 2
    assert contents() == before


def test_every_table_and_column_has_a_comment(published):
    uncommented = """SELECT count(*) FROM (SELECT comment FROM duckdb_columns() WHERE NOT internal
        UNION ALL SELECT comment FROM duckdb_tables() UNION ALL SELECT comment FROM duckdb_views() WHERE NOT internal)
        WHERE comment IS NULL"""
    assert in_the_file(published, uncommented) == 0
    assert (
        in_the_file(published, "SELECT tags['storage_version'] FROM duckdb_databases() WHERE NOT internal") == "v1.0.0+"
    )
