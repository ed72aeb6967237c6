"""The Dagster job of the parts, and the Celery application that its workers run."""

import os
import sys
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dagster as dg
from dagster_celery import celery_executor
from dagster_celery.make_app import make_app
from dagster_celery.tasks import create_task

from landledger.assets.scale_out.workers import BROKER

_CONFIG = {"worker_prefetch_multiplier": 1, "broker_connection_retry_on_startup": True}


def celery_app(broker: str) -> Any:
    return make_app({"broker": broker, "backend": broker, "config_source": _CONFIG})


@dg.op(config_schema={"count": int}, out=dg.DynamicOut(int))
def split(context: dg.OpExecutionContext) -> Iterator[dg.DynamicOutput[int]]:
    for number in range(context.op_config["count"]):
        yield dg.DynamicOutput(number, mapping_key=str(number))


@dg.op(config_schema={"folder": str}, out=dg.Out(dg.Nothing))
def part(context: dg.OpExecutionContext, number: int) -> None:
    from landledger.assets.scale_out.parts import compute_part

    compute_part(Path(context.op_config["folder"]), number)


@dg.job(executor_def=celery_executor)
def parts() -> None:
    split().map(part)


def run_job(folder: str, count: str) -> None:
    """Ends with the process that started it, whose pipe it holds."""
    threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
    warnings.filterwarnings("ignore", "Task name .* is already registered")  # The executor does so for every step.
    config = {
        "ops": {"split": {"config": {"count": int(count)}}, "part": {"config": {"folder": folder}}},
        "execution": {"config": {"broker": {"env": BROKER}, "backend": {"env": BROKER}}},
        "loggers": {"console": {"config": {"log_level": "ERROR"}}},
    }
    Path(folder, "dagster.yaml").write_text("telemetry:\n  enabled: false\n")
    with dg.DagsterInstance.from_config(folder) as instance:
        sys.exit(not dg.execute_job(dg.reconstructable(parts), instance, run_config=config).success)


def run_worker(name: str) -> None:
    app = celery_app(os.environ[BROKER])
    create_task(app)
    app.worker_main(
        [
            "--quiet",
            "worker",
            "--pool=threads",
            "--concurrency=1",
            f"--hostname={name}@%h",
            "--without-mingle",
            "--without-gossip",
        ]
    )
