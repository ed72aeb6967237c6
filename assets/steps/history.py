"""What changed since the last version. `baseline` is given by the run, and is None before the first."""

import polars as pl

from landledger.assets.graph import Evaluation, check, step
from landledger.checks import history
from landledger.checks.validation import FINDINGS, merge
from landledger.pipeline import causes, outputs
from landledger.pipeline.baseline import Baseline, figure_hashes
from landledger.pipeline.settings import Settings
from landledger.sources.inputs import Inputs
from landledger.warehouse.tables import HISTORY

Frame = pl.DataFrame


@step()
def figures(input_files: Inputs) -> dict[str, str]:
    return figure_hashes(input_files.tables)


@step()
def results_hash(emissions: Frame, land_areas: Frame) -> str:
    return outputs.results_hash({"emissions": emissions, "land_areas": land_areas})


@step("inventory")
def recalculations(emissions: Frame, baseline: Baseline | None, evaluation: Evaluation) -> Frame:
    """Every change since the last version, split by cause."""
    return causes.split_by_cause(baseline, evaluation) if baseline else HISTORY["recalculations"].empty()


def _accepted_before(name: str, recalculations: Frame, baseline: Baseline, settings: Settings) -> Frame:
    """A warning about a change cannot recur, so an accepted one is kept until its country's figures move again."""
    if not settings.accepted:
        return merge()
    earlier = baseline.store.read(baseline.manifest.version, "check_results").filter(
        pl.col("warning_id").is_in([entry.id for entry in settings.accepted]),
        pl.col("country").is_in(baseline.scope.countries),
        check_name=name,
    )
    return earlier.join(recalculations, on="country", how="anti", maintain_order="left").select(FINDINGS.names())


@check("recalculations", blocking=False)
def history_moves(recalculations: Frame, baseline: Baseline | None, settings: Settings) -> Frame:
    """No published year moved by more than the set share."""
    if baseline is None:
        return merge()
    found = history.history_moves(recalculations, baseline.totals, settings.operations.recalculation_warning_percent)
    return merge(found, _accepted_before("history_moves", recalculations, baseline, settings))


@check("recalculations", blocking=False)
def sources_shrink(
    input_files: Inputs, figures: dict[str, str], recalculations: Frame, baseline: Baseline | None, settings: Settings
) -> Frame:
    """No country, item or year has vanished from a source."""
    if baseline is None:
        return merge()
    found = history.sources_shrink(baseline.sources_unlike(figures), input_files.tables)
    return merge(found, _accepted_before("sources_shrink", recalculations, baseline, settings))
