"""A store of each released format opens whole, and goes on.

In format_1.zip, version 1 (released as BTR1) has 200 t of urea in 2005, and version 2 has 300 t.
"""

import io
import zipfile
from pathlib import Path

import polars as pl
from pytest import approx

from landledger import open_project
from landledger.warehouse.store import Store
from tests.building import succeed
from tests.warehouse.test_safety import UREA, in_the_file, sell


def test_format_1(tmp_path):
    zipfile.ZipFile(Path(__file__).with_name("format_1.zip")).extractall(tmp_path)
    stored = {path: path.read_bytes() for path in (tmp_path / "store").rglob("*") if path.is_file()}
    project, store = open_project(tmp_path), Store(tmp_path)
    succeed(tmp_path, "verify")
    assert [project.sql(UREA, version=version).item() for version in ("BTR1", 2)] == [200, 300]
    moved = project.diff(1, 2).filter(year=2005, category="3.H")
    assert moved.select("cause", "change_tonnes").rows() == [("data:fertiliser", approx(100 * 0.2 * 44 / 12))]
    for name in store.current().tables:
        written = pl.read_parquet(io.BytesIO(store.parquet(store.current(), name)))
        assert store.read(2, name).select(written.columns).rows() == written.rows(), name
    succeed(tmp_path, "rebuild")
    assert in_the_file(tmp_path) == 300
    succeed(tmp_path, "export", "crt", "--out", tmp_path / "out", "--year", 2005, "--version", "BTR1")
    sell(tmp_path, 400)
    assert (project.refresh().version, in_the_file(tmp_path)) == (3, 400)
    assert all(path.read_bytes() == data for path, data in stored.items())
