"""Which landledger this is, and which one a version needs."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import polars as pl
import pytest

from landledger.pipeline.software import how_to_install
from landledger.pipeline.version import of_checkout
from landledger.warehouse.store import Store
from tests.building import succeed


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_each_commit_has_its_own_number_in_a_shallow_clone_too(tmp_path):
    def git(*arguments):
        who = ("-c", "user.name=Test", "-c", "user.email=test@example.org")
        return subprocess.run(
            ["git", *who, *arguments], cwd=tmp_path, check=True, capture_output=True, text=True
        ).stdout

    def commit(text):
        (tmp_path / "file").write_text(text)
        git("add", "file")
        git("commit", "-m", text)
        return git("rev-parse", "HEAD")[:12]

    assert of_checkout(tmp_path) is None
    git("init")
    first = commit("one")
    assert re.fullmatch(rf"0\.1\.0\.post\d{{14}}\+g{first}", of_checkout(tmp_path))
    git("tag", "v1.2.0")
    assert of_checkout(tmp_path) == "1.2.0"
    second = commit("two")
    assert re.fullmatch(rf"1\.2\.0\.post\d{{14}}\+g{second}", of_checkout(tmp_path))
    git("clone", "--depth=1", "--no-tags", tmp_path.as_uri(), "shallow")
    assert of_checkout(tmp_path / "shallow").endswith(f"+g{second}")
    (tmp_path / "file").write_text("three")
    assert of_checkout(tmp_path).endswith(f"+g{second}.edited")


def test_a_manifest_names_its_software_and_says_what_to_install(published):
    manifest = Store(published).current()
    assert succeed(None, "--version").out == f"landledger {manifest.software}\n"
    advice = how_to_install(replace(manifest, software="0.1.0.post20270101000000+gabc123abc123"))
    assert ("git checkout abc123abc123" in advice, f"polars=={pl.__version__}" in advice) == (True, True)
    released = "5f42b1af3b9c40377a4c6ecd906a91a18a153b25b9420c11f48dfb02baca0bb3"
    first = replace(manifest, software="0.1.0", libraries={})
    assert "git checkout 5385298" in how_to_install(replace(first, software_hash=released))
    assert "commit is not recorded" in how_to_install(first)


def test_csv_is_utf_8_on_any_console(published):
    arguments = [sys.executable, "-m", "landledger", "sql", "SELECT 'Forêt 森' AS name", "--format", "csv"]
    ran = subprocess.run(
        arguments, cwd=published, env={**os.environ, "PYTHONIOENCODING": "cp1252"}, capture_output=True
    )
    assert ran.stdout.decode().split("\n")[1].strip() == "Forêt 森"
