"""Commands that compute the inventory."""

from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from landledger._cli.accounts import print_accounts
from landledger._cli.history import print_changes
from landledger._cli.output import HERE, Format, FormatOption, ProjectOption, progress, say, tell
from landledger._cli.warnings import print_warnings
from landledger._project import open_project
from landledger.methods.errors import BusyError, CheckError, InputError

if TYPE_CHECKING:
    from landledger.assets.run import Run

_REASON = "Recorded with the version."
_REPUBLISH = "Publish the figures although a version with them was withdrawn."


def refresh(
    reason: Annotated[str | None, typer.Option(help=_REASON)] = None,
    project: ProjectOption = HERE,
    distributed: Annotated[bool, typer.Option("--distributed", help="Split the countries over the workers.")] = False,
    parts: Annotated[int | None, typer.Option(min=1, help="Into this many parts; default: one a worker.")] = None,
    republish: Annotated[bool, typer.Option("--republish", help=_REPUBLISH)] = False,
) -> None:
    """Read the inputs, and publish a version if anything changed."""
    from landledger.assets import launching
    from landledger.assets.run import Run
    from landledger.pipeline.alerts import report_failure

    try:
        with progress() as show, Run(project.resolve(), reason, show, republish).locked() as run:
            launching.refresh(run, distributed=distributed or parts is not None, parts=parts)
    except Exception as error:
        if not isinstance(error, BusyError):
            for problem in report_failure(project.resolve(), "\n".join([str(error), *getattr(error, "__notes__", ())])):
                tell(problem)
        raise
    say(_outcome(run))
    print_warnings(run, computed=run.published is not None)


def backfill(
    reason: Annotated[str | None, typer.Option(help=_REASON)] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would move, and publish nothing.")] = False,
    style: FormatOption = Format.table,
    project: ProjectOption = HERE,
) -> None:
    """Recompute every historic year under the current method, and show what moved and why."""
    from landledger.assets import launching
    from landledger.assets.run import Run

    if not dry_run and not (reason and reason.strip()):
        raise InputError('A backfill needs --reason "...", which reviewers will read. --dry-run needs none.')
    with progress() as show, Run(project.resolve(), reason, show).locked() as run:
        if dry_run:
            launching.make_draft(run)
        else:
            launching.refresh(run)
        changes = run.evaluation["recalculations"]
    print_changes(changes, None, style)
    tell(f"Dry run. {run.standing()}" if dry_run else _outcome(run))
    print_warnings(run, computed=True)


def check(
    every: Annotated[bool, typer.Option("--all", help="List every warning, not only the largest.")] = False,
    style: FormatOption = Format.table,
    project: ProjectOption = HERE,
) -> None:
    """Read and check the inputs, and make a draft. Publishes nothing."""
    from landledger.assets import launching
    from landledger.assets.run import Run
    from landledger.pipeline.examining import examine

    with progress() as show, Run(project.resolve(), None, show).locked() as run:
        show("Reading the inputs")
        with suppress(InputError, CheckError):  # The examination meets the same fault, and looks for others.
            launching.make_draft(run)
        readings, failure = examine(run.evaluation)
        print_accounts(readings, None if failure else run.evaluation["input_accounts"], style)
        if failure:
            raise failure
    print_warnings(run, computed=True, every=every)
    tell("Every blocking check passed. Nothing was published; `sql --draft` reads the draft.")


def reproduce(
    version: Annotated[str, typer.Argument(metavar="N", help="A version number, a release name, or an archive file.")],
    project: ProjectOption = HERE,
) -> None:
    """Compute a version again from the store alone, and compare the results."""
    from landledger.assets.run import evaluate
    from landledger.pipeline.baseline import Baseline
    from landledger.pipeline.software import how_to_install, library_versions
    from landledger.warehouse.archive import opened_archive
    from landledger.warehouse.store import Store

    with progress() as show, ExitStack() as held:
        is_archive = version.lower().endswith(".zip") and Path(version).is_file()
        store = held.enter_context(opened_archive(Path(version))) if is_archive else Store(open_project(project).path)
        old = Baseline(store, store.resolve(None if is_archive else version), evaluate)
        show(f"Computing version {old.manifest.version} from its stored inputs")
        is_as_then = old.same_software and old.manifest.libraries == library_versions()
        advice = "" if is_as_then else f"\n{how_to_install(old.manifest)}"
        try:
            digest = evaluate(old.files, old.settings)["results_hash"]
        except (InputError, CheckError) as error:
            if advice:
                error.add_note(advice.strip())
            raise
    if digest != old.manifest.results_hash:
        raise CheckError(
            f"Version {old.manifest.version} now gives results_hash {digest}, not {old.manifest.results_hash}.{advice}"
        )
    say(f"Version {old.manifest.version} is reproduced: results_hash {digest}")


def _outcome(run: "Run") -> str:
    from landledger.pipeline.publishing import held_back_notice

    current = run.store.resolve(None)
    if run.held_back:
        return held_back_notice(run)
    if run.published is None:
        return f"Nothing changed. Version {current.version} is still current."
    scope = run.evaluation["scope"]
    where = ", ".join(scope.countries) if len(scope.countries) <= 3 else f"{len(scope.countries)} countries"
    return f"Published version {current.version}: {where}, {scope.first_year}-{scope.last_year}. {current.reason}"
