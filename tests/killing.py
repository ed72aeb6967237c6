"""Runs a refresh in a process that is killed at one of its operations on the project's files."""

import multiprocessing
import os
import signal
import sys
import tempfile
from pathlib import Path

from landledger._cli import main

_OPERATIONS = ("open", "os.rename", "os.remove", "shutil.copyfile")


def _refresh(folder, moment, log):
    def count(event, arguments):
        if event in _OPERATIONS and str(folder) in str(arguments[0]):
            os.write(file, b".")
            if os.fstat(file).st_size == moment:
                os.kill(os.getpid(), signal.SIGKILL)

    file = os.open(log, os.O_WRONLY)
    sys.addaudithook(count)
    main(["refresh", "--project", str(folder)])


def refresh_until(folder, moment):
    """The exit code, and the number of operations reached. The libraries are loaded once for all such runs."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["dagster", "pandera.polars", "scipy.special", "scipy.sparse"])
    with tempfile.NamedTemporaryFile() as log:
        process = context.Process(target=_refresh, args=(folder, moment, log.name))
        process.start()
        process.join()
        return process.exitcode, Path(log.name).stat().st_size
