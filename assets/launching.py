"""Starts the jobs for the command line and the Python API. Dagster is imported only if it has something to do."""

from landledger.assets.instance import home_of
from landledger.assets.run import Run
from landledger.methods.errors import LandledgerError
from landledger.pipeline.publishing import building_ahead, is_unchanged, publish
from landledger.warehouse.manifest import Manifest


def refresh(run: Run, *, distributed: bool = False, parts: int | None = None) -> Manifest:
    """Publish a version if anything changed. Returns the current one."""
    run.progress("Reading the inputs")
    try:
        stands = is_unchanged(run)
    except LandledgerError:
        if home_of(run.project) is None:
            raise
        stands = distributed = False  # The job meets the same fault, and the UI then shows it.
    if stands:
        return show_in_warehouse(run, "refresh")
    if distributed:
        from landledger.assets.scale_out.coordinating import compute_in_parts

        compute_in_parts(run, parts)
    with building_ahead(run):
        from landledger.assets import jobs  # DuckDB sets its file up while Dagster loads.

        jobs.execute(run, jobs.REFRESH, "from the audit" if distributed else "all")
    return run.store.resolve(None)


def make_draft(run: Run) -> None:
    from landledger.assets import jobs

    jobs.execute(run, jobs.CHECK_DRAFT, "draft")


def show_in_warehouse(run: Run, job: str) -> Manifest:
    """For a run that has nothing to compute. It is still part of the history, where the project keeps one."""
    if home_of(run.project) is None:
        return publish(run)
    from landledger.assets import jobs

    jobs.execute(run, job, "warehouse")
    return run.store.resolve(None)
