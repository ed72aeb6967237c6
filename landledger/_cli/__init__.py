"""The command line. Commands import what they need when they run, so that the light ones start quickly."""

import atexit
import gc
import os
import sys
import threading

import typer

from landledger._cli import computing, editions, explaining, exporting, history, starting, warnings
from landledger._cli.output import speak_as, tell
from landledger.methods.errors import LandledgerError

app = typer.Typer(
    help="Greenhouse-gas inventories of the land sector, kept like a ledger.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _command in (
    starting.app,
    starting.demo,
    starting.init,
    starting.template,
    computing.check,
    computing.refresh,
    computing.backfill,
    warnings.accept,
    editions.compare,
    editions.factors,
    history.sql,
    explaining.explain,
    exporting.report,
    exporting.export,
    history.versions,
    history.diff,
    history.release,
    history.withdraw,
    computing.reproduce,
    history.verify,
    history.rebuild,
    starting.ui,
    starting.workers,
):
    app.command()(_command)
app.callback()(starting.options)


def main(arguments: list[str] | None = None) -> None:
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    gc.set_threshold(2_000_000)  # Loading the libraries makes many objects and no garbage.
    succeeded = threading.Event()
    if arguments is None:
        _tune_own_process(succeeded)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    speak_as(None)
    try:
        app(arguments, prog_name="landledger")
    except LandledgerError as error:
        tell("\n".join([str(error), *getattr(error, "__notes__", ())]))
        sys.exit(error.exit_code)
    except SystemExit as end:
        if not end.code:
            succeeded.set()
        raise


def _tune_own_process(succeeded: threading.Event) -> None:
    # pandera loads hypothesis where it finds it, which is slow and unused.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
    # By default polars gives memory back to the system at once, and getting it again takes a tenth of a run.
    os.environ.setdefault("_RJEM_MALLOC_CONF", "dirty_decay_ms:10000,narenas:1,oversize_threshold:0")
    # No step multiplies dense matrices, and the threads that wait for such work take a core while the libraries load.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    @atexit.register
    def end_at_once() -> None:
        """It runs after the libraries' own tidying. Freeing their objects one by one would only take time."""
        gc.freeze()
        if succeeded.is_set():
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(0)
