import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.building import LAND, SALES, succeed
from tests.servers import serving
from tests.writing import write_project

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The slow tests go first, so that the quick ones even out the workers at the end."""
    items.sort(key=lambda item: item.get_closest_marker("slow") is None)


@pytest.fixture(scope="session")
def reference_data():
    """The folder of real FAO and national files, which are not ours to ship."""
    folder = os.environ.get("LANDLEDGER_REFERENCE_DATA")
    if not folder:
        pytest.skip("set LANDLEDGER_REFERENCE_DATA to the folder of real files")
    return Path(folder)


def small_project(folder):
    return write_project(folder, "[inventory]\nfirst_year = 2000\n", land=LAND, sales=SALES)


@pytest.fixture
def project(tmp_path):
    """A small project that has not been refreshed."""
    return small_project(tmp_path / "project")


@pytest.fixture(scope="session")
def published_once(tmp_path_factory):
    folder = small_project(tmp_path_factory.mktemp("published"))
    succeed(folder, "refresh")
    return folder


@pytest.fixture
def published(project, published_once):
    return shutil.copytree(published_once, project, dirs_exist_ok=True)


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving() as running:
        yield running


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo, published. Tests only read it."""
    folder = tmp_path_factory.mktemp("demo")
    succeed(None, "demo", folder)
    return folder
