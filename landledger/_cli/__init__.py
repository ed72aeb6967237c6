"""The command line. Commands import what they need when they run, so that the light ones start quickly."""

import gc
import os
import sys
import threading

import typer

from landledger._cli import computing, editions, explaining, exporting, history, process, starting, warnings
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
        process.tune(succeeded)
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
