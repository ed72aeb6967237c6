"""Shows warnings, the few that matter first, and accepts them."""

from typing import TYPE_CHECKING, Annotated

import typer

from landledger._cli.output import HERE, ProjectOption, say, tell
from landledger._project import open_project
from landledger.methods.errors import InputError

if TYPE_CHECKING:
    from landledger.assets.run import Run

_SHOWN = 12
# What may mean a wrong input comes before what is only a weakness of the inventory.
_LAST = ("large_fires", "emission_jumps", "land_jumps", "long_extrapolations", "key_at_tier_1", "not_estimated")


def print_warnings(run: "Run", *, computed: bool, every: bool = False) -> None:
    if not computed:
        for warning in run.download_warnings:
            tell(f"Warning: {warning}")
        return
    import polars as pl

    failed = run.evaluation["check_results"].filter(pl.col("accepted_reason").is_null(), passed=False)
    name = pl.col("check_name")
    weakness = name.replace_strict(_LAST, range(1, len(_LAST) + 1), default=0)
    # Each check's weightiest finding is shown before any check's second; a stale source always is.
    turn = pl.when(name == "sources_are_fresh").then(-1).otherwise(pl.int_range(pl.len()).over(name))
    shown = failed if every else failed.sort(turn, weakness, maintain_order=True).head(_SHOWN)
    for warning_id, detail in shown.sort(weakness, name, maintain_order=True).select("warning_id", "detail").rows():
        tell(f"Warning {warning_id}: {detail}")
    if len(failed) > len(shown):
        tell(f"{len(failed) - len(shown):,} more warnings are in the table check_results; `check --all` lists them.")


def accept(
    warning_id: Annotated[str, typer.Argument(metavar="ID", help="As shown with the warning.")],
    reason: Annotated[str, typer.Option(help="Why it needs no action. Reviewers will read this.")],
    project: ProjectOption = HERE,
) -> None:
    """Accept a warning of the current version, until its figures change."""
    from landledger.pipeline.settings import accept_warning
    from landledger.warehouse.store import Store

    store = Store(open_project(project).path)
    with store.lock():
        found = store.read(store.resolve(None).version, "check_results").filter(warning_id=warning_id)
        if found.is_empty() or not reason.strip():
            raise InputError("Give the id of a warning of the current version, and a reason.")
        accept_warning(store.project, warning_id, reason)
    say(f"Accepted in inventory.toml: {found['detail'][0]}\nThe next refresh keeps the reason with a new version.")
