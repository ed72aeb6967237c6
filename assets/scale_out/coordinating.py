"""Hands a run's countries to the workers, watches them, and takes their results into the run."""

import shutil
import subprocess
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

from landledger.assets.run import Run
from landledger.assets.scale_out.parts import join_parts, write_plan
from landledger.assets.scale_out.workers import BROKER, broker_of, in_own_process
from landledger.methods.errors import StoreError
from landledger.warehouse.disk import WORK_FOLDER, disk_errors

_PING_SECONDS = 2
_MISSES = 5


def _answering(app: Any) -> set[str]:
    try:
        return {name for reply in app.control.ping(timeout=_PING_SECONDS) for name in reply}
    except Exception:  # Each broker's client has errors of its own.
        return set()


def compute_in_parts(run: Run, count: int | None) -> None:
    """Afterwards the run holds every table, and publishes as usual. By default each worker gets one part."""
    broker = broker_of(run.project)
    from landledger.assets.scale_out.job import celery_app

    app = celery_app(broker) if broker else None
    workers = next((found for _ in range(_MISSES) if app and (found := _answering(app))), None)
    if not (broker and workers):
        raise StoreError(f"No worker answers. Start some with `landledger workers`, or set {BROKER}.")
    home = run.project / WORK_FOLDER / "parts"
    shutil.rmtree(home, ignore_errors=True)
    home.mkdir()
    folder = Path(tempfile.mkdtemp(dir=home))
    folder.chmod(home.stat().st_mode)
    try:
        with disk_errors("write the parts"):
            count = write_plan(run, folder, count or len(workers))
        with in_own_process("run_job", str(folder), str(count), broker=broker, stdin=subprocess.PIPE) as job:
            missed: Counter[str] = Counter()
            # Celery would wait for ever on the part of a worker that died.
            while job.poll() is None and (done := len(list(folder.glob("*/done.json")))) < count:
                run.progress(f"{done} of {count} parts are done")
                missed = Counter({name: missed[name] + 1 for name in workers - _answering(app)})
                if lost := [name for name in missed if missed[name] >= _MISSES]:
                    raise StoreError(f"The worker {lost[0]} stopped answering. Run the refresh again.")
            joined = join_parts(folder, count)
            with suppress(subprocess.TimeoutExpired):
                job.wait(_PING_SECONDS * _MISSES)
        run.evaluation = run.evaluation.changing(joined)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
