"""Two real Celery workers, with a Redis of their own on loopback."""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time

import pytest
from polars.testing import assert_frame_equal

from landledger import open_project
from tests.building import LAND, command, succeed
from tests.writing import write_project

pytestmark = [
    pytest.mark.skipif(not shutil.which("redis-server"), reason="needs redis-server"),
    pytest.mark.xdist_group("workers"),
]
STOCKS = "country,year,above_ground_carbon (t C/ha)\nXAB,2000,90\nXAB,2005,95\nXAC,2000,70\nXAC,2005,60"


@pytest.fixture
def three_countries(demo, tmp_path):
    shutil.copytree(demo / "inputs", tmp_path / "parts" / "inputs")
    more = {code: LAND.replace("XAA", code) for code in ("XAB", "XAC")}
    return write_project(tmp_path / "parts", "[inventory]\nfirst_year = 2000", stocks=STOCKS, **more)


@pytest.fixture
def workers(three_countries, monkeypatch):
    monkeypatch.delenv("LANDLEDGER_BROKER", raising=False)
    with subprocess.Popen(
        [sys.executable, "-m", "landledger", "workers"], cwd=three_countries, stdout=subprocess.PIPE, text=True
    ) as started:
        yield [int(word) for word in started.stdout.readline().split() if word.isdigit()]
        started.terminate()


@pytest.mark.slow
def test_workers_give_the_results_of_one_process_and_survive_a_kill(three_countries, workers, tmp_path):
    def same_as_one_process():
        alone = shutil.copytree(three_countries / "inputs", tmp_path / "alone" / "inputs", dirs_exist_ok=True).parent
        succeed(write_project(alone, (three_countries / "inventory.toml").read_text()), "refresh")
        for query in (
            "SELECT version, results_hash FROM versions",
            "SELECT * FROM explanations",
            "SELECT * FROM recalculations",
            "SELECT * FROM check_results",
            "SELECT * FROM uncertainty",
        ):
            assert_frame_equal(
                *(open_project(folder).sql(f"{query} ORDER BY ALL") for folder in (three_countries, alone))
            )

    succeed(three_countries, "refresh", "--parts", 3)
    same_as_one_process()

    def kill_once_both_compute():
        deadline = time.monotonic() + 60
        while len(list(three_countries.glob(".landledger/parts/*/[01]"))) < 2 and time.monotonic() < deadline:
            time.sleep(0.02)
        os.kill(workers[0], signal.SIGKILL)

    write_project(
        three_countries,
        '[inventory]\nfirst_year = 2000\ngwp = "AR4"\ncountries = ["XAA", "XAB"]',
        stocks=STOCKS.replace("95", "99"),
    )
    killer = threading.Thread(target=kill_once_both_compute)
    killer.start()
    ran = command(three_countries, "refresh", "--distributed")
    killer.join()
    assert (ran.code, "stopped answering" in ran.err, "Version 1 is still current" in ran.err) == (2, True, True), (
        ran.err
    )
    succeed(three_countries, "verify")
    succeed(three_countries, "refresh", "--parts", 2)
    same_as_one_process()

    write_project(three_countries, XAB=LAND.replace("XAA", "XAB").replace("4500", "4450"))
    ran = command(three_countries, "refresh", "--parts", 2)
    assert (ran.code, "50 ha vanish" in ran.err) == (3, True)
