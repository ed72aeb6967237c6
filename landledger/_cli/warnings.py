"""Shows warnings, the few that matter first, and accepts them."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from landledger._cli.output import HERE, ProjectOption, say, tell
from landledger._project import open_project
from landledger.methods.errors import InputError

if TYPE_CHECKING:
    from landledger.assets.run import Run


def print_warnings(run: "Run", *, computed: bool, every: bool = False) -> None:
    if not computed:
        for warning in run.download_warnings:
            tell(f"Warning: {warning}")
        return
    from landledger.checks.ranking import most_important, ranked

    warnings = ranked(run.evaluation["check_results"])
    shown = warnings if every else most_important(warnings)
    for row in shown.iter_rows(named=True):
        tell(f"Warning {row['warning_id']}: {row['detail']}")
        if note := _note(row, with_group=not every):
            tell(f"  {note}")
    if left := len(warnings) - len(shown):
        tell(f"{left:,} more warnings are in the table check_results; `check --all` lists them.")


def _note(row: dict[str, Any], *, with_group: bool) -> str:
    tonnes, others = row["at_stake_co2e_tonnes"] or 0, row["group_size"] - 1
    at_stake = f"At stake: {tonnes:,.0f} t CO2e a year. " if tonnes >= 1 else ""
    more = f"{row['country']} has {others:,} more of this kind." if with_group and others else ""
    return (at_stake + more).strip()


def accept(
    warning_id: Annotated[str, typer.Argument(metavar="ID", help="As shown with the warning.")],
    reason: Annotated[str, typer.Option(help="Why it needs no action. Reviewers will read this.")],
    group: Annotated[bool, typer.Option("--group", help="Also the others of its kind in its country.")] = False,
    project: ProjectOption = HERE,
) -> None:
    """Accept a warning of the current version, until its figures change."""
    from landledger.pipeline.settings import accept_warning
    from landledger.warehouse.store import Store

    store = Store(open_project(project).path)
    with store.lock():
        results = store.read(store.resolve(None).version, "check_results")
        found = results.filter(warning_id=warning_id).head(1)
        if found.is_empty() or not reason.strip():
            raise InputError("Give the id of a warning of the current version, and a reason.")
        if group:
            alike = results.join(found, on=["check_name", "country"], how="semi", nulls_equal=True)
            found = alike.filter(alike["accepted_reason"].is_null() | (alike["warning_id"] == warning_id))
        for each in found["warning_id"].unique(maintain_order=True):
            accept_warning(store.project, each, reason)
    accepted = "\n".join(f"Accepted in inventory.toml: {detail}" for detail in found["detail"])
    say(f"{accepted}\nThe next refresh keeps the reason with a new version.")
