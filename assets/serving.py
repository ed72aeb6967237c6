"""Runs Dagster's webserver and daemon on a project, on loopback."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from landledger.assets.instance import SERVED_ALONE, make_home
from landledger.pipeline.settings import load_settings

_CODE = ("--module-name", "landledger.definitions")
_STOP_SECONDS = 20


def serve(project: Path, port: int, starting: Callable[[], None]) -> int:
    """Until it is stopped, or until one of the two ends, which stops the other. Returns the exit code."""
    home = make_home(project, load_settings(project).operations.keep_logs_days)
    environment = {**os.environ, "DAGSTER_HOME": str(home), "LANDLEDGER_PROJECT": str(project), SERVED_ALONE: "1"}
    commands = (
        ("dagster_webserver", *_CODE, "--host", "127.0.0.1", "--port", str(port)),
        ("dagster._daemon", "run", *_CODE),
    )
    # A shell's background jobs are set to ignore SIGINT, and their children would inherit that.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    starting()
    services: list[subprocess.Popen[bytes]] = []
    try:
        for command in commands:
            # They run in Dagster's own folder, so that no file of the project is importable as code.
            services.append(subprocess.Popen([sys.executable, "-m", *command], cwd=home, env=environment))
        while not (codes := [code for service in services if (code := service.poll()) is not None]):
            time.sleep(0.5)
        return codes[0] or 1
    except KeyboardInterrupt:
        return 0
    finally:
        _stop(services)


def _stop(services: list[subprocess.Popen[bytes]]) -> None:
    for service in services:
        service.terminate()
    for service in services:
        with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
            service.wait(_STOP_SECONDS)
        service.kill()
