"""Starts workers, and with them a Redis on loopback unless a broker is named."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from landledger.methods.errors import InputError
from landledger.warehouse.disk import WORK_FOLDER

BROKER = "LANDLEDGER_BROKER"


def broker_of(project: Path) -> str | None:
    if find_spec("dagster_celery") is None:
        raise InputError(
            'Workers need the extra `celery`. In the folder of landledger\'s code, run: pip install ".[celery]"'
        )
    local = project / WORK_FOLDER / "broker"
    return os.environ.get(BROKER) or (local.read_text() if local.exists() else None)


@contextmanager
def _running(command: list[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def in_own_process(
    function: str, *arguments: str, broker: str, **options: Any
) -> AbstractContextManager[subprocess.Popen[bytes]]:
    """-P keeps the files of the current folder from being imported as code."""
    code = f"import sys; from landledger.assets.scale_out.job import {function}; {function}(*sys.argv[1:])"
    environment = {**os.environ, BROKER: broker, "DAGSTER_DISABLE_TELEMETRY": "1"}
    return _running([sys.executable, "-P", "-c", code, *arguments], env=environment, **options)


@contextmanager
def _local_redis(project: Path) -> Iterator[str]:
    program = shutil.which("redis-server")
    if program is None:
        raise InputError(f"Install redis-server, or name a broker in the variable {BROKER}.")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port, password = probe.getsockname()[1], secrets.token_hex(16)
    work, address = project / WORK_FOLDER, f"redis://:{password}@127.0.0.1:{port}/0"
    work.mkdir(exist_ok=True)
    with ExitStack() as held:
        for name, text in (
            ("redis.conf", f'bind 127.0.0.1\nport {port}\nrequirepass {password}\nsave ""\n'),
            ("broker", address),
        ):
            (work / name).touch(0o600)
            (work / name).write_text(text)
            held.callback((work / name).unlink, missing_ok=True)
        held.enter_context(_running([program, str(work / "redis.conf")], cwd=work, stdout=subprocess.DEVNULL))
        yield address


@contextmanager
def started(project: Path, count: int) -> Iterator[list[subprocess.Popen[bytes]]]:
    broker_of(project)
    with ExitStack() as held:
        broker = os.environ.get(BROKER) or held.enter_context(_local_redis(project))
        yield [
            held.enter_context(in_own_process("run_worker", f"landledger{os.getpid()}-{number}", broker=broker))
            for number in range(count)
        ]
