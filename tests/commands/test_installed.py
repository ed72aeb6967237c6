"""Installed outside the checkout, landledger has all its modules and data."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from landledger.pipeline.version import of_checkout

ROOT = Path(__file__).parents[2]


def run(*arguments, **options):
    ran = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs(source, tmp_path):
    if source == "wheel":
        run("-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT, cwd=tmp_path)
    elif not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    site, package = tmp_path / "site", next(tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}")
    run("-m", "pip", "install", "--no-deps", "--no-index", "--no-build-isolation", "--target", site, package)
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == {"bin", "landledger"}
    if source == "wheel":
        rooms = ("assets", "checks", "methods", "pipeline", "reports", "sources", "warehouse")
        files = (path for room in rooms for path in (ROOT / room).rglob("*.*") if "__pycache__" not in path.parts)
        assert [path for path in files if not (site / "landledger" / path.relative_to(ROOT)).exists()] == []
        front = (path for name in ("_app", "_cli", "_language") for path in (ROOT / "landledger" / name).rglob("*.*"))
        files = (path for path in front if "__pycache__" not in path.parts)
        assert [path for path in files if not (site / path.relative_to(ROOT)).exists()] == []
    # -S leaves out the hook of the editable install, so only the libraries come from this environment.
    path = os.pathsep.join([str(site), str(Path(pytest.__file__).parents[1])])
    shown = run("-S", "-m", "landledger", "demo", cwd=tmp_path, env={**os.environ, "PYTHONPATH": path})
    assert "Published version 1: XAA" in shown
    if (ROOT / ".git").exists():
        (installed,) = site.glob("*.dist-info")
        assert of_checkout(ROOT).removesuffix(".edited") in installed.name


def test_a_copy_without_git_builds_a_wheel(tmp_path):
    hidden = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "tests")
    copy = shutil.copytree(ROOT, tmp_path / "copy", symlinks=True, ignore=hidden)
    run(
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--no-compile",
        "--target",
        tmp_path / "site",
        copy,
    )
    assert (tmp_path / "site" / "landledger-0.1.0+unknown.dist-info").exists()
