"""`make bench`: times and peak memory, as ratios to references measured in the same run.

LANDLEDGER_REFERENCE_DATA/world holds FAO's files. Name some of the benchmarks to run only those.
BONSAI_PYTHON is a Python that has bonsai-ipcc 0.5.3.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.bench.maps import maps
from tests.writing import write_project

REPEATS = 3
DATA = Path(os.environ.get("LANDLEDGER_REFERENCE_DATA", "data")).resolve()
FLOOR = """
import pathlib, sys, zipfile
import dagster, duckdb, pandera.polars, polars, pyarrow
for path in pathlib.Path(sys.argv[1]).iterdir():
    data = path.read_bytes() if path.suffix == ".csv" else (found := zipfile.ZipFile(path)).read(found.namelist()[0])
    polars.read_csv(data, infer_schema=False, encoding="utf8-lossy")
"""


def measure(*arguments):
    """Seconds and peak megabytes of a Python process."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        log.seek(0)
        assert status == 0, log.read().decode()
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def printed(*command):
    """The figure that a command prints last."""
    return float(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()[-1])


def landledger(folder, *arguments):
    return measure("-m", "landledger", *arguments, "--project", folder)


def afresh(folder):
    for made in ("store", ".landledger"):
        shutil.rmtree(folder / made, ignore_errors=True)
    return landledger(folder, "refresh")


def made(kind, folder, size):
    """In a process of its own, whose memory a measured process would otherwise inherit."""
    measure(
        "-c",
        f"import pathlib, sys; from tests.bench import projects; projects.{kind}(pathlib.Path(sys.argv[1]), {size})",
        folder,
    )
    return folder


def world(folder, settings=""):
    shutil.copytree(DATA / "world", folder / "inputs", copy_function=shutil.copyfile, dirs_exist_ok=True)
    (folder / "inputs").chmod(0o755)
    return write_project(folder, settings)


def show(what, measured, ratio="", limit=""):
    print(f"{what:<38}{measured[0]:8.2f} s{measured[1]:8.0f} MB   {ratio:<34}{limit}", flush=True)


def in_turns(works):
    """The median of each, taken in turns so that a slow minute slows all alike."""
    rounds = [{name: work() for name, work in works.items()} for _ in range(REPEATS)]
    return {
        name: (statistics.median(found[name][0] for found in rounds), max(found[name][1] for found in rounds))
        for name in works
    }


def floor(work):
    whole, one = world(work / "world"), world(work / "one", '[inventory]\ncountries = ["CMR"]')
    works = {
        "The floor": (lambda: measure("-c", FLOOR, DATA / "world"), ""),
        "World": (lambda: afresh(whole), "7 x, 2000 MB"),
        "One country": (lambda: afresh(one), "3 x"),
        "Nothing changed": (lambda: landledger(whole, "refresh"), "1.5 x"),
        "--help": (lambda: measure("-m", "landledger", "--help"), "0.5 x"),
        "versions": (lambda: landledger(whole, "versions"), "0.5 x"),
        "sql": (lambda: landledger(whole, "sql", "SELECT sum(tonnes) FROM emissions"), "0.5 x"),
    }
    found = in_turns({name: run for name, (run, _) in works.items()})
    for name, measured in found.items():
        show(name, measured, f"{measured[0] / found['The floor'][0]:.2f} x the floor", works[name][1])


def strata(work):
    small, large = (made("strata", work / str(count), count) for count in (1000, 10_000))
    few, many = in_turns({"few": lambda: afresh(small), "many": lambda: afresh(large)}).values()
    show("1,000 strata", few)
    show("10,000 strata", many, f"{many[0] / few[0]:.1f} x time, {many[1] / few[1]:.1f} x memory", "12 x")
    each = {"a whole refresh": many[0] / 10_000 / 31}
    each["N2O and soil carbon"] = printed(sys.executable, "-m", "tests.bench.equations", large) / 10_000 / 31
    peer = os.environ.get("BONSAI_PYTHON")
    theirs = printed(peer, Path(__file__).with_name("peer.py")) if peer else None
    for name, ours in each.items():
        against = f"; bonsai-ipcc's N2O and soil take {theirs * 1000:.1f} ms, {theirs / ours:,.0f} x" if theirs else ""
        print(f"Per stratum-year, {name}: {ours * 1000:.4f} ms{against}")


def points(work):
    show("A million points, 30 years", afresh(made("points", work / "points", 10**6)), limit="120 s, 6000 MB")


def faostat(work):
    show("FAOSTAT, four million rows", afresh(made("crops", work / "crops", 4 * 10**6)), limit="1500 MB")


def editions(work):
    folders = {name: world(work / name, f'[method]\nedition = "{name}"') for name in ("2006", "1996", "2003", "2019")}
    found = in_turns({name: lambda folder=folder: afresh(folder) for name, folder in folders.items()})
    for name, measured in found.items():
        show(f"World, edition {name}", measured, f"{measured[0] / found['2006'][0]:.2f} x 2006", "1.5 x")


def draws(work):
    for name, countries, limit in (("Brazil", '["BRA"]', "5 s more"), ("World", '"all"', "180 s, 4000 MB")):
        settings = f"[inventory]\ncountries = {countries}\n[uncertainty]\ndraws = "
        plain, drawn = (afresh(world(work / "draws", f"{settings}{count}")) for count in (0, 10_000))
        show(f"{name}, 10,000 draws", drawn, f"{drawn[0] - plain[0]:.1f} s more than without", limit)


def history(work):
    folder, found, sizes = world(work / "history"), [], []
    for version in range(1, 31):
        write_project(folder, factors=f"factor,value,unit,source\nef1,{0.01 + version / 10_000},kg N2O-N/kg N,trial")
        found.append(landledger(folder, "refresh"))
        sizes.append(sum(path.stat().st_size for path in (folder / "store").rglob("*")) / 1e6)
    show("World, version 2", found[1])
    show("World, version 30", found[-1], f"{found[-1][0] / found[1][0]:.2f} x version 2", "1.5 x")
    warehouse = (folder / "warehouse.duckdb").stat().st_size / 1e6
    print(
        f"Store: {sizes[0]:.0f} MB, then {(sizes[-1] - sizes[0]) / 29:.0f} MB a version. Warehouse of 30: {warehouse:.0f} MB"
    )


def scorecard(work):
    from tests.bench import scorecard

    scorecard.of_world(DATA, world(work / "scorecard"))


if __name__ == "__main__":
    # The scorecard computes in this process, whose memory every later measurement would inherit.
    for benchmark in (floor, strata, points, faostat, editions, draws, history, maps, scorecard):
        if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory() as scratch:
                benchmark(Path(scratch))
