"""Writes a run's tables to the draft, audits it, and opens it for reading."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict
from typing import TYPE_CHECKING

from landledger.methods.errors import CheckError, InputError, LandledgerError
from landledger.pipeline.fingerprint import fingerprint_of
from landledger.pipeline.run import BaseRun
from landledger.warehouse.draft import Draft

if TYPE_CHECKING:
    import polars as pl


def write_tables(run: BaseRun, tables: Mapping[str, "pl.DataFrame"]) -> None:
    """A table is written once in a run."""
    from landledger.pipeline.outputs import conformed

    new = {name: conformed(name, frame) for name, frame in tables.items() if name not in run.drafted}
    run.drafted.update(new)
    for name, table in new.items():
        sha256 = run.draft.write_table(name, table)
        if run.next_warehouse:
            run.next_warehouse.add(name, sha256, table)


def audit(run: BaseRun) -> None:
    """Verify every blocking check, write the tables that it passed on, and mark the draft as checked.

    Dagster's blocking checks hold within one run and one selection only, so none is taken on trust here.
    """
    from landledger.checks.schemas import tables_fit_their_schemas
    from landledger.pipeline.outputs import conformed

    evaluation = run.evaluation
    evaluation.require(evaluation.checks.values())
    # The results of the checks are the one table that no check can have seen.
    last = {"check_results": conformed("check_results", evaluation["check_results"])}
    if faults := tables_fit_their_schemas(last)["detail"].to_list():
        raise CheckError(faults[0])
    write_tables(run, {**evaluation["draft_tables"], **last})
    run.draft.mark_checked(
        settings={**run.settings.recorded(), "scope": asdict(evaluation["scope"])},
        figures=evaluation["figures"],
        results_hash=evaluation["results_hash"],
    )


def checked_draft(run: BaseRun) -> Draft:
    """The draft of today's project. It is made now unless one is there, checked and whole."""
    run.draft.finish_writing()
    if not (run.draft.checked and run.draft.is_whole()):
        run.drafted.clear()
        with noting_failure(run):
            audit(run)
    return run.draft


@contextmanager
def noting_failure(run: BaseRun) -> Iterator[None]:
    """Whoever reads the draft later is told why it is unfinished."""
    draft = run.draft
    try:
        yield
    except (InputError, CheckError) as error:
        draft.mark_failed(str(error))
        raise


def stored_draft(run: BaseRun) -> Draft:
    """The draft as it was last left. Reading it needs no lock."""
    draft = Draft.load(run.project)
    if draft is None:
        raise InputError("There is no draft. `landledger check` makes one.")
    return draft


def remarks_on(draft: Draft, run: BaseRun) -> list[str]:
    """What the reader of a draft has to know about it."""
    remarks = []
    if not _is_of_today(run, draft):
        remarks.append(
            "The inputs, settings or code have changed since this draft. `landledger check` makes a new one."
        )
    if draft.failure:
        remarks.append(f"This draft failed, and lacks the tables after the failure:\n{draft.failure}")
    elif not draft.checked:
        remarks.append("This draft is unfinished, and not all its checks have run. `landledger check` finishes it.")
    return remarks


def _is_of_today(run: BaseRun, draft: Draft) -> bool:
    with suppress(LandledgerError):
        return fingerprint_of(draft.manifest) == run.fingerprint_of(run.files_at_hand())
    return False
